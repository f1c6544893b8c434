//! The cells outside a maze, which the contexts of its edge cells read, 64 at a time.
//!
//! A `column` counts words along a row, so that column -1 lies just left of the maze.

use super::bit_volume::{BitVolume, inside_mask};
use super::coin::{ROW_BITS, coin_word};
use super::grid::Grid;
use super::recipe::{Edges, Fill, Recipe};
use crate::error::Result;

impl Edges {
    /// The presets `a` and `b` on the left, and what fills the right.
    pub(crate) fn presets(self) -> (bool, bool, Fill) {
        match self {
            Self::Easy => (true, true, Fill::Wall),
            Self::Paper => (false, true, Fill::Random),
            Self::Game => (true, false, Fill::Random),
        }
    }
}

/// The part of a recipe that coins and outside cells depend on.
#[derive(Clone, Copy, Debug)]
pub struct Border {
    pub seed: u64,
    pub width: usize,
    pub rows_per_layer: usize,
    pub sides: Fill,
    pub top: Fill,
    /// This is `Some` exactly if the maze is 2D.
    edges: Option<Edges>,
}

impl Border {
    pub fn new(recipe: &Recipe) -> Self {
        Self {
            seed: recipe.seed,
            width: recipe.size[0] as usize,
            rows_per_layer: recipe.grid().rows_per_layer(),
            sides: recipe.sides,
            top: recipe.top,
            edges: recipe.is_2d().then_some(recipe.edges),
        }
    }

    /// Nothing is known of what lies outside an imported volume, so it reads as open cells.
    pub fn around_volume(grid: Grid) -> Self {
        Self {
            seed: 0,
            width: grid.size[0] as usize,
            rows_per_layer: grid.rows_per_layer(),
            sides: Fill::Open,
            top: Fill::Open,
            edges: grid.is_2d().then_some(Edges::Easy),
        }
    }

    pub fn words_per_row(&self) -> usize {
        self.width.div_ceil(64)
    }

    /// The coins of the word at `column`, inside the maze or outside.
    pub fn coins(&self, column: i64, y: i64, z: i64) -> u64 {
        // A 2D maze has no use for z, and spends it on the bits of y that the counter lacks.
        let z = if self.edges.is_some() { y.max(0) >> ROW_BITS } else { z };
        coin_word(self.seed, column, y, z)
    }

    #[inline]
    fn filled(&self, fill: Fill, column: i64, y: i64, z: i64) -> u64 {
        match fill {
            Fill::Wall => !0,
            Fill::Open => 0,
            Fill::Random => self.coins(column, y, z),
        }
    }

    /// The layer z = -1, or for a 2D maze the row y = -1.
    pub fn lid(&self) -> Result<BitVolume> {
        self.layer_above(-1)
    }

    /// The cells of a word above the maze that lie within its width.
    pub fn above(&self, column: usize, y: i64, z: i64) -> u64 {
        self.filled(self.top, column as i64, y, z) & inside_mask(self.width, column)
    }

    /// The layer at a negative `z`, or for a 2D maze the row y = -1.
    pub fn layer_above(&self, z: i64) -> Result<BitVolume> {
        let mut layer = BitVolume::new([self.width, self.rows_per_layer, 1])?;
        for (index, word) in layer.words_mut().iter_mut().enumerate() {
            let row = index / self.words_per_row();
            let column = index % self.words_per_row();
            let y = if self.edges.is_some() { -1 } else { row as i64 };
            *word = self.above(column, y, z);
        }
        Ok(layer)
    }

    /// The word at `column` as it would be if all its cells lay beside the maze.
    ///
    /// In 2D, the cells left of the maze are coins, as the next row sees them; compare [`Self::before_own_row`].
    #[inline]
    pub fn beside(&self, column: i64, y: i64, z: i64) -> u64 {
        let Some(edges) = self.edges else {
            return self.filled(self.sides, column, y, z);
        };
        let (_, _, right_edge) = edges.presets();
        let fill = if column < 0 { Fill::Random } else { right_edge };
        self.filled(fill, column, y, z)
    }

    /// The word left of a row, as that row's own cells see it. In 2D, it ends with the presets `a` and `b`.
    #[inline]
    pub fn before_own_row(&self, y: i64, z: i64) -> u64 {
        let Some(edges) = self.edges else {
            return self.filled(self.sides, -1, y, z);
        };
        let (a, b, _) = edges.presets();
        (u64::from(a) << 62) | (u64::from(b) << 63)
    }

    /// Completes `inside`, the maze's own bits of the word at `column`, with those beyond the row's ends.
    #[inline]
    pub fn extend(&self, inside: u64, column: i64, y: i64, z: i64) -> u64 {
        let mask = usize::try_from(column).map_or(0, |column| inside_mask(self.width, column));
        if mask == u64::MAX { inside } else { inside | (self.beside(column, y, z) & !mask) }
    }
}
