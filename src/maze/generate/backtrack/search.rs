//! The search for the coins that remove one conflict.
//!
//! A trial can change only cells near the conflict, so each row that it reads is one 32-bit window. It makes again only
//! the rows in which a context has changed, and keeps what it finds to itself, so a trial that fails has nothing to undo.

use std::ops::Range;

use super::method::{LAYERS_UP, OFFSETS, REACH, pairs_and_triples};
use super::word_rules::{Inputs, WordRules, with_both_neighbours};
use crate::maze::cell::Cell;

/// The conflict's own x is this bit of a window.
pub const CENTRE_BIT: i32 = 15;
/// The conflict's own row is this one of those that a trial reads, and this bit of a set of rows.
const CENTRE_ROW: i32 = 12;
const ROWS: usize = 2 * CENTRE_ROW as usize + 1;
/// A trial reads one layer above the highest that it changes.
const LAYERS: usize = LAYERS_UP as usize + 2;
/// The cells of a window that a trial may change.
const WITHIN_REACH: u32 = ((1 << (2 * REACH + 1)) - 1) << (CENTRE_BIT - REACH);

/// 32 cells of a row.
#[derive(Clone, Copy, Default)]
pub struct Window {
    pub walls: u32,
    /// The coins as they are now, flipped or not.
    pub coins: u32,
    pub conflicts: u32,
    /// The cells of the maze and of its lid that their coin decides.
    pub free: u32,
}

/// The rows around a conflict, by their distance from it along y and z.
pub trait Surroundings {
    /// A row of the maze or of its lid, or one that a context reads beside them.
    fn window(&self, dy: i32, dz: i32) -> Window;

    fn walls(&self, dy: i32, dz: i32) -> u32 {
        self.window(dy, dz).walls
    }

    fn free(&self, dy: i32, dz: i32) -> u32 {
        self.window(dy, dz).free
    }
}

/// Where the maze ends, as seen from a conflict.
#[derive(Clone)]
pub struct Limits {
    /// The cells of a window that lie in the maze, and whose contexts lie in the window.
    inside: u32,
    rows: Range<i32>,
    /// How far up the lid is, or else any layer that is out of reach.
    lid: i32,
}

impl Limits {
    pub fn new([x, y]: [i32; 2], z: u64, [width, height]: [i32; 2]) -> Self {
        let first_bit = (CENTRE_BIT - x).max(1);
        let end_bit = (CENTRE_BIT + width - x).min(31);
        Self {
            inside: (1 << end_bit) - (1 << first_bit),
            rows: (-y).max(2 - CENTRE_ROW)..(height - y).min(CENTRE_ROW),
            lid: -1 - z.min(LAYERS as u64) as i32,
        }
    }
}

/// What a trial changes in one row. Each field has the bits that it inverts.
#[derive(Clone, Copy)]
pub struct RowChange {
    pub dy: i32,
    pub dz: i32,
    pub inverted: Window,
}

/// Searches, one after another.
pub struct Search<'a> {
    rules: &'a WordRules,
    /// The cells whose value the latest trial has changed, by layer and row.
    changed: [[u32; ROWS]; LAYERS],
    /// All that the latest trial has changed.
    pub changes: Vec<RowChange>,
}

impl<'a> Search<'a> {
    pub fn new(rules: &'a WordRules) -> Self {
        Self { rules, changed: [[0; ROWS]; LAYERS], changes: Vec::new() }
    }

    /// Whether a trial of up to `max_coins` succeeds. It is then the latest. Gives `None` once `keep_going` says no.
    #[inline(always)]
    pub fn run(
        &mut self,
        cells: &impl Surroundings,
        limits: &Limits,
        max_coins: usize,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<bool> {
        for &coin in OFFSETS.iter() {
            if is_candidate(cells, limits, coin) && self.try_flipping(cells, limits, &[coin]) {
                return Some(true);
            }
        }
        if max_coins > 1 { self.try_sets(cells, limits, keep_going) } else { keep_going().then_some(false) }
    }

    #[cold]
    fn try_sets(&mut self, cells: &impl Surroundings, limits: &Limits, keep_going: &dyn Fn() -> bool) -> Option<bool> {
        let candidates: Vec<_> = OFFSETS.iter().copied().filter(|&coin| is_candidate(cells, limits, coin)).collect();
        for coins in pairs_and_triples(&candidates) {
            if self.try_flipping(cells, limits, &coins) {
                return Some(true);
            }
            if !keep_going() {
                return None;
            }
        }
        Some(false)
    }

    #[inline(always)]
    fn try_flipping(&mut self, cells: &impl Surroundings, limits: &Limits, coins: &[Cell]) -> bool {
        for change in self.changes.drain(..) {
            self.changed[layer_index(change.dz)][row_index(change.dy)] = 0;
        }

        let row_bit = |dy: i32| 1u32 << row_index(dy);
        let first_layer = coins.iter().map(|coin| coin[2]).min().unwrap_or(0);
        let mut changed_rows = 0u32;
        for dz in first_layer..=0 {
            // In the conflict's own layer, the rows after its own are not made yet.
            let end = if dz == 0 { 1 } else { limits.rows.end };
            let made_rows = row_bit(end) - row_bit(limits.rows.start);
            let coin_rows = coins.iter().filter(|coin| coin[2] == dz).fold(0, |rows, coin| rows | row_bit(coin[1]));
            let mut pending = (coin_rows | with_neighbours(changed_rows)) & made_rows;
            changed_rows = 0;
            while pending != 0 {
                let dy = pending.trailing_zeros() as i32 - CENTRE_ROW;
                pending &= pending - 1;
                let in_row = coins.iter().filter(|coin| coin[1] == dy && coin[2] == dz);
                let flipped = in_row.fold(0, |bits, coin| bits | (1 << (CENTRE_BIT + coin[0])));
                let inverted = if dz == limits.lid {
                    Window { walls: flipped, coins: flipped, ..Window::default() }
                } else {
                    let Some(inverted) = self.remake_row(cells, limits, dy, dz, flipped) else { return false };
                    inverted
                };
                self.changes.push(RowChange { dy, dz, inverted });
                if inverted.walls != 0 {
                    self.changed[layer_index(dz)][row_index(dy)] = inverted.walls;
                    changed_rows |= row_bit(dy);
                    // The next two rows read this one.
                    pending |= (row_bit(dy + 1) | row_bit(dy + 2)) & made_rows;
                }
            }
        }
        let clears_conflict = |last: &RowChange| (last.inverted.conflicts >> CENTRE_BIT) & 1 != 0;
        self.changes.last().is_some_and(|last| [last.dy, last.dz] == [0, 0] && clears_conflict(last))
    }

    /// Makes a row again, with these coins flipped, and returns what that inverts. Gives `None` if it fails the trial.
    #[inline(always)]
    fn remake_row(&self, cells: &impl Surroundings, limits: &Limits, dy: i32, dz: i32, flipped: u32) -> Option<Window> {
        let walls = |dy, dz| u64::from(cells.walls(dy, dz) ^ self.changed[layer_index(dz)][row_index(dy)]);
        let before = cells.window(dy, dz);
        let is_last_row = dy == 0 && dz == 0;
        let made = limits.inside & if is_last_row { (2 << CENTRE_BIT) - 1 } else { u32::MAX };
        let new = self.rules.make_word(&Inputs {
            abc: with_both_neighbours(0, walls(dy, dz - 1), 0),
            d: walls(dy + 1, dz - 1),
            e: walls(dy - 1, dz - 1),
            f: walls(dy - 2, dz),
            jgh: with_both_neighbours(0, walls(dy - 1, dz), 0),
            left: 0,
            coins: (before.coins ^ flipped).into(),
            made: made.into(),
            other_walls: before.walls.into(),
        });
        let inverted = Window {
            walls: new.walls as u32 ^ before.walls,
            coins: flipped,
            conflicts: (new.conflicts as u32 ^ before.conflicts) & made,
            free: (new.free as u32 ^ before.free) & made,
        };
        let may_change = if dy.abs() <= REACH { WITHIN_REACH } else { 0 };
        let fails = ((inverted.walls & !may_change) | (inverted.conflicts & !before.conflicts)) != 0;
        (!fails).then_some(inverted)
    }
}

#[inline(always)]
fn is_candidate(cells: &impl Surroundings, limits: &Limits, [dx, dy, dz]: Cell) -> bool {
    dz >= limits.lid && limits.rows.contains(&dy) && (cells.free(dy, dz) >> (CENTRE_BIT + dx)) & 1 != 0
}

#[inline]
fn row_index(dy: i32) -> usize {
    (dy + CENTRE_ROW) as usize
}

#[inline]
fn layer_index(dz: i32) -> usize {
    -dz as usize
}

#[inline]
fn with_neighbours(bits: u32) -> u32 {
    bits | (bits << 1) | (bits >> 1)
}
