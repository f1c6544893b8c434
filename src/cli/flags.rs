//! The flags that commands share, made from the table of settings.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint};

use crate::export::expand_home;
use crate::scene::{Key, SETTINGS, Scope, Section, Setting};

/// Takes any text, since the scene checks it, but offers the usual values to shell completion.
#[derive(Clone)]
pub struct SuggestingParser(pub &'static [&'static str]);

impl TypedValueParser for SuggestingParser {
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

pub fn value_flag(name: impl Into<clap::builder::Str>, form: &'static str, help: &'static str) -> Arg {
    let name = name.into();
    Arg::new(name.clone()).long(name).value_name(form).help(help).allow_hyphen_values(true).hide_possible_values(true)
}

fn path_valued(arg: Arg) -> Arg {
    arg.value_parser(clap::builder::PathBufValueParser::new().map(expand_home)).value_hint(ValueHint::FilePath)
}

pub fn output_flag(help: &'static str) -> Arg {
    path_valued(Arg::new("output").short('o').long("output").value_name("PATH").help(help))
}

pub fn output_path(matches: &ArgMatches) -> Option<&Path> {
    matches.get_one::<PathBuf>("output").map(PathBuf::as_path)
}

fn setting_flags(setting: &Setting) -> Vec<Arg> {
    let heading = match setting.section {
        Section::Maze => "Maze",
        Section::Camera => "Camera",
        Section::Cut => "Cuts",
        Section::Style => "Style",
        Section::Figure => "Figure",
    };
    let flag = setting.key.flag();
    let flags = match setting.key {
        _ if setting.is_switch() => {
            let negation = format!("no-{flag}");
            let plain = |name: &String| Arg::new(name.clone()).long(name.clone()).action(ArgAction::SetTrue);
            let negated = plain(&negation).help(format!("The opposite of --{flag}")).overrides_with(flag.clone());
            vec![plain(&flag).help(setting.help), negated]
        }
        Key::Rules => vec![path_valued(value_flag(flag, setting.value_name, setting.help))],
        Key::Clip | Key::At | Key::SectionsAt | Key::Annotate | Key::ConflictContexts => {
            vec![
                value_flag(setting.key.id(), setting.value_name, setting.help)
                    .long(flag)
                    .value_parser(SuggestingParser(setting.choices))
                    .action(ArgAction::Append),
            ]
        }
        _ => vec![value_flag(flag, setting.value_name, setting.help).value_parser(SuggestingParser(setting.choices))],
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
        .arg(path_valued(value_flag("save-scene", "OUT.toml", "Also write the whole scene to this file")))
        .arg(value_flag("threshold", "T", "In an .npy of more than two values, wall is above this").requires("file"))
        .arg(value_flag("adapter", "NAME", "The graphics adapter: its number in `entombed info`, or part of its name"))
        .args(scopes.contains(&Scope::View).then(|| {
            value_flag("view", "NAME", "Start from the camera and the cuts of this view of FILE").help_heading("Camera")
        }))
        .args(settings.flat_map(setting_flags))
}

pub fn is_given(matches: &ArgMatches, flag: &str) -> bool {
    matches.try_contains_id(flag).unwrap_or(false) && matches.value_source(flag) == Some(ValueSource::CommandLine)
}
