//! Analyses of a finished maze: counts, regions, routes, and why a cell is what it is.

mod counts;
mod explain;
mod flood;
mod local_counts;
mod memory_needs;
mod objections;
mod patches;
mod queries;
mod region_labels;
mod regions;
mod route;
mod search;
mod sentences;
mod stats;
#[cfg(test)]
mod tests;
mod traversal;
mod tuning;
mod union_find;

pub use counts::{
    best_conflict, conflict_after, conflicts_by_context, conflicts_by_layer, conflicts_in_contexts, totals_by_layer,
};
pub use explain::{ContextCell, DerivedMatch, Explanation, MatchingRule, RuleOutcome, invariants_against};
pub use memory_needs::Analysis;
pub use queries::CellExplanation;
pub use region_labels::RegionLabels;
pub use regions::{stranded_cells, stranded_patch_after};
pub use route::{RouteEnds, find_route, route_between, shortest_route_to};
pub use search::{BestSeed, SeedRange, search};
pub use sentences::join_with_and;
pub use stats::{Counts, Statistic, Stats};
pub use traversal::{longest_corridor, nearest_free, traverse_cells};
pub use tuning::{DEFAULT_TUNING_STEPS, REPORTED_SEEDS, Rates, Tuned, Tuning};
