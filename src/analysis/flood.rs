//! Flood fill of one region, a whole row of cells at a time.

use std::collections::VecDeque;

use crate::error::Result;
use crate::maze::{BitVolume, Cell, Maze};
use crate::memory;
use crate::progress::Progress;

/// The cells of the region that holds the open cell `seed`.
///
/// A row takes in what the four rows around it have reached, and spreads that along its own open cells. If it grows,
/// those four rows are queued.
pub fn flood(maze: &Maze, seed: Cell, progress: &Progress) -> Result<BitVolume> {
    let [_, height, depth] = maze.size();
    let columns = maze.walls.words_per_row();
    let neighbours = |row: usize| {
        let y = row % height;
        let z = row / height;
        let exists = [y > 0, y + 1 < height, z > 0, z + 1 < depth];
        let rows = [row.wrapping_sub(1), row + 1, row.wrapping_sub(height), row + height];
        exists.into_iter().zip(rows).filter_map(|(exists, row)| exists.then_some(row))
    };
    let mut region = BitVolume::new(maze.size())?;
    region.set(seed, true);
    let seed_row = seed[2] as usize * height + seed[1] as usize;
    let mut is_queued = memory::zeroed::<bool>(height * depth, "finding the largest region")?;
    let mut queue: VecDeque<_> = neighbours(seed_row).chain([seed_row]).collect();
    let mut reached = vec![0; columns];
    while let Some(row) = queue.pop_front() {
        progress.check()?;
        is_queued[row] = false;
        reached.copy_from_slice(region.row(row));
        for other in neighbours(row) {
            for (word, other_word) in reached.iter_mut().zip(region.row(other)) {
                *word |= other_word;
            }
        }
        spread_along_row(&mut reached, |column| maze.open_word(row * columns + column, column));
        if reached == region.row(row) {
            continue;
        }
        region.words_mut()[row * columns..][..columns].copy_from_slice(&reached);
        for other in neighbours(row) {
            if !is_queued[other] {
                is_queued[other] = true;
                queue.push_back(other);
            }
        }
    }
    Ok(region)
}

/// Spreads the reached cells of a layer through its open cells, once down its rows and once back up.
///
/// That leaves whole runs along x. It reaches most of what a flood fill would, in a time that no maze can stretch.
#[inline(always)]
pub fn sweep_layer(reached: &mut [u64], open: &[u64], columns: usize) {
    let rows = reached.len() / columns;
    let downwards = (0..rows).map(|row| (row, row.saturating_sub(1)));
    let upwards = (1..rows).rev().map(|row| (row - 1, row));
    for (row, from) in downwards.chain(upwards) {
        for column in 0..columns {
            reached[row * columns + column] |= reached[from * columns + column];
        }
        let open = &open[row * columns..][..columns];
        spread_along_row(&mut reached[row * columns..][..columns], |column| open[column]);
    }
}

/// Spreads the reached cells of a row through its open cells, first rightwards and then leftwards.
#[inline(always)]
fn spread_along_row(reached: &mut [u64], open: impl Fn(usize) -> u64) {
    let mut carry = 0;
    for (column, word) in reached.iter_mut().enumerate() {
        *word = spread_up(*word | carry, open(column));
        carry = *word >> 63;
    }
    carry = 0;
    for (column, word) in reached.iter_mut().enumerate().rev() {
        *word = spread_down(*word | carry, open(column));
        carry = *word << 63;
    }
}

/// Extends each seed through the open bits below it, twice as far in each step.
#[inline(always)]
fn spread_down(seeds: u64, mut open: u64) -> u64 {
    let mut reached = seeds & open;
    for distance in [1, 2, 4, 8, 16, 32] {
        reached |= open & (reached >> distance);
        open &= open >> distance;
    }
    reached
}

/// Extends each seed through the open bits above it: the carry of an addition runs exactly that far.
#[inline]
pub fn spread_up(seeds: u64, open: u64) -> u64 {
    let flipped_by_carry = open.wrapping_add(seeds & open) ^ open;
    (flipped_by_carry | seeds) & open
}
