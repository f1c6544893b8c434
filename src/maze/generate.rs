//! Runs the CPU generators: whole mazes on all cores, or one layer after another.

use std::sync::Mutex;

use fearless_simd::Level;

use super::band::{self, Band};
use super::cartridge::{self, Cartridge};
use super::flat::QuadTable;
use super::relay::Relay;
use super::steps::{Step, steps};
use super::{BitVolume, Border, Recipe, Tally, count_bits, reference};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::rules::Table;

/// Which CPU generator does the work. All give the same bits.
#[derive(Clone, Copy, Debug)]
pub enum Engine {
    Reference,
    Words { vectors: Level, threads: usize },
}

impl Engine {
    /// The widest vectors of this processor, on all its cores.
    pub fn fastest() -> Self {
        Self::Words { vectors: Level::new(), threads: rayon::current_num_threads() }
    }
}

enum Method {
    Reference,
    Cartridge,
    Quads(QuadTable),
    Bands { steps: Vec<Step>, vectors: Level, threads: usize },
}

/// A checked recipe, compiled for one engine. It makes the maze of any seed.
pub struct Plan {
    recipe: Recipe,
    table: Table,
    method: Method,
}

impl Plan {
    pub fn new(recipe: &Recipe, engine: Engine) -> Result<Self> {
        recipe.check_layers()?;
        let table = recipe.table();
        let method = match engine {
            _ if recipe.rules.is_cartridge() => Method::Cartridge,
            Engine::Reference => Method::Reference,
            Engine::Words { .. } if recipe.is_flat() => Method::Quads(QuadTable::new(&table)),
            Engine::Words { vectors, threads } => Method::Bands { steps: steps(&table), vectors, threads },
        };
        Ok(Self { recipe: recipe.clone(), table, method })
    }

    fn border(&self, seed: u64) -> Border {
        let mut border = Border::new(&self.recipe);
        border.seed = seed;
        border
    }

    /// Makes the maze of `seed` and counts it, storing its walls and conflicts if there is an `output`.
    ///
    /// Gives up with `None` once `is_hopeless` says so of the number of conflicts that it has at least.
    pub fn run(
        &self,
        seed: u64,
        mut output: Option<[&mut [u64]; 2]>,
        is_hopeless: &(dyn Fn(u64) -> bool + Sync),
        progress: &Progress,
    ) -> Result<Option<Tally>> {
        if let Method::Bands { steps, vectors, threads } = &self.method {
            return self.run_bands(seed, output, (steps, *vectors, *threads), is_hopeless, progress);
        }
        let mut cursor = Cursor::new(self, seed)?;
        let mut tally = Tally::default();
        for number in 0..self.recipe.layers() {
            cursor.advance(self);
            let made = [cursor.walls.words(), cursor.conflicts.words()];
            for (words, layer) in output.iter_mut().flatten().zip(made) {
                words[number as usize * layer.len()..][..layer.len()].copy_from_slice(layer);
            }
            tally += Tally { walls: count_bits(made[0]), conflicts: count_bits(made[1]) };
            progress.advance(1)?;
            if is_hopeless(tally.conflicts) {
                return Ok(None);
            }
        }
        Ok(Some(tally))
    }

    fn run_bands(
        &self,
        seed: u64,
        output: Option<[&mut [u64]; 2]>,
        (steps, vectors, threads): (&[Step], Level, usize),
        is_hopeless: &(dyn Fn(u64) -> bool + Sync),
        progress: &Progress,
    ) -> Result<Option<Tally>> {
        let border = self.border(seed);
        let relay = Relay::new(&border)?;
        let (depth, band_depth) = (self.recipe.layers(), band::layers_per_band(vectors));
        let band_words = border.words_per_row() * border.rows_per_layer * band_depth;
        let mut outputs =
            output.map(|[walls, conflicts]| walls.chunks_mut(band_words).zip(conflicts.chunks_mut(band_words)));
        let bands = (0..depth).step_by(band_depth).map(|first_layer| Band {
            steps,
            border: &border,
            relay: &relay,
            first_layer,
            layers: (depth - first_layer).min(band_depth as u64) as usize,
            output: outputs.as_mut().and_then(Iterator::next).map(Into::into),
        });

        // Bands are taken in order, so the one that a thread waits for is always under way.
        let (bands, total, stop) = (Mutex::new(bands), Mutex::new(Tally::default()), Progress::default());
        let work = || -> Option<()> {
            loop {
                let band = bands.lock().ok()?.next()?;
                let (layers, earlier) = (band.layers as u64, total.lock().ok()?.conflicts);
                let keep_going = |tally: &Tally| {
                    stop.check().and(progress.check()).is_ok() && !is_hopeless(earlier + tally.conflicts)
                };
                let tally = band.make(vectors, &keep_going).or_else(|| {
                    stop.cancel();
                    None
                })?;
                *total.lock().ok()? += tally;
                progress.advance(layers).ok()?;
            }
        };
        // A band trails the one above it by two rows a layer, which bounds how many can be at work.
        let useful_threads =
            (1 + border.rows_per_layer / (2 * band_depth)).min(depth.div_ceil(band_depth as u64) as usize);
        std::thread::scope(|scope| {
            for _ in 1..threads.min(useful_threads) {
                // A thread that cannot start only leaves more for the others.
                let _ = std::thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        progress.check()?;
        let total = total.into_inner().map_err(|_| Error::Cancelled)?;
        Ok(stop.check().is_ok().then_some(total))
    }

    /// The rows of the cartridge's maze with their history, or none for other rules.
    pub fn cartridge_rows(recipe: &Recipe, table: &Table) -> Vec<cartridge::Row> {
        let mut cartridge = Cartridge::new(recipe, recipe.seed);
        let rows = if recipe.rules.is_cartridge() { recipe.layers() } else { 0 };
        (0..rows).map(|_| cartridge.next_row(table)).collect()
    }
}

/// The state between two layers of a maze.
pub struct Cursor {
    border: Border,
    next_layer: u64,
    above: BitVolume,
    pub walls: BitVolume,
    pub conflicts: BitVolume,
    relay: Option<Relay>,
    cartridge: Cartridge,
}

impl Cursor {
    pub fn new(plan: &Plan, seed: u64) -> Result<Self> {
        let border = plan.border(seed);
        let lid = border.lid()?;
        Ok(Self {
            border,
            next_layer: 0,
            above: BitVolume::new(lid.size())?,
            conflicts: BitVolume::new(lid.size())?,
            walls: lid,
            relay: matches!(plan.method, Method::Bands { .. }).then(|| Relay::new(&border)).transpose()?,
            cartridge: Cartridge::new(&plan.recipe, seed),
        })
    }

    /// Makes the next layer in `walls` and `conflicts`.
    pub fn advance(&mut self, plan: &Plan) {
        std::mem::swap(&mut self.above, &mut self.walls);
        let Self { border, above, walls, conflicts, .. } = self;
        let number = self.next_layer as i64;
        match &plan.method {
            Method::Reference => {
                reference::make_layer(&plan.recipe, border.seed, &plan.table, number, above, [walls, conflicts]);
            }
            Method::Cartridge => {
                let row = self.cartridge.next_row(&plan.table);
                walls.words_mut()[0] = row.walls();
                conflicts.words_mut()[0] = cartridge::mirrored(row.conflicts);
            }
            Method::Quads(quads) => {
                quads.make_row(border, number, above.words(), walls.words_mut(), conflicts.words_mut())
            }
            Method::Bands { steps, vectors, .. } => {
                let relay = self.relay.as_ref().expect("a cursor is advanced by the plan that made it");
                let output = Some([walls.words_mut(), conflicts.words_mut()]);
                Band { steps, border, relay, first_layer: self.next_layer, layers: 1, output }
                    .make(*vectors, &|_| true);
            }
        }
        self.next_layer += 1;
    }
}
