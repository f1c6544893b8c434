//! Tests of the GPU generator and of both renderers, on a real or a software adapter.

use glam::DVec2;
use proptest::prelude::*;
use proptest::sample::select;

use super::device::CheckedEncoder;
use super::*;
use crate::geometry::centre_of;
use crate::maze::{Cell, CpuBackend, Maze, MazeSource, Recipe};
use crate::progress::Progress;
use crate::render::cpu::pick;
use crate::render::silhouette::{Silhouette, Tile};
use crate::render::test_scenes::{MODES, any_scene, small};
use crate::render::{Backend, PreparedScene};
use crate::scene::layout::ViewTransform;
use crate::scene::{Generator, Rgb, Scene, layout, palette};
use crate::testing::{any_recipe, fraction_that_differs, gpu, recipe_3d, seeded};

/// The scene with its defaults resolved, and its maze on the device.
fn prepare(gpu: &Gpu, scene: &Scene) -> (Scene, GpuMaze) {
    let prepared = PreparedScene::new(&Backend::on(gpu), scene, &Progress::default()).unwrap();
    (prepared.scene, prepared.volumes.on_gpu().unwrap().clone())
}

fn draw(renderer: &mut GpuRenderer, scene: &Scene) -> Vec<u8> {
    let (scene, gpu_maze) = &prepare(&renderer.gpu, scene);
    let tile = Tile { origin: [0; 2], size: layout::figure_pixels(scene), samples: scene.figure.samples };
    let target = RenderTarget::new(&renderer.gpu, tile.size).unwrap();
    renderer
        .draw(
            GpuRequest { scene, gpu_maze, view: &ViewTransform::of_figure(scene), tile },
            &target,
            &Progress::default(),
        )
        .unwrap();
    target.read(&renderer.gpu, tile.size).unwrap()
}

fn pixel_at(pixels: &[u8], scene: &Scene, at: DVec2) -> [u8; 4] {
    pixels.as_chunks().0[at.y as usize * layout::figure_pixels(scene)[0] as usize + at.x as usize]
}

const RED: usize = 0;
const BLUE: usize = 2;

/// Which of red, green and blue is strongest, or `None` for a grey.
fn hue([red, green, blue, _]: [u8; 4]) -> Option<usize> {
    let channels = [red, green, blue];
    if red == green && green == blue {
        return None;
    }
    (0..3).max_by_key(|&channel| channels[channel])
}

/// Another device on the tests' adapter.
fn second_device(limits: wgpu::Limits) -> Gpu {
    gpu().open_second_device(limits).unwrap().0
}

fn assert_gpu_maze_is_right(gpu: &Gpu, recipe: &Recipe) {
    let scene = Scene { source: MazeSource::Generated(recipe.clone()), ..Scene::default() };
    let generated = make_maze(&scene, Some(gpu), &Progress::default()).unwrap();
    let expected =
        Maze::build(&MazeSource::Generated(recipe.clone()), CpuBackend::Reference, &Progress::default()).unwrap();
    assert!(generated.walls == expected.walls && generated.conflicts == expected.conflicts, "{recipe:?}");
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_gpu_generator_equals_the_reference(recipe in any_recipe()) {
        assert_gpu_maze_is_right(gpu(), &recipe);
    }
}

#[test]
fn a_maze_past_the_binding_limit_is_generated_and_drawn() {
    let limits =
        wgpu::Limits { max_storage_buffer_binding_size: 4096, max_texture_dimension_3d: 32, ..gpu().device.limits() };
    let weak = second_device(limits);
    assert_gpu_maze_is_right(&weak, &recipe_3d([130, 70, 67], 4));

    let scene = small("size=130x70x67 generator=gpu renderer=rays");
    let uploaded = Scene { generator: Generator::Cpu, ..scene.clone() };
    assert!(
        draw(&mut GpuRenderer::new(&weak).unwrap(), &scene) == draw(&mut GpuRenderer::new(gpu()).unwrap(), &uploaded)
    );
    let error = GpuMaze::check_fits(&weak, &small("size=128")).unwrap_err().to_string();
    assert!(error.contains("1048576 cells"), "{error}");
}

#[test]
fn one_layer_from_above_has_each_cell_at_its_own_pixel() {
    let mut renderer = GpuRenderer::new(gpu()).unwrap();
    for name in ["cubes", "rays"] {
        let colors = "cut_color=#0000ff wall_color=#0000ff conflict_color=#ff0000";
        let scene = small(&format!(
            "size=37x23x9 clip=z=5 camera=top projection=orthographic width=800 renderer={name} {colors}"
        ));
        let maze = Maze::of(&scene.source).unwrap();
        let pixels = draw(&mut renderer, &scene);
        // The image's own extent gives the scale, so that this test does not rely on the camera's arithmetic.
        let drawn = pixels.as_chunks().0.iter().enumerate().filter(|(_, pixel)| hue(**pixel).is_some());
        let positions: Vec<_> =
            drawn.map(|(index, _)| DVec2::new((index % 800) as f64, (index / 800) as f64)).collect();
        let low = positions.iter().copied().fold(DVec2::MAX, DVec2::min);
        let high = positions.iter().copied().fold(DVec2::MIN, DVec2::max);
        let cell_size = (high + 1.0 - low) / DVec2::new(37.0, 23.0);
        let mut has_open_conflict = false;
        let mut has_wall_conflict = false;
        for cell in maze.walls.cells().filter(|cell| cell[2] == 5) {
            let expected = if maze.is_conflict(cell) { Some(RED) } else { maze.is_wall(cell).then_some(BLUE) };
            let pixel = pixel_at(&pixels, &scene, low + centre_of(cell).truncate() * cell_size);
            assert_eq!(hue(pixel), expected, "{cell:?}");
            has_open_conflict |= maze.is_conflict(cell) && !maze.is_wall(cell);
            has_wall_conflict |= maze.is_conflict(cell) && maze.is_wall(cell);
        }
        assert!(has_open_conflict && has_wall_conflict, "the layer must have an open conflict and a wall one");
    }
}

#[test]
fn cubes_and_rays_draw_the_same_image() {
    let mut renderer = GpuRenderer::new(gpu()).unwrap();
    let mut earlier = Vec::new();
    for mode in MODES {
        let size = if mode.contains("size") { "" } else { "size=33x27x21" };
        let [cubes, rays] =
            ["cubes", "rays"].map(|name| draw(&mut renderer, &small(&format!("{size} {mode} renderer={name}"))));
        let difference = fraction_that_differs(&cubes, &rays);
        assert!(difference <= 0.001, "{mode}: {difference}");
        assert!(
            earlier
                .iter()
                .all(|other: &Vec<u8>| other.len() != rays.len() || fraction_that_differs(other, &rays) > 0.005),
            "{mode} changes nothing"
        );
        earlier.push(rays);
    }
}

#[test]
fn cues_tell_the_faces_and_the_depth_apart_from_inside_and_change_nothing_outside() {
    let mut renderer = GpuRenderer::new(gpu()).unwrap();
    assert!(draw(&mut renderer, &small("size=9")) == draw(&mut renderer, &small("size=9 cues=off")));

    let maze = Maze::generate(&recipe_3d([20; 3], 1)).unwrap();
    // The colour of the nearest wall along a step, from an open cell of a layer.
    let mut color = |layer, step: Cell| {
        let faces_a_wall = |cell: &Cell| {
            cell[2] == layer && cell[0] > 8 && maze.is_open(*cell) && maze.is_wall(crate::maze::offset(*cell, step))
        };
        let eye = centre_of(maze.walls.cells().filter(|cell| cell[1] == 9).find(faces_a_wall).unwrap());
        let mut scene = small("size=20 conflicts=off");
        scene.camera.place(crate::scene::Pose { eye, look_at: eye + glam::IVec3::from(step).as_dvec3() });
        pixel_at(&draw(&mut renderer, &scene), &scene, DVec2::new(160.0, 120.0))
    };
    let colors = [(4, [1, 0, 0]), (4, [0, 1, 0]), (4, [0, 0, -1]), (4, [0, 0, 1]), (16, [0, 0, 1])]
        .map(|(layer, step)| color(layer, step));
    for (index, first) in colors.iter().enumerate() {
        let differs = |second: &[u8; 4]| first.iter().zip(second).any(|(a, b)| a.abs_diff(*b) > 35);
        assert!(colors[..index].iter().all(differs), "{colors:?}");
    }
}

#[test]
fn stranded_cells_are_marked_with_or_without_conflicts() {
    let maze = Maze::generate(&recipe_3d([30; 3], 1)).unwrap();
    let stranded = crate::analysis::stranded_cells(&maze, &Progress::default()).unwrap();
    let layer = stranded.set_cells().last().unwrap()[2];
    for conflicts in ["surface", "off"] {
        let scene = small(&format!(
            "size=30 clip=z={layer} camera=top projection=orthographic show_stranded=on conflicts={conflicts}"
        ));
        let pixels = draw(&mut GpuRenderer::new(gpu()).unwrap(), &scene);
        let view = ViewTransform::of_figure(&scene);
        for cell in maze.walls.cells().filter(|cell| cell[2] == layer) {
            let [red, green, blue, _] = pixel_at(&pixels, &scene, view.project(centre_of(cell)).unwrap());
            assert_eq!(red.min(blue).saturating_sub(green) > 25, stranded.get(cell), "{cell:?}");
        }
    }
}

#[test]
fn brick_traversal_finds_the_same_marks_as_cell_traversal() {
    let mut renderer = GpuRenderer::new(gpu()).unwrap();
    let tile = Tile { origin: [0; 2], size: [320, 240], samples: 1 };
    let target = RenderTarget::new(gpu(), tile.size).unwrap();
    let maze = Maze::generate(&recipe_3d([70, 29, 67], 1)).unwrap();
    let [x, y, z] =
        centre_of(maze.conflicts.cells().filter(|&cell| maze.is_conflict(cell)).nth(500).unwrap()).to_array();
    for mode in [
        "show=conflicts",
        "show=conflicts clip=x=3:61,z=5: plane=1,2,-1,40 projection=orthographic",
        "show=conflicts eye=30,14,33 look_at=0,14,3 fov=90",
        &format!("show=conflicts eye={x},{y},{z} look_at=30,14,30 fov=100"),
        "conflicts=xray xray_depth=30",
    ] {
        let scene = small(&format!("size=70x29x67 renderer=rays {mode}"));
        let (scene, gpu_maze) = prepare(gpu(), &scene);
        assert!(gpu_maze.mark_bricks.is_some());
        let [by_bricks, by_cells] = [gpu_maze.mark_bricks.clone(), None].map(|mark_bricks| {
            let mut gpu_maze = gpu_maze.clone();
            gpu_maze.mark_bricks = mark_bricks;
            renderer
                .draw(
                    GpuRequest { scene: &scene, gpu_maze: &gpu_maze, view: &ViewTransform::of_figure(&scene), tile },
                    &target,
                    &Progress::default(),
                )
                .unwrap();
            target.read(gpu(), tile.size).unwrap()
        });
        assert!(fraction_that_differs(&by_bricks, &by_cells) < 0.0001, "{mode}");
    }
}

/// The cell that `cubes` drew at each pixel, if the image is one region.
fn cells_drawn(renderer: &mut GpuRenderer, scene: &Scene) -> Vec<Option<Cell>> {
    draw(renderer, scene);
    let tile = Tile { origin: [0; 2], size: layout::figure_pixels(scene), samples: 1 };
    let region = Silhouette::new(scene, &ViewTransform::of_figure(scene), tile).bounds();
    let [visibility, _] = renderer.cubes.targets.as_ref().unwrap();
    let faces = bytemuck::pod_collect_to_vec::<u8, [u16; 4]>(&visibility.read(gpu(), region.size).unwrap());
    let mut cells = vec![None; (tile.size[0] * tile.size[1]) as usize];
    for (index, [x, y, z, axis_and_kind]) in (0..).zip(faces) {
        let [column, row] = [region.origin[0] + index % region.size[0], region.origin[1] + index / region.size[0]];
        cells[(row * tile.size[0] + column) as usize] = (axis_and_kind != 0).then_some([x, y, z].map(i32::from));
    }
    cells
}

#[test]
fn a_click_picks_the_very_cell_that_is_drawn() {
    for mode in [
        "clip=z=4:,x=:12",
        "plane=1,1,-1,9 projection=orthographic",
        "show=paths grown=1500",
        "show=conflicts",
        "camera=inside",
    ] {
        let mut renderer = GpuRenderer::new(gpu()).unwrap();
        let camera = if mode.contains("camera") { "" } else { "eye=15.3,13.4,-2.2 look_at=7,6,5 fov=70" };
        let scene = small(&format!("size=15x13x11 renderer=cubes {camera} {mode}"));
        let maze = Maze::of(&scene.source).unwrap();
        let scene = layout::resolve_defaults(&scene, Some(&maze)).unwrap();
        let view = ViewTransform::of_figure(&scene);
        let drawn = cells_drawn(&mut renderer, &scene);
        let pixel = |index: usize| DVec2::new((index % 320) as f64, (index / 320) as f64) + 0.5;
        let picked: Vec<_> =
            (0..drawn.len()).map(|index| pick(&scene, &maze, &view, pixel(index)).map(|(cell, _)| cell)).collect();
        let wrong = picked.iter().zip(&drawn).filter(|(picked, drawn)| picked != drawn).count();
        let cells: std::collections::HashSet<_> = picked.iter().flatten().collect();
        assert!(wrong <= 3 && cells.len() > 10, "{mode}: {wrong} wrong, {} cells", cells.len());
    }
}

#[test]
fn the_camera_culls_the_mesh_but_only_a_cut_makes_a_new_one() {
    let mut renderer = GpuRenderer::new(gpu()).unwrap();
    let (scene, gpu_maze) = prepare(gpu(), &small("size=48 renderer=cubes"));
    let tile = Tile { origin: [0; 2], size: [320, 240], samples: 1 };
    let target = RenderTarget::new(gpu(), tile.size).unwrap();
    // The number of faces that were drawn, rounded up to whole instances, and whether the maze was meshed for them.
    let mut faces_drawn = |settings: &[(&str, &str)]| {
        let scene = scene.apply_named(settings).unwrap();
        renderer
            .draw(
                GpuRequest { scene: &scene, gpu_maze: &gpu_maze, view: &ViewTransform::of_figure(&scene), tile },
                &target,
                &Progress::default(),
            )
            .unwrap();
        let copy = |commands: &mut CheckedEncoder<'_>, to: &wgpu::Buffer| {
            commands.encoder.copy_buffer_to_buffer(&renderer.cubes.arguments, 4, to, 0, 4);
            Ok(())
        };
        let instances: u32 = gpu().run_and_read("count", 4, copy, bytemuck::pod_read_unaligned).unwrap();
        ((instances * constants::FACES_PER_INSTANCE) as usize, renderer.cubes.meshing_secs.take().is_some())
    };
    let walls = Maze::of(&scene.source).unwrap().walls;
    let exposed_along = |step| {
        walls
            .set_cells()
            .map(|cell| crate::maze::offset(cell, step))
            .filter(|&next| !walls.contains(next) || !walls.get(next))
            .count()
    };
    let facing: usize = [[1, 0, 0], [0, 1, 0], [0, 0, -1]].map(exposed_along).iter().sum();
    let (from_outside, was_meshed) = faces_drawn(&[]);
    assert!(was_meshed && (facing..facing * 11 / 10).contains(&from_outside), "{from_outside} for {facing}");
    let (from_inside, was_meshed) = faces_drawn(&[("eye", "40,40,40"), ("look_at", "50,50,50")]);
    assert!(!was_meshed && from_inside < from_outside / 10, "{from_inside}");
    assert!(faces_drawn(&[("clip", "z=9:")]).1);
}

#[test]
fn a_mesh_that_is_drawn_in_parts_is_whole() {
    let mut renderer = GpuRenderer::new(gpu()).unwrap();
    let [cubes, rays] = ["cubes", "rays"].map(|name| draw(&mut renderer, &small(&format!("size=112 renderer={name}"))));
    assert!(fraction_that_differs(&cubes, &rays) <= 0.0002);
}

#[test]
fn rays_draw_a_maze_that_is_too_large_to_mesh() {
    let weak = second_device(wgpu::Limits { max_storage_buffer_binding_size: 4096, ..gpu().device.limits() });
    let [cubes, rays] = ["cubes", "rays"]
        .map(|name| draw(&mut GpuRenderer::new(&weak).unwrap(), &small(&format!("size=20 renderer={name}"))));
    assert!(cubes == rays);
}

#[test]
fn a_first_submission_cannot_outlast_a_watchdog_however_long_its_rays() {
    const SLOW_STEPS_PER_SEC: f64 = 3e8;
    let samples =
        |scene: &Scene| renderer::submission_samples(scene, &ViewTransform::of_figure(scene), Default::default());
    assert!(samples(&small("size=2048")) * 3.0 * 2048.0 / SLOW_STEPS_PER_SEC < 2.0);
    assert!(samples(&small("size=50")) > 1e6);
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn cubes_equal_rays_in_regions_of_any_size(
        settings in any_scene(),
        region_samples in select(&[9000, 1 << 23][..]),
    ) {
        let mut renderer = GpuRenderer::new(gpu()).unwrap();
        renderer.max_region_samples = region_samples;
        let [cubes, rays] =
            ["cubes", "rays"].map(|name| draw(&mut renderer, &small(&format!("{settings} renderer={name}"))));
        let difference = fraction_that_differs(&cubes, &rays);
        prop_assert!(difference <= 0.0002, "{}", difference);
    }
}

#[test]
fn a_transparent_background_leaves_no_fringe_and_a_solid_one_is_exact() {
    let mut renderer = GpuRenderer::new(gpu()).unwrap();
    let [clear, dark] =
        ["transparent", "dark"].map(|name| draw(&mut renderer, &small(&format!("size=5 samples=3 background={name}"))));
    assert_eq!(dark[..3], palette::DARK.0);
    let mut partly_covered = 0;
    for (&[red, green, blue, alpha], over_dark) in clear.as_chunks().0.iter().zip(dark.as_chunks::<4>().0) {
        let expected = Rgb([over_dark[0], over_dark[1], over_dark[2]]).luminance();
        let fraction = f32::from(alpha) / 255.0;
        let composed = fraction * Rgb([red, green, blue]).luminance() + (1.0 - fraction) * palette::DARK.luminance();
        assert!((composed - expected).abs() < 0.01, "{composed} against {expected}");
        if alpha > 0 && alpha < 255 {
            partly_covered += 1;
        }
    }
    assert!(partly_covered > 100);
}

#[test]
fn a_lost_device_is_an_error_and_not_a_panic() {
    let lost = second_device(gpu().device.limits());
    lost.device.destroy();
    assert!(PreparedScene::new(&Backend::on(&lost), &small("size=8"), &Progress::default()).is_err());
}

#[test]
fn the_bare_background_around_the_maze_is_the_same_as_that_seen_through_it() {
    let mut renderer = GpuRenderer::new(gpu()).unwrap();
    for (background, expected) in [("#123456", [0x12, 0x34, 0x56, 255]), ("transparent", [0; 4])] {
        let scene = small(&format!("size=1 seed=0 background={background}"));
        assert!(draw(&mut renderer, &scene).as_chunks().0.iter().all(|&pixel: &[u8; 4]| pixel == expected));
    }
}
