//! Tests of the ray caster, against a slow and obvious reference and against the shaders.

use glam::{DVec2, DVec3, IVec3};
use proptest::prelude::*;

use super::*;
use crate::maze::{Cell, Maze};
use crate::progress::Progress;
use crate::render::lighting::MARKER_INSET;
use crate::render::test_scenes::{MODES, any_scene, small};
use crate::scene::layout::ViewTransform;
use crate::scene::{Scene, layout};
use crate::testing::seeded;

/// What [`pick`] should give: this tests each cell along the ray in turn, in double precision.
fn reference_pick(scene: &Scene, maze: &Maze, view: &ViewTransform, pixel: DVec2) -> Option<(Cell, f64)> {
    let (origin, direction) = view.ray(pixel);
    let clip = scene.clip_region();
    // This is a slab test against the cell's marker.
    let hits_marker = |cell: Cell| {
        let corner = IVec3::from(cell).as_dvec3() - origin;
        let to_min = (corner + DVec3::splat(MARKER_INSET)) / direction;
        let to_max = (corner + DVec3::splat(1.0 - MARKER_INSET)) / direction;
        let entry = to_min.min(to_max).max_element();
        entry > view.ray_start() && entry < to_min.max(to_max).min_element()
    };
    let mut was_solid = false;
    for (cell, depth) in view.cells_behind(pixel, &clip) {
        let is_solid = clip.contains(cell) && scene.is_shown_solid(maze, cell);
        let is_hit = if is_solid {
            // A ray that starts inside something sees out of it.
            !was_solid && depth > view.ray_start()
        } else {
            clip.contains(cell) && scene.is_marked(maze, cell) && hits_marker(cell)
        };
        if is_hit {
            return Some((cell, depth));
        }
        was_solid = is_solid;
    }
    None
}

/// The fraction of a grid of pixels at which [`pick`] differs from the reference.
fn fraction_picked_wrongly(settings: &str) -> f64 {
    const GRID: [u32; 2] = [40, 30];
    let scene = small(settings);
    let maze = Maze::of(&scene.source).unwrap();
    crate::analysis::stranded_cells(&maze, &Progress::default()).unwrap();
    let scene = layout::resolve_defaults(&scene, Some(&maze)).unwrap();
    let view = ViewTransform::of_figure(&scene);
    let spacing = view.figure_rect.size().x / f64::from(GRID[0]);
    let is_wrong = |index: &u32| {
        // The offset keeps rays off the edges of cells, where rounding decides.
        let pixel = DVec2::new((index % GRID[0]).into(), (index / GRID[0]).into()) * spacing + DVec2::new(0.37, 0.61);
        match [pick, reference_pick].map(|pick| pick(&scene, &maze, &view, pixel)) {
            [Some(found), Some(expected)] => found.0 != expected.0 || (found.1 - expected.1).abs() > 1e-6,
            [found, expected] => found != expected,
        }
    };
    let count = GRID[0] * GRID[1];
    (0..count).filter(is_wrong).count() as f64 / f64::from(count)
}

/// A mode's settings, with a size unless it has its own.
fn with_size(mode: &str) -> String {
    if mode.contains("size") { mode.into() } else { format!("size=33x27x21 {mode}") }
}

#[test]
fn picking_equals_the_reference_in_every_mode() {
    for mode in MODES {
        let fraction = fraction_picked_wrongly(&with_size(mode));
        assert!(fraction < 0.001, "{mode}: {fraction}");
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn picking_equals_the_reference_from_any_camera(settings in any_scene()) {
        let fraction = fraction_picked_wrongly(&settings);
        prop_assert!(fraction < 0.002, "{}", fraction);
    }
}
