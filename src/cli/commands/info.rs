//! `entombed info` lists the graphics adapters, and with `--check` verifies them.

use std::io::Write;

use clap::{ArgMatches, Command};
use serde_json::{Value, json};

use crate::cli::flags::{switch, value_flag};
use crate::cli::maze_builder;
use crate::error::{Result, bail, failed};
use crate::render::gpu::{AdapterChoice, Gpu, describe_adapters};
use crate::render::{Backend, BackendFlags, CPU_ADAPTER, CheckResult, names_cpu, self_test, time_adapter};
use crate::scene::Scene;

pub fn declare() -> Command {
    let check = switch(
        "check",
        "Generate and draw on each adapter, compare that with the CPU, and time the best one; fail if that is wrong",
    );
    let adapter = value_flag("adapter", "NAME", "Choose this adapter, as in the other commands");
    Command::new("info")
        .about("List the graphics adapters and their limits, say which would be chosen, and check them")
        .args([check, adapter, switch("json", "Print the report as JSON")])
}

pub fn run(matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let is_json = matches.get_flag("json");
    let checks = matches.get_flag("check");
    let adapter = maze_builder::adapter(matches);
    // Text is printed as it arrives, so that a driver that hangs or crashes leaves the rows before it on the screen.
    let text: &mut dyn Write = if is_json { &mut std::io::sink() } else { &mut *out };
    if checks {
        writeln!(text, "{}\n", describe_system())?;
    }
    let mut adapters = Vec::new();
    let mut faulty_titles = Vec::new();
    let described = if names_cpu(adapter) { Vec::new() } else { describe_adapters() };
    for (number, (title, description)) in described.into_iter().enumerate() {
        write!(text, "{number}: {title}\n{description}")?;
        let results = if checks { check_adapter(number, text)? } else { Vec::new() };
        adapters.push(json!({ "name": title, "checks": results }));
        if results.iter().any(|check| check["ok"] == false) {
            faulty_titles.push(title);
        }
    }
    if adapters.is_empty() && adapter.is_none() {
        writeln!(text, "No graphics adapter was found. The window needs one, though a software driver will do.")?;
    }

    let flags = BackendFlags { adapter, asks_for_gpu_generator: true, ..BackendFlags::default() };
    let (backend, notes) = Backend::headless(flags, &Scene::default())?;
    writeln!(text)?;
    for note in notes {
        writeln!(text, "{note}.")?;
    }
    write!(text, "Chosen: {}.", backend.title())?;
    match (&backend.draws_on, &backend.generates_on) {
        (None, Some(gpu)) => write!(text, " The window's panels and --renderer cubes use {}.", gpu.title())?,
        (Some(_), _) if adapter.is_none() => {
            write!(text, " The window takes the next best adapter if this one cannot draw to it.")?;
        }
        _ => {}
    }
    writeln!(text, "\nChoose with --adapter: a number, part of a name, or {CPU_ADAPTER} for the ray caster alone.")?;

    let best = backend.generates_on.as_ref().filter(|_| checks);
    let faulty = best.map(Gpu::title).filter(|title| faulty_titles.contains(title));
    let times = best.filter(|_| faulty.is_none()).map(|gpu| print_times(gpu, text)).transpose()?;
    if is_json {
        let timed = times.as_ref().and(best).map(Gpu::title);
        let report = json!({ "system": describe_system(), "adapters": adapters, "chosen": backend.title(), "timed": timed, "times": times });
        writeln!(out, "{report}")?;
    }
    if let Some(title) = faulty {
        bail!("{title} failed its check; choose another adapter, or --adapter {CPU_ADAPTER}");
    }
    Ok(())
}

fn describe_system() -> String {
    use std::env::consts::{ARCH, OS};
    let threads = rayon::current_num_threads();
    format!("entombed {} on {OS} {ARCH}, with {threads} threads", env!("CARGO_PKG_VERSION"))
}

/// Prints the result of each check as it arrives, and returns them all.
fn check_adapter(number: usize, text: &mut dyn Write) -> Result<Vec<Value>> {
    let mut results = Vec::new();
    let mut report = |CheckResult { name, outcome, secs }| {
        let detail = outcome.as_ref().map_or_else(|error| format!("{error}"), String::clone);
        writeln!(text, "   {name:<24} {}: {detail} ({secs:.2} s)", if outcome.is_ok() { "ok" } else { "FAILED" })?;
        results.push(json!({ "name": name, "ok": outcome.is_ok(), "detail": detail }));
        text.flush()
    };
    match Gpu::headless(AdapterChoice::Named(&number.to_string()), |_| Ok(())) {
        Ok(gpu) => self_test(&gpu).try_for_each(report)?,
        Err(error) => {
            report(CheckResult { name: "open", outcome: Err(failed!("{}", error.rejected.join(". "))), secs: 0.0 })?
        }
    }
    Ok(results)
}

/// Prints each time as it arrives, and returns them all. A maze that is too large for the adapter has none.
fn print_times(gpu: &Gpu, text: &mut dyn Write) -> Result<Vec<Value>> {
    writeln!(text, "\nTimes on {}, with four samples a pixel:", gpu.title())?;
    let mut times = Vec::new();
    time_adapter(gpu, &mut |name, secs| {
        let ms = secs.map(|secs| (1e5 * secs).round() / 1e2);
        match &ms {
            Ok(ms) => writeln!(text, "   {name:<44} {ms:>8.2} ms")?,
            Err(error) => writeln!(text, "   {name:<44} not timed: {error}")?,
        }
        times.push(json!({ "name": name, "ms": ms.ok() }));
        Ok(text.flush()?)
    })?;
    Ok(times)
}
