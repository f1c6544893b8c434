//! Runs the CPU generators: whole mazes on all cores, or one layer after another.

use std::sync::Mutex;

use fearless_simd::Level;

use crate::error::{Error, Result};
use crate::maze::bit_volume::{BitVolume, count_bits};
use crate::maze::border::Border;
use crate::maze::recipe::Recipe;

use super::cartridge::Cartridge;
use super::layer_buffer::LayerBuffer;
use super::lookup_2d::QuadTable;
use super::packed_rules::{PackedRule, pack_rules};
use super::simd_3d::Band;
use super::totals::CellTotals;
use super::wide_context::WideKernel;
use super::{cartridge, reference, simd_3d};
use crate::progress::Progress;
use crate::rules::{REACH, Table};

/// Which CPU generator does the work. All give the same bits.
#[derive(Clone, Copy, Debug)]
pub enum CpuBackend {
    Reference,
    Simd { vectors: Level, threads: usize },
}

impl CpuBackend {
    /// The widest vectors of this processor, on all its cores.
    pub fn fastest() -> Self {
        Self::Simd { vectors: Level::new(), threads: rayon::current_num_threads() }
    }
}

enum Method {
    Reference,
    Cartridge,
    Quads(QuadTable),
    Bands { kernel: Kernel, vectors: Level, threads: usize },
}

/// What makes a band of layers.
enum Kernel {
    Paper(Vec<PackedRule>),
    Wide(WideKernel),
}

impl Kernel {
    fn new(table: &Table) -> Self {
        if table.is_wide() { Self::Wide(WideKernel::new(table)) } else { Self::Paper(pack_rules(table)) }
    }

    /// The layers of a band, and the rows by which it trails the one above it.
    fn depth_and_lag(&self, vectors: Level) -> (usize, usize) {
        match self {
            Self::Paper(_) => (simd_3d::layers_per_band(vectors), 2 * simd_3d::layers_per_band(vectors)),
            Self::Wide(_) => (1, 4 * REACH as usize),
        }
    }

    fn relays(&self, border: &Border) -> Result<Vec<LayerBuffer>> {
        let first = if matches!(self, Self::Paper(_)) { -1 } else { -2 };
        (first..0).map(|z| LayerBuffer::new(border, z)).collect()
    }

    fn make(&self, band: Band<'_>, vectors: Level, keep_going: &dyn Fn(&CellTotals) -> bool) -> Option<CellTotals> {
        match self {
            Self::Paper(steps) => band.make(steps, vectors, keep_going),
            Self::Wide(circuit) => circuit.make(band, vectors, keep_going),
        }
    }
}

/// A checked recipe, compiled for one engine. It makes the maze of any seed.
pub struct CpuGenerator {
    recipe: Recipe,
    table: Table,
    method: Method,
}

impl CpuGenerator {
    pub fn new(recipe: &Recipe, engine: CpuBackend, progress: &Progress) -> Result<Self> {
        recipe.check_streamable()?;

        let table = recipe.table_with_lookahead(progress)?;
        let method = match engine {
            _ if recipe.rules.is_cartridge() => Method::Cartridge,
            CpuBackend::Reference => Method::Reference,
            CpuBackend::Simd { .. } if recipe.is_2d() => Method::Quads(QuadTable::new(&table)),
            CpuBackend::Simd { vectors, threads } => Method::Bands { kernel: Kernel::new(&table), vectors, threads },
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
    ) -> Result<Option<CellTotals>> {
        if let Method::Bands { kernel, vectors, threads } = &self.method {
            return self.run_bands(seed, output, (kernel, *vectors, *threads), is_hopeless, progress);
        }
        let mut cursor = LayerCursor::new(self, seed)?;
        let mut tally = CellTotals::default();
        for number in 0..self.recipe.grid().layer_count() {
            cursor.advance(self);
            let made = [cursor.walls.words(), cursor.conflicts.words()];
            for (words, layer) in output.iter_mut().flatten().zip(made) {
                words[number as usize * layer.len()..][..layer.len()].copy_from_slice(layer);
            }
            tally += CellTotals { walls: count_bits(made[0]), conflicts: count_bits(made[1]) };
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
        (kernel, vectors, threads): (&Kernel, Level, usize),
        is_hopeless: &(dyn Fn(u64) -> bool + Sync),
        progress: &Progress,
    ) -> Result<Option<CellTotals>> {
        let border = self.border(seed);
        let relays = kernel.relays(&border)?;
        let (depth, (band_depth, lag)) = (self.recipe.grid().layer_count(), kernel.depth_and_lag(vectors));
        let band_words = border.words_per_row() * border.rows_per_layer * band_depth;
        let mut outputs =
            output.map(|[walls, conflicts]| walls.chunks_mut(band_words).zip(conflicts.chunks_mut(band_words)));
        let bands = (0..depth).step_by(band_depth).map(|first_layer| Band {
            border: &border,
            relays: &relays,
            first_layer,
            layers: (depth - first_layer).min(band_depth as u64) as usize,
            output: outputs.as_mut().and_then(Iterator::next).map(Into::into),
        });

        // Bands are taken in order, so the one that a thread waits for is always under way.
        let (bands, total, stop) = (Mutex::new(bands), Mutex::new(CellTotals::default()), Progress::default());
        let work = || -> Option<()> {
            loop {
                let band = bands.lock().ok()?.next()?;
                let (layers, earlier) = (band.layers as u64, total.lock().ok()?.conflicts);
                let keep_going = |tally: &CellTotals| {
                    stop.check().and(progress.check()).is_ok() && !is_hopeless(earlier + tally.conflicts)
                };
                let tally = kernel.make(band, vectors, &keep_going).or_else(|| {
                    stop.cancel();
                    None
                })?;
                *total.lock().ok()? += tally;
                progress.advance(layers).ok()?;
            }
        };
        // That a band trails the one above it bounds how many can be at work.
        let useful_threads = (1 + border.rows_per_layer / lag).min(depth.div_ceil(band_depth as u64) as usize);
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

    /// The rows of the cartridge's maze, with how each was made.
    pub fn cartridge_rows(recipe: &Recipe, table: &Table) -> Vec<cartridge::Row> {
        let mut cartridge = Cartridge::new(recipe, recipe.seed);
        (0..recipe.grid().layer_count()).map(|_| cartridge.next_row(table)).collect()
    }
}

/// The state between two layers of a maze.
pub struct LayerCursor {
    border: Border,
    next_layer: u64,
    /// The layer before, and the one before that.
    above: [BitVolume; 2],
    pub walls: BitVolume,
    pub conflicts: BitVolume,
    relays: Vec<LayerBuffer>,
    cartridge: Cartridge,
}

impl LayerCursor {
    pub fn new(plan: &CpuGenerator, seed: u64) -> Result<Self> {
        let border = plan.border(seed);
        let lid = border.lid()?;
        Ok(Self {
            border,
            next_layer: 0,
            above: [border.layer_above(-2)?, BitVolume::new(lid.size())?],
            conflicts: BitVolume::new(lid.size())?,
            walls: lid,
            relays: if let Method::Bands { kernel, .. } = &plan.method { kernel.relays(&border)? } else { Vec::new() },
            cartridge: Cartridge::new(&plan.recipe, seed),
        })
    }

    /// Makes the next layer in `walls` and `conflicts`.
    pub fn advance(&mut self, plan: &CpuGenerator) {
        self.above.swap(0, 1);
        std::mem::swap(&mut self.above[0], &mut self.walls);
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
                quads.make_row(border, number, above[0].words(), walls.words_mut(), conflicts.words_mut())
            }
            Method::Bands { kernel, vectors, .. } => {
                let output = Some([walls.words_mut(), conflicts.words_mut()]);
                let band = Band { border, relays: &self.relays, first_layer: self.next_layer, layers: 1, output };
                kernel.make(band, *vectors, &|_| true);
            }
        }
        self.next_layer += 1;
    }
}
