//! The recipe, the coin, the bit volume, the CPU generators and repair.

mod band;
mod border;
pub mod cartridge;
mod coin;
mod contexts;
mod flat;
mod generate;
mod layers;
mod recipe;
mod reference;
mod relay;
mod repair;
#[cfg(test)]
mod tests;
mod volume;

pub use border::Border;
pub use contexts::decision_at;
pub use generate::{Engine, Plan, Tally};
pub use layers::{Layer, Layers};
pub use recipe::{CARTRIDGE_WIDTH, CustomRules, Edges, Fill, MOST_CELLS, Recipe, Rules};
pub use volume::{BitVolume, Cell, FACE_STEPS, cell_text, count_bits, inside_mask, offset, set_bits};

use crate::error::{Result, require};
use crate::memory;
use crate::progress::Progress;
use crate::rules::Table;

/// A whole maze, at two bits a cell.
///
/// Cells are addressed as `[x, y, z]`. z points down: layer 0 is the top.
#[derive(Clone, Debug)]
pub struct Maze {
    pub(crate) recipe: Recipe,
    pub(crate) table: Table,
    pub(crate) walls: BitVolume,
    pub(crate) conflicts: BitVolume,
    /// The cells that repair or the cartridge's clean-up changed, where either ran.
    pub(crate) changed: Option<BitVolume>,
    pub(crate) cartridge_rows: Vec<cartridge::Row>,
    border: Border,
    lid: BitVolume,
}

impl Maze {
    /// Makes the recipe's maze, on all cores.
    ///
    /// # Errors
    /// If the recipe is invalid, past a limit, or too large for the free memory.
    pub fn generate(recipe: &Recipe) -> Result<Self> {
        Self::generate_with(recipe, Engine::fastest(), &Progress::default())
    }

    pub(crate) fn generate_with(recipe: &Recipe, engine: Engine, progress: &Progress) -> Result<Self> {
        recipe.check()?;
        memory::reserve(Self::bytes_for(recipe), "this maze")?;
        let size = recipe.size.map(|side| side as usize);
        let (mut walls, mut conflicts) = (BitVolume::new(size)?, BitVolume::new(size)?);
        progress.begin("Generating", recipe.layers());
        let output = Some([walls.words_mut(), conflicts.words_mut()]);
        Plan::new(recipe, engine)?.run(recipe.seed, output, &|_| false, progress)?;
        Self::from_generated(recipe, walls, conflicts, progress)
    }

    /// The most memory that making the maze of a checked recipe takes.
    pub(crate) fn bytes_for(recipe: &Recipe) -> u64 {
        2 * BitVolume::bytes_for(recipe.size) + recipe.repair.map_or(0, |_| repair::bytes_for(recipe))
    }

    /// Completes a maze from what a generator made, repairing it if the recipe says so.
    pub(crate) fn from_generated(
        recipe: &Recipe,
        walls: BitVolume,
        conflicts: BitVolume,
        progress: &Progress,
    ) -> Result<Self> {
        let (table, border) = (recipe.table(), Border::new(recipe));
        let cartridge_rows = Plan::cartridge_rows(recipe, &table);
        let (recipe, lid) = (recipe.clone(), border.lid()?);
        let mut maze = Self { recipe, table, walls, conflicts, changed: None, cartridge_rows, border, lid };
        if maze.recipe.rules.is_cartridge() {
            let rows = &maze.cartridge_rows;
            maze.changed = Some(maze.derive(|y| cartridge::mirrored(rows[y].made ^ rows[y].kept))?);
        } else if maze.recipe.repair.is_some() {
            repair::repair(&mut maze, progress)?;
        }
        Ok(maze)
    }

    /// The recipe that this maze was made from.
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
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

    /// The open cells of word `index`.
    #[inline]
    pub(crate) fn open_word(&self, index: usize, column: usize) -> u64 {
        !self.walls.words()[index] & inside_mask(self.border.width, column)
    }
}

impl Recipe {
    pub(crate) fn contains(&self, cell: Cell) -> bool {
        (0..3).all(|axis| u64::try_from(cell[axis]).is_ok_and(|coordinate| coordinate < self.size[axis]))
    }

    pub(crate) fn check_contains(&self, cell: Cell) -> Result<()> {
        require!(self.contains(cell), "cell {} is outside the maze, which is {}", cell_text(cell), self.size_text());
        Ok(())
    }
}
