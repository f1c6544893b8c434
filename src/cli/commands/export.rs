//! `entombed export` writes the whole maze as data for other programs.

use std::io::Write;

use anyhow::{Context, Result};
use clap::{ArgMatches, Command};

use crate::cli::flags::{SuggestingParser, value_flag};
use crate::cli::scenes::SceneCopy;
use crate::cli::terminal::{note, with_progress};
use crate::cli::unused_flags::{SceneUse, warn_about_unused_flags};
use crate::cli::{flags, maze_builder, scenes};
use crate::error::invalid;
use crate::export::{DataFile, Field, Output};
use crate::named::Named;
use crate::scene::Scope;

const EXAMPLES: &str = "\
Examples:
  entombed export --size 50 -o maze.npy
  entombed export --size 50 --field contexts -o contexts.npy
  entombed export --size 50 -o conflicts.csv";

pub fn declare() -> Command {
    let output = flags::output_flag("An .npy, .vti, .vox or .glb, or a .csv of the conflicts").required(true);
    let field =
        value_flag("field", "FIELD", "What an .npy holds: walls, conflicts, contexts or decisions [default: walls]")
            .value_parser(SuggestingParser(Field::NAMES));
    let command = Command::new("export")
        .about("Write the whole maze for NumPy, ParaView, MagicaVoxel or Blender")
        .after_help(EXAMPLES)
        .args([output, field]);
    flags::with_scene_flags(command, &[Scope::Colors])
}

pub fn run(matches: &ArgMatches, _: &mut dyn Write) -> Result<()> {
    let scene = scenes::scene(matches)?;
    warn_about_unused_flags(matches, &scene, SceneUse::Data);
    let field = match matches.get_one::<String>("field") {
        Some(name) => Some(Field::from_name(name).map_err(|error| invalid!("--field: {error}"))?),
        None => None,
    };
    let path = flags::output_path(matches).context("-o is required")?;
    let file = DataFile::new(Output::create(path)?, field, &scene)?;
    let copy = SceneCopy::create(matches)?;
    with_progress(|progress| {
        let maze = maze_builder::maze(matches, &scene, progress)?;
        let saved = file.save(&scene, &maze, progress)?;
        for text in &saved.notes {
            note(text);
        }
        copy.save(&scene, Some(&maze))
    })
}
