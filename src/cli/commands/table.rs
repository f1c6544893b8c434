//! `entombed table` prints the look-up table, and the rules behind each entry.

use std::io::Write;

use clap::{ArgMatches, Command};
use serde_json::{Map, Value, json};

use crate::cli::flags::switch;
use crate::cli::outputs::{SceneCopy, create_output};
use crate::cli::terminal::{note, print_notes, with_progress};
use crate::cli::unused_flags::warn_about_unused_flags;
use crate::cli::{flags, opening, scenes};
use crate::error::Result;
use crate::export::{FigureFormat, Output, TomlFormat, format_of, save_table};
use crate::maze::cell_text;
use crate::named::Named;
use crate::rules::{Context, Decision, DerivedRule, Group, GroupedRule, RuleSet, Table};
use crate::scene::io::Content;
use crate::scene::io::rule_file_text;
use crate::scene::{Key, Product, Scene, Scope, Subject};

const EXAMPLES: &str = "\
Examples:
  entombed table --rules paper-2d
  entombed table --lookahead 2 --json
  entombed table -o rules.toml
  entombed table --width 180mm --font-size 7pt -o table.pdf";

pub fn declare() -> Command {
    let command =
        Command::new("table").about("Print the look-up table, and why each entry is so").after_help(EXAMPLES).args([
            switch("json", "Print JSON"),
            flags::output_flag("Write the rules to a .toml instead, to start your own from; or draw them as a .pdf, .svg, .png or .tif"),
        ]);
    flags::with_scene_flags(command, &[Scope::Figure])
}

pub fn run(matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let path = flags::output_path(matches);
    let is_figure = path.is_some_and(|path| format_of::<FigureFormat>(path).is_ok());
    let mut base = opening::file_scene(matches)?;
    if is_figure && base.figure.subject != Subject::Table {
        base.reset_figure_for_2d();
        // The table takes the width of a page, and its text would be huge if it scaled with that.
        base.figure = base.figure.on_full_page();
    }
    let scene = scenes::scene_from(matches, base)?;
    warn_about_unused_flags(matches, &scene, if is_figure { Product::TableFigure } else { Product::Table });
    let create_file = |path| {
        if !is_figure {
            format_of::<TomlFormat>(path)
                .map_err(|error| error.flag_hint("a .pdf, .svg, .png or .tif draws the rules"))?;
        }
        create_output(matches, &scene, path, if is_figure { Content::Table } else { Content::Data })
    };
    let output = path.map(create_file).transpose()?;
    let table = with_progress(|progress| scene.source.table(progress))?;
    SceneCopy::create(matches, &scene)?.save(&scene, None)?;
    let is_json = matches.get_flag("json");
    if let Some(output) = output {
        if is_figure {
            print_notes(&with_progress(|progress| save_table(output, &scene, &table, progress))?);
        } else {
            save_rule_file(output, &table, &scene)?;
        }
    } else if !is_json {
        write_report(out, &table)?;
    }
    if is_json {
        writeln!(out, "{}", as_json(&table))?;
    }
    Ok(())
}

/// Writes the rules that are in force, and warns about the settings that a rule file cannot hold.
fn save_rule_file(output: Output, table: &Table, scene: &Scene) -> Result<()> {
    let mut in_force = RuleSet::empty(table.stencil().clone());
    for term in table.rules() {
        in_force.add(term.group, term.rule)?;
    }
    output.save_text(&rule_file_text(&in_force))?;

    let Some(recipe) = scene.source.recipe() else { return Ok(()) };
    let warn = |key: Key| {
        let name = key.name();
        note(format_args!("a rule file has no {name}; use it with --{name} {}", scene.setting_text(key)));
    };
    if recipe.priority != [1, 2, 3] {
        warn(Key::Priority);
    }
    if recipe.lookahead > 0 {
        warn(Key::Lookahead);
    }
    Ok(())
}

fn count_contexts(table: &Table, test: impl Fn(Context) -> bool) -> usize {
    table.stencil().contexts().filter(|&context| test(context)).count()
}

/// Each decision that an entry of a table can have, with the number of entries that have it.
fn entries_by_decision(table: &Table) -> impl Iterator<Item = (Decision, usize)> {
    let decisions =
        [Decision::Coin, Decision::Invariant1, Decision::Invariant2, Decision::Invariant3, Decision::Prevention];
    decisions.into_iter().map(|decision| {
        let entries = count_contexts(table, |context| table.entry(context).decision() == decision);
        (decision, entries)
    })
}

/// How a prevention rule fares in the table.
struct PreventionSummary {
    term: GroupedRule,
    /// The number of contexts that the rule matches.
    contexts: usize,
    /// The number of those in which the table goes against it.
    overruled: usize,
}

fn prevention_summaries(table: &Table) -> impl Iterator<Item = PreventionSummary> {
    table.rules().iter().filter(|term| term.group == Group::Prevention).map(|&term| {
        let is_overruled =
            |context| term.rule.matches(context) && table.entry(context).value() != Some(term.rule.demands_wall);
        PreventionSummary {
            term,
            contexts: count_contexts(table, |context| term.rule.matches(context)),
            overruled: count_contexts(table, is_overruled),
        }
    })
}

/// A rule as JSON, which `explain` prints too.
pub fn rule_json(term: GroupedRule) -> Value {
    json!({ "group": term.group.name(), "rule": term.rule.to_string(), "demands": u8::from(term.rule.demands_wall) })
}

/// A derived rule as JSON, which `explain` prints too.
pub fn derived_json(number: usize, rule: &DerivedRule) -> Value {
    json!({
        "number": number,
        "round": rule.round,
        "rule": rule.to_string(),
        "demands": u8::from(rule.demands_wall),
        "saves": rule.saves,
        "from": rule.sources.map(|source| source.to_string()),
    })
}

fn entry_json(table: &Table, context: Context) -> Value {
    let entry = table.entry(context);
    json!({
        "context": table.stencil().format_context(context),
        "value": entry.symbol().to_string(),
        "decision": entry.decision().name(),
        "conflict": entry.is_conflict(),
        "decided_by": entry.decider.map(rule_json),
        "rules": table.matching(context).map(rule_json).collect::<Vec<_>>(),
    })
}

fn prevention_json(summary: PreventionSummary) -> Value {
    json!({ "rule": summary.term.rule.to_string(), "contexts": summary.contexts, "overruled": summary.overruled })
}

fn as_json(table: &Table) -> Value {
    let stencil = table.stencil();
    let conflict_contexts: Vec<_> = table.conflict_contexts().map(|context| stencil.format_context(context)).collect();
    let decisions: Map<_, _> =
        entries_by_decision(table).map(|(decision, entries)| (decision.name().into(), entries.into())).collect();
    let derived: Vec<_> = (1..).zip(&table.lookahead.rules).map(|(number, rule)| derived_json(number, rule)).collect();
    let mut object = json!({
        "table": table.symbols(),
        "conflict_contexts": conflict_contexts,
        "variables": stencil.letters(),
        "decisions": decisions,
        "prevention": prevention_summaries(table).map(prevention_json).collect::<Vec<_>>(),
        "entries": stencil.contexts().map(|context| entry_json(table, context)).collect::<Vec<_>>(),
        "context": stencil.variables().iter().map(|variable| variable.offset).collect::<Vec<_>>(),
        "rules": table.rules().iter().copied().map(rule_json).collect::<Vec<_>>(),
        "derived": derived,
    });
    if !stencil.can_be_listed() {
        for key in ["table", "conflict_contexts", "decisions", "prevention", "entries"] {
            object[key] = Value::Null;
        }
    }
    object
}

fn write_report(out: &mut dyn Write, table: &Table) -> std::io::Result<()> {
    let stencil = table.stencil();
    if !stencil.is_paper() {
        write_context_and_rules(out, table)?;
    }
    if stencil.can_be_listed() {
        write_entries(out, table)?;
        write_summary(out, table)?;
    } else {
        writeln!(out, "A table of 2^{} entries is too large to print; the limit is 16 cells.", stencil.len())?;
    }
    if !table.lookahead.rules.is_empty() {
        write_derived_rules(out, table)?;
    }
    Ok(())
}

fn write_context_and_rules(out: &mut dyn Write, table: &Table) -> std::io::Result<()> {
    writeln!(out, "Context: {} cells", table.stencil().len())?;
    for variable in table.stencil().variables() {
        writeln!(out, "  {}  {}", variable.letter, cell_text(variable.offset))?;
    }
    writeln!(out, "\nRules, strongest first: {}", table.rules().len())?;
    for term in table.rules() {
        writeln!(out, "  {:<11}  {}", term.group.title(), term.rule)?;
    }
    writeln!(out)
}

fn write_entries(out: &mut dyn Write, table: &Table) -> std::io::Result<()> {
    let letters = table.stencil().letters();
    writeln!(out, "Entries, by context {letters} (1 wall, 0 open, R coin), with the deciding rule first")?;
    for context in table.stencil().contexts() {
        write_entry(out, table, context)?;
    }
    Ok(())
}

/// Writes a context, its value, and each rule that matches it.
fn write_entry(out: &mut dyn Write, table: &Table, context: Context) -> std::io::Result<()> {
    let entry = table.entry(context);
    let reason = |term: GroupedRule| {
        let prefix = if entry.decider == Some(term) {
            ""
        } else if entry.value() == Some(term.rule.demands_wall) {
            "also "
        } else {
            "against "
        };
        format!("{prefix}{}: {}", term.group.title(), term.rule)
    };
    let reasons = match entry.decider {
        Some(_) => table.matching(context).map(reason).collect::<Vec<_>>().join("; "),
        None => "coin".into(),
    };
    let conflict = if entry.is_conflict() { " (conflict)" } else { "" };
    writeln!(out, "  {}  {}  {reasons}{conflict}", table.stencil().format_context(context), entry.symbol())
}

/// Writes the table as one string, and then its totals, conflict contexts and prevention rules.
fn write_summary(out: &mut dyn Write, table: &Table) -> std::io::Result<()> {
    const SYMBOLS_PER_LINE: usize = 64;
    let symbols = table.symbols();
    writeln!(out, "\nThe table")?;
    for line in symbols.as_bytes().chunks(SYMBOLS_PER_LINE) {
        writeln!(out, "  {}", String::from_utf8_lossy(line))?;
    }
    let [open, wall, coin] = ['0', '1', 'R'].map(|symbol| symbols.matches(symbol).count());
    writeln!(out, "  {} entries: {open} open, {wall} wall, {coin} coin", symbols.len())?;

    writeln!(out, "\nDecided by")?;
    for (decision, entries) in entries_by_decision(table) {
        writeln!(out, "  {:<12} {entries:>4}", decision.title())?;
    }
    writeln!(out, "\nConflict contexts: {}", table.conflict_contexts().count())?;
    for context in table.conflict_contexts() {
        write_entry(out, table, context)?;
    }
    writeln!(out, "\nPrevention rules: {}", prevention_summaries(table).count())?;
    for PreventionSummary { term, contexts, overruled } in prevention_summaries(table) {
        writeln!(out, "  {}  overruled in {overruled} of its {contexts} contexts", term.rule)?;
    }
    Ok(())
}

fn write_derived_rules(out: &mut dyn Write, table: &Table) -> std::io::Result<()> {
    let stencil = table.stencil();
    let lookahead = &table.lookahead;
    let is_beyond_context = |offset: &&[i32; 3]| stencil.variables().iter().all(|variable| variable.offset != **offset);
    let cells = stencil.len() + lookahead.offsets.iter().filter(is_beyond_context).count();
    writeln!(out, "\nDerived rules: {}, which widen the context to {cells} cells", lookahead.rules.len())?;
    writeln!(out, "The first that matches decides, where no invariant does. Cells are (x,y,z) from the new one.")?;
    for (number, rule) in (1usize..).zip(&lookahead.rules) {
        let [first, second] = rule.sources;
        let saved = cell_text(rule.saves);
        writeln!(out, "  {number:>4}  {rule}")?;
        writeln!(out, "        round {}: saves ({saved}) from {first} and {second}", rule.round)?;
    }
    Ok(())
}
