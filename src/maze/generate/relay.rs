//! Runs the layers of a maze on several threads, each of which trails the one above it down the rows.
//!
//! A task is a layer or a band of layers. Tasks are taken in order, so the one that a thread waits for is under way.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Release};

use super::totals::CellTotals;
use crate::error::{Failure, Result};
use crate::progress::Progress;
use crate::workers::run_workers;

/// Sees a lower bound on a maze's conflicts, and returns `true` if the maze is not worth finishing.
pub type IsHopeless<'a> = &'a (dyn Fn(u64) -> bool + Sync);

/// A counter holds its task's number above this many bits, which count its rows. So it only ever grows.
const ROW_BITS: u32 = 16;
/// The rows of a task that has ended, which are more than any layer has.
const ALL_ROWS: u64 = (1 << ROW_BITS) - 1;

/// Counters are aligned so that no two share a cache line.
#[derive(Default)]
#[repr(align(128))]
struct Counter(AtomicU64);

/// Runs all tasks and adds up their totals, or gives `None` if the maze is hopeless.
///
/// `make` returns a task's totals and the number of layers that it has finished, or `None` if its turn said to stop.
pub fn run_in_relay<Task>(
    tasks: impl Iterator<Item = Task> + Send,
    threads: usize,
    is_hopeless: IsHopeless<'_>,
    progress: &Progress,
    make: impl Fn(Task, &Turn<'_>) -> Option<(CellTotals, u64)> + Sync,
) -> Result<Option<CellTotals>> {
    let queue = Mutex::new(tasks.zip(1u64..));
    let totals = Mutex::new(CellTotals::default());
    let counters: Vec<_> = (0..=threads).map(|_| Counter::default()).collect();
    // A thread that gives up cancels this, so that no other waits for it for ever.
    let stop = Progress::default();
    let make_task = |task, number: u64| {
        let earlier_conflicts = totals.lock().ok()?.conflicts;
        let may_go_on =
            |conflicts| !stop.is_cancelled() && !progress.is_cancelled() && !is_hopeless(earlier_conflicts + conflicts);
        let turn = Turn::new(&counters, number, &may_go_on);
        let (made, layers) = make(task, &turn)?;
        // Tasks end in order, so that a counter is free by the time that it is used again.
        turn.wait_for_rows(ALL_ROWS)?;
        turn.report_rows(ALL_ROWS);
        *totals.lock().ok()? += made;
        progress.advance(layers).ok()
    };
    run_workers(threads, &stop, || {
        while let Some((task, number)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
            if make_task(task, number).is_none() {
                return stop.cancel();
            }
        }
    });
    progress.check()?;
    let totals = totals.into_inner().map_err(|_| Failure::cancelled())?;
    Ok((!stop.is_cancelled()).then_some(totals))
}

/// One task's link to the tasks above and below it.
pub struct Turn<'a> {
    /// The counters, which the tasks take in rotation.
    own: &'a AtomicU64,
    above: &'a AtomicU64,
    /// The first task is number 1.
    number: u64,
    seen_above: Cell<u64>,
    may_go_on: &'a dyn Fn(u64) -> bool,
}

impl<'a> Turn<'a> {
    fn new(counters: &'a [Counter], number: u64, may_go_on: &'a dyn Fn(u64) -> bool) -> Self {
        let [own, above] = [number, number - 1].map(|number| &counters[(number % counters.len() as u64) as usize].0);
        Self { own, above, number, seen_above: Cell::new(ALL_ROWS), may_go_on }
    }

    /// Runs a task whose layers above are all finished.
    pub fn alone<T>(task: impl FnOnce(&Turn<'_>) -> T) -> T {
        task(&Turn::new(&[Counter::default()], 1, &|_| true))
    }

    /// Gives `None` if the task should stop, now that it has found these conflicts.
    #[inline]
    pub fn go_on(&self, conflicts: u64) -> Option<()> {
        (self.may_go_on)(conflicts).then_some(())
    }

    /// Tells the task below that this many rows are made.
    #[inline]
    pub fn report_rows(&self, rows: u64) {
        self.own.store((self.number << ROW_BITS) | rows, Release);
    }

    /// Waits until the task above has made this many rows, or has ended. Gives `None` if the task should stop.
    #[inline]
    pub fn wait_for_rows(&self, rows: u64) -> Option<()> {
        while self.seen_above.get() < ((self.number - 1) << ROW_BITS) | rows {
            let latest = self.above.load(Acquire);
            if latest <= self.seen_above.get() {
                self.go_on(0)?;
                std::thread::yield_now();
            } else {
                self.seen_above.set(latest);
            }
        }
        Some(())
    }

    /// Starts row `y`, in a relay whose tasks also touch up to `REACH` rows on either side, in the layers above too.
    #[inline]
    pub fn claim_rows<const REACH: u32>(&self, y: u64) -> Option<Claim<REACH>> {
        self.report_rows(y);
        self.wait_for_rows(y + Claim::<REACH>::LAG)?;
        self.go_on(0).map(|()| Claim(()))
    }
}

/// The right to read and write the rows up to `REACH` from the one that is being made.
#[derive(Clone, Copy)]
pub struct Claim<const REACH: u32>(());

impl<const REACH: u32> Claim<REACH> {
    /// The distance between two threads whose claims just do not meet.
    pub const LAG: u64 = 2 * REACH as u64 + 1;

    /// Asserts that a row is within the claim. The lag has no row to spare, so one beyond it would be a data race.
    #[inline(always)]
    pub fn assert_holds(self, dy: i32) {
        debug_assert!(dy.unsigned_abs() <= REACH, "row {dy} belongs to another thread");
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;
    use std::sync::atomic::Ordering::SeqCst;

    use super::*;

    #[test]
    fn no_two_threads_ever_claim_the_same_row() {
        const ROWS: usize = 40;
        let is_claimed: Vec<_> = (0..ROWS + 4).map(|_| AtomicBool::new(false)).collect();
        let make = |_, turn: &Turn<'_>| {
            for y in 0..ROWS {
                turn.claim_rows::<2>(y as u64)?;
                let rows = &is_claimed[y..=y + 4];
                assert!(rows.iter().all(|row| !row.swap(true, SeqCst)));
                std::thread::yield_now();
                rows.iter().for_each(|row| row.store(false, SeqCst));
            }
            Some((CellTotals::without_flips(1, 0), 1))
        };
        let totals = run_in_relay(0..50, 4, &|_| false, &Progress::default(), make);
        assert_eq!(totals.unwrap().unwrap().walls, 50);
    }

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic = "belongs to another thread"]
    fn touching_a_row_beyond_the_claim_is_caught() {
        Turn::alone(|turn| turn.claim_rows::<2>(5).unwrap().assert_holds(-3));
    }
}
