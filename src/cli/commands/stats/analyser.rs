//! Generates and analyses the maze of one recipe, with any seed.

use std::collections::VecDeque;
use std::sync::Arc;

use clap::ArgMatches;

use super::sweep::Combination;
use crate::analysis::{Analysis, Counts, Statistic, Stats, conflicts_by_context, conflicts_by_layer};
use crate::axis::Axis;
use crate::cli::maze_builder::{self, MazeBuilder};
use crate::error::{Result, require};
use crate::maze::{CpuGenerator, Maze, MazeSource, Recipe};
use crate::memory;
use crate::named::named_enum;
use crate::progress::Progress;
use crate::rules::Lookahead;
use crate::scene::{Generator, Scene};

/// Up to this size the threads share out the mazes. Above it they share each maze, so that memory holds only one.
const MAX_CELLS_ON_ONE_THREAD: u64 = 1 << 21;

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
    pub fn check(self, Combination { scene, uses_gpu, .. }: &Combination, progress: &Progress) -> Result<()> {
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
        if let Some(recipe) = scene.source.recipe().filter(|recipe| recipe.lookahead > 0) {
            // Only deriving the rules shows whether they are past a limit. They are cached for later.
            Lookahead::of(&recipe.rules.set(), recipe.lookahead, progress)?;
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
    pub statistics: Vec<(&'static str, Option<Statistic>)>,
    /// The conflicts of each context or layer, if they were asked for.
    pub breakdown: Vec<(String, u64)>,
    pub warning: Option<String>,
}

impl Run {
    pub fn conflict_rate(&self) -> f64 {
        self.counts.conflicts as f64 / self.counts.cells as f64
    }

    /// The numbers of this run's row: its seed, and then the statistic of each key. The maze may lack any of them.
    pub fn row(&self, keys: &[&str]) -> impl Iterator<Item = Option<Statistic>> {
        [self.seed.map(Statistic::Count)].into_iter().chain(keys.iter().map(|key| self.value_of(key)))
    }

    pub fn value_of(&self, key: &str) -> Option<Statistic> {
        self.statistics.iter().find(|&&(name, _)| name == key)?.1
    }
}

pub struct Analyser<'a> {
    request: Request,
    scene: &'a Scene,
    method: Method,
    /// Whether a maze gets only one thread, so that several should be analysed at once.
    pub is_single_threaded: bool,
}

/// How the mazes are made. A generator is set up once for all seeds, since that can take longer than a small maze.
enum Method {
    Cpu(Arc<CpuGenerator>),
    /// The maze is an imported volume, or the GPU generates it.
    Built(MazeBuilder),
}

/// The generators of the latest combinations, which those that differ only in their seed share.
#[derive(Default)]
pub struct Generators(VecDeque<(Generator, Arc<CpuGenerator>)>);

impl Generators {
    fn get(
        &mut self,
        recipe: &Recipe,
        kind: Generator,
        make: impl FnOnce() -> Result<CpuGenerator>,
    ) -> Result<Arc<CpuGenerator>> {
        const MAX_KEPT: usize = 256;
        let fits =
            |generator: &CpuGenerator| generator.recipe == Recipe { seed: generator.recipe.seed, ..recipe.clone() };
        if let Some((_, kept)) = self.0.iter().find(|(kept_kind, kept)| *kept_kind == kind && fits(kept)) {
            return Ok(kept.clone());
        }
        let generator = Arc::new(make()?);
        self.0.truncate(MAX_KEPT - 1);
        self.0.push_front((kind, generator.clone()));
        Ok(generator)
    }
}

impl<'a> Analyser<'a> {
    pub fn new(
        matches: &ArgMatches,
        request: Request,
        Combination { scene, uses_gpu, .. }: &'a Combination,
        is_one_of_many: bool,
        generators: &mut Generators,
        progress: &Progress,
    ) -> Result<Self> {
        let Some(recipe) = scene.source.recipe().filter(|_| !uses_gpu) else {
            let builder = MazeBuilder::on(matches, scene, *uses_gpu)?;
            return Ok(Self { request, scene, method: Method::Built(builder), is_single_threaded: false });
        };
        let is_single_threaded = is_one_of_many && scene.grid().cell_count() <= MAX_CELLS_ON_ONE_THREAD;
        let backend = scene.generator.cpu_backend();
        let backend = if is_single_threaded { backend.on_one_thread() } else { backend };
        let generator = generators.get(recipe, scene.generator, || CpuGenerator::new(recipe, backend, progress))?;
        Ok(Self { request, scene, method: Method::Cpu(generator), is_single_threaded })
    }

    /// Analyses the maze of this seed, or without one the scene's own.
    pub fn analyse(&self, seed: Option<u64>, progress: &Progress) -> Result<Run> {
        let mut scene = self.scene.clone();
        if let Some(seed) = seed {
            scene.source.recipe_mut_for("--seeds")?.seed = seed;
        }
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
            Method::Built(builder) => builder.build(&scene, progress)?,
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
        require!(!is_partial, "--by context: the maze is past the limit of 65536 conflict contexts");
        Ok(Run { seed, counts, statistics, breakdown, warning: maze.warning() })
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
