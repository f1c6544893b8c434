//! `entombed info` lists the graphics adapters.

use std::io::Write;

use anyhow::Result;
use clap::{ArgMatches, Command};

use crate::render::gpu::{Gpu, describe_adapters};
use crate::scene::Scene;

pub fn declare() -> Command {
    Command::new("info").about("List the graphics adapters and their limits, and say which would be chosen")
}

pub fn run(_: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let adapters = describe_adapters()?;
    writeln!(out, "{adapters}")?;
    match Gpu::headless(None, |gpu| gpu.precompile_renderer(&Scene::default())) {
        Ok(gpu) => {
            for reason in &gpu.rejected_adapters {
                writeln!(out, "{reason}.")?;
            }
            writeln!(out, "Chosen: {}. The window takes the next best if this one cannot draw to it.", gpu.title())?;
        }
        Err(error) => writeln!(out, "Chosen: none. {error:#}")?,
    }
    writeln!(out, "Choose one with --adapter NUMBER, or with part of its name.")?;
    Ok(())
}
