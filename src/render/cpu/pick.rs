//! Finds the cell that a pixel shows, for clicks and overlays, by tracing the same ray that draws it.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use glam::{DVec2, Vec2};

use super::cells::Cells;
use super::simd::{Float, Mask, large_step, vectorize};
use super::thin_traversal::Beam;
use super::traversal::Tracer;
use crate::maze::{Cell, Maze};
use crate::render::lighting::MARKER_SIDE;
use crate::scene::layout::ViewTransform;
use crate::scene::{CellPart, Scene};

/// The cell that is drawn at a pixel, and the depth of its face there.
pub fn pick(scene: &Scene, maze: &Maze, view: &ViewTransform, pixel: DVec2) -> Option<(Cell, f64)> {
    pick_before(scene, maze, view, pixel, f64::INFINITY)
}

/// As [`pick`], among the faces that the ray meets before the depth `end`.
pub fn pick_before(scene: &Scene, maze: &Maze, view: &ViewTransform, pixel: DVec2, end: f64) -> Option<(Cell, f64)> {
    let tracer = Tracer::new(Cells::new(scene, maze, None), view, 1);
    let hit = vectorize!(Level::new(), simd => trace_one_ray(simd, &tracer, pixel.as_vec2(), end as f32))?;
    // The depth is worked out again in double precision.
    let (origin, direction) = view.ray(pixel);
    let bounds = hit.part.bounds(if hit.is_marker { MARKER_SIDE } else { view.thickness(scene) });
    let plane = if direction[hit.axis] < 0.0 { bounds.max[hit.axis] } else { bounds.min[hit.axis] };
    let depth = ((plane - origin[hit.axis]) / direction[hit.axis]).max(view.ray_start());
    (depth < end).then_some((hit.part.cell, depth))
}

/// The face that one ray hits.
struct SingleHit {
    part: CellPart,
    axis: usize,
    is_marker: bool,
}

#[inline(always)]
fn trace_one_ray<S: Simd>(simd: S, tracer: &Tracer<'_>, pixel: Vec2, end: f32) -> Option<SingleHit> {
    let ray = tracer.camera.ray(Float::splat(simd, pixel.x), Float::splat(simd, pixel.y));
    let mut span = tracer.camera.clip_span(&ray, &tracer.cells.clip);
    span.end = span.end.min(end);
    let active = Mask::from_bitmask(simd, 1) & span.start.simd_lt(span.end);
    let hit = if tracer.is_thin() {
        large_step!(simd, tracer.first_hit::<S, true>(&ray, &span, &Beam::UNKNOWN, active))
    } else {
        large_step!(simd, tracer.first_hit::<S, false>(&ray, &span, &Beam::UNKNOWN, active))
    };
    let axis = hit.axis.0.iter().position(|&is_axis| (is_axis & hit.is_hit).any_true())?;
    let part = CellPart { cell: hit.cell.lane(0), side: hit.side.lane(0).into() };
    Some(SingleHit { part, axis, is_marker: hit.is_marker.any_true() })
}
