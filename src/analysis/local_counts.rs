//! Statistics that need only a cell's neighbours, counted 64 cells at a time.
//!
//! A word holds 64 cells of a row, with the lowest x in bit 0. A `column` is a word's position within its row.

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use crate::axis::Axis;
use crate::error::Result;
use crate::maze::{Maze, inside_mask};
use crate::progress::Progress;

/// The fields of `Stats` that depend only on each cell and those near it.
#[derive(Clone, Copy, Debug, Default)]
pub struct LocalCounts {
    pub random_choices: u64,
    pub violations: u64,
    pub dead_ends: u64,
    pub uniform_squares: u64,
    /// Pairs of open neighbours.
    pub links: u64,
    /// Open cells with exactly two open neighbours, and those with more.
    pub corridor_cells: u64,
    pub junctions: u64,
    /// Straight lines of two or more open cells that cannot be extended.
    pub straight_lines: u64,
}

impl LocalCounts {
    fn plus(self, other: Self) -> Self {
        Self {
            random_choices: self.random_choices + other.random_choices,
            violations: self.violations + other.violations,
            dead_ends: self.dead_ends + other.dead_ends,
            uniform_squares: self.uniform_squares + other.uniform_squares,
            links: self.links + other.links,
            corridor_cells: self.corridor_cells + other.corridor_cells,
            junctions: self.junctions + other.junctions,
            straight_lines: self.straight_lines + other.straight_lines,
        }
    }
}

pub fn local_counts(maze: &Maze, progress: &Progress) -> Result<LocalCounts> {
    let [_, height, depth] = maze.size();
    let rows = (0..height * depth).into_par_iter().with_min_len(64);
    rows.map(|row| progress.check().map(|()| dispatch!(Level::new(), _simd => count_row(maze, row))))
        .try_reduce(LocalCounts::default, |left, right| Ok(left.plus(right)))
}

/// This is inlined to get the instruction that counts bits, which `dispatch!` enables.
#[inline(always)]
fn count_row(maze: &Maze, row: usize) -> LocalCounts {
    let [_, height, depth] = maze.size();
    let columns = maze.walls.words_per_row();
    let y = row % height;
    let z = row / height;
    let mut counts = LocalCounts::default();
    for column in 0..columns {
        let index = row * columns + column;
        let walls = maze.walls.words()[index];
        let (evaluation, present) = maze.evaluate_word(index);
        counts.random_choices += ones(evaluation.left_to_coin(present));
        counts.violations += ones(evaluation.broken_by(walls, present));

        let word = WordPosition {
            index,
            column,
            row_stride: columns,
            layer_stride: columns * height,
            has_previous: [column > 0, y > 0, z > 0],
            has_next: [column + 1 < columns, y + 1 < height, z + 1 < depth],
        };
        count_passages(maze, word, &mut counts);
        counts.uniform_squares += count_uniform_squares(maze, word);
    }
    counts
}

/// Where a word is in the maze, and how to reach the words around it.
#[derive(Clone, Copy)]
struct WordPosition {
    index: usize,
    column: usize,
    row_stride: usize,
    layer_stride: usize,
    /// Whether there is a word before this one along x, y and z.
    has_previous: [bool; 3],
    /// Whether there is a word after this one along x, y and z.
    has_next: [bool; 3],
}

#[inline(always)]
fn ones(word: u64) -> u64 {
    u64::from(word.count_ones())
}

/// Counts how the open cells of a word join their neighbours.
#[inline(always)]
fn count_passages(maze: &Maze, word: WordPosition, counts: &mut LocalCounts) {
    let WordPosition { index, column, row_stride, layer_stride, has_previous, has_next } = word;
    let open_if = |exists: bool, index: usize, column: usize| if exists { maze.open_word(index, column) } else { 0 };
    let open = maze.open_word(index, column);
    let left = open_if(has_previous[Axis::X], index.wrapping_sub(1), column.wrapping_sub(1));
    let right = open_if(has_next[Axis::X], index + 1, column + 1);
    let neighbours = [
        (open << 1) | (left >> 63),
        (open >> 1) | (right << 63),
        open_if(has_previous[Axis::Y], index.wrapping_sub(row_stride), column),
        open_if(has_next[Axis::Y], index + row_stride, column),
        open_if(has_previous[Axis::Z], index.wrapping_sub(layer_stride), column),
        open_if(has_next[Axis::Z], index + layer_stride, column),
    ];
    let [mut at_least_one, mut at_least_two, mut at_least_three] = [0; 3];
    for neighbour in neighbours {
        at_least_three |= at_least_two & neighbour;
        at_least_two |= at_least_one & neighbour;
        at_least_one |= open & neighbour;
    }
    counts.dead_ends += ones(at_least_one & !at_least_two);
    counts.corridor_cells += ones(at_least_two & !at_least_three);
    counts.junctions += ones(at_least_three);
    for [before, after] in neighbours.as_chunks().0 {
        counts.links += ones(open & after);
        counts.straight_lines += ones(open & after & !before);
    }
}

/// Counts the 2x2 squares of one kind, in any axis plane, whose first corner is a cell of this word.
#[inline(always)]
fn count_uniform_squares(maze: &Maze, word: WordPosition) -> u64 {
    let WordPosition { index, column, row_stride, layer_stride, has_next, .. } = word;
    let [width, _, _] = maze.size();
    let words = maze.walls.words();
    let walls = words[index];
    let right_neighbours = |index: usize| {
        let carried = if has_next[Axis::X] { words[index + 1] << 63 } else { 0 };
        (words[index] >> 1) | carried
    };
    let count_uniform = |[b, c, d]: [u64; 3], cells: u64| ones(!((walls ^ b) | (walls ^ c) | (walls ^ d)) & cells);

    let mut squares = 0;
    // These are the squares in the xy and xz planes.
    for (exists, stride) in [(has_next[Axis::Y], row_stride), (has_next[Axis::Z], layer_stride)] {
        if exists {
            let corners = [right_neighbours(index), words[index + stride], right_neighbours(index + stride)];
            squares += count_uniform(corners, inside_mask(width - 1, column));
        }
    }
    // These are the squares in the yz plane.
    if has_next[Axis::Y] && has_next[Axis::Z] {
        let corners = [row_stride, layer_stride, row_stride + layer_stride].map(|stride| words[index + stride]);
        squares += count_uniform(corners, inside_mask(width, column));
    }
    squares
}
