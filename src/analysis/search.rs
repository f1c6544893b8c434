//! The paper's remedy for conflicts: try other seeds.

use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::error::{Result, invalid, require};
use crate::maze::{CpuBackend, CpuGenerator, Recipe};
use crate::progress::Progress;

/// Seeds from `start` up to, but without, `end`.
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

    pub fn check(&self, recipe: &Recipe) -> Result<()> {
        require!(self.step > 0 && self.count() > 0, "the range of seeds is empty");
        Recipe { seed: self.seed(self.count() - 1), ..recipe.clone() }.check_streamable()
    }
}

/// Ordered so that the better of two is the lesser.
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
    engine: CpuBackend,
    threads: usize,
    progress: &Progress,
) -> Result<BestSeed> {
    const SEEDS_PER_TURN: u64 = 16;
    require!(recipe.repair.is_none(), "a search compares mazes as generated, so repair cannot apply");
    seeds.check(recipe)?;
    let engine = match engine {
        CpuBackend::Simd { vectors, .. } => CpuBackend::Simd { vectors, threads: 1 },
        CpuBackend::Reference => engine,
    };
    let plan = CpuGenerator::new(recipe, engine, progress)?;
    let turn = (seeds.count() / (8 * threads as u64)).clamp(1, SEEDS_PER_TURN);
    let (next, best) = (AtomicU64::new(0), Mutex::new(None::<BestSeed>));
    let best_so_far = || best.lock().map_or(None, |best| *best);
    progress.begin("Searching", seeds.count());

    // Seeds are dealt in order, so once one has no conflict, all that follow can be skipped.
    let work = || -> Result<()> {
        let unwatched = Progress::default();
        loop {
            let first = next.fetch_add(turn, Relaxed);
            for index in first..first.saturating_add(turn) {
                if index >= seeds.count() {
                    return Ok(());
                }
                let (seed, rival) = (seeds.seed(index), best_so_far());
                let is_beaten = |conflicts| rival.is_some_and(|rival| BestSeed { conflicts, seed } > rival);
                if is_beaten(0) {
                    return Ok(());
                }
                let give_up = |conflicts| is_beaten(conflicts) || progress.check().is_err();
                if let (Some(tally), Ok(mut best)) = (plan.run(seed, None, &give_up, &unwatched)?, best.lock()) {
                    let found = BestSeed { conflicts: tally.conflicts, seed };
                    *best = Some(best.map_or(found, |best| best.min(found)));
                }
                progress.advance(1)?;
            }
        }
    };
    // Threads of its own, since it would hold the shared pool for as long as it runs.
    std::thread::scope(|scope| {
        let helpers: Vec<_> =
            (1..threads).flat_map(|_| std::thread::Builder::new().spawn_scoped(scope, work)).collect();
        work()?;
        helpers
            .into_iter()
            .try_for_each(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })?;
    best_so_far().ok_or_else(|| invalid!("the search found no maze"))
}
