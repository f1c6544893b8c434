//! Mends the dashes that a word processor has changed in a command line, before clap reads it.

use std::ffi::OsString;
use std::path::Path;

use crate::scene::io::normalize_punctuation;

/// Turns a typographic dash before the name of a flag back into hyphens. Values and files keep theirs.
pub fn with_plain_dashes(command: &clap::Command, words: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut words: Vec<_> = words.into_iter().collect();
    let command = words.get(1).and_then(|name| command.find_subcommand(name)).unwrap_or(command);
    let mut is_value = false;
    for word in words.iter_mut().take_while(|word| *word != "--") {
        let Some(text) = word.to_str().filter(|_| !std::mem::take(&mut is_value)) else { continue };
        let (head, value) = text.split_at(text.find('=').unwrap_or(text.len()));
        let plain = normalize_punctuation(head);
        let Some(name) = plain.strip_prefix('-').map(|name| name.trim_start_matches('-')) else { continue };
        let is_named = |arg: &&clap::Arg| arg.get_long() == Some(name) || name.chars().eq(arg.get_short());
        let Some(arg) = command.get_arguments().find(is_named) else { continue };
        is_value = value.is_empty() && arg.get_action().takes_values();
        if plain != head && !Path::new(text).exists() {
            *word = format!("{}{name}{value}", if name.len() > 1 { "--" } else { "-" }).into();
        }
    }
    words
}
