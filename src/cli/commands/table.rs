//! `entombed table`.

use std::io::Write;

use anyhow::Result;
use clap::{ArgMatches, Command};
use serde_json::{Map, Value, json};

use crate::cli::flags::switch;
use crate::cli::scenes::SceneCopy;
use crate::cli::terminal::{note, with_progress};
use crate::cli::unused_flags::{SceneUse, warn_about_unused_flags};
use crate::cli::{flags, scenes};
use crate::export::create_toml;
use crate::maze::cell_text;
use crate::named::Named;
use crate::rules::{Context, Decision, DerivedRule, Group, GroupedRule, RuleSet, Table};
use crate::scene::Key;
use crate::scene::io::rule_file_text;

const EXAMPLES: &str = "\
Examples:
  entombed table --rules paper-2d
  entombed table --lookahead 2 --json
  entombed table -o rules.toml";

pub fn declare() -> Command {
    let command =
        Command::new("table").about("Print the look-up table, and why each entry is so").after_help(EXAMPLES).args([
            switch("json", "Print JSON"),
            flags::output_flag("Write the rules to a .toml file instead, as a starting point for your own"),
        ]);
    flags::with_scene_flags(command, &[])
}

pub fn run(matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let scene = scenes::scene(matches)?;
    warn_about_unused_flags(matches, &scene, SceneUse::Table);
    let output = flags::output_path(matches).map(create_toml).transpose()?;
    let table = with_progress(|progress| scene.source.table(progress))?;
    SceneCopy::create(matches)?.save(&scene, None)?;
    if let Some(output) = output {
        let mut in_force = RuleSet::empty(table.stencil().clone());
        table.rules().iter().try_for_each(|term| in_force.add(term.group, term.rule))?;
        output.save_text(&rule_file_text(&in_force))?;
        let is_reordered = scene.source.recipe().is_some_and(|recipe| recipe.priority != [1, 2, 3]);
        let looks_ahead = scene.source.recipe().is_some_and(|recipe| recipe.lookahead > 0);
        for (key, is_set) in [(Key::Priority, is_reordered), (Key::Lookahead, looks_ahead)] {
            if is_set {
                note(format_args!(
                    "a rule file has no {0}; use it with --{0} {1}",
                    key.name(),
                    scene.setting_text(key)
                ));
            }
        }
    } else if !matches.get_flag("json") {
        write_report(out, &table)?;
    }
    if matches.get_flag("json") {
        writeln!(out, "{}", as_json(&table))?;
    }
    Ok(())
}

fn count(table: &Table, test: impl Fn(Context) -> bool) -> usize {
    table.stencil().contexts().filter(|&context| test(context)).count()
}

fn by_decision(table: &Table) -> impl Iterator<Item = (Decision, usize)> {
    let in_tables = Decision::ALL[..Decision::Changed as usize].iter();
    in_tables.map(|&decision| (decision, count(table, |context| table.entry(context).decision() == decision)))
}

/// Each prevention rule, with the contexts it matches and those of them in which the table goes against it.
fn prevention(table: &Table) -> impl Iterator<Item = (GroupedRule, usize, usize)> {
    table.rules().iter().filter(|term| term.group == Group::Prevention).map(|&term| {
        let is_overruled =
            |context| term.rule.matches(context) && table.entry(context).value() != Some(term.rule.demands_wall);
        (term, count(table, |context| term.rule.matches(context)), count(table, is_overruled))
    })
}

pub fn rule_json(term: GroupedRule) -> Value {
    json!({ "group": term.group.name(), "rule": term.rule.to_string(), "demands": u8::from(term.rule.demands_wall) })
}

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

fn as_json(table: &Table) -> Value {
    let stencil = table.stencil();
    let entry_json = |context: Context| {
        let entry = table.entry(context);
        json!({
            "context": stencil.format_context(context),
            "value": entry.symbol().to_string(),
            "decision": entry.decision().name(),
            "conflict": entry.is_conflict(),
            "decided_by": entry.decider.map(rule_json),
            "rules": table.matching(context).map(rule_json).collect::<Vec<_>>(),
        })
    };
    let prevention_json = |(term, contexts, overruled): (GroupedRule, _, _)| json!({ "rule": term.rule.to_string(), "contexts": contexts, "overruled": overruled });
    let mut all = json!({
        "table": table.symbols(),
        "conflict_contexts": table.conflict_contexts().map(|context| stencil.format_context(context)).collect::<Vec<_>>(),
        "variables": stencil.letters(),
        "decisions": Map::from_iter(by_decision(table).map(|(decision, entries)| (decision.name().into(), entries.into()))),
        "prevention": prevention(table).map(prevention_json).collect::<Vec<_>>(),
        "entries": stencil.contexts().map(entry_json).collect::<Vec<_>>(),
        "context": stencil.variables().iter().map(|variable| variable.offset).collect::<Vec<_>>(),
        "rules": table.rules().iter().copied().map(rule_json).collect::<Vec<_>>(),
        "derived": (1..).zip(&table.lookahead.rules).map(|(number, rule)| derived_json(number, rule)).collect::<Vec<_>>(),
    });
    for key in ["table", "conflict_contexts", "decisions", "prevention", "entries"]
        .into_iter()
        .filter(|_| !stencil.can_be_listed())
    {
        all[key] = Value::Null;
    }
    all
}

fn write_report(out: &mut dyn Write, table: &Table) -> std::io::Result<()> {
    let (stencil, derived) = (table.stencil(), &table.lookahead);
    if !stencil.is_paper() {
        writeln!(out, "Context: {} cells", stencil.len())?;
        stencil
            .variables()
            .iter()
            .try_for_each(|variable| writeln!(out, "  {}  {}", variable.letter, cell_text(variable.offset)))?;
        writeln!(out, "\nRules, strongest first: {}", table.rules().len())?;
        table.rules().iter().try_for_each(|term| writeln!(out, "  {:<11}  {}", term.group.title(), term.rule))?;
        writeln!(out)?;
    }
    if stencil.can_be_listed() {
        write_entries(out, table)?;
    } else {
        writeln!(out, "A table of 2^{} entries is too large to print; the limit is 16 cells.", stencil.len())?;
    }
    if !derived.rules.is_empty() {
        let is_new = |offset: &&[i32; 3]| stencil.variables().iter().all(|variable| variable.offset != **offset);
        let cells = stencil.len() + derived.offsets.iter().filter(is_new).count();
        writeln!(out, "\nDerived rules: {}, which widen the context to {cells} cells", derived.rules.len())?;
        writeln!(out, "The first that matches decides, where no invariant does. Cells are (x,y,z) from the new one.")?;
    }
    (1..).zip(&derived.rules).try_for_each(|(number, rule): (usize, _)| {
        let ([first, second], saved) = (rule.sources, cell_text(rule.saves));
        writeln!(out, "  {number:>4}  {rule}\n        round {}: saves ({saved}) from {first} and {second}", rule.round)
    })
}

fn write_entries(out: &mut dyn Write, table: &Table) -> std::io::Result<()> {
    let stencil = table.stencil();
    let (letters, symbols) = (stencil.letters(), table.symbols());
    let write_entry = |out: &mut dyn Write, context: Context| {
        let entry = table.entry(context);
        let reasons = table.matching(context).map(|term| {
            let word = match (Some(term) == entry.decider, Some(term.rule.demands_wall) == entry.value()) {
                (true, _) => "",
                (false, true) => "also ",
                (false, false) => "against ",
            };
            format!("{word}{}: {}", term.group.title(), term.rule)
        });
        let reasons = entry.decider.map_or("coin".into(), |_| reasons.collect::<Vec<_>>().join("; "));
        let flag = if entry.is_conflict() { " (conflict)" } else { "" };
        writeln!(out, "  {}  {}  {reasons}{flag}", stencil.format_context(context), entry.symbol())
    };

    writeln!(out, "Entries, by context {letters} (1 wall, 0 open, R coin), with the deciding rule first")?;
    stencil.contexts().try_for_each(|context| write_entry(out, context))?;
    writeln!(out, "\nThe table")?;
    symbols.as_bytes().chunks(64).try_for_each(|line| writeln!(out, "  {}", String::from_utf8_lossy(line)))?;
    let [open, wall, coin] = ['0', '1', 'R'].map(|symbol| symbols.matches(symbol).count());
    writeln!(out, "  {} entries: {open} open, {wall} wall, {coin} coin\n\nDecided by", symbols.len())?;
    by_decision(table).try_for_each(|(decision, entries)| writeln!(out, "  {:<12} {entries:>4}", decision.title()))?;
    writeln!(out, "\nConflict contexts: {}", table.conflict_contexts().count())?;
    table.conflict_contexts().try_for_each(|context| write_entry(out, context))?;
    writeln!(out, "\nPrevention rules: {}", prevention(table).count())?;
    prevention(table).try_for_each(|(term, contexts, overruled)| {
        writeln!(out, "  {}  overruled in {overruled} of its {contexts} contexts", term.rule)
    })
}
