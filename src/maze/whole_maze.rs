//! A whole maze in memory, and what can be read from it.

use std::ops::Range;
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
    pub(crate) table: Table,
    /// The layers that may be asked about. They are all, except for a command that needs only a few.
    pub(crate) layers: Range<usize>,
    pub(crate) walls: BitVolume,
    pub(crate) conflicts: BitVolume,
    /// The cells that repair or the cartridge's clean-up changed, where either ran.
    pub(crate) changed: Option<BitVolume>,
    /// The cells that a coin decides and whose coin backtracking flipped, where that ran.
    pub(crate) flipped_coins: Option<BitVolume>,
    /// The cells of an imported volume that go against a rule of an invariant and are not conflicts.
    pub(crate) violations: Option<BitVolume>,
    /// The cells of stranded patches, once `analysis` has been asked for them.
    pub(crate) stranded: OnceLock<BitVolume>,
    /// A cache of [`Self::decision_planes`], used where derived rules make them slow to work out.
    pub(super) decisions: OnceLock<[BitVolume; 3]>,
    /// How each row of a cartridge maze was made. Other mazes have none.
    pub(crate) cartridge_rows: Vec<cartridge::Row>,
    pub(super) border: Border,
    /// The layer (in 2D, the row) above the first. It is stored because repair and backtracking may change it.
    pub(super) lid: BitVolume,
}

impl Maze {
    /// The recipe that this maze was made from. Cells of your own, from [`Self::from_cells`], have none.
    pub fn recipe(&self) -> Option<&Recipe> {
        self.source.recipe()
    }

    pub(crate) fn grid(&self) -> Grid {
        self.source.grid()
    }

    /// The number of cells along x, y and z.
    pub fn size(&self) -> [usize; 3] {
        self.walls.size()
    }

    /// Whether the cell is a wall.
    ///
    /// Outside the maze it is `false`, even where the recipe's `top` or `sides` gave the generator walls to read. To
    /// keep a player inside, check against [`Self::size`] too.
    pub fn is_wall(&self, cell: [i32; 3]) -> bool {
        self.walls.get(cell)
    }

    /// Whether the invariants demanded both values of the cell; `false` outside the maze.
    pub fn is_conflict(&self, cell: [i32; 3]) -> bool {
        self.conflicts.get(cell)
    }

    /// Whether a cell of a 3D maze, or of the lid just above it, is a wall.
    pub(crate) fn is_wall_or_lid(&self, [x, y, z]: Cell) -> bool {
        if z < 0 { self.lid.get([x, y, 0]) } else { self.walls.get([x, y, z]) }
    }

    /// Whether the cell is inside the maze and not a wall.
    pub(crate) fn is_open(&self, cell: Cell) -> bool {
        self.walls.contains(cell) && !self.walls.get(cell)
    }

    pub(crate) fn is_changed(&self, cell: Cell) -> bool {
        self.changed.as_ref().is_some_and(|changed| changed.get(cell))
    }

    /// Whether the cell is in a stranded patch; `false` until those have been looked for.
    pub(crate) fn is_stranded(&self, cell: Cell) -> bool {
        self.stranded.get().is_some_and(|stranded| stranded.get(cell))
    }

    /// The open cells of a layer, or of a row of a 2D maze.
    pub(crate) fn open_words(&self, layer: usize) -> Vec<u64> {
        let columns = self.walls.words_per_row();
        let words = columns * self.grid().rows_per_layer();
        let mut open: Vec<_> = self.walls.words()[layer * words..][..words].iter().map(|walls| !walls).collect();
        for row in open.chunks_mut(columns) {
            row[columns - 1] &= inside_mask(self.border.width, columns - 1);
        }
        open
    }

    /// The open cells of word `index`, which is at `column` in its row.
    #[inline]
    pub(crate) fn open_word(&self, index: usize, column: usize) -> u64 {
        !self.walls.words()[index] & inside_mask(self.border.width, column)
    }
}
