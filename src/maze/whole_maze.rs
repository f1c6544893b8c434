//! A whole maze in memory, and what can be read from it.

use std::sync::OnceLock;

use super::bit_volume::{BitVolume, inside_mask};
use super::border::Border;
use super::cell::Cell;
use super::generate::cartridge;
use super::grid::Grid;
use super::recipe::Recipe;
use super::source::MazeSource;
use crate::rules::Table;

/// A whole maze, at two bits a cell.
///
/// Cells are addressed as `[x, y, z]`. z points down: layer 0 is the top.
#[derive(Clone, Debug)]
pub struct Maze {
    pub(crate) source: MazeSource,
    /// The source as callers of the library see it.
    pub(super) public_recipe: Recipe,
    pub(crate) table: Table,
    pub(crate) walls: BitVolume,
    pub(crate) conflicts: BitVolume,
    /// The cells that repair or the cartridge's clean-up changed, where either ran.
    pub(crate) changed: Option<BitVolume>,
    /// Of cells that were handed in, those that go against a rule of an invariant and are no conflicts.
    pub(crate) violations: Option<BitVolume>,
    /// The cells of stranded patches, once `analysis` has been asked for them.
    pub(crate) stranded: OnceLock<BitVolume>,
    /// Kept once they have been worked out, where derived rules make that slow.
    pub(super) decisions: OnceLock<[BitVolume; 3]>,
    pub(crate) cartridge_rows: Vec<cartridge::Row>,
    pub(super) border: Border,
    pub(super) lid: BitVolume,
}

impl Maze {
    /// The recipe that this maze was made from.
    pub fn recipe(&self) -> &Recipe {
        &self.public_recipe
    }

    pub(crate) fn grid(&self) -> Grid {
        self.source.grid()
    }

    /// Cells along x, y and z.
    pub fn size(&self) -> [usize; 3] {
        self.walls.size()
    }

    /// Whether the cell is a wall; `false` outside the maze.
    pub fn is_wall(&self, cell: [i32; 3]) -> bool {
        self.walls.get(cell)
    }

    /// Whether the invariants demanded both values of the cell; `false` outside the maze.
    pub fn is_conflict(&self, cell: [i32; 3]) -> bool {
        self.conflicts.get(cell)
    }

    /// Whether the cell is inside the maze and not a wall.
    pub(crate) fn is_open(&self, cell: Cell) -> bool {
        self.walls.contains(cell) && !self.walls.get(cell)
    }

    pub(crate) fn is_changed(&self, cell: Cell) -> bool {
        self.changed.as_ref().is_some_and(|changed| changed.get(cell))
    }

    /// `false` until the stranded cells have been looked for.
    pub(crate) fn is_stranded(&self, cell: Cell) -> bool {
        self.stranded.get().is_some_and(|stranded| stranded.get(cell))
    }

    /// The open cells of word `index`.
    #[inline]
    pub(crate) fn open_word(&self, index: usize, column: usize) -> u64 {
        !self.walls.words()[index] & inside_mask(self.border.width, column)
    }
}
