//! Writes the runs of `stats` as a CSV table, one to a row, or else the counts of its breakdown.

use std::io::Write;

use super::analyser::{Breakdown, Run};
use super::report::BreakdownCounts;
use super::sweep::{Combination, Sweep};
use crate::named::Named;

pub fn write_heading(out: &mut dyn Write, sweep: &Sweep, keys: &[&str]) -> std::io::Result<()> {
    for (_, key) in sweep.columns() {
        write!(out, "{},", key.flag())?;
    }
    writeln!(out, "seed,{}", keys.join(","))
}

/// Writes a run. A value that it does not have is left empty.
pub fn write_row(
    out: &mut dyn Write,
    sweep: &Sweep,
    combination: &Combination,
    keys: &[&str],
    run: &Run,
) -> std::io::Result<()> {
    let settings = sweep.columns().map(|(place, _)| text_field(&combination.values[place]));
    let numbers = run.row(keys).map(|number| number.map_or(String::new(), |number| number.to_string()));
    writeln!(out, "{}", settings.chain(numbers).collect::<Vec<_>>().join(","))
}

/// Writes a row for each context or layer of each combination.
pub fn write_breakdown(
    out: &mut dyn Write,
    sweep: &Sweep,
    by: Breakdown,
    counts: &[BreakdownCounts],
) -> std::io::Result<()> {
    let settings: String = sweep.keys.iter().map(|key| key.flag() + ",").collect();
    writeln!(out, "{settings}{},conflicts", by.name())?;
    for (combination, counts) in sweep.combinations.iter().zip(counts) {
        let values: String = combination.values.iter().map(|value| text_field(value) + ",").collect();
        for ((_, name), count) in counts {
            writeln!(out, "{values}{name},{count}")?;
        }
    }
    Ok(())
}

/// A typed value as a field, quoted if it must be.
fn text_field(text: &str) -> String {
    // A spreadsheet would run this as a formula. Only the path of a rule file can start so, and ./ keeps its meaning.
    let is_formula = text.starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    let text = if is_formula { format!("./{text}") } else { text.into() };
    if text.contains(['"', '\n', '\r']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
