//! Making a command's maze, on the adapter or the CPU that the flags ask for.

use anyhow::Result;
use clap::ArgMatches;

use super::flags::is_given;
use super::terminal::note;
use crate::error::require;
use crate::maze::Maze;
use crate::progress::Progress;
use crate::render::gpu::{Gpu, make_maze};
use crate::scene::{Generator, Scene};

/// Whether the GPU is asked for by flag. A scene's own choice is no reason to need an adapter: the bits are the same.
pub fn asks_for_gpu(matches: &ArgMatches, scene: &Scene) -> bool {
    is_given(matches, "generator") && scene.generator == Generator::Gpu
}

pub fn adapter(matches: &ArgMatches) -> Option<&str> {
    matches.get_one::<String>("adapter").map(String::as_str)
}

/// The adapter that `--adapter` names, or the best one on which `rehearse` succeeds.
pub fn open_gpu(matches: &ArgMatches, rehearse: impl Fn(&Gpu) -> Result<()>) -> Result<Gpu> {
    let gpu = Gpu::headless(adapter(matches), rehearse)?;
    gpu.rejected_adapters.iter().for_each(|reason| note(format_args!("{reason}; using {}", gpu.title())));
    Ok(gpu)
}

/// Makes mazes for a command that draws nothing, and so opens an adapter only if the GPU is asked for.
pub struct MazeBuilder(Option<Gpu>);

impl MazeBuilder {
    pub fn new(matches: &ArgMatches, scene: &Scene) -> Result<Self> {
        scene.source.check()?;
        Ok(Self(
            asks_for_gpu(matches, scene)
                .then(|| open_gpu(matches, |gpu| gpu.precompile_generator(scene)))
                .transpose()?,
        ))
    }

    pub fn make(&self, scene: &Scene, progress: &Progress) -> Result<Maze> {
        make_maze(scene, self.0.as_ref(), progress)
    }
}

/// The scene's maze, for a command that needs just the one. It tells the user what they should know of it.
pub fn maze(matches: &ArgMatches, scene: &Scene, progress: &Progress) -> Result<Maze> {
    let maze = MazeBuilder::new(matches, scene)?.make(scene, progress)?;
    print_maze_warning(&maze);
    Ok(maze)
}

pub fn print_maze_warning(maze: &Maze) {
    if let Some(caveat) = maze.warning() {
        note(caveat);
    }
}

/// Refuses `--generator gpu` for a command that holds no volume for the GPU to fill.
pub fn refuse_gpu(matches: &ArgMatches, scene: &Scene, command: &str) -> Result<()> {
    require!(
        !asks_for_gpu(matches, scene),
        "--generator gpu fills a whole volume, and {command} holds none; use cpu or reference"
    );
    Ok(())
}
