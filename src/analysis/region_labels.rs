//! The number of each cell's region.
//!
//! A first pass joins the patches of all layers into regions. A second finds a layer's patches again and looks up their
//! regions, so that memory holds a number for each patch rather than for each cell.

use rayon::prelude::*;

use super::memory_needs::Analysis;
use super::patches::Patches;
use super::union_find::UnionFind;
use crate::error::Result;
use crate::maze::{Maze, set_bits};
use crate::progress::Progress;

/// A maze's regions, numbered from 1 in the order of their first cells.
pub struct RegionLabels<'a> {
    maze: &'a Maze,
    /// The region of each patch of the maze, numbered from 0. Patches are in the order of their first cells.
    region_of_patch: Vec<u32>,
    /// For each layer, the index of its first patch.
    first_patches: Vec<u32>,
}

impl<'a> RegionLabels<'a> {
    pub fn of(maze: &'a Maze, progress: &Progress) -> Result<Self> {
        let layers = maze.grid().layer_count() as usize;
        Analysis::Regions.check_fits(maze.grid())?;
        progress.begin("Finding regions", layers as u64);
        let mut sets = UnionFind::new(0);
        let mut first_patches = Vec::with_capacity(layers);
        let mut above: Option<(Patches, u32)> = None;
        let batch = layers_per_batch(maze);
        let label_batch = |first: usize| -> Vec<_> {
            (first..layers.min(first + batch)).into_par_iter().map(|layer| Patches::new(maze, layer)).collect()
        };
        for patches in (0..layers).step_by(batch).flat_map(label_batch) {
            let first = sets.add_members(patches.extents.len(), Analysis::Regions.purpose())?;
            if let Some((upper, first_upper)) = &above {
                upper.for_each_contact(&patches, |upper, lower| sets.join(first_upper + upper, first + lower));
            }
            first_patches.push(first);
            above = Some((patches, first));
            progress.advance(1)?;
        }
        let (region_of_patch, _) = sets.into_labels();
        Ok(Self { maze, region_of_patch, first_patches })
    }

    /// The number of cells that are worth filling at once, which are whole layers.
    pub fn batch_cells(&self) -> usize {
        layers_per_batch(self.maze) * self.layer_cells()
    }

    /// The number of cells in a layer, or in a row of a 2D maze.
    pub fn layer_cells(&self) -> usize {
        self.maze.size()[0] * self.maze.grid().rows_per_layer()
    }

    /// Fills `labels`, which holds whole layers from `first_layer` on. A wall gets 0.
    pub fn fill(&self, first_layer: usize, labels: &mut [u32]) {
        let layers = labels.par_chunks_mut(self.layer_cells()).enumerate();
        layers.for_each(|(index, labels)| self.fill_layer(first_layer + index, labels));
    }

    fn fill_layer(&self, layer: usize, labels: &mut [u32]) {
        let patches = Patches::new(self.maze, layer);
        let region_of_patch = &self.region_of_patch[self.first_patches[layer] as usize..];
        let rows = patches.words.chunks(self.maze.walls.words_per_row());
        labels.fill(0);
        for (words, row) in rows.zip(labels.chunks_mut(self.maze.size()[0])) {
            for (word, labels) in words.iter().zip(row.chunks_mut(64)) {
                for bit in set_bits(word.open) {
                    let patch = patches.patch_of_run[word.run_at(bit) as usize];
                    labels[bit] = region_of_patch[patch as usize] + 1;
                }
            }
        }
    }
}

/// Enough layers to share among the threads, unless one is very large.
fn layers_per_batch(maze: &Maze) -> usize {
    const CELLS_PER_BATCH: usize = 1 << 21;
    const MAX_LAYERS: usize = 1024;
    (CELLS_PER_BATCH / (maze.size()[0] * maze.grid().rows_per_layer())).clamp(1, MAX_LAYERS)
}
