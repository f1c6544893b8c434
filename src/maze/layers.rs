//! An endless maze, one layer at a time.

use std::fmt;

use super::bit_volume::BitVolume;
use super::generate::{CpuBackend, CpuGenerator, LayerCursor};
use super::recipe::Recipe;
use crate::error::{Error, Result, require};
use crate::progress::Progress;

/// Yields the layers of a 3D maze, or the rows of a 2D one, without end and in constant memory.
///
/// The recipe's own number of layers is ignored: [`Iterator::take`] as many as you need.
pub struct Layers {
    generator: CpuGenerator,
    cursor: LayerCursor,
}

/// One layer of a 3D maze, or one row of a 2D one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layer {
    pub(crate) walls: BitVolume,
    conflicts: BitVolume,
}

impl Layers {
    /// Starts at the top of the recipe's maze.
    ///
    /// # Errors
    /// If the recipe is invalid, or asks for repair, which needs the whole maze.
    pub fn new(recipe: &Recipe) -> Result<Self, Error> {
        Ok(Self::with_backend(recipe, CpuBackend::fastest(), &Progress::default())?)
    }

    pub(crate) fn with_backend(recipe: &Recipe, backend: CpuBackend, progress: &Progress) -> Result<Self> {
        require!(recipe.repair.is_none(), "repair needs the whole maze, so it cannot apply to a stream of layers");
        let generator = CpuGenerator::new(recipe, backend, progress)?;
        let cursor = LayerCursor::new(&generator, recipe.seed)?;
        Ok(Self { generator, cursor })
    }
}

impl fmt::Debug for Layers {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Layers");
        fields
            .field("recipe", &self.generator.recipe)
            .field("next_layer", &self.cursor.next_layer)
            .finish_non_exhaustive()
    }
}

impl Iterator for Layers {
    type Item = Layer;

    fn next(&mut self) -> Option<Layer> {
        self.cursor.advance(&self.generator);
        Some(Layer { walls: self.cursor.walls.clone(), conflicts: self.cursor.conflicts.clone() })
    }
}

impl Layer {
    /// The number of cells along x and y. A row of a 2D maze is one high.
    pub fn size(&self) -> [usize; 2] {
        [self.walls.size()[0], self.walls.size()[1]]
    }

    /// Whether the cell is a wall; `false` outside the layer.
    pub fn is_wall(&self, [x, y]: [i32; 2]) -> bool {
        self.walls.get([x, y, 0])
    }

    /// Whether the invariants demanded both values of the cell; `false` outside the layer.
    pub fn is_conflict(&self, [x, y]: [i32; 2]) -> bool {
        self.conflicts.get([x, y, 0])
    }

    /// The walls, packed as in [`Maze::wall_rows`](crate::Maze::wall_rows).
    pub fn wall_rows(&self) -> impl ExactSizeIterator<Item = &[u64]> {
        self.walls.rows()
    }

    /// The conflicts, packed in the same way.
    pub fn conflict_rows(&self) -> impl ExactSizeIterator<Item = &[u64]> {
        self.conflicts.rows()
    }
}
