//! The maze routine of the 1982 game, as Aycock and Copplestone (2019) and Newell, Aycock and Biittner (2022)
//! describe it.
//!
//! A row of the playfield is 20 cells wide: two fixed walls, eight generated cells, and the mirror image of those ten.
//! The eight come from the 2D table, with coins from the game's own random number generator. Two clean-up passes then
//! clear all or half of the row if the latest rows have fallen into a repeating pattern.

use crate::maze::recipe::Recipe;
use crate::maze::rules::Rules;
use crate::rules::{Context, Table};

/// The eight generated cells of a row. In each byte the leftmost cell is bit 7.
#[derive(Clone, Copy, Debug, Default)]
pub struct Row {
    /// The cells as the table made them.
    pub generated: u8,
    /// The cells after the clean-up passes.
    pub cleaned: u8,
    pub conflicts: u8,
    /// The context that each cell was made in, from left to right.
    pub contexts: [Context; 8],
    /// Whether each clean-up pass fired.
    pub passes: [bool; 2],
}

/// The playfield's columns that hold generated cells. The other four are fixed walls.
pub const GENERATED_COLUMNS: u64 = 0xFFFF << 2;
const FIXED_WALLS: u64 = (0b11 << 18) | 0b11;

/// Spreads a row's byte over the playfield: the eight cells and their mirror image.
pub fn mirrored(cells: u8) -> u64 {
    (u64::from(cells.reverse_bits()) << 2) | (u64::from(cells) << 10)
}

/// Which generated cell the playfield shows at `x`; `None` for a fixed wall.
pub fn generated_index(x: i32) -> Option<usize> {
    let distance_from_edge = x.min(19 - x);
    usize::try_from(distance_from_edge - 2).ok()
}

impl Row {
    /// The whole row of the playfield, with cell x as bit x.
    pub fn walls(&self) -> u64 {
        mirrored(self.cleaned) | FIXED_WALLS
    }
}

/// The routine's state between two rows.
pub struct Cartridge {
    random_state: u16,
    is_easy: bool,
    /// The latest rows, newest first.
    recent: [u8; 11],
}

impl Cartridge {
    pub fn new(recipe: &Recipe, seed: u64) -> Self {
        Self { random_state: seed as u16, is_easy: recipe.rules == Rules::AtariEasy, recent: [0; 11] }
    }

    pub fn next_row(&mut self, table: &Table) -> Row {
        let mut row = self.generate_row(table);
        self.recent.rotate_right(1);
        self.recent[0] = row.generated;
        row.passes = self.clean_up();
        row.cleaned = self.recent[0];
        row
    }

    /// Makes a row from the table, before any clean-up.
    fn generate_row(&mut self, table: &Table) -> Row {
        let right_edge = if self.is_easy { 1 } else { (self.random_state >> 8) & 1 };
        self.step_random();
        // The top bit is the left edge of the row above, and the others are the coins, highest first.
        let mut coins = (self.random_state >> 8) as u8;
        let left_edge = u16::from(coins >> 7);
        let above = (left_edge << 9) | (u16::from(self.recent[0]) << 1) | right_edge;
        let mut last_two = if self.is_easy { 0b11 } else { 0b10 };

        let mut row = Row::default();
        for index in 0..8 {
            let three_above = (above >> (7 - index)) & 0b111;
            row.contexts[index] = ((last_two << 3) | three_above).into();
            let entry = table.entry(row.contexts[index]);
            let is_wall = entry.value().unwrap_or_else(|| {
                coins <<= 1;
                coins >> 7 != 0
            });
            row.generated = (row.generated << 1) | u8::from(is_wall);
            row.conflicts = (row.conflicts << 1) | u8::from(entry.is_conflict());
            last_two = ((last_two << 1) | u16::from(is_wall)) & 0b11;
        }
        row
    }

    /// Runs the two clean-up passes on the newest row, and returns whether each fired.
    fn clean_up(&mut self) -> [bool; 2] {
        const LEFT_HALF: u8 = 0xF0;
        const RIGHT_HALF: u8 = 0x0F;
        const LEFTMOST: u8 = 0x80;
        const RIGHTMOST: u8 = 0x01;

        let clears_row = self.recent.iter().all(|cells| cells & LEFT_HALF != 0 && cells & LEFTMOST == 0);
        if clears_row {
            self.recent[0] = 0;
        }
        let earlier_rightmost = self.recent[8] & RIGHTMOST;
        let clears_right_half =
            self.recent[..7].iter().all(|cells| cells & RIGHT_HALF != 0 && cells & RIGHTMOST == earlier_rightmost);
        if clears_right_half {
            self.recent[0] &= LEFT_HALF;
        }
        [clears_row, clears_right_half]
    }

    /// Steps the linear congruential generator s = 5s + 1, with the game's carry bug between the bytes.
    fn step_random(&mut self) {
        let state = u32::from(self.random_state);
        let product = (4 * state + (state & 0xFF)) & 0xFFFF;
        let high_sum = (product >> 8) + (state >> 8);
        let high = (high_sum + (high_sum >> 8)) & 0xFF;
        let low = (product + 1) & 0xFF;
        self.random_state = ((high << 8) | low) as u16;
    }
}
