//! Each format is read back by a reader from elsewhere, for a maze with three unequal sides, and compared cell by cell.

use std::collections::{BTreeMap, HashMap};

use entombed::{Maze, Recipe};

use crate::support::Folder;

fn maze(size: [u64; 3]) -> (Maze, Vec<[i32; 3]>) {
    let mut recipe = Recipe::default();
    recipe.size = size;
    let [width, height, depth] = size.map(|side| side as i32);
    let cells = (0..depth).flat_map(|z| (0..height).flat_map(move |y| (0..width).map(move |x| [x, y, z])));
    (Maze::generate(&recipe).unwrap(), cells.collect())
}

#[test]
fn npy_and_vti_hold_every_cell() {
    let (folder, (maze, cells)) = (Folder::new(), maze([70, 9, 7]));
    let (shape, contexts) = folder.array::<u16>("--size 70x9x7 --field contexts");
    assert_eq!(shape, [7, 9, 70]);
    let table = folder.json("table");
    let decisions = ["coin", "invariant_1", "invariant_2", "invariant_3", "prevention"];
    let decision = |&context: &u16| {
        decisions.iter().position(|&name| table["entries"][usize::from(context)]["decision"] == name).unwrap() as u8
    };
    let expected: [(&str, Vec<u8>); 3] = [
        ("walls", cells.iter().map(|&cell| u8::from(maze.is_wall(cell))).collect()),
        ("conflicts", cells.iter().map(|&cell| u8::from(maze.is_conflict(cell))).collect()),
        ("decisions", contexts.iter().map(decision).collect()),
    ];
    for (&[x, y, z], context) in cells.iter().zip(&contexts).filter(|([x, _, z], _)| *x > 0 && *z > 0) {
        assert_eq!(
            [context >> 9 == 1, context & 1 == 1],
            [maze.is_wall([x - 1, y, z - 1]), maze.is_wall([x - 1, y, z])]
        );
    }

    folder.run("export --size 70x9x7 -o maze.VTI");
    let text = String::from_utf8(folder.read("maze.VTI")).unwrap();
    let vtk = roxmltree::Document::parse(&text).unwrap();
    let named = |tag| vtk.descendants().filter(move |node| node.has_tag_name(tag));
    assert_eq!(named("ImageData").next().unwrap().attribute("WholeExtent"), Some("0 70 0 9 0 7"));
    assert_eq!(named("DataArray").count(), 3);
    for (array, (name, values)) in named("DataArray").zip(expected) {
        assert_eq!(folder.array::<u8>(&format!("--size 70x9x7 --field {name}")).1, values);
        let bytes = base64::Engine::decode(&base64::prelude::BASE64_STANDARD, array.text().unwrap().trim()).unwrap();
        assert_eq!((array.attribute("Name"), &bytes[..8]), (Some(name), &4410u64.to_le_bytes()[..]));
        assert_eq!(bytes[8..], values);
    }
}

#[test]
fn csv_lists_each_conflict_as_explain_does() {
    let (folder, (maze, cells)) = (Folder::new(), maze([70, 9, 7]));
    folder.run("export --size 70x9x7 -o conflicts.csv");
    let mut reader = csv::Reader::from_path(folder.path("conflicts.csv")).unwrap();
    assert_eq!(reader.headers().unwrap(), vec!["x", "y", "z", "value", "context", "kept", "broken"]);
    let rows: Vec<(i32, i32, i32, u8, String, u8, u8)> = reader.deserialize().map(Result::unwrap).collect();
    assert!(rows.iter().map(|row| [row.0, row.1, row.2]).eq(cells.into_iter().filter(|&cell| maze.is_conflict(cell))));
    for (x, y, z, value, context, kept, broken) in rows {
        let answer = folder.json(&format!("explain {x},{y},{z} --size 70x9x7"));
        assert!(answer["value"] == value && answer["context"] == context && answer["conflict"] == true);
        assert!(answer["kept"][0] == kept && answer["broken"][0] == broken && kept < broken);
    }
}

#[test]
fn vox_is_upright_and_split_past_256() {
    for size in [[256, 7, 5], [9, 301, 6], [4, 3, 513]] {
        let (folder, (maze, cells)) = (Folder::new(), maze(size));
        folder.run(&format!("export --size {}x{}x{} -o maze.vox", size[0], size[1], size[2]));
        let file = dot_vox::load_bytes(&folder.read("maze.vox")).unwrap();
        assert_eq!(file.models.len() as u64, size.iter().map(|side| side.div_ceil(256)).product::<u64>());
        let mut voxels = BTreeMap::new();
        for node in &file.scenes {
            let dot_vox::SceneNode::Transform { frames, child, .. } = node else { continue };
            let dot_vox::SceneNode::Shape { models, .. } = &file.scenes[*child as usize] else { continue };
            let (model, centre) = (&file.models[models[0].model_id as usize], frames[0].position().unwrap());
            let corner = [
                centre.x - model.size.x as i32 / 2,
                centre.y - model.size.y as i32 / 2,
                centre.z - model.size.z as i32 / 2,
            ];
            let place = |voxel: &dot_vox::Voxel| {
                [corner[0] + i32::from(voxel.x), corner[1] + i32::from(voxel.y), corner[2] + i32::from(voxel.z)]
            };
            voxels.extend(model.voxels.iter().map(|voxel| (place(voxel), voxel.i)));
        }
        let [width, height, depth] = size.map(|side| side as i32);
        let filled = cells.into_iter().filter(|&cell| maze.is_wall(cell) || maze.is_conflict(cell));
        let color = |cell| u8::from(maze.is_conflict(cell)) + u8::from(!maze.is_wall(cell));
        let expected =
            filled.map(|[x, y, z]| ([x - width / 2, height - 1 - y - height / 2, depth - 1 - z], color([x, y, z])));
        assert!(voxels == expected.collect());
    }
}

#[test]
fn glb_has_closed_surfaces_round_exactly_the_right_cells() {
    let (folder, (maze, cells)) = (Folder::new(), maze([21, 12, 9]));
    folder.run("export --size 21x12x9 -o maze.glb");
    let file = gltf::Gltf::from_slice(&folder.read("maze.glb")).unwrap();
    assert!(file.nodes().map(|node| node.name().unwrap()).eq(["walls", "conflicts"]));
    let primitives: Vec<_> = file.nodes().flat_map(|node| node.mesh().unwrap().primitives()).collect();
    assert!(primitives.iter().map(|part| part.material().name().unwrap()).eq(["walls", "conflicts", "open conflicts"]));
    let mut planes = HashMap::new();
    for (kind, primitive) in primitives.into_iter().enumerate() {
        let reader = primitive.reader(|_| file.blob.as_deref());
        let points: Vec<_> = reader.read_positions().unwrap().map(glam::Vec3::from).collect();
        let indices: Vec<_> = reader.read_indices().unwrap().into_u32().collect();
        let (mut edges, mut faces) = (HashMap::new(), Vec::new());
        for &[a, b, c] in indices.as_chunks().0 {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                *edges.entry((from.min(to), from.max(to))).or_insert(0) += if from < to { 1 } else { -1 };
            }
            let [a, b, c] = [a, b, c].map(|index| points[index as usize]);
            let normal = (b - a).cross(c - a).normalize().round();
            assert_eq!(
                *planes.entry(normal.abs().dot(a).to_bits()).or_insert(kind),
                kind,
                "two materials in one plane"
            );
            faces.push((a.min(b).min(c).round(), normal.x));
        }
        assert!(edges.values().all(|&balance| balance == 0), "a boundary edge");
        for &[x, y, z] in &cells {
            // A ray along +x leaves a solid once more than it enters it. Each face is two triangles.
            let ahead = faces
                .iter()
                .filter(|(corner, _)| corner.x > x as f32 && [corner.y, corner.z] == [(8 - z) as f32, y as f32]);
            let (is_wall, is_conflict) = (maze.is_wall([x, y, z]), maze.is_conflict([x, y, z]));
            let is_in = [is_wall, is_conflict && is_wall, is_conflict && !is_wall][kind];
            assert_eq!(ahead.map(|(_, facing)| facing).sum::<f32>(), if is_in { 2.0 } else { 0.0 });
        }
    }
    folder.run("export --size 1 --seed 0 -o empty.glb");
    assert_eq!(gltf::Gltf::from_slice(&folder.read("empty.glb")).unwrap().meshes().count(), 0);
}

#[test]
fn a_slice_shows_the_same_cells_as_svg_pdf_and_png() {
    let (folder, (maze, cells)) = (Folder::new(), maze([31, 22, 13]));
    for (at, axis, [right, down]) in [("x=20", 0, [1, 2]), ("y=20", 1, [0, 2]), ("z=5", 2, [0, 1])] {
        for extension in ["svg", "pdf", "png"] {
            folder.run(&format!(
                "slice --size 31x22x13 --at {at} --width 2in --conflict-color #ff0000 -o cut.{extension}"
            ));
        }
        folder.run_tool("rsvg-convert", "--dpi-x 300 --dpi-y 300 -o svg.png cut.svg");
        folder.run_tool("pdftoppm", "-r 300 -png -singlefile cut.pdf pdf");
        for picture in ["cut.png", "svg.png", "pdf.png"].map(|name| folder.picture(name)) {
            assert!(picture.info.width.abs_diff(600) <= 1);
            for &cell in cells.iter().filter(|cell| cell[axis] == at[2..].parse::<i32>().unwrap()) {
                let [x, y] = [right, down].map(|axis| (f64::from(cell[axis]) + 0.5) / maze.size()[axis] as f64);
                let expected = if maze.is_conflict(cell) { [true, false] } else { [!maze.is_wall(cell); 2] };
                assert_eq!([0, 1].map(|channel| picture.color_at(x, y)[channel] > 128), expected, "{cell:?} in {at}");
            }
        }
    }
    folder.run("slice --size 31x22x13 --at z=1:13:4 -o sheet.svg");
    let svg = String::from_utf8(folder.read("sheet.svg")).unwrap();
    let sheet = roxmltree::Document::parse(&svg).unwrap();
    let titles = sheet.descendants().filter(|node| node.has_tag_name("text"));
    assert!(titles.map(|title| title.text().unwrap()).eq(["z = 1", "z = 5", "z = 9"]));
}
