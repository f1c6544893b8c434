//! The fast generator for the paper's 3D context: a band of layers at once, one in each SIMD lane.
//!
//! A cell reads ten earlier cells, which the paper names by letters. Seen from above, with X the new cell:
//!
//! ```text
//!          layer above    own layer
//! y - 2                     . f .
//! y - 1       . e .         j g h
//! y           a b c         k X
//! y + 1       . d .
//! ```
//!
//! Row y needs the layer above only as far as row y + 1, so rows with equal y + 2z are independent. The band is
//! therefore made as a wavefront: at each step, lane n makes row `step - 2n` of its layer, 64 cells at a time from left
//! to right. The layer above a lane is then the same data moved one lane along. Lane 0 reads it from the band above,
//! and the last lane writes its rows for the band below, both through a `LayerBuffer`.
//!
//! `sliced_rules.rs` turns the variables into cells. As in `simd_block.rs`, every step must be inlined to get the vector
//! instructions that `dispatch!` chose.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::band::{Band, Output};
use super::packed_rules::PackedRules;
use super::relay::Turn;
use super::simd_block::{Block, VectorPair, block, lane_word, left_neighbours, right_neighbours, shift_lanes};
use super::sliced_rules::{Demands, Scan, Variables};
use super::totals::CellTotals;
use crate::maze::bit_volume::inside_mask;
use crate::maze::border::Border;
use crate::maze::coin::{COLUMN_BITS, COLUMN_MASK, threefry};
use crate::maze::recipe::Fill;

/// The steps before step 0 only make the outside rows that row 0 reads.
const FIRST_STEP: i64 = -3;

/// The maximum number of layers in a band, with these vectors.
pub fn layers_per_band(level: Level) -> usize {
    fn lanes<S: Simd>(_: S) -> usize {
        2 * S::u32s::LEN
    }
    dispatch!(level, simd => lanes(simd))
}

/// Makes a band and returns its totals, or `None` if it gave up.
pub fn make_band(band: Band<'_>, rules: &PackedRules, level: Level, turn: &Turn<'_>) -> Option<CellTotals> {
    dispatch!(level, simd => make_band_with(simd, band, rules, turn))
}

#[inline(always)]
fn make_band_with<S: Simd>(simd: S, mut band: Band<'_>, rules: &PackedRules, turn: &Turn<'_>) -> Option<CellTotals> {
    let wavefront = Wavefront::new(simd, &band, rules);
    let last_lane_lag = 2 * (band.layer_count as i64 - 1);

    // These two have a column of outside cells at each end.
    let mut history: Vec<_> = (0..wavefront.columns + 2).map(|_| History::new(wavefront.zero)).collect();
    let mut row_above = vec![0; wavefront.columns + 2];
    let mut last_lane_row = vec![0; wavefront.columns];
    let mut totals = CellTotals::default();

    for (steps_done, number) in (FIRST_STEP..wavefront.height + last_lane_lag).enumerate() {
        band.buffers[0].read(band.border, band.first_layer, number + 2, &mut row_above, turn)?;
        let step = wavefront.step(number, HistorySlots::after(steps_done));
        let row_totals = wavefront.make_rows(&step, &mut history, &row_above, &mut last_lane_row, &mut band.output);

        // The last lane's row, once it has one, goes to the band below.
        if let Ok(y) = usize::try_from(number - last_lane_lag) {
            band.buffers[0].write(y, &last_lane_row, turn);
        }
        totals += row_totals;
        turn.go_on(totals.conflicts)?;
    }
    Some(totals)
}

/// What stays the same for a whole band.
struct Wavefront<'a, S: Simd> {
    simd: S,
    border: &'a Border,
    rules: &'a PackedRules,
    /// The number of words in a row.
    columns: usize,
    /// The number of rows in a layer.
    height: i64,
    layer_count: usize,
    zero: S::u32s,
    lane_numbers: [S::u32s; 2],
    /// Each lane's layer.
    z: VectorPair<S>,
}

/// One position of the wavefront.
struct Step<S: Simd> {
    /// The row of lane 0.
    number: i64,
    slots: HistorySlots,
    /// Each lane's row.
    y: Block<S>,
    /// All ones in the lanes whose row is inside the maze.
    is_active: Block<S>,
}

/// A block of new cells, with 0 for those outside the maze.
struct NewCells<S: Simd> {
    walls: Block<S>,
    conflicts: Block<S>,
}

impl<'a, S: Simd> Wavefront<'a, S> {
    #[inline(always)]
    fn new(simd: S, band: &Band<'a>, rules: &'a PackedRules) -> Self {
        let first_lanes = S::u32s::from_fn(simd, |lane| lane as u32);
        let lane_numbers = [first_lanes, first_lanes + S::u32s::LEN as u32];
        let first_layer = band.first_layer as u32;
        Self {
            simd,
            border: band.border,
            rules,
            columns: band.border.words_per_row(),
            height: band.border.rows_per_layer as i64,
            layer_count: band.layer_count,
            zero: S::u32s::splat(simd, 0),
            lane_numbers,
            z: VectorPair([lane_numbers[0] + first_layer, lane_numbers[1] + first_layer]),
        }
    }

    #[inline(always)]
    fn step(&self, number: i64, slots: HistorySlots) -> Step<S> {
        // A row before the first wraps to a large number, and so is not active.
        let y: Block<S> = block!(n => S::u32s::splat(self.simd, number as u32) - (self.lane_numbers[n % 2] << 1));
        let is_active = block!(n => {
            let has_row = y[n].simd_lt(self.height as u32);
            let has_layer = self.lane_numbers[n % 2].simd_lt(self.layer_count as u32);
            (has_row & has_layer).select(!self.zero, self.zero)
        });
        Step { number, slots, y, is_active }
    }

    /// Makes one row in every lane, and returns their totals.
    #[inline(always)]
    fn make_rows(
        &self,
        step: &Step<S>,
        history: &mut [History<S>],
        row_above: &[u64],
        last_lane_row: &mut [u64],
        output: &mut Option<Output<'_>>,
    ) -> CellTotals {
        let mut wall_counts = self.zero;
        let mut conflict_counts = self.zero;
        let mut left = [self.zero; 4];
        for index in 0..self.columns + 2 {
            // Index 0 is the outside column at x < 0, which wraps past the last.
            let column = index.wrapping_sub(1);
            let is_inside = column < self.columns;
            let needs_coins = is_inside || self.border.sides == Fill::Random;
            let coins = if needs_coins { self.coins(step, column) } else { [self.zero; 4] };
            let mut cells = self.outside_cells(coins);

            if is_inside {
                let variables = step.slots.variables(&history[index - 1], &history[index], &history[index + 1]);
                let demands = self.apply_rules(&variables, coins);
                let inside = self.inside_cells(step, column);
                let new = NewCells::<S>::resolve(&demands, &left, &inside, self.zero);
                cells = block!(n => new.walls[n] | (cells[n] & !inside[n]));
                for n in 0..4 {
                    wall_counts += new.walls[n].count_ones();
                    conflict_counts += new.conflicts[n].count_ones();
                }
                last_lane_row[column] = lane_word::<S>(&new.walls, self.layer_count - 1);
                if let Some(output) = output {
                    self.store(step, column, &new, output);
                }
            }
            history[index].push(step.slots, &cells, row_above[index]);
            left = cells;
        }
        CellTotals::without_flips(wall_counts.reduce_sum().into(), conflict_counts.reduce_sum().into())
    }

    /// The vector counterpart of `coin_word`.
    #[inline(always)]
    fn coins(&self, step: &Step<S>, column: usize) -> Block<S> {
        let column = column as u32 & COLUMN_MASK;
        let position = VectorPair([(step.y[0] << COLUMN_BITS) | column, (step.y[1] << COLUMN_BITS) | column]);
        let [low, high] = threefry([position, self.z], self.border.seed);
        [low.0[0], low.0[1], high.0[0], high.0[1]]
    }

    /// The block as it would be if all its cells lay beside the maze.
    #[inline(always)]
    fn outside_cells(&self, coins: Block<S>) -> Block<S> {
        match self.border.sides {
            Fill::Wall => [!self.zero; 4],
            Fill::Open => [self.zero; 4],
            Fill::Random => coins,
        }
    }

    /// A mask of the cells that lie inside the maze.
    #[inline(always)]
    fn inside_cells(&self, step: &Step<S>, column: usize) -> Block<S> {
        let mask = inside_mask(self.border.width, column);
        // Parts 0 and 1 take the mask's low half, and parts 2 and 3 its high half.
        block!(n => step.is_active[n] & (mask >> (n / 2 * 32)) as u32)
    }

    #[inline(always)]
    fn apply_rules(&self, variables: &Variables<S::u32s, 4>, coins: Block<S>) -> Demands<S::u32s, 4> {
        let mut demands = Demands::new(coins, self.zero);
        if self.rules.is_paper {
            demands.apply_paper_rules::<true>(variables);
        } else {
            demands.apply_rules(self.rules, variables);
        }
        demands
    }

    /// Scatters each active lane's word to its place in the output.
    #[inline(always)]
    fn store(&self, step: &Step<S>, column: usize, new: &NewCells<S>, output: &mut Output<'_>) {
        // These are the lanes whose row, step - 2 * lane, is within 0..height.
        let first_lane = ((step.number - self.height).max(-2) + 2) as usize / 2;
        let end_lane = self.layer_count.min((step.number + 2).max(0) as usize / 2);
        for lane in first_lane..end_lane {
            // This is lane * height + (step - 2 * lane).
            let row = (lane as i64 * (self.height - 2) + step.number) as usize;
            let index = row * self.columns + column;
            output.walls[index] = lane_word::<S>(&new.walls, lane);
            output.conflicts[index] = lane_word::<S>(&new.conflicts, lane);
        }
    }
}

impl<S: Simd> NewCells<S> {
    /// Settles what the rules demand, given the block to the `left`.
    #[inline(always)]
    fn resolve(demands: &Demands<S::u32s, 4>, left: &Block<S>, inside: &Block<S>, zero: S::u32s) -> Self {
        let scan = Scan::new(demands.values, u32::BITS);
        // A low half follows the high half of the word before, and a high half its own low half. Negating the last
        // cell of that half spreads it over all 32 bits.
        let low = [scan.resolve(0, zero - (left[2] >> 31)), scan.resolve(1, zero - (left[3] >> 31))];
        let high = [scan.resolve(2, zero - (low[0] >> 31)), scan.resolve(3, zero - (low[1] >> 31))];
        let walls = [low[0], low[1], high[0], high[1]];
        let k = left_neighbours::<S>(left, &walls);
        Self {
            walls: block!(n => walls[n] & inside[n]),
            conflicts: block!(n => demands.conflicts(n, k[n]) & inside[n]),
        }
    }
}

/// The recent rows of one column of words, in two ring buffers.
struct History<S: Simd> {
    own: [Block<S>; 2],
    above: [Block<S>; 3],
}

impl<S: Simd> History<S> {
    #[inline(always)]
    fn new(zero: S::u32s) -> Self {
        Self { own: [[zero; 4]; 2], above: [[zero; 4]; 3] }
    }

    /// Records row y, which replaces row y - 2.
    ///
    /// For the next lane, two rows behind, it is row y + 2 of the layer above, and replaces row y - 1 there. Lane 0 gets
    /// that row from the band above, as `word_above`.
    #[inline(always)]
    fn push(&mut self, slots: HistorySlots, cells: &Block<S>, word_above: u64) {
        self.own[slots.f] = *cells;
        self.above[slots.e] = shift_lanes::<S>(cells, word_above);
    }
}

/// Where each row is in a [`History`] during one step, named for the variable in the middle of that row.
#[derive(Clone, Copy)]
struct HistorySlots {
    f: usize,
    g: usize,
    e: usize,
    b: usize,
    d: usize,
}

impl HistorySlots {
    #[inline(always)]
    fn after(steps: usize) -> Self {
        Self { f: steps % 2, g: (steps + 1) % 2, e: steps % 3, b: (steps + 1) % 3, d: (steps + 2) % 3 }
    }

    /// Gathers the variables of the cells in the column `here`.
    #[inline(always)]
    fn variables<S: Simd>(self, left: &History<S>, here: &History<S>, right: &History<S>) -> Variables<S::u32s, 4> {
        let j = left_neighbours::<S>(&left.own[self.g], &here.own[self.g]);
        let h = right_neighbours::<S>(&here.own[self.g], &right.own[self.g]);
        let g = here.own[self.g];
        let f = here.own[self.f];
        let e = here.above[self.e];
        let d = here.above[self.d];
        let c = right_neighbours::<S>(&here.above[self.b], &right.above[self.b]);
        let b = here.above[self.b];
        let a = left_neighbours::<S>(&left.above[self.b], &here.above[self.b]);
        [j, h, g, f, e, d, c, b, a]
    }
}
