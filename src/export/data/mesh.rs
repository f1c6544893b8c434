//! Triangle meshes of a maze's solid and its conflicts.
//!
//! Positions are in glTF's frame, where y is up: (x, y, z) becomes (x, depth - z, y), which is a rotation.

use anyhow::Result;
use glam::{IVec3, Vec3};

use super::solid::Solid;
use crate::axis::Axis;
use crate::maze::{Cell, FACE_STEPS, Maze, offset};
use crate::memory;
use crate::progress::Progress;
use crate::render::lighting::MARKER_INSET;
use crate::scene::Show;

// A conflict's cube is larger than its cell by a margin on each side, in cells, since coplanar faces would z-fight.
const WALL_CONFLICT_MARGIN: f32 = 1.0 / 64.0;
const OPEN_CONFLICT_MARGIN: f32 = 1.0 / 128.0;

/// Indexed triangles. Faces share their vertices, so that the surface is closed. It has no normals, so readers shade it
/// flat.
#[derive(Default)]
pub struct Mesh {
    pub positions: Vec<[f32; 3]>,
    pub indices: Vec<u32>,
}

/// The vertex that was last made at an (x, y) of the lattice of corners, and the z that it was made for.
#[derive(Clone, Copy)]
struct CachedVertex {
    z: i32,
    index: u32,
}

impl Mesh {
    /// The surface of a solid.
    pub fn of_solid(solid: &Solid, progress: &Progress) -> Result<Self> {
        /// An estimate, with room for the vectors to grow.
        const BYTES_PER_BOX: u64 = 192;
        let boxes = solid.boxes()?;
        memory::check_available(boxes.count() * BYTES_PER_BOX, "this mesh")?;
        progress.begin("Meshing", boxes.count());
        let [width, height, _] = boxes.size();
        let mut mesh = Self::default();
        // Boxes come layer by layer, so two planes of vertices are enough: those above and below the current layer.
        let mut cache = vec![CachedVertex { z: -1, index: 0 }; 2 * (width + 1) * (height + 1)];
        for cell in boxes.set_cells() {
            for (face, &step) in FACE_STEPS.iter().enumerate() {
                if boxes.get(offset(cell, step)) {
                    continue;
                }
                let quad = face_corners(cell, face).map(|point| {
                    let plane = (point.z % 2) as usize;
                    let row = plane * (height + 1) + point.y as usize;
                    let vertex = &mut cache[row * (width + 1) + point.x as usize];
                    if vertex.z != point.z {
                        *vertex = CachedVertex { z: point.z, index: mesh.positions.len() as u32 };
                        mesh.positions.push(to_y_up(solid.position(point), solid));
                    }
                    vertex.index
                });
                mesh.add_quad(quad);
            }
            progress.advance(1)?;
        }
        Ok(mesh)
    }

    /// A cube for each conflict that is a wall.
    pub fn of_wall_conflicts(maze: &Maze, solid: &Solid) -> Self {
        let cells = conflicts(maze, solid).filter(|&cell| maze.is_wall(cell));
        Self::of_cubes(solid, cells, WALL_CONFLICT_MARGIN)
    }

    /// A cube for each conflict that is open.
    pub fn of_open_conflicts(maze: &Maze, solid: &Solid) -> Self {
        let cells = conflicts(maze, solid).filter(|&cell| !maze.is_wall(cell));
        Self::of_cubes(solid, cells, OPEN_CONFLICT_MARGIN)
    }

    fn of_cubes(solid: &Solid, cells: impl Iterator<Item = Cell>, margin: f32) -> Self {
        // A conflict's cube is as thin as the solid, but no smaller than a marker in the 3D view.
        let inset = ((1.0 - solid.shape.thickness) / 2.0).min(MARKER_INSET) as f32;
        let margin = margin - inset;
        let side = 1.0 + 2.0 * margin;
        let mut mesh = Self::default();
        for cell in cells {
            let first_vertex = mesh.positions.len() as u32;
            // Bits 0, 1 and 2 of a corner's number are its x, y and z in the unit cube.
            for number in 0..8 {
                let corner = IVec3::new(number & 1, (number >> 1) & 1, number >> 2).as_vec3();
                let position = IVec3::from(cell).as_vec3() + corner * side - margin;
                mesh.positions.push(to_y_up(position, solid));
            }
            let vertex_at = |corner: IVec3| first_vertex + corner.dot(IVec3::new(1, 2, 4)) as u32;
            for face in 0..FACE_STEPS.len() {
                mesh.add_quad(face_corners([0; 3], face).map(vertex_at));
            }
        }
        mesh
    }

    fn add_quad(&mut self, [a, b, c, d]: [u32; 4]) {
        self.indices.extend([a, b, c, a, c, d]);
    }
}

/// The corners of a cell's face, anticlockwise from outside. `face` is an index into [`FACE_STEPS`].
fn face_corners(cell: Cell, face: usize) -> [IVec3; 4] {
    let [u, v] = Axis::ALL[face / 2].others().map(|axis| IVec3::AXES[axis]);
    let faces_positive = face % 2 == 1;
    let (u, v) = if faces_positive { (u, v) } else { (v, u) };
    let corner = IVec3::from(cell) + IVec3::from(FACE_STEPS[face]).max(IVec3::ZERO);
    [corner, corner + u, corner + u + v, corner + v]
}

/// The conflicts, without those of the pieces that the solid has left out.
fn conflicts(maze: &Maze, solid: &Solid) -> impl Iterator<Item = Cell> {
    let is_of_solid_kind = |cell| maze.is_wall(cell) == (solid.shape.show == Show::Walls);
    maze.conflicts.set_cells().filter(move |&cell| solid.cells.get(cell) || !is_of_solid_kind(cell))
}

fn to_y_up(point: Vec3, solid: &Solid) -> [f32; 3] {
    let [_, _, depth] = solid.cells.size();
    [point.x, depth as f32 - point.z, point.y]
}
