//! All that the explorer knows, and the background work that keeps it in step with the scene.

mod camera;
mod on_screen;
mod opening;
mod playback;
mod preview;
mod saving;
mod sections;
mod selection;
mod undo;

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use super::values::{
    CameraTransition, ClipEditor, Crosshair, Exports, FailedJob, Flight, Job, Layout, Message, MessageKind, Playback,
    Preview, Trail, UndoHistory, Waker, error_text,
};
use crate::analysis::BestSeed;
use crate::maze::{Cell, Maze, MazeSource};
use crate::progress::Progress;
use crate::render::gpu::{Gpu, GpuMaze};
use crate::scene::Scene;
use crate::scene::io::OpenedFile;
use on_screen::{CpuMaze, MazeOnScreen};

/// A maze that is being made. Only when it is ready does the scene change.
struct Request {
    scene: Scene,
    /// Whether the whole scene is to be taken, or only its recipe.
    is_whole: bool,
    job: Job<(GpuMaze, Option<CpuMaze>)>,
}

pub struct State {
    pub gpu: Gpu,
    pub waker: Waker,
    /// Its recipe is that of the maze on screen.
    pub scene: Scene,
    pub history: UndoHistory,
    /// How far the history has gone on, or back, from the scene on screen, while the maze for that is being made.
    steps_under_way: i32,
    pub on_screen: Option<MazeOnScreen>,
    request: Option<Request>,
    pub search: Option<Job<BestSeed>>,
    pub exports: Exports,
    /// The last scene has no path.
    opening: Option<(Option<PathBuf>, Job<OpenedFile>)>,
    /// Files that were opened or saved, the latest first.
    pub recent: Vec<PathBuf>,
    /// From the last time that the window was open. It is text, since it may name a volume that is slow to read, or gone.
    pub last_scene: Option<String>,
    pub message: Option<Message>,
    failed_job: Option<FailedJob>,
    /// How often the picture has been asked for again after a failure.
    pub render_retries: u32,
    /// Whether the window is to close once its files are written.
    pub is_closing: bool,
    pub flight: Flight,
    pub clip_editor: ClipEditor,
    pub crosshair: Crosshair,
    pub playback: Option<Playback>,
    pub camera_transition: Option<CameraTransition>,
    pub preview: Option<Preview>,
    pub trail: Trail,
    /// The ends picked so far, while a route is being picked.
    pub route_picks: Option<Vec<Cell>>,
    pub layout: Layout,
}

impl State {
    pub fn new(gpu: &Gpu, waker: Waker, scene: Scene) -> Result<Self> {
        let mut state = Self {
            gpu: gpu.clone(),
            waker,
            scene: scene.clone(),
            history: UndoHistory::new(scene.clone()),
            steps_under_way: 0,
            on_screen: None,
            request: None,
            search: None,
            exports: Exports::default(),
            opening: None,
            recent: Vec::new(),
            last_scene: None,
            message: None,
            failed_job: None,
            render_retries: 0,
            is_closing: false,
            flight: Flight::default(),
            clip_editor: ClipEditor::default(),
            crosshair: Crosshair::default(),
            playback: None,
            camera_transition: None,
            preview: None,
            trail: Trail::default(),
            route_picks: None,
            layout: Layout::default(),
        };
        state.layout.configure_for(&scene);
        state.request(scene, false)?;
        Ok(state)
    }

    pub fn cpu_maze(&self) -> Option<&CpuMaze> {
        self.on_screen.as_ref()?.cpu_maze.value.as_ref()
    }

    pub fn maze(&self) -> Option<Arc<Maze>> {
        self.cpu_maze().map(|cpu_maze| cpu_maze.maze.clone())
    }

    /// The maze on the GPU, with the latest highlights that are ready.
    pub fn gpu_maze(&self) -> Option<&GpuMaze> {
        self.on_screen.as_ref().map(MazeOnScreen::gpu_maze)
    }

    pub fn route(&self) -> &[Cell] {
        if let Some(Preview::Playing { route, .. }) = &self.preview {
            return route;
        }
        self.on_screen.as_ref().and_then(|on_screen| on_screen.route.value.as_deref()).unwrap_or_default()
    }

    pub fn show_message(&mut self, text: impl Into<String>) {
        self.message = Some(Message { text: text.into(), kind: MessageKind::Info });
    }

    /// Shows the error, if there is one.
    pub fn report<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome
            .map_err(|error| self.message = Some(Message { text: error_text(&error), kind: MessageKind::Error }))
            .ok()
    }

    /// As [`Self::report`], offering to try again.
    pub fn report_job<T>(&mut self, outcome: Result<T>, failure: FailedJob) -> Option<T> {
        if outcome.is_err() {
            self.failed_job = Some(failure);
        }
        self.report(outcome)
    }

    pub fn can_retry(&self) -> bool {
        self.failed_job.is_some() || self.on_screen.as_ref().is_some_and(MazeOnScreen::has_failed)
    }

    pub fn retry(&mut self) -> Result<()> {
        self.on_screen.iter_mut().for_each(MazeOnScreen::retry);
        match self.failed_job.take() {
            Some(FailedJob::Maze { scene, is_whole }) => self.request(*scene, is_whole)?,
            Some(FailedJob::Export(saving)) => self.save(saving)?,
            Some(FailedJob::Render) => self.render_retries += 1,
            None => {}
        }
        Ok(())
    }

    /// The scene as it will be once the maze that is being made is ready.
    pub fn pending_scene(&self) -> &Scene {
        self.request.as_ref().map_or(&self.scene, |request| &request.scene)
    }

    /// Makes a change, and takes it back if it fails or leaves the scene unsound.
    pub fn change(&mut self, change: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let before = self.scene.clone();
        let outcome = change(self).and_then(|()| if self.scene == before { Ok(()) } else { Ok(self.scene.check()?) });
        outcome.inspect_err(|_| self.scene = before)
    }

    /// Asks for the maze of this scene. The rest of the scene on screen stays.
    pub fn regenerate(&mut self, scene: Scene) -> Result<()> {
        scene.check()?;
        self.request(scene, false)
    }

    pub fn set_source(&mut self, source: MazeSource) -> Result<()> {
        let mut scene = self.pending_scene().clone();
        scene.set_source(source);
        self.regenerate(scene)
    }

    pub fn open(&mut self, scene: Scene) -> Result<()> {
        self.request(scene, true)
    }

    /// Starts on a scene's maze, cancelling any older request.
    fn request(&mut self, scene: Scene, is_whole: bool) -> Result<()> {
        GpuMaze::check_fits(&self.gpu, &scene)?;
        let (gpu, wanted) = (self.gpu.clone(), scene.clone());
        let job = Job::start(&self.waker, move |progress| {
            let (gpu_maze, maze) = GpuMaze::make(&gpu, &wanted, progress)?;
            Ok((gpu_maze, maze.map(CpuMaze::new)))
        });
        let is_whole = is_whole || self.request.as_ref().is_some_and(|older| older.is_whole);
        self.request = Some(Request { scene, is_whole, job });
        (self.search, self.message, self.failed_job) = (None, None, None);
        Ok(())
    }

    pub fn clear_cuts(&mut self) {
        self.clip_editor.clear(&mut self.scene);
        (self.scene.cut.grown, self.playback) = (None, None);
    }

    pub fn can_cancel(&self) -> bool {
        self.is_generating() && self.on_screen.is_some()
            || self.exports.progress().is_some()
            || self.search.is_some()
            || self.opening.is_some()
            || matches!(self.preview, Some(Preview::Preparing(_)))
    }

    /// Calls off the work whose progress is shown.
    pub fn cancel(&mut self) {
        if self.opening.take().is_some() || self.on_screen.is_some() && self.request.take().is_some() {
            return;
        }
        if self.exports.progress().is_some() { self.exports.cancel() } else { self.search = None }
    }

    pub fn is_generating(&self) -> bool {
        self.request.is_some()
    }

    /// How far the most important piece of background work is.
    pub fn current_progress(&self) -> Option<&Progress> {
        (self.request.as_ref().map(|request| &*request.job.progress))
            .or(self.opening.as_ref().map(|(_, job)| &*job.progress))
            .or(self.exports.progress())
            .or(self.search.as_ref().map(|job| &*job.progress))
            .or(if let Some(Preview::Preparing(job)) = &self.preview { Some(&*job.progress) } else { None })
            .or(self.on_screen.as_ref().and_then(MazeOnScreen::busy_with))
    }

    /// Takes in finished work. It runs before each frame's input.
    pub fn receive(&mut self) {
        if let Some(outcome) = self.request.as_ref().and_then(|request| request.job.poll())
            && let Some(request) = self.request.take()
            && let failure = (FailedJob::Maze { scene: request.scene.clone().into(), is_whole: request.is_whole })
            && let Some((gpu_maze, cpu_maze)) = self.report_job(outcome, failure)
        {
            self.show(request, gpu_maze, cpu_maze);
        }
        if let Some(outcome) = Job::finish(&mut self.search) {
            let taken = outcome.and_then(|best| self.take_seed(best));
            self.report(taken);
        }
        self.receive_conflict();
        self.receive_preview();
        self.receive_files();
    }

    fn take_seed(&mut self, BestSeed { seed, conflicts }: BestSeed) -> Result<()> {
        let mut source = self.pending_scene().source.clone();
        source.recipe_mut_for("a search")?.seed = seed;
        self.set_source(source)?;
        self.show_message(format!("Seed {seed} has the fewest conflicts: {conflicts}"));
        Ok(())
    }

    fn show(&mut self, Request { scene, is_whole, .. }: Request, gpu_maze: GpuMaze, cpu_maze: Option<CpuMaze>) {
        (self.on_screen, self.playback) = (Some(MazeOnScreen::new(gpu_maze, cpu_maze)), None);
        (self.camera_transition, self.preview, self.trail) = Default::default();
        self.steps_under_way = 0;
        if is_whole {
            if scene != self.history.present {
                self.layout.configure_for(&scene);
            }
            self.scene = scene;
        } else {
            self.scene.set_source(scene.source);
            self.scene.generator = scene.generator;
        }
    }

    /// Starts the work that the scene calls for, and takes in what is finished of it.
    pub fn update_derived_state(&mut self) {
        if let Some(on_screen) = &mut self.on_screen {
            let outcome = on_screen.update(&self.gpu, &self.waker, &mut self.scene, self.layout.tab);
            self.report(outcome);
        }
        self.move_camera_out_of_walls();
        self.extend_trail();
        self.update_crosshair();
    }
}
