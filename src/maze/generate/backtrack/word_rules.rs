//! Evaluates the rules for the 64 cells of a word, bit-sliced. `simd_rules.rs` explains how, for many words at once.

use crate::maze::generate::packed_rules::{PACKED_PAPER_RULES, PackedRule, VARIABLE_COUNT, pack_rules};
use crate::rules::Table;

/// The variables other than `k`, in the order of a [`PackedRule`]'s bits: j, h, g, f, e, d, c, b, a.
type Variables = [u64; VARIABLE_COUNT];

pub enum WordRules {
    Paper,
    Other(Vec<PackedRule>),
}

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

/// What the rules so far make of the cells, for one value of `k`.
#[derive(Clone, Copy)]
struct Demands {
    walls: u64,
    /// The cells that a prevention rule matches.
    prevented: u64,
    /// The cells that an invariant demands to be open, and to be walls.
    demanded: [u64; 2],
}

impl WordRules {
    pub fn new(table: &Table) -> Self {
        let rules = pack_rules(table);
        if rules == PACKED_PAPER_RULES { Self::Paper } else { Self::Other(rules) }
    }

    #[inline(always)]
    pub fn make_word(&self, inputs: &Inputs) -> NewWord {
        let Inputs { abc: [a, b, c], d, e, f, jgh: [j, g, h], left, coins, made, other_walls } = *inputs;
        let variables = &[j, h, g, f, e, d, c, b, a];
        let mut by_k = [Demands { walls: coins, prevented: 0, demanded: [0; 2] }; 2];
        match self {
            Self::Paper => {
                // Each rule is a constant, so the compiler settles every test of its fields.
                macro_rules! apply_each {
                    ($($number:literal)+) => { $(apply(&const { PACKED_PAPER_RULES[$number] }, variables, &mut by_k);)+ };
                }
                apply_each!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17);
            }
            Self::Other(rules) => by_k = apply_all(rules, *variables, by_k),
        }
        let [if_open, if_wall] = by_k;
        let kept = other_walls & !made;
        let walls = resolve((if_open.walls & made) | kept, (if_wall.walls & made) | kept, left >> 63);
        let k = (walls << 1) | (left >> 63);
        let choose = |if_open: u64, if_wall: u64| (if_wall & k) | (if_open & !k);
        NewWord {
            walls,
            conflicts: made & choose(if_open.conflicts(), if_wall.conflicts()),
            free: made & !choose(if_open.decided(), if_wall.decided()),
        }
    }
}

impl Demands {
    #[inline(always)]
    fn decided(&self) -> u64 {
        self.demanded[0] | self.demanded[1] | self.prevented
    }

    #[inline(always)]
    fn conflicts(&self) -> u64 {
        self.demanded[0] & self.demanded[1]
    }
}

/// Each cell's neighbour at x - 1, the cell itself, and its neighbour at x + 1, given the words to either side.
#[inline(always)]
pub fn with_both_neighbours(left: u64, here: u64, right: u64) -> [u64; 3] {
    [(here << 1) | (left >> 63), here, (here >> 1) | (right << 63)]
}

/// Applies any rules, weakest first. It stays a call, so that the paper's rules keep their values in registers.
#[inline(never)]
fn apply_all(rules: &[PackedRule], variables: Variables, mut by_k: [Demands; 2]) -> [Demands; 2] {
    for rule in rules {
        apply(rule, &variables, &mut by_k);
    }
    by_k
}

/// Overwrites the cells that a rule matches with the value that it demands.
#[inline(always)]
fn apply(rule: &PackedRule, variables: &Variables, by_k: &mut [Demands; 2]) {
    let mut matched = u64::MAX;
    for (bit, &variable) in variables.iter().enumerate() {
        if (rule.walls >> bit) & 1 == 1 {
            matched &= variable;
        } else if (rule.opens >> bit) & 1 == 1 {
            matched &= !variable;
        }
    }
    for (demands, applies) in by_k.iter_mut().zip(rule.applies) {
        if applies {
            demands.walls = if rule.demands_wall { demands.walls | matched } else { demands.walls & !matched };
            if rule.is_invariant {
                demands.demanded[usize::from(rule.demands_wall)] |= matched;
            } else {
                demands.prevented |= matched;
            }
        }
    }
}

/// The cells, given each one's value for either `k` and the first one's `k`: a parallel prefix (Kogge-Stone) scan.
#[inline(always)]
fn resolve(if_open: u64, if_wall: u64, first_k: u64) -> u64 {
    let mut cells = if_open;
    let mut settled = !(if_open ^ if_wall);
    for distance in [1, 2, 4, 8, 16, 32] {
        cells ^= (cells << distance) & !settled;
        settled |= settled << distance;
    }
    cells ^ (first_k.wrapping_neg() & !settled)
}
