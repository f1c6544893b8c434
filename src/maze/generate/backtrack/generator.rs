//! The fast generator with backtracking. Each thread makes a layer, and trails the one above down the rows.

use std::sync::Mutex;

use fearless_simd::{Level, dispatch};

use super::method::{LAYERS_UP, max_coins};
use super::ring::{LayerRing, LayersInUse, RingSurroundings, TrialRows, Word};
use super::search::{Limits, Search};
use super::word_rules::{Inputs, WordRules, with_both_neighbours};
use crate::error::Result;
use crate::maze::bit_volume::{inside_mask, set_bits};
use crate::maze::border::Border;
use crate::maze::generate::band::Storage;
use crate::maze::generate::relay::{IsHopeless, Turn, run_in_relay};
use crate::maze::generate::totals::CellTotals;
use crate::progress::Progress;
use crate::rules::Table;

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
        let threads = self.max_threads.clamp(1, 1 + border.rows_per_layer / (2 * TrialRows::LAG as usize));
        let ring = LayerRing::new(border, threads)?;
        let storage = storage.map(Mutex::new);
        let layers = 0..layer_count.saturating_add(LAYERS_UP as u64);
        run_in_relay(layers, threads, is_hopeless, progress, |z, turn| {
            self.make_layer(&ring, z, turn)?;
            let final_z = z as i64 - i64::from(LAYERS_UP);
            if let Some(storage) = &storage {
                store_layer(&ring, final_z, &mut *storage.lock().ok()?);
            }
            if final_z < 0 {
                return Some((CellTotals::default(), 0));
            }
            Some((dispatch!(self.instructions, _simd => ring.totals(final_z)), 1))
        })
    }

    /// Makes the layer `z`, or gives `None` if it should stop.
    pub fn make_layer(&self, ring: &LayerRing, z: u64, turn: &Turn<'_>) -> Option<()> {
        let mut maker = LayerMaker { rules: &self.rules, ring, z, search: Search::new(&self.rules), failures: 0, turn };
        ring.start_layer(z as i64);
        let layers = ring.layers_in_use(z as i64);
        for y in 0..ring.border.rows_per_layer as i64 {
            let claim = turn.claim_rows(y as u64)?;
            dispatch!(self.instructions, _simd => maker.make_row(&layers, y, claim))?;
        }
        Some(())
    }
}

/// Stores a layer that has become final, or the lid.
fn store_layer(ring: &LayerRing, z: i64, storage: &mut Storage<'_>) {
    if z == -1 {
        for (stored, [walls, ..]) in storage.lid.iter_mut().zip(ring.read_layer(z)) {
            *stored = walls;
        }
    } else if u64::try_from(z).is_ok_and(|z| storage.layers.contains(&z)) {
        ring.copy_layer(z, storage.layer(z as usize));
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
    turn: &'a Turn<'a>,
}

impl LayerMaker<'_> {
    #[inline(always)]
    fn make_row(&mut self, layers: &LayersInUse<'_>, y: i64, claim: TrialRows) -> Option<()> {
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
                    if self.remove_conflict(layers, 64 * column + bit, y, claim)? {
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
    fn remove_conflict(&mut self, layers: &LayersInUse<'_>, x: usize, y: i64, claim: TrialRows) -> Option<bool> {
        let border = &self.ring.border;
        let cells = RingSurroundings::new(self.ring, layers, x, y, claim);
        let limits = Limits::new([x as i32, y as i32], self.z, [border.width as i32, border.rows_per_layer as i32]);
        let succeeds = self.search.run(&cells, &limits, max_coins(self.failures), &|| self.turn.go_on(0).is_some())?;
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
