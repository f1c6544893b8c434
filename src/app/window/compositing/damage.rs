//! Finds the parts of the window that differ from the last frame, by a hash of the triangles over each small square.

use std::collections::HashMap;

use egui::epaint::{ClippedPrimitive, Mesh, Primitive, Vertex};
use egui::{Rect, TextureId, pos2};

const SQUARE: f32 = 16.0;
/// Each patch costs a pass over all triangles, so more than this are drawn as one.
const MAX_PATCHES: usize = 48;

fn mix(hash: u64, value: u64) -> u64 {
    (hash ^ value).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29)
}

fn hash_of(seed: u64, words: &[u32]) -> u64 {
    words.iter().fold(seed, |hash, &word| mix(hash, word.into()))
}

/// A mesh's triangles, each with its bounds.
fn triangles(mesh: &Mesh) -> impl Iterator<Item = ([Vertex; 3], Rect)> {
    mesh.indices.as_chunks::<3>().0.iter().map(|indices| {
        let corners = indices.map(|index| mesh.vertices[index as usize]);
        (corners, Rect::from_points(&corners.map(|corner| corner.pos)))
    })
}

fn meshes(primitives: &[ClippedPrimitive]) -> impl Iterator<Item = (Rect, &Mesh)> {
    primitives.iter().filter_map(|clipped| match &clipped.primitive {
        Primitive::Mesh(mesh) => Some((clipped.clip_rect, mesh)),
        Primitive::Callback(_) => None,
    })
}

/// What is drawn over each square of a window.
#[derive(Default)]
pub struct TileHashes {
    size: [u32; 2],
    squares: [usize; 2],
    hashes: Vec<u64>,
}

impl TileHashes {
    pub fn blank(size: [u32; 2]) -> Self {
        let squares = size.map(|pixels| pixels.div_ceil(SQUARE as u32) as usize);
        Self { size, squares, hashes: vec![0; squares[0] * squares[1]] }
    }

    /// Notes that something with this hash is drawn over these pixels.
    pub fn add(&mut self, pixels: Rect, hash: u64) {
        let [columns, rows] = [0, 1].map(|axis| {
            (pixels.min[axis] / SQUARE) as usize..((pixels.max[axis] / SQUARE).ceil() as usize).min(self.squares[axis])
        });
        for row in rows.filter(|_| !columns.is_empty()) {
            self.hashes[row * self.squares[0]..][columns.clone()]
                .iter_mut()
                .for_each(|square| *square = mix(*square, hash));
        }
    }

    /// `versions` has a number for each texture that changes when the texture does.
    pub fn add_meshes(
        &mut self,
        primitives: &[ClippedPrimitive],
        pixels_per_point: f32,
        versions: &HashMap<TextureId, u64>,
    ) {
        for (clip, mesh) in meshes(primitives) {
            let clip = clip * pixels_per_point;
            let setting = [clip.min.x, clip.min.y, clip.max.x, clip.max.y, pixels_per_point].map(f32::to_bits);
            let seed = hash_of(versions.get(&mesh.texture_id).copied().unwrap_or(0), &setting);
            for (corners, bounds) in triangles(mesh) {
                let pixels = (bounds * pixels_per_point).intersect(clip.expand(0.5));
                if pixels.is_positive() {
                    self.add(pixels, hash_of(seed, bytemuck::cast_slice(&corners)));
                }
            }
        }
    }

    /// Rectangles of whole pixels that do not overlap, and cover all that differs from `older`.
    pub fn changes_from(&self, older: &Self) -> Vec<Rect> {
        let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(self.size[0] as f32, self.size[1] as f32));
        if self.size != older.size {
            return vec![whole];
        }
        let differs: Vec<_> = self.hashes.iter().zip(&older.hashes).map(|(new, old)| new != old).collect();
        let mut patches: Vec<Rect> = Vec::new();
        for (row, differs) in differs.chunks(self.squares[0]).enumerate() {
            let (top, mut left) = (row as f32 * SQUARE, 0.0);
            for run in differs.chunk_by(PartialEq::eq) {
                let strip = Rect::from_min_size(pos2(left, top), egui::vec2(run.len() as f32 * SQUARE, SQUARE))
                    .intersect(whole);
                left = strip.right();
                match patches.iter_mut().find(|patch| patch.bottom() == top && patch.x_range() == strip.x_range()) {
                    _ if !run[0] => {}
                    Some(above) => above.set_bottom(strip.bottom()),
                    None => patches.push(strip),
                }
            }
        }
        if patches.len() > MAX_PATCHES { Vec::from_iter(patches.into_iter().reduce(Rect::union)) } else { patches }
    }
}

/// The triangles that reach into a patch, given in points, clipped to it.
pub fn within(primitives: &[ClippedPrimitive], patch: Rect) -> impl Iterator<Item = ClippedPrimitive> {
    meshes(primitives).filter(move |(clip, _)| clip.intersects(patch)).filter_map(move |(clip, mesh)| {
        let kept = triangles(mesh).filter(|(_, bounds)| bounds.intersects(patch));
        let vertices: Vec<_> = kept.flat_map(|(corners, _)| corners).collect();
        let mesh = Mesh { indices: (0..vertices.len() as u32).collect(), vertices, texture_id: mesh.texture_id };
        (!mesh.is_empty())
            .then(|| ClippedPrimitive { clip_rect: clip.intersect(patch), primitive: Primitive::Mesh(mesh) })
    })
}

/// The parts of `patch` outside `hole`.
pub fn around(patch: Rect, hole: Rect) -> Vec<Rect> {
    let hole = hole.intersect(patch);
    if !hole.is_positive() {
        return vec![patch];
    }
    let beside = Rect::from_x_y_ranges(patch.x_range(), hole.y_range());
    vec![
        patch.with_max_y(hole.top()),
        patch.with_min_y(hole.bottom()),
        beside.with_max_x(hole.left()),
        beside.with_min_x(hole.right()),
    ]
}
