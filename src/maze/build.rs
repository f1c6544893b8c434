//! From a recipe to a whole maze: generating, then repair.

use rayon::prelude::*;

use super::bit_volume::BitVolume;
use super::border::Border;
use super::generate::{CpuBackend, CpuGenerator, cartridge};
use super::imported::{ImportedVolume, VolumeOrigin};
use super::recipe::Recipe;
use super::repair;
use super::rules::Rules;
use super::whole_maze::Maze;
use crate::error::Result;
use crate::memory;
use crate::progress::Progress;

impl BitVolume {
    /// An empty volume, if a maze may have this size.
    pub(crate) fn within_limits(size: [u64; 3]) -> Result<Self> {
        Self::check_limits(size)?;
        Self::new(size.map(|side| side as usize))
    }

    pub(crate) fn check_limits(size: [u64; 3]) -> Result<()> {
        Recipe { size, ..Recipe::default() }.check()
    }
}

impl Maze {
    /// Makes the recipe's maze, on all cores.
    ///
    /// # Errors
    /// If the recipe is invalid, past a limit, or too large for the free memory.
    pub fn generate(recipe: &Recipe) -> Result<Self> {
        Self::generate_with(recipe, CpuBackend::fastest(), &Progress::default())
    }

    /// Takes cells of your own, and checks them against `rules`, so that [`Stats`](crate::Stats) gives their figures.
    ///
    /// Nothing is known of what lies outside, so a rule that reads an outside cell does not match. 2D rules need a size
    /// of one layer.
    ///
    /// ```
    /// use entombed::{Maze, Rules, Stats};
    ///
    /// let solid = Maze::from_cells([3, 2, 1], Rules::Paper2d, |[_x, _y, _z]| true)?;
    /// assert_eq!(Stats::of(&solid)?.violations, Some(2));
    /// # Ok::<(), entombed::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the size is past a limit or too large for the free memory, or the rules do not apply to it.
    pub fn from_cells(size: [usize; 3], rules: Rules, mut is_wall: impl FnMut([i32; 3]) -> bool) -> Result<Self> {
        let mut cells = BitVolume::within_limits(size.map(|side| side as u64))?;
        cells.cells().for_each(|cell| cells.set(cell, is_wall(cell)));
        let origin = VolumeOrigin { name: "volume".into(), ..VolumeOrigin::default() };
        Self::generate(&Recipe::of_imported(ImportedVolume::new(cells, origin)).with_rules(rules))
    }

    /// Finds the conflicts and the violations of cells that were handed in.
    fn checked(recipe: &Recipe, given: &ImportedVolume, progress: &Progress) -> Result<Self> {
        let (size, mut walls) = (given.cells.size(), BitVolume::clone(&given.cells));
        if given.is_inverted {
            walls.invert();
        }
        let mut maze = Self::from_generated(recipe, walls, BitVolume::new([0; 3])?, progress)?;
        let (mut conflicts, mut violations) = (BitVolume::new(size)?, BitVolume::new(size)?);
        progress.begin("Checking", 0);
        let words = (conflicts.words_mut(), violations.words_mut()).into_par_iter().enumerate();
        words.with_min_len(1024).try_for_each(|(index, (conflicts, violations))| {
            let (verdict, present) = maze.evaluate_word(index);
            *conflicts = verdict.demanded[0] & verdict.demanded[1] & present;
            *violations = verdict.broken_by(maze.walls.words()[index], present) & !*conflicts;
            progress.check()
        })?;
        (maze.conflicts, maze.violations) = (conflicts, Some(violations));
        Ok(maze)
    }

    pub(crate) fn generate_with(recipe: &Recipe, engine: CpuBackend, progress: &Progress) -> Result<Self> {
        recipe.check()?;
        memory::reserve(Self::bytes_for(recipe), "this maze")?;
        if let Some(given) = &recipe.imported {
            return Self::checked(recipe, given, progress);
        }
        let size = recipe.size.map(|side| side as usize);
        let (mut walls, mut conflicts) = (BitVolume::new(size)?, BitVolume::new(size)?);
        let plan = CpuGenerator::new(recipe, engine, progress)?;
        progress.begin("Generating", recipe.layer_count());
        let output = Some([walls.words_mut(), conflicts.words_mut()]);
        plan.run(recipe.seed, output, &|_| false, progress)?;
        Self::from_generated(recipe, walls, conflicts, progress)
    }

    /// The most memory that making the maze of a checked recipe takes.
    pub(crate) fn bytes_for(recipe: &Recipe) -> u64 {
        (2 + u64::from(recipe.imported.is_some())) * BitVolume::bytes_for(recipe.size)
            + recipe.repair.map_or(0, |_| repair::bytes_for(recipe))
    }

    /// Completes a maze from what a generator made, repairing it if the recipe says so.
    pub(crate) fn from_generated(
        recipe: &Recipe,
        walls: BitVolume,
        conflicts: BitVolume,
        progress: &Progress,
    ) -> Result<Self> {
        let (table, border) = (recipe.table_with_lookahead(progress)?, Border::new(recipe));
        let cartridge_rows = CpuGenerator::cartridge_rows(recipe, &table);
        let (recipe, lid) = (recipe.clone(), border.lid()?);
        let mut maze = Self {
            recipe,
            table,
            walls,
            conflicts,
            changed: None,
            violations: None,
            stranded: Default::default(),
            decisions: Default::default(),
            cartridge_rows,
            border,
            lid,
        };
        if maze.recipe.rules.is_cartridge() {
            let rows = &maze.cartridge_rows;
            maze.changed = Some(maze.volume_from_words(|y| cartridge::mirrored(rows[y].generated ^ rows[y].cleaned))?);
        } else if maze.recipe.repair.is_some() {
            repair::repair(&mut maze, progress)?;
        }
        Ok(maze)
    }
}
