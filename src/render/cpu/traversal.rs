//! Finds the first face that each ray of a packet hits, by a DDA traversal of the cells (Amanatides and Woo). It is the
//! counterpart of `shaders/draw/traversal.wgsl`.

use fearless_simd::prelude::*;
use glam::IVec3;

use super::cells::Cells;
use super::ray::{Camera, Crossings, Ray, Span, first_axis, last_axis, lower_axes, precede};
use super::simd::{Float, Float3, Int3, Mask, Mask3, Vector3, is_uniform, masked, per_axis};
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
    /// Which part of a thin cell the face belongs to: see [`crate::scene::CellPart`].
    pub side: Int3<S>,
    /// The face's coordinate along the axis.
    pub plane: Float<S>,
    /// Whether the face belongs to a marker, which is the small cube in a marked cell.
    pub is_marker: Mask<S>,
}

impl<S: Simd> Hit<S> {
    #[inline(always)]
    pub fn none(simd: S) -> Self {
        let clear = Mask::splat(simd, false);
        let zero = Int3::splat(simd, IVec3::ZERO);
        let plane = Float::splat(simd, 0.0);
        Self { is_hit: clear, cell: zero, axis: Vector3([clear; 3]), side: zero, plane, is_marker: clear }
    }

    /// Takes the lanes in which `other` hits something.
    #[inline(always)]
    pub fn replace(&mut self, other: Self) {
        let lanes = other.is_hit;
        self.is_hit |= lanes;
        self.cell = per_axis!(|axis| lanes.select(other.cell[axis], self.cell[axis]));
        self.axis = per_axis!(|axis| lanes.select(other.axis[axis], self.axis[axis]));
        self.side = per_axis!(|axis| lanes.select(other.side[axis], self.side[axis]));
        self.plane = lanes.select(other.plane, self.plane);
        self.is_marker = lanes.select(other.is_marker, self.is_marker);
    }

    /// The depth at which a ray meets the face, or zero where there is none.
    #[inline(always)]
    pub fn depth(&self, ray: &Ray<S>) -> Float<S> {
        let gap = self.plane - ray.origin.component(self.axis);
        masked(self.is_hit, gap * ray.direction.component(self.axis).recip())
    }
}

/// The state of a DDA.
pub struct Walk<S: Simd> {
    pub cell: Int3<S>,
    stride: Int3<S>,
    /// The cell's corner that the ray heads for.
    exit_corner: Float3<S>,
}

impl<S: Simd> Walk<S> {
    #[inline(always)]
    pub fn new(camera: &Camera, ray: &Ray<S>, cell: Int3<S>) -> Self {
        let stride = ray.stride();
        let exit_corner = camera.corner(cell + per_axis!(|axis| stride[axis].max(0)));
        Self { cell, stride, exit_corner }
    }

    /// Moves the `active` rays on by a cell, or clears their lanes if that would take them to the depth `end`.
    ///
    /// A span ends at the clip box's far side or before, so this also keeps the cells inside the box.
    #[inline(always)]
    pub fn step(&mut self, ray: &Ray<S>, end: Float<S>, active: &mut Mask<S>) {
        let exits = ray.plane_crossings(self.exit_corner);
        *active &= exits.min_element().simd_lt(end);
        let exit_axis = first_axis(exits);
        let float_stride = self.stride.to_float();
        self.exit_corner = self.exit_corner + per_axis!(|axis| masked(exit_axis[axis], float_stride[axis]));
        self.cell = self.cell + self.stride.masked(exit_axis & Vector3([*active; 3]));
    }
}

/// Where a traversal starts.
struct Start<S: Simd> {
    active: Mask<S>,
    cell: Int3<S>,
    /// Whether the ray counts as coming from a solid cell.
    was_solid: Mask<S>,
}

/// Traces a camera's rays through a maze.
#[derive(Clone, Copy)]
pub struct Tracer<'a> {
    pub cells: Cells<'a>,
    pub camera: Camera,
    /// The side of a solid cell's core.
    pub thickness: f32,
    /// Whether any cell of the maze is cut away.
    pub has_cuts: bool,
}

impl<'a> Tracer<'a> {
    /// The tracer of an image with this many samples along each side of a pixel.
    pub fn new(cells: Cells<'a>, view: &ViewTransform, samples: u32) -> Self {
        let camera = Camera::new(view, &cells.clip, samples);
        Self { cells, camera, thickness: view.thickness(cells.scene) as f32, has_cuts: cells.scene.is_cut() }
    }

    #[inline(always)]
    pub fn is_thin(&self) -> bool {
        self.thickness < 1.0
    }

    /// The face that each of the `active` rays shows, if the cells are whole.
    #[inline(always)]
    pub fn first_whole_hit<S: Simd>(&self, ray: &Ray<S>, span: &Span<S>, active: Mask<S>) -> Hit<S> {
        // A ray from inside must not hit the cell that it starts in.
        let start = Start { active, cell: self.first_cell(ray, span), was_solid: span.starts_inside };
        if self.cells.show == Show::Conflicts {
            self.traverse::<S, true>(ray, start, span.end)
        } else {
            self.traverse::<S, false>(ray, start, span.end)
        }
    }

    /// The first marked cell that each of the `active` rays meets, from a face that it has hit up to the depth `end`.
    #[inline(always)]
    pub fn first_mark<S: Simd>(&self, ray: &Ray<S>, from: &Hit<S>, end: Float<S>, active: Mask<S>) -> Hit<S> {
        let start = Start { active, cell: from.cell, was_solid: Mask::splat(end.simd, false) };
        self.traverse::<S, true>(ray, start, end)
    }

    /// The face that all rays of a packet hit, if they reach it through the same cells and pass no marker. Every ray
    /// between them then hits it too, since each cell's face that they pass is convex.
    #[inline(always)]
    pub fn common_hit<S: Simd>(&self, ray: &Ray<S>, span: &Span<S>) -> Option<Hit<S>> {
        let Self { cells, camera, .. } = self;
        let mut active = span.start.simd_lt(span.end);
        let mut walk = Walk::new(camera, ray, self.first_cell(ray, span));
        let mut was_solid = span.starts_inside.any_true();
        if !(walk.cell.is_uniform() && span.entry_axis.is_uniform() && is_uniform(span.starts_inside)) {
            return None;
        }
        while active.all_true() {
            let address = cells.address(walk.cell, cells.passes_cuts(walk.cell));
            let is_solid = cells.is_solid_unclipped(&address).any_true();
            if is_solid && !was_solid {
                return Some(self.hit(ray, walk.cell, active, !active, 0.0));
            }
            if !is_solid && cells.is_marked(&address).any_true() {
                return None;
            }
            was_solid = is_solid;
            walk.step(ray, span.end, &mut active);
            if !walk.cell.is_uniform() {
                return None;
            }
        }
        None
    }

    /// The cell that a ray is in when its span starts.
    #[inline(always)]
    pub fn first_cell<S: Simd>(&self, ray: &Ray<S>, span: &Span<S>) -> Int3<S> {
        let camera = &self.camera;
        let point = ray.at(span.start);
        let guess = camera.nearest_cell(point);
        // Near a plane between cells, rounding can put the point one cell off.
        let to_plane = per_axis!(|axis| (point[axis] - point[axis].round_ties_even()).abs());
        let is_in_doubt = per_axis!(|axis| to_plane[axis].simd_lt(camera.rounding_error) & !span.entry_axis[axis]);
        if !is_in_doubt.any().any_true() {
            return guess;
        }
        let Crossings { near, far } = camera.cell_crossings(ray, guess, Float::splat(span.end.simd, 0.0));
        let lower = lower_axes(span.entry_axis);
        let is_past = precede(far, span.start, lower);
        let is_reached = precede(near, span.start, per_axis!(|axis| lower[axis] | span.entry_axis[axis]));
        let stride = ray.stride();
        let cell = guess + stride.masked(is_past) - stride.masked(per_axis!(|axis| !is_reached[axis]));
        camera.nearest_cell(camera.corner(cell))
    }

    /// The first face where the ray passes from empty space into something, before the depth `end`. A ray that starts
    /// inside something sees out of it, as it does among cubes whose inner faces are not drawn.
    #[inline(always)]
    fn traverse<S: Simd, const ONLY_MARKS: bool>(&self, ray: &Ray<S>, start: Start<S>, end: Float<S>) -> Hit<S> {
        let Self { cells, camera, .. } = self;
        let Start { mut active, cell, mut was_solid } = start;
        let mut is_hit = Mask::splat(end.simd, false);
        let mut is_marker = is_hit;
        let mut walk = Walk::new(camera, ray, cell);
        while active.any_true() {
            let cell = walk.cell;
            let address = cells.address(cell, active & cells.passes_cuts(cell));
            let is_solid =
                if ONLY_MARKS { cells.is_marked_along_ray(&address) } else { cells.is_solid_unclipped(&address) };
            let enters_solid = is_solid & !was_solid;
            was_solid = is_solid;
            // Marks are rare, so there a branch lets the processor start the next steps before these cells are read.
            if !ONLY_MARKS || enters_solid.any_true() {
                is_hit |= enters_solid;
                active &= !enters_solid;
                if !active.any_true() {
                    break;
                }
            }
            if !ONLY_MARKS {
                let has_marker = cells.is_marked(&address) & !is_solid;
                if has_marker.any_true() {
                    is_marker |= has_marker & self.cube_entry(ray, cell, MARKER_INSET as f32).0;
                    is_hit |= is_marker;
                    active &= !is_marker;
                }
            }
            walk.step(ray, end, &mut active);
        }
        self.hit(ray, walk.cell, is_hit, is_marker, MARKER_INSET as f32)
    }

    /// The face by which a ray enters the cube of a cell, or its marker, whose faces lie `inset` inside it.
    #[inline(always)]
    pub fn hit<S: Simd>(&self, ray: &Ray<S>, cell: Int3<S>, is_hit: Mask<S>, is_marker: Mask<S>, inset: f32) -> Hit<S> {
        let simd = is_hit.token();
        let near_corner = self.camera.corner(cell) + ray.near_corner(masked(is_marker, Float::splat(simd, inset)));
        let axis = last_axis(ray.plane_crossings(near_corner));
        let side = Int3::splat(simd, IVec3::ZERO);
        Hit { is_hit, cell, axis, side, plane: near_corner.component(axis), is_marker }
    }

    /// Whether a ray meets the cube whose faces lie `inset` inside a cell, and at what depth.
    #[inline(always)]
    pub fn cube_entry<S: Simd>(&self, ray: &Ray<S>, cell: Int3<S>, inset: f32) -> (Mask<S>, Float<S>) {
        let Crossings { near, far } = self.camera.cell_crossings(ray, cell, Float::splat(cell[0].simd, inset));
        let depth = near.max_element();
        let misses = precede(far, depth, lower_axes(last_axis(near))).any();
        (depth.simd_gt(self.camera.ray_start) & !misses, depth)
    }
}
