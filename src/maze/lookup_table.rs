//! The table of a recipe, as callers of the library see it.

use super::recipe::Recipe;
use crate::error::{Error, require};
use crate::named::Named;
use crate::rules::Table;

/// What a recipe's rules make of each context.
///
/// A context is a number with a bit for each of [the cells that are read](Self::offsets). The first cell is its highest
/// bit, and 1 is a wall.
///
/// ```
/// use entombed::{LookupTable, Recipe, Rules};
///
/// let table = LookupTable::of(&Recipe::new(Rules::Paper3d))?;
/// assert_eq!(table.offsets().len(), 10);
/// let entries = || (0..1024).filter_map(|context| table.entry(context));
/// assert_eq!(entries().filter(|entry| entry.is_conflict).count(), 19);
/// assert_eq!(entries().filter(|entry| entry.is_wall.is_none()).count(), 194);
/// assert_eq!(table.entry(1024), None);
/// # Ok::<(), entombed::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LookupTable(Table);

/// What the rules make of one context.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LookupEntry {
    /// The new cell's value, or `None` where its coin decides.
    pub is_wall: Option<bool>,
    /// Whether the invariants demand both values. The strongest then gives `is_wall`.
    pub is_conflict: bool,
    /// What decides: `coin`, `invariant_1` to `invariant_3`, or `prevention`.
    pub decision: &'static str,
}

impl LookupTable {
    /// Compiles the recipe's rules, with its priority and prevention.
    ///
    /// # Errors
    /// If the recipe is invalid, or has lookahead, whose rules read more than the context.
    pub fn of(recipe: &Recipe) -> Result<Self, Error> {
        recipe.check_streamable()?;
        require!(recipe.lookahead == 0, "the rules of lookahead read more than the context, so no table holds them");
        Ok(Self(recipe.table()))
    }

    /// Where each cell of a context lies from the new cell, as `[x, y, z]`.
    pub fn offsets(&self) -> impl ExactSizeIterator<Item = [i32; 3]> {
        self.0.stencil().variables().iter().map(|variable| variable.offset)
    }

    /// The entry of a context, or `None` if the number has more bits than a context has cells.
    pub fn entry(&self, context: u32) -> Option<LookupEntry> {
        let is_context = u64::from(context) >> self.0.stencil().len() == 0;
        let entry = is_context.then(|| self.0.entry(context))?;
        Some(LookupEntry {
            is_wall: entry.value(),
            is_conflict: entry.is_conflict(),
            decision: entry.decision().name(),
        })
    }
}
