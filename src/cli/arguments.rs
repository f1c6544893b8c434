//! The words of a command line as people type and paste them, before clap reads them.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, Command};

use crate::error::{Result, invalid, quoted};
use crate::named::Named;
use crate::scene::Unit;
use crate::scene::io::normalize_punctuation;

fn flag_named<'a>(command: &'a Command, name: &str) -> Option<&'a Arg> {
    let is_named =
        |arg: &&Arg| arg.get_long() == Some(name) || arg.get_short().is_some_and(|short| name == short.to_string());
    command.get_arguments().find(is_named)
}

/// The flag that a word means, with the word as clap needs it.
fn as_flag<'a>(command: &'a Command, word: &str) -> Option<(&'a Arg, String)> {
    let (head, value) = word.split_at(word.find('=').unwrap_or(word.len()));
    let head = normalize_punctuation(head);
    let name = head.strip_prefix('-')?.trim_start_matches('-');
    // -oname is a file to write.
    if word.starts_with("-o") && name != "o" || !word.starts_with('-') && Path::new(word).exists() {
        return None;
    }
    Some((flag_named(command, name)?, format!("{}{name}{value}", if name.len() > 1 { "--" } else { "-" })))
}

/// Why a word that follows a flag, and is no file, cannot be meant as FILE.
fn stray(word: &str, flag: &str, value: Option<&str>) -> Option<String> {
    let lower = word.to_lowercase();
    let is_unit =
        Unit::from_name(word).is_ok() || ["px", "dpi", "°", "deg", "degrees", "inch", "inches"].contains(&&*lower);
    let is_part =
        |text: &str| text.starts_with([',', ':', '=']) || text.ends_with([',', ':', '=']) || matches!(text, "x" | "×");
    let cure = match value {
        None if ["true", "yes", "on", "1"].contains(&&*lower) => format!("{flag} takes no value"),
        None if ["false", "no", "off", "none", "0"].contains(&&*lower) => {
            format!("{flag} takes no value; leave it out, or write {}", flag.replacen("--", "--no-", 1))
        }
        _ if word.contains(['/', '\\']) || word.contains('.') && word.ends_with(char::is_alphabetic) => return None,
        Some(value) if is_unit || is_part(word) || is_part(value) => {
            format!("write {flag} {value}{word}, with no space")
        }
        None => format!("{flag} takes no value, and there is no such file"),
        Some(value) => format!(
            "there is no such file; if it belongs to {flag} {value}, join the two with a comma or put them in quotes"
        ),
    };
    Some(format!("{} is a stray word: {cure}", quoted(word)))
}

/// Mends the dashes of flags, and refuses a word that has come loose from one.
pub fn normalize_arguments(root: &Command, arguments: impl IntoIterator<Item = OsString>) -> Result<Vec<OsString>> {
    let mut words: Vec<_> = arguments.into_iter().collect();
    let subcommand = words.get(1).and_then(|name| root.find_subcommand(name));
    let (command, mut index) = subcommand.map_or((root, 1), |command| (command, 2));
    // Those before FILE.
    let mut positionals = command.get_positionals().filter(|arg| arg.get_id() != "file").count();
    let mut last: Option<(String, Option<String>)> = None;
    while let Some(word) = words.get(index).map(|word| word.to_string_lossy().into_owned()).filter(|word| word != "--")
    {
        if let Some((flag, mended)) = as_flag(command, &word) {
            let (name, joined) =
                mended.split_once('=').map_or((&*mended, None), |(name, value)| (name, Some(value.to_string())));
            if words[index].to_str().is_some() {
                words[index] = (&mended).into();
            }
            let takes_next = flag.get_action().takes_values() && joined.is_none();
            index += usize::from(takes_next);
            if index == words.len() && flag.get_value_names().is_some_and(|names| names[0] == "COLOR") {
                return Err(invalid!(
                    "{name} has no value; a colour goes in quotes, as in '#336699', since # starts a comment"
                ));
            }
            let next = words.get(index).filter(|_| takes_next).map(|value| value.to_string_lossy().into_owned());
            last = Some((name.into(), joined.or(next)));
        } else if word.starts_with('-') {
            last = None;
        } else if let Some((flag, value)) =
            last.take().filter(|_| positionals == 0 && !Path::new(&words[index]).exists())
        {
            stray(&word, &flag, value.as_deref()).map_or(Ok(()), |message| Err(invalid!("{message}")))?;
        } else {
            positionals = positionals.saturating_sub(1);
        }
        index += 1;
    }
    Ok(words)
}
