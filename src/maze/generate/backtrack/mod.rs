//! Backtracking, which removes a conflict as soon as it appears by flipping a few of the coins tossed just before.
//!
//! `method` has the rules of the search, and `reference` states the whole method one cell at a time. The fast generator
//! is in `generator`: it makes rows with `word_rules`, keeps the latest layers in a `ring`, and gives each conflict to
//! `search`. None of them may ever change its results.

mod generator;
mod method;
mod reference;
mod ring;
mod search;
mod word_rules;

pub use generator::Backtracker;
pub use method::{LAYERS_UP, MAX_COINS, OFFSETS};
pub use reference::ReferenceBacktracker;
pub use ring::LayerRing;
pub use search::{CENTRE_BIT, Limits, Search, Surroundings, Window};
pub use word_rules::WordRules;
