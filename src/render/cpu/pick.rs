//! Finds the cell that a pixel shows, for clicks and overlays, by tracing the same ray that draws it.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use glam::{DVec2, DVec3, IVec3, Vec2};

use super::cells::Cells;
use super::simd::{Float, Mask};
use super::traversal::Tracer;
use crate::maze::{Cell, Maze};
use crate::scene::Scene;
use crate::scene::layout::ViewTransform;

/// The cell that is drawn at a pixel, and the depth at which the ray enters it.
pub fn pick(scene: &Scene, maze: &Maze, view: &ViewTransform, pixel: DVec2) -> Option<(Cell, f64)> {
    pick_before(scene, maze, view, pixel, f64::INFINITY)
}

/// As [`pick`], among the cells that the ray enters before the depth `end`.
pub fn pick_before(scene: &Scene, maze: &Maze, view: &ViewTransform, pixel: DVec2, end: f64) -> Option<(Cell, f64)> {
    let tracer = Tracer::new(Cells::new(scene, maze, None), view, 1);
    let cell = dispatch!(Level::new(), simd => trace_one_ray(simd, &tracer, pixel.as_vec2(), end as f32))?;
    let depth = entry_depth(view, pixel, cell);
    (depth < end).then_some((cell, depth))
}

#[inline(always)]
fn trace_one_ray<S: Simd>(simd: S, tracer: &Tracer<'_>, pixel: Vec2, end: f32) -> Option<Cell> {
    let ray = tracer.camera.ray(Float::splat(simd, pixel.x), Float::splat(simd, pixel.y));
    let mut span = tracer.camera.clip_span(&ray, &tracer.cells.clip);
    span.end = span.end.min(end);
    let first_lane = Mask::from_bitmask(simd, 1);
    let hit = tracer.first_hit(&ray, &span, first_lane & span.start.simd_lt(span.end));
    hit.is_hit.any_true().then(|| hit.cell.lane(0))
}

/// The depth at which a pixel's ray enters a cell, in double precision.
fn entry_depth(view: &ViewTransform, pixel: DVec2, cell: Cell) -> f64 {
    let (origin, direction) = view.ray(pixel);
    let corner = IVec3::from(cell).as_dvec3() - origin;
    let near = (corner / direction).min((corner + 1.0) / direction);
    let is_parallel = direction.abs().cmplt(DVec3::splat(1e-12));
    DVec3::select(is_parallel, DVec3::NEG_INFINITY, near).max_element().max(view.ray_start())
}
