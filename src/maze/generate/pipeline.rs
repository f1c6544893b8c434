//! Divides a 3D maze into bands, which the fast generators make in a relay.
//!
//! A band needs only the first few rows of the one above it to start, and gets them through a `LayerBuffer`.

use fearless_simd::Level;

use super::band::{Band, Output, Storage};
use super::layer_buffer::LayerBuffer;
use super::packed_rules::PackedRules;
use super::relay::{IsHopeless, Turn, run_in_relay};
use super::totals::CellTotals;
use super::wide_rules::WideRules;
use super::{simd_3d, wide_context};
use crate::error::Result;
use crate::maze::border::Border;
use crate::progress::Progress;
use crate::rules::{REACH, Table};

/// A table, compiled for one of the two fast 3D generators.
pub struct Pipeline {
    kernel: Kernel,
    vectors: Level,
    max_threads: usize,
}

enum Kernel {
    PaperContext(PackedRules),
    WideContext(WideRules),
}

impl Pipeline {
    pub fn new(table: &Table, vectors: Level, max_threads: usize) -> Self {
        let kernel = if table.is_wide() {
            Kernel::WideContext(WideRules::new(table))
        } else {
            Kernel::PaperContext(PackedRules::new(table))
        };
        Self { kernel, vectors, max_threads }
    }

    /// A buffer for each layer above the maze that the kernel reads.
    pub fn layer_buffers(&self, border: &Border) -> Result<Vec<LayerBuffer>> {
        let highest_layer = match self.kernel {
            Kernel::PaperContext(_) => -1,
            Kernel::WideContext(_) => -2,
        };
        (highest_layer..0).map(|z| LayerBuffer::new(border, z)).collect()
    }

    /// Makes one band and returns its totals, or `None` if it gave up.
    pub fn make_band(&self, band: Band<'_>, turn: &Turn<'_>) -> Option<CellTotals> {
        match &self.kernel {
            Kernel::PaperContext(rules) => simd_3d::make_band(band, rules, self.vectors, turn),
            Kernel::WideContext(rules) => wide_context::make_band(band, rules, self.vectors, turn),
        }
    }

    /// Makes a whole maze and returns its totals, or `None` if it is hopeless.
    pub fn run(
        &self,
        border: &Border,
        layer_count: u64,
        storage: Option<Storage<'_>>,
        is_hopeless: IsHopeless<'_>,
        progress: &Progress,
    ) -> Result<Option<CellTotals>> {
        let buffers = self.layer_buffers(border)?;
        let bands = self.split_into_bands(border, &buffers, layer_count, storage);
        run_in_relay(bands, self.thread_count(border, layer_count), is_hopeless, progress, |band, turn| {
            let layers = band.layer_count as u64;
            Some((self.make_band(band, turn)?, layers))
        })
    }

    /// The bands from top to bottom, each with its own part of the output.
    fn split_into_bands<'a>(
        &self,
        border: &'a Border,
        buffers: &'a [LayerBuffer],
        layer_count: u64,
        storage: Option<Storage<'a>>,
    ) -> impl Iterator<Item = Band<'a>> {
        let layers_per_band = self.layers_per_band();
        let words_per_band = border.words_per_row() * border.rows_per_layer * layers_per_band;
        let first_stored = storage.as_ref().map_or(0, |storage| storage.layers.start);
        let mut outputs = storage.map(|Storage { cells: Output { walls, conflicts }, .. }| {
            let chunks = walls.chunks_mut(words_per_band).zip(conflicts.chunks_mut(words_per_band));
            chunks.map(|(walls, conflicts)| Output { walls, conflicts })
        });
        (0..layer_count).step_by(layers_per_band).map(move |first_layer| Band {
            border,
            buffers,
            first_layer,
            layer_count: (layer_count - first_layer).min(layers_per_band as u64) as usize,
            output: outputs
                .as_mut()
                .and_then(Iterator::next)
                .filter(|_| first_layer + layers_per_band as u64 > first_stored),
        })
    }

    fn layers_per_band(&self) -> usize {
        match self.kernel {
            Kernel::PaperContext(_) => simd_3d::layers_per_band(self.vectors),
            Kernel::WideContext(_) => 1,
        }
    }

    /// Each band trails the one above it by some rows, which bounds how many can be under way at once.
    fn thread_count(&self, border: &Border, layer_count: u64) -> usize {
        let lag_in_rows = match self.kernel {
            Kernel::PaperContext(_) => 2 * self.layers_per_band(),
            Kernel::WideContext(_) => 4 * REACH as usize,
        };
        let max_under_way = 1 + border.rows_per_layer / lag_in_rows;
        let band_count = layer_count.div_ceil(self.layers_per_band() as u64) as usize;
        self.max_threads.min(max_under_way).min(band_count)
    }
}
