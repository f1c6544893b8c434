//! The connected sets of open cells within one layer, found from the runs of open cells along x.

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

/// The patches of one layer.
pub struct Patches {
    pub words: Vec<RunWord>,
    pub patch_of_run: Vec<u32>,
    pub extents: Vec<Extent>,
}

impl Patches {
    pub fn new(maze: &Maze, layer: usize) -> Self {
        let columns = maze.walls.words_per_row();
        let first_word = layer * columns * maze.grid().rows_per_layer();
        let (words, run_count) = number_runs(maze, first_word);

        let mut sets = UnionFind::new(run_count);
        for (&word, &word_in_next_row) in words.iter().zip(&words[columns..]) {
            for (first, second) in word.contacts(word_in_next_row) {
                sets.join(first, second);
            }
        }
        let (patch_of_run, patch_count) = sets.into_labels();

        let mut extents = vec![Extent::EMPTY; patch_count];
        for (index, word) in words.iter().enumerate() {
            for bit in run_starts(word.open) {
                let cells = (word.open >> bit).trailing_ones().into();
                let first = (first_word + index) * 64 + bit;
                let patch = patch_of_run[word.run_at(bit) as usize];
                extents[patch as usize].merge(Extent { cells, first });
            }
        }
        Self { words, patch_of_run, extents }
    }

    /// A patch of this layer and one of the layer below, for each stretch where they touch.
    #[inline]
    pub fn contacts(&self, below: &Self) -> impl Iterator<Item = (u32, u32)> {
        let runs = self.words.iter().zip(&below.words).flat_map(|(&upper, &lower)| upper.contacts(lower));
        runs.map(|(upper, lower)| (self.patch_of_run[upper as usize], below.patch_of_run[lower as usize]))
    }
}

/// Numbers the runs of the layer that starts at `first_word`. Returns the layer's words and the number of runs.
#[inline]
fn number_runs(maze: &Maze, first_word: usize) -> (Vec<RunWord>, u32) {
    let columns = maze.walls.words_per_row();
    let rows = maze.grid().rows_per_layer();
    let mut words = Vec::with_capacity(columns * rows);
    let mut run_count = 0;
    for _ in 0..rows {
        let mut left = 0;
        for column in 0..columns {
            let open = maze.open_word(first_word + words.len(), column);
            let starts = open & !((open << 1) | (left >> 63));
            words.push(RunWord { open, starts, earlier_runs: run_count });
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
    /// The first cell of each run. A run that continues from the word before has none here.
    starts: u64,
    /// The number of runs that start in earlier words of the layer.
    earlier_runs: u32,
}

impl RunWord {
    /// The number of the run that holds the open cell at `bit`.
    #[inline]
    pub fn run_at(&self, bit: usize) -> u32 {
        self.earlier_runs + (self.starts << (63 - bit)).count_ones() - 1
    }

    /// A pair of runs for each stretch where both words are open.
    #[inline]
    fn contacts(self, other: Self) -> impl Iterator<Item = (u32, u32)> {
        run_starts(self.open & other.open).map(move |bit| (self.run_at(bit), other.run_at(bit)))
    }
}

/// The lowest bit of each stretch of set bits in a word.
#[inline]
pub fn run_starts(word: u64) -> impl Iterator<Item = usize> {
    set_bits(word & !(word << 1))
}
