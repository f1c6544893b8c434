//! Connected sets of open cells, found one layer at a time so that memory does not grow with depth.
//!
//! Runs of open cells join into patches within a layer, and patches join into regions from layer to layer.

use rayon::prelude::*;

use crate::error::Result;
use crate::maze::{BitVolume, Cell, FACE_STEPS, Maze, inside_mask, offset, set_bits};
use crate::memory;
use crate::progress::Progress;

/// Of a layer that is being labelled.
const MAX_BYTES_PER_CELL: usize = 24;

#[derive(Clone, Copy, Debug, Default)]
pub struct Regions {
    pub count: u64,
    pub largest: Extent,
    pub stranded_patches: u64,
}

/// How many cells a set has, and the bit index of the first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub cells: u64,
    pub first: usize,
}

/// Union-find in which a set's root is its lowest member.
struct Sets(Vec<u32>);

impl Sets {
    #[inline]
    fn root(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            self.0[member as usize] = self.0[self.0[member as usize] as usize];
            member = self.0[member as usize];
        }
        member
    }

    #[inline]
    fn join(&mut self, first: u32, second: u32) {
        let (first, second) = (self.root(first), self.root(second));
        self.0[first.max(second) as usize] = first.min(second);
    }

    /// Each member's set, numbered from 0 in the order of their roots, and the number of sets.
    fn into_labels(mut self) -> (Vec<u32>, usize) {
        let mut count = 0;
        for member in 0..self.0.len() {
            let parent = self.0[member] as usize;
            self.0[member] = if parent == member { count } else { self.0[parent] };
            count += u32::from(parent == member);
        }
        (self.0, count as usize)
    }
}

/// A word of open cells, with what it takes to find the run that any of them is in.
#[derive(Clone, Copy)]
struct RunWord {
    open: u64,
    starts: u64,
    earlier_runs: u32,
}

impl RunWord {
    #[inline]
    fn run_at(&self, bit: usize) -> u32 {
        self.earlier_runs + (self.starts << (63 - bit)).count_ones() - 1
    }

    /// A pair of runs for each stretch where both words are open.
    #[inline]
    fn contacts(self, other: Self) -> impl Iterator<Item = (u32, u32)> {
        let both = self.open & other.open;
        set_bits(both & !(both << 1)).map(move |bit| (self.run_at(bit), other.run_at(bit)))
    }
}

/// One layer, labelled.
struct Patches {
    words: Vec<RunWord>,
    patch_of_run: Vec<u32>,
    extents: Vec<Extent>,
}

impl Patches {
    fn new(maze: &Maze, layer: usize) -> Self {
        let columns = maze.walls.words_per_row();
        let first_word = layer * columns * maze.grid().rows_per_layer();
        let mut words = Vec::with_capacity(columns * maze.grid().rows_per_layer());
        let mut runs = 0;
        for _ in 0..maze.grid().rows_per_layer() {
            let mut left = 0;
            for column in 0..columns {
                let open = maze.open_word(first_word + words.len(), column);
                let starts = open & !(open << 1 | left >> 63);
                words.push(RunWord { open, starts, earlier_runs: runs });
                runs += starts.count_ones();
                left = open;
            }
        }
        let mut sets = Sets((0..runs).collect());
        for (&earlier, &later) in words.iter().zip(&words[columns..]) {
            earlier.contacts(later).for_each(|(first, second)| sets.join(first, second));
        }
        let (patch_of_run, patches) = sets.into_labels();
        let mut extents = vec![Extent { cells: 0, first: usize::MAX }; patches];
        for (index, word) in words.iter().enumerate() {
            for bit in set_bits(word.open & !(word.open << 1)) {
                let cells = (word.open >> bit).trailing_ones().into();
                let first = (first_word + index) * 64 + bit;
                extents[patch_of_run[word.run_at(bit) as usize] as usize].absorb(Extent { cells, first });
            }
        }
        Self { words, patch_of_run, extents }
    }
}

impl Extent {
    #[inline]
    fn absorb(&mut self, other: Self) {
        *self = Self { cells: self.cells + other.cells, first: self.first.min(other.first) };
    }
}

/// The regions that reach the latest layer, and so may still grow.
#[derive(Default)]
struct Frontier {
    region_of_patch: Vec<u32>,
    extents: Vec<Extent>,
    finished: Regions,
}

impl Frontier {
    fn descend(&mut self, above: Option<&Patches>, layer: &Patches) {
        // The new patches come first, so that the regions that go on get the lowest labels.
        let patches = layer.extents.len();
        let mut sets = Sets((0..(patches + self.extents.len()) as u32).collect());
        if let Some(above) = above {
            let mut leads_down = vec![false; above.extents.len()];
            for (&upper, &lower) in above.words.iter().zip(&layer.words) {
                for (upper_run, lower_run) in upper.contacts(lower) {
                    let upper_patch = above.patch_of_run[upper_run as usize] as usize;
                    leads_down[upper_patch] = true;
                    sets.join(
                        patches as u32 + self.region_of_patch[upper_patch],
                        layer.patch_of_run[lower_run as usize],
                    );
                }
            }
            self.finished.stranded_patches += leads_down.iter().filter(|&&leads| !leads).count() as u64;
        }
        let (mut labels, regions) = sets.into_labels();
        let mut extents = vec![Extent { cells: 0, first: usize::MAX }; regions];
        for (&label, &extent) in labels.iter().zip(layer.extents.iter().chain(&self.extents)) {
            extents[label as usize].absorb(extent);
        }
        labels.truncate(patches);
        let going_on = labels.iter().max().map_or(0, |&label| label as usize + 1);
        (self.region_of_patch, self.extents) = (labels, extents);
        self.finish_from(going_on);
    }

    fn finish_from(&mut self, first_finished: usize) {
        for extent in self.extents.drain(first_finished..) {
            let largest = &mut self.finished.largest;
            if extent.cells > largest.cells || extent.cells == largest.cells && extent.first < largest.first {
                *largest = extent;
            }
            self.finished.count += 1;
        }
    }
}

pub fn regions(maze: &Maze, progress: &Progress) -> Result<Regions> {
    const CELLS_PER_BATCH: usize = 1 << 21;
    let (layers, layer_cells) = (maze.grid().layer_count() as usize, maze.size()[0] * maze.grid().rows_per_layer());
    memory::reserve((layer_cells * layers.min(3) * MAX_BYTES_PER_CELL) as u64, "finding the regions")?;
    progress.begin("Finding regions", layers as u64);

    let batch_size = (CELLS_PER_BATCH / layer_cells).clamp(1, 1024);
    let label = |first: usize| -> Vec<Patches> {
        (first..(first + batch_size).min(layers)).into_par_iter().map(|layer| Patches::new(maze, layer)).collect()
    };
    let (mut frontier, mut above, mut batch) = (Frontier::default(), None, label(0));
    for first in (0..layers).step_by(batch_size) {
        progress.advance(batch.len() as u64)?;
        let join_batch = || {
            for layer in batch {
                frontier.descend(above.as_ref(), &layer);
                above = Some(layer);
            }
        };
        batch = rayon::join(join_batch, || label(first + batch_size)).1;
    }
    frontier.finish_from(0);
    Ok(frontier.finished)
}

/// The cells of the patches that [`Regions::stranded_patches`] counts. They are found once, and kept with the maze.
pub fn stranded_cells<'a>(maze: &'a Maze, progress: &Progress) -> Result<&'a BitVolume> {
    if let Some(known) = maze.stranded.get() {
        return Ok(known);
    }
    let (mut stranded, columns) = (BitVolume::new(maze.size())?, maze.walls.words_per_row());
    let (layer_words, layers) = (columns * maze.grid().rows_per_layer(), maze.grid().layer_count() as usize - 1);
    let at_once = rayon::current_num_threads().min(layers);
    memory::reserve((64 * layer_words * at_once * MAX_BYTES_PER_CELL) as u64, "finding the stranded patches")?;
    progress.begin("Finding stranded patches", layers as u64);
    stranded.words_mut().par_chunks_mut(layer_words).take(layers).enumerate().try_for_each(|(layer, marks)| {
        let Patches { words, patch_of_run, extents } = Patches::new(maze, layer);
        let patch_at = |word: &RunWord, bit| patch_of_run[word.run_at(bit) as usize] as usize;
        let mut leads_down = vec![false; extents.len()];
        for (index, word) in words.iter().enumerate() {
            let both = word.open & maze.open_word((layer + 1) * layer_words + index, index % columns);
            set_bits(both & !(both << 1)).for_each(|bit| leads_down[patch_at(word, bit)] = true);
        }
        for (marks, word) in marks.iter_mut().zip(&words) {
            let starts = set_bits(word.open & !(word.open << 1)).filter(|&bit| !leads_down[patch_at(word, bit)]);
            *marks = spread_up(starts.map(|bit| 1 << bit).sum(), word.open);
        }
        progress.advance(1)
    })?;
    Ok(maze.stranded.get_or_init(|| stranded))
}

/// The first cell of the next stranded patch after a cell, going round at the end.
pub fn stranded_patch_after(maze: &Maze, cell: Cell) -> Option<Cell> {
    let stranded = maze.stranded.get()?;
    let first = stranded.next_set_cell(Some(cell), true)?;
    // No stranded cell has an open one beneath it, so stranded neighbours are always of one patch.
    let mut seen = std::collections::HashSet::new();
    let mut starts_a_patch = |&start: &Cell| {
        let (mut waiting, mut is_first) = (vec![start], !seen.contains(&start));
        while let Some(cell) = waiting.pop() {
            if stranded.get(cell) && seen.insert(cell) {
                is_first &= stranded.bit_index(cell) >= stranded.bit_index(start);
                waiting.extend(FACE_STEPS.map(|step| offset(cell, step)));
            }
        }
        is_first
    };
    let mut cells = std::iter::successors(Some(first), |&cell| {
        stranded.next_set_cell(Some(cell), true).filter(|&next| next != first)
    });
    cells.find(&mut starts_a_patch).or(Some(first))
}

/// The cells of the region that holds the open cell `seed`.
pub fn flood(maze: &Maze, seed: Cell, progress: &Progress) -> Result<BitVolume> {
    let ([width, height, depth], columns) = (maze.size(), maze.walls.words_per_row());
    let neighbours = |row: usize| {
        let (y, z) = (row % height, row / height);
        let exists = [y > 0, y + 1 < height, z > 0, z + 1 < depth];
        let rows = [row.wrapping_sub(1), row + 1, row.wrapping_sub(height), row + height];
        exists.into_iter().zip(rows).filter_map(|(exists, row)| exists.then_some(row))
    };
    let mut region = BitVolume::new(maze.size())?;
    region.set(seed, true);
    let seed_row = seed[2] as usize * height + seed[1] as usize;
    let mut is_waiting = memory::zeroed::<bool>(height * depth, "finding the largest region")?;
    let mut waiting: std::collections::VecDeque<_> = neighbours(seed_row).chain([seed_row]).collect();
    let mut reached = vec![0; columns];
    while let Some(row) = waiting.pop_front() {
        progress.check()?;
        is_waiting[row] = false;
        reached.copy_from_slice(region.row(row));
        for other in neighbours(row) {
            reached.iter_mut().zip(region.row(other)).for_each(|(reached, other)| *reached |= other);
        }
        let open = |column: usize| !maze.walls.row(row)[column] & inside_mask(width, column);
        let mut carry = 0;
        for (column, word) in reached.iter_mut().enumerate() {
            *word = spread_up(*word | carry, open(column));
            carry = *word >> 63;
        }
        carry = 0;
        for (column, word) in reached.iter_mut().enumerate().rev() {
            *word = spread_up(word.reverse_bits() | carry, open(column).reverse_bits()).reverse_bits();
            carry = *word & 1;
        }
        if reached != region.row(row) {
            region.words_mut()[row * columns..][..columns].copy_from_slice(&reached);
            waiting.extend(neighbours(row).filter(|&other| !std::mem::replace(&mut is_waiting[other], true)));
        }
    }
    Ok(region)
}

/// Extends each seed through the open bits above it: the carry of an addition runs exactly that far.
fn spread_up(seeds: u64, open: u64) -> u64 {
    (open.wrapping_add(seeds & open) ^ open | seeds) & open
}
