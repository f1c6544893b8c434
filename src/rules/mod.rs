//! Patterns, the contexts they describe, and the table compiled from them.

mod context;
mod lookahead;
mod match_tree;
mod pattern;
mod set;
mod table;

pub use context::{Context, Dimension, MAX_VARIABLES, REACH, Stencil};
pub use lookahead::{Condition, DerivedRule, Lookahead, MAX_LOOKAHEAD};
pub use match_tree::RuleMatchTree;
pub use pattern::Rule;
pub use set::{Group, PAPER_3D, RuleSet};
pub use table::{Clause, Decision, GroupedRule, Table, WordEvaluation};
