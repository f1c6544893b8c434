//! The command line: flags become a scene, and each command has a file.

mod arguments;
mod commands;
mod flags;
mod maze_builder;
mod opening;
mod outputs;
mod scenes;
mod terminal;
#[cfg(test)]
mod tests;
mod unused_flags;

use std::io::Write;
use std::process::ExitCode;

use clap::{ArgMatches, Command};

use commands::{completions, compose, explain, export, info, render, search, slice, stats, stream, table, tune, view};

use crate::error::{Cause, Interface, Result};

/// One command: its flags, and what it does with them and standard output.
struct Subcommand {
    declare: fn() -> Command,
    run: fn(&ArgMatches, &mut dyn Write) -> Result<()>,
}

const SUBCOMMANDS: &[Subcommand] = &[
    Subcommand { declare: view::declare, run: view::run },
    Subcommand { declare: render::declare, run: render::run },
    Subcommand { declare: slice::declare, run: slice::run },
    Subcommand { declare: compose::declare, run: compose::run },
    Subcommand { declare: export::declare, run: export::run },
    Subcommand { declare: stats::declare, run: stats::run },
    Subcommand { declare: table::declare, run: table::run },
    Subcommand { declare: explain::declare, run: explain::run },
    Subcommand { declare: stream::declare, run: stream::run },
    Subcommand { declare: search::declare, run: search::run },
    Subcommand { declare: tune::declare, run: tune::run },
    Subcommand { declare: info::declare, run: info::run },
    Subcommand { declare: completions::declare, run: |matches, out| completions::run(command(), matches, out) },
];

const USAGE: &str = "\
entombed [FILE] [OPTIONS]   opens the explorer, as `entombed view` does
       entombed <COMMAND> [OPTIONS]";

const EXAMPLES: &str = "\
Examples:
  entombed --size 50                          fly through a maze; F1 lists the controls
  entombed render --size 15 --clip z=5: -o fig.png
  entombed fig.png                            reopen a figure where it was taken
  entombed slice --at z=10 -o cut.svg
  entombed stats --size 256 --json

`entombed COMMAND --help` lists a command's flags.";

const STDOUT_BUFFER_BYTES: usize = 1 << 16;
/// The exit status for a mistake in the arguments, which is also clap's.
const USAGE_EXIT_CODE: u8 = 2;

/// Runs the program with the arguments of the process. It is public only for the `entombed` binary.
pub fn run_command_line() -> ExitCode {
    // Logging is off unless RUST_LOG asks for it, since the errors that matter are reported in our own words.
    let _ = env_logger::Builder::from_env(env_logger::Env::new().default_filter_or("off")).try_init();
    let Err(error) = run() else { return ExitCode::SUCCESS };
    if *error.cause() == Cause::ClosedPipe {
        return ExitCode::SUCCESS;
    }
    terminal::print_to_stderr(format_args!("error: {}", error.text(Interface::CommandLine)));
    ExitCode::from(if error.is_usage_error() { USAGE_EXIT_CODE } else { 1 })
}

fn run() -> Result<()> {
    let command = command();
    let words = arguments::with_plain_dashes(&command, std::env::args_os());
    let matches = command.get_matches_from(words);
    crate::export::remove_partial_files_on_signals();
    let (name, matches) = matches.subcommand().unwrap_or(("view", &matches));
    let subcommand = SUBCOMMANDS.iter().find(|subcommand| (subcommand.declare)().get_name() == name);
    let mut out = std::io::BufWriter::with_capacity(STDOUT_BUFFER_BYTES, std::io::stdout());
    unused_flags::warn_about_unused_adapter(matches, name);
    unused_flags::warn_about_repeated_flags(matches);
    if let Some(subcommand) = subcommand {
        (subcommand.run)(matches, &mut out)?;
    }
    out.flush()?;
    Ok(())
}

/// The whole command line. Without a subcommand, it takes the flags of `view`.
fn command() -> Command {
    Command::new("entombed")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .override_usage(USAGE)
        .after_help(EXAMPLES)
        .args(view::declare().get_arguments())
        .args_conflicts_with_subcommands(true)
        .args_override_self(true)
        .max_term_width(110)
        .subcommands(SUBCOMMANDS.iter().map(|subcommand| (subcommand.declare)()))
}
