//! What the generators count as they go.

/// The walls and conflicts of a maze, or of a part of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CellTotals {
    pub walls: u64,
    pub conflicts: u64,
}

impl std::ops::AddAssign for CellTotals {
    fn add_assign(&mut self, other: Self) {
        self.walls += other.walls;
        self.conflicts += other.conflicts;
    }
}
