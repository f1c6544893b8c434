//! Makes the same small maze with many tables at once, one in each lane, and counts their conflicts and coins.
//!
//! The tables differ, so the look-ups are made one at a time. All else is done for whole lanes, which the compiler turns
//! into vector instructions.

use crate::maze::{Border, Recipe};
use crate::rules::Table;

pub const LANES: usize = 32;
const MAX_CONTEXTS: usize = 1024;
/// The cells that a context can reach outside the maze, on every side.
const PADDING: usize = 2;

/// The bits of an entry. One with neither of the first two is an open cell.
pub const WALL: u8 = 1;
pub const COIN: u8 = 2;
const CONFLICT: u8 = 4;

/// A table on one of the paper's contexts.
pub type Entries = [u8; MAX_CONTEXTS];
type Lanes = [u16; LANES];

pub fn entries_of(table: &Table) -> Entries {
    let mut entries = [0; MAX_CONTEXTS];
    for context in table.stencil().contexts() {
        let entry = table.entry(context);
        entries[context as usize] = entry.value().map_or(COIN, u8::from) | (CONFLICT * u8::from(entry.is_conflict()));
    }
    entries
}

/// The counts of one layer, for each table.
#[derive(Clone, Copy, Default)]
pub struct LayerCounts {
    pub conflicts: [u32; LANES],
    pub coins: [u32; LANES],
}

/// Makes the maze of a recipe's size, seed and borders with each table.
pub fn run_trial(recipe: &Recipe, tables: &[Entries; LANES]) -> Vec<LayerCounts> {
    let mut trial = Trial::new(recipe);
    trial.fill_outside(-1);
    let layers = 0..recipe.grid().layer_count() as i64;
    layers.map(|layer| trial.make_layer(tables, layer)).collect()
}

struct Trial {
    border: Border,
    is_2d: bool,
    /// Two layers with their padding, which take turns as the one being made. In 2D a layer is a row.
    cells: Vec<Lanes>,
    /// The offset of each context cell within a layer, and whether it is in the layer above.
    offsets: Vec<(isize, bool)>,
    /// Each cell of the row has its context without the last bit, and then the entries for both values of that bit.
    row: Vec<Lanes>,
}

impl Trial {
    fn new(recipe: &Recipe) -> Self {
        let border = Border::new(recipe);
        let is_2d = recipe.is_2d();
        let stride = border.width + 2 * PADDING;
        let offset_of = |[x, y, z]: [i32; 3]| {
            if is_2d { (x as isize, y < 0) } else { (x as isize + y as isize * stride as isize, z < 0) }
        };
        Self {
            border,
            is_2d,
            cells: vec![[0; LANES]; 2 * stride * (border.rows_per_layer + 2 * PADDING)],
            offsets: recipe.rules.stencil().variables().iter().map(|variable| offset_of(variable.offset)).collect(),
            row: vec![[0; LANES]; border.width],
        }
    }

    fn index(&self, x: i64, y: i64, layer: i64) -> usize {
        let stride = (self.border.width + 2 * PADDING) as i64;
        (layer & 1) as usize * self.cells.len() / 2 + ((y + PADDING as i64) * stride + x + PADDING as i64) as usize
    }

    /// The y and z of a row of a layer.
    fn position(&self, y: i64, layer: i64) -> [i64; 2] {
        if self.is_2d { [layer, 0] } else { [y, layer] }
    }

    /// Fills the padding of a layer, and all of the lid.
    fn fill_outside(&mut self, layer: i64) {
        let [width, height, padding] = [self.border.width, self.border.rows_per_layer, PADDING].map(|size| size as i64);
        for row in if self.is_2d { 0..1 } else { -padding..height + padding } {
            let [y, z] = self.position(row, layer);
            let is_inside = (0..height).contains(&row);
            let skipped = if is_inside && layer >= 0 { width } else { 0 };
            for x in (-padding..0).chain(skipped..width + padding) {
                let is_lid = is_inside && (0..width).contains(&x);
                let word =
                    if is_lid { self.border.above(x as usize / 64, y, z) } else { self.border.beside(x >> 6, y, z) };
                let index = self.index(x, row, layer);
                self.cells[index] = [(word >> (x & 63)) as u16 & 1; LANES];
            }
        }
    }

    fn make_layer(&mut self, tables: &[Entries; LANES], layer: i64) -> LayerCounts {
        let mut counts = LayerCounts::default();
        self.fill_outside(layer);
        for row in 0..self.border.rows_per_layer as i64 {
            let start = self.index(0, row, layer);
            let [y, z] = self.position(row, layer);
            self.gather_contexts(start, self.index(0, row, layer - 1));
            if self.is_2d {
                self.make_row::<true>(tables, start, [y, z], &mut counts);
            } else {
                self.make_row::<false>(tables, start, [y, z], &mut counts);
            }
        }
        counts
    }

    /// Sets the bits of each context that lie in earlier rows.
    fn gather_contexts(&mut self, start: usize, start_above: usize) {
        self.row.fill([0; LANES]);
        for (bit, &(offset, is_above)) in self.offsets.iter().rev().enumerate() {
            let is_in_own_row = !is_above && offset.unsigned_abs() <= PADDING;
            if !is_in_own_row {
                let first = (if is_above { start_above } else { start }).wrapping_add_signed(offset);
                for (context, &cell) in self.row.as_flattened_mut().iter_mut().zip(self.cells[first..].as_flattened()) {
                    *context |= cell << bit;
                }
            }
        }
    }

    fn make_row<const IS_2D: bool>(
        &mut self,
        tables: &[Entries; LANES],
        start: usize,
        [y, z]: [i64; 2],
        counts: &mut LayerCounts,
    ) {
        if !IS_2D {
            // Only k is missing, which is the last bit. Looking up both of its values need not wait for the cell before.
            for contexts in &mut self.row {
                for (context, table) in contexts.iter_mut().zip(tables) {
                    *context = u16::from_le_bytes(table.as_chunks().0[usize::from(*context) % MAX_CONTEXTS / 2]);
                }
            }
        }
        let before = self.border.before_own_row(y, z);
        let [mut second_last, mut last] = [62, 63].map(|bit| [(before >> bit) as u16 & 1; LANES]);
        let [mut conflicts, mut coins] = [[0u16; LANES]; 2];
        let mut coin_word = 0;
        for (x, (looked_up, cell)) in self.row.iter().zip(&mut self.cells[start..]).enumerate() {
            coin_word = if x % 64 == 0 { self.border.coins(x as i64 / 64, y, z) } else { coin_word >> 1 };
            let coin = coin_word as u16 & 1;
            let mut new = [0; LANES];
            for lane in 0..LANES {
                let entry = match IS_2D {
                    true => {
                        tables[lane][usize::from(looked_up[lane] | (second_last[lane] << 4) | (last[lane] << 3))].into()
                    }
                    false if last[lane] == 0 => looked_up[lane],
                    false => looked_up[lane] >> 8,
                };
                new[lane] = (entry | ((entry >> 1) & coin)) & 1;
                coins[lane] += (entry >> 1) & 1;
                conflicts[lane] += (entry >> 2) & 1;
            }
            (second_last, last, *cell) = (last, new, new);
        }
        for lane in 0..LANES {
            counts.conflicts[lane] += u32::from(conflicts[lane]);
            counts.coins[lane] += u32::from(coins[lane]);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::analysis::Stats;
    use crate::maze::Maze;
    use crate::testing::{any_recipe, seeded};

    proptest! {
        #![proptest_config(seeded(48))]

        #[test]
        fn each_lane_counts_the_maze_of_its_own_table(recipe in any_recipe()) {
            prop_assume!(recipe.rules.stencil().is_paper() && !recipe.rules.is_cartridge());
            let recipes = [true, false].map(|prevention| Recipe { prevention, lookahead: 0, backtrack: None, ..recipe.clone() });
            let tables = std::array::from_fn(|lane| entries_of(&recipes[lane % 2].table()));
            let layers = run_trial(&recipe, &tables);
            for lane in [0, LANES - 1] {
                let stats = Stats::of(&Maze::generate(&recipes[lane % 2])?)?;
                let total = |count: fn(&LayerCounts) -> [u32; LANES]| layers.iter().map(|layer| u64::from(count(layer)[lane])).sum::<u64>();
                prop_assert_eq!([total(|layer| layer.conflicts), total(|layer| layer.coins)], [stats.counts.conflicts, stats.random_choices]);
            }
        }
    }
}
