//! Checks that an adapter generates and draws what the CPU does, for `entombed info --check`.

use std::time::Instant;

use super::backend::Backend;
use super::gpu::{Gpu, make_maze};
use super::prepared::PreparedScene;
use super::renderer::{MazeRenderer, TileRequest};
use super::silhouette::Tile;
use crate::error::{Failure, Result, ensure};
use crate::maze::{BitVolume, ImportedVolume, MazeSource, VolumeOrigin};
use crate::progress::Progress;
use crate::scene::layout::ViewTransform;
use crate::scene::{Renderer, Scene, layout};

/// Two pixels differ if any channel does by more than this, out of 255.
const MAX_CHANNEL_ERROR: u8 = 8;
/// A driver may give a sample on an edge to either side, so this fraction of the pixels may differ.
const MAX_DIFFERING_FRACTION: f64 = 0.001;

enum Task {
    Generate,
    /// Draws with both renderers.
    Draw,
    /// Draws a block with a pit in it, as only an imported volume has hollows that the sky lights.
    DrawPit,
}

/// The name, the task and the settings of each check. Between them they run every shader but the window's own, with
/// each of its switches both on and off.
const CHECKS: [(&str, Task, &str); 11] = [
    ("generate", Task::Generate, "size=70x33x40"),
    ("generate in 2D", Task::Generate, "rules=paper-2d size=70x33"),
    ("generate with lookahead", Task::Generate, "size=70x17x12 lookahead=2"),
    ("whole walls", Task::Draw, "size=33x27x21 clip=z=5:"),
    ("jitter", Task::Draw, "size=60x50x20 width=80 samples=2"),
    ("thin walls", Task::Draw, "size=19x17x13 thickness=0.35 camera=inside color=decision conflicts=xray"),
    ("cutaway and route", Task::Draw, "size=13 thickness=0.3 show=paths route=corners cutaway=corner color=layer"),
    (
        "plane and x-ray",
        Task::Draw,
        "size=30 plane=0.1,0.2,0.3,9 conflicts=xray repair=on show_repaired=on show_stranded=on",
    ),
    ("conflicts alone", Task::Draw, "size=70x29x67 show=conflicts projection=orthographic"),
    ("lit hollows", Task::DrawPit, ""),
    ("a 2D maze", Task::Draw, "rules=paper-2d size=30 conflicts=off"),
];

/// The result of one check.
pub struct CheckResult {
    pub name: &'static str,
    /// What was measured, or what is wrong.
    pub outcome: Result<String>,
    pub secs: f64,
}

/// Runs each check as its result is asked for.
pub fn self_test(gpu: &Gpu) -> impl Iterator<Item = CheckResult> {
    CHECKS.iter().map(|(name, task, settings)| {
        let start = Instant::now();
        let outcome = scene_of(settings).and_then(|scene| match task {
            Task::Generate => check_generator(gpu, &scene),
            Task::Draw => check_renderer(gpu, &scene),
            Task::DrawPit => check_renderer(gpu, &Scene { source: block_with_pit()?, ..scene }),
        });
        CheckResult { name, outcome, secs: start.elapsed().as_secs_f64() }
    })
}

pub(super) fn scene_of(settings: &str) -> Result<Scene> {
    // Drawing is checked on a maze from the CPU, so that a fault shows in one place.
    let mut pairs = vec![("generator", "cpu"), ("width", "320"), ("samples", "1")];
    pairs.extend(settings.split(' ').filter_map(|setting| setting.split_once('=')));
    Scene::default().apply_named(&pairs)
}

fn block_with_pit() -> Result<MazeSource> {
    let mut cells = BitVolume::new([32; 3])?;
    for cell @ [x, y, z] in cells.cells() {
        cells.set(cell, !(4..28).contains(&x) || !(4..28).contains(&y) || z >= 16);
    }
    Ok(MazeSource::of_volume(ImportedVolume::new(cells, VolumeOrigin::default())))
}

fn check_generator(gpu: &Gpu, scene: &Scene) -> Result<String> {
    let progress = Progress::default();
    let actual = make_maze(scene, Some(gpu), &progress)?;
    let expected = make_maze(scene, None, &progress)?;
    let differs = |&cell: &_| {
        actual.is_wall(cell) != expected.is_wall(cell) || actual.is_conflict(cell) != expected.is_conflict(cell)
    };
    let wrong = expected.walls.cells().filter(differs).count();
    let measured = format!("{wrong} of {} cells differ", scene.grid().cell_count());
    ensure!(wrong == 0, "{measured}");
    Ok(measured)
}

fn check_renderer(gpu: &Gpu, scene: &Scene) -> Result<String> {
    let mut scene = scene.clone();
    scene.style.has_floor = true;
    let expected = draw(Backend::CPU, &scene)?;
    let count = expected.len() / 4;
    let mut count_wrong = |renderer| {
        scene.style.renderer = renderer;
        let actual = draw(Backend::on(gpu), &scene)?;
        let differs = |(a, b): &(&[u8], &[u8])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > MAX_CHANNEL_ERROR);
        Ok::<_, Failure>(actual.chunks(4).zip(expected.chunks(4)).filter(differs).count())
    };
    let (cubes, rays) = (count_wrong(Renderer::Cubes)?, count_wrong(Renderer::Rays)?);
    let measured = format!("of {count} pixels, {cubes} differ with cubes and {rays} with rays");
    ensure!(cubes.max(rays) as f64 <= MAX_DIFFERING_FRACTION * count as f64, "{measured}");
    Ok(measured)
}

/// The RGBA pixels of a scene's maze alone, drawn as one tile.
pub(super) fn draw(backend: Backend, scene: &Scene) -> Result<Vec<u8>> {
    let progress = Progress::default();
    let PreparedScene { scene, volumes, .. } = &PreparedScene::new(&backend, scene, &progress)?;
    let view = &ViewTransform::of_figure(scene);
    let tile = Tile { origin: [0; 2], size: layout::figure_pixels(scene), samples: view.samples(scene) };
    let request = TileRequest { scene, volumes, view, tile };
    Ok(MazeRenderer::new(backend).pixels(request, &progress)?.to_vec())
}
