//! The statistics of a maze.

use std::fmt;

use super::local_counts::local_counts;
use super::regions::{count_stranded_patches, regions};
use super::route::descent_length;
use crate::error::{Error, Result, require};
use crate::maze::{BitVolume, CpuBackend, CpuGenerator, Maze, MazeSource, Recipe};
use crate::progress::Progress;

/// The value of one statistic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Statistic {
    Count(u64),
    Mean(f64),
}

impl Statistic {
    pub fn as_f64(self) -> f64 {
        match self {
            Self::Count(count) => count as f64,
            Self::Mean(mean) => mean,
        }
    }
}

/// A precision applies only to a mean.
impl fmt::Display for Statistic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(count) => count.fmt(out),
            Self::Mean(mean) => mean.fmt(out),
        }
    }
}

/// Each statistic under its JSON key.
type NamedValues = Vec<(&'static str, Option<Statistic>)>;

/// The entries of those counts that a maze has.
fn present<const N: usize>(
    counts: [(&'static str, Option<u64>); N],
) -> impl Iterator<Item = (&'static str, Option<Statistic>)> {
    counts.into_iter().filter_map(|(key, count)| Some((key, Some(Statistic::Count(count?)))))
}

/// The statistics that can be counted without storing a whole maze.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// All cells.
    pub cells: u64,
    /// Wall cells.
    pub walls: u64,
    /// Cells of which the invariants demanded both values.
    pub conflicts: u64,
    /// With backtracking, the cells that a coin decides and whose value is not the seed's coin.
    pub flipped_coins: Option<u64>,
}

impl Counts {
    /// Counts the recipe's maze while holding only a few layers, so that their number has no limit.
    ///
    /// # Errors
    /// If the recipe is invalid, or asks for repair, which needs the whole maze.
    pub fn of(recipe: &Recipe) -> Result<Self, Error> {
        Self::with_progress(recipe, &Progress::default())
    }

    /// As [`Self::of`], while another thread watches `progress` or cancels it.
    ///
    /// # Errors
    /// As [`Self::of`], or if it is cancelled.
    pub fn with_progress(recipe: &Recipe, progress: &Progress) -> Result<Self, Error> {
        require!(recipe.repair.is_none(), "repair needs the whole maze, so it cannot apply to a quick count");
        let generator = CpuGenerator::new(recipe, CpuBackend::fastest(), progress)?;
        Ok(Self::streamed(recipe, &generator, progress)?)
    }

    /// Counts the maze as it is before any repair. `generator` must have been made for this recipe, with any seed.
    pub(crate) fn streamed(recipe: &Recipe, generator: &CpuGenerator, progress: &Progress) -> Result<Self> {
        progress.begin("Counting", recipe.grid().layer_count());
        let totals = generator.run(recipe.seed, None, &|_| false, progress)?.unwrap_or_default();
        Ok(Self {
            cells: recipe.grid().cell_count(),
            walls: totals.walls,
            conflicts: totals.conflicts,
            flipped_coins: recipe.backtrack.map(|_| totals.flipped_coins),
        })
    }

    pub(crate) fn of_maze(maze: &Maze) -> Self {
        Self {
            cells: maze.grid().cell_count(),
            walls: maze.walls.count(),
            conflicts: maze.conflicts.count(),
            flipped_coins: maze.flipped_coins.as_ref().map(BitVolume::count),
        }
    }

    pub(crate) fn named_values(&self) -> NamedValues {
        let Self { cells, walls, conflicts, flipped_coins } = *self;
        present([
            ("cells", Some(cells)),
            ("walls", Some(walls)),
            ("conflicts", Some(conflicts)),
            ("flipped_coins", flipped_coins),
        ])
        .collect()
    }
}

/// All statistics of a maze. Neighbours share a face; for a 2D maze, read "row" for "layer".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Cells, walls and conflicts.
    pub counts: Counts,
    /// Cells that no rule decides, which leaves them to the coin. In an imported maze, these are the cells that
    /// no invariant decides.
    pub random_choices: u64,
    /// Connected sets of open cells.
    pub regions: u64,
    /// Cells in the largest region.
    pub largest_region: u64,
    /// Open cells with exactly one open neighbour inside the maze.
    pub dead_ends: u64,
    /// Cells on the shortest open path from the first layer to the last, if there is one.
    pub descent_length: Option<u64>,
    /// 2x2 squares of one kind, in any axis plane.
    pub uniform_squares: u64,
    /// Sets of open cells connected within one layer, the last aside, with no open cell beneath.
    pub stranded_patches: u64,
    /// In a repaired or an imported maze, the cells that go against a rule of an invariant.
    pub violations: Option<u64>,
    /// After repair, the cells inside the maze that it changed.
    pub repaired_cells: Option<u64>,
    /// Independent loops: pairs of open neighbours, less open cells, plus regions. A perfect maze has none.
    pub loops: u64,
    /// Open cells with three or more open neighbours.
    pub junctions: u64,
    /// If the invariants are not the paper's, the cells that go against a rule of the paper's.
    pub paper_violations: Option<u64>,
    links: u64,
    corridor_cells: u64,
    straight_lines: u64,
}

impl Stats {
    /// Analyses a maze, on all cores.
    ///
    /// # Errors
    /// If there is too little free memory.
    pub fn of(maze: &Maze) -> Result<Self, Error> {
        Self::with_progress(maze, &Progress::default())
    }

    /// As [`Self::of`], while another thread watches `progress` or cancels it.
    ///
    /// # Errors
    /// As [`Self::of`], or if it is cancelled.
    pub fn with_progress(maze: &Maze, progress: &Progress) -> Result<Self, Error> {
        let ((regions, descent), (local, stranded_patches)) = rayon::join(
            || rayon::join(|| regions(maze, progress), || descent_length(maze, progress)),
            || (local_counts(maze, progress), count_stranded_patches(maze, progress)),
        );
        let regions = regions?;
        let local = local?;
        let repaired = if maze.source.is_repaired() { maze.changed.as_ref() } else { None };
        let reports_violations = repaired.is_some() || maze.violations.is_some();
        let counts = Counts::of_maze(maze);
        Ok(Self {
            counts,
            random_choices: local.random_choices,
            regions: regions.count,
            largest_region: regions.largest.cells,
            dead_ends: local.dead_ends,
            descent_length: descent?,
            uniform_squares: local.uniform_squares,
            stranded_patches: stranded_patches?,
            violations: reports_violations.then_some(local.violations),
            repaired_cells: repaired.map(BitVolume::count),
            loops: local.links + regions.count - (counts.cells - counts.walls),
            junctions: local.junctions,
            paper_violations: maze.paper_violations(),
            links: local.links,
            corridor_cells: local.corridor_cells,
            straight_lines: local.straight_lines,
        })
    }

    /// The mean number of steps between two cells that are junctions or dead ends, if there are any.
    pub fn corridor_length(&self) -> Option<f64> {
        // Each cell within a corridor joins two links into one.
        let corridors = self.links - self.corridor_cells;
        (corridors > 0).then(|| self.links as f64 / corridors as f64)
    }

    /// The mean number of cells in a whole straight line of two or more open cells, if there is any.
    pub fn straight_length(&self) -> Option<f64> {
        (self.straight_lines > 0).then(|| (self.links + self.straight_lines) as f64 / self.straight_lines as f64)
    }

    /// Statistics that are all zero, with each optional one that a maze from any of these sources has.
    pub(crate) fn zero_for<'a>(sources: impl Iterator<Item = &'a MazeSource> + Clone) -> Self {
        let zero_if_any = |has: fn(&MazeSource) -> bool| sources.clone().any(has).then_some(0);
        let flipped_coins = zero_if_any(|source| source.recipe().is_some_and(|recipe| recipe.backtrack.is_some()));
        Self {
            counts: Counts { cells: 0, walls: 0, conflicts: 0, flipped_coins },
            random_choices: 0,
            regions: 0,
            largest_region: 0,
            dead_ends: 0,
            descent_length: None,
            uniform_squares: 0,
            stranded_patches: 0,
            violations: zero_if_any(|source| source.is_repaired() || source.is_imported()),
            repaired_cells: zero_if_any(MazeSource::is_repaired),
            loops: 0,
            junctions: 0,
            paper_violations: zero_if_any(|source| !source.rules().has_paper_invariants()),
            links: 0,
            corridor_cells: 0,
            straight_lines: 0,
        }
    }

    pub(crate) fn named_values(&self) -> NamedValues {
        // No coin decided the cells of an imported volume.
        let is_imported = self.violations.is_some() && self.repaired_cells.is_none();
        let mut values = self.counts.named_values();
        values.extend(present([
            ("paper_violations", self.paper_violations),
            ("random_choices", (!is_imported).then_some(self.random_choices)),
            ("regions", Some(self.regions)),
            ("largest_region", Some(self.largest_region)),
            ("dead_ends", Some(self.dead_ends)),
        ]));
        values.push(("descent_length", self.descent_length.map(Statistic::Count)));
        values.extend(present([
            ("uniform_squares", Some(self.uniform_squares)),
            ("stranded_patches", Some(self.stranded_patches)),
            ("violations", self.violations),
            ("repaired_cells", self.repaired_cells),
            ("loops", Some(self.loops)),
            ("junctions", Some(self.junctions)),
        ]));
        values.push(("corridor_length", self.corridor_length().map(Statistic::Mean)));
        values.push(("straight_length", self.straight_length().map(Statistic::Mean)));
        values
    }
}

impl Maze {
    /// A warning for the user about this maze: how it was read, that it used no coin, or that repair fell short.
    pub(crate) fn warning(&self) -> Option<String> {
        let recipe = match &self.source {
            MazeSource::Generated(recipe) => recipe,
            MazeSource::Imported { .. } => return None,
        };
        if recipe.repair.is_some() {
            let broken = count_violations(self);
            if broken > 0 {
                return Some(format!(
                    "repair left {broken} cells that go against a rule; these rules or fixed borders may allow no solution"
                ));
            }
        }
        if self.layers.len() as u64 != self.grid().layer_count() || uses_coin(self) {
            return None;
        }
        let consequence =
            if recipe.has_random_border() { " inside its borders" } else { ", so every seed gives the same one" };
        Some(format!("this maze used no coin{consequence}"))
    }
}

/// Counts the cells that go against a rule of an invariant.
fn count_violations(maze: &Maze) -> u64 {
    let mut violations = 0;
    for (index, &walls) in maze.walls.words().iter().enumerate() {
        let (evaluation, present) = maze.evaluate_word(index);
        violations += u64::from(evaluation.broken_by(walls, present).count_ones());
    }
    violations
}

/// Whether the rules leave any cell to the coin.
fn uses_coin(maze: &Maze) -> bool {
    (0..maze.walls.words().len()).any(|index| {
        let (evaluation, present) = maze.evaluate_word(index);
        evaluation.left_to_coin(present) != 0
    })
}
