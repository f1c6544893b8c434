//! What lies outside a maze, a word at a time.

use super::bit_volume::{BitVolume, inside_mask};
use super::coin::coin_word;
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
    top: Fill,
    /// Set for a 2D maze.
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

    pub fn coins(&self, column: i64, y: i64, z: i64) -> u64 {
        // A 2D maze has no use for z, and spends it on the bits of y that the counter lacks.
        coin_word(self.seed, column, y, if self.edges.is_some() { y.max(0) >> 22 } else { z })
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

    pub fn layer_above(&self, z: i64) -> Result<BitVolume> {
        let mut lid = BitVolume::new([self.width, self.rows_per_layer, 1])?;
        for (index, word) in lid.words_mut().iter_mut().enumerate() {
            let (row, column) = (index / self.words_per_row(), index % self.words_per_row());
            let y = if self.edges.is_some() { -1 } else { row as i64 };
            *word = self.above(column, y, z);
        }
        Ok(lid)
    }

    /// The word at `column` as it would be if all its cells lay beside the maze.
    ///
    /// In 2D, a cell left of the maze is a preset when seen from its own row and a coin when seen from the next.
    #[inline]
    pub fn beside(&self, column: i64, y: i64, z: i64, from_own_row: bool) -> u64 {
        let Some(edges) = self.edges else {
            return self.filled(self.sides, column, y, z);
        };
        let (a, b, right) = edges.presets();
        match column {
            0.. => self.filled(right, column, y, z),
            _ if from_own_row => u64::from(a) << 62 | u64::from(b) << 63,
            _ => self.coins(column, y, z),
        }
    }

    /// Completes `inside`, the maze's own bits of the word at `column`, with those beyond the row's ends.
    #[inline]
    pub fn extend(&self, inside: u64, column: i64, y: i64, z: i64, from_own_row: bool) -> u64 {
        match usize::try_from(column).map_or(0, |column| inside_mask(self.width, column)) {
            u64::MAX => inside,
            mask => inside | self.beside(column, y, z, from_own_row) & !mask,
        }
    }
}
