//! The flags that commands share, made from the table of settings.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint};

use crate::error::{Context, Result};
use crate::export::expand_home;
use crate::scene::{Key, SETTINGS, Scope, Section, Setting};

const ADAPTER_HELP: &str =
    "The graphics adapter: its number in `entombed info`, part of its name, or cpu for the built-in ray caster";

/// Adds FILE, the maze flags and those of the other `scopes`.
pub fn with_scene_flags(command: Command, scopes: &[Scope]) -> Command {
    let file = Arg::new("file")
        .value_name("FILE")
        .help("A scene, a figure that entombed wrote, or a volume: .npy, .npz, .vox, PNG, TIFF or text; - reads standard input");
    let mut command = command
        .arg(path_valued(file))
        .arg(save_scene_flag())
        .arg(volume_flag())
        .arg(value_flag("panel", "LETTER", "The panel to open, if the figure is composed of several"))
        .arg(value_flag(
            "threshold",
            "T",
            "For more than two values: wall is above this in an array, a stack or a table, and at or below it in a picture",
        ))
        .arg(value_flag("wall-chars", "CHARS", "In a maze as text, exactly these characters are walls"))
        .arg(value_flag("array", "NAME", "The array to read from an .npz that has several"))
        .arg(value_flag("channel", "N", "The channel to read from a TIFF that has several, counted from 0"))
        .arg(value_flag("pixels-per-cell", "N", "The side of a cell in a picture [default: that of its squares]"))
        .arg(value_flag("adapter", "NAME", ADAPTER_HELP));
    if !scopes.is_empty() {
        command = command.arg(embed_cells_flag());
    }
    if scopes.contains(&Scope::Figure) {
        let help =
            "Take the camera, cuts, style and views from this scene or figure, and the maze from FILE and the flags";
        command = command.arg(path_valued(value_flag("scene", "FILE", help)));
    }
    if scopes.contains(&Scope::View) {
        command = command.arg(view_flag().help_heading("Camera"));
    }
    let settings = SETTINGS.iter().filter(|setting| setting.scope == Scope::Maze || scopes.contains(&setting.scope));
    command.args(settings.flat_map(setting_flags))
}

/// Adds the flags for the size and the text of a figure, for a command that has no scene of its own.
pub fn with_page_flags(command: Command) -> Command {
    let settings = SETTINGS.iter().filter(|setting| setting.scope == Scope::Figure);
    command
        .args([save_scene_flag(), volume_flag(), embed_cells_flag(), value_flag("adapter", "NAME", ADAPTER_HELP)])
        .args(settings.flat_map(setting_flags))
}

/// Adds the flags of these settings, beside those of the command's scopes.
pub fn with_setting_flags(command: Command, keys: &[Key]) -> Command {
    command.args(keys.iter().flat_map(|key| setting_flags(key.setting())))
}

pub fn view_flag() -> Arg {
    value_flag("view", "NAME", "Start from the camera and the cuts of this view of FILE")
}

fn volume_flag() -> Arg {
    let help =
        "Where to look for a figure's volume: its file, a scene or figure that holds it, or a folder; may be repeated";
    path_valued(value_flag("volume", "PATH", help))
}

fn embed_cells_flag() -> Arg {
    switch("embed-cells", "Also store all the cells of a volume in the figure, up to 128³")
}

fn save_scene_flag() -> Arg {
    path_valued(value_flag("save-scene", "OUT.toml", "Also write the whole scene to this file"))
}

/// The flags of a setting, under its section's heading. A switch has two: `--name` and `--no-name`.
fn setting_flags(setting: &Setting) -> Vec<Arg> {
    let heading = match setting.section {
        Section::Maze => "Maze",
        Section::Camera => "Camera",
        Section::Cut => "Cuts",
        Section::Style => "Style",
        Section::Figure => "Figure",
    };
    let flags = if setting.is_switch() { switch_flags(setting) } else { vec![setting_value_flag(setting)] };
    flags.into_iter().map(|flag| flag.help_heading(heading)).collect()
}

fn switch_flags(setting: &Setting) -> Vec<Arg> {
    let name = setting.key.flag();
    let bare_switch = |name: String| Arg::new(name.clone()).long(name).action(ArgAction::SetTrue);
    let on = bare_switch(name.clone()).help(setting.help);
    let off = bare_switch(format!("no-{name}")).help(format!("The opposite of --{name}")).overrides_with(name);
    vec![on, off]
}

fn setting_value_flag(setting: &Setting) -> Arg {
    let name = setting.key.flag();
    let flag = value_flag(setting.key.id(), setting.value_name, setting.help).long(name);
    if setting.key == Key::Rules { path_valued(flag) } else { flag.value_parser(SuggestingParser(setting.choices)) }
}

/// A flag that takes no value.
pub fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help).action(ArgAction::SetTrue)
}

/// A flag that takes a value, which may start with a minus. It keeps all its values: see [`last`].
pub fn value_flag(name: impl Into<clap::builder::Str>, value_name: &'static str, help: &'static str) -> Arg {
    let name = name.into();
    Arg::new(name.clone())
        .long(name)
        .value_name(value_name)
        .help(help)
        .action(ArgAction::Append)
        .allow_hyphen_values(true)
        .hide_possible_values(true)
}

/// Makes an argument take a path, in which `~` is expanded.
pub fn path_valued(arg: Arg) -> Arg {
    arg.value_parser(clap::builder::PathBufValueParser::new().map(expand_home)).value_hint(ValueHint::FilePath)
}

/// The flag `-o`.
pub fn output_flag(help: &'static str) -> Arg {
    path_valued(Arg::new("output").short('o').long("output").value_name("PATH").help(help).action(ArgAction::Append))
}

pub fn output_path(matches: &ArgMatches) -> Option<&Path> {
    last::<PathBuf>(matches, "output").map(PathBuf::as_path)
}

/// The value of a flag, if the command has it. Of several, the last counts.
pub fn last<'a, T: Clone + Send + Sync + 'static>(matches: &'a ArgMatches, id: &str) -> Option<&'a T> {
    matches.try_get_many(id).ok()??.next_back()
}

/// The value of a flag, if it was given. An error names the flag.
pub fn parse_flag<T>(matches: &ArgMatches, id: &str, parse: impl Fn(&str) -> Result<T>) -> Result<Option<T>> {
    let Some(text) = last::<String>(matches, id) else { return Ok(None) };
    let flag = id.trim_start_matches("data-");
    Ok(Some(parse(text).with_context(|| format!("--{flag}"))?))
}

/// The paths of a flag, of which there are none if the command lacks it.
pub fn paths<'a>(matches: &'a ArgMatches, flag: &str) -> impl Iterator<Item = &'a PathBuf> + use<'a> {
    matches.try_get_many(flag).ok().flatten().into_iter().flatten()
}

/// Whether the command has this flag and the user typed it.
pub fn is_given(matches: &ArgMatches, flag: &str) -> bool {
    matches.try_contains_id(flag).unwrap_or(false) && matches.value_source(flag) == Some(ValueSource::CommandLine)
}

/// Takes any text, since the scene checks it, but offers the common values to shell completion.
#[derive(Clone)]
pub struct SuggestingParser(pub &'static [&'static str]);

impl TypedValueParser for SuggestingParser {
    type Value = String;

    fn parse_ref(&self, command: &Command, arg: Option<&Arg>, value: &OsStr) -> Result<String, clap::Error> {
        clap::builder::StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        if self.0.is_empty() {
            return None;
        }
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}
