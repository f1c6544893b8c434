//! Times generating, meshing and drawing on an adapter, for `entombed info --check`.

use std::time::Instant;

use super::backend::Backend;
use super::gpu::{Gpu, GpuMaze, RenderTarget};
use super::prepared::PreparedScene;
use super::renderer::{MazeRenderer, TileRequest};
use super::self_test::scene_of;
use super::silhouette::Tile;
use crate::error::{Context, Result};
use crate::progress::Progress;
use crate::scene::layout::{self, ViewTransform};

/// Each time is the median of this many, after one run that compiles.
const RUNS: usize = 3;

/// The sides of the mazes to generate, those of the mazes for `cubes` and `rays`, and the sizes of the frames.
type Sizes = ([u32; 2], [u32; 2], &'static [[u32; 2]]);
const ON_HARDWARE: Sizes = ([256, 1024], [64, 1024], &[[1920, 1080], [3840, 2160]]);
const ON_SOFTWARE: Sizes = ([32, 64], [16, 64], &[[320, 180]]);

/// Passes the name and the seconds of each task to `report`. Frames have four samples a pixel.
pub fn time_adapter(gpu: &Gpu, report: &mut dyn FnMut(String, Result<f64>) -> Result<()>) -> Result<()> {
    let (generated, [cubes, rays], frames) = if gpu.is_software() { ON_SOFTWARE } else { ON_HARDWARE };
    for side in generated {
        let scene = scene_of(&format!("size={side} generator=gpu"))?;
        let secs = median(|| secs_of(|| GpuMaze::generate(gpu, &scene, &Progress::default()).map(drop)));
        report(format!("generate {side}³"), secs)?;
    }
    let meshing = || {
        let mut renderer = MazeRenderer::new(Backend::on(gpu));
        time_frames(gpu, &mut renderer, &format!("size={cubes} renderer=cubes width=64"))?;
        renderer.meshing_secs().context("nothing was meshed")
    };
    report(format!("mesh {cubes}³"), median(meshing))?;
    for (name, side) in [("cubes", cubes), ("rays", rays)] {
        for (place, camera) in [("outside", ""), ("inside thin walls", "camera=inside thickness=0.35")] {
            for [width, height] in frames {
                let settings = format!("size={side} renderer={name} width={width} height={height} {camera}");
                let secs = time_frames(gpu, &mut MazeRenderer::new(Backend::on(gpu)), &settings);
                report(format!("{name} {side}³, {width}x{height}, {place}"), secs)?;
            }
        }
    }
    Ok(())
}

fn time_frames(gpu: &Gpu, renderer: &mut MazeRenderer, settings: &str) -> Result<f64> {
    let progress = &Progress::default();
    let scene = scene_of(&format!("{settings} samples=2 generator=auto"))?;
    let PreparedScene { scene, volumes, .. } = &PreparedScene::new(&renderer.backend, &scene, progress)?;
    let tile = Tile { origin: [0; 2], size: layout::figure_pixels(scene), samples: scene.figure.samples };
    let request = TileRequest { scene, volumes, view: &ViewTransform::of_figure(scene), tile };
    let target = RenderTarget::new(gpu, tile.size)?;
    let secs = median(|| secs_of(|| renderer.draw_to(request, gpu, &target, progress)))?;
    renderer.check_completed()?;
    Ok(secs)
}

fn secs_of(work: impl FnOnce() -> Result<()>) -> Result<f64> {
    let start = Instant::now();
    work().map(|()| start.elapsed().as_secs_f64())
}

fn median(mut run: impl FnMut() -> Result<f64>) -> Result<f64> {
    run()?;
    let mut times = (0..RUNS).map(|_| run()).collect::<Result<Vec<_>>>()?;
    times.sort_by(f64::total_cmp);
    Ok(times[RUNS / 2])
}
