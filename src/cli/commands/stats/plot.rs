//! Plots a sweep or a breakdown.

use std::collections::BTreeSet;

use clap::ArgMatches;
use glam::DVec2;

use super::analyser::{Breakdown, Run};
use super::moments::Moments;
use super::report::BreakdownCounts;
use super::study::Study;
use crate::analysis::Statistic;
use crate::cli::{flags, scenes};
use crate::drawing::{Plot, Series};
use crate::error::{Result, invalid, quoted, require};
use crate::named::Named;
use crate::scene::{Figure, Key, Scene, Section};

/// The settings of a figure that apply to a plot.
pub const PAGE_KEYS: [Key; 10] = [
    Key::Width,
    Key::Height,
    Key::Dpi,
    Key::Background,
    Key::Palette,
    Key::Title,
    Key::Font,
    Key::FontSize,
    Key::Text,
    Key::TextColor,
];
const RATE_KEY: &str = "conflict_rate";

/// Gathers what is plotted.
pub struct Plotter<'a> {
    study: &'a Study<'a>,
    pub figure: Figure,
    /// The statistic, or none for the conflict rate.
    key: Option<&'static str>,
    /// Its values in each combination.
    values: Vec<Moments>,
}

impl<'a> Plotter<'a> {
    /// Fails if the study has nothing to plot, or too much.
    pub fn new(matches: &ArgMatches, study: &'a Study<'a>) -> Result<Self> {
        let mut changes = scenes::flag_texts(matches)?;
        changes.retain(|(key, _)| key.setting().section == Section::Figure);
        let column = Scene::default().apply_named(&[("width", "88mm")])?;
        let mut figure = scenes::apply(&column, &changes)?.figure;
        if figure.is_for_print() {
            figure = figure.on_full_page();
        }
        let keys = study.keys();
        let key = flags::parse_flag(matches, "plot", |name| {
            let name = name.replace('-', "_");
            let unknown = || invalid!("{} is not one of {RATE_KEY}, {}", quoted(&name), keys.join(", "));
            (name != RATE_KEY).then(|| keys.iter().copied().find(|&key| key == name).ok_or_else(unknown)).transpose()
        })?;
        let combinations = study.sweep.combinations.len();
        let plotter = Self { study, figure, key: key.flatten(), values: vec![Moments::default(); combinations] };

        let has_bars = study.request.breakdown.is_some();
        require!(has_bars || !study.sweep.keys.is_empty(), "a plot needs --sweep or --by, as in --sweep size=10,20,40");
        require!(!has_bars || key.is_none(), "--plot chooses the statistic of a sweep, and --by plots its own counts");
        let lines = if has_bars { combinations } else { plotter.line_count() };
        require!(
            lines <= Plot::MAX_SERIES,
            "a plot has at most {} lines, and this would have {lines}; write a .csv",
            Plot::MAX_SERIES
        );
        Ok(plotter)
    }

    /// The number of combinations of all the swept settings but the first.
    fn line_count(&self) -> usize {
        let combinations = &self.study.sweep.combinations;
        combinations.iter().take_while(|combination| combination.values[0] == combinations[0].values[0]).count()
    }

    pub fn add(&mut self, combination: usize, run: &Run) {
        let value = match self.key {
            Some(key) => run.value_of(key).map(Statistic::as_f64),
            None => Some(100.0 * run.conflict_rate()),
        };
        if let Some(value) = value {
            self.values[combination].add(value);
        }
    }

    pub fn plot(&self, breakdowns: &[BreakdownCounts]) -> Result<Plot> {
        let plot = match self.study.request.breakdown {
            Some(breakdown) => self.bars(breakdown, breakdowns),
            None => self.lines(),
        };
        require!(
            plot.names.len() <= Plot::MAX_NAMES,
            "a plot has room for {} names, and this has {}; write a .csv",
            Plot::MAX_NAMES,
            plot.names.len()
        );
        Ok(plot)
    }

    fn lines(&self) -> Plot {
        let sweep = self.study.sweep;
        let line_count = self.line_count();
        let typed: Vec<_> =
            sweep.combinations.iter().step_by(line_count).map(|combination| combination.values[0].clone()).collect();
        // A priority is written in digits, but is no number.
        let numbers: Option<Vec<f64>> =
            typed.iter().map(|text| text.parse().ok().filter(|_| sweep.keys[0] != Key::Priority)).collect();
        let series = (0..line_count).map(|line| {
            let others = sweep.keys.iter().zip(&sweep.combinations[line].values).skip(1);
            let name: Vec<_> = others.map(|(key, value)| format!("{} {value}", key.flag())).collect();
            let values =
                self.values.iter().skip(line).step_by(line_count).enumerate().filter(|(_, values)| values.count > 0);
            let point = |(place, values): (usize, &Moments)| {
                let x = numbers.as_ref().map_or(place as f64, |numbers| numbers[place]);
                (DVec2::new(x, values.mean), values.standard_deviation().unwrap_or(0.0))
            };
            Series { name: name.join(", "), points: values.map(point).collect() }
        });
        let runs = self.study.runs_per_combination();
        Plot {
            x_label: sweep.keys[0].flag(),
            y_label: self.key.map_or("conflicts, % of cells".into(), |key| key.replace('_', " ")),
            series: series.collect(),
            names: if numbers.is_some() { Vec::new() } else { typed },
            has_bars: false,
            note: if runs > 1 { format!("mean and standard deviation of {runs} seeds") } else { String::new() },
        }
    }

    fn bars(&self, breakdown: Breakdown, counts: &[BreakdownCounts]) -> Plot {
        let sweep = self.study.sweep;
        let all_keys: BTreeSet<_> = counts.iter().flat_map(|counts| counts.keys()).collect();
        let series = sweep.combinations.iter().zip(counts).map(|(combination, counts)| {
            let count_of = |key| counts.get(key).copied().unwrap_or(0) as f64;
            let points =
                all_keys.iter().enumerate().map(|(place, &key)| (DVec2::new(place as f64, count_of(key)), 0.0));
            Series { name: sweep.describe(&combination.values), points: points.collect() }
        });
        let runs = self.study.runs_per_combination();
        Plot {
            x_label: breakdown.name().into(),
            y_label: if runs == 1 { "conflicts".into() } else { format!("conflicts in {runs} runs") },
            names: all_keys.iter().filter(|_| breakdown == Breakdown::Context).map(|(_, name)| name.clone()).collect(),
            has_bars: true,
            series: series.collect(),
            note: String::new(),
        }
    }
}
