//! Tests of thin meshes, against the definition of thickness.

use std::collections::HashMap;

use glam::{DVec3, IVec3, Vec3};

use crate::support::{Folder, USAGE_ERROR};

const SIZE: IVec3 = IVec3::new(9, 7, 6);
/// Without rules there are plates, blocks and loose pieces too.
const MAZE: &str = "--size 9x7x6 --rules {context='3d'}";

type Triangle = [DVec3; 3];

/// The triangles of a binary STL. Each normal must be that of the triangle's winding.
fn read_stl(bytes: &[u8]) -> Vec<Triangle> {
    assert!(!bytes.starts_with(b"solid"));
    let (records, rest) = bytes[84..].as_chunks::<50>();
    assert!(rest.is_empty());
    assert_eq!(records.len(), u32::from_le_bytes(bytes[80..84].try_into().unwrap()) as usize);
    let to_triangle = |record: &[u8; 50]| {
        let vectors: [[f32; 3]; 4] = bytemuck::pod_read_unaligned(&record[..48]);
        let [normal, a, b, c] = vectors.map(|vector| Vec3::from(vector).as_dvec3());
        assert!((b - a).cross(c - a).normalize().abs_diff_eq(normal, 1e-6));
        [a, b, c]
    };
    records.iter().map(to_triangle).collect()
}

/// Whether a point is inside a closed surface, by the solid angle that it fills (Van Oosterom and Strackee).
fn encloses(triangles: &[Triangle], point: DVec3) -> bool {
    let half_angle = |triangle: &Triangle| {
        let [a, b, c] = triangle.map(|corner| (corner - point).normalize());
        a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    let winding_number = triangles.iter().map(half_angle).sum::<f64>() / std::f64::consts::TAU;
    assert!(winding_number.abs() < 1e-6 || (winding_number - 1.0).abs() < 1e-6, "{winding_number}");
    winding_number > 0.5
}

/// Whether the triangles around every vertex form one closed fan. Each edge then has one triangle on either side.
fn is_closed_manifold(triangles: &[Triangle]) -> bool {
    let mut fans: HashMap<_, Vec<_>> = HashMap::new();
    for triangle in triangles {
        let [a, b, c] = triangle.map(|corner| corner.to_array().map(f64::to_bits));
        for (vertex, opposite_edge) in [(a, (b, c)), (b, (c, a)), (c, (a, b))] {
            fans.entry(vertex).or_default().push(opposite_edge);
        }
    }
    fans.values().all(|edges| {
        let next: HashMap<_, _> = edges.iter().copied().collect();
        let (start, _) = edges[0];
        let mut walk = std::iter::successors(next.get(&start), |vertex| next.get(*vertex)).take(edges.len());
        next.len() == edges.len() && walk.position(|&vertex| vertex == start) == Some(edges.len() - 1)
    })
}

fn volume(triangles: &[Triangle]) -> f64 {
    triangles.iter().map(|[a, b, c]| a.dot(b.cross(*c)) / 6.0).sum()
}

#[test]
fn a_thin_stl_is_a_closed_manifold_around_the_points_that_the_definition_keeps() {
    const CELL_MILLIMETRES: f64 = 2.5;
    let folder = Folder::new();
    let walls = folder.cells(MAZE);
    let uncut: (&str, fn(IVec3) -> bool) = ("", |_| true);
    let boxes: (&str, fn(IVec3) -> bool) =
        ("--clip x=2:7 --cutaway y=3:,z=:2", |cell| (2..7).contains(&cell.x) && (cell.y < 3 || cell.z >= 2));
    let oblique: (&str, fn(IVec3) -> bool) =
        ("--plane 1,1,0,10 --cutaway x=:5,y=:4 --grown 300", |IVec3 { x, y, z }| {
            x + y < 10 && (x >= 5 || y >= 4) && (z * 7 + y) * 9 + x < 300
        });
    for (show, value, thickness, (cuts, is_uncut)) in [
        ("walls", 1, 0.35, uncut),
        ("paths", 0, 0.8, uncut),
        ("walls", 1, 0.1, uncut),
        ("walls", 1, 1.0, uncut),
        ("paths", 0, 0.5, boxes),
        ("walls", 1, 0.6, oblique),
    ] {
        folder.run(&format!("export {MAZE} --show {show} --thickness {thickness} {cuts} --cell-size 2.5 -o a.stl"));
        let triangles = read_stl(&folder.read("a.stl"));
        assert!(is_closed_manifold(&triangles), "{show} at {thickness}");

        let is_shown = |point: DVec3| {
            let cell = point.floor().as_ivec3();
            let is_inside = cell.cmpge(IVec3::ZERO).all() && cell.cmplt(SIZE).all();
            is_inside && walls[((cell.z * SIZE.y + cell.y) * SIZE.x + cell.x) as usize] == value
        };
        let mut kept_count = 0;
        for number in 1..1500 {
            // These irrational steps spread the points evenly.
            let point =
                (f64::from(number) * DVec3::new(2f64.sqrt(), 3f64.sqrt(), 5f64.sqrt())).fract() * SIZE.as_dvec3();
            let corner = |bits: i32| ((IVec3::splat(bits) >> IVec3::new(0, 1, 2)) & 1).as_dvec3() - 0.5;
            // An STL has hairline gaps at the faces of cells.
            if (point - point.round()).abs().min_element() < 1e-3 {
                continue;
            }
            let is_kept =
                is_uncut(point.as_ivec3()) && (0..8).all(|bits| is_shown(point + corner(bits) * (1.0 - thickness)));
            let z_up = DVec3::new(point.x, f64::from(SIZE.y) - point.y, f64::from(SIZE.z) - point.z);
            assert_eq!(encloses(&triangles, z_up * CELL_MILLIMETRES), is_kept, "{show} at {thickness}: {point}");
            kept_count += usize::from(is_kept);
        }
        assert!(kept_count > 10, "{kept_count}");
    }
}

#[test]
fn an_stl_is_a_closed_manifold_at_every_setting() {
    let folder = Folder::new();
    // The plane and the cutaway leave two parts of this block that touch along an edge.
    folder.write("block.txt", "####\n####\n####\n####\n\n".repeat(2));
    let touching = "block.txt --plane 1,1,0,4 --cutaway x=:2,y=:2";
    for maze in [
        "--size 15",
        "--size 70x4x3 --show paths",
        "--size 32768x2x2 --clip x=32700:",
        "--size 15 --show conflicts",
        touching,
    ] {
        for flags in
            ["", "--thickness 0.9999999 --cell-size 0.001", "--thickness 0.9975 --cell-size 999", "--thickness 0.5"]
        {
            folder.run(&format!("export {maze} {flags} -o a.stl"));
            assert!(is_closed_manifold(&read_stl(&folder.read("a.stl"))), "{maze} {flags}");
        }
    }
    folder.assert_reports("export --size 5 --plane 1,0,0,-1 -o a.stl", USAGE_ERROR, "nothing to print");
}

#[test]
fn a_2d_maze_stands_on_a_plate() {
    let folder = Folder::new();
    let maze = "--rules paper-2d --size 12x9";
    let message = folder.stderr(&format!("export {maze} --cell-size 1 -o a.stl"));
    let triangles = read_stl(&folder.read("a.stl"));
    assert!(message.contains("one piece") && is_closed_manifold(&triangles), "{message}");
    let walls: f64 = folder.cells(maze).into_iter().map(f64::from).sum();
    assert!((volume(&triangles) - walls - 12.0 * 9.0).abs() < 0.5);
    assert!(encloses(&triangles, DVec3::new(5.5, 5.5, 0.5)));
}

#[test]
fn loose_pieces_are_counted_and_can_be_left_out() {
    let folder = Folder::new();
    // A beam of three cells, a cell that touches it along an edge alone, and a beam of two.
    folder.write("pieces.txt", "###...\n...#..\n.....#\n.....#\n\n".to_string() + &"......\n".repeat(4));
    let export = |flags: &str| {
        let notes = folder.stderr(&format!("export pieces.txt --cell-size 1 {flags} -o a.stl"));
        (notes, read_stl(&folder.read("a.stl")))
    };
    let (notes, triangles) = export("");
    assert!(notes.contains("2 loose pieces of 3 cells"), "{notes}");
    assert!((volume(&triangles) - 6.0).abs() < 0.02 && is_closed_manifold(&triangles));

    let (notes, triangles) = export("--thickness 0.5 --largest-piece");
    assert!(notes.contains("one piece, without 2 loose pieces"), "{notes}");
    assert!((volume(&triangles) - 2.5 * 0.5 * 0.5).abs() < 1e-9 && is_closed_manifold(&triangles));
}

#[test]
fn a_glb_is_shaped_as_its_figure_and_records_a_scene_that_gives_the_same_file() {
    let folder = Folder::new();
    folder.run("render --size 15 --seed 7 --show paths --thickness 0.4 --clip x=:7 --width 50 -o figure.png");
    let node_names = |name| {
        let file = gltf::Gltf::from_slice(&folder.read(name)).unwrap();
        file.nodes().map(|node| node.name().unwrap().to_string()).collect::<Vec<_>>()
    };
    folder.run("export figure.png --show walls -o plain.glb");
    assert_eq!(node_names("plain.glb"), ["walls", "conflicts"]);
    folder.run("export figure.png -o thin.glb");
    assert_eq!(node_names("thin.glb"), ["paths", "conflicts"]);

    let bytes = folder.read("thin.glb");
    let json: serde_json::Value = serde_json::from_slice(&gltf::Glb::from_slice(&bytes).unwrap().json).unwrap();
    let lowest_corner = json["accessors"][0]["min"].as_array().unwrap();
    assert!(lowest_corner.iter().all(|value| (value.as_f64().unwrap() - 0.3).abs() < 1e-5), "{lowest_corner:?}");
    for accessor in json["accessors"].as_array().unwrap() {
        assert!(accessor["max"][0].as_f64().is_none_or(|x| x <= 7.0), "{accessor}");
    }
    assert_eq!(folder.array::<u8>("figure.png").0, [15; 3], "an array stays whole");
    folder.write("recorded.toml", json["asset"]["extras"]["entombed"].as_str().unwrap());
    folder.run("export recorded.toml -o again.glb");
    assert!(folder.read("again.glb") == bytes);
}

#[test]
fn a_flag_for_meshes_is_refused_where_it_cannot_apply() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("--thickness 0.05 -o a.stl", "from 0.1 to 1"),
        ("--thickness thin -o a.stl", "--thickness: "),
        ("--thickness 0.5 -o a.npy", "only to .glb and .stl"),
        ("--clip z=2: -o a.npy", "only to .glb and .stl"),
        ("--size 257 -o a.stl", "256³"),
        ("--cell-size 0 -o a.stl", "--cell-size must be"),
        ("--cell-size 2 -o a.glb", "only to .stl"),
        ("--size 129 --thickness 0.5 -o a.glb", "128³"),
    ] {
        folder.assert_reports(&format!("export {flags}"), USAGE_ERROR, cause);
    }
    assert!(folder.names().is_empty());
}
