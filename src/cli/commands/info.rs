//! `entombed info` lists the graphics adapters, and with `--check` verifies them.

use std::io::Write;

use anyhow::{Result, bail};
use clap::{ArgMatches, Command};

use crate::cli::flags::{switch, value_flag};
use crate::cli::maze_builder;
use crate::render::gpu::{AdapterChoice, Gpu, describe_adapters};
use crate::render::{Backend, CPU_ADAPTER, CheckResult, Purpose, names_cpu, self_test};
use crate::scene::Scene;

pub fn declare() -> Command {
    let check = switch(
        "check",
        "Generate and draw on each adapter, compare that with the CPU, and fail if the chosen adapter is wrong",
    );
    let adapter = value_flag("adapter", "NAME", "Choose this adapter, as in the other commands");
    Command::new("info")
        .about("List the graphics adapters and their limits, say which would be chosen, and check them")
        .args([check, adapter])
}

pub fn run(matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let checks = matches.get_flag("check");
    let adapter = maze_builder::adapter(matches);
    if checks {
        writeln!(out, "{}\n", describe_system())?;
    }
    let adapters = if names_cpu(adapter) { Vec::new() } else { describe_adapters() };
    let mut faulty_titles = Vec::new();
    for (number, (title, description)) in adapters.iter().enumerate() {
        write!(out, "{number}: {title}\n{description}")?;
        if checks && !check_adapter(number, out)? {
            faulty_titles.push(title);
        }
    }
    if adapters.is_empty() && adapter.is_none() {
        writeln!(out, "No graphics adapter was found. The window needs one, though a software driver will do.")?;
    }

    let (backend, notes) = Backend::headless(adapter, &Scene::default(), Purpose::Still)?;
    writeln!(out)?;
    for note in notes {
        writeln!(out, "{note}.")?;
    }
    write!(out, "Chosen: {}.", backend.title())?;
    if backend.gpu().is_some() && adapter.is_none() {
        write!(out, " The window takes the next best adapter if this one cannot draw to it.")?;
    }
    writeln!(out, "\nChoose with --adapter: a number, part of a name, or {CPU_ADAPTER} for the ray caster alone.")?;
    if checks {
        writeln!(out, "For a bug report, copy all of the above.")?;
    }
    if let Some(title) = backend.gpu().map(Gpu::title)
        && faulty_titles.contains(&&title)
    {
        bail!("{title} failed its check; choose another adapter, or --adapter {CPU_ADAPTER}");
    }
    Ok(())
}

fn describe_system() -> String {
    use std::env::consts::{ARCH, OS};
    let threads = rayon::current_num_threads();
    format!("entombed {} on {OS} {ARCH}, with {threads} threads", env!("CARGO_PKG_VERSION"))
}

/// Prints the result of each check as it arrives, and returns whether the adapter passed them all.
fn check_adapter(number: usize, out: &mut dyn Write) -> Result<bool> {
    let gpu = match Gpu::headless(AdapterChoice::Named(&number.to_string()), |_| Ok(())) {
        Ok(gpu) => gpu,
        Err(error) => {
            writeln!(out, "   {:<24} FAILED: {}", "open", error.rejected.join(". "))?;
            return Ok(false);
        }
    };
    let mut has_passed = true;
    // A driver that hangs or crashes should leave the rows before it on the screen.
    out.flush()?;
    for CheckResult { name, outcome, secs } in self_test(&gpu) {
        has_passed &= outcome.is_ok();
        match outcome {
            Ok(measured) => writeln!(out, "   {name:<24} ok: {measured} ({secs:.2} s)")?,
            Err(error) => writeln!(out, "   {name:<24} FAILED: {error:#}")?,
        }
        out.flush()?;
    }
    Ok(has_passed)
}
