//! From a recipe to a whole maze: generating, then repair.

use super::{BitVolume, Border, Engine, Maze, Plan, Recipe, cartridge, repair};
use crate::error::Result;
use crate::memory;
use crate::progress::Progress;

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
        let plan = Plan::new(recipe, engine, progress)?;
        progress.begin("Generating", recipe.layers());
        let output = Some([walls.words_mut(), conflicts.words_mut()]);
        plan.run(recipe.seed, output, &|_| false, progress)?;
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
        let (table, border) = (recipe.whole_table(progress)?, Border::new(recipe));
        let cartridge_rows = Plan::cartridge_rows(recipe, &table);
        let (recipe, lid) = (recipe.clone(), border.lid()?);
        let mut maze = Self {
            recipe,
            table,
            walls,
            conflicts,
            changed: None,
            stranded: Default::default(),
            decisions: Default::default(),
            cartridge_rows,
            border,
            lid,
        };
        if maze.recipe.rules.is_cartridge() {
            let rows = &maze.cartridge_rows;
            maze.changed = Some(maze.derive(|y| cartridge::mirrored(rows[y].made ^ rows[y].kept))?);
        } else if maze.recipe.repair.is_some() {
            repair::repair(&mut maze, progress)?;
        }
        Ok(maze)
    }
}
