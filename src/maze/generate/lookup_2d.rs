//! The fast 2D generator.
//!
//! A 2D cell depends on two earlier cells of its own row, which rules out the carry trick of the 3D generator. Its
//! context is small, though, so one look-up in a wider table makes four cells.

use crate::maze::bit_volume::inside_mask;
use crate::maze::border::Border;
use crate::rules::Table;

/// Four walls and, above them, four conflicts, for each of: `a` and `b`, six cells of the row above, four coins.
pub struct QuadTable(Box<[u8; 1 << 12]>);

impl QuadTable {
    pub fn new(table: &Table) -> Self {
        Self(Box::new(std::array::from_fn(|index| {
            let bit = |position: usize| (index >> position & 1) as u32;
            let (mut a, mut b, mut quad) = (bit(0), bit(1), 0);
            for x in 0..4 {
                let entry = table.entry(a << 4 | b << 3 | bit(2 + x) << 2 | bit(3 + x) << 1 | bit(4 + x));
                let is_wall = entry.value().unwrap_or(bit(8 + x) != 0);
                quad |= u8::from(is_wall) << x | u8::from(entry.is_conflict()) << (4 + x);
                (a, b) = (b, is_wall.into());
            }
            quad
        })))
    }

    pub fn make_row(&self, border: &Border, y: i64, above: &[u64], walls: &mut [u64], conflicts: &mut [u64]) {
        let word_above =
            |column: usize| border.extend(above.get(column).copied().unwrap_or(0), column as i64, y - 1, 0, false);
        let mut last_two = border.beside(-1, y, 0, true) >> 62;
        let mut above_left = border.beside(-1, y - 1, 0, false) >> 63;
        for column in 0..above.len() {
            let window = u128::from(word_above(column + 1)) << 65 | u128::from(word_above(column)) << 1;
            let window = window | u128::from(above_left);
            let coins = border.coins(column as i64, y, 0);
            let (mut wall_word, mut conflict_word) = (0, 0);
            for x in (0..(border.width - column * 64).min(64)).step_by(4) {
                let index = last_two | ((window >> x) as u64 & 63) << 2 | (coins >> x & 15) << 8;
                let quad = u64::from(self.0[index as usize]);
                wall_word |= (quad & 15) << x;
                conflict_word |= (quad >> 4) << x;
                last_two = quad >> 2 & 3;
            }
            above_left = above[column] >> 63;
            walls[column] = wall_word & inside_mask(border.width, column);
            conflicts[column] = conflict_word & inside_mask(border.width, column);
        }
    }
}
