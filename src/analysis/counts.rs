//! Figures that need only a cell's neighbours, counted 64 cells at a time.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::error::Result;
use crate::maze::{BitVolume, Cell, CellTotals, Maze, count_bits, inside_mask, set_bits};
use crate::progress::Progress;
use crate::rules::Context;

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
    let [width, height, depth] = maze.size();
    let (y, z, columns) = (row % height, row / height, maze.walls.words_per_row());
    let ones = |word: u64| u64::from(word.count_ones());
    let mut counts = LocalCounts::default();
    for column in 0..columns {
        let index = row * columns + column;
        let walls = maze.walls.words()[index];
        let (verdict, present) = maze.evaluate_word(index);
        counts.random_choices += ones(verdict.left_to_coin(present));
        counts.violations += ones(verdict.broken_by(walls, present));

        let open_if =
            |exists: bool, index: usize, column: usize| if exists { maze.open_word(index, column) } else { 0 };
        let open = maze.open_word(index, column);
        let (row_step, layer_step) = (columns, columns * height);
        let neighbours = [
            open << 1 | open_if(column > 0, index.wrapping_sub(1), column.wrapping_sub(1)) >> 63,
            open >> 1 | open_if(column + 1 < columns, index + 1, column + 1) << 63,
            open_if(y > 0, index.wrapping_sub(row_step), column),
            open_if(y + 1 < height, index + row_step, column),
            open_if(z > 0, index.wrapping_sub(layer_step), column),
            open_if(z + 1 < depth, index + layer_step, column),
        ];
        let (some, several) =
            neighbours.iter().fold((0, 0), |(some, several), word| (some | word, several | some & word));
        counts.dead_ends += ones(open & some & !several);

        let words = maze.walls.words();
        let rightward =
            |index: usize| words[index] >> 1 | if column + 1 < columns { words[index + 1] << 63 } else { 0 };
        let uniform = |[b, c, d]: [u64; 3], cells: u64| ones(!((walls ^ b) | (walls ^ c) | (walls ^ d)) & cells);
        for (exists, step) in [(y + 1 < height, row_step), (z + 1 < depth, layer_step)] {
            if exists {
                let corners = [rightward(index), words[index + step], rightward(index + step)];
                counts.uniform_squares += uniform(corners, inside_mask(width - 1, column));
            }
        }
        if y + 1 < height && z + 1 < depth {
            let corners = [row_step, layer_step, row_step + layer_step].map(|step| words[index + step]);
            counts.uniform_squares += uniform(corners, inside_mask(width, column));
        }
    }
    counts
}

/// Walls and conflicts in each layer (2D: row).
pub fn totals_by_layer(maze: &Maze) -> Vec<CellTotals> {
    let layer_words = maze.walls.words_per_row() * maze.grid().rows_per_layer();
    let layers = maze.walls.words().par_chunks(layer_words).zip(maze.conflicts.words().par_chunks(layer_words));
    layers.map(|(walls, conflicts)| CellTotals { walls: count_bits(walls), conflicts: count_bits(conflicts) }).collect()
}

/// The conflicts in each layer across x, y and z. Any `contexts` narrow down which count.
pub fn conflicts_by_layer(maze: &Maze, contexts: &[Context], progress: &Progress) -> Result<[Vec<u64>; 3]> {
    let filtered = (!contexts.is_empty()).then(|| conflicts_in_contexts(maze, contexts)).transpose()?;
    let (conflicts, height) = (filtered.as_ref().unwrap_or(&maze.conflicts), maze.size()[1]);
    let [mut by_x, mut by_y, mut by_z] = maze.size().map(|side| vec![0; side]);
    for (number, row) in conflicts.words().chunks(conflicts.words_per_row()).enumerate() {
        row.iter().enumerate().for_each(|(column, &word)| set_bits(word).for_each(|bit| by_x[64 * column + bit] += 1));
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

/// Each conflict context of the table, with the number of cells made in it. Of a context that cannot be listed, these are
/// the first that occur.
pub fn conflicts_by_context(maze: &Maze, progress: &Progress) -> Result<Vec<(Context, u64)>> {
    const MAX_CONTEXTS: usize = 1 << 16;
    let add = |mut counts: BTreeMap<Context, u64>, (context, count)| {
        if counts.len() < MAX_CONTEXTS || counts.contains_key(&context) {
            *counts.entry(context).or_default() += count;
        }
        counts
    };
    let counts = (0..maze.conflicts.words().len())
        .into_par_iter()
        .try_fold(BTreeMap::new, |counts, index| {
            progress.check().map(|()| conflicts_of_word(maze, index).map(|(_, context)| (context, 1)).fold(counts, add))
        })
        .try_reduce(BTreeMap::new, |left, right| Ok(right.into_iter().fold(left, add)))?;
    Ok(maze.table.conflict_contexts().map(|context| (context, 0)).fold(counts, add).into_iter().collect())
}

/// The conflict cells that were made in one of `contexts`.
pub fn conflicts_in_contexts(maze: &Maze, contexts: &[Context]) -> Result<BitVolume> {
    maze.volume_from_words(|index| {
        conflicts_of_word(maze, index)
            .fold(0, |word, (bit, context)| word | u64::from(contexts.contains(&context)) << bit)
    })
}

/// The conflict so many `steps` after or before a cell, going round at the ends. Any `contexts` narrow down which count.
pub fn conflict_after(
    maze: &Maze,
    contexts: &[Context],
    from: Option<Cell>,
    steps: i32,
    progress: &Progress,
) -> Result<Option<Cell>> {
    let forward = steps > 0;
    let next = |cell: Option<Cell>| maze.conflicts.next_set_cell(cell, forward);
    let is_listed =
        |cell: Cell| contexts.is_empty() || maze.context(cell).is_some_and(|context| contexts.contains(&context));
    // The first conflicts lie against the lid, where half of their context is outside the maze.
    let mut below_lid = [0; 3];
    below_lid[maze.grid().descent_axis()] = 2.min(maze.grid().layer_count() as i32 - 1);
    let mut found = from.or(forward.then_some(below_lid));
    progress.begin("Finding a conflict", 0);
    for _ in 0..steps.abs() {
        let first = next(found);
        let mut all = std::iter::successors(first, |&cell| next(Some(cell)).filter(|&cell| Some(cell) != first));
        found = all.find(|&cell| is_listed(cell) || progress.check().is_err());
        progress.check()?;
        if found.is_none() {
            break;
        }
    }
    Ok(found)
}
