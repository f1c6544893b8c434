//! `entombed completions` prints a completion script for a shell.

use std::io::Write;

use clap::{Arg, ArgMatches, Command, value_parser};
use clap_complete::Shell;

use crate::error::{Context, Result};

pub fn declare() -> Command {
    Command::new("completions")
        .about("Print a completion script for a shell")
        .arg(Arg::new("shell").value_name("SHELL").required(true).ignore_case(true).value_parser(value_parser!(Shell)))
        .after_help("Example:\n  source <(entombed completions bash)")
}

pub fn run(mut program: Command, matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    // The script is buffered because `clap_complete` panics if a write fails, as one to a closed pipe does.
    let mut script = Vec::new();
    let shell: Shell = *matches.get_one("shell").context("the shell is required")?;
    clap_complete::generate(shell, &mut program, "entombed", &mut script);
    out.write_all(&script)?;
    Ok(())
}
