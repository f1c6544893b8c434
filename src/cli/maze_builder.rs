//! Generates a command's maze, on the adapter or the CPU that the flags ask for.

use anyhow::Result;
use clap::ArgMatches;

use super::flags::is_given;
use super::terminal::note;
use crate::analysis::Analysis;
use crate::error::require;
use crate::maze::Maze;
use crate::progress::Progress;
use crate::render::gpu::{Gpu, make_maze};
use crate::scene::{Generator, Scene};

/// Generates mazes for a command that renders nothing, and so opens an adapter only if the GPU is asked for.
pub struct MazeBuilder {
    gpu: Option<Gpu>,
}

impl MazeBuilder {
    pub fn new(matches: &ArgMatches, scene: &Scene) -> Result<Self> {
        scene.source.check()?;
        if !asks_for_gpu(matches, scene) {
            return Ok(Self { gpu: None });
        }
        let gpu = open_gpu(matches, |gpu| gpu.precompile_generator(scene))?;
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

/// The value of `--adapter`.
pub fn adapter(matches: &ArgMatches) -> Option<&str> {
    matches.get_one::<String>("adapter").map(String::as_str)
}

/// The adapter that `--adapter` names, or the best one on which `precompile` succeeds.
pub fn open_gpu(matches: &ArgMatches, precompile: impl Fn(&Gpu) -> Result<()>) -> Result<Gpu> {
    let gpu = Gpu::headless(adapter(matches), precompile)?;
    for reason in &gpu.rejected_adapters {
        note(format_args!("{reason}; using {}", gpu.title()));
    }
    Ok(gpu)
}

/// The scene's maze, for a command that needs just the one. It prints the maze's warning, if there is one.
pub fn maze(matches: &ArgMatches, scene: &Scene, progress: &Progress) -> Result<Maze> {
    let maze = MazeBuilder::new(matches, scene)?.build(scene, progress)?;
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
