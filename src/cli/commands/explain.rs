//! `entombed explain` says why one cell is a wall or open.

use std::io::Write;
use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command};
use serde_json::{Value, json};

use super::table;
use crate::analysis::{ContextCell, DerivedMatch, Explanation, MatchingRule};
use crate::cli::flags::switch;
use crate::cli::opening::DrawnAs;
use crate::cli::outputs::{SceneCopy, create_output};
use crate::cli::terminal::{print_notes, with_progress};
use crate::cli::unused_flags::warn_about_unused_flags;
use crate::cli::{flags, maze_builder, opening, scenes};
use crate::error::{Result, invalid, quoted, require};
use crate::export::{FigureFormat, expand_home, format_of, save_explanation};
use crate::maze::{CellBox, cell_text};
use crate::named::Named;
use crate::rules::{Group, Stencil};
use crate::scene::io::Content;
use crate::scene::io::parse_cell;
use crate::scene::{Height, Product, Scope};

const EXAMPLES: &str = "\
Examples:
  entombed explain 7,3,2 --size 15
  entombed explain 7,3,2 --size 15 --width 88mm --font-size 7pt -o why.pdf
  entombed explain why.pdf --width 180mm -o wide.pdf";

pub fn declare() -> Command {
    let cell = Arg::new("cell")
        .value_name("X,Y,Z")
        .help("The cell [default: the one that FILE has selected]")
        .allow_hyphen_values(true);
    let command = Command::new("explain")
        .about("Say why one cell is what it is")
        .after_help(EXAMPLES)
        .arg(cell)
        .arg(switch("json", "Print JSON"))
        .arg(flags::output_flag("Also draw the explanation, as a .pdf, .svg, .png or .tif"));
    flags::with_scene_flags(command, &[Scope::Figure])
}

pub fn run(matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let (cell, file) = cell_and_file(matches)?;
    let path = flags::output_path(matches);
    let mut base = opening::scene_of_file(matches, file.as_deref(), path.map(|_| DrawnAs::Explanation))?;
    // The height of a view or a slice was chosen for another figure.
    if path.is_some() && base.style.select.is_none() {
        base.figure.height = Height::Auto;
    }
    let mut scene = scenes::scene_from(matches, base)?;
    warn_about_unused_flags(matches, &scene, Product::Explanation);
    let cell = match cell {
        Some(text) => parse_cell(text, scene.grid())?,
        None => {
            scene.style.select.ok_or_else(|| invalid!("no cell is selected; name one, as in entombed explain 7,3,2"))?
        }
    };
    scene.grid().check_contains(cell)?;
    let output = match path {
        Some(path) => {
            format_of::<FigureFormat>(path)?;
            Some(create_output(matches, &scene, path, Content::Explanation)?)
        }
        None => None,
    };
    let copy = SceneCopy::create(matches, &scene)?;
    let maze = with_progress(|progress| {
        maze_builder::part_of_maze(matches, &scene, [CellBox { start: cell, end: cell.map(|at| at + 1) }], progress)
    })?;
    if let Some(output) = output {
        scene.style.select = Some(cell);
        print_notes(&with_progress(|progress| save_explanation(output, &scene, &maze, progress))?);
    }
    copy.save(&scene, Some(&maze))?;
    let explanation = with_progress(|progress| Explanation::with_avoidance(&maze, cell, progress))?;
    let stencil = maze.table.stencil();
    if matches.get_flag("json") {
        writeln!(out, "{}", as_json(&explanation, stencil))?;
    } else {
        write_text(out, &explanation, stencil)?;
    }
    Ok(())
}

/// The text of the cell's coordinates and the path of FILE. Either may be left out.
fn cell_and_file(matches: &ArgMatches) -> Result<(Option<&str>, Option<PathBuf>)> {
    let file = flags::last::<PathBuf>(matches, "file").cloned();
    let Some(word) = flags::last::<String>(matches, "cell") else { return Ok((None, file)) };
    // A cell may start with a minus, so clap takes a mistyped flag for one.
    require!(!word.starts_with("--"), "there is no flag {}; see `entombed explain --help`", quoted(word));
    let path = expand_home(word.into());
    let has_extension =
        path.extension().is_some_and(|extension| extension.to_string_lossy().contains(char::is_alphabetic));
    if !(has_extension || (!word.contains(',') && path.is_file())) {
        return Ok((Some(word), file));
    }
    require!(file.is_none(), "the cell comes first: entombed explain X,Y,Z {word}");
    Ok((None, Some(path)))
}

fn as_json(explanation: &Explanation, stencil: &Stencil) -> Value {
    let invariant_numbers = |groups: &[Group]| groups.iter().filter_map(|group| group.invariant()).collect::<Vec<_>>();
    let context_cells: Vec<_> =
        explanation.context_cells.iter().map(|cell| context_cell_json(explanation, cell)).collect();
    let decision = if explanation.is_imported { None } else { Some(explanation.decision.name()) };
    json!({
        "cell": explanation.cell,
        "value": u8::from(explanation.is_wall),
        "conflict": explanation.is_conflict,
        "decision": decision,
        "context": explanation.context.map(|context| stencil.format_context(context)),
        "context_cells": context_cells,
        "rules": explanation.rules.iter().map(matching_rule_json).collect::<Vec<_>>(),
        "derived": explanation.derived_match.as_ref().map(derived_match_json),
        "kept": invariant_numbers(&explanation.satisfied),
        "broken": invariant_numbers(&explanation.broken),
        "avoided_by": explanation.avoided_by(),
        "summary": explanation.sentences.join(" "),
    })
}

fn context_cell_json(explanation: &Explanation, cell: &ContextCell) -> Value {
    let value = if explanation.is_unknown(cell) { None } else { Some(u8::from(cell.is_wall)) };
    let decision = cell.decision.map(Named::name);
    json!({ "letter": cell.letter, "cell": cell.cell, "value": value, "outside": cell.is_outside, "decision": decision })
}

fn matching_rule_json(rule: &MatchingRule) -> Value {
    let mut object = table::rule_json(rule.grouped_rule);
    object["outcome"] = rule.outcome().name().into();
    object
}

fn derived_match_json(derived: &DerivedMatch) -> Value {
    let cell_json =
        |read: &ContextCell| json!({ "cell": read.cell, "value": u8::from(read.is_wall), "outside": read.is_outside });
    let mut object = table::derived_json(derived.number, &derived.rule);
    object["cells"] = derived.cells.iter().map(cell_json).collect();
    object["saved_cell"] = json!(derived.saved);
    object["outcome"] = derived.outcome.name().into();
    object
}

fn write_text(out: &mut dyn Write, explanation: &Explanation, stencil: &Stencil) -> std::io::Result<()> {
    writeln!(out, "Cell {}: {}", cell_text(explanation.cell), explanation.kind())?;
    for sentence in &explanation.sentences {
        writeln!(out, "{sentence}")?;
    }
    if explanation.context.is_none() {
        return Ok(());
    }
    writeln!(out, "\nContext {} = {}", stencil.letters(), explanation.context_text())?;
    write_cells(out, explanation, &explanation.context_cells)?;

    let and_derived = if explanation.derived_match.is_some() { ", and a derived one" } else { "" };
    writeln!(out, "\nRules that match: {}{and_derived}", explanation.rules.len())?;
    for rule in &explanation.rules {
        writeln!(
            out,
            "  {:<11}  {}  {}",
            rule.grouped_rule.group.title(),
            rule.grouped_rule.rule,
            rule.outcome().name()
        )?;
    }
    if let Some(derived) = &explanation.derived_match {
        writeln!(out, "\nDerived rule {}: {}", derived.number, derived.outcome.name())?;
        write_cells(out, explanation, &derived.cells)?;
        writeln!(out, "With the other value, {}.", derived.trap_clause())?;
    }
    Ok(())
}

fn write_cells(out: &mut dyn Write, explanation: &Explanation, cells: &[ContextCell]) -> std::io::Result<()> {
    for cell in cells {
        let value = if explanation.is_unknown(cell) {
            "?   "
        } else if cell.is_wall {
            "wall"
        } else {
            "open"
        };
        let outside = if cell.is_outside { "  outside the maze" } else { "" };
        let decided = cell.decision.map(|decision| format!("  by {}", decision.title())).unwrap_or_default();
        let broken = if cell.is_in_broken_rule { "  in the broken rule" } else { "" };
        writeln!(out, "  {}  {value}  at {}{outside}{decided}{broken}", cell.letter, cell_text(cell.cell))?;
    }
    Ok(())
}
