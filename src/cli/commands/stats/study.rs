//! Runs all the mazes that `stats` is asked for, under one progress bar.

use anyhow::Result;
use clap::ArgMatches;

use super::analyser::{Analyser, Request, Run};
use super::sweep::{Combination, Sweep};
use crate::analysis::SeedRange;
use crate::cli::terminal::note;
use crate::progress::Progress;

/// Every maze that the command analyses: each combination of the sweep, with each seed.
pub struct Study<'a> {
    pub matches: &'a ArgMatches,
    pub request: Request,
    pub sweep: &'a Sweep,
    /// Without these, a combination has only the seed of its scene.
    pub seeds: Option<SeedRange>,
}

impl Study<'_> {
    pub fn runs_per_combination(&self) -> u64 {
        self.seeds.map_or(1, |seeds| seeds.count())
    }

    /// The statistics that any of the runs has.
    pub fn keys(&self) -> Vec<&'static str> {
        self.request.keys(self.sweep.combinations.iter().map(|combination| &combination.scene.source))
    }

    /// Whether a range of seeds or a sweep was asked for, even if it has only one maze.
    pub fn is_series(&self) -> bool {
        self.seeds.is_some() || !self.sweep.keys.is_empty()
    }

    /// Analyses the mazes, and passes on each run in order, with the index of its combination.
    pub fn run(&self, progress: &Progress, mut accept: impl FnMut(usize, &Run) -> Result<()>) -> Result<()> {
        let combinations = &self.sweep.combinations;
        let runs = self.runs_per_combination();
        // A lone maze shows its own stages. Many mazes share one bar, on which each counts by its size.
        let is_lone = combinations.len() == 1 && runs == 1;
        let unwatched = Progress::default();
        let (maze_progress, study_progress) = if is_lone { (progress, &unwatched) } else { (&unwatched, progress) };
        let weight = |combination: &Combination| combination.scene.grid().cell_count().div_ceil(1024);
        let total = combinations.iter().map(weight).fold(0, u64::saturating_add).saturating_mul(runs);
        study_progress.begin("Mazes", total);

        let mut last_warning = None;
        for (index, combination) in combinations.iter().enumerate() {
            let analyser = Analyser::new(self.matches, self.request, combination, runs, maze_progress)?;
            analyser.analyse_seeds(self.seeds, maze_progress, |run| {
                if run.warning != last_warning {
                    run.warning.iter().for_each(note);
                    last_warning.clone_from(&run.warning);
                }
                accept(index, &run)?;
                Ok(study_progress.advance(weight(combination))?)
            })?;
        }
        Ok(())
    }
}
