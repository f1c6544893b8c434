//! Builds a whole maze: by generating and perhaps repairing it, or by checking an imported volume against the rules.

use std::ops::Range;

use rayon::prelude::*;

use super::bit_volume::{BitVolume, pack_bits};
use super::border::Border;
use super::contexts::MIN_WORDS_PER_TASK;
use super::generate::{CpuBackend, CpuGenerator, Output, Storage, cartridge};
use super::grid::Grid;
use super::imported::{ImportedVolume, VolumeOrigin};
use super::recipe::Recipe;
use super::repair;
use super::rules::Rules;
use super::source::MazeSource;
use super::whole_maze::Maze;
use crate::error::{Error, Result};
use crate::memory;
use crate::progress::Progress;
use crate::rules::{REACH, Table};

impl Maze {
    /// Makes the recipe's maze, on all cores.
    ///
    /// # Errors
    /// If the recipe is invalid, past a limit, or too large for the free memory.
    pub fn generate(recipe: &Recipe) -> Result<Self, Error> {
        Self::generate_with_progress(recipe, &Progress::default())
    }

    /// As [`Self::generate`], while another thread watches `progress` or cancels it.
    ///
    /// # Errors
    /// As [`Self::generate`], or if it is cancelled.
    pub fn generate_with_progress(recipe: &Recipe, progress: &Progress) -> Result<Self, Error> {
        Ok(Self::build(&MazeSource::Generated(recipe.clone()), CpuBackend::fastest(), progress)?)
    }

    /// Takes cells of your own, and checks them against `rules`, so that [`Stats`](crate::Stats) can measure them.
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
    pub fn from_cells(
        size: [usize; 3],
        rules: Rules,
        mut is_wall: impl FnMut([i32; 3]) -> bool,
    ) -> Result<Self, Error> {
        let mut cells = BitVolume::within_limits(size.map(|side| side as u64))?;
        let columns = cells.words_per_row();
        for (row, words) in cells.words_mut().chunks_mut(columns).enumerate() {
            let [y, z] = [row % size[1], row / size[1]].map(|coordinate| coordinate as i32);
            let walls: Vec<_> = (0..size[0] as i32).map(|x| is_wall([x, y, z])).collect();
            words
                .iter_mut()
                .zip(walls.chunks(64))
                .for_each(|(word, walls)| *word = pack_bits(walls, |is_wall| is_wall));
        }
        let origin = VolumeOrigin { name: "volume".into(), ..VolumeOrigin::default() };
        let source = MazeSource::Imported { volume: ImportedVolume::new(cells, origin), rules };
        Ok(Self::of(&source)?)
    }

    /// As [`Self::build`], on all cores and with nobody watching its progress.
    pub(crate) fn of(source: &MazeSource) -> Result<Self> {
        Self::build(source, CpuBackend::fastest(), &Progress::default())
    }

    /// Generates the maze of a recipe, or checks an imported volume against its rules.
    pub(crate) fn build(source: &MazeSource, backend: CpuBackend, progress: &Progress) -> Result<Self> {
        Self::build_layers(source, 0..u64::MAX, backend, progress)
    }

    /// As [`Self::build`], for a caller that asks only about the cells of these layers. The others may read as open.
    pub(crate) fn build_layers(
        source: &MazeSource,
        wanted: Range<u64>,
        backend: CpuBackend,
        progress: &Progress,
    ) -> Result<Self> {
        source.check()?;
        let layer_count = source.grid().layer_count();
        let has_parts = source.recipe().is_none_or(|recipe| recipe.repair.is_none() && !recipe.rules.is_cartridge());
        let layers =
            if has_parts { wanted.start.min(layer_count)..wanted.end.min(layer_count) } else { 0..layer_count };
        let stored = with_neighbours(&layers, source.grid());
        memory::check_available(Self::bytes_for(source) / layer_count * (stored.end - stored.start), "this maze")?;
        match source {
            MazeSource::Generated(recipe) => {
                let generator = CpuGenerator::new(recipe, backend, progress)?;
                Self::generate_layers(recipe, &generator, layers, progress)
            }
            MazeSource::Imported { volume, .. } => Self::from_volume(source, volume, stored, progress),
        }
    }

    /// Generates the maze of a checked recipe. `generator` must have been made for this recipe, with any seed.
    pub(crate) fn generate_with(recipe: &Recipe, generator: &CpuGenerator, progress: &Progress) -> Result<Self> {
        Self::generate_layers(recipe, generator, 0..recipe.grid().layer_count(), progress)
    }

    fn generate_layers(
        recipe: &Recipe,
        generator: &CpuGenerator,
        layers: Range<u64>,
        progress: &Progress,
    ) -> Result<Self> {
        let size = recipe.size.map(|side| side as usize);
        let stored = with_neighbours(&layers, recipe.grid());
        let mut walls = BitVolume::reserved(size)?;
        let mut conflicts = BitVolume::reserved(size)?;
        progress.begin("Generating", stored.end);
        let mut flipped_coins = BitVolume::reserved(if recipe.backtrack.is_some() { size } else { [0; 3] })?;
        let mut lid = BitVolume::new([size[0], recipe.grid().rows_per_layer(), 1])?;
        let cells = Output { walls: walls.words_mut(), conflicts: conflicts.words_mut() };
        let storage = Storage { layers: stored, cells, flipped_coins: flipped_coins.words_mut(), lid: lid.words_mut() };
        generator.run(recipe.seed, Some(storage), &|_| false, progress)?;
        let mut maze = Self::from_generated(recipe, generator.table.clone(), walls, conflicts, progress)?;
        maze.layers = layers.start as usize..layers.end as usize;
        if recipe.backtrack.is_some() {
            maze.flipped_coins = Some(flipped_coins);
            maze.lid = lid;
        }
        Ok(maze)
    }

    /// The peak memory that building the maze of a checked source takes.
    pub(crate) fn bytes_for(source: &MazeSource) -> u64 {
        let volume_bytes = BitVolume::bytes_for(source.grid().size);
        match source {
            // The third volume holds the flipped coins.
            MazeSource::Generated(recipe) if recipe.backtrack.is_some() => 3 * volume_bytes,
            MazeSource::Generated(recipe) => 2 * volume_bytes + recipe.repair.map_or(0, |_| repair::bytes_for(recipe)),
            // The third volume holds the violations.
            MazeSource::Imported { .. } => 3 * volume_bytes,
        }
    }

    /// Completes a maze from what a generator made, repairing it if the recipe says so.
    pub(crate) fn from_generated(
        recipe: &Recipe,
        table: Table,
        walls: BitVolume,
        conflicts: BitVolume,
        progress: &Progress,
    ) -> Result<Self> {
        let mut maze = Self::from_parts(MazeSource::Generated(recipe.clone()), table, walls, conflicts)?;
        if recipe.rules.is_cartridge() {
            maze.cartridge_rows = CpuGenerator::cartridge_rows(recipe, &maze.table);
            let rows = &maze.cartridge_rows;
            maze.changed = Some(maze.volume_from_words(|y| cartridge::mirrored(rows[y].generated ^ rows[y].cleaned))?);
        } else if recipe.repair.is_some() {
            repair::repair(&mut maze, recipe, progress)?;
        }
        Ok(maze)
    }

    /// Finds the conflicts and the violations in some layers of an imported volume.
    fn from_volume(
        source: &MazeSource,
        volume: &ImportedVolume,
        layers: Range<u64>,
        progress: &Progress,
    ) -> Result<Self> {
        let mut walls = BitVolume::clone(&volume.cells);
        if volume.is_inverted {
            walls.invert();
        }
        // Finding the conflicts takes a maze, so it starts with an empty placeholder for them.
        let mut maze = Self::from_parts(source.clone(), source.table(progress)?, walls, BitVolume::new([0; 3])?)?;
        let mut conflicts = BitVolume::new(maze.size())?;
        let mut violations = BitVolume::new(maze.size())?;
        progress.begin("Checking", 0);
        let words = (conflicts.words_mut(), violations.words_mut()).into_par_iter().enumerate();
        let layer_words = maze.walls.words_per_row() * maze.grid().rows_per_layer();
        let words = words.take(layers.end as usize * layer_words).skip(layers.start as usize * layer_words);
        words.with_min_len(MIN_WORDS_PER_TASK).try_for_each(|(index, (conflicts, violations))| {
            let (evaluation, present) = maze.evaluate_word(index);
            *conflicts = evaluation.demanded[0] & evaluation.demanded[1] & present;
            *violations = evaluation.broken_by(maze.walls.words()[index], present) & !*conflicts;
            progress.check()
        })?;
        maze.conflicts = conflicts;
        maze.violations = Some(violations);
        Ok(maze)
    }

    fn from_parts(source: MazeSource, table: Table, walls: BitVolume, conflicts: BitVolume) -> Result<Self> {
        let border = match &source {
            MazeSource::Generated(recipe) => Border::new(recipe),
            MazeSource::Imported { .. } => Border::around_volume(source.grid()),
        };
        Ok(Self {
            table,
            layers: 0..source.grid().layer_count() as usize,
            source,
            walls,
            conflicts,
            changed: None,
            flipped_coins: None,
            violations: None,
            stranded: Default::default(),
            decisions: Default::default(),
            cartridge_rows: Vec::new(),
            lid: border.lid()?,
            border,
        })
    }
}

/// Some layers, and those that their contexts, their passages and the explanations of their cells reach.
fn with_neighbours(layers: &Range<u64>, grid: Grid) -> Range<u64> {
    const ABOVE: u64 = REACH as u64;
    const BELOW: u64 = 3;
    layers.start.saturating_sub(ABOVE)..(layers.end + BELOW).min(grid.layer_count())
}

impl BitVolume {
    /// An empty volume, if a maze may have this size.
    pub(crate) fn within_limits(size: [u64; 3]) -> Result<Self> {
        Self::check_limits(size)?;
        Self::new(size.map(|side| side as usize))
    }

    /// Checks that a maze may have this size.
    pub(crate) fn check_limits(size: [u64; 3]) -> Result<()> {
        Recipe { size, ..Recipe::default() }.check()
    }
}
