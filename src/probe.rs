//! The measurements that `benches/run.py` takes inside the process. They are no part of the public API.

use std::time::Instant;

use glam::{DQuat, IVec2};
use serde_json::{Value, json};

use crate::analysis::{Counts, Stats};
use crate::axis::Axis;
use crate::drawing::{AxisPlane, SectionPalette, SectionPlane, SectionRaster};
use crate::error::{Result, bail};
use crate::maze::{Border, Layers, Maze, Recipe};
use crate::progress::Progress;
use crate::render::gpu::{Gpu, GpuMaze, RenderTarget};
use crate::render::{Backend, BackendFlags, MazeRenderer, PreparedScene, Tile, TileRequest};
use crate::scene::layout::ViewTransform;
use crate::scene::{ClassColors, Pose, Scene, UP, layout, palette};

/// Takes the name of a measurement and then settings as `key=value`, `adapter` among them, and prints the result as JSON.
pub fn run_probe() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let mut settings: Vec<_> = arguments.iter().filter_map(|argument| argument.split_once('=')).collect();
    let adapter = settings.extract_if(.., |(key, _)| *key == "adapter").last().map(|(_, name)| name);
    let scene = Scene::default().apply_named(&settings)?;
    let result = match arguments.first().map(String::as_str) {
        Some("frame") => time_frames(&scene, adapter, |frame| f64::from(frame % 5) - 2.0)?,
        // The camera swings there and back, so that every frame is six degrees from the one before.
        Some("orbit") => time_frames(&scene, adapter, |frame| 6.0 * f64::from((frame % 8).min(8 - frame % 8)))?,
        Some("step") => json!({ "secs": time_section_step(&scene)? }),
        Some("generate") => json!({ "secs": median_secs(|_| Maze::of(&scene.source).map(drop))? }),
        Some("call") => {
            json!({ "secs": time_call(arguments.get(1).map_or("", String::as_str), scene.source.recipe_for("a call")?)? })
        }
        Some("make") => {
            let gpu = Gpu::headless(adapter.into(), |_| Ok(()))?;
            json!({ "secs": median_secs(|_| GpuMaze::generate(&gpu, &scene, &Progress::default()).map(drop))? })
        }
        Some("baseline") => baseline(scene.source.recipe_for("the baseline")?)?,
        _ => bail!("the measurements are frame, orbit, step, generate, call, make and baseline"),
    };
    println!("{result}");
    Ok(())
}

/// The median time of a run, after one that warms up. `run` gets the run's number.
fn median_secs(mut run: impl FnMut(u32) -> Result<()>) -> Result<f64> {
    const MIN_RUNS: usize = 3;
    const MIN_TOTAL_SECS: f64 = 0.4;
    run(0)?;
    let mut times = Vec::new();
    while times.len() < MIN_RUNS || times.iter().sum::<f64>() < MIN_TOTAL_SECS {
        let start = Instant::now();
        run(times.len() as u32 + 1)?;
        times.push(start.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    Ok(times[times.len() / 2])
}

/// Times one call of the library, on a maze that exists already.
fn time_call(name: &str, recipe: &Recipe) -> Result<f64> {
    fn keep<T>(result: T) {
        std::hint::black_box(result);
    }
    let maze = Maze::generate(recipe)?;
    let mut conflicts = maze.conflict_cells();
    let [first, last] = [conflicts.next(), conflicts.last()].map(Option::unwrap_or_default);
    median_secs(|_| {
        match name {
            "Counts::of" => keep(Counts::of(recipe)?),
            "Layers" => keep(Layers::new(recipe)?.take(maze.size()[2]).count()),
            "Stats::of" => keep(Stats::of(&maze)?),
            "from_cells" => keep(Maze::from_cells(maze.size(), recipe.rules.clone(), |cell| maze.is_wall(cell))?),
            "walls" => keep(maze.walls()?),
            "conflict_cells" => keep(maze.conflict_cells().collect::<Vec<_>>()),
            "region_labels" => keep(maze.region_labels()?),
            "route" => keep(maze.route(first, last)?),
            "explain" => keep(maze.explain(last)?),
            _ => bail!("there is no call named {name}"),
        }
        Ok(())
    })
}

/// Times frames for which the camera is turned by `degrees` of the frame's number.
///
/// The result has the first five poses, so that `benches/peer.py` can draw the same views.
fn time_frames(scene: &Scene, adapter: Option<&str>, degrees: fn(u32) -> f64) -> Result<Value> {
    let asks_for_cubes = scene.style.renderer == crate::scene::Renderer::Cubes;
    let (backend, _) = Backend::headless(BackendFlags { adapter, asks_for_cubes, ..Default::default() }, scene)?;
    let PreparedScene { mut scene, volumes, .. } = PreparedScene::new(&backend, scene, &Progress::default())?;
    let tile = Tile { origin: [0; 2], size: layout::figure_pixels(&scene), samples: scene.figure.samples };
    let mut renderer = MazeRenderer::new(backend.clone());
    let gpu = backend.draws_on.as_ref();
    let target = gpu.map(|gpu| RenderTarget::new(gpu, tile.size)).transpose()?;
    let Pose { eye, look_at } = layout::camera_pose(&scene);
    let is_inside = scene.clip_region().distance_to(eye) == 0.0;
    // Inside the maze the camera turns on the spot, and outside it orbits.
    let pose = |frame| {
        let turned = DQuat::from_axis_angle(UP, degrees(frame).to_radians()) * (look_at - eye);
        if is_inside { Pose { eye, look_at: eye + turned } } else { Pose { eye: look_at - turned, look_at } }
    };
    let secs = median_secs(|frame| {
        scene.camera.place(pose(frame));
        let request = TileRequest { scene: &scene, volumes: &volumes, view: &ViewTransform::of_figure(&scene), tile };
        // The image stays where it was drawn: on the adapter, or in main memory.
        match gpu.zip(target.as_ref()) {
            Some((gpu, target)) => renderer.draw_to(request, gpu, target, &Progress::default()),
            None => renderer.pixels(request, &Progress::default()).map(|_| ()),
        }
    })?;
    let poses = [0, 1, 2, 3, 4].map(pose).map(|pose| [pose.eye.to_array(), pose.look_at.to_array()]);
    Ok(json!({ "secs": secs, "adapter": backend.title(), "poses": poses, "fov": scene.camera.fov_degrees() }))
}

/// The time to draw the window's three sections a layer further on, at 700 pixels a side and six to a cell.
fn time_section_step(scene: &Scene) -> Result<f64> {
    let maze = Maze::of(&scene.source)?;
    let colors =
        SectionPalette::new(scene, &maze, ClassColors { solid: palette::INK, ..scene.colors() }, palette::WHITE);
    median_secs(|step| {
        for (axis, layers) in Axis::ALL.into_iter().zip(scene.extent()) {
            let plane = SectionPlane::Layer(AxisPlane { axis, layer: step as i32 % layers });
            let raster = SectionRaster { plane, corner: IVec2::ZERO, pixels_per_cell: 6.0, size: IVec2::splat(700) };
            std::hint::black_box(raster.pixels(&colors));
        }
        Ok(())
    })
}

/// The baseline for counting a 3D maze with wall sides: one core, a byte for each cell of two padded layers, one table
/// look-up for each cell, and one coin word for each 64.
fn baseline(recipe: &Recipe) -> Result<Value> {
    let codes = baseline_codes(recipe);
    let border = Border::new(recipe);
    let [width, height, depth] = recipe.size.map(|side| side as usize);
    // A layer is padded with walls: one on either side of a row, two rows before it and one after it.
    let pitch = width + 2;
    let mut above = vec![1u8; pitch * (height + 3)];
    let mut layer = vec![1u8; pitch * (height + 3)];
    let lid = border.lid()?;
    for cell @ [x, y, _] in lid.cells() {
        above[(y as usize + 2) * pitch + x as usize + 1] = lid.get(cell).into();
    }

    let mut walls = 0u64;
    let mut conflicts = 0u64;
    for z in 0..depth {
        for y in 0..height {
            // Each row is named after the paper's letter for its context cell at the same x.
            // `k` is the cell to the left.
            let (earlier, later) = layer.split_at_mut((y + 2) * pitch);
            let [e, b, d] = [1, 2, 3].map(|dy| &above[(y + dy) * pitch..][..pitch]);
            let [f, g] = [0, 1].map(|dy| &earlier[(y + dy) * pitch..][..pitch]);
            let row = &mut later[..pitch];
            let mut k = 1;
            let mut coins = 0;
            for x in 0..width {
                if x % 64 == 0 {
                    coins = border.coins(x as i64 / 64, y as i64, z as i64);
                }
                let variables = [b[x], b[x + 1], b[x + 2], d[x + 1], e[x + 1], f[x + 1], g[x + 1], g[x + 2], g[x], k];
                let context = variables.iter().fold(0, |context, &bit| (context << 1) | usize::from(bit));
                let code = codes[context % CONTEXT_COUNT];
                let coin = (coins >> (x % 64)) as u8;
                k = (code | ((code / IS_COIN) & coin)) & IS_WALL;
                row[x + 1] = k;
                walls += u64::from(k);
                conflicts += u64::from(code / IS_CONFLICT);
            }
        }
        std::mem::swap(&mut above, &mut layer);
    }
    Ok(json!({ "size": recipe.size, "cells": recipe.grid().cell_count(), "walls": walls, "conflicts": conflicts }))
}

/// The paper's 3D context has ten cells.
const CONTEXT_COUNT: usize = 1 << 10;

// These are the bits of an entry in the baseline's table.
const IS_WALL: u8 = 1;
const IS_COIN: u8 = 2;
const IS_CONFLICT: u8 = 4;

fn baseline_codes(recipe: &Recipe) -> [u8; CONTEXT_COUNT] {
    let table = recipe.table();
    std::array::from_fn(|context| {
        let entry = table.entry(context as u32);
        let value = match entry.value() {
            Some(true) => IS_WALL,
            Some(false) => 0,
            None => IS_COIN,
        };
        if entry.is_conflict() { value | IS_CONFLICT } else { value }
    })
}
