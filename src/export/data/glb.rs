//! Binary glTF, for Blender: the surface of the walls, and a cube for each conflict. Its y is up, so (x, y, z) becomes
//! (x, depth - z, y), which is a rotation.

use std::io::Write;

use anyhow::Result;
use glam::{IVec3, Vec3};
use serde_json::{Value, json};

use super::vox::open_conflict_color;
use crate::maze::{Cell, FACE_STEPS, Maze, offset};
use crate::memory;
use crate::progress::Progress;
use crate::scene::Scene;

pub const MAX_CELLS: u64 = 1 << 24;
/// About what the faces of a cell take, with room for the vectors to grow.
const BYTES_PER_CELL: u64 = 96;

/// How much larger than its cell a conflict's cube is on each side, for a wall and for an open cell. Faces in one plane
/// would flicker.
const MARGINS: [f32; 2] = [1.0 / 64.0, 1.0 / 128.0];

/// Faces that share their corners, so that the surface is closed. Without normals, readers shade it flat.
#[derive(Default)]
struct Mesh {
    positions: Vec<[f32; 3]>,
    indices: Vec<u32>,
}

/// A face's corners, anticlockwise from outside.
fn corners(cell: Cell, face: usize) -> [IVec3; 4] {
    let [u, v] = [1, 2].map(|turn| IVec3::AXES[(face / 2 + turn) % 3]);
    let corner = IVec3::from(cell) + IVec3::from(FACE_STEPS[face]).max(IVec3::ZERO);
    let (u, v) = if face % 2 == 1 { (u, v) } else { (v, u) };
    [corner, corner + u, corner + u + v, corner + v]
}

fn upright(point: Vec3, maze: &Maze) -> [f32; 3] {
    [point.x, maze.size()[2] as f32 - point.z, point.y]
}

impl Mesh {
    fn of_walls(maze: &Maze, progress: &Progress) -> Result<Self> {
        let ([width, height, _], mut mesh) = (maze.size(), Self::default());
        // For the lattice points above and below the current layer: the layer they were last used in, and the vertex.
        let mut vertices = vec![(-1, 0); 2 * (width + 1) * (height + 1)];
        for cell in maze.walls.set_cells() {
            for face in (0..6).filter(|&face| !maze.is_wall(offset(cell, FACE_STEPS[face]))) {
                let [a, b, c, d] = corners(cell, face).map(|point| {
                    let slot = &mut vertices
                        [((point.z % 2) as usize * (height + 1) + point.y as usize) * (width + 1) + point.x as usize];
                    if slot.0 != point.z {
                        *slot = (point.z, mesh.positions.len() as u32);
                        mesh.positions.push(upright(point.as_vec3(), maze));
                    }
                    slot.1
                });
                mesh.indices.extend([a, b, c, a, c, d]);
            }
            progress.advance(1)?;
        }
        Ok(mesh)
    }

    fn of_conflicts(maze: &Maze, are_walls: bool) -> Self {
        let (margin, mut mesh) = (MARGINS[usize::from(!are_walls)], Self::default());
        for cell in maze.conflicts.set_cells().filter(|&cell| maze.is_wall(cell) == are_walls) {
            let first = mesh.positions.len() as u32;
            for unit in (0..8).map(|bits| IVec3::new(bits & 1, bits >> 1 & 1, bits >> 2).as_vec3()) {
                mesh.positions.push(upright(IVec3::from(cell).as_vec3() + unit * (1.0 + 2.0 * margin) - margin, maze));
            }
            for [a, b, c, d] in
                (0..6).map(|face| corners([0; 3], face).map(|unit| first + unit.dot(IVec3::new(1, 2, 4)) as u32))
            {
                mesh.indices.extend([a, b, c, a, c, d]);
            }
        }
        mesh
    }
}

/// The file's one buffer, and the views and accessors into it.
#[derive(Default)]
struct Buffer<'a> {
    parts: Vec<&'a [u8]>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl<'a> Buffer<'a> {
    fn bytes(&self) -> usize {
        self.parts.iter().map(|part| part.len()).sum()
    }

    /// Adds an array of indices or of triples, and returns its accessor.
    fn add<T: bytemuck::Pod>(&mut self, items: &'a [T]) -> usize {
        let (kind, component, target) =
            if size_of::<T>() == 4 { ("SCALAR", 5125, 34963) } else { ("VEC3", 5126, 34962) };
        self.views.push(
            json!({ "buffer": 0, "byteOffset": self.bytes(), "byteLength": size_of_val(items), "target": target }),
        );
        self.accessors.push(
            json!({ "bufferView": self.parts.len(), "componentType": component, "count": items.len(), "type": kind }),
        );
        self.parts.push(bytemuck::cast_slice(items));
        self.parts.len() - 1
    }

    fn add_primitive(&mut self, mesh: &'a Mesh, material: usize) -> Value {
        let positions = self.add(&mesh.positions);
        let points = || mesh.positions.iter().map(|&position| Vec3::from(position));
        self.accessors[positions]["min"] = json!(points().fold(Vec3::INFINITY, Vec3::min).to_array());
        self.accessors[positions]["max"] = json!(points().fold(Vec3::NEG_INFINITY, Vec3::max).to_array());
        json!({ "attributes": { "POSITION": positions }, "indices": self.add(&mesh.indices), "material": material })
    }
}

pub fn write(out: &mut dyn Write, maze: &Maze, scene: &Scene, progress: &Progress) -> Result<()> {
    let style = &scene.style;
    memory::reserve(maze.grid().cell_count() * BYTES_PER_CELL + maze.conflicts.count() * 500, "a .glb file")?;
    progress.begin("Meshing", maze.walls.count());
    let walls = [("walls", Mesh::of_walls(maze, progress)?, scene.wall_color())];
    let conflicts = [
        ("conflicts", Mesh::of_conflicts(maze, true), style.conflict_color),
        ("open conflicts", Mesh::of_conflicts(maze, false), open_conflict_color(style)),
    ];

    let (mut buffer, mut nodes, mut meshes, mut materials) = (Buffer::default(), Vec::new(), Vec::new(), Vec::new());
    for (name, parts) in [("walls", &walls[..]), ("conflicts", &conflicts[..])] {
        let mut primitives = Vec::new();
        for (material, mesh, color) in parts.iter().filter(|(_, mesh, _)| !mesh.indices.is_empty()) {
            let [red, green, blue] = color.linear();
            let surface =
                json!({ "baseColorFactor": [red, green, blue, 1.0], "metallicFactor": 0.0, "roughnessFactor": 0.85 });
            primitives.push(buffer.add_primitive(mesh, materials.len()));
            materials.push(json!({ "name": material, "pbrMetallicRoughness": surface }));
        }
        // glTF allows no empty mesh, so an empty node stands for one.
        nodes.push(if primitives.is_empty() {
            json!({ "name": name })
        } else {
            json!({ "name": name, "mesh": meshes.len() })
        });
        meshes.extend((!primitives.is_empty()).then(|| json!({ "name": name, "primitives": primitives })));
    }
    let asset = json!({ "version": "2.0", "generator": "entombed" });
    let mut document = json!({ "asset": asset, "scene": 0, "scenes": [{ "nodes": [0, 1] }], "nodes": nodes });
    let data_bytes = buffer.bytes();
    if data_bytes > 0 {
        let buffers = vec![json!({ "byteLength": data_bytes })];
        let lists = [
            ("meshes", meshes),
            ("materials", materials),
            ("accessors", buffer.accessors),
            ("bufferViews", buffer.views),
            ("buffers", buffers),
        ];
        lists.into_iter().for_each(|(key, list)| document[key] = list.into());
    }

    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let total = 20 + text.len() + if data_bytes > 0 { 8 + data_bytes } else { 0 };
    let word = |number: usize| (number as u32).to_le_bytes();
    out.write_all([*b"glTF", word(2), word(total), word(text.len()), *b"JSON"].as_flattened())?;
    out.write_all(&text)?;
    if data_bytes > 0 {
        out.write_all([word(data_bytes), *b"BIN\0"].as_flattened())?;
    }
    Ok(buffer.parts.iter().try_for_each(|part| out.write_all(part))?)
}
