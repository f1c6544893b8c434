//! The rules that decide a cell, and the table compiled from them.
//!
//! A [`Stencil`] lists the earlier cells that a new cell depends on, and their values are its [`Context`]. A [`Rule`]
//! is a pattern of those values that demands a wall or an open cell. A [`RuleSet`] holds rules in four groups: three
//! invariants, which the maze should never break, and prevention, which only steers. A [`Table`] ranks the groups and
//! gives the outcome for each context.

mod context;
mod forbidden_pattern;
mod lookahead;
mod match_tree;
mod pattern;
mod set;
mod table;
mod tuned;

pub use context::{Condition, Context, Dimension, MAX_VARIABLES, REACH, Stencil};
pub use lookahead::{DerivedRule, Lookahead, MAX_LOOKAHEAD};
pub use match_tree::{RuleMatchTree, plane_index};
pub use pattern::Rule;
pub use set::{Group, PAPER_3D, RuleSet};
pub use table::{Clause, Decision, GroupedRule, Table, TableEntry, WordEvaluation};
