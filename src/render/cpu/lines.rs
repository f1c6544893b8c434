//! The lines on a face: those along its edges, and the frame of a mark.

use fearless_simd::prelude::*;

use super::simd::{Float, Mask, choose, one_minus, smoothstep};
use super::surface::Surface;
use crate::render::lighting;

/// How large the lines on a face are. Lengths are in cells.
pub struct Lines<S: Simd> {
    pub width: Float<S>,
    /// The width of a sample on the face.
    blur: Float<S>,
    /// From 1 down to 0 where cells are too small for lines.
    pub visibility: Float<S>,
}

impl<S: Simd> Lines<S> {
    /// `full_width` is the width that an edge line would have if it were not limited to a part of the face, which is
    /// `thickness` wide.
    #[inline(always)]
    pub fn new(full_width: Float<S>, cells_per_sample: Float<S>, n_dot_v: Float<S>, thickness: f32) -> Self {
        let fade = smoothstep(
            lighting::LINE_FADE_START as f32 * thickness,
            lighting::LINE_FADE_END as f32 * thickness,
            full_width,
        );
        Self {
            width: full_width.min(lighting::EDGE_MAX_WIDTH as f32 * thickness),
            blur: cells_per_sample / n_dot_v.max(lighting::LINE_BLUR_MIN_COSINE as f32).sqrt(),
            visibility: one_minus(fade),
        }
    }

    /// The fraction of a sample that a line covers from `distance` away. This antialiases the line.
    #[inline(always)]
    fn coverage(&self, distance: Float<S>, half_width: Float<S>) -> Float<S> {
        let start = (distance - self.blur * 0.5).max(-half_width);
        let end = (distance + self.blur * 0.5).min(half_width);
        (end - start).max(0.0) / self.blur
    }

    /// Whether the line along an edge reaches a point at this distance from it.
    #[inline(always)]
    pub fn reach(&self, distance: Float<S>) -> Mask<S> {
        (distance - self.blur * 0.5).simd_lt(self.width) & self.visibility.simd_gt(0.0)
    }

    /// How much the line along an edge darkens what it covers.
    #[inline(always)]
    fn edge_strength(&self, is_flat: Mask<S>) -> Float<S> {
        choose(is_flat, lighting::FLAT_EDGE_DARKENING as f32, lighting::EDGE_DARKENING as f32) * self.visibility
    }

    /// How much the line along an edge darkens a point at this distance from it.
    #[inline(always)]
    pub fn edge_line(&self, distance: Float<S>, is_flat: Mask<S>) -> Float<S> {
        self.coverage(distance, self.width) * self.edge_strength(is_flat)
    }

    /// How much a mark's frame whitens a point. The frame tells a marked face from a shadow where there is no colour.
    #[inline(always)]
    pub fn mark_frame(&self, surface: &Surface<S>, half_side: Float<S>) -> Float<S> {
        let to_edge = surface.to_edges[0].min(surface.to_edges[1]);
        let distance = (to_edge - half_side * lighting::MARK_FRAME_INSET as f32).abs();
        let coverage = self.coverage(distance, half_side * lighting::MARK_FRAME_HALF_WIDTH as f32);
        coverage * self.visibility * lighting::MARK_FRAME_WHITENING as f32
    }
}
