//! Statistics that need only a cell's neighbours, counted 64 cells at a time, and queries about conflicts.
//!
//! A word holds 64 cells of a row, with the lowest x in bit 0. A `column` is a word's position within its row.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::axis::Axis;
use crate::error::Result;
use crate::maze::{BitVolume, Cell, CellTotals, Maze, count_bits, inside_mask, set_bits};
use crate::progress::Progress;
use crate::rules::Context;

/// The fields of `Stats` that depend only on each cell and those near it.
#[derive(Clone, Copy, Debug, Default)]
pub struct LocalCounts {
    pub random_choices: u64,
    pub violations: u64,
    pub dead_ends: u64,
    pub uniform_squares: u64,
}

impl LocalCounts {
    fn plus(self, other: Self) -> Self {
        Self {
            random_choices: self.random_choices + other.random_choices,
            violations: self.violations + other.violations,
            dead_ends: self.dead_ends + other.dead_ends,
            uniform_squares: self.uniform_squares + other.uniform_squares,
        }
    }
}

pub fn local_counts(maze: &Maze, progress: &Progress) -> Result<LocalCounts> {
    let [_, height, depth] = maze.size();
    let rows = (0..height * depth).into_par_iter().with_min_len(64);
    rows.map(|row| progress.check().map(|()| count_row(maze, row)))
        .try_reduce(LocalCounts::default, |left, right| Ok(left.plus(right)))
}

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
        counts.dead_ends += count_dead_ends(maze, word);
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

#[inline]
fn ones(word: u64) -> u64 {
    u64::from(word.count_ones())
}

/// Counts the open cells of a word that have exactly one open neighbour.
#[inline]
fn count_dead_ends(maze: &Maze, word: WordPosition) -> u64 {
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
    let mut at_least_one = 0;
    let mut at_least_two = 0;
    for neighbour in neighbours {
        at_least_two |= at_least_one & neighbour;
        at_least_one |= neighbour;
    }
    ones(open & at_least_one & !at_least_two)
}

/// Counts the 2x2 squares of one kind, in any axis plane, whose first corner is a cell of this word.
#[inline]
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

/// The walls and conflicts in each layer, or in each row of a 2D maze.
pub fn totals_by_layer(maze: &Maze) -> Vec<CellTotals> {
    let layer_words = maze.walls.words_per_row() * maze.grid().rows_per_layer();
    let layers = maze.walls.words().par_chunks(layer_words).zip(maze.conflicts.words().par_chunks(layer_words));
    layers.map(|(walls, conflicts)| CellTotals::without_flips(count_bits(walls), count_bits(conflicts))).collect()
}

/// The conflicts in each layer across x, y and z. Unless `contexts` is empty, only conflicts in those count.
pub fn conflicts_by_layer(maze: &Maze, contexts: &[Context], progress: &Progress) -> Result<[Vec<u64>; 3]> {
    let conflicts = if contexts.is_empty() { &maze.conflicts } else { &conflicts_in_contexts(maze, contexts)? };
    let [_, height, _] = maze.size();
    let [mut by_x, mut by_y, mut by_z] = maze.size().map(|side| vec![0; side]);
    for (number, row) in conflicts.words().chunks(conflicts.words_per_row()).enumerate() {
        for (column, &word) in row.iter().enumerate() {
            for bit in set_bits(word) {
                by_x[64 * column + bit] += 1;
            }
        }
        by_y[number % height] += count_bits(row);
        by_z[number / height] += count_bits(row);
        progress.check()?;
    }
    Ok([by_x, by_y, by_z])
}

/// The bit and the context of each conflict in word `index`.
fn conflicts_of_word(maze: &Maze, index: usize) -> impl Iterator<Item = (usize, Context)> {
    let cells = maze.conflicts.words()[index];
    let contexts = (cells != 0).then(|| maze.context_word(index));
    set_bits(cells).filter_map(move |bit| Some((bit, contexts.as_ref()?.context(bit))))
}

/// Each conflict context of the table, with the number of cells generated in it.
///
/// If the table is too large to list, these are the first contexts that occur in the maze.
pub fn conflicts_by_context(maze: &Maze, progress: &Progress) -> Result<Vec<(Context, u64)>> {
    let mut counts = (0..maze.conflicts.words().len())
        .into_par_iter()
        .try_fold(BTreeMap::new, |mut counts, index| -> Result<_> {
            progress.check()?;
            for (_, context) in conflicts_of_word(maze, index) {
                add_count(&mut counts, context, 1);
            }
            Ok(counts)
        })
        .try_reduce(BTreeMap::new, |mut left, right| {
            for (context, count) in right {
                add_count(&mut left, context, count);
            }
            Ok(left)
        })?;
    // A conflict context that never occurs is listed too.
    for context in maze.table.conflict_contexts() {
        add_count(&mut counts, context, 0);
    }
    Ok(counts.into_iter().collect())
}

/// Adds to a context's count. A new context is dropped once the map is full.
#[inline]
fn add_count(counts: &mut BTreeMap<Context, u64>, context: Context, count: u64) {
    const MAX_CONTEXTS: usize = 1 << 16;
    if counts.len() < MAX_CONTEXTS || counts.contains_key(&context) {
        *counts.entry(context).or_default() += count;
    }
}

/// The conflict cells that were generated in one of `contexts`.
pub fn conflicts_in_contexts(maze: &Maze, contexts: &[Context]) -> Result<BitVolume> {
    maze.volume_from_words(|index| {
        let mut word = 0;
        for (bit, context) in conflicts_of_word(maze, index) {
            word |= u64::from(contexts.contains(&context)) << bit;
        }
        word
    })
}

/// The conflict with the least key. Unless `contexts` is empty, only conflicts in those count.
pub fn best_conflict<Key: PartialOrd>(
    maze: &Maze,
    contexts: &[Context],
    key: impl Fn(Cell) -> Key,
    progress: &Progress,
) -> Result<Option<Cell>> {
    progress.begin("Finding a conflict", 0);
    let mut best: Option<(Key, Cell)> = None;
    for cell in maze.conflicts.set_cells() {
        progress.check()?;
        let key = key(cell);
        if best.as_ref().is_none_or(|(best_key, _)| key < *best_key) && has_listed_context(maze, contexts, cell) {
            best = Some((key, cell));
        }
    }
    Ok(best.map(|(_, cell)| cell))
}

fn has_listed_context(maze: &Maze, contexts: &[Context], cell: Cell) -> bool {
    contexts.is_empty() || maze.context(cell).is_some_and(|context| contexts.contains(&context))
}

/// The conflict that is `steps` conflicts after a cell, or before it if `steps` is negative, wrapping round at the ends.
///
/// Only conflicts that pass `is_wanted` count, and unless `contexts` is empty, only those in one of them.
pub fn conflict_after(
    maze: &Maze,
    contexts: &[Context],
    is_wanted: impl Fn(Cell) -> bool,
    from: Cell,
    steps: i32,
    progress: &Progress,
) -> Result<Option<Cell>> {
    let forward = steps > 0;
    let next = |cell: Option<Cell>| maze.conflicts.next_set_cell(cell, forward);
    let is_listed = |cell: Cell| is_wanted(cell) && has_listed_context(maze, contexts, cell);
    let mut found = Some(from);
    progress.begin("Finding a conflict", 0);
    for _ in 0..steps.abs() {
        let first = next(found);
        let mut one_lap = std::iter::successors(first, |&cell| next(Some(cell)).filter(|&cell| Some(cell) != first));
        found = one_lap.find(|&cell| is_listed(cell) || progress.check().is_err());
        progress.check()?;
        if found.is_none() {
            break;
        }
    }
    Ok(found)
}
