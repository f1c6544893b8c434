//! Finds the first face that each ray of a packet hits among thin cells. It is the counterpart of
//! `shaders/draw/thin_traversal.wgsl`.
//!
//! Toward the camera, a thin solid has faces only in the near planes of the cells' cores. Those planes form a grid of
//! their own, so a DDA of that grid meets every face, in no more steps than one of whole cells takes. Markers and cut
//! faces lie off that grid. A second DDA, of the cells, looks for them in front of what the first has found.

use fearless_simd::prelude::*;

use super::ray::{Ray, Span, first_axis, lower_axes, precede};
use super::simd::{Float, Float3, Int3, Mask, Mask3, masked, per_axis};
use super::traversal::{Hit, Tracer, Walk};
use crate::render::lighting::MARKER_INSET;

impl Tracer<'_> {
    /// The face that each of the `active` rays shows. `IS_THIN` must be [`Self::is_thin`].
    #[inline(always)]
    pub fn first_hit<S: Simd, const IS_THIN: bool>(&self, ray: &Ray<S>, span: &Span<S>, active: Mask<S>) -> Hit<S> {
        if !IS_THIN {
            return self.first_whole_hit(ray, span, active);
        }
        let first_cell = self.first_cell(ray, span);
        let (mut hit, end) = self.traverse_cores(ray, span, first_cell, active);
        if self.cells.has_marks || self.has_cuts {
            self.find_markers_and_cut_faces(ray, span, first_cell, active, end, &mut hit);
        }
        hit
    }

    /// As [`Self::first_mark`], where a marked cell is as large as its core or its marker.
    #[inline(always)]
    pub fn first_thin_mark<S: Simd>(&self, ray: &Ray<S>, from: &Hit<S>, end: Float<S>, mut active: Mask<S>) -> Hit<S> {
        let Self { cells, camera, .. } = self;
        let inset = self.core_inset().min(MARKER_INSET as f32);
        let mut is_hit = Mask::splat(end.simd, false);
        let mut walk = Walk::new(camera, ray, from.cell);
        while active.any_true() {
            let is_marked = cells.is_marked_along_ray(&cells.address(walk.cell, active & cells.passes_cuts(walk.cell)));
            if is_marked.any_true() {
                is_hit |= is_marked & self.cube_entry(ray, walk.cell, inset).0;
                active &= !is_hit;
            }
            walk.step(ray, end, &mut active);
        }
        self.hit(ray, walk.cell, is_hit, is_hit, inset)
    }

    /// How far the faces of a core lie inside its cell.
    #[inline(always)]
    fn core_inset(&self) -> f32 {
        (1.0 - self.thickness) / 2.0
    }

    /// The first face in a near plane of the cores, and its depth; or else the depth at which the span ends.
    #[inline(always)]
    fn traverse_cores<S: Simd>(
        &self,
        ray: &Ray<S>,
        span: &Span<S>,
        first_cell: Int3<S>,
        mut active: Mask<S>,
    ) -> (Hit<S>, Float<S>) {
        let Self { cells, camera, .. } = self;
        let simd = span.end.simd;
        let stride = ray.stride();
        let float_stride = stride.to_float();
        let core_near = ray.near_corner(Float::splat(simd, self.core_inset()));
        let core_far = ray.far_corner(Float::splat(simd, self.core_inset()));
        let cell_far = ray.far_corner(Float::splat(simd, 0.0));
        let may_start_in_solid = cells.is_solid_unclipped(&cells.address(first_cell, active & span.starts_inside));

        // Along each axis, this is the last cell whose core's near plane the ray has crossed.
        let to_first_core = ray.plane_crossings(camera.corner(first_cell) + core_near);
        let has_reached = precede(to_first_core, span.start, lower_axes(span.entry_axis));
        let mut cell = first_cell - stride + stride.masked(has_reached);
        let mut corner = camera.corner(cell);

        let mut hit = Hit::none(simd);
        let mut end = span.end;
        loop {
            let crossings = ray.plane_crossings(corner + float_stride + core_near);
            let depth = crossings.min_element();
            active &= depth.simd_lt(span.end);
            if !active.any_true() {
                return (hit, end);
            }
            let axis = first_axis(crossings);
            cell = cell + stride.masked(axis);
            corner = corner + per_axis!(|index| masked(axis[index], float_stride[index]));

            let ahead = stride.masked(has_crossed(ray, corner + core_far, depth, axis));
            let is_in_solid = cells.has_part(cell, ahead, cells.is_solid_in_maze(cell, active));
            if !is_in_solid.any_true() {
                continue;
            }
            // Past the middle of a gap, the part belongs to the next cell.
            let to_owner = stride.masked(has_crossed(ray, corner + cell_far, depth, axis));
            let owner = cell + to_owner;
            let side = ahead - to_owner - to_owner;
            let mut is_hit = is_in_solid & cells.is_in_clip_region(owner);
            // A ray that starts inside something sees out of it.
            if (is_hit & may_start_in_solid).any_true() {
                is_hit &= !cells.has_part(owner, side - stride.masked(axis), is_hit & may_start_in_solid);
            }
            let plane = (corner + core_near).component(axis);
            hit.replace(Hit { is_hit, cell: owner, axis, side, plane, is_marker: hit.is_marker });
            end = is_hit.select(depth, end);
            active &= !is_hit;
        }
    }

    /// Replaces the hits that have a marker or a cut face in front of them, which is before the depth `end`.
    #[inline(always)]
    fn find_markers_and_cut_faces<S: Simd>(
        &self,
        ray: &Ray<S>,
        span: &Span<S>,
        first_cell: Int3<S>,
        mut active: Mask<S>,
        end: Float<S>,
        hit: &mut Hit<S>,
    ) {
        let Self { cells, camera, .. } = self;
        let mut was_kept = span.starts_inside;
        let mut walk = Walk::new(camera, ray, first_cell);
        while active.any_true() {
            let address = cells.address(walk.cell, active & cells.passes_cuts(walk.cell));
            let crosses_cut = address.is_valid & !was_kept;
            was_kept = address.is_valid;
            if self.has_cuts && crosses_cut.any_true() {
                let cut_face = self.cut_face(ray, walk.cell, crosses_cut & cells.is_solid_unclipped(&address));
                hit.replace(cut_face);
                active &= !cut_face.is_hit;
            }
            let is_marked = cells.is_marked(&address) & active;
            if is_marked.any_true() {
                let (meets_marker, depth) = self.cube_entry(ray, walk.cell, MARKER_INSET as f32);
                let is_hit = is_marked & meets_marker & depth.simd_lt(end);
                hit.replace(self.hit(ray, walk.cell, is_hit, is_hit, MARKER_INSET as f32));
                active &= !is_hit;
            }
            walk.step(ray, end, &mut active);
        }
    }

    /// The face that each of the `active` rays hits as it enters a solid cell, if it enters one of the cell's parts.
    #[inline(always)]
    fn cut_face<S: Simd>(&self, ray: &Ray<S>, cell: Int3<S>, active: Mask<S>) -> Hit<S> {
        let simd = active.token();
        let entry = self.hit(ray, cell, active, Mask::splat(simd, false), 0.0);
        let corner = self.camera.corner(cell);
        let depth = ray.plane_crossings(corner + ray.near_corner(Float::splat(simd, 0.0))).max_element();
        let inset = Float::splat(simd, self.core_inset());
        let has_reached_core = has_crossed(ray, corner + ray.near_corner(inset), depth, entry.axis);
        let has_passed_core = has_crossed(ray, corner + ray.far_corner(inset), depth, entry.axis);
        let stride = ray.stride();
        let side = stride.masked(has_reached_core) + stride.masked(has_passed_core) - stride;
        Hit { is_hit: self.cells.has_part(cell, side, active), side, ..entry }
    }
}

/// Which of the planes through a point a ray has crossed when it crosses one across `axis` at this depth.
#[inline(always)]
fn has_crossed<S: Simd>(ray: &Ray<S>, point: Float3<S>, depth: Float<S>, axis: Mask3<S>) -> Mask3<S> {
    precede(ray.plane_crossings(point), depth, lower_axes(axis))
}
