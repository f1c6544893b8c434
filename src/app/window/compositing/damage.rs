//! Damage tracking: finds the parts of the window that differ from the last frame.
//!
//! The window is divided into small tiles, and each tile gets a hash of the triangles that are drawn over it, in order.
//! The tiles whose hashes have changed are merged into rectangles, called patches, and only those are redrawn.

use std::collections::HashMap;
use std::ops::Range;

use egui::epaint::{ClippedPrimitive, Mesh, Primitive, Vertex};
use egui::{Pos2, Rect, TextureId, pos2, vec2};

/// The side of a tile, in pixels.
const TILE_SIZE: f32 = 16.0;
/// Each patch costs a pass over all triangles, so more than this many are merged into one.
const MAX_PATCHES: usize = 48;

/// A hash of what is drawn over each tile of a window.
#[derive(Default)]
pub struct TileHashes {
    size_in_pixels: [u32; 2],
    columns: usize,
    rows: usize,
    /// The hashes in row-major order.
    hashes: Vec<u64>,
}

impl TileHashes {
    pub fn blank(size_in_pixels: [u32; 2]) -> Self {
        let [columns, rows] = size_in_pixels.map(|pixels| pixels.div_ceil(TILE_SIZE as u32) as usize);
        Self { size_in_pixels, columns, rows, hashes: vec![0; columns * rows] }
    }

    /// Records that something with this hash is drawn over these pixels.
    pub fn add(&mut self, pixels: Rect, hash: u64) {
        let columns = tile_range(pixels.left(), pixels.right(), self.columns);
        if columns.is_empty() {
            return;
        }
        for row in tile_range(pixels.top(), pixels.bottom(), self.rows) {
            let row_hashes = &mut self.hashes[row * self.columns..];
            for tile_hash in &mut row_hashes[columns.clone()] {
                *tile_hash = mix(*tile_hash, hash);
            }
        }
    }

    /// Records every triangle. `texture_versions` has a number for each texture that changes when the texture does.
    pub fn add_meshes(
        &mut self,
        primitives: &[ClippedPrimitive],
        pixels_per_point: f32,
        texture_versions: &HashMap<TextureId, u64>,
    ) {
        for (clip, mesh) in meshes(primitives) {
            let clip = clip * pixels_per_point;
            let texture_version = texture_versions.get(&mesh.texture_id).copied().unwrap_or(0);
            let draw_state = [clip.min.x, clip.min.y, clip.max.x, clip.max.y, pixels_per_point].map(f32::to_bits);
            let seed = hash_words(texture_version, &draw_state);
            for (corners, bounds) in triangles(mesh) {
                let pixels = (bounds * pixels_per_point).intersect(clip.expand(0.5));
                if pixels.is_positive() {
                    self.add(pixels, hash_words(seed, bytemuck::cast_slice(&corners)));
                }
            }
        }
    }

    /// The patches that cover all that differs from `previous`. They are of whole pixels, and do not overlap.
    pub fn changes_from(&self, previous: &Self) -> Vec<Rect> {
        let [width, height] = self.size_in_pixels;
        let window = Rect::from_min_max(Pos2::ZERO, pos2(width as f32, height as f32));
        if self.size_in_pixels != previous.size_in_pixels {
            return vec![window];
        }
        let changed: Vec<bool> = self.hashes.iter().zip(&previous.hashes).map(|(new, old)| new != old).collect();
        let mut patches = Vec::new();
        for (row, changed_in_row) in changed.chunks(self.columns).enumerate() {
            let top = row as f32 * TILE_SIZE;
            let mut left = 0.0;
            for run in changed_in_row.chunk_by(PartialEq::eq) {
                let run_size = vec2(run.len() as f32 * TILE_SIZE, TILE_SIZE);
                let strip = Rect::from_min_size(pos2(left, top), run_size).intersect(window);
                left = strip.right();
                let has_changed = run[0];
                if has_changed {
                    add_strip(&mut patches, strip);
                }
            }
        }
        if patches.len() > MAX_PATCHES {
            return vec![patches.into_iter().fold(Rect::NOTHING, Rect::union)];
        }
        patches
    }
}

/// The tiles along one axis, of `count` in all, that the pixels from `min` to `max` touch.
fn tile_range(min: f32, max: f32, count: usize) -> Range<usize> {
    let start = (min / TILE_SIZE) as usize;
    let end = (max / TILE_SIZE).ceil() as usize;
    start..end.min(count)
}

/// Extends the patch that ends just above the strip and spans the same columns, or else starts a new patch.
fn add_strip(patches: &mut Vec<Rect>, strip: Rect) {
    let above = patches.iter_mut().find(|patch| patch.bottom() == strip.top() && patch.x_range() == strip.x_range());
    match above {
        Some(patch) => patch.set_bottom(strip.bottom()),
        None => patches.push(strip),
    }
}

/// One step of a multiplicative (Fibonacci) hash.
fn mix(hash: u64, value: u64) -> u64 {
    (hash ^ value).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29)
}

fn hash_words(seed: u64, words: &[u32]) -> u64 {
    words.iter().fold(seed, |hash, &word| mix(hash, word.into()))
}

/// The meshes among the primitives, each after its clip rectangle.
fn meshes(primitives: &[ClippedPrimitive]) -> impl Iterator<Item = (Rect, &Mesh)> {
    primitives.iter().filter_map(|clipped| match &clipped.primitive {
        Primitive::Mesh(mesh) => Some((clipped.clip_rect, mesh)),
        Primitive::Callback(_) => None,
    })
}

/// A mesh's triangles, each with its bounds.
fn triangles(mesh: &Mesh) -> impl Iterator<Item = ([Vertex; 3], Rect)> {
    let (index_triples, _) = mesh.indices.as_chunks::<3>();
    index_triples.iter().map(|indices| {
        let corners = indices.map(|index| mesh.vertices[index as usize]);
        (corners, Rect::from_points(&corners.map(|corner| corner.pos)))
    })
}

/// The triangles that reach into a patch, clipped to it. The patch is in points.
pub fn cull_to_patch(primitives: &[ClippedPrimitive], patch: Rect) -> impl Iterator<Item = ClippedPrimitive> {
    meshes(primitives).filter_map(move |(clip, mesh)| {
        if !clip.intersects(patch) {
            return None;
        }
        let visible = triangles(mesh).filter(|(_, bounds)| bounds.intersects(patch));
        let vertices: Vec<_> = visible.flat_map(|(corners, _)| corners).collect();
        if vertices.is_empty() {
            return None;
        }
        let indices = (0..vertices.len() as u32).collect();
        let culled = Mesh { indices, vertices, texture_id: mesh.texture_id };
        Some(ClippedPrimitive { clip_rect: clip.intersect(patch), primitive: Primitive::Mesh(culled) })
    })
}

/// The parts of `rect` outside `hole`. Some of them may be empty.
pub fn subtract_rect(rect: Rect, hole: Rect) -> Vec<Rect> {
    let hole = hole.intersect(rect);
    if !hole.is_positive() {
        return vec![rect];
    }
    let above = rect.with_max_y(hole.top());
    let below = rect.with_min_y(hole.bottom());
    let band = Rect::from_x_y_ranges(rect.x_range(), hole.y_range());
    let left = band.with_max_x(hole.left());
    let right = band.with_min_x(hole.right());
    vec![above, below, left, right]
}
