//! `entombed slice` prints or draws cross-sections.

use std::io::Write;

use clap::{ArgMatches, Command};

use crate::analysis::find_route;
use crate::axis::Axis;
use crate::cli::opening::DrawnAs;
use crate::cli::outputs::{SceneCopy, create_output};
use crate::cli::terminal::{print_notes, with_progress};
use crate::cli::unused_flags::warn_about_unused_flags;
use crate::cli::{flags, maze_builder, opening, scenes};
use crate::drawing::{oblique_plane, section_boxes};
use crate::error::{Failure, Result, require};
use crate::export::{SliceFile, write_sections_as_text};
use crate::scene::io::Content;
use crate::scene::{Product, Scene, Scope, SectionRange, Style};

const EXAMPLES: &str = "\
Examples:
  entombed slice --size 15 --at z=10
  entombed slice --size 50 --at y=25 --width 88mm --annotate axes,legend -o cut.pdf
  entombed slice --size 15 --at z=0:12 --ways --annotate legend -o plans.svg
  entombed slice --size 30 --plane 1,1,-1,15 -o oblique.pdf";

pub fn declare() -> Command {
    let command = Command::new("slice")
        .about("Print or draw cross-sections")
        .after_help(EXAMPLES)
        .arg(flags::output_flag("An .svg, .pdf, .png or .tif; without it, text goes to standard output"));
    flags::with_scene_flags(command, &[Scope::Colors, Scope::ViewAndSlice, Scope::Figure, Scope::Slice])
}

pub fn run(matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let scene = slice_scene(matches)?;
    warn_about_unused_flags(matches, &scene, Product::Slice);
    let path = flags::output_path(matches);
    // Text shows no route.
    let route = if path.is_some() { scene.style.route } else { None };
    maze_builder::check_analyses_fit(&scene, &Style { route, ..scene.style.clone() }.analyses())?;
    let file = match path {
        Some(path) => Some(SliceFile::new(create_output(matches, &scene, path, Content::Sections)?, &scene)?),
        None => None,
    };
    let copy = SceneCopy::create(matches, &scene)?;
    let maze = with_progress(|progress| {
        let maze = match route {
            Some(_) => maze_builder::maze(matches, &scene, progress)?,
            None => maze_builder::part_of_maze(matches, &scene, section_boxes(&scene), progress)?,
        };
        if let Some(file) = file {
            let route = match scene.style.route {
                Some(ends) => find_route(&maze, ends, progress)?,
                None => Vec::new(),
            };
            super::render::print_route(&route);
            print_notes(&file.save(&scene, &maze, &route, progress)?);
        }
        Ok::<_, Failure>(maze)
    })?;
    copy.save(&scene, Some(&maze))?;
    if path.is_none() {
        write_sections_as_text(out, &scene, &maze)?;
    }
    Ok(())
}

/// The scene with its sections spelt out, so that saving it keeps this very slice.
fn slice_scene(matches: &ArgMatches) -> Result<Scene> {
    let mut base = opening::open_for_drawing(matches, DrawnAs::Slice)?.map(|opened| opened.scene).unwrap_or_default();
    if !base.is_slice() {
        base = base.into_slice();
    }
    let mut scene = scenes::scene_from(matches, base)?;
    if !scene.is_slice() {
        let layers = scene.clip_region().cells.range(Axis::Z);
        scene.slices.at.push(SectionRange::single(Axis::Z, layers.start.midpoint(layers.end)));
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
