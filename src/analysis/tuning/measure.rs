//! Measures a table on whole mazes, with the real generator.

use crate::analysis::Stats;
use crate::error::Result;
use crate::maze::{Maze, Recipe, set_bits};

/// The side of the mazes that results are given for.
pub const SIDE: u64 = 128;

/// Conflicts and coins, as fractions of all cells.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rates {
    pub conflicts: f64,
    pub coins: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measurement {
    pub mean: Rates,
    /// The least share of coins in any of the mazes.
    pub least_coins: f64,
    /// The least share of the open cells that is one region.
    pub connectedness: f64,
}

/// The recipe with another seed and size.
pub fn resized(recipe: &Recipe, seed: u64, side: u64, layers: u64) -> Recipe {
    /// A row is so little of a maze that it takes this many to measure as well as a layer.
    const ROWS_FOR_A_LAYER: u64 = 8;
    let size = if recipe.is_2d() { [side, layers * ROWS_FOR_A_LAYER, 1] } else { [side, side, layers] };
    Recipe { seed, size, ..recipe.clone() }
}

pub fn measure(recipe: &Recipe, seeds: impl Iterator<Item = u64>, layers: u64) -> Result<Measurement> {
    let mut rates = Vec::new();
    let mut connectedness = 1.0f64;
    for seed in seeds {
        let Stats { counts, random_choices, largest_region, .. } =
            Stats::of(&Maze::generate(&resized(recipe, seed, SIDE, layers))?)?;
        let share = |count: u64| count as f64 / counts.cells as f64;
        rates.push(Rates { conflicts: share(counts.conflicts), coins: share(random_choices) });
        connectedness = connectedness.min(largest_region as f64 / (counts.cells - counts.walls).max(1) as f64);
    }
    let least_coins = rates.iter().map(|rates| rates.coins).fold(1.0, f64::min);
    Ok(Measurement { mean: Rates::mean(&rates), least_coins, connectedness })
}

impl std::fmt::Display for Rates {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:.3}% conflicts with {:.1}% coins", 100.0 * self.conflicts, 100.0 * self.coins)
    }
}

impl Rates {
    pub fn mean(all: &[Self]) -> Self {
        let mean = |part: fn(&Self) -> f64| all.iter().map(part).sum::<f64>() / all.len() as f64;
        Self { conflicts: mean(|rates| rates.conflicts), coins: mean(|rates| rates.coins) }
    }
}

/// The fraction of a maze's cells that have each context.
pub fn context_shares(recipe: &Recipe, seed: u64) -> Result<Vec<f64>> {
    let maze = Maze::generate(&resized(recipe, seed, SIDE, SIDE))?;
    let mut shares = vec![0.0; maze.table.stencil().contexts().len()];
    let share = 1.0 / maze.grid().cell_count() as f64;
    for index in 0..maze.walls.words().len() {
        let word = maze.context_word(index);
        for bit in set_bits(word.present) {
            shares[word.context(bit) as usize] += share;
        }
    }
    Ok(shares)
}
