//! Rules over the paper's 3D context, laid out for the SIMD generator.

use crate::rules::{Group, GroupedRule, PAPER_3D, Table};

/// The number of variables other than `k`, the cell just before.
pub const VARIABLE_COUNT: usize = 9;

/// One rule, with its condition on `k` set apart from the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PackedRule {
    /// The variables other than `k` that must be walls. Bit 0 is `j` and bit 8 is `a`.
    pub walls: u16,
    /// The variables other than `k` that must be open.
    pub opens: u16,
    /// Whether the rule can match with `k` open, and with `k` a wall.
    pub applies: [bool; 2],
    pub demands_wall: bool,
    pub is_invariant: bool,
}

/// A table's rules, weakest first, so that each may overwrite the ones before it.
///
/// Most tables end in the paper's invariants, whose evaluation is compiled in and several times faster.
pub struct PackedRules {
    /// The rules that are not compiled in, in runs that differ only in the variables that they read.
    pub runs: Vec<Vec<PackedRule>>,
    pub ends_with_paper_invariants: bool,
    pub is_paper: bool,
}

impl PackedRules {
    pub fn new(table: &Table) -> Self {
        let mut rules: Vec<_> =
            table.essential_rules().iter().rev().map(|rule| (rule.group, pack_rule(rule))).collect();
        let packed: Vec<_> = rules.iter().map(|&(_, rule)| rule).collect();
        let invariants = &PACKED_PAPER_RULES[PAPER_3D[Group::Prevention as usize].len()..];
        let ends_with_paper_invariants = packed.ends_with(invariants);
        if ends_with_paper_invariants {
            rules.truncate(rules.len() - invariants.len());
        }
        // The rules of a group never oppose each other, so their order is free.
        let effect = |&(group, rule): &(Group, PackedRule)| (group as u8, rule.demands_wall, rule.applies);
        rules.chunk_by_mut(|first, second| first.0 == second.0).for_each(|group| group.sort_by_key(effect));
        let runs = rules.chunk_by(|first, second| effect(first) == effect(second));
        let runs = runs.map(|run| run.iter().map(|&(_, rule)| rule).collect()).collect();
        Self { runs, ends_with_paper_invariants, is_paper: packed == PACKED_PAPER_RULES }
    }
}

fn pack_rule(&GroupedRule { group, rule }: &GroupedRule) -> PackedRule {
    // `k` is the lowest bit of a context.
    PackedRule {
        walls: rule.walls as u16 >> 1,
        opens: rule.opens as u16 >> 1,
        applies: [rule.walls & 1 == 0, rule.opens & 1 == 0],
        demands_wall: rule.demands_wall,
        is_invariant: group != Group::Prevention,
    }
}

/// The paper's rules, packed. As a constant, it lets the compiler keep all variables in registers.
pub const PACKED_PAPER_RULES: [PackedRule; 18] = {
    let mut packed = [pack_paper_rule(0, 0); 18];
    // The array fills from its end, so that the weakest rule comes first.
    let mut unfilled = packed.len();
    let mut group = 0;
    while group < PAPER_3D.len() {
        let mut rule = 0;
        while rule < PAPER_3D[group].len() {
            unfilled -= 1;
            packed[unfilled] = pack_paper_rule(group, rule);
            rule += 1;
        }
        group += 1;
    }
    packed
};

/// Parses one of the paper's rules at compile time.
const fn pack_paper_rule(group: usize, rule: usize) -> PackedRule {
    let [pattern @ .., k, b' ', b'-', b'>', b' ', value] = PAPER_3D[group][rule].as_bytes() else {
        panic!("not a rule")
    };
    let mut walls = 0;
    let mut opens = 0;
    let mut index = 0;
    while index < pattern.len() {
        walls = (walls << 1) | (pattern[index] == b'1') as u16;
        opens = (opens << 1) | (pattern[index] == b'0') as u16;
        index += 1;
    }
    let is_invariant = group != Group::Prevention as usize;
    PackedRule { walls, opens, applies: [*k != b'1', *k != b'0'], demands_wall: *value == b'1', is_invariant }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::maze::recipe::Recipe;
    use crate::maze::rules::Rules;

    #[test]
    fn the_paper_s_rules_take_the_compiled_path() {
        let packed = |rules| {
            let packed = PackedRules::new(&Recipe::new(rules).table());
            (packed.is_paper, packed.ends_with_paper_invariants)
        };
        assert_eq!(packed(Rules::Paper3d), (true, true));
        assert_eq!(packed(Rules::Tuned3d), (false, true));
    }
}
