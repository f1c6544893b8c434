//! The scene that FILE and the flags describe, and its copy for `--save-scene`.

use std::path::PathBuf;

use anyhow::Result;
use clap::ArgMatches;

use super::advice::warning_text;
use super::flags::is_given;
use super::terminal::{note, print_to_stderr, with_progress};
use crate::error::{invalid, require};
use crate::export::{Output, create_toml};
use crate::maze::Maze;
use crate::scene::io::{OpenedFile, is_random, load_rules, parse_number, rules_as_text, setting_warning};
use crate::scene::{Annotation, Height, Key, SETTINGS, Scene, Setting, io, layout};

/// The text of a setting's flag, if the command has that flag and it was given.
fn given(matches: &ArgMatches, setting: &Setting) -> Result<Option<String>> {
    let flag = setting.key.id();
    if setting.is_switch() {
        let value = [("true", flag.clone()), ("false", format!("no-{flag}"))]
            .into_iter()
            .find(|(_, name)| is_given(matches, name));
        return Ok(value.map(|(value, _)| value.into()));
    }
    if setting.key == Key::Rules {
        return matches.get_one::<PathBuf>("rules").map(|path| Ok(rules_as_text(&load_rules(path)?))).transpose();
    }
    let values = matches.try_get_many::<String>(&flag).ok().flatten();
    Ok(values.map(|values| values.cloned().collect::<Vec<_>>().join(",")))
}

/// The scene of FILE, for a command that draws the maze.
pub fn drawn_scene(matches: &ArgMatches, has_camera: bool) -> Result<Option<OpenedFile>> {
    let mut opened = open_file(matches)?;
    // What is plainly no maze by the paper's rules may be one by others.
    if ["rules", "conflicts"].iter().any(|flag| is_given(matches, flag)) {
        opened.iter_mut().for_each(OpenedFile::mark_anyway);
    }
    // These flags replace the camera of FILE.
    if !has_camera || ["camera", "size", "view"].iter().any(|flag| is_given(matches, flag)) {
        opened.iter_mut().for_each(|opened| opened.warnings.retain(|warning| !warning.concerns_camera()));
    }
    Ok(opened.inspect(|opened| opened.warnings.iter().map(warning_text).for_each(note)))
}

/// The scene of FILE or the default one, for a command that does not draw the maze.
pub fn file_scene(matches: &ArgMatches) -> Result<Scene> {
    let Some(mut opened) = open_file(matches)? else { return Ok(Scene::default()) };
    opened.mark_anyway();
    Ok(opened.scene)
}

fn open_file(matches: &ArgMatches) -> Result<Option<OpenedFile>> {
    let Some(path) = matches.get_one::<PathBuf>("file") else { return Ok(None) };
    let threshold = matches.get_one::<String>("threshold").map(|text| parse_number(text)).transpose();
    let threshold = threshold.map_err(|error| invalid!("--threshold: {error}"))?;
    let opened = with_progress(|progress| io::open_file(path, threshold, progress))?;
    require!(
        opened.is_volume || threshold.is_none(),
        "--threshold applies to an .npy, and {} is a scene",
        path.display()
    );
    Ok(Some(opened))
}

/// The scene of FILE, or the default one, as the flags change it.
pub fn scene(matches: &ArgMatches) -> Result<Scene> {
    scene_from(matches, file_scene(matches)?)
}

pub fn scene_from(matches: &ArgMatches, base: Scene) -> Result<Scene> {
    scene_with(matches, base, |_, _, _| {})
}

/// As [`scene_from`]. `adjust` may rewrite a flag's text; it sees the key, and the scene with the rules already chosen.
pub fn scene_with(matches: &ArgMatches, mut base: Scene, adjust: impl Fn(Key, &Scene, &mut String)) -> Result<Scene> {
    let apply = |scene: &Scene, changes: &[(Key, String)]| {
        let changes: Vec<_> = changes.iter().map(|(key, text)| (*key, text.as_str())).collect();
        scene.apply(&changes).map_err(|refusal| invalid!("--{}: {}", refusal.key.flag(), refusal.error))
    };
    if let Ok(Some(name)) = matches.try_get_one::<String>("view") {
        base = base.with_view(base.view(name).map_err(|error| invalid!("--view: {error}"))?);
    }
    let mut changes = Vec::new();
    for setting in SETTINGS {
        let Some(mut text) = given(matches, setting)? else { continue };
        if setting.key == Key::Rules {
            base = apply(&base, &[(Key::Rules, text)])?;
            continue;
        }
        adjust(setting.key, &base, &mut text);
        setting_warning(setting.key, &text).iter().map(warning_text).for_each(note);
        changes.push((setting.key, text));
    }
    let mut scene = apply(&base, &changes)?;
    let is_changed = |key| changes.iter().any(|(changed, _)| *changed == key);
    scene.figure.annotate[Annotation::Sections as usize] |= is_changed(Key::SectionsAt) && !is_changed(Key::Annotate);
    // The camera of FILE was placed for another shape.
    if is_changed(Key::Height)
        && scene.figure.height == Height::Fit
        && scene.camera.is_placed()
        && !is_changed(Key::Eye)
    {
        layout::fill_frame(&mut scene);
    }
    if is_changed(Key::Select)
        && scene.style.select.is_some()
        && base.style.select.is_none()
        && scene.figure.font_size.is_some()
        && !scene.is_slice()
        && base.camera.is_placed()
        && scene.camera == base.camera
    {
        note("the saved camera leaves no room for the inset; --camera iso or --height fit makes some");
    }
    if changes.iter().any(|(key, text)| *key == Key::Seed && is_random(text)) {
        print_to_stderr(format_args!("seed {}", scene.setting_text(Key::Seed)));
    }
    Ok(scene)
}

/// The file of `--save-scene`, opened before the work.
pub struct SceneCopy(Option<Output>);

impl SceneCopy {
    pub fn create(matches: &ArgMatches) -> Result<Self> {
        let Some(path) = matches.get_one::<PathBuf>("save-scene") else { return Ok(Self(None)) };
        let output = matches.try_get_one::<PathBuf>("output").ok().flatten();
        let is_same = output.is_some_and(|output| std::path::absolute(output).ok() == std::path::absolute(path).ok());
        require!(!is_same, "-o and --save-scene both name {}", path.display());
        Ok(Self(Some(create_toml(path)?)))
    }

    /// Writes the scene whole. It makes the maze if the camera needs one and none is given.
    pub fn save(self, scene: &Scene, maze: Option<&Maze>) -> Result<()> {
        let Some(output) = self.0 else { return Ok(()) };
        let made = (maze.is_none() && scene.camera.needs_maze()).then(|| Maze::of(&scene.source)).transpose()?;
        let text = io::to_toml(&io::with_relative_paths(
            &layout::resolve_defaults(scene, maze.or(made.as_ref()))?,
            output.path(),
        ));
        output.save_text(&text).map(drop)
    }
}
