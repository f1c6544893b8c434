//! Prints the runs of `stats`: as a listing, a table, JSON lines or a summary.

use std::collections::BTreeMap;
use std::io::{Result, Write};

use serde_json::{Map, Value};

use super::analyser::{Breakdown, Run};
use super::moments::Moments;
use super::study::Study;
use super::sweep::Combination;
use crate::analysis::Statistic;
use crate::cli::terminal::write_result_line;
use crate::named::Named;
use crate::scene::Key;

const SUMMARY_HEADINGS: [&str; 3] = ["runs", "mean_conflict_rate", "standard_deviation"];

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// Each statistic of one maze is on its own line.
    Listing,
    /// Each run has a row.
    Rows,
    /// Each run has a line of JSON.
    Json,
    /// Each combination has a row, with the mean and the spread of its conflict rate.
    Summary,
}

/// The conflicts of each context or layer over all runs. The keys start with the name's length, which puts numbers in order.
pub type BreakdownCounts = BTreeMap<(usize, String), u64>;

pub struct Report<'a> {
    out: &'a mut dyn Write,
    layout: Layout,
    study: &'a Study<'a>,
    /// The heading of each column of the table, and its width in characters.
    columns: Vec<(String, usize)>,
    keys: Vec<&'static str>,
    has_heading: bool,
    /// The conflict rates so far of the latest combination.
    rates: Moments,
    /// The counts of each combination.
    pub breakdowns: Vec<BreakdownCounts>,
}

impl<'a> Report<'a> {
    pub fn new(out: &'a mut dyn Write, layout: Layout, study: &'a Study<'a>) -> Self {
        let keys = study.keys();
        let breakdowns = vec![BTreeMap::new(); study.sweep.combinations.len()];
        let columns = columns(layout, study, &keys);
        Self { out, layout, study, columns, keys, has_heading: false, rates: Moments::default(), breakdowns }
    }

    /// Takes the next run, which is one of the combination with this index.
    pub fn add(&mut self, index: usize, run: &Run) -> Result<()> {
        let combination = &self.study.sweep.combinations[index];
        for (name, count) in &run.breakdown {
            *self.breakdowns[index].entry((name.len(), name.clone())).or_default() += count;
        }
        match self.layout {
            Layout::Listing => write_result_line(self.out, listing(combination, run)),
            Layout::Json => write_result_line(self.out, json_line(self.study, combination, run)),
            Layout::Rows => {
                let numbers = run.row(&self.keys).map(value_text).collect();
                self.write_row(combination, numbers)
            }
            Layout::Summary => {
                self.rates.add(run.conflict_rate());
                if self.rates.count < self.study.runs_per_combination() {
                    return Ok(());
                }
                let rates = std::mem::take(&mut self.rates);
                let deviation = rates.standard_deviation().map_or("none".into(), percent);
                self.write_row(combination, vec![rates.count.to_string(), percent(rates.mean), deviation])
            }
        }
    }

    /// Prints what had to wait for all the runs.
    pub fn finish(self) -> Result<()> {
        let Some(breakdown) = self.study.request.breakdown.filter(|_| self.layout != Layout::Json) else {
            return Ok(());
        };
        let sweep = self.study.sweep;
        for (combination, counts) in sweep.combinations.iter().zip(&self.breakdowns) {
            writeln!(self.out)?;
            if !sweep.keys.is_empty() {
                writeln!(self.out, "{}", sweep.describe(&combination.values))?;
            }
            write_breakdown(self.out, breakdown, counts, self.study.runs_per_combination())?;
        }
        Ok(())
    }

    /// Prints a row of the table: the values of the swept settings, and then `results`.
    fn write_row(&mut self, combination: &Combination, results: Vec<String>) -> Result<()> {
        if !self.has_heading {
            self.has_heading = true;
            let headings = self.line(self.columns.iter().map(|(heading, _)| heading.clone()));
            write_result_line(self.out, headings)?;
        }
        let settings = shown_settings(self.layout, self.study).map(|(place, _)| combination.values[place].clone());
        let row = self.line(settings.chain(results));
        write_result_line(self.out, row)
    }

    fn line(&self, texts: impl Iterator<Item = String>) -> String {
        let cells = texts.zip(&self.columns).map(|(text, &(_, width))| format!("{text:>width$}"));
        cells.collect::<Vec<_>>().join("  ")
    }
}

/// The swept settings that start a row, each with its place among a combination's values.
fn shown_settings(layout: Layout, study: &Study<'_>) -> impl Iterator<Item = (usize, Key)> {
    // A row for a run shows its seed anyway.
    let keys = study.sweep.keys.iter().copied().enumerate();
    keys.filter(move |&(_, key)| key != Key::Seed || layout == Layout::Summary)
}

/// The heading and the width of each column of the table.
fn columns(layout: Layout, study: &Study<'_>, keys: &[&str]) -> Vec<(String, usize)> {
    let widest = |text_of: &dyn Fn(&Combination) -> String| {
        study.sweep.combinations.iter().map(|combination| text_of(combination).chars().count()).max().unwrap_or(0)
    };
    let mut columns = Vec::new();
    let mut add = |heading: &str, width: usize| columns.push((heading.to_owned(), width.max(heading.len())));
    for (place, key) in shown_settings(layout, study) {
        add(&key.flag(), widest(&|combination| combination.values[place].clone()));
    }
    if layout == Layout::Summary {
        for heading in SUMMARY_HEADINGS {
            add(heading, study.runs_per_combination().to_string().len());
        }
        return columns;
    }
    let seed_width = match study.seeds {
        Some(seeds) => seeds.end.to_string().len(),
        None => widest(&|combination| combination.scene.setting_text(Key::Seed)),
    };
    add("seed", seed_width);
    // The width of the number of cells leaves room for the other statistics too.
    let value_width = widest(&|combination| combination.scene.grid().cell_count().to_string());
    for key in keys {
        add(key, value_width);
    }
    columns
}

fn value_text(value: Option<Statistic>) -> String {
    value.map_or("none".into(), |value| format!("{value:.3}"))
}

/// A fraction as a percentage, with at least four significant digits.
fn percent(fraction: f64) -> String {
    let percentage = 100.0 * fraction;
    let leading_zeros = if percentage > 0.0 { -percentage.log10().ceil().min(0.0) as usize } else { 0 };
    format!("{percentage:.decimals$}%", decimals = 4 + leading_zeros)
}

/// The size and the statistics of one maze, each on its own line.
fn listing(combination: &Combination, run: &Run) -> String {
    let line = |key: &str, text: String| format!("{key:<17} {text}");
    let mut lines = vec![line("size", combination.scene.grid().size_text())];
    lines.extend(run.statistics.iter().map(|&(key, value)| line(key, value_text(value))));
    lines.join("\n")
}

fn write_breakdown(out: &mut dyn Write, breakdown: Breakdown, counts: &BreakdownCounts, runs: u64) -> Result<()> {
    let heading = if runs == 1 { "conflicts".into() } else { format!("conflicts in {runs} runs") };
    let name_width = counts.keys().map(|&(length, _)| length).max().unwrap_or(0).max(breakdown.name().len());
    let count_width = heading.len();
    writeln!(out, "{:>name_width$}  {heading}", breakdown.name())?;
    for ((_, name), count) in counts {
        writeln!(out, "{name:>name_width$}  {count:>count_width$}")?;
    }
    Ok(())
}

fn json_line(study: &Study<'_>, Combination { values, scene, .. }: &Combination, run: &Run) -> String {
    let mut object = Map::new();
    for (place, key) in study.sweep.columns().filter(|&(_, key)| key != Key::Size) {
        // Rules from a file are named by its path rather than listed.
        let value = key.setting().value(scene).filter(|_| key != Key::Rules);
        let value = value.and_then(|value| serde_json::to_value(value).ok());
        object.insert(key.flag(), value.unwrap_or_else(|| values[place].clone().into()));
    }
    if let Some(seed) = run.seed.filter(|_| study.is_series()) {
        // A seed is a string, since many JSON readers would round a 64-bit number.
        object.insert("seed".into(), seed.to_string().into());
    }
    object.insert("size".into(), scene.grid().size.to_vec().into());
    for &(key, value) in &run.statistics {
        let value = value.map(|value| match value {
            Statistic::Count(count) => Value::from(count),
            Statistic::Mean(mean) => mean.into(),
        });
        object.insert(key.into(), value.into());
    }
    if study.request.breakdown.is_some() {
        let counts = run.breakdown.iter().map(|(name, count)| (name.clone(), Value::from(*count)));
        object.insert("by".into(), counts.collect::<Map<_, _>>().into());
    }
    Value::from(object).to_string()
}
