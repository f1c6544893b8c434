//! The maze on screen, and everything that goes when it goes.

use std::sync::Arc;

use anyhow::Result;

use crate::analysis::{
    Counts, RouteEnds, Stats, conflicts_by_context, conflicts_by_layer, find_route, totals_by_layer,
};
use crate::app::values::{BackgroundValue, Job, Tab, Waker};
use crate::maze::{BitVolume, Cell, CellTotals, Maze};
use crate::progress::Progress;
use crate::render::gpu::{Gpu, GpuMaze, Highlights};
use crate::rules::Context;
use crate::scene::Scene;

/// The maze on the CPU, with what is always shown of it.
pub struct CpuMaze {
    pub maze: Arc<Maze>,
    pub counts: Counts,
    /// Of a volume from a file, beside its conflicts.
    pub violations: Option<u64>,
    pub warning: Option<String>,
}

impl CpuMaze {
    pub fn new(maze: Maze) -> Self {
        let violations = maze.violations.as_ref().map(BitVolume::count);
        Self { counts: Counts::of_maze(&maze), violations, warning: maze.warning(), maze: Arc::new(maze) }
    }
}

pub struct MazeOnScreen {
    plain: GpuMaze,
    /// Missing for a moment after the GPU has made a maze, which is drawn meanwhile.
    pub cpu_maze: BackgroundValue<(), CpuMaze>,
    highlighted: BackgroundValue<Highlights, GpuMaze>,
    pub route: BackgroundValue<RouteEnds, Vec<Cell>>,
    pub stats: BackgroundValue<(), (Stats, Vec<CellTotals>)>,
    pub contexts: BackgroundValue<(), Vec<(Context, u64)>>,
    pub layer_conflicts: BackgroundValue<Vec<Context>, [Vec<u64>; 3]>,
    /// The search for the conflict that is so many steps on from the selected cell.
    pub conflict_search: Option<(i32, Job<Option<Cell>>)>,
}

impl MazeOnScreen {
    pub fn new(plain: GpuMaze, cpu_maze: Option<CpuMaze>) -> Self {
        let cpu_maze = cpu_maze.map(|maze| BackgroundValue::ready((), maze)).unwrap_or_default();
        let (highlighted, route, stats, contexts, layer_conflicts) = Default::default();
        Self { plain, cpu_maze, highlighted, route, stats, contexts, layer_conflicts, conflict_search: None }
    }

    /// With the latest highlights that are ready.
    pub fn gpu_maze(&self) -> &GpuMaze {
        self.highlighted.value.as_ref().unwrap_or(&self.plain)
    }

    pub fn busy_with(&self) -> Option<&Progress> {
        (self.cpu_maze.progress().or(self.highlighted.progress()).or(self.route.progress()))
            .or(self.stats.progress())
            .or(self.contexts.progress())
            .or(self.layer_conflicts.progress())
            .or(self.conflict_search.as_ref().map(|(_, job)| &*job.progress))
    }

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

    /// Starts what the scene and the open tab call for. A route that cannot be found is taken out of the scene.
    pub fn update(&mut self, gpu: &Gpu, waker: &Waker, scene: &mut Scene, tab: Tab) -> Result<()> {
        let on_gpu = || (gpu.clone(), self.plain.clone());
        let ((gpu, plain), source) = (on_gpu(), scene.source.clone());
        self.cpu_maze.update(waker, (), move |progress| plain.read_back(&gpu, &source, progress).map(CpuMaze::new))?;
        let Some(CpuMaze { maze, .. }) = &self.cpu_maze.value else { return Ok(()) };

        let highlights = Highlights::of(scene);
        if highlights == Highlights::default() {
            self.highlighted = BackgroundValue::default();
        } else {
            let ((gpu, plain), maze) = (on_gpu(), maze.clone());
            self.highlighted.update(waker, highlights.clone(), move |progress| {
                plain.with_highlights(&gpu, &highlights, Some(&maze), progress)
            })?;
        }
        let (counted, contexts) = (maze.clone(), scene.style.conflict_contexts.clone());
        self.layer_conflicts
            .update(waker, contexts.clone(), move |progress| Ok(conflicts_by_layer(&counted, &contexts, progress)?))?;
        if tab == Tab::Stats || self.stats.progress().is_some() {
            let maze = maze.clone();
            self.stats.update(waker, (), move |progress| {
                Ok((Stats::with_progress(&maze, progress)?, totals_by_layer(&maze)))
            })?;
        }
        if tab == Tab::Inspect || self.contexts.progress().is_some() {
            let maze = maze.clone();
            self.contexts.update(waker, (), move |progress| Ok(conflicts_by_context(&maze, progress)?))?;
        }
        let Some(ends) = scene.style.route else {
            self.route = BackgroundValue::default();
            return Ok(());
        };
        let maze = maze.clone();
        let found = self.route.update(waker, ends, move |progress| Ok(find_route(&maze, ends, progress)?));
        found.inspect_err(|_| scene.style.route = None)
    }
}
