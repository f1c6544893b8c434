//! The scene that FILE and the flags describe, and its copy for `--save-scene`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::ArgMatches;

use super::advice::warning_text;
use super::flags::is_given;
use super::terminal::{note, print_to_stderr, with_progress};
use crate::error::{invalid, require};
use crate::export::{Output, create_toml};
use crate::maze::{Maze, ReadOptions};
use crate::scene::io::{OpenedFile, Warning, is_random, load_rules, parse_number, rules_as_text, setting_warning};
use crate::scene::{Annotation, Composition, Height, Key, SETTINGS, Scene, Setting, io, layout};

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

/// The scene `base`, as the flags change it.
pub fn scene_from(matches: &ArgMatches, base: Scene) -> Result<Scene> {
    scene_with(matches, base, |_, _, _| {})
}

/// As [`scene_from`]. `adjust` may rewrite a flag's text; it sees the key, and the scene with the rules already chosen.
pub fn scene_with(matches: &ArgMatches, mut base: Scene, adjust: impl Fn(Key, &Scene, &mut String)) -> Result<Scene> {
    if let Ok(Some(name)) = matches.try_get_one::<String>("view") {
        let view = base.view(name).map_err(|error| invalid!("--view: {error}"))?;
        base = base.with_view(view);
    }
    let mut changes = Vec::new();
    for setting in SETTINGS {
        let Some(mut text) = flag_text(matches, setting)? else { continue };
        if setting.key == Key::Rules {
            base = apply(&base, &[(Key::Rules, text)])?;
            continue;
        }
        adjust(setting.key, &base, &mut text);
        if let Some(warning) = setting_warning(setting.key, &text) {
            note(warning_text(&warning));
        }
        changes.push((setting.key, text));
    }
    let mut scene = apply(&base, &changes)?;

    let is_changed = |key| changes.iter().any(|(changed, _)| *changed == key);
    if is_changed(Key::SectionsAt) && !is_changed(Key::Annotate) {
        scene.figure.annotate[Annotation::Sections as usize] = true;
    }
    // The camera of FILE was placed for another shape.
    let asks_to_fit = is_changed(Key::Height) && scene.figure.height == Height::Fit;
    if asks_to_fit && scene.camera.is_placed() && !is_changed(Key::Eye) {
        layout::fill_frame(&mut scene);
    }
    if is_changed(Key::Select) && adds_inset_to_saved_camera(&base, &scene) {
        note("the saved camera leaves no room for the inset; --camera iso or --height fit makes some");
    }
    if changes.iter().any(|(key, text)| *key == Key::Seed && is_random(text)) {
        print_to_stderr(format_args!("seed {}", scene.setting_text(Key::Seed)));
    }
    Ok(scene)
}

/// The setting and the text of each flag that the user typed.
pub fn flag_texts(matches: &ArgMatches) -> Result<Vec<(Key, String)>> {
    let mut texts = Vec::new();
    for setting in SETTINGS {
        texts.extend(flag_text(matches, setting)?.map(|text| (setting.key, text)));
    }
    Ok(texts)
}

/// The text of a setting's flag, if the command has that flag and the user typed it. Repeats are joined with commas.
fn flag_text(matches: &ArgMatches, setting: &Setting) -> Result<Option<String>> {
    let id = setting.key.id();
    if setting.is_switch() {
        let text = if is_given(matches, &id) {
            Some("true".into())
        } else if is_given(matches, &format!("no-{id}")) {
            Some("false".into())
        } else {
            None
        };
        return Ok(text);
    }
    if setting.key == Key::Rules {
        let Ok(Some(path)) = matches.try_get_one::<PathBuf>("rules") else { return Ok(None) };
        return Ok(Some(rules_as_text(&load_rules(path)?)));
    }
    let Ok(Some(values)) = matches.try_get_many::<String>(&id) else { return Ok(None) };
    Ok(Some(values.cloned().collect::<Vec<_>>().join(",")))
}

/// Applies changes to a scene. An error names the flag that caused it.
pub fn apply(scene: &Scene, changes: &[(Key, String)]) -> Result<Scene> {
    let changes: Vec<_> = changes.iter().map(|(key, text)| (*key, text.as_str())).collect();
    let changed = scene.apply(&changes).map_err(|cause| invalid!("--{}: {}", cause.key.flag(), cause.error))?;
    Ok(changed)
}

/// Whether `scene` gains the inset of a selected cell, and keeps a camera that was placed for `base` without one.
fn adds_inset_to_saved_camera(base: &Scene, scene: &Scene) -> bool {
    let gains_selection = scene.style.select.is_some() && base.style.select.is_none();
    let has_inset = scene.figure.font_size.is_some() && !scene.is_slice();
    let keeps_saved_camera = base.camera.is_placed() && scene.camera == base.camera;
    gains_selection && has_inset && keeps_saved_camera
}

/// The file of `--save-scene`, opened before the work so that a bad path fails early.
pub struct SceneCopy(Option<Output>);

impl SceneCopy {
    pub fn create(matches: &ArgMatches) -> Result<Self> {
        let Some(path) = matches.get_one::<PathBuf>("save-scene") else { return Ok(Self(None)) };
        let output = matches.try_get_one::<PathBuf>("output").ok().flatten();
        let is_same = output.is_some_and(|output| std::path::absolute(output).ok() == std::path::absolute(path).ok());
        require!(!is_same, "-o and --save-scene both name {}", path.display());
        Ok(Self(Some(create_toml(path)?)))
    }

    pub fn save_composition(self, composition: &Composition) -> Result<()> {
        let Some(output) = self.0 else { return Ok(()) };
        let text = io::composition_to_toml(composition, output.path());
        output.save_text(&text)?;
        Ok(())
    }

    /// Writes the scene whole. It generates the maze if the camera needs one and `maze` is `None`.
    pub fn save(self, scene: &Scene, maze: Option<&Maze>) -> Result<()> {
        let Some(output) = self.0 else { return Ok(()) };
        let generated;
        let maze = if maze.is_none() && scene.camera.needs_maze() {
            generated = Maze::of(&scene.source)?;
            Some(&generated)
        } else {
            maze
        };
        let resolved = layout::resolve_defaults(scene, maze)?;
        let text = io::to_toml(&io::with_relative_paths(&resolved, output.path()));
        output.save_text(&text)?;
        Ok(())
    }
}
