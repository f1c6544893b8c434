//! Opens the files that a command takes its scene from.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::ArgMatches;

use super::advice::warning_text;
use super::flags::is_given;
use super::scenes::scene_from;
use super::terminal::{note, print_to_stderr, with_progress};
use crate::error::{invalid, require};
use crate::maze::ReadOptions;
use crate::scene::io::{OpenedFile, Warning, parse_number};
use crate::scene::{Scene, io};

/// The flags that say how to read a volume.
const VOLUME_FLAGS: [&str; 3] = ["threshold", "wall-chars", "array"];

/// The scene of FILE, or the default one, as the flags change it.
pub fn scene(matches: &ArgMatches) -> Result<Scene> {
    scene_from(matches, file_scene(matches)?)
}

/// The scene of FILE or the default one, for a command that does not draw the maze.
pub fn file_scene(matches: &ArgMatches) -> Result<Scene> {
    scene_of_file(matches, file_path(matches), None)
}

fn file_path(matches: &ArgMatches) -> Option<&Path> {
    matches.get_one::<PathBuf>("file").map(PathBuf::as_path)
}

/// As [`file_scene`], for a command that finds FILE among its arguments itself, and may draw text.
pub fn scene_of_file(matches: &ArgMatches, path: Option<&Path>, drawn_as: Option<DrawnAs>) -> Result<Scene> {
    let Some(mut opened) = open_file(matches, path, drawn_as)? else { return Ok(Scene::default()) };
    opened.mark_anyway();
    let applies = |warning: &&Warning| match warning {
        Warning::Import(_) => true,
        Warning::FontReplaced(_) => drawn_as.is_some(),
        _ => false,
    };
    for warning in opened.warnings.iter().filter(applies) {
        note(warning_text(warning));
    }
    Ok(opened.scene)
}

/// How a command draws the maze.
#[derive(Clone, Copy, PartialEq)]
pub enum DrawnAs {
    /// A 3D view, through the scene's camera.
    View,
    /// The same in the window, which can go from one panel of a composed figure to another.
    Window,
    /// Sections, which need no camera.
    Slice,
    Explanation,
}

/// Opens FILE, if there is one, for a command that draws the maze, and prints the warnings that apply.
pub fn open_for_drawing(matches: &ArgMatches, drawn_as: DrawnAs) -> Result<Option<OpenedFile>> {
    let Some(mut opened) = open_file(matches, file_path(matches), Some(drawn_as))? else { return Ok(None) };
    // What is plainly no maze by the paper's rules may be one by others.
    if is_given(matches, "rules") || is_given(matches, "conflicts") {
        opened.mark_anyway();
    }
    let flags_replace_camera = ["camera", "size", "view"].iter().any(|flag| is_given(matches, flag));
    if drawn_as == DrawnAs::Slice || flags_replace_camera {
        opened.warnings.retain(|warning| !warning.concerns_camera());
    }
    for warning in &opened.warnings {
        note(warning_text(warning));
    }
    Ok(Some(opened))
}

/// Opens FILE, or the panel of it that `--panel` names.
fn open_file(matches: &ArgMatches, path: Option<&Path>, drawn_as: Option<DrawnAs>) -> Result<Option<OpenedFile>> {
    let mut opened = read_file(matches, path)?;
    let is_composed = opened.as_ref().is_some_and(|opened| opened.composition.is_some());
    require!(is_composed || !is_given(matches, "panel"), "--panel applies to a figure that `entombed compose` wrote");
    if let Some((opened, path)) = opened.as_mut().zip(path) {
        choose_panel(matches, opened, path, drawn_as)?;
        print_volume_summary(&opened.scene);
    }
    Ok(opened)
}

fn choose_panel(matches: &ArgMatches, opened: &mut OpenedFile, path: &Path, drawn_as: Option<DrawnAs>) -> Result<()> {
    let Some(composition) = &opened.composition else { return Ok(()) };
    if let Some(letter) = matches.get_one::<String>("panel") {
        let index = composition.panel_index(letter).map_err(|error| invalid!("--panel: {error}"))?;
        opened.scene = composition.panels[index].clone();
        return Ok(());
    }
    require!(
        drawn_as == Some(DrawnAs::Window) || composition.panels.len() == 1,
        "{} has the panels {}; choose one with --panel, or redraw them all with `entombed compose`",
        path.display(),
        composition.letters()
    );
    Ok(())
}

fn read_file(matches: &ArgMatches, path: Option<&Path>) -> Result<Option<OpenedFile>> {
    let Some(path) = path else {
        for flag in VOLUME_FLAGS {
            require!(!is_given(matches, flag), "--{flag} applies to a volume, so it needs FILE");
        }
        return Ok(None);
    };
    let threshold = match matches.get_one::<String>("threshold") {
        Some(text) => Some(parse_number(text).map_err(|error| invalid!("--threshold: {error}"))?),
        None => None,
    };
    let wall_chars = matches.get_one::<String>("wall-chars").cloned();
    require!(wall_chars.as_deref() != Some(""), "--wall-chars is empty; put a # in quotes, since it starts a comment");
    let array = matches.get_one::<String>("array").cloned();
    let options = ReadOptions { threshold, wall_chars, array, as_version_2: false };

    let mut opened = with_progress(|progress| io::open_file(path, &options, progress))?;
    opened.warnings.retain(|warning| is_relevant(matches, warning));
    for flag in VOLUME_FLAGS {
        require!(
            opened.is_volume || !is_given(matches, flag),
            "--{flag} applies to a volume, and {} is a scene",
            path.display()
        );
    }
    Ok(Some(opened))
}

pub fn print_volume_summary(scene: &Scene) {
    if let Some(volume) = scene.source.volume() {
        print_to_stderr(format_args!("read {}: {}", volume.origin.name, volume.summary()));
    }
}

/// Whether a warning about a file still holds after the flags.
pub fn is_relevant(matches: &ArgMatches, warning: &Warning) -> bool {
    !(is_given(matches, "font") && matches!(warning, Warning::FontReplaced(_)))
}
