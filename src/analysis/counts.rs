//! Counts conflicts by layer and by context, and finds them.
//!
//! A word holds 64 cells of a row, with the lowest x in bit 0. A `column` is a word's position within its row.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::error::Result;
use crate::maze::{BitVolume, Cell, CellTotals, Maze, count_bits, set_bits};
use crate::progress::Progress;
use crate::rules::Context;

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
