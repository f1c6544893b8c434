//! The rules, laid out for the vector generator.

use crate::rules::{Group, PAPER_3D, Table};

/// One rule, laid out for the inner loop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PackedRule {
    /// The variables other than `k` that must be walls and that must be open; bit 0 is `j` and bit 8 is `a`.
    pub walls: u16,
    pub opens: u16,
    /// Whether the rule can match with `k` open, and with `k` a wall.
    pub applies: [bool; 2],
    pub demands_wall: bool,
    pub is_invariant: bool,
}

/// The table's rules, weakest first, so that each may overwrite the ones before it.
pub fn pack_rules(table: &Table) -> Vec<PackedRule> {
    let weakest_first = table.essential_rules().iter().rev();
    weakest_first
        .map(|term| PackedRule {
            walls: term.rule.walls as u16 >> 1,
            opens: term.rule.opens as u16 >> 1,
            applies: [term.rule.walls & 1 == 0, term.rule.opens & 1 == 0],
            demands_wall: term.rule.demands_wall,
            is_invariant: term.group != Group::Prevention,
        })
        .collect()
}

/// What [`steps`] gives for the paper's rules. As a constant, it lets the compiler keep all variables in registers.
pub const PACKED_PAPER_RULES: [PackedRule; 18] = {
    let mut steps = [paper_step(0, 0); 18];
    let (mut group, mut rule, mut left) = (0, 0, steps.len());
    while left > 0 {
        left -= 1;
        steps[left] = paper_step(group, rule);
        (group, rule) = if rule + 1 < PAPER_3D[group].len() { (group, rule + 1) } else { (group + 1, 0) };
    }
    steps
};

const fn paper_step(group: usize, rule: usize) -> PackedRule {
    let [pattern @ .., k, b' ', b'-', b'>', b' ', value] = PAPER_3D[group][rule].as_bytes() else {
        panic!("not a rule")
    };
    let (mut walls, mut opens, mut index) = (0, 0, 0);
    while index < pattern.len() {
        (walls, opens) = (walls << 1 | (pattern[index] == b'1') as u16, opens << 1 | (pattern[index] == b'0') as u16);
        index += 1;
    }
    let is_invariant = group != Group::Prevention as usize;
    PackedRule { walls, opens, applies: [*k != b'1', *k != b'0'], demands_wall: *value == b'1', is_invariant }
}

#[test]
fn the_paper_s_rules_take_the_compiled_path() {
    assert_eq!(pack_rules(&crate::maze::Recipe::new(crate::maze::Rules::Paper3d).table()), PACKED_PAPER_RULES);
}
