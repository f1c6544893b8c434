//! The flags that commands share, made from the table of settings, and the scene that they describe.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::{PossibleValue, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint};

use super::terminal::{note, tell, with_progress};
use crate::error::{invalid, require};
use crate::export::{Output, create_toml, expanded};
use crate::maze::Maze;
use crate::progress::Progress;
use crate::render::{Gpu, make_maze};
use crate::scene::{
    Annotation, Generator, Height, Key, Opened, SETTINGS, Scene, Scope, Setting, doubt, is_random, load_rules,
    parse_number, rules_as_text,
};

/// Takes any text, since the scene checks it, but offers the usual values to shell completion.
#[derive(Clone)]
pub struct Suggesting(pub &'static [&'static str]);

impl TypedValueParser for Suggesting {
    type Value = String;

    fn parse_ref(&self, command: &Command, arg: Option<&Arg>, value: &OsStr) -> Result<String, clap::Error> {
        clap::builder::StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        (!self.0.is_empty()).then(|| Box::new(self.0.iter().map(PossibleValue::new)) as _)
    }
}

pub fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help).action(ArgAction::SetTrue)
}

pub fn valued(name: impl Into<clap::builder::Str>, form: &'static str, help: &'static str) -> Arg {
    let name = name.into();
    Arg::new(name.clone()).long(name).value_name(form).help(help).allow_hyphen_values(true).hide_possible_values(true)
}

fn path_valued(arg: Arg) -> Arg {
    arg.value_parser(clap::builder::PathBufValueParser::new().map(expanded)).value_hint(ValueHint::FilePath)
}

pub fn output_flag(help: &'static str) -> Arg {
    path_valued(Arg::new("output").short('o').long("output").value_name("PATH").help(help))
}

pub fn output_path(matches: &ArgMatches) -> Option<&Path> {
    matches.get_one::<PathBuf>("output").map(PathBuf::as_path)
}

fn setting_flags(setting: &Setting) -> Vec<Arg> {
    let heading = match setting.section {
        "maze" => "Maze",
        "camera" => "Camera",
        "cut" => "Cuts",
        "style" => "Style",
        _ => "Figure",
    };
    let flag = setting.key.flag();
    let flags = match setting.key {
        _ if setting.is_switch() => {
            let negation = format!("no-{flag}");
            let plain = |name: &String| Arg::new(name.clone()).long(name.clone()).action(ArgAction::SetTrue);
            let negated = plain(&negation).help(format!("The opposite of --{flag}")).overrides_with(flag.clone());
            vec![plain(&flag).help(setting.help), negated]
        }
        Key::Rules => vec![path_valued(valued(flag, setting.form, setting.help))],
        Key::Clip | Key::At | Key::SectionsAt | Key::Annotate | Key::ConflictContexts => {
            vec![
                valued(setting.key.id(), setting.form, setting.help)
                    .long(flag)
                    .value_parser(Suggesting(setting.choices))
                    .action(ArgAction::Append),
            ]
        }
        _ => vec![valued(flag, setting.form, setting.help).value_parser(Suggesting(setting.choices))],
    };
    flags.into_iter().map(|flag| flag.help_heading(heading)).collect()
}

/// Adds FILE, the maze flags and those of the other `scopes`.
pub fn with_scene_flags(command: Command, scopes: &[Scope]) -> Command {
    let settings = SETTINGS.iter().filter(|setting| setting.scope == Scope::Maze || scopes.contains(&setting.scope));
    let file = Arg::new("file")
        .value_name("FILE")
        .help("A scene, a figure that entombed wrote, or a volume as .npy, .vox or text. Flags override it");
    command
        .arg(path_valued(file))
        .arg(path_valued(valued("save-scene", "OUT.toml", "Also write the whole scene to this file")))
        .arg(valued("threshold", "T", "In an .npy of more than two values, wall is above this").requires("file"))
        .arg(valued("adapter", "NAME", "The graphics adapter: its number in `entombed info`, or part of its name"))
        .args(scopes.contains(&Scope::Space).then(|| {
            valued("view", "NAME", "Start from the camera and the cuts of this view of FILE").help_heading("Camera")
        }))
        .args(settings.flat_map(setting_flags))
}

pub fn is_given(matches: &ArgMatches, flag: &str) -> bool {
    matches.try_contains_id(flag).unwrap_or(false) && matches.value_source(flag) == Some(ValueSource::CommandLine)
}

/// Whether the GPU is asked for by flag. A scene's own choice is no reason to need an adapter: the bits are the same.
pub fn asks_for_gpu(matches: &ArgMatches, scene: &Scene) -> bool {
    is_given(matches, "generator") && scene.generator == Generator::Gpu
}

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
pub fn drawn_scene(matches: &ArgMatches, has_camera: bool) -> Result<Option<Opened>> {
    let mut opened = open_file(matches)?;
    // What is plainly no maze by the paper's rules may be one by others.
    if ["rules", "conflicts"].iter().any(|flag| is_given(matches, flag)) {
        opened.iter_mut().for_each(Opened::mark_anyway);
    }
    // These flags replace the camera of FILE.
    if !has_camera || ["camera", "size", "view"].iter().any(|flag| is_given(matches, flag)) {
        opened.iter_mut().for_each(|opened| opened.notes.retain(|note| !note.contains("--camera")));
    }
    Ok(opened.inspect(|opened| opened.notes.iter().for_each(note)))
}

/// The scene of FILE or the default one, for a command that does not draw the maze.
pub fn file_scene(matches: &ArgMatches) -> Result<Scene> {
    let Some(mut opened) = open_file(matches)? else { return Ok(Scene::default()) };
    opened.mark_anyway();
    Ok(opened.scene)
}

fn open_file(matches: &ArgMatches) -> Result<Option<Opened>> {
    let Some(path) = matches.get_one::<PathBuf>("file") else { return Ok(None) };
    let threshold = matches.get_one::<String>("threshold").map(|text| parse_number(text)).transpose();
    let threshold = threshold.map_err(|error| invalid!("--threshold: {error}"))?;
    let opened = with_progress(|progress| Scene::open(path, threshold, progress))?;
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
        base = base.seen_from(base.view(name).map_err(|error| invalid!("--view: {error}"))?);
    }
    let mut changes = Vec::new();
    for setting in SETTINGS {
        let Some(mut text) = given(matches, setting)? else { continue };
        if setting.key == Key::Rules {
            base = apply(&base, &[(Key::Rules, text)])?;
            continue;
        }
        adjust(setting.key, &base, &mut text);
        doubt(setting.key, &text).into_iter().for_each(note);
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
        scene.fill_frame();
    }
    if changes.iter().any(|(key, text)| *key == Key::Seed && is_random(text)) {
        tell(format_args!("seed {}", scene.recipe.seed));
    }
    Ok(scene)
}

pub fn adapter(matches: &ArgMatches) -> Option<&str> {
    matches.get_one::<String>("adapter").map(String::as_str)
}

/// The adapter that `--adapter` names, or the best one on which `rehearse` succeeds.
pub fn open_gpu(matches: &ArgMatches, rehearse: impl Fn(&Gpu) -> Result<()>) -> Result<Gpu> {
    let gpu = Gpu::headless(adapter(matches), rehearse)?;
    gpu.passed_over.iter().for_each(|reason| note(format_args!("{reason}; using {}", gpu.title())));
    Ok(gpu)
}

/// Makes mazes for a command that draws nothing, and so opens an adapter only if the GPU is asked for.
pub struct Maker(Option<Gpu>);

impl Maker {
    pub fn new(matches: &ArgMatches, scene: &Scene) -> Result<Self> {
        scene.recipe.check()?;
        Ok(Self(
            asks_for_gpu(matches, scene)
                .then(|| open_gpu(matches, |gpu| gpu.rehearse_generating(scene)))
                .transpose()?,
        ))
    }

    pub fn make(&self, scene: &Scene, progress: &Progress) -> Result<Maze> {
        make_maze(scene, self.0.as_ref(), progress)
    }
}

/// The scene's maze, for a command that needs just the one. It tells the user what they should know of it.
pub fn maze(matches: &ArgMatches, scene: &Scene, progress: &Progress) -> Result<Maze> {
    let maze = Maker::new(matches, scene)?.make(scene, progress)?;
    tell_caveat(&maze);
    Ok(maze)
}

pub fn tell_caveat(maze: &Maze) {
    if let Some(caveat) = maze.caveat() {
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
        let made = (maze.is_none() && scene.camera.needs_maze()).then(|| Maze::generate(&scene.recipe)).transpose()?;
        let text = scene.resolved(maze.or(made.as_ref()))?.saved_in(output.path()).to_toml();
        output.save_text(&text).map(drop)
    }
}
