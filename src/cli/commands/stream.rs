//! `entombed stream` prints an endless maze.

use std::io::Write;

use clap::{ArgMatches, Command};

use crate::cli::outputs::SceneCopy;
use crate::cli::terminal::with_progress;
use crate::cli::{flags, maze_builder, opening, scenes};
use crate::error::Result;
use crate::export::write_layer;
use crate::maze::{Layers, Recipe, Rules};
use crate::scene::io::{parse_size, size_parts};
use crate::scene::{Key, Scene};

const EXAMPLES: &str = "\
--size gives the width of a row, or the two sides of a layer. An empty line follows each layer.

Examples:
  entombed stream --rules paper-2d --size 70 | head -40
  entombed stream --size 40x12 | head -39";

pub fn declare() -> Command {
    let command = Command::new("stream").about("Print an endless maze, row by row or layer by layer");
    flags::with_scene_flags(command.after_help(EXAMPLES), &[])
}

pub fn run(matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let scene = scenes::scene_with(matches, opening::file_scene(matches)?, complete_layer_size)?;
    let recipe = scene.source.recipe_for("stream")?;
    maze_builder::reject_gpu(matches, &scene, "stream")?;
    let layers = with_progress(|progress| Layers::with_backend(recipe, scene.generator.cpu_backend(), progress))?;
    SceneCopy::create(matches, &scene)?.save(&scene, None)?;
    for layer in layers {
        write_layer(out, &layer.walls)?;
        if !scene.grid().is_2d() {
            writeln!(out)?;
        }
    }
    Ok(())
}

/// Rewrites a `--size` that gives the two sides of a layer, such as `40x12`, as the size of a 3D maze.
fn complete_layer_size(key: Key, scene: &Scene, text: &mut String) {
    let is_layer_size = key == Key::Size && !scene.grid().is_2d() && size_parts(text).len() > 1;
    if is_layer_size && let Ok([x, y, _]) = parse_size(text, &Recipe::new(Rules::Paper2d)) {
        *text = format!("{x}x{y}x1");
    }
}
