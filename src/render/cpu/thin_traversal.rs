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

/// What is known of all the rays through a block of pixels, which spares each of them a part of its traversal.
#[derive(Clone, Copy)]
pub struct Beam<S: Simd> {
    /// A cell of the cores' grid that every ray reaches without a hit.
    reached: Option<Int3<S>>,
    /// No ray meets a marker or a cut face before this depth.
    free_depth: f32,
}

impl<S: Simd> Beam<S> {
    pub const UNKNOWN: Self = Self { reached: None, free_depth: f32::NEG_INFINITY };
}

/// The state of a DDA of the cores' near planes.
struct CoreWalk<S: Simd> {
    /// Along each axis, this is the last cell whose core's near plane the ray has crossed.
    cell: Int3<S>,
    corner: Float3<S>,
    stride: Int3<S>,
    core_near: Float3<S>,
    core_far: Float3<S>,
}

/// Where a [`CoreWalk`] has crossed a plane.
struct Crossing<S: Simd> {
    depth: Float<S>,
    axis: Mask3<S>,
    /// The step toward the next cell, along each axis on which the ray is past the core.
    ahead: Int3<S>,
}

impl<S: Simd> CoreWalk<S> {
    #[inline(always)]
    fn step(&mut self, ray: &Ray<S>) -> Crossing<S> {
        let float_stride = self.stride.to_float();
        let crossings = ray.plane_crossings(self.corner + float_stride + self.core_near);
        let depth = crossings.min_element();
        let axis = first_axis(crossings);
        self.cell = self.cell + self.stride.masked(axis);
        self.corner = self.corner + per_axis!(|index| masked(axis[index], float_stride[index]));
        Crossing { depth, axis, ahead: self.stride.masked(has_crossed(ray, self.corner + self.core_far, depth, axis)) }
    }
}

impl Tracer<'_> {
    /// The face that each of the `active` rays shows. `IS_THIN` must be [`Self::is_thin`], and only then does the beam
    /// count.
    #[inline(always)]
    pub fn first_hit<S: Simd, const IS_THIN: bool>(
        &self,
        ray: &Ray<S>,
        span: &Span<S>,
        beam: &Beam<S>,
        active: Mask<S>,
    ) -> Hit<S> {
        if !IS_THIN {
            return self.first_whole_hit(ray, span, active);
        }
        let first_cell = self.first_cell(ray, span);
        let walk = self.core_walk(ray, span, first_cell, beam.reached);
        let (mut hit, end) = self.traverse_cores(ray, span, first_cell, walk, active);
        let may_be_hidden = active & end.simd_gt(beam.free_depth);
        if (self.cells.has_marks || self.has_cuts) && may_be_hidden.any_true() {
            self.find_markers_and_cut_faces(ray, span, first_cell, may_be_hidden, end, &mut hit);
        }
        hit
    }

    /// Follows the rays through a block's corners for as long as they cross the same rectangles. Every ray between them
    /// then does too, since those are convex. The face is given too, if they all hit it. Nothing may be cut.
    #[inline(always)]
    pub fn trace_beam<S: Simd>(&self, ray: &Ray<S>, span: &Span<S>, free_depth: f32) -> (Beam<S>, Option<Hit<S>>) {
        let cells = &self.cells;
        let all = Mask::splat(span.end.simd, true);
        let mut beam = Beam { reached: None, free_depth };
        let mut walk = self.core_walk(ray, span, self.first_cell(ray, span), None);
        if !(span.starts_inside.all_true() && walk.cell.is_uniform() && walk.stride.is_uniform()) {
            return (beam, None);
        }
        loop {
            beam.reached = Some(walk.cell);
            let crossing = walk.step(ray);
            if !(crossing.depth.simd_lt(span.end).all_true() && crossing.axis.is_uniform()) {
                return (beam, None);
            }
            if !cells.is_solid_in_maze(walk.cell, all).any_true() {
                continue;
            }
            if !crossing.ahead.is_uniform() {
                return (beam, None);
            }
            if cells.has_part(walk.cell, crossing.ahead, all).any_true() {
                let hit = self.exposed_face(ray, &walk, &crossing, all, all);
                let is_common = (hit.is_hit & crossing.depth.simd_lt(free_depth)).all_true() && hit.side.is_uniform();
                return (beam, is_common.then_some(hit));
            }
        }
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

    /// A walk from the start of the span, or from a cell of the cores' grid that the rays are known to reach.
    #[inline(always)]
    fn core_walk<S: Simd>(
        &self,
        ray: &Ray<S>,
        span: &Span<S>,
        first_cell: Int3<S>,
        reached: Option<Int3<S>>,
    ) -> CoreWalk<S> {
        let inset = Float::splat(span.end.simd, self.core_inset());
        let stride = ray.stride();
        let core_near = ray.near_corner(inset);
        let cell = if let Some(cell) = reached {
            cell
        } else {
            let to_first_core = ray.plane_crossings(self.camera.corner(first_cell) + core_near);
            first_cell - stride + stride.masked(precede(to_first_core, span.start, lower_axes(span.entry_axis)))
        };
        CoreWalk { cell, corner: self.camera.corner(cell), stride, core_near, core_far: ray.far_corner(inset) }
    }

    /// The first face in a near plane of the cores, and its depth; or else the depth at which the span ends.
    #[inline(always)]
    fn traverse_cores<S: Simd>(
        &self,
        ray: &Ray<S>,
        span: &Span<S>,
        first_cell: Int3<S>,
        mut walk: CoreWalk<S>,
        mut active: Mask<S>,
    ) -> (Hit<S>, Float<S>) {
        let cells = &self.cells;
        let may_start_in_solid = cells.is_solid_unclipped(&cells.address(first_cell, active & span.starts_inside));
        let mut hit = Hit::none(span.end.simd);
        let mut end = span.end;
        while active.any_true() {
            let crossing = walk.step(ray);
            active &= crossing.depth.simd_lt(span.end);
            let is_in_solid = cells.has_part(walk.cell, crossing.ahead, cells.is_solid_in_maze(walk.cell, active));
            if is_in_solid.any_true() {
                let face = self.exposed_face(ray, &walk, &crossing, is_in_solid, may_start_in_solid);
                hit.replace(face);
                end = face.is_hit.select(crossing.depth, end);
                active &= !face.is_hit;
            }
        }
        (hit, end)
    }

    /// The face at a crossing in the solid. It is no hit where it is cut away, or where the ray was in the solid before:
    /// a ray that starts inside something sees out of it.
    #[inline(always)]
    fn exposed_face<S: Simd>(
        &self,
        ray: &Ray<S>,
        walk: &CoreWalk<S>,
        &Crossing { depth, axis, ahead }: &Crossing<S>,
        is_in_solid: Mask<S>,
        may_start_in_solid: Mask<S>,
    ) -> Hit<S> {
        // Past the middle of a gap, the part belongs to the next cell.
        let cell_far = walk.corner + ray.far_corner(Float::splat(depth.simd, 0.0));
        let to_owner = walk.stride.masked(has_crossed(ray, cell_far, depth, axis));
        let cell = walk.cell + to_owner;
        let side = ahead - to_owner - to_owner;
        let mut is_hit = is_in_solid;
        if self.has_cuts {
            is_hit &= self.cells.is_in_clip_region(cell);
        }
        if (is_hit & may_start_in_solid).any_true() {
            is_hit &= !self.cells.has_part(cell, side - walk.stride.masked(axis), is_hit & may_start_in_solid);
        }
        let plane = (walk.corner + walk.core_near).component(axis);
        Hit { is_hit, cell, axis, side, plane, is_marker: Mask::splat(depth.simd, false) }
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
