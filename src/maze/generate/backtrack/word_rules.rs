//! Makes one word of 64 cells, with the evaluator of `sliced_rules.rs`.

use crate::maze::generate::packed_rules::PackedRules;
use crate::maze::generate::sliced_rules::{Demands, Scan, Variables};
use crate::rules::Table;

pub struct WordRules(PackedRules);

/// What a word is made from. The letters are those of the context, each for all 64 cells.
pub struct Inputs {
    pub abc: [u64; 3],
    pub d: u64,
    pub e: u64,
    pub f: u64,
    pub jgh: [u64; 3],
    /// The word before this one.
    pub left: u64,
    pub coins: u64,
    /// The cells to make.
    pub made: u64,
    /// The values of the other cells.
    pub other_walls: u64,
}

/// What the rules and the coins make of a word. Only cells that were made are conflicts or free.
pub struct NewWord {
    pub walls: u64,
    pub conflicts: u64,
    pub free: u64,
}

impl WordRules {
    pub fn new(table: &Table) -> Self {
        Self(PackedRules::new(table))
    }

    #[inline(always)]
    pub fn make_word(&self, inputs: &Inputs) -> NewWord {
        let Inputs { abc: [a, b, c], d, e, f, jgh: [j, g, h], left, coins, made, other_walls } = *inputs;
        let variables = [[j], [h], [g], [f], [e], [d], [c], [b], [a]];
        let mut demands = Demands::new([coins], 0);
        if self.0.is_paper {
            demands.apply_paper_rules::<true>(&variables);
        } else {
            demands = apply_other_rules(&self.0, variables, demands);
        }
        let [[if_open], [if_wall]] = demands.values;
        let kept = other_walls & !made;
        let scan = Scan::new([[(if_open & made) | kept], [(if_wall & made) | kept]], u64::BITS);
        let walls = scan.resolve(0, (left >> 63).wrapping_neg());
        let k = (walls << 1) | (left >> 63);
        NewWord { walls, conflicts: made & demands.conflicts(0, k), free: made & !demands.decided(0, k) }
    }
}

/// Each cell's neighbour at x - 1, the cell itself, and its neighbour at x + 1, given the words to either side.
#[inline(always)]
pub fn with_both_neighbours(left: u64, here: u64, right: u64) -> [u64; 3] {
    [(here << 1) | (left >> 63), here, (here >> 1) | (right << 63)]
}

/// This stays a call, so that the paper's rules keep their values in registers.
#[inline(never)]
fn apply_other_rules(
    rules: &PackedRules,
    variables: Variables<u64, 1>,
    mut demands: Demands<u64, 1>,
) -> Demands<u64, 1> {
    demands.apply_rules(rules, &variables);
    demands
}
