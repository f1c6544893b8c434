//! The fast generator with backtracking. Each thread makes a layer, and trails the one above down the rows.

use std::sync::Mutex;
use std::sync::atomic::Ordering::{Acquire, Release};

use fearless_simd::{Level, dispatch};

use super::method::{LAYERS_UP, REACH, max_coins};
use super::ring::{LayerRing, LayersInUse, RingSurroundings, Word};
use super::search::{Limits, Search};
use super::word_rules::{Inputs, WordRules, with_both_neighbours};
use crate::error::{Failure, Result};
use crate::maze::bit_volume::{inside_mask, set_bits};
use crate::maze::border::Border;
use crate::maze::generate::band::Storage;
use crate::maze::generate::pipeline::IsHopeless;
use crate::maze::generate::totals::CellTotals;
use crate::progress::Progress;
use crate::rules::Table;
use crate::workers::run_workers;

/// A trial touches rows up to three beyond its reach on either side. So a row starts only once the layer above has made
/// this many rows more, and the two threads never meet.
const LAG_ROWS: u64 = 2 * (REACH as u64 + 3) + 1;
/// A layer's counter holds its number above this many bits, which count its rows.
const ROW_BITS: u32 = 16;

/// A table, compiled for backtracking.
pub struct Backtracker {
    rules: WordRules,
    /// Only scalar instructions are used, but the newer sets have quicker ones for bits.
    instructions: Level,
    max_threads: usize,
}

impl Backtracker {
    pub fn new(table: &Table, instructions: Level, max_threads: usize) -> Self {
        Self { rules: WordRules::new(table), instructions, max_threads }
    }

    /// Makes a whole maze and returns its totals, or `None` if it is hopeless.
    pub fn run(
        &self,
        border: Border,
        layer_count: u64,
        storage: Option<Storage<'_>>,
        is_hopeless: IsHopeless<'_>,
        progress: &Progress,
    ) -> Result<Option<CellTotals>> {
        let threads = self.max_threads.clamp(1, 1 + border.rows_per_layer / (2 * LAG_ROWS as usize));
        let job = Job {
            backtracker: self,
            ring: LayerRing::new(border, threads)?,
            layers: Mutex::new(0..layer_count.saturating_add(LAYERS_UP as u64)),
            results: Mutex::new((CellTotals::default(), storage)),
            stop: Progress::default(),
            is_hopeless,
            progress,
        };
        run_workers(threads, &job.stop, || job.work());
        progress.check()?;
        let (totals, _) = job.results.into_inner().map_err(|_| Failure::cancelled())?;
        Ok(job.stop.check().is_ok().then_some(totals))
    }

    /// Makes the layer `z`. `before_row` sees each row's number first. Gives `None` once that or `keep_going` says no.
    pub fn make_layer(
        &self,
        ring: &LayerRing,
        z: u64,
        mut before_row: impl FnMut(u64) -> bool,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<()> {
        let mut maker =
            LayerMaker { rules: &self.rules, ring, z, search: Search::new(&self.rules), failures: 0, keep_going };
        ring.start_layer(z as i64);
        let layers = ring.layers_in_use(z as i64);
        for y in 0..ring.border.rows_per_layer as i64 {
            if !before_row(y as u64) {
                return None;
            }
            dispatch!(self.instructions, _simd => maker.make_row(&layers, y))?;
        }
        Some(())
    }
}

/// What the threads share while they make one maze.
struct Job<'a, 'storage> {
    backtracker: &'a Backtracker,
    ring: LayerRing,
    /// The layers that no thread has taken yet.
    layers: Mutex<std::ops::Range<u64>>,
    /// The totals of the final layers, and where those go.
    results: Mutex<(CellTotals, Option<Storage<'storage>>)>,
    /// A thread that gives up cancels this, so that no other waits for it for ever.
    stop: Progress,
    is_hopeless: IsHopeless<'a>,
    progress: &'a Progress,
}

impl Job<'_, '_> {
    fn work(&self) {
        while let Some(z) = self.layers.lock().ok().and_then(|mut layers| layers.next()) {
            if self.make_layer(z).is_none() {
                self.stop.cancel();
                return;
            }
        }
    }

    fn make_layer(&self, z: u64) -> Option<()> {
        let conflicts = self.results.lock().ok()?.0.conflicts;
        let keep_going =
            || self.stop.check().is_ok() && self.progress.check().is_ok() && !(self.is_hopeless)(conflicts);
        // A layer counts one row more than it has once it has handed on what it made final.
        let finished = self.ring.border.rows_per_layer as u64 + 1;
        let counter = |z: u64, rows: u64| ((z + 1) << ROW_BITS) | rows;
        let [own, above] = [0, 1].map(|up| &self.ring.layer(z as i64 - up).rows_made);
        let mut seen_above = if z == 0 { u64::MAX } else { 0 };
        let wait_for_row = |y: u64| {
            own.store(counter(z, y), Release);
            while z > 0 && seen_above < counter(z - 1, (y + LAG_ROWS).min(finished)) {
                let latest = above.load(Acquire);
                if std::mem::replace(&mut seen_above, latest) == latest {
                    if !keep_going() {
                        return false;
                    }
                    std::thread::yield_now();
                }
            }
            keep_going()
        };
        self.backtracker.make_layer(&self.ring, z, wait_for_row, &keep_going)?;
        self.hand_on(z as i64 - i64::from(LAYERS_UP))?;
        own.store(counter(z, finished), Release);
        Some(())
    }

    /// Counts and stores a layer that has become final.
    fn hand_on(&self, z: i64) -> Option<()> {
        let mut results = self.results.lock().ok()?;
        let (totals, storage) = &mut *results;
        if let Some(storage) = storage {
            if z == -1 {
                for (stored, [walls, ..]) in storage.lid.iter_mut().zip(self.ring.read_layer(z)) {
                    *stored = walls;
                }
            } else if let Ok(z) = usize::try_from(z) {
                self.ring.copy_layer(z as i64, storage.layer(z));
            }
        }
        if z < 0 {
            return Some(());
        }
        *totals += dispatch!(self.backtracker.instructions, _simd => self.ring.totals(z));
        self.progress.advance(1).ok()
    }
}

/// The state of the thread that makes one layer.
struct LayerMaker<'a> {
    rules: &'a WordRules,
    ring: &'a LayerRing,
    z: u64,
    search: Search<'a>,
    /// How many searches in this layer have failed.
    failures: u32,
    keep_going: &'a dyn Fn() -> bool,
}

impl LayerMaker<'_> {
    #[inline(always)]
    fn make_row(&mut self, layers: &LayersInUse<'_>, y: i64) -> Option<()> {
        let Self { ring, rules, .. } = *self;
        let border = &ring.border;
        let z = self.z as i64;
        for (column, word) in ring.start_row(y, z).iter().enumerate() {
            let index = ring.row_start(y) + column + 1;
            let inside = inside_mask(border.width, column);
            let outside = border.extend(0, column as i64, y, z);
            let mut unsearched = u64::MAX;
            // A trial that succeeds may change what the rest of the word reads, so the word is then made again.
            'making: loop {
                let new = rules.make_word(&inputs_at(layers, index, ring.stride, inside, outside));
                word.walls.set(new.walls);
                word.free.set(new.free);
                word.conflicts.set(new.conflicts);
                for bit in set_bits(new.conflicts & unsearched) {
                    unsearched = (u64::MAX << bit) << 1;
                    if self.remove_conflict(layers, 64 * column + bit, y)? {
                        continue 'making;
                    }
                }
                break;
            }
        }
        Some(())
    }

    /// Searches for the coins that remove a conflict, flips them, and returns whether there were any.
    #[inline(always)]
    fn remove_conflict(&mut self, layers: &LayersInUse<'_>, x: usize, y: i64) -> Option<bool> {
        let border = &self.ring.border;
        let cells = RingSurroundings::new(self.ring, layers, x, y);
        let limits = Limits::new([x as i32, y as i32], self.z, [border.width as i32, border.rows_per_layer as i32]);
        let succeeds = self.search.run(&cells, &limits, max_coins(self.failures), self.keep_going)?;
        if succeeds {
            for &change in &self.search.changes {
                cells.apply(change);
            }
        } else {
            self.failures += 1;
        }
        Some(succeeds)
    }
}

/// What the word at `index` of the newest layer is made from.
#[inline(always)]
fn inputs_at(&[own, above, ..]: &LayersInUse<'_>, index: usize, stride: usize, made: u64, other_walls: u64) -> Inputs {
    let three = |layer: &[Word], index: usize| {
        with_both_neighbours(layer[index - 1].walls.get(), layer[index].walls.get(), layer[index + 1].walls.get())
    };
    Inputs {
        abc: three(above, index),
        d: above[index + stride].walls.get(),
        e: above[index - stride].walls.get(),
        f: own[index - 2 * stride].walls.get(),
        jgh: three(own, index - stride),
        left: own[index - 1].walls.get(),
        coins: own[index].coins.get(),
        made,
        other_walls,
    }
}
