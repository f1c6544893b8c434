//! Binary glTF, for Blender: the exposed faces of walls and of conflicts. Its y is up, so (x, y, z) becomes
//! (x, depth - z, y), which is a rotation.

use std::io::Write;

use anyhow::Result;
use glam::{IVec3, Vec3};
use serde_json::{Value, json};

use super::vox::open_conflict_color;
use crate::maze::{Cell, FACE_STEPS, Maze, offset};
use crate::memory;
use crate::progress::Progress;
use crate::scene::{Rgb, Scene};

pub const MOST_CELLS: u64 = 1 << 24;
/// About what the faces of a cell take, with room for the vectors to grow.
const BYTES_PER_CELL: u64 = 96;

/// Faces that share their corners, so that the surface is closed. Without normals, readers shade it flat.
#[derive(Default)]
struct Mesh {
    positions: Vec<[f32; 3]>,
    colors: Vec<[f32; 3]>,
    indices: Vec<u32>,
}

impl Mesh {
    fn add_surface(
        &mut self,
        maze: &Maze,
        color: Option<Rgb>,
        is_inside: impl Fn(Cell) -> bool,
        progress: &Progress,
    ) -> Result<()> {
        let [width, height, depth] = maze.size();
        // For the lattice points above and below the current layer: the layer they were last used in, and the vertex.
        let mut vertices = vec![(-1, 0); 2 * (width + 1) * (height + 1)];
        for cell in maze.walls.cells().filter(|&cell| is_inside(cell)) {
            for (face, step) in FACE_STEPS.into_iter().enumerate().filter(|&(_, step)| !is_inside(offset(cell, step))) {
                let [u, v] = [1, 2].map(|turn| IVec3::AXES[(face / 2 + turn) % 3]);
                let corner = IVec3::from(cell) + IVec3::from(step).max(IVec3::ZERO);
                let (u, v) = if face % 2 == 1 { (u, v) } else { (v, u) };
                let [a, b, c, d] = [corner, corner + u, corner + u + v, corner + v].map(|point| {
                    let slot = &mut vertices
                        [((point.z % 2) as usize * (height + 1) + point.y as usize) * (width + 1) + point.x as usize];
                    if slot.0 != point.z {
                        *slot = (point.z, self.positions.len() as u32);
                        self.positions.push([point.x as f32, (depth as i32 - point.z) as f32, point.y as f32]);
                        self.colors.extend(color.map(Rgb::linear));
                    }
                    slot.1
                });
                self.indices.extend([a, b, c, a, c, d]);
            }
            progress.check()?;
        }
        Ok(progress.advance(1)?)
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
        let mut primitive = json!({ "attributes": { "POSITION": positions }, "indices": self.add(&mesh.indices), "material": material });
        if !mesh.colors.is_empty() {
            primitive["attributes"]["COLOR_0"] = self.add(&mesh.colors).into();
        }
        primitive
    }
}

pub fn write(out: &mut dyn Write, maze: &Maze, scene: &Scene, progress: &Progress) -> Result<()> {
    let style = &scene.style;
    memory::reserve(maze.recipe.cells() * BYTES_PER_CELL, "a .glb file")?;
    progress.begin("Meshing", 3);
    let (mut walls, mut conflicts) = (Mesh::default(), Mesh::default());
    walls.add_surface(maze, None, |cell| maze.is_wall(cell) && !maze.is_conflict(cell), progress)?;
    for (is_wall, color) in [(true, style.conflict_color), (false, open_conflict_color(style))] {
        conflicts.add_surface(
            maze,
            Some(color),
            |cell| maze.is_conflict(cell) && maze.is_wall(cell) == is_wall,
            progress,
        )?;
    }

    let (mut buffer, mut nodes, mut meshes, mut materials) = (Buffer::default(), Vec::new(), Vec::new(), Vec::new());
    for (name, mesh, [red, green, blue]) in
        [("walls", &walls, scene.wall_color().linear()), ("conflicts", &conflicts, [1.0; 3])]
    {
        // glTF allows no empty mesh, so an empty node stands for one.
        if mesh.indices.is_empty() {
            nodes.push(json!({ "name": name }));
            continue;
        }
        nodes.push(json!({ "name": name, "mesh": meshes.len() }));
        meshes.push(json!({ "name": name, "primitives": [buffer.add_primitive(mesh, materials.len())] }));
        let surface =
            json!({ "baseColorFactor": [red, green, blue, 1.0], "metallicFactor": 0.0, "roughnessFactor": 0.85 });
        materials.push(json!({ "name": name, "pbrMetallicRoughness": surface }));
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
