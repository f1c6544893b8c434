//! Writes MagicaVoxel's `.vox`.
//!
//! Its z is up, so the maze is rotated by 180° about the x axis. A model is at most 256 voxels a side, so a larger maze
//! is split into several, which a scene graph puts in their places.

use std::io::Write;

use dot_vox::{Color, Dict, DotVoxData, Frame, Layer, Model, SceneNode, ShapeModel, Size, Voxel};
use glam::IVec3;

use crate::error::Result;
use crate::import::OWN_FILE_MARK;
use crate::maze::{Maze, set_bits};
use crate::memory;
use crate::progress::Progress;
use crate::scene::{Rgb, Scene, Style, palette};

pub const MAX_CELLS: u64 = 1 << 27;
const MAX_MODEL_SIDE: i32 = 256;
/// About the size of the world that MagicaVoxel shows, in voxels.
const WORLD_SIZE: [usize; 3] = [2000, 2000, 1000];
/// An estimate of the memory that writing takes.
const BYTES_PER_WALL: u64 = 16;
const NO_LAYER: u32 = u32::MAX;

// These are indices into the palette.
const WALL: u8 = 0;
const WALL_CONFLICT: u8 = 1;
const OPEN_CONFLICT: u8 = 2;

pub fn write(mut out: &mut dyn Write, maze: &Maze, scene: &Scene, progress: &Progress) -> Result<()> {
    memory::check_available(BYTES_PER_WALL * maze.walls.count(), "a .vox file")?;
    let extent = IVec3::from(maze.size().map(|side| side as i32));

    progress.begin("Writing", maze.grid().cell_count());
    let mut models = Vec::new();
    let mut centres = Vec::new();
    for corner in model_corners(extent) {
        let size = (extent - corner).min(IVec3::splat(MAX_MODEL_SIDE));
        models.push(model(maze, corner, size));
        // A model is placed by its centre. The maze stands on the ground, in the middle of the world.
        centres.push(corner + size / 2 - (extent / 2).with_z(0));
        progress.advance(size.element_product() as u64)?;
    }
    let data = DotVoxData {
        version: 150,
        index_map: dot_vox::DEFAULT_INDEX_MAP.to_vec(),
        models,
        palette: voxel_palette(scene),
        materials: Vec::new(),
        scenes: scene_graph(&centres),
        layers: vec![Layer { attributes: Dict::default() }],
    };
    Ok(data.write_vox(&mut out)?)
}

/// The colour of a conflict that is an open cell, for formats that draw it as large as a wall.
pub fn open_conflict_color(style: &Style) -> Rgb {
    style.conflict_color.mix(palette::WHITE, 0.5)
}

/// A note for the user if the maze is too large for MagicaVoxel to show.
pub fn note_on_size(maze: &Maze) -> Option<String> {
    let is_too_large = maze.size().into_iter().zip(WORLD_SIZE).any(|(side, max_side)| side > max_side);
    is_too_large.then(|| {
        "this is larger than MagicaVoxel's world of about 2000x2000x1000, so that program will show only a part".into()
    })
}

/// The lowest corner of each model.
fn model_corners(extent: IVec3) -> Vec<IVec3> {
    let starts = |length: i32| (0..length).step_by(MAX_MODEL_SIDE as usize);
    let mut corners = Vec::new();
    for z in starts(extent.z) {
        for y in starts(extent.y) {
            for x in starts(extent.x) {
                corners.push(IVec3::new(x, y, z));
            }
        }
    }
    corners
}

/// The voxels of a box, which is given in MagicaVoxel's frame.
fn model(maze: &Maze, corner: IVec3, size: IVec3) -> Model {
    let [_, height, depth] = maze.size().map(|side| side as i32);
    let mut voxels = Vec::new();
    for z in 0..size.z {
        for y in 0..size.y {
            let first = maze.walls.bit_index([corner.x, height - 1 - corner.y - y, depth - 1 - corner.z - z]) / 64;
            for column in 0..(size.x as usize).div_ceil(64) {
                let [walls, conflicts] = [&maze.walls, &maze.conflicts].map(|cells| cells.words()[first + column]);
                voxels.extend(set_bits(walls | conflicts).map(|bit| {
                    let color = match [walls, conflicts].map(|word| (word >> bit) & 1 != 0) {
                        [_, false] => WALL,
                        [true, true] => WALL_CONFLICT,
                        [false, true] => OPEN_CONFLICT,
                    };
                    Voxel { x: (64 * column + bit) as u8, y: y as u8, z: z as u8, i: color }
                }));
            }
        }
    }
    Model { size: Size { x: size.x as u32, y: size.y as u32, z: size.z as u32 }, voxels }
}

fn voxel_palette(scene: &Scene) -> Vec<Color> {
    let mut colors = [palette::WHITE; 256];
    colors[usize::from(WALL)] = scene.wall_color();
    colors[usize::from(WALL_CONFLICT)] = scene.style.conflict_color;
    colors[usize::from(OPEN_CONFLICT)] = open_conflict_color(&scene.style);
    colors.map(|Rgb([r, g, b])| Color { r, g, b, a: 255 }).to_vec()
}

/// The nodes that put each model at its centre: a root transform, a group, and then a transform and a shape for each
/// model. Nodes refer to each other by index.
fn scene_graph(centres: &[IVec3]) -> Vec<SceneNode> {
    const GROUP_INDEX: u32 = 1;
    let transform_index = |model_id: u32| 2 + 2 * model_id;
    let model_ids = 0..centres.len() as u32;

    let children = model_ids.clone().map(transform_index).collect();
    // The name tells our reader that the third colour is not a wall.
    let root = SceneNode::Transform {
        attributes: Dict::from_iter([("_name".to_string(), OWN_FILE_MARK.to_string())]),
        frames: vec![Frame { attributes: Dict::default() }],
        child: GROUP_INDEX,
        layer_id: NO_LAYER,
    };
    let mut nodes = vec![root, SceneNode::Group { attributes: Dict::default(), children }];
    for (model_id, centre) in model_ids.zip(centres) {
        let translation = Dict::from_iter([("_t".to_string(), format!("{} {} {}", centre.x, centre.y, centre.z))]);
        let shape = ShapeModel { model_id, attributes: Dict::default() };
        nodes.push(transform_node(transform_index(model_id) + 1, 0, translation));
        nodes.push(SceneNode::Shape { attributes: Dict::default(), models: vec![shape] });
    }
    nodes
}

fn transform_node(child: u32, layer_id: u32, attributes: Dict) -> SceneNode {
    SceneNode::Transform { attributes: Dict::default(), frames: vec![Frame { attributes }], child, layer_id }
}
