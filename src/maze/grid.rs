//! The size and the number of dimensions of a maze, and the limits on them.

use super::cell::{Cell, cell_text};
use crate::axis::Axis;
use crate::error::{Result, require};
use crate::rules::Dimension;

pub const MAX_SIDE: u64 = 32_768;
/// The limit on a maze that is stored whole, with each row rounded up to whole words.
pub const MAX_CELLS: u64 = 1 << 33;

/// The shape of a maze, whether it is generated or imported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    /// The number of cells along x, y and z.
    pub size: [u64; 3],
    pub dimension: Dimension,
}

impl Grid {
    pub fn is_2d(&self) -> bool {
        self.dimension == Dimension::Two
    }

    pub fn contains(&self, cell: Cell) -> bool {
        Axis::ALL.into_iter().all(|axis| u64::try_from(cell[axis]).is_ok_and(|coordinate| coordinate < self.size[axis]))
    }

    pub fn check_contains(&self, cell: Cell) -> Result<()> {
        require!(self.contains(cell), "cell {} is outside the maze, which is {}", cell_text(cell), self.size_text());
        Ok(())
    }

    /// The axis along which the maze grows: z, or y for a 2D maze.
    pub fn descent_axis(&self) -> Axis {
        if self.is_2d() { Axis::Y } else { Axis::Z }
    }

    /// The axes that the maze extends along: x and y, and in 3D also z.
    pub fn axes(&self) -> &'static [Axis] {
        &Axis::ALL[..=self.descent_axis() as usize]
    }

    /// The number of layers; for a 2D maze, of rows.
    pub fn layer_count(&self) -> u64 {
        self.size[self.descent_axis()]
    }

    pub fn rows_per_layer(&self) -> usize {
        if self.is_2d() { 1 } else { self.size[1] as usize }
    }

    /// The number of cells, which saturates at `u64::MAX`.
    pub fn cell_count(&self) -> u64 {
        self.size.iter().fold(1, |cells, &side| cells.saturating_mul(side))
    }

    /// The size as users write it.
    pub fn size_text(&self) -> String {
        let sides: Vec<_> = self.axes().iter().map(|&axis| self.size[axis].to_string()).collect();
        sides.join("x")
    }

    pub(super) fn check_has_cells(&self) -> Result<()> {
        require!(!self.size.contains(&0), "size {} has no cells: each side must be at least 1", self.size_text());
        require!(!self.is_2d() || self.size[2] == 1, "a 2D maze has one layer, not {}", self.size[2]);
        Ok(())
    }

    /// Checks the limits that hold even if only one layer is in memory at a time.
    pub(super) fn check_layer_limits(&self) -> Result<()> {
        let layer_sides = &self.size[..self.descent_axis() as usize];
        self.check_sides(layer_sides)?;
        let size = self.size_text();
        require!(self.cell_count() < u64::MAX, "size {size} has more cells than can be counted; the limit is 2^64");
        Ok(())
    }

    /// Checks the limits on a maze that is stored whole.
    pub(super) fn check_whole_limits(&self) -> Result<()> {
        self.check_sides(&self.size)?;
        let [x, y, z] = self.size;
        let size = self.size_text();
        require!(
            x.next_multiple_of(64) * y * z <= MAX_CELLS,
            "size {size} is past the limit of 2^33 ({MAX_CELLS}) cells, counting x rounded up to a multiple of 64"
        );
        Ok(())
    }

    fn check_sides(&self, sides: &[u64]) -> Result<()> {
        let fits = sides.iter().all(|&side| side <= MAX_SIDE);
        require!(fits, "size {} is past the limit of {MAX_SIDE} cells a side", self.size_text());
        Ok(())
    }
}
