//! Tidies the words of a command line, as people type and paste them, before clap reads them.
//!
//! A flag may have the wrong number or kind of dashes. A value with a space in it, as in `--width 88 mm`, leaves a stray
//! word that clap would take for FILE.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, Command};

use crate::error::{Result, invalid, quoted};
use crate::named::Named;
use crate::scene::Unit;
use crate::scene::io::normalize_punctuation;

/// Fixes the dashes of flags, and rejects a word that has come loose from one.
pub fn normalize_arguments(root: &Command, arguments: impl IntoIterator<Item = OsString>) -> Result<Vec<OsString>> {
    let mut words: Vec<_> = arguments.into_iter().collect();
    let subcommand = words.get(1).and_then(|name| root.find_subcommand(name));
    let command = subcommand.unwrap_or(root);
    let mut index = if subcommand.is_some() { 2 } else { 1 };
    let mut positionals_before_file = command.get_positionals().filter(|arg| arg.get_id() != "file").count();
    let mut previous_flag = None;
    while index < words.len() {
        let word = words[index].to_string_lossy().into_owned();
        if word == "--" {
            break;
        }
        if let Some((arg, fixed)) = recognise_flag(command, &word) {
            // A word that is not Unicode would be damaged by writing it back.
            if words[index].to_str().is_some() {
                words[index] = (&fixed).into();
            }
            let mut flag = TypedFlag::split(&fixed);
            if arg.get_action().takes_values() && flag.value.is_none() {
                index += 1;
                flag.value = words.get(index).map(|value| value.to_string_lossy().into_owned());
                check_color_has_value(arg, &flag)?;
            }
            previous_flag = Some(flag);
        } else if word.starts_with('-') {
            previous_flag = None;
        } else if let Some(flag) = previous_flag.take()
            && positionals_before_file == 0
            && !Path::new(&words[index]).exists()
        {
            if let Some(advice) = stray_word_advice(&word, &flag) {
                return Err(invalid!("{} is a stray word: {advice}", quoted(&word)));
            }
        } else {
            positionals_before_file = positionals_before_file.saturating_sub(1);
        }
        index += 1;
    }
    Ok(words)
}

/// A flag on the command line.
struct TypedFlag {
    /// The name with its dashes.
    name: String,
    value: Option<String>,
}

impl TypedFlag {
    /// Takes apart `--name` or `--name=value`.
    fn split(word: &str) -> Self {
        match word.split_once('=') {
            Some((name, value)) => Self { name: name.into(), value: Some(value.into()) },
            None => Self { name: word.into(), value: None },
        }
    }
}

/// The flag that a word means, with the word as clap needs it.
fn recognise_flag<'a>(command: &'a Command, word: &str) -> Option<(&'a Arg, String)> {
    let (head, value) = word.split_at(word.find('=').unwrap_or(word.len()));
    let head = normalize_punctuation(head);
    let name = head.strip_prefix('-')?.trim_start_matches('-');
    // -oname is a file to write.
    if word.starts_with("-o") && name != "o" {
        return None;
    }
    // The name of a file may start with a typographic dash.
    if !word.starts_with('-') && Path::new(word).exists() {
        return None;
    }
    let arg = flag_named(command, name)?;
    let dashes = if name.len() > 1 { "--" } else { "-" };
    Some((arg, format!("{dashes}{name}{value}")))
}

fn flag_named<'a>(command: &'a Command, name: &str) -> Option<&'a Arg> {
    let is_named =
        |arg: &&Arg| arg.get_long() == Some(name) || arg.get_short().is_some_and(|short| name == short.to_string());
    command.get_arguments().find(is_named)
}

/// Fails if the command line ends where a colour should be. The shell has then probably dropped it as a comment.
fn check_color_has_value(arg: &Arg, flag: &TypedFlag) -> Result<()> {
    if flag.value.is_none() && arg.get_value_names().is_some_and(|names| names[0] == "COLOR") {
        let name = &flag.name;
        return Err(invalid!(
            "{name} has no value; a colour goes in quotes, as in '#336699', since # starts a comment"
        ));
    }
    Ok(())
}

/// What to do about a word that follows a flag and names no file. Returns `None` if it may still be meant as FILE.
fn stray_word_advice(word: &str, flag: &TypedFlag) -> Option<String> {
    const WORDS_FOR_ON: [&str; 4] = ["true", "yes", "on", "1"];
    const WORDS_FOR_OFF: [&str; 5] = ["false", "no", "off", "none", "0"];
    const OTHER_UNITS: [&str; 7] = ["px", "dpi", "°", "deg", "degrees", "inch", "inches"];
    const SEPARATORS: [char; 3] = [',', ':', '='];

    let name = &flag.name;
    let lowercase = word.to_lowercase();
    let is_unit = Unit::from_name(word).is_ok() || OTHER_UNITS.contains(&lowercase.as_str());
    let is_fragment =
        |text: &str| text.starts_with(SEPARATORS) || text.ends_with(SEPARATORS) || matches!(text, "x" | "×");
    let looks_like_path = word.contains(['/', '\\']) || (word.contains('.') && word.ends_with(char::is_alphabetic));
    let advice = match flag.value.as_deref() {
        None if WORDS_FOR_ON.contains(&lowercase.as_str()) => format!("{name} takes no value"),
        None if WORDS_FOR_OFF.contains(&lowercase.as_str()) => {
            format!("{name} takes no value; leave it out, or write {}", name.replacen("--", "--no-", 1))
        }
        _ if looks_like_path => return None,
        Some(value) if is_unit || is_fragment(word) || is_fragment(value) => {
            format!("write {name} {value}{word}, with no space")
        }
        None => format!("{name} takes no value, and there is no such file"),
        Some(value) => format!(
            "there is no such file; if it belongs to {name} {value}, join the two with a comma or put them in quotes"
        ),
    };
    Some(advice)
}
