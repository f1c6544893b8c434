//! `entombed info`.

use std::io::Write;

use anyhow::Result;
use clap::{ArgMatches, Command};

pub fn declare() -> Command {
    Command::new("info").about("List the graphics adapters and their limits")
}

pub fn run(_: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let adapters = crate::render::describe_adapters()?;
    Ok(writeln!(out, "{adapters}\nChoose one with --adapter NUMBER, or with part of its name.")?)
}
