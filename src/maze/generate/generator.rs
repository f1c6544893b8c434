//! Picks the CPU generator for a recipe and runs it, for a whole maze or one layer after another.

use fearless_simd::Level;

use super::backtrack::{Backtracker, LAYERS_UP, LayerRing, ReferenceBacktracker};
use super::band::{Band, Output, Storage};
use super::cartridge::{self, Cartridge};
use super::layer_buffer::LayerBuffer;
use super::lookup_2d::QuadTable;
use super::pipeline::Pipeline;
use super::reference;
use super::relay::{IsHopeless, Turn};
use super::totals::CellTotals;
use crate::error::Result;
use crate::maze::bit_volume::{BitVolume, count_bits};
use crate::maze::border::Border;
use crate::maze::recipe::Recipe;
use crate::progress::Progress;
use crate::rules::Table;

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

    /// The same backend for a caller whose threads each make mazes of their own.
    pub fn on_one_thread(self) -> Self {
        match self {
            Self::Simd { vectors, .. } => Self::Simd { vectors, threads: 1 },
            Self::Reference => self,
        }
    }
}

/// A checked recipe, compiled for one backend. It makes the maze of any seed.
pub struct CpuGenerator {
    pub recipe: Recipe,
    pub table: Table,
    method: Method,
}

enum Method {
    Reference,
    Cartridge,
    Lookup2d(QuadTable),
    Bands(Pipeline),
    Backtracking(Backtracker),
}

impl CpuGenerator {
    pub fn new(recipe: &Recipe, backend: CpuBackend, progress: &Progress) -> Result<Self> {
        recipe.check_streamable()?;
        let table = recipe.table_with_lookahead(progress)?;
        let method = match backend {
            _ if recipe.rules.is_cartridge() => Method::Cartridge,
            CpuBackend::Reference => Method::Reference,
            CpuBackend::Simd { vectors, threads } if recipe.backtrack.is_some() => {
                Method::Backtracking(Backtracker::new(&table, vectors, threads))
            }
            CpuBackend::Simd { .. } if recipe.is_2d() => Method::Lookup2d(QuadTable::new(&table)),
            CpuBackend::Simd { vectors, threads } => Method::Bands(Pipeline::new(&table, vectors, threads)),
        };
        Ok(Self { recipe: recipe.clone(), table, method })
    }

    /// Makes the maze of `seed` and counts it, storing it if there is a `storage`.
    ///
    /// Gives up with `None` as soon as `is_hopeless` accepts the number of conflicts found so far.
    pub fn run(
        &self,
        seed: u64,
        mut storage: Option<Storage<'_>>,
        is_hopeless: IsHopeless<'_>,
        progress: &Progress,
    ) -> Result<Option<CellTotals>> {
        let layer_count = storage.as_ref().map_or(self.recipe.grid().layer_count(), |storage| storage.layers.end);
        let border = self.border(seed);
        match &self.method {
            Method::Bands(pipeline) => {
                return pipeline.run(&border, layer_count, storage, is_hopeless, progress);
            }
            Method::Backtracking(backtracker) => {
                return backtracker.run(border, layer_count, storage, is_hopeless, progress);
            }
            _ => {}
        }
        let mut cursor = LayerCursor::new(self, seed)?;
        let mut totals = CellTotals::default();
        for layer in 0..layer_count {
            cursor.advance(self);
            let planes = [&cursor.walls, &cursor.conflicts, &cursor.flipped_coins].map(BitVolume::words);
            if let Some(storage) = &mut storage {
                if layer == 0 {
                    storage.lid.copy_from_slice(cursor.above[0].words());
                }
                for (stored, words) in storage.layer(layer as usize).into_iter().zip(planes) {
                    stored.copy_from_slice(&words[..stored.len()]);
                }
            }
            let [walls, conflicts, flipped_coins] = planes.map(count_bits);
            totals += CellTotals { walls, conflicts, flipped_coins };
            progress.advance(1)?;
            if is_hopeless(totals.conflicts) {
                return Ok(None);
            }
        }
        Ok(Some(totals))
    }

    /// The rows of the cartridge's maze, with how each was made.
    pub fn cartridge_rows(recipe: &Recipe, table: &Table) -> Vec<cartridge::Row> {
        let mut cartridge = Cartridge::new(recipe, recipe.seed);
        (0..recipe.grid().layer_count()).map(|_| cartridge.next_row(table)).collect()
    }

    fn border(&self, seed: u64) -> Border {
        let mut border = Border::new(&self.recipe);
        border.seed = seed;
        border
    }
}

/// The state between two layers of a maze.
pub struct LayerCursor {
    border: Border,
    pub next_layer: u64,
    /// The layer before, and the one before that.
    above: [BitVolume; 2],
    /// The walls of the latest layer, which at the start is the lid.
    pub walls: BitVolume,
    pub conflicts: BitVolume,
    /// The cells of the latest layer whose coins backtracking has flipped. Without backtracking, it has no size.
    flipped_coins: BitVolume,
    buffers: Vec<LayerBuffer>,
    cartridge: Cartridge,
    /// The layers that backtracking has made ahead.
    ahead: Option<LayersAhead>,
}

enum LayersAhead {
    Reference(ReferenceBacktracker),
    Fast(LayerRing),
}

impl LayerCursor {
    pub fn new(generator: &CpuGenerator, seed: u64) -> Result<Self> {
        let border = generator.border(seed);
        let lid = border.lid()?;
        let above = [border.layer_above(-2)?, BitVolume::new(lid.size())?];
        let conflicts = BitVolume::new(lid.size())?;
        let buffers = match &generator.method {
            Method::Bands(pipeline) => pipeline.layer_buffers(&border)?,
            _ => Vec::new(),
        };
        let cartridge = Cartridge::new(&generator.recipe, seed);
        let ahead = match generator.method {
            _ if generator.recipe.backtrack.is_none() => None,
            Method::Reference => Some(LayersAhead::Reference(ReferenceBacktracker::new(border))),
            _ => Some(LayersAhead::Fast(LayerRing::new(border, 1)?)),
        };
        let flipped_coins = BitVolume::new(if ahead.is_some() { lid.size() } else { [0; 3] })?;
        Ok(Self { border, next_layer: 0, above, walls: lid, conflicts, flipped_coins, buffers, cartridge, ahead })
    }

    /// Makes the next layer in `walls` and `conflicts`.
    pub fn advance(&mut self, generator: &CpuGenerator) {
        // Each layer moves one place up, and the oldest is reused for the new one.
        self.above.swap(0, 1);
        std::mem::swap(&mut self.above[0], &mut self.walls);

        let CpuGenerator { recipe, table, method } = generator;
        let Self { border, above, walls, conflicts, flipped_coins, buffers, .. } = self;
        let layer = self.next_layer as i64;
        // With backtracking, a layer is final once those below it have been made.
        let last_needed = self.next_layer + LAYERS_UP as u64;
        let unmade = if layer == 0 { 0..=last_needed } else { last_needed..=last_needed };
        match (method, &mut self.ahead) {
            (_, Some(LayersAhead::Reference(backtracker))) => {
                for _ in unmade {
                    backtracker.make_layer(table);
                }
                backtracker.read_layer(layer - 1, [&mut above[0], conflicts, flipped_coins]);
                backtracker.read_layer(layer, [walls, conflicts, flipped_coins]);
            }
            (Method::Backtracking(backtracker), Some(LayersAhead::Fast(ring))) => {
                for z in unmade {
                    Turn::alone(|turn| backtracker.make_layer(ring, z, turn));
                }
                ring.copy_layer(layer, [walls, conflicts, flipped_coins].map(BitVolume::words_mut));
            }
            (Method::Reference | Method::Backtracking(_), _) => {
                reference::make_layer(recipe, border.seed, table, layer, above, walls, conflicts)
            }
            (Method::Cartridge, _) => {
                let row = self.cartridge.next_row(table);
                walls.words_mut()[0] = row.walls();
                conflicts.words_mut()[0] = cartridge::mirrored(row.conflicts);
            }
            (Method::Lookup2d(quads), _) => {
                quads.make_row(border, layer, above[0].words(), walls.words_mut(), conflicts.words_mut());
            }
            (Method::Bands(pipeline), _) => {
                let output = Some(Output { walls: walls.words_mut(), conflicts: conflicts.words_mut() });
                let band = Band { border, buffers, first_layer: self.next_layer, layer_count: 1, output };
                Turn::alone(|turn| pipeline.make_band(band, turn));
            }
        }
        self.next_layer += 1;
    }
}
