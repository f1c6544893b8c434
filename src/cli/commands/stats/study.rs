//! Runs all the mazes that `stats` is asked for, under one progress bar.

use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::ArgMatches;
use rayon::prelude::*;

use super::analyser::{Analyser, Generators, Request, Run};
use super::sweep::{Combination, Sweep};
use crate::analysis::SeedRange;
use crate::cli::maze_builder::MazeBuilder;
use crate::cli::terminal::note;
use crate::error::Result;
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

    /// Fails if any of the mazes cannot be analysed.
    pub fn check(&self, progress: &Progress) -> Result<()> {
        let mut has_tried_gpu = false;
        for combination in &self.sweep.combinations {
            let mut check = || -> Result<()> {
                self.request.check(combination, progress)?;
                if combination.uses_gpu && !std::mem::replace(&mut has_tried_gpu, true) {
                    MazeBuilder::on(self.matches, &combination.scene, true)?;
                }
                Ok(())
            };
            check().map_err(|error| self.sweep.name_values(&combination.values, error))?;
        }
        Ok(())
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

        let analyse = |job: &Job<'_>| -> Result<Run> {
            let combination = &combinations[job.combination];
            let run = job.analyser.analyse(job.seed, maze_progress);
            study_progress.advance(weight(combination))?;
            run.map_err(|error| self.sweep.name_values(&combination.values, error))
        };
        let mut last_warning = None;
        let mut finish = |jobs: &mut Vec<Job<'_>>| -> Result<()> {
            let runs: Vec<_> = match &jobs[..] {
                [job] => vec![analyse(job)],
                _ => jobs.par_iter().map(analyse).collect(),
            };
            for (job, run) in jobs.drain(..).zip(runs) {
                let run = run?;
                if run.warning != last_warning {
                    run.warning.iter().for_each(note);
                    last_warning.clone_from(&run.warning);
                }
                accept(job.combination, &run)?;
            }
            Ok(())
        };

        let mut jobs = Vec::new();
        let mut generators = Generators::default();
        let mut batch_size = rayon::current_num_threads();
        for (index, combination) in combinations.iter().enumerate() {
            let analyser = Arc::new(Analyser::new(
                self.matches,
                self.request,
                combination,
                !is_lone,
                &mut generators,
                maze_progress,
            )?);
            if !analyser.is_single_threaded {
                finish(&mut jobs)?;
            }
            for number in 0..runs {
                let seed = self.seeds.map(|seeds| seeds.seed(number));
                jobs.push(Job { combination: index, analyser: Arc::clone(&analyser), seed });
                if !analyser.is_single_threaded || jobs.len() >= batch_size {
                    let start = Instant::now();
                    finish(&mut jobs)?;
                    batch_size = next_batch_size(batch_size, start.elapsed());
                }
            }
        }
        finish(&mut jobs)
    }
}

/// One maze that waits to be analysed.
struct Job<'a> {
    combination: usize,
    analyser: Arc<Analyser<'a>>,
    seed: Option<u64>,
}

/// How many mazes to analyse at once next. A long batch keeps the threads busy, and a short one lets rows appear soon.
fn next_batch_size(size: usize, elapsed: Duration) -> usize {
    const TARGET: Duration = Duration::from_millis(250);
    const MAZES_PER_THREAD: [usize; 2] = [2, 256];
    let [min, max] = MAZES_PER_THREAD.map(|count| count * rayon::current_num_threads());
    let next = if elapsed < TARGET { size * 2 } else { size / 2 };
    next.clamp(min, max)
}
