//! Writes binary glTF, for Blender: the surface of the walls or the paths, a cube for each conflict, and the scene.

use std::io::Write;

use glam::Vec3;
use serde_json::{Value, json};

use super::mesh::Mesh;
use super::solid::Solid;
use super::surface::Surface;
use super::vox::open_conflict_color;
use crate::error::Result;
use crate::maze::Maze;
use crate::memory;
use crate::named::Named;
use crate::progress::Progress;
use crate::scene::{Rgb, Scene, Show, palette};

/// An estimate of the memory that a conflict's cube takes, with room for the vectors to grow.
const BYTES_PER_CONFLICT: u64 = 500;

// A conflict's cube is larger than its cell by a margin on each side, in cells, since coplanar faces would z-fight.
const WALL_CONFLICT_MARGIN: f32 = 1.0 / 64.0;
const OPEN_CONFLICT_MARGIN: f32 = 1.0 / 128.0;

// glTF takes these codes from OpenGL.
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

pub fn write(
    out: &mut dyn Write,
    maze: &Maze,
    solid: &Solid,
    scene: &Scene,
    scene_text: String,
    progress: &Progress,
) -> Result<()> {
    let style = &scene.style;
    let thickness = scene.thickness_from(None);
    let depth = solid.extent.z;
    let name = style.show.name();
    let color = match style.show {
        Show::Paths => style.wall_color.unwrap_or(palette::PATH),
        _ => scene.wall_color(),
    };
    let mut document = Document { scene: scene_text, ..Document::default() };
    let surface;
    // Conflicts that are shown on their own need no second node.
    if style.show != Show::Conflicts {
        let mesh = Mesh::of_surface(&Surface::new(solid, &scene.clip_region(), thickness, progress)?, depth, progress)?;
        surface = [Primitive { material: name, mesh, color }];
        document.add_node(name, &surface);
    }

    let is_shown = |cell| style.show != Show::Conflicts || scene.marks_conflict(maze, cell);
    let cells = || maze.conflicts.set_cells().filter(|&cell| solid.keeps(cell) && is_shown(cell));
    memory::check_available(cells().count() as u64 * BYTES_PER_CONFLICT, "a .glb file")?;
    let cubes = |are_walls, margin| {
        Mesh::of_cubes(cells().filter(|&cell| maze.is_wall(cell) == are_walls), thickness, margin, depth)
    };
    let conflicts = [
        Primitive { material: "conflicts", mesh: cubes(true, WALL_CONFLICT_MARGIN), color: style.conflict_color },
        Primitive {
            material: "open conflicts",
            mesh: cubes(false, OPEN_CONFLICT_MARGIN),
            color: open_conflict_color(style),
        },
    ];
    document.add_node("conflicts", &conflicts);
    Ok(document.write(out)?)
}

/// A mesh with the name and the colour of its material.
struct Primitive {
    material: &'static str,
    mesh: Mesh,
    color: Rgb,
}

/// The lists of a glTF document, whose entries refer to each other by index, and the data of its one buffer.
#[derive(Default)]
struct Document<'a> {
    /// The text of the scene that the maze came from.
    scene: String,
    nodes: Vec<Value>,
    meshes: Vec<Value>,
    materials: Vec<Value>,
    accessors: Vec<Value>,
    buffer_views: Vec<Value>,
    /// The bytes of each buffer view.
    buffer: Vec<&'a [u8]>,
}

impl<'a> Document<'a> {
    fn add_node(&mut self, name: &str, primitives: &'a [Primitive]) {
        let mut entries = Vec::new();
        for primitive in primitives {
            if !primitive.mesh.indices.is_empty() {
                entries.push(self.add_primitive(primitive));
            }
        }
        if entries.is_empty() {
            // glTF allows no empty mesh, so an empty node stands for one.
            self.nodes.push(json!({ "name": name }));
        } else {
            self.nodes.push(json!({ "name": name, "mesh": self.meshes.len() }));
            self.meshes.push(json!({ "name": name, "primitives": entries }));
        }
    }

    /// Adds a primitive's arrays and material, and returns its entry for a mesh.
    fn add_primitive(&mut self, primitive: &'a Primitive) -> Value {
        let mesh = &primitive.mesh;
        let positions = self.add_accessor(&mesh.positions, "VEC3", FLOAT, ARRAY_BUFFER);
        let points = || mesh.positions.iter().map(|&position| Vec3::from(position));
        self.accessors[positions]["min"] = json!(points().fold(Vec3::INFINITY, Vec3::min).to_array());
        self.accessors[positions]["max"] = json!(points().fold(Vec3::NEG_INFINITY, Vec3::max).to_array());
        let indices = self.add_accessor(&mesh.indices, "SCALAR", UNSIGNED_INT, ELEMENT_ARRAY_BUFFER);
        let material = self.add_material(primitive.material, primitive.color);
        json!({ "attributes": { "POSITION": positions }, "indices": indices, "material": material })
    }

    /// Adds a matt material, and returns its index.
    fn add_material(&mut self, name: &str, color: Rgb) -> usize {
        let [red, green, blue] = color.linear();
        let surface =
            json!({ "baseColorFactor": [red, green, blue, 1.0], "metallicFactor": 0.0, "roughnessFactor": 0.85 });
        self.materials.push(json!({ "name": name, "pbrMetallicRoughness": surface }));
        self.materials.len() - 1
    }

    /// Appends an array to the buffer, with a view and an accessor of its own, and returns the accessor's index.
    fn add_accessor<T: bytemuck::Pod>(&mut self, items: &'a [T], kind: &str, component: u32, target: u32) -> usize {
        let index = self.accessors.len();
        let start = self.buffer_length();
        let view = json!({ "buffer": 0, "byteOffset": start, "byteLength": size_of_val(items), "target": target });
        let accessor = json!({ "bufferView": index, "componentType": component, "count": items.len(), "type": kind });
        self.buffer_views.push(view);
        self.accessors.push(accessor);
        self.buffer.push(bytemuck::cast_slice(items));
        index
    }

    fn buffer_length(&self) -> usize {
        self.buffer.iter().map(|view| view.len()).sum()
    }

    fn to_json(&self) -> Value {
        let asset = json!({ "version": "2.0", "generator": "entombed", "extras": { "entombed": self.scene } });
        let roots: Vec<_> = (0..self.nodes.len()).collect();
        let mut root = json!({ "asset": asset, "scene": 0, "scenes": [{ "nodes": roots }], "nodes": self.nodes });
        // glTF allows no empty list.
        if self.buffer_length() > 0 {
            root["meshes"] = json!(self.meshes);
            root["materials"] = json!(self.materials);
            root["accessors"] = json!(self.accessors);
            root["bufferViews"] = json!(self.buffer_views);
            root["buffers"] = json!([{ "byteLength": self.buffer_length() }]);
        }
        root
    }

    /// Writes the GLB container: a header, a JSON chunk, and a binary chunk if there is any data.
    fn write(&self, out: &mut dyn Write) -> std::io::Result<()> {
        const VERSION: usize = 2;
        const FILE_HEADER_BYTES: usize = 12;
        const CHUNK_HEADER_BYTES: usize = 8;

        let mut text = self.to_json().to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let buffer_length = self.buffer_length();
        let mut file_length = FILE_HEADER_BYTES + CHUNK_HEADER_BYTES + text.len();
        if buffer_length > 0 {
            file_length += CHUNK_HEADER_BYTES + buffer_length;
        }

        let word = |number: usize| (number as u32).to_le_bytes();
        out.write_all([*b"glTF", word(VERSION), word(file_length)].as_flattened())?;
        out.write_all([word(text.len()), *b"JSON"].as_flattened())?;
        out.write_all(&text)?;
        if buffer_length > 0 {
            out.write_all([word(buffer_length), *b"BIN\0"].as_flattened())?;
            for view in &self.buffer {
                out.write_all(view)?;
            }
        }
        Ok(())
    }
}
