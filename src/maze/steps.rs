//! The rules, laid out for the vector generator.

use crate::rules::{Group, Table};

/// One rule, laid out for the inner loop.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The variables other than `k` that must be walls and that must be open; bit 0 is `j` and bit 8 is `a`.
    pub walls: u16,
    pub opens: u16,
    /// Whether the rule can match with `k` open, and with `k` a wall.
    pub applies: [bool; 2],
    pub demands_wall: bool,
    pub is_invariant: bool,
}

/// The table's rules, weakest first, so that each may overwrite the ones before it.
pub fn steps(table: &Table) -> Vec<Step> {
    let weakest_first = table.essential_terms().iter().rev();
    weakest_first
        .map(|term| Step {
            walls: term.rule.walls >> 1,
            opens: term.rule.opens >> 1,
            applies: [term.rule.walls & 1 == 0, term.rule.opens & 1 == 0],
            demands_wall: term.rule.demands_wall,
            is_invariant: term.group != Group::Prevention,
        })
        .collect()
}
