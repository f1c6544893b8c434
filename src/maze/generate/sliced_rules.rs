//! Evaluates rules over the paper's 3D context for many cells at once, bit-sliced: each bit is one cell.
//!
//! A cell depends on its own row only through `k`, the cell just before it. So the rules are evaluated twice, once as if
//! every `k` were open and once as if every `k` were a wall, and a parallel prefix scan then picks between the two
//! results along the row, as a carry-lookahead adder does.
//!
//! The cells come as `N` parts, each a word or a vector of words. Everything must be inlined to get the caller's vector
//! instructions, and the loops over the parts are unrolled.

use std::ops::{BitAnd, BitOr, BitXor, Not, Shl};

use super::packed_rules::{PACKED_PAPER_RULES, PackedRule, PackedRules, VARIABLE_COUNT};

/// A word of cells, or a vector of such words.
pub trait Bits:
    Copy
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
    + Shl<u32, Output = Self>
{
}

impl<T> Bits for T where
    T: Copy + BitAnd<Output = T> + BitOr<Output = T> + BitXor<Output = T> + Not<Output = T> + Shl<u32, Output = T>
{
}

/// The variables other than `k`, in the order of a [`PackedRule`]'s bits: j, h, g, f, e, d, c, b, a.
pub type Variables<B, const N: usize> = [[B; N]; VARIABLE_COUNT];

/// What the rules so far make of the cells. In each array, index 0 is for `k` open and index 1 for `k` a wall.
#[derive(Clone, Copy)]
pub struct Demands<B, const N: usize> {
    pub values: [[B; N]; 2],
    /// The cells that an invariant demands to be walls.
    wall: [[B; N]; 2],
    /// The cells that an invariant demands to be open.
    open: [[B; N]; 2],
    /// The cells that a prevention rule matches.
    prevented: [[B; N]; 2],
    zero: B,
}

impl<B: Bits, const N: usize> Demands<B, N> {
    /// Starts with every cell left to its coin.
    #[inline(always)]
    pub fn new(coins: [B; N], zero: B) -> Self {
        let none = [[zero; N]; 2];
        Self { values: [coins; 2], wall: none, open: none, prevented: none, zero }
    }

    /// Applies any rules, weakest first. Only the variables that a rule reads cost anything.
    #[inline(always)]
    pub fn apply_rules(&mut self, rules: &PackedRules, variables: &Variables<B, N>) {
        // Masking lets the compiler drop the bounds checks on `variables`.
        const VARIABLE_BITS: u16 = (1 << VARIABLE_COUNT) - 1;
        for run in &rules.runs {
            let mut matched_by_any = [self.zero; N];
            for rule in run {
                let mut matched = [!self.zero; N];
                for (is_wall, bits) in [(true, rule.walls), (false, rule.opens)] {
                    let mut unread = bits & VARIABLE_BITS;
                    while unread != 0 {
                        keep_where(&mut matched, &variables[unread.trailing_zeros() as usize], is_wall);
                        unread &= unread - 1;
                    }
                }
                include(&mut matched_by_any, &matched);
            }
            self.apply(&run[0], &matched_by_any);
        }
        if rules.ends_with_paper_invariants {
            self.apply_paper_rules::<false>(variables);
        }
    }

    /// Applies [`PACKED_PAPER_RULES`], unrolled so that the compiler settles every test of a rule's fields.
    #[inline(always)]
    pub fn apply_paper_rules<const WITH_PREVENTION: bool>(&mut self, variables: &Variables<B, N>) {
        macro_rules! apply {
            ($($number:literal)+) => {$(
                let rule = const { PACKED_PAPER_RULES[$number] };
                let mut matched = [!self.zero; N];
                for bit in 0..VARIABLE_COUNT {
                    if ((rule.walls | rule.opens) >> bit) & 1 == 1 {
                        keep_where(&mut matched, &variables[bit], (rule.walls >> bit) & 1 == 1);
                    }
                }
                self.apply(&rule, &matched);
            )+};
        }
        if WITH_PREVENTION {
            apply!(0 1 2 3 4);
        }
        apply!(5 6 7 8 9 10 11 12 13 14 15 16 17);
    }

    /// Overwrites the `matched` cells with the value that the rule demands.
    #[inline(always)]
    fn apply(&mut self, rule: &PackedRule, matched: &[B; N]) {
        for k in 0..2 {
            if !rule.applies[k] {
                continue;
            }
            if rule.demands_wall {
                include(&mut self.values[k], matched);
            } else {
                keep_where(&mut self.values[k], matched, false);
            }
            match (rule.is_invariant, rule.demands_wall) {
                (true, true) => include(&mut self.wall[k], matched),
                (true, false) => include(&mut self.open[k], matched),
                (false, _) => include(&mut self.prevented[k], matched),
            }
        }
    }

    /// The cells of one part of which the invariants demand both values, given each cell's final `k`.
    #[inline(always)]
    pub fn conflicts(&self, n: usize, k: B) -> B {
        let Self { wall, open, .. } = self;
        (k & wall[1][n] & open[1][n]) | (!k & wall[0][n] & open[0][n])
    }

    /// The cells of one part that some rule decides.
    #[inline(always)]
    pub fn decided(&self, n: usize, k: B) -> B {
        let Self { wall, open, prevented, .. } = self;
        (k & (wall[1][n] | open[1][n] | prevented[1][n])) | (!k & (wall[0][n] | open[0][n] | prevented[0][n]))
    }
}

#[inline(always)]
fn include<B: Bits, const N: usize>(cells: &mut [B; N], others: &[B; N]) {
    for n in 0..N {
        cells[n] = cells[n] | others[n];
    }
}

/// Keeps the cells whose bit in `plane` is `value`.
#[inline(always)]
fn keep_where<B: Bits, const N: usize>(cells: &mut [B; N], plane: &[B; N], value: bool) {
    for n in 0..N {
        cells[n] = cells[n] & if value { plane[n] } else { !plane[n] };
    }
}

/// The cells of words of `word_bits`, which depend only on the cell before each word.
pub struct Scan<B, const N: usize> {
    /// The cells if that one is open.
    base: [B; N],
    /// The cells that are the same if it is a wall.
    settled: [B; N],
}

impl<B: Bits, const N: usize> Scan<B, N> {
    /// A parallel prefix (Kogge-Stone) scan of each cell's values after an open cell and after a wall.
    ///
    /// A cell is `(k & !settled) ^ base`. Two such maps compose to a third, so each doubling step makes a cell depend on
    /// one twice as far back.
    #[inline(always)]
    pub fn new([mut base, mut settled]: [[B; N]; 2], word_bits: u32) -> Self {
        for n in 0..N {
            settled[n] = !(base[n] ^ settled[n]);
        }
        for step in 0..word_bits.ilog2() {
            let distance = 1 << step;
            for n in 0..N {
                base[n] = base[n] ^ ((base[n] << distance) & !settled[n]);
                settled[n] = settled[n] | (settled[n] << distance);
            }
        }
        Self { base, settled }
    }

    /// The cells of one part. `carry` has the cell before each word in all its bits.
    #[inline(always)]
    pub fn resolve(&self, n: usize, carry: B) -> B {
        self.base[n] ^ (carry & !self.settled[n])
    }
}
