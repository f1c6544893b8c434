//! Progress reports and cancellation for long-running work.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::error::{Failure, Result};

/// The state that a task shares with whoever watches it. The task reports steps, and the watcher may cancel it.
///
/// Once it is cancelled it stays so: use a new one for the next task.
///
/// ```
/// use entombed::{Counts, Error, Progress, Recipe, Rules};
///
/// let mut recipe = Recipe::new(Rules::Paper3d);
/// recipe.size = [512, 512, 1_000_000_000];
/// let progress = Progress::default();
/// let counts = std::thread::scope(|scope| {
///     let task = scope.spawn(|| Counts::with_progress(&recipe, &progress));
///     while progress.fraction() == 0.0 && !task.is_finished() {
///         std::thread::yield_now();
///     }
///     println!("{}: {:.0}%", progress.stage(), 100.0 * progress.fraction());
///     progress.cancel();
///     task.join().expect("counting does not panic")
/// });
/// assert_eq!(counts, Err(Error::Cancelled));
/// ```
#[derive(Debug, Default)]
pub struct Progress {
    stage: Mutex<&'static str>,
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
}

impl Progress {
    /// Starts a stage of `total` steps.
    pub(crate) fn begin(&self, stage: &'static str, total: u64) {
        if let Ok(mut current) = self.stage.lock() {
            *current = stage;
        }
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
    }

    /// Counts finished steps, and fails if the work was cancelled.
    pub(crate) fn advance(&self, steps: u64) -> Result<()> {
        self.done.fetch_add(steps, Relaxed);
        self.check()
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// Fails if the work was cancelled.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Failure::cancelled()) } else { Ok(()) }
    }

    /// Asks the work to stop soon, with [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// The name of the current stage, for showing to a user. It is empty before the first.
    pub fn stage(&self) -> &'static str {
        self.stage.lock().map_or("", |stage| *stage)
    }

    /// How much of the current stage is done, from 0 to 1.
    pub fn fraction(&self) -> f32 {
        let done = self.done.load(Relaxed);
        let total = self.total.load(Relaxed).max(1);
        (done as f64 / total as f64).min(1.0) as f32
    }
}
