//! The maze on screen, and all that is computed from it in the background.
//!
//! A new maze replaces the whole [`MazeOnScreen`], which cancels its jobs, so no result outlives its maze.

use std::sync::Arc;

use crate::analysis::{
    Counts, RouteEnds, Stats, conflicts_by_context, conflicts_by_layer, find_route, totals_by_layer,
};
use crate::app::state::{BackgroundValue, Job, Layout, Tab, Waker};
use crate::error::Result;
use crate::maze::{Avoidance, BitVolume, Cell, CellTotals, Maze};
use crate::progress::Progress;
use crate::render::{Highlights, MazeVolumes};
use crate::rules::Context;
use crate::scene::Scene;
use crate::scene::animation::FlightPath;

pub struct MazeOnScreen {
    /// The volumes to draw, without highlights.
    plain: MazeVolumes,
    /// The maze on the CPU. It is missing for a moment after the GPU has generated a maze, which is drawn meanwhile.
    pub cpu_maze: BackgroundValue<(), CpuMaze>,
    /// The volumes to draw, with the highlights that the scene asks for.
    highlighted: BackgroundValue<Highlights, MazeVolumes>,
    pub route: BackgroundValue<RouteEnds, Vec<Cell>>,
    /// The statistics of the maze, and the totals of each layer.
    pub stats: BackgroundValue<(), (Stats, Vec<CellTotals>)>,
    /// The number of conflicts with each context.
    pub contexts: BackgroundValue<(), Vec<(Context, u64)>>,
    /// The number of conflicts with the marked contexts, for each axis and each layer across it.
    pub layer_conflicts: BackgroundValue<Vec<Context>, [Vec<u64>; 3]>,
    /// The selected cell, and what would have avoided it if it is a conflict.
    pub avoidance: BackgroundValue<Cell, (Cell, Option<Avoidance>)>,
    pub conflict_search: Option<ConflictSearch>,
    pub way_search: Option<WaySearch>,
}

/// The search for an open way from the camera to a cell. There may be none.
pub struct WaySearch {
    pub goal: Cell,
    pub job: Job<Option<FlightPath>>,
}

/// The maze on the CPU, with the facts about it that are always shown.
pub struct CpuMaze {
    pub maze: Arc<Maze>,
    pub counts: Counts,
    /// The number of violations other than conflicts, for an imported volume.
    pub violations: Option<u64>,
    pub paper_violations: Option<u64>,
    pub warning: Option<String>,
}

impl CpuMaze {
    pub fn new(maze: Arc<Maze>) -> Self {
        let violations = maze.violations.as_ref().map(BitVolume::count);
        Self {
            counts: Counts::of_maze(&maze),
            violations,
            paper_violations: maze.paper_violations(),
            warning: maze.warning(),
            maze,
        }
    }
}

/// The search for the conflict that is `steps` conflicts on from the selected cell.
pub struct ConflictSearch {
    pub steps: i32,
    pub job: Job<Option<Cell>>,
}

impl MazeOnScreen {
    pub fn new(plain: MazeVolumes, cpu_maze: Option<CpuMaze>) -> Self {
        Self {
            plain,
            cpu_maze: cpu_maze.map(|maze| BackgroundValue::ready((), maze)).unwrap_or_default(),
            highlighted: BackgroundValue::default(),
            route: BackgroundValue::default(),
            stats: BackgroundValue::default(),
            contexts: BackgroundValue::default(),
            layer_conflicts: BackgroundValue::default(),
            avoidance: BackgroundValue::default(),
            conflict_search: None,
            way_search: None,
        }
    }

    /// The volumes to draw, with the latest highlights that are ready.
    pub fn volumes(&self) -> &MazeVolumes {
        self.highlighted.value.as_ref().unwrap_or(&self.plain)
    }

    /// The progress of the most important job that is running.
    pub fn progress(&self) -> Option<&Progress> {
        self.cpu_maze
            .progress()
            .or(self.highlighted.progress())
            .or(self.route.progress())
            .or(self.avoidance.progress())
            .or(self.stats.progress())
            .or(self.contexts.progress())
            .or(self.layer_conflicts.progress())
            .or(self.conflict_search.as_ref().map(|search| &*search.job.progress))
            .or(self.way_search.as_ref().map(|search| &*search.job.progress))
    }

    /// Whether a job has failed that is worth retrying. A failed route is not, since it is taken out of the scene.
    pub fn has_failed(&self) -> bool {
        self.cpu_maze.has_failed()
            || self.highlighted.has_failed()
            || self.stats.has_failed()
            || self.contexts.has_failed()
            || self.layer_conflicts.has_failed()
    }

    pub fn retry(&mut self) {
        self.cpu_maze.retry();
        self.highlighted.retry();
        self.stats.retry();
        self.contexts.retry();
        self.layer_conflicts.retry();
    }

    /// Starts the jobs that the scene and the open tab call for, and stores the results of those that are done.
    pub fn update(&mut self, waker: &Waker, scene: &mut Scene, highlights: Highlights, layout: &Layout) -> Result<()> {
        self.update_cpu_maze(waker, scene)?;
        let Some(cpu_maze) = &self.cpu_maze.value else { return Ok(()) };
        let maze = cpu_maze.maze.clone();

        self.update_highlights(waker, highlights, maze.clone())?;
        self.update_layer_conflicts(waker, scene, maze.clone())?;
        self.update_avoidance(waker, scene, maze.clone())?;
        // These two start only when they are in sight, but are then polled until they are done.
        if layout.shows_statistics || self.stats.progress().is_some() {
            self.update_stats(waker, maze.clone())?;
        }
        if layout.tab == Tab::Inspect || self.contexts.progress().is_some() {
            self.update_contexts(waker, maze.clone())?;
        }
        self.update_route(waker, scene, maze)
    }

    fn update_cpu_maze(&mut self, waker: &Waker, scene: &Scene) -> Result<()> {
        let plain = self.plain.clone();
        let source = scene.source.clone();
        self.cpu_maze.update(waker, (), move |progress| plain.read_back(&source, progress).map(CpuMaze::new))
    }

    fn update_highlights(&mut self, waker: &Waker, highlights: Highlights, maze: Arc<Maze>) -> Result<()> {
        if highlights == Highlights::default() {
            self.highlighted = BackgroundValue::default();
            return Ok(());
        }
        let plain = self.plain.clone();
        self.highlighted.update(waker, highlights.clone(), move |progress| {
            plain.with_highlights(&highlights, Some(&maze), progress)
        })
    }

    fn update_layer_conflicts(&mut self, waker: &Waker, scene: &Scene, maze: Arc<Maze>) -> Result<()> {
        let contexts = scene.style.conflict_contexts.clone();
        self.layer_conflicts
            .update(waker, contexts.clone(), move |progress| conflicts_by_layer(&maze, &contexts, progress))
    }

    fn update_avoidance(&mut self, waker: &Waker, scene: &Scene, maze: Arc<Maze>) -> Result<()> {
        let Some(cell) = scene.style.select.filter(|&cell| maze.is_conflict(cell)) else {
            self.avoidance = BackgroundValue::default();
            return Ok(());
        };
        self.avoidance.update(waker, cell, move |progress| Ok((cell, maze.avoidance(cell, progress)?)))
    }

    fn update_stats(&mut self, waker: &Waker, maze: Arc<Maze>) -> Result<()> {
        self.stats.update(waker, (), move |progress| {
            let stats = Stats::with_progress(&maze, progress)?;
            Ok((stats, totals_by_layer(&maze)))
        })
    }

    fn update_contexts(&mut self, waker: &Waker, maze: Arc<Maze>) -> Result<()> {
        self.contexts.update(waker, (), move |progress| conflicts_by_context(&maze, progress))
    }

    /// Finds the scene's route. A route that cannot be found is taken out of the scene.
    fn update_route(&mut self, waker: &Waker, scene: &mut Scene, maze: Arc<Maze>) -> Result<()> {
        let Some(ends) = scene.style.route else {
            self.route = BackgroundValue::default();
            return Ok(());
        };
        let outcome = self.route.update(waker, ends, move |progress| find_route(&maze, ends, progress));
        if outcome.is_err() {
            scene.style.route = None;
        }
        outcome
    }
}
