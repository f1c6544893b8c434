//! Connected sets of open cells, found one layer at a time so that memory does not grow with depth.
//!
//! This is connected-component labelling with union-find. A run is a stretch of open cells along x. Runs that touch
//! join into patches within a layer, and patches that touch join into regions from layer to layer. A patch with no open
//! cell beneath it is stranded.

use std::collections::HashSet;

use rayon::prelude::*;

use super::flood::spread_up;
use super::memory_needs::Analysis;
use super::patches::{Extent, Patches, RunWord, run_starts};
use super::union_find::UnionFind;
use crate::error::Result;
use crate::maze::{BitVolume, Cell, FACE_STEPS, Maze, offset};
use crate::progress::Progress;

/// A summary of a maze's regions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Regions {
    pub count: u64,
    pub largest: Extent,
    pub stranded_patches: u64,
}

/// Counts a maze's regions and stranded patches, and finds the largest region.
pub fn regions(maze: &Maze, progress: &Progress) -> Result<Regions> {
    const CELLS_PER_BATCH: usize = 1 << 21;
    const MAX_LAYERS_PER_BATCH: usize = 1024;
    let layers = maze.grid().layer_count() as usize;
    let layer_cells = maze.size()[0] * maze.grid().rows_per_layer();
    Analysis::Regions.check_fits(maze.grid())?;
    progress.begin("Finding regions", layers as u64);

    let batch_size = (CELLS_PER_BATCH / layer_cells).clamp(1, MAX_LAYERS_PER_BATCH);
    let label_batch = |first: usize| -> Vec<Patches> {
        let end = (first + batch_size).min(layers);
        (first..end).into_par_iter().map(|layer| Patches::new(maze, layer)).collect()
    };
    let mut frontier = Frontier::default();
    let mut above = None;
    let mut batch = label_batch(0);
    for first in (0..layers).step_by(batch_size) {
        progress.advance(batch.len() as u64)?;
        let join_batch = || {
            for layer in batch {
                frontier.descend(above.as_ref(), &layer);
                above = Some(layer);
            }
        };
        // Joining is sequential, so the other threads label the next batch meanwhile.
        let ((), next_batch) = rayon::join(join_batch, || label_batch(first + batch_size));
        batch = next_batch;
    }
    frontier.finish_from(0);
    Ok(frontier.finished)
}

/// The cells of the patches that [`Regions::stranded_patches`] counts. They are found once, and cached in the maze.
pub fn stranded_cells<'a>(maze: &'a Maze, progress: &Progress) -> Result<&'a BitVolume> {
    if let Some(cached) = maze.stranded.get() {
        return Ok(cached);
    }
    let mut stranded = BitVolume::new(maze.size())?;
    let layer_words = maze.walls.words_per_row() * maze.grid().rows_per_layer();
    // The last layer has nothing beneath it, and does not count.
    let layers = maze.grid().layer_count() as usize - 1;
    Analysis::StrandedPatches.check_fits(maze.grid())?;
    progress.begin("Finding stranded patches", layers as u64);
    stranded.words_mut().par_chunks_mut(layer_words).take(layers).enumerate().try_for_each(|(layer, marks)| {
        mark_stranded_cells(maze, layer, marks);
        progress.advance(1)
    })?;
    Ok(maze.stranded.get_or_init(|| stranded))
}

/// Fills `marks`, the words of one layer, with the cells of that layer's stranded patches.
fn mark_stranded_cells(maze: &Maze, layer: usize, marks: &mut [u64]) {
    let columns = maze.walls.words_per_row();
    let first_word_below = (layer + 1) * marks.len();
    let Patches { words, patch_of_run, extents } = Patches::new(maze, layer);
    let patch_at = |word: &RunWord, bit| patch_of_run[word.run_at(bit) as usize] as usize;

    let mut leads_down = vec![false; extents.len()];
    for (index, word) in words.iter().enumerate() {
        let open_below = maze.open_word(first_word_below + index, index % columns);
        for bit in run_starts(word.open & open_below) {
            leads_down[patch_at(word, bit)] = true;
        }
    }
    for (mark, word) in marks.iter_mut().zip(&words) {
        let stranded_starts = run_starts(word.open).filter(|&bit| !leads_down[patch_at(word, bit)]);
        let seeds = stranded_starts.map(|bit| 1 << bit).sum();
        *mark = spread_up(seeds, word.open);
    }
}

/// The first cell of the next stranded patch after a cell, wrapping round at the end.
///
/// It finds nothing until [`stranded_cells`] has been called for this maze.
pub fn stranded_patch_after(maze: &Maze, cell: Cell) -> Option<Cell> {
    let stranded = maze.stranded.get()?;
    let cell_after = |cell: Cell| stranded.next_set_cell(Some(cell), true);
    let first = cell_after(cell)?;
    let mut one_lap = std::iter::successors(Some(first), |&cell| cell_after(cell).filter(|&next| next != first));
    let mut seen = HashSet::new();
    let patch_start = one_lap.find(|&cell| starts_a_patch(stranded, cell, &mut seen));
    Some(patch_start.unwrap_or(first))
}

/// Whether a stranded cell is the first of a patch that is not yet in `seen`. The patch's cells are added to `seen`.
fn starts_a_patch(stranded: &BitVolume, start: Cell, seen: &mut HashSet<Cell>) -> bool {
    let mut is_first = !seen.contains(&start);
    let mut stack = vec![start];
    // No stranded cell has an open one beneath it, so stranded neighbours are always of one patch.
    while let Some(cell) = stack.pop() {
        if stranded.get(cell) && seen.insert(cell) {
            is_first &= stranded.bit_index(cell) >= stranded.bit_index(start);
            stack.extend(FACE_STEPS.map(|step| offset(cell, step)));
        }
    }
    is_first
}

/// The regions that reach the latest layer, and so may still grow.
#[derive(Default)]
struct Frontier {
    /// The region that each patch of the latest layer belongs to, as an index into `extents`.
    region_of_patch: Vec<u32>,
    extents: Vec<Extent>,
    /// The summary of the regions that ended above the latest layer.
    finished: Regions,
}

impl Frontier {
    /// Joins the next layer's patches to the regions above, and finishes the regions that do not reach it.
    fn descend(&mut self, above: Option<&Patches>, layer: &Patches) {
        // The new patches come first, so that the regions that continue get the lowest labels.
        let patch_count = layer.extents.len();
        let mut sets = UnionFind::new((patch_count + self.extents.len()) as u32);
        if let Some(above) = above {
            let mut leads_down = vec![false; above.extents.len()];
            above.contacts(layer).for_each(|(upper_patch, lower_patch)| {
                leads_down[upper_patch as usize] = true;
                let upper_region = patch_count as u32 + self.region_of_patch[upper_patch as usize];
                sets.join(upper_region, lower_patch);
            });
            self.finished.stranded_patches += leads_down.iter().filter(|&&leads| !leads).count() as u64;
        }
        let (mut labels, region_count) = sets.into_labels();
        let mut extents = vec![Extent::EMPTY; region_count];
        for (&label, &extent) in labels.iter().zip(layer.extents.iter().chain(&self.extents)) {
            extents[label as usize].merge(extent);
        }
        labels.truncate(patch_count);
        let continuing = labels.iter().max().map_or(0, |&label| label as usize + 1);
        self.region_of_patch = labels;
        self.extents = extents;
        self.finish_from(continuing);
    }

    /// Moves the regions from this index on into the summary. Of two equally large regions, the earlier is the largest.
    fn finish_from(&mut self, first_finished: usize) {
        for extent in self.extents.drain(first_finished..) {
            let largest = &mut self.finished.largest;
            if extent.cells > largest.cells || (extent.cells == largest.cells && extent.first < largest.first) {
                *largest = extent;
            }
            self.finished.count += 1;
        }
    }
}
