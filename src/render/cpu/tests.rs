//! Tests of the ray caster, against a slow and obvious reference and against the shaders.

use glam::DVec2;
use proptest::prelude::*;

use super::*;
use crate::geometry::{Aabb, centre_of};
use crate::maze::{BitVolume, Cell, Maze};
use crate::progress::Progress;
use crate::render::lighting::MARKER_SIDE;
use crate::render::test_scenes::{MODES, any_scene, small};
use crate::render::{Backend, Highlights, PreparedScene, Tile, self_test};
use crate::scene::layout::ViewTransform;
use crate::scene::{CellPart, Scene, ShownSolid, layout};
use crate::testing::{fraction_that_differs, gpu, imported, recipe_3d, seeded, vector_levels};

/// What [`pick`] should give: this tests every box of each cell along the ray in turn, in double precision.
fn reference_pick(scene: &Scene, maze: &Maze, view: &ViewTransform, pixel: DVec2) -> Option<(Cell, f64)> {
    /// How far to either side of a face the solid is looked for, in cells.
    const STEP: f64 = 1e-9;
    let (origin, direction) = view.ray(pixel);
    let solid = ShownSolid::new(scene, maze, view.thickness(scene));
    // This is a slab test.
    let entry_depth = |bounds: Aabb| {
        let [to_min, to_max] = [bounds.min, bounds.max].map(|corner| (corner - origin) / direction);
        let entry = to_min.min(to_max).max_element();
        (entry > view.ray_start() && entry < to_min.max(to_max).min_element()).then_some(entry)
    };
    // A ray that starts inside something sees out of it.
    let enters_solid =
        |depth: &f64| [-STEP, STEP].map(|step| solid.contains(origin + direction * (depth + step))) == [false, true];
    view.cells_behind(pixel, &solid.clip).filter(|&(cell, _)| solid.clip.contains(cell)).find_map(|(cell, _)| {
        let boxes = CellPart::all(cell).map(|part| part.bounds(solid.thickness));
        let mut depths: Vec<_> = boxes.into_iter().filter_map(entry_depth).filter(enters_solid).collect();
        if scene.is_marked(maze, cell) && (solid.is_thin() || !solid.has_cell(cell)) {
            depths.extend(entry_depth(CellPart::core(cell).bounds(MARKER_SIDE)));
        }
        Some((cell, depths.into_iter().min_by(f64::total_cmp)?))
    })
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

fn whole_image(scene: &Scene) -> Tile {
    Tile { origin: [0; 2], size: layout::figure_pixels(scene), samples: ViewTransform::of_figure(scene).samples(scene) }
}

fn draw(backend: Backend, scene: &Scene) -> Vec<u8> {
    self_test::draw(backend, scene).unwrap()
}

/// The images of the ray caster and of the shaders.
fn draw_both_ways(settings: &str) -> [Vec<u8>; 2] {
    let scene = small(&format!("{settings} renderer=rays"));
    [Backend::CPU, Backend::on(gpu())].map(|backend| draw(backend, &scene))
}

#[test]
fn the_ray_caster_draws_the_shaders_image_in_every_mode() {
    // In these, cells are small enough to be jittered and to fade.
    let distant = [
        "size=300x200x100 width=161",
        "size=300x200x100 width=161 plane=1,1,-2,200 color=layer samples=3",
        "size=300x200x100 width=161 clip=z=20: projection=orthographic conflicts=xray",
        "rules=paper-2d size=400 width=161 background=transparent samples=2",
    ];
    // In these, the marks are read from a tiled copy.
    let tiled = [
        "size=70x400x333 show=conflicts",
        "size=70x400x333 conflicts=xray xray_depth=30 eye=30.3,200.4,170.6 look_at=0,30,300",
    ];
    for mode in MODES.iter().chain(&distant).chain(&tiled) {
        let [cpu, shaders] = draw_both_ways(&with_size(mode));
        let is_off = |(first, second): &(&u8, &u8)| first.abs_diff(**second) > 2;
        let channels_off = cpu.iter().zip(&shaders).filter(is_off).count();
        assert!(channels_off <= cpu.len() / 2000, "{mode}: {channels_off} of {} channels", cpu.len());
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn the_ray_caster_draws_the_shaders_image_from_any_camera(settings in any_scene()) {
        let [cpu, shaders] = draw_both_ways(&settings);
        let difference = fraction_that_differs(&cpu, &shaders);
        prop_assert!(difference <= 0.001, "{}", difference);
    }
}

#[test]
fn a_2d_maze_has_a_floor_from_inside_in_every_renderer() {
    for thickness in ["1", "0.35"] {
        let mut scene = small(&format!("rules=paper-2d size=30 camera=inside background=dark thickness={thickness}"));
        let bare = draw(Backend::CPU, &scene);
        scene.style.has_floor = true;
        let with_floor = draw(Backend::CPU, &scene);
        let upper_half = ..bare.len() / 2 - bare.len() / 20;
        assert!(bare[upper_half] == with_floor[upper_half] && fraction_that_differs(&bare, &with_floor) > 0.05);
        for renderer in [crate::scene::Renderer::Rays, crate::scene::Renderer::Cubes] {
            scene.style.renderer = renderer;
            assert!(fraction_that_differs(&draw(Backend::on(gpu()), &scene), &with_floor) <= 0.001);
        }
    }
}

#[test]
fn a_notch_in_an_imported_maze_is_lit_as_a_cutaway_is() {
    let is_in_notch = |[x, y, z]: Cell| x >= 10 && y >= 10 && z < 10;
    let whole = Maze::generate(&recipe_3d([20; 3], 1)).unwrap().walls;
    let mut notched = whole.clone();
    for cell in whole.cells().filter(|&cell| is_in_notch(cell)) {
        notched.set(cell, false);
    }
    let scene_of = |cells: &BitVolume, settings: &str| Scene {
        source: imported(cells.clone()),
        ..small(&format!("size=20 conflicts=off renderer=rays cut_color=#e6e2d8 {settings}"))
    };
    // This is the mean of the pixels in the middle of the notch.
    let brightness = |scene: &Scene, pixels: &[u8]| {
        let view = ViewTransform::of_figure(scene);
        let middle = view.project(glam::DVec3::splat(10.0)).unwrap().as_uvec2();
        let around = (0..1600).map(|index| middle + glam::UVec2::new(index % 40, index / 40) - 20);
        around.map(|pixel| f64::from(pixels[4 * (pixel.y * 320 + pixel.x) as usize])).sum::<f64>() / 1600.0
    };
    // A cut leaves thin walls their arms, which are bright and hide what is deeper.
    for (thickness, tolerance) in [("thickness=1", 0.12), ("thickness=0.7", 0.3)] {
        let cut = scene_of(&whole, &format!("cutaway=corner {thickness}"));
        let expected = brightness(&cut, &draw(Backend::CPU, &cut));
        let scene = scene_of(&notched, thickness);
        let [cpu, shaders] = [Backend::CPU, Backend::on(gpu())].map(|backend| draw(backend, &scene));
        assert!(fraction_that_differs(&cpu, &shaders) <= 0.001);
        let found = brightness(&scene, &cpu);
        assert!(expected > 100.0 && (found / expected - 1.0).abs() < tolerance, "{thickness}: {found} for {expected}");
    }
    // A maze without a notch has no hollow, and so is lit as a generated one is.
    let scene = scene_of(&whole, "clip=z=3:");
    let volumes = Highlights::of(&scene).surface_volumes(&Maze::of(&scene.source).unwrap(), &Progress::default());
    assert!(volumes.unwrap().hollows.is_none());
}

#[test]
fn a_route_among_thin_paths_is_the_colour_of_its_pipe() {
    let scene =
        small("size=9x9x1 thickness=0.3 show=paths route=corners conflicts=off camera=top projection=orthographic");
    let maze = Maze::of(&scene.source).unwrap();
    let route = crate::analysis::find_route(&maze, scene.style.route.unwrap(), &Progress::default()).unwrap();
    let pixels = draw(Backend::CPU, &scene);
    let view = ViewTransform::of_figure(&scene);
    assert!(route.len() > 3);
    for cell in maze.walls.cells().filter(|&cell| maze.is_open(cell)) {
        let pixel = view.project(centre_of(cell)).unwrap().as_uvec2();
        let [_, green, blue, _] = pixels.as_chunks().0[(pixel.y * 320 + pixel.x) as usize];
        assert_eq!(blue > green, route.contains(&cell), "{cell:?}");
    }
}

#[test]
fn every_instruction_set_and_number_of_threads_draws_the_same_pixels() {
    let progress = Progress::default();
    for mode in MODES {
        let scene = small(&format!("{} width=97", with_size(mode)));
        let PreparedScene { scene, volumes, .. } = &PreparedScene::new(&Backend::CPU, &scene, &progress).unwrap();
        let volumes = volumes.on_cpu().unwrap();
        let view = ViewTransform::of_figure(scene);
        let expected = draw(Backend::CPU, scene);
        for (vectors, threads) in vector_levels().into_iter().zip(1..) {
            let caster = RayCaster::with(vectors, threads).unwrap();
            let mut pixels = Vec::new();
            caster.draw(scene, volumes, &view, whole_image(scene), &mut pixels, &progress).unwrap();
            assert!(pixels == expected, "{mode} with {vectors:?}");
        }
    }
}
