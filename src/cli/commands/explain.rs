//! `entombed explain`.

use std::io::Write;

use anyhow::{Context, Result};
use clap::{Arg, ArgMatches, Command};
use serde_json::{Value, json};

use super::table;
use crate::analysis::{ContextCell, DerivedMatch, Explanation, MatchingRule};
use crate::cli::flags::switch;
use crate::cli::scenes::SceneCopy;
use crate::cli::terminal::with_progress;
use crate::cli::unused_flags::{SceneUse, warn_about_unused_flags};
use crate::cli::{flags, maze_builder, scenes};
use crate::error::{quoted, require};
use crate::export::{FigureFormat, Output, format_of, save_explanation};
use crate::maze::cell_text;
use crate::named::Named;
use crate::rules::{Group, Stencil};
use crate::scene::io::parse_cell;
use crate::scene::{Height, Scope};

const EXAMPLES: &str = "\
Examples:
  entombed explain 7,3,2 --size 15
  entombed explain 7,3,2 --size 15 --width 88mm --font-size 7pt -o why.pdf";

pub fn declare() -> Command {
    let cell = Arg::new("cell").value_name("X,Y,Z").help("The cell").required(true).allow_hyphen_values(true);
    let command =
        Command::new("explain").about("Say why one cell is what it is").args([cell, switch("json", "Print JSON")]);
    let command = command.arg(flags::output_flag("Also draw the explanation, as a .pdf, .svg, .png or .tif"));
    flags::with_scene_flags(command.after_help(EXAMPLES), &[Scope::Figure])
}

pub fn run(matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let cell = matches.get_one::<String>("cell").context("the cell is required")?;
    // A cell may start with a minus, so clap takes a mistyped flag for one.
    require!(!cell.starts_with("--"), "there is no flag {}; see `entombed explain --help`", quoted(cell));
    require!(
        cell.contains(',') || !std::path::Path::new(cell).is_file(),
        "the cell comes first: entombed explain X,Y,Z {cell}"
    );
    let (path, mut base) = (flags::output_path(matches), scenes::file_scene(matches)?);
    // The height of a view or a slice was chosen for another picture.
    if path.is_some() && base.style.select.is_none() {
        base.figure.height = Height::Auto;
    }
    let mut scene = scenes::scene_from(matches, base)?;
    warn_about_unused_flags(matches, &scene, SceneUse::Explanation);
    let cell = parse_cell(cell, scene.grid())?;
    scene.grid().check_contains(cell)?;
    let file = path
        .map(|path| format_of::<FigureFormat>(path).map_err(Into::into).and_then(|_| Output::create(path)))
        .transpose()?;
    let copy = SceneCopy::create(matches)?;
    let maze = with_progress(|progress| maze_builder::maze(matches, &scene, progress))?;
    if let Some(output) = file {
        scene.style.select = Some(cell);
        with_progress(|progress| save_explanation(output, &scene, &maze, progress))?;
    }
    copy.save(&scene, Some(&maze))?;
    let (explanation, stencil) = (Explanation::of(&maze, cell)?, maze.table.stencil());
    if matches.get_flag("json") {
        writeln!(out, "{}", as_json(&explanation, stencil))?;
    } else {
        write_text(out, &explanation, stencil)?;
    }
    Ok(())
}

fn as_json(explanation: &Explanation, stencil: &Stencil) -> Value {
    let numbers = |groups: &[Group]| groups.iter().filter_map(|group| group.invariant()).collect::<Vec<_>>();
    let cell_json = |context: &ContextCell| json!({ "letter": context.letter, "cell": context.cell, "value": (!explanation.is_unknown(context)).then_some(u8::from(context.is_wall)), "outside": context.is_outside });
    let rule_json = |rule: &MatchingRule| {
        let mut value = table::rule_json(rule.term);
        value["outcome"] = rule.outcome().name().into();
        value
    };
    let foresight_json = |foresight: &DerivedMatch| {
        let mut value = table::derived_json(foresight.number, &foresight.rule);
        let cell_json = |read: &ContextCell| json!({ "cell": read.cell, "value": u8::from(read.is_wall), "outside": read.is_outside });
        value["cells"] = foresight.cells.iter().map(cell_json).collect();
        (value["saved_cell"], value["outcome"]) = (json!(foresight.saved), foresight.outcome.name().into());
        value
    };
    json!({
        "cell": explanation.cell,
        "value": u8::from(explanation.is_wall),
        "conflict": explanation.is_conflict,
        "decision": (!explanation.is_imported).then(|| explanation.decision.name()),
        "context": explanation.context.map(|context| stencil.format_context(context)),
        "context_cells": explanation.context_cells.iter().map(cell_json).collect::<Vec<_>>(),
        "rules": explanation.rules.iter().map(rule_json).collect::<Vec<_>>(),
        "derived": explanation.derived_match.as_ref().map(foresight_json),
        "kept": numbers(&explanation.satisfied),
        "broken": numbers(&explanation.broken),
        "summary": explanation.sentences.join(" "),
    })
}

fn write_text(out: &mut dyn Write, explanation: &Explanation, stencil: &Stencil) -> std::io::Result<()> {
    writeln!(out, "Cell {}: {}", cell_text(explanation.cell), explanation.kind())?;
    explanation.sentences.iter().try_for_each(|sentence| writeln!(out, "{sentence}"))?;
    if explanation.context.is_none() {
        return Ok(());
    }
    writeln!(out, "\nContext {} = {}", stencil.letters(), explanation.context_text())?;
    write_cells(out, explanation, &explanation.context_cells)?;
    writeln!(
        out,
        "\nRules that match: {}{}",
        explanation.rules.len(),
        if explanation.derived_match.is_some() { ", and a derived one" } else { "" }
    )?;
    explanation.rules.iter().try_for_each(|rule| {
        writeln!(out, "  {:<11}  {}  {}", rule.term.group.title(), rule.term.rule, rule.outcome().name())
    })?;
    let Some(foresight) = &explanation.derived_match else { return Ok(()) };
    writeln!(out, "\nDerived rule {}: {}", foresight.number, foresight.outcome.name())?;
    write_cells(out, explanation, &foresight.cells)?;
    writeln!(out, "With the other value, {}.", foresight.trap())
}

fn write_cells(out: &mut dyn Write, explanation: &Explanation, cells: &[ContextCell]) -> std::io::Result<()> {
    for cell in cells {
        let notes = [(cell.is_outside, "  outside the maze"), (cell.is_in_broken_rule, "  in the broken rule")];
        let notes: String = notes.iter().filter(|(applies, _)| *applies).map(|&(_, note)| note).collect();
        writeln!(
            out,
            "  {}  {}  at {}{notes}",
            cell.letter,
            if explanation.is_unknown(cell) {
                "?   "
            } else if cell.is_wall {
                "wall"
            } else {
                "open"
            },
            cell_text(cell.cell)
        )?;
    }
    Ok(())
}
