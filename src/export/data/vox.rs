//! MagicaVoxel's `.vox`. Its z is up, so the maze is turned half round the x axis.

use std::io::Write;

use anyhow::Result;
use dot_vox::{Color, Dict, DotVoxData, Frame, Layer, Model, SceneNode, ShapeModel, Size, Voxel};
use glam::IVec3;

use crate::maze::Maze;
use crate::memory;
use crate::progress::Progress;
use crate::scene::{Rgb, Scene, Style, palette};

pub const MAX_CELLS: u64 = 1 << 27;
const MODEL_SIDE: i32 = 256;
const NO_LAYER: u32 = u32::MAX;

/// The colour of a cell that is a conflict but open, where all cells are the same size.
pub fn open_conflict_color(style: &Style) -> Rgb {
    style.conflict_color.mix(palette::WHITE, 0.5)
}

pub fn note_on_size(maze: &Maze) -> Option<String> {
    let is_too_large = maze.size().into_iter().zip([2000, 2000, 1000]).any(|(side, most)| side > most);
    is_too_large.then(|| {
        "this is larger than MagicaVoxel's world of about 2000x2000x1000, so that program will show only a part".into()
    })
}

fn model(maze: &Maze, corner: IVec3, size: IVec3) -> Model {
    let [_, height, depth] = maze.size().map(|side| side as i32);
    let positions =
        (0..size.z).flat_map(|z| (0..size.y).flat_map(move |y| (0..size.x).map(move |x| IVec3::new(x, y, z))));
    let voxels = positions.filter_map(|position| {
        let upright = corner + position;
        let cell = [upright.x, height - 1 - upright.y, depth - 1 - upright.z];
        let color = match (maze.is_wall(cell), maze.is_conflict(cell)) {
            (false, false) => return None,
            (true, false) => 0,
            (true, true) => 1,
            (false, true) => 2,
        };
        Some(Voxel { x: position.x as u8, y: position.y as u8, z: position.z as u8, i: color })
    });
    Model { size: Size { x: size.x as u32, y: size.y as u32, z: size.z as u32 }, voxels: voxels.collect() }
}

pub fn write(mut out: &mut dyn Write, maze: &Maze, scene: &Scene, progress: &Progress) -> Result<()> {
    let style = &scene.style;
    memory::reserve(16 * maze.walls.count(), "a .vox file")?;
    let extent = IVec3::from(maze.size().map(|side| side as i32));
    let starts = |length: i32| (0..length).step_by(MODEL_SIDE as usize);
    let corners = starts(extent.z)
        .flat_map(|z| starts(extent.y).flat_map(move |y| starts(extent.x).map(move |x| IVec3::new(x, y, z))));
    let transform = |child: usize, layer_id, attributes| SceneNode::Transform {
        attributes: Dict::default(),
        frames: vec![Frame { attributes }],
        child: child as u32,
        layer_id,
    };

    progress.begin("Writing", maze.grid().cell_count());
    let (mut models, mut nodes) = (Vec::new(), Vec::new());
    for corner in corners {
        let size = (extent - corner).min(IVec3::splat(MODEL_SIDE));
        // A model is placed by its centre. The whole stands on the ground, in the middle of the world.
        let centre = corner + size / 2 - (extent / 2).with_z(0);
        let place = Dict::from_iter([("_t".to_string(), format!("{} {} {}", centre.x, centre.y, centre.z))]);
        let shape = ShapeModel { model_id: models.len() as u32, attributes: Dict::default() };
        nodes.extend([
            transform(nodes.len() + 3, 0, place),
            SceneNode::Shape { attributes: Dict::default(), models: vec![shape] },
        ]);
        models.push(model(maze, corner, size));
        progress.advance(size.element_product() as u64)?;
    }
    let group = SceneNode::Group {
        attributes: Dict::default(),
        children: (1..=models.len() as u32).map(|number| 2 * number).collect(),
    };
    let colors = [scene.wall_color(), style.conflict_color, open_conflict_color(style)]
        .into_iter()
        .chain(std::iter::repeat(palette::WHITE));
    let data = DotVoxData {
        version: 150,
        index_map: dot_vox::DEFAULT_INDEX_MAP.to_vec(),
        models,
        palette: colors.take(256).map(|Rgb([r, g, b])| Color { r, g, b, a: 255 }).collect(),
        materials: Vec::new(),
        scenes: [transform(1, NO_LAYER, Dict::default()), group].into_iter().chain(nodes).collect(),
        layers: vec![Layer { attributes: Dict::default() }],
    };
    Ok(data.write_vox(&mut out)?)
}
