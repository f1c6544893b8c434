//! A search for a seed or a table that is under way.

use std::sync::{Arc, Mutex};

use crate::analysis::{BestSeed, Rates, Tuned};
use crate::app::state::Job;

pub struct Search {
    pub job: Job<Found>,
    /// While tuning, the rates of the best table so far.
    pub rates: Option<Arc<Mutex<Option<Rates>>>>,
}

pub enum Found {
    Seed(BestSeed),
    Table(Tuned),
}

impl Search {
    pub fn is_tuning(&self) -> bool {
        self.rates.is_some()
    }

    pub fn best_rates(&self) -> Option<Rates> {
        *self.rates.as_ref()?.lock().ok()?
    }
}
