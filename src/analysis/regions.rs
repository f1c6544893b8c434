//! Connected sets of open cells, found one layer at a time so that memory does not grow with depth.
//!
//! This is connected-component labelling with union-find. A run is a stretch of open cells along x. Runs that touch
//! join into patches within a layer, and patches that touch join into regions from layer to layer. A patch with no open
//! cell beneath it is stranded.

use std::collections::HashSet;

use rayon::prelude::*;

use super::memory_needs::Analysis;
use super::patches::{Extent, Patches};
use super::union_find::UnionFind;
use crate::error::Result;
use crate::maze::{BitVolume, Cell, FACE_STEPS, Maze, offset};
use crate::progress::Progress;

/// A summary of a maze's regions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Regions {
    pub count: u64,
    pub largest: Extent,
}

/// Counts a maze's regions, and finds the largest.
pub fn regions(maze: &Maze, progress: &Progress) -> Result<Regions> {
    let layers = maze.grid().layer_count() as usize;
    Analysis::Regions.check_fits(maze.grid())?;
    progress.begin("Finding regions", layers as u64);
    let mut frontier = Frontier::default();
    let mut above = Patches::new(maze, 0);
    frontier.descend(None, &above);
    for layer in 1..layers {
        // All the patches beneath the largest region so far belong to it.
        let patches = Patches::seeded(maze, layer, frontier.cells_of_largest(&above));
        frontier.descend(Some(&above), &patches);
        above = patches;
        progress.advance(1)?;
    }
    frontier.finish_from(0);
    Ok(frontier.finished)
}

/// The patches of a layer other than the last, of which all but the seeded one are stranded.
fn patches_by_way_down(maze: &Maze, layer: usize) -> Patches {
    Patches::seeded(maze, layer, maze.open_words(layer + 1))
}

pub fn count_stranded_patches(maze: &Maze, progress: &Progress) -> Result<u64> {
    Analysis::StrandedPatches.check_fits(maze.grid())?;
    let count = |layer| {
        let patches = patches_by_way_down(maze, layer);
        progress.check().map(|()| patches.extents.len() as u64 - u64::from(patches.is_seeded))
    };
    (0..maze.grid().layer_count() as usize - 1).into_par_iter().map(count).sum()
}

/// The cells of the patches that [`count_stranded_patches`] counts. They are found once, and cached in the maze.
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
    let marks_by_layer = stranded.words_mut().par_chunks_mut(layer_words).take(layers).enumerate();
    // A section's ghost shows the patches of the layer before.
    marks_by_layer.take(maze.layers.end).skip(maze.layers.start.saturating_sub(1)).try_for_each(|(layer, marks)| {
        let patches = patches_by_way_down(maze, layer);
        marks.copy_from_slice(&patches.cells_where(|patch| patch > 0 || !patches.is_seeded));
        progress.advance(1)
    })?;
    Ok(maze.stranded.get_or_init(|| stranded))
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
    /// The cells of the latest layer that belong to the largest of these regions.
    fn cells_of_largest(&self, latest: &Patches) -> Vec<u64> {
        let largest = (0..self.extents.len() as u32).max_by_key(|&region| self.extents[region as usize].cells);
        latest.cells_where(|patch| Some(self.region_of_patch[patch as usize]) == largest)
    }

    /// Joins the next layer's patches to the regions above, and finishes the regions that do not reach it.
    fn descend(&mut self, above: Option<&Patches>, layer: &Patches) {
        // The new patches come first, so that the regions that continue get the lowest labels.
        let patch_count = layer.extents.len();
        let mut sets = UnionFind::new((patch_count + self.extents.len()) as u32);
        if let Some(above) = above {
            above.for_each_contact(layer, |upper_patch, lower_patch| {
                sets.join(patch_count as u32 + self.region_of_patch[upper_patch as usize], lower_patch);
            });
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
