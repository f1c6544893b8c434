//! `entombed slice`.

use std::io::Write;

use anyhow::Result;
use clap::{ArgMatches, Command};

use super::flags::{self, SceneCopy};
use super::terminal::with_progress;
use crate::analysis::find_route;
use crate::export::{Output, SliceFile, write_sections_as_text};
use crate::scene::Scope;

const EXAMPLES: &str = "\
Examples:
  entombed slice --size 15 --at z=10
  entombed slice --size 50 --at y=25 --width 88mm --annotate axes,legend -o cut.pdf
  entombed slice --size 15 --at z=0:12 -o sheet.svg";

pub fn declare() -> Command {
    let command = Command::new("slice").about("Print or draw cross-sections").after_help(EXAMPLES);
    let command = command.arg(flags::output_flag("An .svg, .pdf or .png; without it, text goes to standard output"));
    flags::with_scene_flags(command, &[Scope::Colors, Scope::Flat, Scope::Slice])
}

pub fn run(matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let base = flags::file_scene(matches)?.unwrap_or_default();
    let scene = flags::scene_from(matches, if base.cut.at.is_some() { base } else { base.flattened() })?;
    let file = flags::output_path(matches).map(|path| SliceFile::new(Output::create(path)?, &scene)).transpose()?;
    let copy = SceneCopy::create(matches)?;
    let maze = with_progress(|progress| {
        let maze = flags::maze(matches, &scene, progress)?;
        if let Some(file) = file {
            let route =
                scene.style.route.map(|ends| find_route(&maze, ends, progress)).transpose()?.unwrap_or_default();
            super::render::tell_route(&route);
            file.save(&scene, &maze, &route, progress)?;
        }
        anyhow::Ok(maze)
    })?;
    copy.save(&scene, Some(&maze))?;
    if flags::output_path(matches).is_none() {
        write_sections_as_text(out, &scene, &maze)?;
    }
    Ok(())
}
