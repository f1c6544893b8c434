//! Searches for a better seed or a better table. Only one runs at a time, and any change of the maze stops it.

use std::sync::{Arc, Mutex};

use super::search::{Found, Search};
use crate::analysis::{BestSeed, DEFAULT_TUNING_STEPS, Tuned, Tuning, search};
use crate::app::state::{Job, State};
use crate::error::Result;
use crate::maze::Recipe;
use crate::scene::io::{note_on_seeds, parse_seeds};

/// One core is left for the window and its other work.
fn search_threads() -> usize {
    (rayon::current_num_threads() - 1).max(1)
}

impl State {
    /// Starts to search the seeds that `text` names for the one with the fewest conflicts.
    pub fn start_seed_search(&mut self, text: &str) -> Result<()> {
        let seeds = parse_seeds(text)?;
        let backend = self.scene.generator.cpu_backend();
        if let Some(note) = note_on_seeds(text) {
            self.show_message(note);
        }
        let recipe = Recipe { repair: None, ..self.pending_scene().source.recipe_for("a search")?.clone() };
        let job = Job::start(&self.waker, move |progress| {
            search(&recipe, seeds, backend, search_threads(), progress).map(Found::Seed)
        });
        self.search = Some(Search { job, rates: None });
        Ok(())
    }

    /// Starts to search for the table with the fewest conflicts and at least this share of coins.
    pub fn start_tuning(&mut self, coins: f64) -> Result<()> {
        let recipe = self.pending_scene().source.recipe_for("tuning")?.clone();
        // A whole search takes a minute in a test build.
        let steps = if cfg!(test) { 100 } else { DEFAULT_TUNING_STEPS };
        let tuning = Tuning { recipe, coins: Some(coins), steps };
        tuning.check()?;
        let rates = Arc::new(Mutex::new(None));
        let shared = rates.clone();
        let report = move |best| {
            if let Ok(mut rates) = shared.lock() {
                *rates = Some(best);
            }
        };
        let job =
            Job::start(&self.waker, move |progress| tuning.run(search_threads(), progress, report).map(Found::Table));
        self.search = Some(Search { job, rates: Some(rates) });
        Ok(())
    }

    pub fn receive_search(&mut self) {
        if let Some(outcome) = self.search.as_ref().and_then(|search| search.job.poll()) {
            self.search = None;
            let applied = outcome.and_then(|found| self.apply_found(found));
            self.report(applied);
        }
    }

    fn apply_found(&mut self, found: Found) -> Result<()> {
        let mut source = self.pending_scene().source.clone();
        let recipe = source.recipe_mut_for("a search")?;
        let message = match found {
            Found::Seed(BestSeed { seed, conflicts }) => {
                recipe.seed = seed;
                format!("Seed {seed} has the fewest conflicts: {conflicts}")
            }
            Found::Table(Tuned { rules, start, result, .. }) => {
                recipe.rules = rules;
                recipe.prevention = true;
                format!("In large mazes: {start} → {result}")
            }
        };
        self.set_source(source)?;
        self.show_message(message);
        Ok(())
    }
}
