//! The connected sets of open cells within one layer, found from the runs of open cells along x.
//!
//! Labelling runs is slow, and most of them are not worth telling apart: they all join the largest region, or all lead
//! down. So a caller gives seeds, and whatever a sweep reaches from them becomes one patch, 64 cells at a time.

use fearless_simd::{Level, dispatch};

use super::flood::{spread_up, sweep_layer};
use super::union_find::UnionFind;
use crate::maze::{Maze, set_bits};

/// How many cells a set has, and the bit index of the first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub cells: u64,
    pub first: usize,
}

impl Extent {
    pub const EMPTY: Self = Self { cells: 0, first: usize::MAX };

    #[inline]
    pub fn merge(&mut self, other: Self) {
        self.cells += other.cells;
        self.first = self.first.min(other.first);
    }
}

/// The patches of one layer, in the order of their first cells. If any cell was a seed, the seeded patch comes first.
pub struct Patches {
    pub words: Vec<RunWord>,
    pub patch_of_run: Vec<u32>,
    pub extents: Vec<Extent>,
    pub is_seeded: bool,
}

impl Patches {
    pub fn new(maze: &Maze, layer: usize) -> Self {
        Self::seeded(maze, layer, vec![0; maze.walls.words_per_row() * maze.grid().rows_per_layer()])
    }

    /// Takes all the patches that have a cell among `seeds`, the words of one layer, for a single one.
    pub fn seeded(maze: &Maze, layer: usize, seeds: Vec<u64>) -> Self {
        // The newer instruction sets count bits much faster.
        dispatch!(Level::new(), _simd => Self::label(maze, layer, seeds))
    }

    #[inline(always)]
    fn label(maze: &Maze, layer: usize, mut swept: Vec<u64>) -> Self {
        let columns = maze.walls.words_per_row();
        let first_word = layer * swept.len();
        let open = maze.open_words(layer);
        swept.iter_mut().zip(&open).for_each(|(seeds, open)| *seeds &= open);
        let is_seeded = swept.iter().any(|&word| word != 0);
        if is_seeded {
            sweep_layer(&mut swept, &open, columns);
        }
        let (words, run_count) = number_runs(&open, &swept, columns, is_seeded.into());

        let mut sets = UnionFind::new(run_count);
        for (&word, &word_in_next_row) in words.iter().zip(&words[columns..]) {
            for (first, second) in word.contacts(word_in_next_row) {
                sets.join(first, second);
            }
        }
        let (patch_of_run, patch_count) = sets.into_labels();

        let mut extents = vec![Extent::EMPTY; patch_count];
        if let Some(index) = swept.iter().position(|&word| word != 0) {
            let cells = swept.iter().fold(0, |cells, word| cells + u64::from(word.count_ones()));
            extents[0] = Extent { cells, first: (first_word + index) * 64 + swept[index].trailing_zeros() as usize };
        }
        for (index, word) in words.iter().enumerate() {
            for bit in run_starts(word.open & !word.swept) {
                let cells = (word.open >> bit).trailing_ones().into();
                let first = (first_word + index) * 64 + bit;
                let patch = patch_of_run[word.run_at(bit) as usize];
                extents[patch as usize].merge(Extent { cells, first });
            }
        }
        Self { words, patch_of_run, extents, is_seeded }
    }

    /// Calls `join` with a patch of this layer and one of the layer below, at least once for each two that touch.
    pub fn for_each_contact(&self, below: &Self, mut join: impl FnMut(u32, u32)) {
        let pairs = || self.words.iter().zip(&below.words);
        if pairs().any(|(upper, lower)| upper.swept & lower.swept != 0) {
            join(0, 0);
        }
        dispatch!(Level::new(), _simd => for (upper, &lower) in pairs() {
            for (upper, lower) in upper.contacts(lower) {
                join(self.patch_of_run[upper as usize], below.patch_of_run[lower as usize]);
            }
        });
    }

    /// The cells of the patches that pass a test, as the words of one layer.
    pub fn cells_where(&self, test: impl Fn(u32) -> bool) -> Vec<u64> {
        let has_swept_cells = self.is_seeded && test(0);
        let mut cells = vec![0; self.words.len()];
        dispatch!(Level::new(), _simd => for (cells, word) in cells.iter_mut().zip(&self.words) {
            let mut starts = if has_swept_cells { word.swept } else { 0 };
            for bit in run_starts(word.open & !word.swept) {
                starts |= u64::from(test(self.patch_of_run[word.run_at(bit) as usize])) << bit;
            }
            *cells = spread_up(starts, word.open);
        });
        cells
    }
}

/// Numbers the runs that were not swept, from `run_count` on. Returns the layer's words and the next number.
#[inline(always)]
fn number_runs(open: &[u64], swept: &[u64], columns: usize, mut run_count: u32) -> (Vec<RunWord>, u32) {
    let mut words = Vec::with_capacity(open.len());
    for (open, swept) in open.chunks(columns).zip(swept.chunks(columns)) {
        let mut left = 0;
        for (&open, &swept) in open.iter().zip(swept) {
            let starts = open & !swept & !((open << 1) | (left >> 63));
            words.push(RunWord { open, swept, starts, earlier_runs: run_count });
            run_count += starts.count_ones();
            left = open;
        }
    }
    (words, run_count)
}

/// A word of open cells, with what it takes to find the run that any of them is in.
#[derive(Clone, Copy)]
pub struct RunWord {
    pub open: u64,
    /// The cells that were reached from the seeds, which all count as run 0.
    swept: u64,
    /// The first cell of each other run. A run that continues from the word before has none here.
    starts: u64,
    /// The number of runs that start in earlier words of the layer.
    earlier_runs: u32,
}

impl RunWord {
    /// The number of the run that holds the open cell at `bit`.
    #[inline(always)]
    pub fn run_at(&self, bit: usize) -> u32 {
        let run = self.earlier_runs + (self.starts << (63 - bit)).count_ones() - 1;
        if (self.swept >> bit) & 1 == 0 { run } else { 0 }
    }

    /// A pair of runs for each stretch where both words are open, unless both were swept there.
    #[inline(always)]
    fn contacts(self, other: Self) -> impl Iterator<Item = (u32, u32)> {
        let touching = self.open & other.open & !(self.swept & other.swept);
        run_starts(touching).map(move |bit| (self.run_at(bit), other.run_at(bit)))
    }
}

/// The lowest bit of each stretch of set bits in a word.
#[inline]
fn run_starts(word: u64) -> impl Iterator<Item = usize> {
    set_bits(word & !(word << 1))
}
