//! Finds the first face that each ray of a packet hits, by a DDA traversal of the cells (Amanatides and Woo). It is the
//! counterpart of `shaders/draw/traversal.wgsl`.

use fearless_simd::prelude::*;

use super::cells::Cells;
use super::ray::{Camera, Crossings, Ray, Span, clamp_to_clip_box, first_axis, last_axis, lower_axes, precede};
use super::simd::{Float, Int, Int3, Mask, Mask3, Vector3, per_axis};
use crate::render::lighting::MARKER_INSET;
use crate::scene::Show;
use crate::scene::layout::ViewTransform;

/// A visible face: of the cell's two faces across `axis`, the one that is turned to the camera.
#[derive(Clone, Copy)]
pub struct Hit<S: Simd> {
    /// The lanes that hit something. The other fields mean nothing in the rest.
    pub is_hit: Mask<S>,
    pub cell: Int3<S>,
    pub axis: Mask3<S>,
    /// Whether the face belongs to a marker, which is the small cube in a marked cell that is not solid.
    pub is_marker: Mask<S>,
}

/// Where a traversal starts.
struct Start<S: Simd> {
    active: Mask<S>,
    cell: Int3<S>,
    /// The axis of the face by which the ray came into the cell.
    axis: Mask3<S>,
    /// Whether the ray counts as coming from a solid cell.
    was_solid: Mask<S>,
}

/// Traces a camera's rays through a maze.
#[derive(Clone, Copy)]
pub struct Tracer<'a> {
    pub cells: Cells<'a>,
    pub camera: Camera,
}

impl<'a> Tracer<'a> {
    /// The tracer of an image with this many samples along each side of a pixel.
    pub fn new(cells: Cells<'a>, view: &ViewTransform, samples: u32) -> Self {
        Self { cells, camera: Camera::new(view, &cells.clip, samples) }
    }

    /// The face that each of the `active` rays shows.
    #[inline(always)]
    pub fn first_hit<S: Simd>(&self, ray: &Ray<S>, span: &Span<S>, active: Mask<S>) -> Hit<S> {
        let Vector3([is_x, is_y, _]) = span.entry_axis;
        let start = Start {
            active,
            cell: self.first_cell(ray, span),
            axis: Vector3([is_x, is_y, !(is_x | is_y)]),
            // A ray from inside must not hit the cell that it starts in.
            was_solid: span.starts_inside,
        };
        if self.cells.show == Show::Conflicts {
            self.traverse::<S, true>(ray, start, span.end)
        } else {
            self.traverse::<S, false>(ray, start, span.end)
        }
    }

    /// The first marked cell that each of the `active` rays meets, from a face that it has hit up to the depth `end`.
    #[inline(always)]
    pub fn first_mark<S: Simd>(&self, ray: &Ray<S>, from: &Hit<S>, end: Float<S>, active: Mask<S>) -> Hit<S> {
        let start = Start { active, cell: from.cell, axis: from.axis, was_solid: Mask::splat(end.simd, false) };
        self.traverse::<S, true>(ray, start, end)
    }

    /// The cell that a ray is in when its span starts.
    #[inline(always)]
    fn first_cell<S: Simd>(&self, ray: &Ray<S>, span: &Span<S>) -> Int3<S> {
        // Rounding can put the point one cell off.
        let guess = self.camera.cell_at_depth(ray, span.start, &self.cells.clip);
        let Crossings { near, far } = self.camera.cell_crossings(ray, guess, 0.0);
        let lower = lower_axes(span.entry_axis);
        let is_past = precede(far, span.start, lower);
        let is_reached = precede(near, span.start, per_axis!(|axis| lower[axis] | span.entry_axis[axis]));
        let stride = ray.stride();
        let cell = guess + stride.masked(is_past) - stride.masked(per_axis!(|axis| !is_reached[axis]));
        clamp_to_clip_box(cell, &self.cells.clip)
    }

    /// The first face where the ray passes from empty space into something, before the depth `end`. A ray that starts
    /// inside something sees out of it, as it does among cubes whose inner faces are not drawn.
    #[inline(always)]
    fn traverse<S: Simd, const ONLY_MARKS: bool>(&self, ray: &Ray<S>, start: Start<S>, end: Float<S>) -> Hit<S> {
        let Self { cells, camera } = self;
        let Start { mut active, cell, axis, mut was_solid } = start;
        let nothing = Mask::splat(end.simd, false);
        let mut hit = Hit { is_hit: nothing, cell, axis, is_marker: nothing };
        let stride = ray.stride();
        let exit_corner: Int3<S> = per_axis!(|axis| (stride[axis] + Int::splat(end.simd, 1)) >> 1);
        loop {
            let address = cells.address(hit.cell, active & cells.passes_plane_and_growth_limit(hit.cell));
            let is_solid = if ONLY_MARKS { cells.is_marked(&address) } else { cells.is_solid_unclipped(&address) };
            hit.is_hit |= is_solid & !was_solid;
            was_solid = is_solid;
            if !ONLY_MARKS && (address.is_valid & !is_solid).any_true() {
                let has_marker = cells.is_marked(&address) & !is_solid;
                if has_marker.any_true() {
                    self.intersect_markers(ray, has_marker, &mut hit);
                }
            }
            active &= !hit.is_hit;
            if !active.any_true() {
                return hit;
            }

            let exits = ray.plane_crossings(camera.corner(hit.cell + exit_corner));
            let exit_axis = first_axis(exits);
            hit.axis = Mask3::select(active, exit_axis, hit.axis);
            hit.cell = hit.cell + stride.masked(exit_axis & Vector3([active; 3]));
            active &= exits.min_element().simd_le(end) & cells.is_in_clip_box(hit.cell);
        }
    }

    /// Records a hit for each ray that meets the marker in its cell.
    #[inline(always)]
    fn intersect_markers<S: Simd>(&self, ray: &Ray<S>, has_marker: Mask<S>, hit: &mut Hit<S>) {
        let Crossings { near, far } = self.camera.cell_crossings(ray, hit.cell, MARKER_INSET as f32);
        let axis = last_axis(near);
        let depth = near.max_element();
        let misses = precede(far, depth, lower_axes(axis)).any();
        let is_hit = has_marker & depth.simd_gt(self.camera.ray_start) & !misses;
        hit.axis = Mask3::select(is_hit, axis, hit.axis);
        hit.is_marker |= is_hit;
        hit.is_hit |= is_hit;
    }
}
