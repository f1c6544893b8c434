//! Generates and analyses the mazes of one recipe, seed by seed.

use anyhow::Result;
use clap::ArgMatches;
use rayon::prelude::*;

use super::sweep::Combination;
use crate::analysis::{Analysis, Counts, SeedRange, Stats, conflicts_by_context, conflicts_by_layer};
use crate::axis::Axis;
use crate::cli::maze_builder::{self, MazeBuilder};
use crate::error::require;
use crate::maze::{CpuGenerator, Maze, MazeSource};
use crate::memory;
use crate::named::named_enum;
use crate::progress::Progress;
use crate::scene::Scene;

/// Up to this size the threads share out the seeds. Above it they share each maze, so that memory holds only one.
const MAX_CELLS_ON_ONE_THREAD: u64 = 1 << 21;
/// The seeds that are analysed at once have about this many cells for each thread.
const BATCH_CELLS_PER_THREAD: u64 = 1 << 23;
const MAX_BATCH_SEEDS_PER_THREAD: u64 = 256;

named_enum! {
    /// What the conflicts are counted by.
    pub enum Breakdown { Context = "context", X = "x", Y = "y", Z = "z" }
}

/// What is asked of every maze.
#[derive(Clone, Copy)]
pub struct Request {
    pub is_quick: bool,
    pub breakdown: Option<Breakdown>,
}

impl Request {
    /// Fails if the mazes of this combination cannot be analysed.
    pub fn check(self, Combination { scene, uses_gpu, .. }: &Combination) -> Result<()> {
        require!(
            !self.is_quick || !scene.source.is_repaired(),
            "--repair needs the whole maze, which --quick does not hold"
        );
        if !self.is_quick {
            maze_builder::check_analyses_fit(scene, &[Analysis::Regions, Analysis::Path])?;
        }
        match scene.source.recipe() {
            Some(recipe) if self.is_quick && !uses_gpu => recipe.check_streamable()?,
            _ => {
                scene.source.check()?;
                memory::check_available(Maze::bytes_for(&scene.source), "this maze")?;
            }
        }
        Ok(())
    }

    /// The JSON keys of the statistics that a maze from any of these sources has.
    pub fn keys<'a>(self, sources: impl Iterator<Item = &'a MazeSource> + Clone) -> Vec<&'static str> {
        let stats = Stats::zero_for(sources);
        let values = if self.is_quick { stats.counts.named_values() } else { stats.named_values() };
        values.into_iter().map(|(key, _)| key).collect()
    }
}

/// The results for one maze.
pub struct Run {
    /// An imported volume has no seed.
    pub seed: Option<u64>,
    pub counts: Counts,
    /// Each statistic under its JSON key.
    pub statistics: Vec<(&'static str, Option<u64>)>,
    /// The conflicts of each context or layer, if they were asked for.
    pub breakdown: Vec<(String, u64)>,
    pub warning: Option<String>,
}

impl Run {
    /// The value of a statistic, unless this maze has none.
    pub fn value(&self, key: &str) -> Option<u64> {
        self.statistics.iter().find(|(name, _)| *name == key).and_then(|&(_, value)| value)
    }
}

pub struct Analyser<'a> {
    request: Request,
    scene: &'a Scene,
    method: Method,
    /// How many mazes are analysed at once.
    batch_size: u64,
}

/// How the mazes are made. A generator is set up once for all seeds, since that can take longer than a small maze.
enum Method {
    Cpu(Box<CpuGenerator>),
    /// The maze is an imported volume, or the GPU generates it.
    Built(MazeBuilder),
}

impl<'a> Analyser<'a> {
    pub fn new(
        matches: &ArgMatches,
        request: Request,
        Combination { scene, uses_gpu, .. }: &'a Combination,
        seed_count: u64,
        progress: &Progress,
    ) -> Result<Self> {
        let Some(recipe) = scene.source.recipe().filter(|_| !uses_gpu) else {
            let builder = MazeBuilder::on(matches, scene, *uses_gpu)?;
            return Ok(Self { request, scene, method: Method::Built(builder), batch_size: 1 });
        };
        let cells = scene.grid().cell_count();
        let mut backend = scene.generator.cpu_backend();
        let mut batch_size = 1;
        if seed_count > 1 && cells <= MAX_CELLS_ON_ONE_THREAD {
            backend = backend.on_one_thread();
            let seeds_per_thread = (BATCH_CELLS_PER_THREAD / cells).min(MAX_BATCH_SEEDS_PER_THREAD);
            batch_size = seeds_per_thread * rayon::current_num_threads() as u64;
        }
        let generator = CpuGenerator::new(recipe, backend, progress)?;
        Ok(Self { request, scene, method: Method::Cpu(Box::new(generator)), batch_size })
    }

    /// Passes on the run of each seed in order. Without `seeds`, the one run is that of the scene's own maze.
    pub fn analyse_seeds(
        &self,
        seeds: Option<SeedRange>,
        progress: &Progress,
        mut accept: impl FnMut(Run) -> Result<()>,
    ) -> Result<()> {
        let Some(seeds) = seeds else { return accept(self.analyse(self.scene, progress)?) };
        let analyse_seed = |index| {
            let mut scene = self.scene.clone();
            scene.source.recipe_mut_for("--seeds")?.seed = seeds.seed(index);
            self.analyse(&scene, progress)
        };
        for first in (0..seeds.count()).step_by(self.batch_size as usize) {
            let end = first.saturating_add(self.batch_size).min(seeds.count());
            let runs: Vec<Result<Run>> = if end - first == 1 {
                vec![analyse_seed(first)]
            } else {
                (first..end).into_par_iter().map(analyse_seed).collect()
            };
            for run in runs {
                accept(run?)?;
            }
        }
        Ok(())
    }

    fn analyse(&self, scene: &Scene, progress: &Progress) -> Result<Run> {
        let recipe = || scene.source.recipe_for("generating");
        let seed = scene.source.recipe().map(|recipe| recipe.seed);
        let maze = match &self.method {
            Method::Cpu(generator) if self.request.is_quick => {
                let counts = Counts::streamed(recipe()?, generator, progress)?;
                return Ok(Run {
                    seed,
                    counts,
                    statistics: counts.named_values(),
                    breakdown: Vec::new(),
                    warning: None,
                });
            }
            Method::Cpu(generator) => Maze::generate_with(recipe()?, generator, progress)?,
            Method::Built(builder) => builder.build(scene, progress)?,
        };
        let (counts, statistics) = if self.request.is_quick {
            let counts = Counts::of_maze(&maze);
            (counts, counts.named_values())
        } else {
            let stats = Stats::with_progress(&maze, progress)?;
            (stats.counts, stats.named_values())
        };
        let breakdown = match self.request.breakdown {
            Some(breakdown) => breakdown.count(&maze, progress)?,
            None => Vec::new(),
        };
        let listed: u64 = breakdown.iter().map(|(_, count)| count).sum();
        let is_partial = self.request.breakdown.is_some() && listed < counts.conflicts;
        let partial_warning =
            is_partial.then(|| "there are too many conflict contexts for --by to list them all".into());
        Ok(Run { seed, counts, statistics, breakdown, warning: partial_warning.or_else(|| maze.warning()) })
    }
}

impl Breakdown {
    /// The conflicts of each context, named by its digits, or of each layer.
    fn count(self, maze: &Maze, progress: &Progress) -> Result<Vec<(String, u64)>> {
        let axis = match self {
            Self::X => Axis::X,
            Self::Y => Axis::Y,
            Self::Z => Axis::Z,
            Self::Context => {
                let stencil = maze.table.stencil();
                let counts = conflicts_by_context(maze, progress)?.into_iter();
                return Ok(counts.map(|(context, count)| (stencil.format_context(context), count)).collect());
            }
        };
        let counts = conflicts_by_layer(maze, &[], progress)?;
        Ok(counts[axis].iter().enumerate().map(|(layer, &count)| (layer.to_string(), count)).collect())
    }
}
