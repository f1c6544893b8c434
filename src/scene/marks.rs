//! Decides which cells a scene shows as solid, and which it marks in colour.

use super::Scene;
use super::style::Show;
use crate::maze::{BitVolume, Cell, Maze};

/// A kind of cell that is highlighted in a colour of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// The rules disagreed about the cell when it was generated.
    Conflict,
    /// Repair, or the cartridge's clean-up, changed the cell.
    Changed,
    /// Backtracking flipped the coin that decides the cell.
    FlippedCoin,
    /// The cell is part of an imported volume, and breaks an invariant.
    Violation,
}

impl Mark {
    pub fn title(self) -> &'static str {
        match self {
            Self::Conflict => "conflict",
            Self::Changed => "changed",
            Self::FlippedCoin => "flipped coin",
            Self::Violation => "violation",
        }
    }

    /// The cells that have this mark, if the maze records them.
    pub fn cells(self, maze: &Maze) -> Option<&BitVolume> {
        match self {
            Self::Conflict => Some(&maze.conflicts),
            Self::Changed => maze.changed.as_ref(),
            Self::FlippedCoin => maze.flipped_coins.as_ref(),
            Self::Violation => maze.violations.as_ref(),
        }
    }
}

impl Scene {
    /// Whether the cell is a conflict that the style marks.
    pub fn marks_conflict(&self, maze: &Maze, cell: Cell) -> bool {
        maze.is_conflict(cell) && maze.context(cell).is_some_and(|context| self.style.marks_context(context))
    }

    /// What is marked beside conflicts and stranded cells: changed cells, flipped coins, or the violations of a volume.
    pub fn secondary_mark(&self) -> Option<Mark> {
        if self.style.show_repaired {
            return Some(if self.source.backtracks() { Mark::FlippedCoin } else { Mark::Changed });
        }
        let marks_violations =
            self.source.is_imported() && self.style.marks_conflicts() && self.style.conflict_contexts.is_empty();
        marks_violations.then_some(Mark::Violation)
    }

    pub fn has_secondary_mark(&self, maze: &Maze, cell: Cell) -> bool {
        self.secondary_mark().and_then(|mark| mark.cells(maze)).is_some_and(|cells| cells.get(cell))
    }

    pub fn is_marked(&self, maze: &Maze, cell: Cell) -> bool {
        self.has_secondary_mark(maze, cell)
            || (self.style.show_stranded && maze.is_stranded(cell))
            || self.marks_conflict(maze, cell)
    }

    /// Whether the cell is drawn as a whole cube, provided that it is in the clip region.
    pub fn is_shown_solid(&self, maze: &Maze, cell: Cell) -> bool {
        match self.style.show {
            Show::Walls => maze.is_wall(cell),
            Show::Paths => maze.is_open(cell),
            Show::Conflicts => self.is_marked(maze, cell),
        }
    }
}
