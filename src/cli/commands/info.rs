//! `entombed info` lists the graphics adapters.

use std::io::Write;

use anyhow::Result;
use clap::{ArgMatches, Command};

use crate::render::gpu::describe_adapters;
use crate::render::{Backend, CPU_ADAPTER, Purpose};
use crate::scene::Scene;

pub fn declare() -> Command {
    Command::new("info").about("List the graphics adapters and their limits, and say which would be chosen")
}

pub fn run(_: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let adapters = describe_adapters();
    if adapters.is_empty() {
        writeln!(out, "No graphics adapter was found.")?;
    }
    writeln!(out, "{}", adapters.concat())?;
    let (backend, notes) = Backend::headless(None, &Scene::default(), Purpose::Still)?;
    for note in notes {
        writeln!(out, "{note}.")?;
    }
    let window_note = match backend {
        Backend::Cpu => "The window needs an adapter, though a software one will do.",
        _ => "The window takes the next best adapter if this one cannot draw to it.",
    };
    writeln!(out, "Chosen: {}. {window_note}", backend.title())?;
    writeln!(out, "Choose with --adapter: a number, part of a name, or {CPU_ADAPTER} for the ray caster alone.")?;
    Ok(())
}
