//! The fast 2D generator.
//!
//! A 2D cell reads `a` and `b`, the two cells before it, and `c`, `d` and `e`, the three nearest in the row above. Two
//! cells of its own row rule out the prefix scan of the 3D generator. The context is small, though, so one look-up in a
//! wider table makes a quad of four cells.

use crate::maze::bit_volume::inside_mask;
use crate::maze::border::Border;
use crate::rules::Table;

/// An index into the table holds, from its lowest bit: `a` and `b`, six cells of the row above, and four coins.
const ABOVE_SHIFT: usize = 2;
const COINS_SHIFT: usize = 8;
const INDEX_BITS: usize = 12;

/// Each entry holds a quad's walls in its low four bits, and its conflicts in the high four.
pub struct QuadTable(Box<[u8; 1 << INDEX_BITS]>);

impl QuadTable {
    pub fn new(table: &Table) -> Self {
        Self(Box::new(std::array::from_fn(|index| make_quad(table, index))))
    }

    /// Makes row `y` from the row `above` it.
    pub fn make_row(&self, border: &Border, y: i64, above: &[u64], walls: &mut [u64], conflicts: &mut [u64]) {
        let word_above = |column: usize| {
            let inside = above.get(column).copied().unwrap_or(0);
            border.extend(inside, column as i64, y - 1, 0)
        };
        let mut last_two = border.before_own_row(y, 0) >> 62;
        let mut above_left = border.beside(-1, y - 1, 0) >> 63;
        for column in 0..above.len() {
            // This is the row above, from one cell before the word.
            let window = (u128::from(word_above(column + 1)) << 65)
                | (u128::from(word_above(column)) << 1)
                | u128::from(above_left);
            let coins = border.coins(column as i64, y, 0);
            let cell_count = (border.width - column * 64).min(64);
            let mut wall_word = 0;
            let mut conflict_word = 0;
            for x in (0..cell_count).step_by(4) {
                let six_above = (window >> x) as u64 & 0b11_1111;
                let four_coins = (coins >> x) & 0b1111;
                let index = last_two | (six_above << ABOVE_SHIFT) | (four_coins << COINS_SHIFT);
                let quad = u64::from(self.0[index as usize]);
                wall_word |= (quad & 0b1111) << x;
                conflict_word |= (quad >> 4) << x;
                last_two = (quad >> 2) & 0b11;
            }
            above_left = above[column] >> 63;
            walls[column] = wall_word & inside_mask(border.width, column);
            conflicts[column] = conflict_word & inside_mask(border.width, column);
        }
    }
}

/// The entry of a [`QuadTable`] at `index`.
fn make_quad(table: &Table, index: usize) -> u8 {
    let bit = |position: usize| ((index >> position) & 1) as u32;
    let mut a = bit(0);
    let mut b = bit(1);
    let mut quad = 0;
    for x in 0..4 {
        let c = bit(ABOVE_SHIFT + x);
        let d = bit(ABOVE_SHIFT + x + 1);
        let e = bit(ABOVE_SHIFT + x + 2);
        let entry = table.entry((a << 4) | (b << 3) | (c << 2) | (d << 1) | e);
        let is_wall = entry.value().unwrap_or(bit(COINS_SHIFT + x) != 0);
        quad |= u8::from(is_wall) << x;
        quad |= u8::from(entry.is_conflict()) << (4 + x);
        a = b;
        b = is_wall.into();
    }
    quad
}
