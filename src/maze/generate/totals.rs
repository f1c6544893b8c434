//! What the generators count as they go.

/// The walls and conflicts of a maze, or of a part of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CellTotals {
    pub walls: u64,
    pub conflicts: u64,
    /// The cells that a coin decides, and whose coin backtracking has flipped.
    pub flipped_coins: u64,
}

impl CellTotals {
    pub fn without_flips(walls: u64, conflicts: u64) -> Self {
        Self { walls, conflicts, flipped_coins: 0 }
    }
}

impl std::ops::AddAssign for CellTotals {
    fn add_assign(&mut self, other: Self) {
        self.walls += other.walls;
        self.conflicts += other.conflicts;
        self.flipped_coins += other.flipped_coins;
    }
}
