//! `entombed slice`.

use std::io::Write;

use anyhow::Result;
use clap::{ArgMatches, Command};

use crate::analysis::find_route;
use crate::axis::Axis;
use crate::cli::scenes::SceneCopy;
use crate::cli::terminal::with_progress;
use crate::cli::unused_flags::{SceneUse, warn_about_unused_flags};
use crate::cli::{flags, maze_builder, scenes};
use crate::drawing::oblique_plane;
use crate::error::require;
use crate::export::{Output, SliceFile, write_sections_as_text};
use crate::scene::{Scene, Scope, SectionRange};

const EXAMPLES: &str = "\
Examples:
  entombed slice --size 15 --at z=10
  entombed slice --size 50 --at y=25 --width 88mm --annotate axes,legend -o cut.pdf
  entombed slice --size 15 --at z=0:12 --ways --annotate legend -o plans.svg
  entombed slice --size 30 --plane 1,1,-1,15 -o oblique.pdf";

pub fn declare() -> Command {
    let command = Command::new("slice").about("Print or draw cross-sections").after_help(EXAMPLES);
    let command =
        command.arg(flags::output_flag("An .svg, .pdf, .png or .tif; without it, text goes to standard output"));
    flags::with_scene_flags(command, &[Scope::Colors, Scope::ViewAndSlice, Scope::Figure, Scope::Slice])
}

/// The scene with its sections spelt out, so that saving it keeps this very slice.
fn scene(matches: &ArgMatches) -> Result<Scene> {
    let file = scenes::drawn_scene(matches, false)?.map(|opened| opened.scene).unwrap_or_default();
    let mut scene = scenes::scene_from(matches, if file.is_slice() { file } else { file.into_slice() })?;
    if !scene.is_slice() {
        scene.slices.at.push(SectionRange::single(
            Axis::Z,
            scene.clip_region().cells.start[2].midpoint(scene.clip_region().cells.end[2]),
        ));
    }
    if matches.contains_id("plane") || matches.contains_id("at") {
        scene.slices.is_oblique = matches.contains_id("plane") && scene.cut.plane.is_some();
    }
    if oblique_plane(&scene).is_some() {
        require!(!matches.contains_id("at"), "--at and --plane each choose the section; give one of them");
        require!(
            flags::output_path(matches).is_some(),
            "an oblique section has no rows to print; draw it with -o cut.svg"
        );
    }
    Ok(scene)
}

pub fn run(matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let scene = scene(matches)?;
    warn_about_unused_flags(matches, &scene, SceneUse::Slice);
    let file = flags::output_path(matches).map(|path| SliceFile::new(Output::create(path)?, &scene)).transpose()?;
    let copy = SceneCopy::create(matches)?;
    let maze = with_progress(|progress| {
        let maze = maze_builder::maze(matches, &scene, progress)?;
        if let Some(file) = file {
            let route =
                scene.style.route.map(|ends| find_route(&maze, ends, progress)).transpose()?.unwrap_or_default();
            super::render::print_route(&route);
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
