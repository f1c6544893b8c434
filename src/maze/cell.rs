//! The coordinates of a cell, and boxes of cells.

use std::ops::Range;

use crate::axis::Axis;

/// A cell's x, y and z. It may lie outside the maze.
pub type Cell = [i32; 3];

/// The steps to the six cells that share a face with a cell.
pub const FACE_STEPS: [Cell; 6] = [[-1, 0, 0], [1, 0, 0], [0, -1, 0], [0, 1, 0], [0, 0, -1], [0, 0, 1]];

/// The cell that lies `by` away from `cell`.
pub fn offset(cell: Cell, by: Cell) -> Cell {
    [cell[0] + by[0], cell[1] + by[1], cell[2] + by[2]]
}

/// A cell as users write it.
pub fn cell_text([x, y, z]: Cell) -> String {
    format!("{x},{y},{z}")
}

/// An axis-aligned box of whole cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellBox {
    pub start: Cell,
    /// One past the last cell along each axis.
    pub end: Cell,
}

impl CellBox {
    pub fn of_cell(cell: Cell) -> Self {
        Self { start: cell, end: offset(cell, [1; 3]) }
    }

    pub fn range(&self, axis: Axis) -> Range<i32> {
        self.start[axis]..self.end[axis]
    }

    pub fn size(&self) -> [i32; 3] {
        Axis::ALL.map(|axis| self.end[axis] - self.start[axis])
    }

    #[inline]
    pub fn contains(&self, cell: Cell) -> bool {
        Axis::ALL.into_iter().all(|axis| self.range(axis).contains(&cell[axis]))
    }

    /// The cells that are in both boxes, if there are any.
    pub fn intersection(self, other: Self) -> Option<Self> {
        let start = Axis::ALL.map(|axis| self.start[axis].max(other.start[axis]));
        let end = Axis::ALL.map(|axis| self.end[axis].min(other.end[axis]));
        Axis::ALL.into_iter().all(|axis| start[axis] < end[axis]).then_some(Self { start, end })
    }

    /// Up to six overlapping boxes that make up this one without a box inside it.
    pub fn slabs_around(self, inner: Self) -> impl Iterator<Item = Self> {
        let slabs = Axis::ALL.into_iter().flat_map(move |axis| {
            let [mut before, mut after] = [self; 2];
            before.end[axis] = inner.start[axis];
            after.start[axis] = inner.end[axis];
            [before, after]
        });
        slabs.filter(|slab| !slab.size().contains(&0))
    }

    /// The smallest box that holds both.
    pub fn union(self, other: Self) -> Self {
        Self {
            start: Axis::ALL.map(|axis| self.start[axis].min(other.start[axis])),
            end: Axis::ALL.map(|axis| self.end[axis].max(other.end[axis])),
        }
    }
}

pub fn is_made_before([x, y, z]: Cell, [other_x, other_y, other_z]: Cell) -> bool {
    [z, y, x] < [other_z, other_y, other_x]
}
