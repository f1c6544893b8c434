//! Reads each format back with an independent reader, and compares it with the maze cell by cell.
//!
//! The mazes have three unequal sides, so that swapped axes show.

use std::collections::{BTreeMap, HashMap};

use base64::prelude::{BASE64_STANDARD, Engine};
use dot_vox::{DotVoxData, SceneNode};
use entombed::{Maze, Recipe};
use glam::{IVec3, UVec3, Vec3};

use crate::support::Folder;

fn generate(size: [u64; 3]) -> Maze {
    let mut recipe = Recipe::default();
    recipe.size = size;
    Maze::generate(&recipe).unwrap()
}

/// Every cell, with x changing fastest.
fn cells(maze: &Maze) -> impl Iterator<Item = [i32; 3]> {
    let [width, height, depth] = maze.size().map(|side| side as i32);
    (0..depth).flat_map(move |z| (0..height).flat_map(move |y| (0..width).map(move |x| [x, y, z])))
}

#[test]
fn npy_and_vti_hold_every_cell() {
    /// The name of each decision, in the order of their codes.
    const DECISIONS: [&str; 5] = ["coin", "invariant_1", "invariant_2", "invariant_3", "prevention"];
    let folder = Folder::new();
    let maze = generate([70, 9, 7]);
    let (shape, contexts) = folder.array::<u16>("--size 70x9x7 --field contexts");
    assert_eq!(shape, [7, 9, 70]);
    for ([x, y, z], context) in cells(&maze).zip(&contexts) {
        if x > 0 && z > 0 {
            assert_eq!((context >> 9) == 1, maze.is_wall([x - 1, y, z - 1]));
            assert_eq!((context & 1) == 1, maze.is_wall([x - 1, y, z]));
        }
    }

    let table = folder.json("table");
    let decision_code = |&context: &u16| {
        let decision = &table["entries"][usize::from(context)]["decision"];
        DECISIONS.iter().position(|name| decision == name).unwrap() as u8
    };
    let expected: [(&str, Vec<u8>); 3] = [
        ("walls", cells(&maze).map(|cell| u8::from(maze.is_wall(cell))).collect()),
        ("conflicts", cells(&maze).map(|cell| u8::from(maze.is_conflict(cell))).collect()),
        ("decisions", contexts.iter().map(decision_code).collect()),
    ];

    folder.run("export --size 70x9x7 -o maze.VTI");
    let text = folder.read_text("maze.VTI");
    let vtk = roxmltree::Document::parse(&text).unwrap();
    let elements = |tag| vtk.descendants().filter(move |node| node.has_tag_name(tag));
    assert_eq!(elements("ImageData").next().unwrap().attribute("WholeExtent"), Some("0 70 0 9 0 7"));
    assert_eq!(elements("DataArray").count(), 3);
    for (array, (name, values)) in elements("DataArray").zip(expected) {
        assert_eq!(folder.cells(&format!("--size 70x9x7 --field {name}")), values);
        assert_eq!(array.attribute("Name"), Some(name));
        let bytes = BASE64_STANDARD.decode(array.text().unwrap().trim()).unwrap();
        let (length, data) = bytes.split_at(8);
        assert_eq!(length, u64::to_le_bytes(70 * 9 * 7));
        assert_eq!(data, values);
    }
}

#[test]
fn csv_lists_each_conflict_as_explain_does() {
    let folder = Folder::new();
    let maze = generate([70, 9, 7]);
    folder.run("export --size 70x9x7 -o conflicts.csv");
    let mut reader = csv::Reader::from_path(folder.path("conflicts.csv")).unwrap();
    assert_eq!(reader.headers().unwrap(), vec!["x", "y", "z", "value", "context", "kept", "broken"]);
    let rows: Vec<(i32, i32, i32, u8, String, u8, u8)> = reader.deserialize().map(Result::unwrap).collect();
    let listed_cells = rows.iter().map(|&(x, y, z, ..)| [x, y, z]);
    assert!(listed_cells.eq(cells(&maze).filter(|&cell| maze.is_conflict(cell))));
    for (x, y, z, value, context, kept, broken) in rows {
        let explanation = folder.json(&format!("explain {x},{y},{z} --size 70x9x7"));
        assert_eq!(explanation["value"], value);
        assert_eq!(explanation["context"], context);
        assert_eq!(explanation["conflict"], true);
        assert_eq!(explanation["kept"][0], kept);
        assert_eq!(explanation["broken"][0], broken);
        assert!(kept < broken);
    }
}

/// The palette index of each voxel of all the models, by its position in the world.
fn placed_voxels(file: &DotVoxData) -> BTreeMap<[i32; 3], u8> {
    let mut voxels = BTreeMap::new();
    for node in &file.scenes {
        let SceneNode::Transform { frames, child, .. } = node else { continue };
        let SceneNode::Shape { models, .. } = &file.scenes[*child as usize] else { continue };
        let model = &file.models[models[0].model_id as usize];
        let centre = frames[0].position().unwrap();
        let size = UVec3::new(model.size.x, model.size.y, model.size.z).as_ivec3();
        let corner = IVec3::new(centre.x, centre.y, centre.z) - size / 2;
        for voxel in &model.voxels {
            let position = corner + IVec3::new(voxel.x.into(), voxel.y.into(), voxel.z.into());
            voxels.insert(position.to_array(), voxel.i);
        }
    }
    voxels
}

#[test]
fn vox_is_upright_and_split_past_256() {
    for size in [[256, 7, 5], [9, 301, 6], [4, 3, 513]] {
        let folder = Folder::new();
        let maze = generate(size);
        let [width, height, depth] = size.map(|side| side as i32);
        folder.run(&format!("export --size {width}x{height}x{depth} -o maze.vox"));
        let file = dot_vox::load_bytes(&folder.read("maze.vox")).unwrap();
        assert_eq!(file.models.len() as u64, size.iter().map(|side| side.div_ceil(256)).product::<u64>());

        let mut expected = BTreeMap::new();
        for cell @ [x, y, z] in cells(&maze) {
            let palette_index = match (maze.is_wall(cell), maze.is_conflict(cell)) {
                (false, false) => continue,
                (true, false) => 0,
                (true, true) => 1,
                (false, true) => 2,
            };
            expected.insert([x - width / 2, height - 1 - y - height / 2, depth - 1 - z], palette_index);
        }
        assert!(placed_voxels(&file) == expected);
    }
}

/// A surface is closed if each edge is traversed as often in one direction as in the other.
fn is_closed(triangles: &[[u32; 3]]) -> bool {
    let mut balances = HashMap::new();
    for &[a, b, c] in triangles {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *balances.entry((from.min(to), from.max(to))).or_insert(0) += if from < to { 1 } else { -1 };
        }
    }
    balances.values().all(|&balance| balance == 0)
}

/// Half of an axis-aligned square face.
struct Triangle {
    /// The face's lowest corner, rounded to the lattice.
    corner: Vec3,
    normal: Vec3,
    /// The coordinate of the face's plane along its axis.
    plane: f32,
}

impl Triangle {
    fn new([a, b, c]: [Vec3; 3]) -> Self {
        let normal = (b - a).cross(c - a).normalize().round();
        Self { corner: a.min(b).min(c).round(), normal, plane: normal.abs().dot(a) }
    }
}

/// The winding number of a cell: how many more times a ray from it along +x leaves the solid than enters it.
fn winding_number(triangles: &[Triangle], cell_corner: Vec3) -> f32 {
    let is_ahead = |corner: Vec3| corner.x > cell_corner.x && corner.y == cell_corner.y && corner.z == cell_corner.z;
    let crossed = triangles.iter().filter(|triangle| is_ahead(triangle.corner));
    // Each face is two triangles.
    crossed.map(|triangle| triangle.normal.x).sum::<f32>() / 2.0
}

#[test]
fn glb_has_closed_surfaces_round_exactly_the_right_cells() {
    const MATERIALS: [&str; 3] = ["walls", "conflicts", "open conflicts"];
    let folder = Folder::new();
    let maze = generate([21, 12, 9]);
    folder.run("export --size 21x12x9 -o maze.glb");
    let file = gltf::Gltf::from_slice(&folder.read("maze.glb")).unwrap();
    assert!(file.nodes().map(|node| node.name().unwrap()).eq(["walls", "conflicts"]));
    let primitives: Vec<_> = file.nodes().flat_map(|node| node.mesh().unwrap().primitives()).collect();
    assert!(primitives.iter().map(|primitive| primitive.material().name().unwrap()).eq(MATERIALS));

    let mut material_in_plane = HashMap::new();
    for (material, primitive) in MATERIALS.into_iter().zip(primitives) {
        let reader = primitive.reader(|_| file.blob.as_deref());
        let points: Vec<_> = reader.read_positions().unwrap().map(Vec3::from).collect();
        let indices: Vec<_> = reader.read_indices().unwrap().into_u32().collect();
        let (index_triples, _) = indices.as_chunks();
        assert!(is_closed(index_triples), "a boundary edge");

        let to_triangle = |triple: &[u32; 3]| Triangle::new(triple.map(|index| points[index as usize]));
        let triangles: Vec<_> = index_triples.iter().map(to_triangle).collect();
        for triangle in &triangles {
            let first_material = *material_in_plane.entry(triangle.plane.to_bits()).or_insert(material);
            assert_eq!(first_material, material, "two materials in one plane");
        }

        for cell @ [x, y, z] in cells(&maze) {
            let is_inside = match material {
                "walls" => maze.is_wall(cell),
                "conflicts" => maze.is_conflict(cell) && maze.is_wall(cell),
                _ => maze.is_conflict(cell) && !maze.is_wall(cell),
            };
            let y_up_corner = IVec3::new(x, 8 - z, y).as_vec3();
            assert_eq!(winding_number(&triangles, y_up_corner), if is_inside { 1.0 } else { 0.0 });
        }
    }
    folder.run("export --size 1 --seed 0 -o empty.glb");
    assert_eq!(gltf::Gltf::from_slice(&folder.read("empty.glb")).unwrap().meshes().count(), 0);
}

#[test]
fn a_slice_shows_the_same_cells_as_svg_pdf_and_png() {
    let folder = Folder::new();
    let maze = generate([31, 22, 13]);
    for (axis, layer, page_axes) in [(0, 20, [1, 2]), (1, 20, [0, 2]), (2, 5, [0, 1])] {
        let at = format!("{}={layer}", ["x", "y", "z"][axis]);
        let flags = format!("--size 31x22x13 --at {at} --width 2in --conflict-color #ff0000");
        for extension in ["svg", "pdf", "png"] {
            folder.run(&format!("slice {flags} -o cut.{extension}"));
        }
        folder.run_tool("rsvg-convert", "--dpi-x 300 --dpi-y 300 -o svg.png cut.svg");
        folder.run_tool("pdftoppm", "-r 300 -png -singlefile cut.pdf pdf");
        for image in ["cut.png", "svg.png", "pdf.png"].map(|name| folder.image(name)) {
            assert!(image.info.width.abs_diff(600) <= 1);
            for cell in cells(&maze).filter(|cell| cell[axis] == layer) {
                let [x, y] = page_axes.map(|axis| (f64::from(cell[axis]) + 0.5) / maze.size()[axis] as f64);
                let color = image.color_at(x, y);
                // A conflict is red, a wall is dark, and an open cell is light.
                let has_red_and_green = [color[0] > 128, color[1] > 128];
                let expected = if maze.is_conflict(cell) { [true, false] } else { [!maze.is_wall(cell); 2] };
                assert_eq!(has_red_and_green, expected, "{cell:?} in {at}");
            }
        }
    }
}

#[test]
fn a_sheet_has_a_title_for_each_section() {
    let folder = Folder::new();
    folder.run("slice --size 31x22x13 --at z=1:13:4 -o sheet.svg");
    let svg = folder.read_text("sheet.svg");
    let sheet = roxmltree::Document::parse(&svg).unwrap();
    let titles = sheet.descendants().filter(|node| node.has_tag_name("text"));
    assert!(titles.map(|title| title.text().unwrap()).eq(["z = 1", "z = 5", "z = 9"]));
}
