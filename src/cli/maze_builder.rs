//! Generates a command's maze, on the adapter or the CPU that the flags ask for.

use clap::ArgMatches;

use super::flags::{is_given, last};
use super::terminal::note;
use crate::analysis::Analysis;
use crate::error::{Result, bail, require};
use crate::maze::{CellBox, Maze};
use crate::progress::Progress;
use crate::render::gpu::{Gpu, make_maze};
use crate::render::{Backend, BackendFlags, names_cpu};
use crate::scene::{Generator, Renderer, Scene};

/// Generates mazes for a command that renders nothing, and so opens an adapter only if the GPU is asked for.
pub struct MazeBuilder {
    gpu: Option<Gpu>,
}

impl MazeBuilder {
    pub fn new(matches: &ArgMatches, scene: &Scene) -> Result<Self> {
        Self::on(matches, scene, asks_for_gpu(matches, scene))
    }

    /// As [`Self::new`], for a caller that knows whether the GPU is asked for.
    pub fn on(matches: &ArgMatches, scene: &Scene, uses_gpu: bool) -> Result<Self> {
        scene.source.check()?;
        if !uses_gpu {
            return Ok(Self { gpu: None });
        }
        let gpu = open_generator(matches, scene)?;
        Ok(Self { gpu: Some(gpu) })
    }

    pub fn build(&self, scene: &Scene, progress: &Progress) -> Result<Maze> {
        make_maze(scene, self.gpu.as_ref(), progress)
    }
}

/// Fails if the scene's maze is invalid, or these analyses of it will not fit in memory. Generating can take long, so
/// a command asks this first.
pub fn check_analyses_fit(scene: &Scene, analyses: &[Analysis]) -> Result<()> {
    scene.source.check()?;
    for analysis in analyses {
        analysis.check_fits_with_maze(scene.grid())?;
    }
    Ok(())
}

/// Whether the GPU is asked for by flag. A scene's own choice is no reason to need an adapter: the bits are the same.
pub fn asks_for_gpu(matches: &ArgMatches, scene: &Scene) -> bool {
    is_given(matches, "generator") && scene.generator == Generator::Gpu
}

pub fn backend_flags<'a>(matches: &'a ArgMatches, scene: &Scene) -> BackendFlags<'a> {
    BackendFlags {
        adapter: adapter(matches),
        asks_for_cubes: is_given(matches, "renderer") && scene.style.renderer == Renderer::Cubes,
        asks_for_gpu_generator: asks_for_gpu(matches, scene),
    }
}

/// The value of `--adapter`.
pub fn adapter(matches: &ArgMatches) -> Option<&str> {
    last::<String>(matches, "adapter").map(String::as_str)
}

/// The adapter for `--generator gpu`: the one that `--adapter` names, or the best one that can run the generator.
fn open_generator(matches: &ArgMatches, scene: &Scene) -> Result<Gpu> {
    check_adapter_is_not_cpu(matches)?;
    let gpu = Gpu::headless(adapter(matches).into(), |gpu| gpu.precompile_generator(scene))?;
    for reason in &gpu.rejected_adapters {
        note(format_args!("{reason}; using {}", gpu.title()));
    }
    Ok(gpu)
}

/// Rejects `--generator gpu` together with `--adapter cpu`.
pub fn check_adapter_can_generate(matches: &ArgMatches, scene: &Scene) -> Result<()> {
    if asks_for_gpu(matches, scene) { check_adapter_is_not_cpu(matches) } else { Ok(()) }
}

fn check_adapter_is_not_cpu(matches: &ArgMatches) -> Result<()> {
    require!(
        !names_cpu(adapter(matches)),
        "--generator gpu needs a graphics adapter, and --adapter cpu uses none; leave out one of the two"
    );
    Ok(())
}

/// What draws the scene: the adapter that `--adapter` names, or the best there is.
pub fn open_backend(matches: &ArgMatches, scene: &Scene) -> Result<Backend> {
    check_adapter_can_generate(matches, scene)?;
    let (backend, notes) = Backend::headless(backend_flags(matches, scene), scene)?;
    if asks_for_gpu(matches, scene) && backend.generates_on.is_none() {
        bail!("--generator gpu needs a graphics adapter, and none can be used; `entombed info` says why");
    }
    for text in notes {
        note(text);
    }
    Ok(backend)
}

/// The scene's maze, for a command that needs just the one. It prints the maze's warning, if there is one.
pub fn maze(matches: &ArgMatches, scene: &Scene, progress: &Progress) -> Result<Maze> {
    let maze = MazeBuilder::new(matches, scene)?.build(scene, progress)?;
    print_maze_warning(&maze);
    Ok(maze)
}

/// As [`maze`], for a command that reads only the cells of these boxes, and whatever the scene selects.
pub fn part_of_maze(
    matches: &ArgMatches,
    scene: &Scene,
    boxes: impl IntoIterator<Item = CellBox>,
    progress: &Progress,
) -> Result<Maze> {
    /// A maze up to this size takes no time, and only a whole one can be said to use no coin.
    const SMALL_CELLS: u64 = 1 << 18;
    if scene.grid().cell_count() <= SMALL_CELLS || asks_for_gpu(matches, scene) || scene.camera.needs_maze() {
        return maze(matches, scene, progress);
    }
    let axis = scene.grid().descent_axis();
    let selected = scene.marked_cell().map(|cell| cell[axis]..cell[axis] + 1);
    let ranges = boxes.into_iter().map(|cells| cells.range(axis)).chain(selected);
    let layers = ranges.reduce(|all, range| all.start.min(range.start)..all.end.max(range.end)).unwrap_or_default();
    let maze = Maze::build_layers(
        &scene.source,
        layers.start as u64..layers.end as u64,
        scene.generator.cpu_backend(),
        progress,
    )?;
    print_maze_warning(&maze);
    Ok(maze)
}

pub fn print_maze_warning(maze: &Maze) {
    if let Some(warning) = maze.warning() {
        note(warning);
    }
}

/// Rejects `--generator gpu` for a command that holds no volume for the GPU to fill.
pub fn reject_gpu(matches: &ArgMatches, scene: &Scene, command: &str) -> Result<()> {
    require!(
        !asks_for_gpu(matches, scene),
        "--generator gpu fills a whole volume, and {command} holds none; use cpu or reference"
    );
    Ok(())
}
