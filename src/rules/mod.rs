//! Patterns, the contexts they describe, and the table compiled from them.

mod context;
mod lookahead;
mod pattern;
mod set;
mod sieve;
mod table;

pub use context::{Context, Dimension, MAX_LAYERS_UP, MAX_VARIABLES, REACH, Stencil};
pub use lookahead::{Condition, DerivedRule, Lookahead, MAX_LOOKAHEAD};
pub use pattern::Rule;
pub(crate) use set::PAPER_3D;
pub use set::{Group, RuleSet};
pub use sieve::RuleMatchTree;
pub use table::{Clause, Decision, GroupedRule, Table, WordEvaluation};
