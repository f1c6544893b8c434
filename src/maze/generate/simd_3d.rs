//! The inner loop of the fast 3D generator: a band of layers, one in each vector lane.
//!
//! Rows with equal y + 2z are independent, so lane n works two rows behind lane n - 1, and the layer above is the same
//! data moved one lane along. Within a row, a cell depends on that row only through `k`: the rules are evaluated for
//! both values of `k`, and five shift-and-combine steps chain 32 cells.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::layer_buffer::LayerBuffer;
use super::packed_rules::{PACKED_PAPER_RULES, PackedRule};
use super::totals::CellTotals;
use crate::maze::bit_volume::inside_mask;
use crate::maze::border::Border;
use crate::maze::coin::{COLUMN_BITS, Lanes, threefry};
use crate::maze::recipe::Fill;

/// The most layers that a band can have with these vectors.
pub fn layers_per_band(level: Level) -> usize {
    fn lanes<S: Simd>(_: S) -> usize {
        2 * S::u32s::LEN
    }
    dispatch!(level, simd => lanes(simd))
}

pub struct Band<'a> {
    pub border: &'a Border,
    /// The first holds the layer above the band, and receives the band's last layer. A wide context takes two.
    pub relays: &'a [LayerBuffer],
    pub first_layer: u64,
    pub layers: usize,
    /// Where the walls and the conflicts go, unless they are only counted.
    pub output: Option<[&'a mut [u64]; 2]>,
}

impl Band<'_> {
    /// Makes the band, or gives up as soon as `keep_going`, which sees the counts so far, says no.
    pub fn make(
        self,
        steps: &[PackedRule],
        level: Level,
        keep_going: &dyn Fn(&CellTotals) -> bool,
    ) -> Option<CellTotals> {
        dispatch!(level, simd => make_band(simd, self, steps, keep_going))
    }
}

/// 64 cells in every lane: the low halves of two vectors' worth of lanes, then the high halves.
type Block<S> = [<S as Simd>::u32s; 4];

/// Builds a block from an expression. A closure might not inherit the vector instructions of its caller.
macro_rules! block {
    ($part:ident => $value:expr) => {
        [
            {
                let $part = 0;
                $value
            },
            {
                let $part = 1;
                $value
            },
            {
                let $part = 2;
                $value
            },
            {
                let $part = 3;
                $value
            },
        ]
    };
}

struct VectorPair<S: Simd>([S::u32s; 2]);

impl<S: Simd> Clone for VectorPair<S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: Simd> Copy for VectorPair<S> {}

impl<S: Simd> Lanes for VectorPair<S> {
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1]])
    }

    #[inline(always)]
    fn add_to_each(self, value: u32) -> Self {
        Self([self.0[0] + value, self.0[1] + value])
    }

    #[inline(always)]
    fn rotate_then_xor(self, bits: u32, other: Self) -> Self {
        let [first, second] = self.0;
        Self([
            (first << bits | first >> (32 - bits)) ^ other.0[0],
            (second << bits | second >> (32 - bits)) ^ other.0[1],
        ])
    }
}

/// The recent rows of one column of words. Each new row overwrites the oldest.
struct History<S: Simd> {
    own: [Block<S>; 2],
    above: [Block<S>; 3],
}

#[inline(always)]
fn make_band<S: Simd>(
    simd: S,
    mut band: Band<'_>,
    steps: &[PackedRule],
    keep_going: &dyn Fn(&CellTotals) -> bool,
) -> Option<CellTotals> {
    let (border, lanes) = (band.border, S::u32s::LEN);
    let (columns, height) = (border.words_per_row(), border.rows_per_layer as i64);
    let zero = S::u32s::splat(simd, 0);
    let first_lanes = S::u32s::from_fn(simd, |lane| lane as u32);
    let lane_numbers = [first_lanes, first_lanes + lanes as u32];
    let z = VectorPair::<S>([lane_numbers[0] + band.first_layer as u32, lane_numbers[1] + band.first_layer as u32]);
    let (last_lane, has_paper_rules) = (band.layers - 1, steps == PACKED_PAPER_RULES);

    // A column of outside cells stands at each end.
    let mut history: Vec<History<S>> =
        (0..columns + 2).map(|_| History { own: [[zero; 4]; 2], above: [[zero; 4]; 3] }).collect();
    let mut row_above = vec![0; columns + 2];
    let mut last_row = vec![0; columns];
    let mut tally = CellTotals::default();

    // The first steps only make the outside rows that row 0 looks at.
    for (turn, step) in (-3..height + 2 * last_lane as i64).enumerate() {
        band.relays[0].read(border, band.first_layer, step + 2, &mut row_above, &|| keep_going(&tally))?;
        // The slots of the history, named for the variables that they hold now. In the lane's own layer, f has row
        // y - 2 and g row y - 1. In the layer above, e has row y - 1, b row y and d row y + 1.
        let (f, g) = (turn % 2, (turn + 1) % 2);
        let (e, b, d) = (turn % 3, (turn + 1) % 3, (turn + 2) % 3);
        // Lane n is at row step - 2n. A row before the first wraps to a large number, and so is not active.
        let y: Block<S> = block!(n => S::u32s::splat(simd, step as u32) - (lane_numbers[n % 2] << 1));
        let is_active: Block<S> = block!(n => {
            (y[n].simd_lt(height as u32) & lane_numbers[n % 2].simd_lt(band.layers as u32)).select(!zero, zero)
        });
        let (mut wall_counts, mut conflict_counts) = (zero, zero);
        let mut previous = [zero; 4];

        for slot in 0..columns + 2 {
            // Slot 0 is the outside column at x < 0, which wraps past the last.
            let column = slot.wrapping_sub(1);
            let is_outside = column >= columns;
            let mut coins = [zero; 4];
            if !is_outside || border.sides == Fill::Random {
                let x = column as u32 & ((1 << COLUMN_BITS) - 1);
                let position = VectorPair([y[0] << COLUMN_BITS | x, y[1] << COLUMN_BITS | x]);
                let [low, high] = threefry([position, z], border.seed);
                coins = [low.0[0], low.0[1], high.0[0], high.0[1]];
            }
            let mut cells = match border.sides {
                Fill::Wall => [!zero; 4],
                Fill::Open => [zero; 4],
                Fill::Random => coins,
            };

            if !is_outside {
                let [left, here, right] = [&history[slot - 1], &history[slot], &history[slot + 1]];
                // In the order of a step's bits: j, h, g, f, e, d, c, b, a.
                let variables = [
                    from_left::<S>(&left.own[g], &here.own[g]),
                    from_right::<S>(&here.own[g], &right.own[g]),
                    here.own[g],
                    here.own[f],
                    here.above[e],
                    here.above[d],
                    from_right::<S>(&here.above[b], &right.above[b]),
                    here.above[b],
                    from_left::<S>(&left.above[b], &here.above[b]),
                ];
                let mut demands = Demands::<S> { values: [coins; 2], wall: [[zero; 4]; 2], open: [[zero; 4]; 2] };
                if has_paper_rules {
                    demands.apply_paper_rules(&variables, zero);
                } else {
                    for step in steps {
                        demands.apply(step, matches::<S>(step, &variables, zero));
                    }
                }
                let Demands { values, wall, open } = demands;
                let made = chain::<S>(&values, &previous, zero);
                let k = from_left::<S>(&previous, &made);

                let mask = inside_mask(border.width, column);
                // Parts 0 and 1 of a block take the mask's low half, and parts 2 and 3 its high half.
                let inside: Block<S> = block!(n => is_active[n] & (mask >> (n / 2 * 32)) as u32);
                let walls: Block<S> = block!(n => made[n] & inside[n]);
                let conflicts: Block<S> =
                    block!(n => (k[n] & wall[1][n] & open[1][n] | !k[n] & wall[0][n] & open[0][n]) & inside[n]);
                cells = block!(n => walls[n] | cells[n] & !inside[n]);
                for n in 0..4 {
                    wall_counts += walls[n].count_ones();
                    conflict_counts += conflicts[n].count_ones();
                }
                last_row[column] = lane_word::<S>(&walls, last_lane);
                if let Some([wall_words, conflict_words]) = &mut band.output {
                    // The lanes whose row, step - 2 * lane, is within 0..height.
                    let first_active = ((step - height).max(-2) + 2) as usize / 2;
                    for lane in first_active..band.layers.min((step + 2).max(0) as usize / 2) {
                        // The band's row lane * height + (step - 2 * lane).
                        let index = (lane as i64 * (height - 2) + step) as usize * columns + column;
                        wall_words[index] = lane_word::<S>(&walls, lane);
                        conflict_words[index] = lane_word::<S>(&conflicts, lane);
                    }
                }
            }

            // Row y replaces row y - 2. For the next lane, two rows behind, it is row y + 2 of the layer above, and
            // replaces row y - 1 there. Lane 0 gets that row from the band above.
            history[slot].own[f] = cells;
            history[slot].above[e] = [
                cells[0].shift_elements_right::<1>(row_above[slot] as u32),
                cells[1].shift_elements_right::<1>(cells[0][lanes - 1]),
                cells[2].shift_elements_right::<1>((row_above[slot] >> 32) as u32),
                cells[3].shift_elements_right::<1>(cells[2][lanes - 1]),
            ];
            previous = cells;
        }

        // The last lane's row, once it has one, goes to the band below.
        if let Ok(row) = usize::try_from(step - 2 * last_lane as i64) {
            band.relays[0].write(band.first_layer + band.layers as u64, row, &last_row);
        }
        tally.walls += u64::from(wall_counts.reduce_sum());
        tally.conflicts += u64::from(conflict_counts.reduce_sum());
        if !keep_going(&tally) {
            return None;
        }
    }
    Some(tally)
}

/// What the rules so far make of the cells, each for `k` open and for `k` a wall.
struct Demands<S: Simd> {
    values: [Block<S>; 2],
    /// The cells that an invariant wants to be walls, and to be open. Those in both are conflicts.
    wall: [Block<S>; 2],
    open: [Block<S>; 2],
}

impl<S: Simd> Demands<S> {
    #[inline(always)]
    fn apply(&mut self, step: &PackedRule, matched: Block<S>) {
        for k in 0..2 {
            if step.applies[k] && step.demands_wall {
                self.values[k] = block!(n => self.values[k][n] | matched[n]);
                if step.is_invariant {
                    self.wall[k] = block!(n => self.wall[k][n] | matched[n]);
                }
            } else if step.applies[k] {
                self.values[k] = block!(n => self.values[k][n] & !matched[n]);
                if step.is_invariant {
                    self.open[k] = block!(n => self.open[k][n] | matched[n]);
                }
            }
        }
    }

    /// Written out step by step, so that every test of a step is settled by the compiler.
    #[inline(always)]
    fn apply_paper_rules(&mut self, variables: &[Block<S>; 9], zero: S::u32s) {
        macro_rules! apply {
            ($($number:literal)+) => {$(
                let (step, mut matched) = (const { PACKED_PAPER_RULES[$number] }, [!zero; 4]);
                for (bit, variable) in variables.iter().enumerate() {
                    if step.walls >> bit & 1 == 1 {
                        matched = block!(n => matched[n] & variable[n]);
                    } else if step.opens >> bit & 1 == 1 {
                        matched = block!(n => matched[n] & !variable[n]);
                    }
                }
                self.apply(&step, matched);
            )+};
        }
        apply!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17);
    }
}

/// The cells whose variables other than `k` fit a step. Only those that it reads cost anything.
#[inline(always)]
fn matches<S: Simd>(step: &PackedRule, variables: &[Block<S>; 9], zero: S::u32s) -> Block<S> {
    let mut matched = [!zero; 4];
    let (mut walls, mut opens) = (step.walls & 0x1FF, step.opens & 0x1FF);
    while walls != 0 {
        let variable = &variables[walls.trailing_zeros() as usize];
        matched = block!(n => matched[n] & variable[n]);
        walls &= walls - 1;
    }
    while opens != 0 {
        let variable = &variables[opens.trailing_zeros() as usize];
        matched = block!(n => matched[n] & !variable[n]);
        opens &= opens - 1;
    }
    matched
}

/// Resolves each cell's dependence on the one before it.
///
/// A cell is `(k & follows) ^ base`. Two such maps compose to a third, so each doubling step makes a cell depend on
/// one twice as far back, until all depend on the cell before their half of the word.
#[inline(always)]
fn chain<S: Simd>(values: &[Block<S>; 2], previous: &Block<S>, zero: S::u32s) -> Block<S> {
    let mut base = values[0];
    // Kept inverted, so that the zeros shifted in mean "follows".
    let mut settled: Block<S> = block!(n => !(values[0][n] ^ values[1][n]));
    for distance in [1, 2, 4, 8, 16] {
        base = block!(n => base[n] ^ base[n] << distance & !settled[n]);
        settled = block!(n => settled[n] | settled[n] << distance);
    }
    for n in 0..4 {
        // A low half follows the high half of the word before, and a high half its own low half, which is done by then.
        // Negating that half's last cell spreads it over all 32 bits.
        let before = if n < 2 { previous[n + 2] } else { base[n - 2] };
        base[n] ^= (zero - (before >> 31)) & !settled[n];
    }
    base
}

/// Each cell's neighbour at x - 1.
#[inline(always)]
fn from_left<S: Simd>(left: &Block<S>, here: &Block<S>) -> Block<S> {
    let before = [left[2], left[3], here[0], here[1]];
    block!(n => here[n] << 1 | before[n] >> 31)
}

/// Each cell's neighbour at x + 1.
#[inline(always)]
fn from_right<S: Simd>(here: &Block<S>, right: &Block<S>) -> Block<S> {
    let after = [here[2], here[3], right[0], right[1]];
    block!(n => here[n] >> 1 | after[n] << 31)
}

/// One lane's 64 cells, from its low half in part 0 or 1 and its high half two parts on.
#[inline(always)]
fn lane_word<S: Simd>(block: &Block<S>, lane: usize) -> u64 {
    let (vector, element) = (lane / S::u32s::LEN % 2, lane % S::u32s::LEN);
    u64::from(block[vector + 2][element]) << 32 | u64::from(block[vector][element])
}
