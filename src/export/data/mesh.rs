//! Triangle meshes of a maze's solid and its conflicts.
//!
//! Positions are in glTF's frame, where y is up: (x, y, z) becomes (x, depth - z, y), which is a rotation.

use glam::{IVec3, Vec3};

use super::surface::{Surface, face_corners};
use crate::error::Result;
use crate::maze::{Cell, FACE_STEPS};
use crate::memory;
use crate::progress::Progress;
use crate::render::lighting::MARKER_INSET;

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
    /// The surface of a maze with this many layers.
    pub fn of_surface(surface: &Surface, depth: i32, progress: &Progress) -> Result<Self> {
        /// An estimate, with room for the vectors to grow.
        const BYTES_PER_FACE: u64 = 64;
        memory::check_available(surface.face_count() * BYTES_PER_FACE, "this mesh")?;
        let [width, height, _] = surface.size();
        let mut mesh = Self::default();
        // Boxes come layer by layer, so two planes of vertices are enough: those above and below the current layer.
        let mut cache = vec![CachedVertex { z: -1, index: 0 }; 2 * (width + 1) * (height + 1)];
        surface.for_each_face(progress, |cell, face| {
            let quad = face_corners(cell, face).map(|point| {
                let plane = (point.z % 2) as usize;
                let row = plane * (height + 1) + point.y as usize;
                let vertex = &mut cache[row * (width + 1) + point.x as usize];
                if vertex.z != point.z {
                    *vertex = CachedVertex { z: point.z, index: mesh.positions.len() as u32 };
                    mesh.positions.push(to_y_up(surface.position(point).as_vec3(), depth));
                }
                vertex.index
            });
            mesh.add_quad(quad);
            Ok(())
        })?;
        Ok(mesh)
    }

    /// A cube for each cell, larger than the solid by `margin` cells on every side.
    pub fn of_cubes(cells: impl Iterator<Item = Cell>, thickness: f64, margin: f32, depth: i32) -> Self {
        // A conflict's cube is as thin as the solid, but no smaller than a marker in the 3D view.
        let inset = ((1.0 - thickness) / 2.0).min(MARKER_INSET) as f32;
        let margin = margin - inset;
        let side = 1.0 + 2.0 * margin;
        let mut mesh = Self::default();
        for cell in cells {
            let first_vertex = mesh.positions.len() as u32;
            // Bits 0, 1 and 2 of a corner's number are its x, y and z in the unit cube.
            for number in 0..8 {
                let corner = IVec3::new(number & 1, (number >> 1) & 1, number >> 2).as_vec3();
                let position = IVec3::from(cell).as_vec3() + corner * side - margin;
                mesh.positions.push(to_y_up(position, depth));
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

fn to_y_up(point: Vec3, depth: i32) -> [f32; 3] {
    [point.x, depth as f32 - point.z, point.y]
}
