//! The paper's remedy for conflicts: try other seeds.

use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::error::{Result, invalid, require};
use crate::maze::{CpuBackend, CpuGenerator, Recipe};
use crate::progress::Progress;
use crate::workers::run_workers;

/// Every `step`th seed from `start` up to, but not including, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SeedRange {
    pub start: u64,
    pub end: u64,
    pub step: u64,
}

impl SeedRange {
    pub fn count(&self) -> u64 {
        self.end.saturating_sub(self.start).div_ceil(self.step)
    }

    pub fn seed(&self, index: u64) -> u64 {
        self.start + index * self.step
    }

    /// Fails if the range is empty, or if the recipe is invalid with its last seed.
    pub fn check(&self, recipe: &Recipe) -> Result<()> {
        require!(self.step > 0 && self.count() > 0, "the range of seeds is empty");
        let last_seed = self.seed(self.count() - 1);
        Recipe { seed: last_seed, ..recipe.clone() }.check_streamable()
    }
}

/// A seed and its maze's number of conflicts. The better of two compares as the lesser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BestSeed {
    pub conflicts: u64,
    pub seed: u64,
}

/// The lowest seed with the fewest conflicts.
///
/// A seed is abandoned only once another has beaten it, so the answer does not depend on the threads.
pub fn search(
    recipe: &Recipe,
    seeds: SeedRange,
    backend: CpuBackend,
    threads: usize,
    progress: &Progress,
) -> Result<BestSeed> {
    const MAX_SEEDS_PER_BATCH: u64 = 16;
    const MIN_BATCHES_PER_THREAD: u64 = 8;
    require!(recipe.repair.is_none(), "a search compares mazes as generated, so repair cannot apply");
    seeds.check(recipe)?;
    // The threads share out the seeds, so each maze gets only one.
    let backend = backend.on_one_thread();
    let search = SeedSearch {
        generator: &CpuGenerator::new(recipe, backend, progress)?,
        seeds,
        batch_size: (seeds.count() / (MIN_BATCHES_PER_THREAD * threads as u64)).clamp(1, MAX_SEEDS_PER_BATCH),
        next_index: AtomicU64::new(0),
        best: Mutex::new(None),
        progress,
    };
    progress.begin("Searching", seeds.count());

    // The search has threads of its own, since it would occupy the shared pool for as long as it runs.
    run_workers(threads, progress, || search.work()).into_iter().collect::<Result<()>>()?;
    search.best_so_far().ok_or_else(|| invalid!("the search found no maze"))
}

/// What the threads of a search share.
struct SeedSearch<'a> {
    generator: &'a CpuGenerator,
    seeds: SeedRange,
    /// The number of seeds that a thread takes at a time.
    batch_size: u64,
    /// The index of the first seed that no thread has taken.
    next_index: AtomicU64,
    best: Mutex<Option<BestSeed>>,
    progress: &'a Progress,
}

impl SeedSearch<'_> {
    /// Takes batches of seeds and tries them, until no seed is left that could win.
    fn work(&self) -> Result<()> {
        let unwatched = Progress::default();
        loop {
            let first = self.next_index.fetch_add(self.batch_size, Relaxed);
            for index in first..first.saturating_add(self.batch_size) {
                if index >= self.seeds.count() {
                    return Ok(());
                }
                let seed = self.seeds.seed(index);
                let rival = self.best_so_far();
                let is_beaten = |conflicts| rival.is_some_and(|rival| BestSeed { conflicts, seed } > rival);
                // Seeds are taken in order, so once one has no conflict, all that follow can be skipped.
                if is_beaten(0) {
                    return Ok(());
                }
                let should_give_up = |conflicts| is_beaten(conflicts) || self.progress.check().is_err();
                if let Some(totals) = self.generator.run(seed, None, &should_give_up, &unwatched)? {
                    self.record(BestSeed { conflicts: totals.conflicts, seed });
                }
                self.progress.advance(1)?;
            }
        }
    }

    fn best_so_far(&self) -> Option<BestSeed> {
        self.best.lock().map_or(None, |best| *best)
    }

    fn record(&self, found: BestSeed) {
        if let Ok(mut best) = self.best.lock()
            && best.is_none_or(|best| found < best)
        {
            *best = Some(found);
        }
    }
}
