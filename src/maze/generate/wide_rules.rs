//! Evaluates rules over any 3D context for a run of `N` words of one row, bit-sliced: each bit is one cell.
//!
//! A rule's conditions fall into three kinds, which are dealt with in turn:
//!
//! 1. Those on other rows are already known. A [`RuleMatchTree`] tests them once, and the rules that still match some
//!    cell are the live ones.
//! 2. The cell just before is settled exactly, as in `sliced_rules.rs`: the rules are applied for both its values, and a
//!    parallel prefix scan picks between the results.
//! 3. Any others on the own row are read from a guess at the run, by fixed-point iteration. A cell depends only on
//!    earlier ones, so each pass gets at least one more right.
//!
//! The loops have a fixed length, so that the compiler vectorises them. They must be inlined to get the vector
//! instructions that `dispatch!` chose.

use super::sliced_rules::Scan;
use crate::maze::bit_volume::set_bits;
use crate::rules::{Clause, RuleMatchTree, Table, plane_index};

/// A table, compiled for the wide-context generator.
pub struct WideRules {
    /// The cells of the own row that the rules read, except the one just before.
    own_row_inputs: Vec<Input>,
    other_row_inputs: Vec<Input>,
    /// The rules come weakest first, so that each may overwrite the ones before it.
    rules: Vec<WideRule>,
    /// Each rule's conditions on other rows.
    match_tree: RuleMatchTree,
}

/// A cell that some rule reads.
struct Input {
    /// The number from which [`plane_index`] finds its two planes.
    index: usize,
    offset: [i32; 3],
}

/// What remains of a rule once its conditions on other rows hold.
struct WideRule {
    /// The conditions on the own row, except on the cell just before, as indices of planes.
    own_row: Vec<u16>,
    /// Whether the rule can match after an open cell, and after a wall.
    applies: [bool; 2],
    demands_wall: bool,
    is_invariant: bool,
}

impl WideRules {
    pub fn new(table: &Table) -> Self {
        let mut offsets = Vec::new();
        let mut rules = Vec::new();
        let mut other_rows_by_rule = Vec::new();
        for Clause { conditions, demands_wall, is_invariant } in table.clauses().rev() {
            let mut rule = WideRule { own_row: Vec::new(), applies: [true; 2], demands_wall, is_invariant };
            let mut other_rows = Vec::new();
            for (offset, is_wall) in conditions {
                if offset == [-1, 0, 0] {
                    rule.applies[usize::from(!is_wall)] = false;
                    continue;
                }
                let plane = plane_index(find_or_push(&mut offsets, offset), is_wall);
                if is_in_own_row(offset) {
                    rule.own_row.push(plane);
                } else {
                    other_rows.push(plane);
                }
            }
            rules.push(rule);
            other_rows_by_rule.push(other_rows);
        }
        let inputs = offsets.into_iter().enumerate().map(|(index, offset)| Input { index, offset });
        let (own_row_inputs, other_row_inputs) = inputs.partition(|input| is_in_own_row(input.offset));
        Self { own_row_inputs, other_row_inputs, rules, match_tree: RuleMatchTree::new(other_rows_by_rule) }
    }
}

fn find_or_push(offsets: &mut Vec<[i32; 3]>, offset: [i32; 3]) -> usize {
    if let Some(index) = offsets.iter().position(|&other| other == offset) {
        return index;
    }
    offsets.push(offset);
    offsets.len() - 1
}

fn is_in_own_row(offset: [i32; 3]) -> bool {
    offset[1..] == [0, 0]
}

/// A rule, and the cells of the run for which its conditions on other rows hold.
pub struct LiveRule<'a, const N: usize> {
    rule: &'a WideRule,
    cells: [u64; N],
}

/// Finds the live rules of one run after another, reusing its buffers.
pub struct LiveRuleFinder<'a, const N: usize> {
    wide: &'a WideRules,
    /// For each live rule, by its number, the cells that it matches.
    matched: Vec<[u64; N]>,
    /// A bit for each rule. The tree finds rules in any order, and reading these bits sorts them.
    is_live: Vec<u64>,
    live: Vec<LiveRule<'a, N>>,
    stack: Vec<[u64; N]>,
}

impl<'a, const N: usize> LiveRuleFinder<'a, N> {
    #[inline(always)]
    pub fn new(wide: &'a WideRules) -> Self {
        Self {
            wide,
            matched: vec![[0; N]; wide.rules.len()],
            is_live: vec![0; wide.rules.len().div_ceil(64)],
            live: Vec::new(),
            stack: Vec::new(),
        }
    }

    /// The rules whose conditions on other rows hold for any of `cells`, weakest first.
    #[inline(always)]
    pub fn find(&mut self, cells: [u64; N], planes: &Planes<'_, N>) -> &[LiveRule<'a, N>] {
        let rules = &self.wide.rules[..];
        let matched = &mut self.matched[..];
        let is_live = &mut self.is_live[..];
        self.wide.match_tree.for_each_match(cells, &planes.planes, &mut self.stack, |number, cells| {
            matched[number] = cells;
            is_live[number / 64] |= 1 << (number % 64);
        });
        self.live.clear();
        for (word, first) in is_live.iter_mut().zip((0..).step_by(64)) {
            // `extend` would not be inlined, and so would copy without the wide vectors.
            for bit in set_bits(std::mem::take(word)) {
                self.live.push(LiveRule { rule: &rules[first + bit], cells: matched[first + bit] });
            }
        }
        &self.live
    }
}

/// For each offset that the rules read, the open cells and the walls at that offset from a run.
pub struct Planes<'a, const N: usize> {
    wide: &'a WideRules,
    planes: Vec<[u64; N]>,
}

impl<'a, const N: usize> Planes<'a, N> {
    #[inline(always)]
    pub fn new(wide: &'a WideRules) -> Self {
        let input_count = wide.own_row_inputs.len() + wide.other_row_inputs.len();
        Self { wide, planes: vec![[0; N]; 2 * input_count] }
    }

    /// Fills the planes of other rows. `row_at(dy, dz)` gives a row's words from the one before the run.
    #[inline(always)]
    pub fn load_other_rows<'row>(&mut self, row_at: impl Fn(i32, i32) -> &'row [u64]) {
        let planes = &mut self.planes[..];
        for &Input { index, offset: [dx, dy, dz] } in &self.wide.other_row_inputs {
            set_planes(planes, index, shifted(row_at(dy, dz), dx));
        }
    }

    /// Fills the planes of the own row, whose words start at the one before the run.
    #[inline(always)]
    fn load_own_row(&mut self, row: &[u64]) {
        let planes = &mut self.planes[..];
        for &Input { index, offset: [dx, _, _] } in &self.wide.own_row_inputs {
            set_planes(planes, index, shifted(row, dx));
        }
    }

    /// The cells that a live rule matches, leaving aside the cell just before.
    #[inline(always)]
    fn matching_cells(&self, live: &LiveRule<'_, N>) -> [u64; N] {
        let mut cells = live.cells;
        for &plane in &live.rule.own_row {
            cells = zip_words(cells, &self.planes[usize::from(plane)], |cells, plane| cells & plane);
        }
        cells
    }
}

#[inline(always)]
fn set_planes<const N: usize>(planes: &mut [[u64; N]], offset_index: usize, walls: [u64; N]) {
    planes[2 * offset_index] = zip_words(walls, &walls, |walls, _| !walls);
    planes[2 * offset_index + 1] = walls;
}

/// Makes `N` words in `row[1..]`, after the one in `row[0]`, and returns their conflicts.
#[inline(always)]
pub fn settle<const N: usize>(
    live_rules: &[LiveRule<'_, N>],
    planes: &mut Planes<'_, N>,
    coins: [u64; N],
    row: &mut [u64],
) -> [u64; N] {
    let depends_on_guess = !planes.wide.own_row_inputs.is_empty();
    let mut walls = coins;
    loop {
        let guess = walls;
        row[1..=N].copy_from_slice(&guess);
        planes.load_own_row(row);
        walls = prefix_scan(apply_rules(live_rules, planes, coins), row[0]);
        if !depends_on_guess || walls == guess {
            break;
        }
    }
    row[1..=N].copy_from_slice(&walls);
    find_conflicts(live_rules, planes, shifted(row, -1))
}

/// The value of each cell if the one before it is open, and if that is a wall.
#[inline(always)]
fn apply_rules<const N: usize>(
    live_rules: &[LiveRule<'_, N>],
    planes: &Planes<'_, N>,
    coins: [u64; N],
) -> [[u64; N]; 2] {
    let mut values = [coins; 2];
    for live in live_rules {
        let matched = planes.matching_cells(live);
        let demanded = all_ones_if(live.rule.demands_wall);
        for (value, applies) in values.iter_mut().zip(live.rule.applies) {
            let applies = all_ones_if(applies);
            // This takes `demanded` where the rule matches, without a branch.
            *value = zip_words(*value, &matched, |value, matched| value ^ ((value ^ demanded) & matched & applies));
        }
    }
    values
}

/// The cells that follow from their values after an open cell and after a wall, and from the word before.
#[inline(always)]
fn prefix_scan<const N: usize>(values: [[u64; N]; 2], mut word_before: u64) -> [u64; N] {
    let scan = Scan::new(values, u64::BITS);
    let mut walls = [0; N];
    for (index, word) in walls.iter_mut().enumerate() {
        *word = scan.resolve(index, (word_before >> 63).wrapping_neg());
        word_before = *word;
    }
    walls
}

/// The cells of which the invariants demand both values. `before` holds the final cell just before each.
#[inline(always)]
fn find_conflicts<const N: usize>(
    live_rules: &[LiveRule<'_, N>],
    planes: &Planes<'_, N>,
    before: [u64; N],
) -> [u64; N] {
    // Index 0 is for the cells that must be open, and index 1 for those that must be walls.
    let mut demanded = [[0; N]; 2];
    // The invariants are the strongest rules, so they come last.
    for live in live_rules.iter().rev().take_while(|live| live.rule.is_invariant) {
        let [after_open, after_wall] = live.rule.applies.map(all_ones_if);
        let matched = zip_words(planes.matching_cells(live), &before, |cells, before| {
            cells & ((before & after_wall) | (!before & after_open))
        });
        let demanded = &mut demanded[usize::from(live.rule.demands_wall)];
        *demanded = zip_words(*demanded, &matched, |demanded, matched| demanded | matched);
    }
    zip_words(demanded[0], &demanded[1], |open, wall| open & wall)
}

/// The cells `dx` to the right of the `N` words from `row[1]` on.
#[inline(always)]
fn shifted<const N: usize>(row: &[u64], dx: i32) -> [u64; N] {
    let start = usize::from(dx >= 0);
    let bits = dx & 63;
    let mut low = [0; N];
    let mut high = [0; N];
    low.copy_from_slice(&row[start..][..N]);
    high.copy_from_slice(&row[start + 1..][..N]);
    // `high` is shifted in two goes, because a single shift by 64 would overflow.
    zip_words(low, &high, |low, high| (low >> bits) | ((high << 1) << (63 - bits)))
}

/// Combines two runs word by word.
#[inline(always)]
fn zip_words<const N: usize>(mut first: [u64; N], second: &[u64; N], combine: impl Fn(u64, u64) -> u64) -> [u64; N] {
    for index in 0..N {
        first[index] = combine(first[index], second[index]);
    }
    first
}

#[inline(always)]
fn all_ones_if(condition: bool) -> u64 {
    u64::from(condition).wrapping_neg()
}
