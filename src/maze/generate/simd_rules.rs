//! Evaluates the rules for a whole [`Block`] of cells, bit-sliced: each bit of a vector is one cell.
//!
//! A cell depends on its own row only through `k`, the cell just before it. So the rules are evaluated twice, once as if
//! every `k` were open and once as if every `k` were a wall, and a parallel prefix scan then picks between the two
//! results along the row, as a carry-lookahead adder does.
//!
//! As in `simd_block.rs`, everything must be inlined to get the caller's vector instructions.

use fearless_simd::prelude::*;

use super::packed_rules::{PACKED_PAPER_RULES, PackedRule, VARIABLE_COUNT};
use super::simd_block::{Block, block};

/// The variables other than `k`, in the order of a [`PackedRule`]'s bits: j, h, g, f, e, d, c, b, a.
pub type Variables<S> = [Block<S>; VARIABLE_COUNT];

/// What the rules so far make of the cells. In each array, index 0 is for `k` open and index 1 for `k` a wall.
pub struct Demands<S: Simd> {
    values: [Block<S>; 2],
    /// The cells that an invariant demands to be walls.
    wall: [Block<S>; 2],
    /// The cells that an invariant demands to be open.
    open: [Block<S>; 2],
    zero: S::u32s,
}

impl<S: Simd> Demands<S> {
    /// Starts with every cell left to its coin.
    #[inline(always)]
    pub fn new(coins: Block<S>, zero: S::u32s) -> Self {
        Self { values: [coins; 2], wall: [[zero; 4]; 2], open: [[zero; 4]; 2], zero }
    }

    /// Applies any rules, weakest first.
    #[inline(always)]
    pub fn apply_rules(&mut self, rules: &[PackedRule], variables: &Variables<S>) {
        for rule in rules {
            self.apply(rule, matching_cells::<S>(rule, variables, self.zero));
        }
    }

    /// Applies [`PACKED_PAPER_RULES`], unrolled so that the compiler settles every test of a rule's fields.
    #[inline(always)]
    pub fn apply_paper_rules(&mut self, variables: &Variables<S>) {
        macro_rules! apply {
            ($($number:literal)+) => {$(
                let rule = const { PACKED_PAPER_RULES[$number] };
                let mut matched = [!self.zero; 4];
                for (bit, variable) in variables.iter().enumerate() {
                    if (rule.walls >> bit) & 1 == 1 {
                        matched = block!(n => matched[n] & variable[n]);
                    } else if (rule.opens >> bit) & 1 == 1 {
                        matched = block!(n => matched[n] & !variable[n]);
                    }
                }
                self.apply(&rule, matched);
            )+};
        }
        apply!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17);
    }

    /// Overwrites the `matched` cells with the value that the rule demands.
    #[inline(always)]
    fn apply(&mut self, rule: &PackedRule, matched: Block<S>) {
        for k in 0..2 {
            if rule.applies[k] && rule.demands_wall {
                self.values[k] = block!(n => self.values[k][n] | matched[n]);
                if rule.is_invariant {
                    self.wall[k] = block!(n => self.wall[k][n] | matched[n]);
                }
            } else if rule.applies[k] {
                self.values[k] = block!(n => self.values[k][n] & !matched[n]);
                if rule.is_invariant {
                    self.open[k] = block!(n => self.open[k][n] | matched[n]);
                }
            }
        }
    }

    /// The final cells, given the block to their `left`: a parallel prefix (Kogge-Stone) scan over each 32-bit half.
    ///
    /// A cell is `(k & follows) ^ base`. Two such maps compose to a third, so each doubling step makes a cell depend on
    /// one twice as far back, until all depend on the cell before their half of the word.
    #[inline(always)]
    pub fn resolve(&self, left: &Block<S>) -> Block<S> {
        let mut base = self.values[0];
        // This is `follows` inverted, so that the zeros shifted in mean "follows".
        let mut settled: Block<S> = block!(n => !(self.values[0][n] ^ self.values[1][n]));
        for distance in [1, 2, 4, 8, 16] {
            base = block!(n => base[n] ^ ((base[n] << distance) & !settled[n]));
            settled = block!(n => settled[n] | (settled[n] << distance));
        }
        for n in 0..4 {
            // A low half follows the high half of the word before. A high half follows its own low half, which is
            // done by then.
            let before = if n < 2 { left[n + 2] } else { base[n - 2] };
            // Negating that half's last cell spreads it over all 32 bits.
            let carry = self.zero - (before >> 31);
            base[n] ^= carry & !settled[n];
        }
        base
    }

    /// The cells of which the invariants demand both values, given each cell's final `k`.
    #[inline(always)]
    pub fn conflicts(&self, k: &Block<S>) -> Block<S> {
        let Self { wall, open, .. } = self;
        block!(n => (k[n] & wall[1][n] & open[1][n]) | (!k[n] & wall[0][n] & open[0][n]))
    }
}

/// The cells whose variables other than `k` fit a rule. Only the variables that it reads cost anything.
#[inline(always)]
fn matching_cells<S: Simd>(rule: &PackedRule, variables: &Variables<S>, zero: S::u32s) -> Block<S> {
    // Masking lets the compiler drop the bounds checks on `variables`.
    const VARIABLE_BITS: u16 = (1 << VARIABLE_COUNT) - 1;
    let mut matched = [!zero; 4];
    let mut walls = rule.walls & VARIABLE_BITS;
    let mut opens = rule.opens & VARIABLE_BITS;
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
