//! The maze routine of the 1982 game, as Aycock and Copplestone (2019) and Newell, Aycock and Biittner (2022)
//! describe it.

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
    pub contexts: [Context; 8],
    /// Whether each clean-up pass fired.
    pub passes: [bool; 2],
}

/// The playfield's columns that hold generated cells. The other four are fixed walls.
pub const GENERATED_COLUMNS: u64 = 0xFFFF << 2;
const FIXED_WALLS: u64 = 0b11 << 18 | 0b11;

/// Spreads a row's byte over the playfield: the eight cells and their mirror image.
pub fn mirrored(cells: u8) -> u64 {
    u64::from(cells.reverse_bits()) << 2 | u64::from(cells) << 10
}

/// Which generated cell the playfield shows at `x`; `None` for a fixed wall.
pub fn generated_index(x: i32) -> Option<usize> {
    usize::try_from(x.min(19 - x) - 2).ok()
}

impl Row {
    pub fn walls(&self) -> u64 {
        mirrored(self.cleaned) | FIXED_WALLS
    }
}

pub struct Cartridge {
    random_state: u16,
    is_easy: bool,
    /// The newest row first.
    recent: [u8; 11],
}

impl Cartridge {
    pub fn new(recipe: &Recipe, seed: u64) -> Self {
        Self { random_state: seed as u16, is_easy: recipe.rules == Rules::AtariEasy, recent: [0; 11] }
    }

    /// 5s + 1, with the game's faulty carry between the bytes.
    fn step_random(&mut self) {
        let state = u32::from(self.random_state);
        let product = (4 * state + (state & 255)) & 0xFFFF;
        let high = (product >> 8) + (state >> 8);
        self.random_state = (((high + (high >> 8)) & 255) << 8 | (product + 1) & 255) as u16;
    }

    pub fn next_row(&mut self, table: &Table) -> Row {
        let right_edge = if self.is_easy { 1 } else { self.random_state >> 8 & 1 };
        self.step_random();
        let mut coins = (self.random_state >> 8) as u8;
        let above = u16::from(coins >> 7) << 9 | u16::from(self.recent[0]) << 1 | right_edge;
        let mut last_two = if self.is_easy { 0b11 } else { 0b10 };

        let mut row = Row::default();
        for index in 0..8 {
            row.contexts[index] = (last_two << 3 | above >> (7 - index) & 7).into();
            let entry = table.entry(row.contexts[index]);
            let is_wall = entry.value().unwrap_or_else(|| {
                coins <<= 1;
                coins >> 7 != 0
            });
            row.generated = row.generated << 1 | u8::from(is_wall);
            row.conflicts = row.conflicts << 1 | u8::from(entry.is_conflict());
            last_two = (last_two << 1 | u16::from(is_wall)) & 3;
        }

        self.recent.rotate_right(1);
        self.recent[0] = row.generated;
        row.passes[0] = self.recent.iter().all(|cells| cells & 0xF0 != 0 && cells & 0x80 == 0);
        if row.passes[0] {
            self.recent[0] = 0;
        }
        row.passes[1] = self.recent[..7].iter().all(|cells| cells & 0x0F != 0 && cells & 1 == self.recent[8] & 1);
        if row.passes[1] {
            self.recent[0] &= 0xF0;
        }
        row.cleaned = self.recent[0];
        row
    }
}
