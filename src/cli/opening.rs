//! Opens the files that a command takes its scene from.

use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::flags::{is_given, last, parse_flag, paths};
use super::scenes::{apply, flag_texts, scene_from};
use super::terminal::{note, print_to_stderr, with_progress};
use crate::error::{Interface, Result, invalid, quoted, require};
use crate::import::STANDARD_INPUT;
use crate::maze::ReadOptions;
use crate::scene::io::{
    NeededVolumes, OpenOptions, OpenedFile, Warning, parse_integer, parse_number, parse_pixels_per_cell,
};
use crate::scene::{Key, Scene, io};

/// The flags that say how to read a volume.
const VOLUME_FLAGS: [&str; 5] = ["threshold", "wall-chars", "array", "channel", "pixels-per-cell"];

/// The scene of FILE, or the default one, as the flags change it.
pub fn scene(matches: &ArgMatches) -> Result<Scene> {
    scene_from(matches, file_scene(matches)?)
}

/// The scene of FILE or the default one, for a command that does not draw the maze.
pub fn file_scene(matches: &ArgMatches) -> Result<Scene> {
    scene_of_file(matches, file_path(matches), None)
}

fn file_path(matches: &ArgMatches) -> Option<&Path> {
    last::<PathBuf>(matches, "file").map(PathBuf::as_path)
}

/// As [`file_scene`], for a command that finds FILE among its arguments itself, and may draw text.
pub fn scene_of_file(matches: &ArgMatches, path: Option<&Path>, drawn_as: Option<DrawnAs>) -> Result<Scene> {
    let Some(mut opened) = open_file(matches, path, drawn_as)? else { return Ok(Scene::default()) };
    opened.mark_anyway();
    let applies = |warning: &&Warning| matches!(warning, Warning::FontReplaced(_)) && drawn_as.is_some();
    for warning in opened.warnings.iter().filter(applies) {
        note(warning.text(Interface::CommandLine));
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
    } else if drawn_as == DrawnAs::Window {
        opened = opened.unmarked_if_foreign();
    }
    let flags_replace_camera = ["camera", "size", "view"].iter().any(|flag| is_given(matches, flag));
    if drawn_as == DrawnAs::Slice || flags_replace_camera {
        opened.warnings.retain(|warning| !warning.concerns_camera());
    }
    for warning in &opened.warnings {
        note(warning.text(Interface::CommandLine));
    }
    Ok(Some(opened))
}

/// Opens FILE, or the panel of it that `--panel` names, and gives it the look of `--scene`.
fn open_file(matches: &ArgMatches, path: Option<&Path>, drawn_as: Option<DrawnAs>) -> Result<Option<OpenedFile>> {
    let mut opened = read_file(matches, path, drawn_as)?;
    let look_path = last::<PathBuf>(matches, "scene").map(PathBuf::as_path);
    let mut look = look_path.map(|path| read_look(matches, path)).transpose()?;
    let is_composed = [&opened, &look].into_iter().flatten().any(|file| file.composition.is_some());
    require!(is_composed || !is_given(matches, "panel"), "--panel applies to a figure that `entombed compose` wrote");
    if let Some((opened, path)) = opened.as_mut().zip(path) {
        choose_panel(matches, opened, path, drawn_as)?;
        print_volume_summary(&opened.scene);
    }
    if let Some((look, path)) = look.as_mut().zip(look_path) {
        choose_panel(matches, look, path, None)?;
    }
    match look {
        Some(look) => with_maze_of(matches, look, opened).map(Some),
        None => Ok(opened),
    }
}

fn read_look(matches: &ArgMatches, path: &Path) -> Result<OpenedFile> {
    let options = OpenOptions { needed_volumes: NeededVolumes::None, ..search_options(matches)? };
    let mut look = with_progress(|progress| io::open_file(path, &options, progress))?;
    require!(!look.is_volume(), "--scene takes a scene or a figure, and {} is a volume", path.display());
    look.warnings.retain(|warning| is_relevant(matches, warning));
    Ok(look)
}

/// The scene of `--scene`, with the maze that FILE and the flags describe.
fn with_maze_of(matches: &ArgMatches, look: OpenedFile, data: Option<OpenedFile>) -> Result<OpenedFile> {
    let mut maze_scene = Scene::default();
    if let Some(data) = data {
        maze_scene.source = data.scene.source;
    }
    // The look must adapt to the final maze, so its flags come first. Applying them again later changes nothing.
    let mut changes = flag_texts(matches)?;
    changes.retain(|(key, _)| key.affects_maze());
    let scene = look.scene.showing(apply(&maze_scene, &changes)?.source);
    let [old_size, new_size] = [&look.scene, &scene].map(|scene| scene.grid().size_text());
    if old_size != new_size {
        note(format_args!("--scene was made for {old_size}, and is fitted to {new_size}"));
    }
    let dropped = settings_dropped(&look.scene, &scene);
    if !dropped.is_empty() {
        note(format_args!("what lies outside this maze is dropped from {}", dropped.join(", ")));
    }
    if scene.style.color != look.scene.style.color {
        note("a volume has no decisions to colour by, so its walls are plain");
    }
    Ok(OpenedFile { scene, composition: None, ..look })
}

/// The flags of the settings that name cells or layers, and that differ between the scenes.
fn settings_dropped(old: &Scene, new: &Scene) -> Vec<String> {
    let keys = [Key::Clip, Key::Cutaway, Key::Plane, Key::Select, Key::Route, Key::At, Key::SectionsAt];
    let differs = |key: &Key| key.setting().value(old) != key.setting().value(new);
    keys.into_iter().filter(differs).map(|key| format!("--{}", key.flag())).collect()
}

fn choose_panel(matches: &ArgMatches, opened: &mut OpenedFile, path: &Path, drawn_as: Option<DrawnAs>) -> Result<()> {
    let Some(composition) = &opened.composition else { return Ok(()) };
    if let Some(letter) = last::<String>(matches, "panel") {
        opened.panel =
            composition.panel_index(letter).map_err(|error| invalid!("--panel: {}: {error}", path.display()))?;
        opened.scene = composition.panels[opened.panel].clone();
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

/// The options that say where to look for the files that a scene names.
pub fn search_options(matches: &ArgMatches) -> Result<OpenOptions> {
    let search_paths: Vec<_> = paths(matches, "volume").cloned().collect();
    for path in &search_paths {
        require!(path.exists() || path == STANDARD_INPUT, "--volume: there is no {}", path.display());
    }
    Ok(OpenOptions { search_paths, ..OpenOptions::default() })
}

fn read_file(matches: &ArgMatches, path: Option<&Path>, drawn_as: Option<DrawnAs>) -> Result<Option<OpenedFile>> {
    let Some(path) = path else {
        for flag in VOLUME_FLAGS.into_iter().chain(["volume"]) {
            require!(!is_given(matches, flag), "--{flag} applies to a volume, so it needs FILE");
        }
        return Ok(None);
    };
    if !path.exists() && path.extension().is_none() && path != STANDARD_INPUT {
        let message = invalid!("{} is not a command, a flag or a file", quoted(&path.to_string_lossy()));
        return Err(message.flag_hint("a value has no spaces, as in --width 88mm, and a switch takes none"));
    }
    let reading = read_options(matches)?;
    let needed_volumes = match last::<String>(matches, "panel") {
        Some(panel) if drawn_as != Some(DrawnAs::Window) => NeededVolumes::OfPanel(panel.clone()),
        _ => NeededVolumes::All,
    };
    let options = OpenOptions { reading, needed_volumes, ..search_options(matches)? };

    let mut opened = with_progress(|progress| io::open_file(path, &options, progress))?;
    opened.warnings.retain(|warning| is_relevant(matches, warning));
    for flag in VOLUME_FLAGS {
        require!(
            opened.is_volume() || is_given(matches, "volume") || !is_given(matches, flag),
            "--{flag} applies to a volume, and {} is a scene",
            path.display()
        );
    }
    if let Some(volume) = opened.scene.source.volume().filter(|_| opened.is_volume()) {
        let ReadOptions { threshold, wall_chars, array, .. } = &volume.origin.options;
        let are_used = [threshold.is_some(), wall_chars.is_some(), array.is_some()];
        for (flag, _) in VOLUME_FLAGS.iter().zip(are_used).filter(|(flag, is_used)| !is_used && is_given(matches, flag))
        {
            note(format_args!("--{flag} does not apply to this file"));
        }
    }
    Ok(Some(opened))
}

fn read_options(matches: &ArgMatches) -> Result<ReadOptions> {
    let wall_chars = last::<String>(matches, "wall-chars").cloned();
    require!(wall_chars.as_deref() != Some(""), "--wall-chars is empty; put a # in quotes, since it starts a comment");
    Ok(ReadOptions {
        threshold: parse_flag(matches, "threshold", parse_number)?,
        wall_chars,
        array: last::<String>(matches, "array").cloned(),
        channel: parse_flag(matches, "channel", parse_integer)?,
        pixels_per_cell: parse_flag(matches, "pixels-per-cell", parse_pixels_per_cell)?,
    })
}

pub fn print_volume_summary(scene: &Scene) {
    if let Some(volume) = scene.source.volume() {
        print_to_stderr(format_args!("read {}: {}", volume.origin.title(), volume.summary()));
    }
}

/// Whether a warning about a file still holds after the flags.
pub fn is_relevant(matches: &ArgMatches, warning: &Warning) -> bool {
    !(is_given(matches, "font") && matches!(warning, Warning::FontReplaced(_)))
}
