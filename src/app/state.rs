//! All that the explorer knows, and the background work that keeps it in step with the scene.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;

use super::job::{Derived, Job};
use super::motion::Flight;
use super::panels::Panels;
use super::playback::Playback;
use super::saving::Exports;
use super::slicer::Slicer;
use crate::analysis::{Best, Counts, RouteEnds, Stats, conflicts_by_context, find_route, tally_by_layer};
use crate::maze::{Cell, Maze, Tally};
use crate::progress::Progress;
use crate::render::{Gpu, GpuMaze, Highlights};
use crate::rules::Context;
use crate::scene::{Key, Scene};

/// The maze on the CPU, with what is always shown of it.
pub struct CpuMaze {
    pub maze: Arc<Maze>,
    pub counts: Counts,
    pub caveat: Option<String>,
}

impl CpuMaze {
    fn new(maze: Maze) -> Self {
        Self { counts: Counts::held(&maze), caveat: maze.caveat(), maze: Arc::new(maze) }
    }
}

/// The maze on screen, and everything that goes when it goes.
pub struct MazeOnScreen {
    gpu_maze: GpuMaze,
    /// Missing for a moment after the GPU has made a maze, which is drawn meanwhile.
    pub cpu_maze: Option<CpuMaze>,
    read_back: Option<Job<CpuMaze>>,
    highlighted: Derived<Highlights, GpuMaze>,
    pub route: Derived<RouteEnds, Vec<Cell>>,
    pub stats: Derived<(), (Stats, Vec<Tally>)>,
    pub contexts: Derived<(), Vec<(Context, u64)>>,
}

/// A maze that is being made. Only when it is ready does the scene change.
struct Request {
    scene: Scene,
    /// Whether the whole scene is to be taken, or only its recipe.
    is_whole: bool,
    job: Job<(GpuMaze, Option<CpuMaze>)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    pub text: String,
    pub is_error: bool,
}

pub struct State {
    pub gpu: Gpu,
    pub window: egui::Context,
    /// Its recipe is that of the maze on screen.
    pub scene: Scene,
    /// The scene as it last passed its checks.
    sound_scene: Scene,
    pub on_screen: Option<MazeOnScreen>,
    request: Option<Request>,
    pub search: Option<Job<Best>>,
    pub exports: Exports,
    pub message: Option<Message>,
    pub flight: Flight,
    pub slicer: Slicer,
    pub playback: Option<Playback>,
    pub panels: Panels,
}

impl State {
    pub fn new(gpu: &Gpu, window: &egui::Context, scene: Scene) -> Result<Self> {
        let mut state = Self {
            gpu: gpu.clone(),
            window: window.clone(),
            scene: scene.clone(),
            sound_scene: scene.clone(),
            on_screen: None,
            request: None,
            search: None,
            exports: Exports::default(),
            message: None,
            flight: Flight::default(),
            slicer: Slicer::default(),
            playback: None,
            panels: Panels::default(),
        };
        state.panels.suit(&scene);
        state.request(scene, false)?;
        Ok(state)
    }

    pub fn cpu_maze(&self) -> Option<&CpuMaze> {
        self.on_screen.as_ref()?.cpu_maze.as_ref()
    }

    pub fn maze(&self) -> Option<Arc<Maze>> {
        self.cpu_maze().map(|cpu_maze| cpu_maze.maze.clone())
    }

    /// The maze on the GPU, with the latest highlights that are ready.
    pub fn gpu_maze(&self) -> Option<&GpuMaze> {
        self.on_screen.as_ref().map(|on_screen| on_screen.highlighted.value.as_ref().unwrap_or(&on_screen.gpu_maze))
    }

    pub fn route(&self) -> &[Cell] {
        self.on_screen.as_ref().and_then(|on_screen| on_screen.route.value.as_deref()).unwrap_or_default()
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.message = Some(Message { text: text.into(), is_error: false });
    }

    /// Shows the error, if there is one.
    pub fn report<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.message = Some(Message { text: format!("{error:#}"), is_error: true })).ok()
    }

    /// The scene as it will be once the maze that is being made is ready.
    pub fn wanted(&self) -> &Scene {
        self.request.as_ref().map_or(&self.scene, |request| &request.scene)
    }

    /// Changes settings just as their flags would.
    pub fn set(&mut self, changes: &[(Key, &str)]) -> Result<()> {
        if changes.iter().any(|(key, _)| key.makes_maze()) {
            let scene = self.wanted().apply(changes).map_err(|refusal| refusal.error)?;
            return self.request(scene, false);
        }
        let scene = self.scene.apply(changes).map_err(|refusal| refusal.error)?;
        GpuMaze::check_renderer(&self.gpu, &scene)?;
        self.scene = scene;
        Ok(())
    }

    /// As [`Self::set`], showing any error in the status bar.
    pub fn change(&mut self, changes: &[(Key, &str)]) {
        let outcome = self.set(changes);
        self.report(outcome);
    }

    pub fn open(&mut self, scene: Scene) -> Result<()> {
        self.request(scene, true)
    }

    /// Starts on a scene's maze, cancelling any older request.
    fn request(&mut self, scene: Scene, is_whole: bool) -> Result<()> {
        GpuMaze::check_fits(&self.gpu, &scene)?;
        let (gpu, wanted) = (self.gpu.clone(), scene.clone());
        let job = Job::start(&self.window, move |progress| {
            let (gpu_maze, maze) = GpuMaze::make(&gpu, &wanted, progress)?;
            Ok((gpu_maze, maze.map(CpuMaze::new)))
        });
        let is_whole = is_whole || self.request.as_ref().is_some_and(|older| older.is_whole);
        (self.request, self.search, self.message) = (Some(Request { scene, is_whole, job }), None, None);
        Ok(())
    }

    pub fn cancel_request(&mut self) {
        self.request = None;
    }

    pub fn is_generating(&self) -> bool {
        self.request.is_some()
    }

    /// How far the most important piece of background work is.
    pub fn busy_with(&self) -> Option<&Progress> {
        fn of<T>(job: Option<&Job<T>>) -> Option<&Progress> {
            job.map(|job| &*job.progress)
        }
        let derived = self.on_screen.as_ref().and_then(|on_screen| {
            (of(on_screen.read_back.as_ref())
                .or(of(on_screen.highlighted.job.as_ref()))
                .or(of(on_screen.route.job.as_ref())))
            .or(of(on_screen.stats.job.as_ref()))
            .or(of(on_screen.contexts.job.as_ref()))
        });
        of(self.request.as_ref().map(|request| &request.job))
            .or(self.exports.progress())
            .or(of(self.search.as_ref()))
            .or(derived)
    }

    /// Takes in finished work. It runs before each frame's input.
    pub fn receive(&mut self) {
        if let Some(outcome) = self.request.as_ref().and_then(|request| request.job.poll())
            && let Some(request) = self.request.take()
            && let Some((gpu_maze, cpu_maze)) = self.report(outcome)
        {
            self.show(request, gpu_maze, cpu_maze);
        }
        if let Some(outcome) = self.on_screen.as_mut().and_then(|on_screen| Job::finish(&mut on_screen.read_back))
            && let (Some(cpu_maze), Some(on_screen)) = (self.report(outcome), &mut self.on_screen)
        {
            on_screen.cpu_maze = Some(cpu_maze);
        }
        if let Some(Best { seed, conflicts }) = Job::finish(&mut self.search).and_then(|outcome| self.report(outcome)) {
            self.change(&[(crate::scene::Key::Seed, &seed.to_string())]);
            self.say(format!("Seed {seed} has the fewest conflicts: {conflicts}"));
        }
        while let Some(outcome) = self.exports.take_finished() {
            self.report(outcome).into_iter().for_each(|text| self.say(text));
        }
    }

    fn show(&mut self, Request { scene, is_whole, .. }: Request, gpu_maze: GpuMaze, cpu_maze: Option<CpuMaze>) {
        let read_back = cpu_maze.is_none().then(|| {
            let (gpu, gpu_maze, recipe) = (self.gpu.clone(), gpu_maze.clone(), scene.recipe.clone());
            Job::start(&self.window, move |progress| gpu_maze.read_back(&gpu, &recipe, progress).map(CpuMaze::new))
        });
        let (highlighted, route, stats, contexts) = Default::default();
        self.on_screen = Some(MazeOnScreen { gpu_maze, cpu_maze, read_back, highlighted, route, stats, contexts });
        self.stop_playback();
        if is_whole {
            self.panels.suit(&scene);
            self.scene = scene;
        } else {
            self.scene.adopt(scene.recipe);
            self.scene.generator = scene.generator;
        }
        self.sound_scene = self.scene.clone();
    }

    /// Undoes a change that left the scene unsound, and starts the work that the scene calls for. It runs after input.
    pub fn settle(&mut self) {
        if self.scene != self.sound_scene {
            let checked =
                self.scene.check().map_err(Into::into).and_then(|()| GpuMaze::check_renderer(&self.gpu, &self.scene));
            if self.report(checked).is_none() {
                self.scene = self.sound_scene.clone();
            }
            self.sound_scene = self.scene.clone();
        }
        let outcome = self.derive();
        self.report(outcome);
        if self.busy_with().is_some() {
            self.window.request_repaint_after(Duration::from_millis(120));
        }
    }

    fn derive(&mut self) -> Result<()> {
        let (Some(maze), Some(on_screen), window) = (self.maze(), &mut self.on_screen, &self.window) else {
            return Ok(());
        };
        let highlights = Highlights::of(&self.scene);
        if highlights == Highlights::default() {
            on_screen.highlighted = Derived::default();
        } else {
            let (gpu, gpu_maze, maze) = (self.gpu.clone(), on_screen.gpu_maze.clone(), maze.clone());
            on_screen.highlighted.update(window, highlights.clone(), move |progress| {
                gpu_maze.with(&gpu, &highlights, Some(&maze), progress)
            })?;
        }
        if self.panels.shows_stats() || on_screen.stats.job.is_some() {
            let maze = maze.clone();
            on_screen.stats.update(window, (), move |progress| {
                Ok((Stats::with_progress(&maze, progress)?, tally_by_layer(&maze)))
            })?;
        }
        if self.panels.shows_contexts() || on_screen.contexts.job.is_some() {
            let maze = maze.clone();
            on_screen.contexts.update(window, (), move |progress| Ok(conflicts_by_context(&maze, progress)?))?;
        }
        let Some(ends) = self.scene.style.route else {
            on_screen.route = Derived::default();
            return Ok(());
        };
        let found = on_screen.route.update(window, ends, move |progress| Ok(find_route(&maze, ends, progress)?));
        found.inspect_err(|_| self.scene.style.route = None)
    }
}
