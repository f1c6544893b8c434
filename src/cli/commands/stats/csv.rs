//! Writes the runs of `stats` as a CSV table, one to a row.

use std::io::Write;
use std::path::Path;

use super::analyser::Run;
use super::sweep::{Combination, Sweep};
use crate::error::{Result, require};
use crate::export::{Inputs, Output};
use crate::scene::io::Content;

pub fn create(path: &Path, inputs: &Inputs) -> Result<Output> {
    let is_csv = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
    require!(is_csv, "-o: stats writes a .csv, and {} is not one; --json prints JSON", path.display());
    inputs.create_output(path, Content::Data)
}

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

/// A typed value as a field, quoted if it must be.
fn text_field(text: &str) -> String {
    // A spreadsheet would run this as a formula. Only the path of a rule file can start so, and ./ keeps its meaning.
    let is_formula = text.starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    let text = if is_formula { format!("./{text}") } else { text.into() };
    if text.contains(['"', '\n', '\r']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
