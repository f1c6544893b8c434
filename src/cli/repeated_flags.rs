//! Warns about a flag that is repeated as if each value counted, when only the last does.

use std::ffi::{OsStr, OsString};

use clap::{ArgAction, Command};

use super::terminal::note;

/// The flags that name a thing of which one could well want several, each with the reason why there is only one.
///
/// Repeating any other flag, as in `--size 8 --size 9`, is the usual way to override it.
const SINGLE_FLAGS: [(&str, &str); 10] = [
    ("plane", "a scene has one plane"),
    ("select", "a scene has one selected cell"),
    ("route", "a scene has one route"),
    ("show", "one kind of cell is solid"),
    ("rules", "sets of rules are not merged"),
    ("view", "a scene starts from one view"),
    ("animate", "an animation has one motion"),
    ("field", "an array holds one field"),
    ("seeds", "there is one range of seeds"),
    ("output", "a command writes one output"),
];

/// Prints a note for each of these flags that loses a value. `words` are the command's name and its arguments.
pub fn warn_about_repeated_flags(command: Command, words: &[OsString]) {
    // The first parse has dropped the earlier values, so this one collects them.
    let collecting = command.args_override_self(true).mut_args(|arg| {
        let is_single = SINGLE_FLAGS.iter().any(|(flag, _)| arg.get_id() == flag);
        if is_single { arg.action(ArgAction::Append) } else { arg }
    });
    let Ok(matches) = collecting.try_get_matches_from(words) else { return };
    for (flag, reason) in SINGLE_FLAGS {
        let Ok(Some(values)) = matches.try_get_raw(flag) else { continue };
        if loses_a_value(&values.collect::<Vec<_>>()) {
            note(format_args!("--{flag} is repeated, but {reason}, so only the last is used"));
        }
    }
}

/// Whether a value is overridden by a different one. `none` drops those before it on purpose.
fn loses_a_value(values: &[&OsStr]) -> bool {
    let mut since_none = values.iter().rev().take_while(|value| !value.eq_ignore_ascii_case("none"));
    let last = since_none.next();
    last.is_some_and(|last| since_none.any(|earlier| earlier != last))
}
