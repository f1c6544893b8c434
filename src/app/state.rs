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
use crate::render::{Gpu, Highlights, Model};
use crate::rules::Context;
use crate::scene::{Scene, Setting};

/// The maze on the CPU, with what is always shown of it.
pub struct Held {
    pub maze: Arc<Maze>,
    pub counts: Counts,
    pub caveat: Option<String>,
}

impl Held {
    fn new(maze: Maze) -> Self {
        Self { counts: Counts::held(&maze), caveat: maze.caveat(), maze: Arc::new(maze) }
    }
}

/// The maze on screen, and everything that goes when it goes.
pub struct Shown {
    model: Model,
    /// Missing for a moment after the GPU has made a maze, which is drawn meanwhile.
    pub held: Option<Held>,
    read_back: Option<Job<Held>>,
    highlighted: Derived<Highlights, Model>,
    pub route: Derived<RouteEnds, Vec<Cell>>,
    pub stats: Derived<(), (Stats, Vec<Tally>)>,
    pub contexts: Derived<(), Vec<(Context, u64)>>,
}

/// A maze that is being made. Only when it is ready does the scene change.
struct Request {
    scene: Scene,
    /// Whether the whole scene is to be taken, or only its recipe.
    is_whole: bool,
    job: Job<(Model, Option<Held>)>,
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
    pub shown: Option<Shown>,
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
            shown: None,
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

    pub fn held(&self) -> Option<&Held> {
        self.shown.as_ref()?.held.as_ref()
    }

    pub fn maze(&self) -> Option<Arc<Maze>> {
        self.held().map(|held| held.maze.clone())
    }

    /// The maze on the GPU, with the latest highlights that are ready.
    pub fn model(&self) -> Option<&Model> {
        self.shown.as_ref().map(|shown| shown.highlighted.value.as_ref().unwrap_or(&shown.model))
    }

    pub fn route(&self) -> &[Cell] {
        self.shown.as_ref().and_then(|shown| shown.route.value.as_deref()).unwrap_or_default()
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
    pub fn set(&mut self, changes: &[(&str, &str)]) -> Result<()> {
        if changes.iter().any(|(key, _)| Setting::makes_maze(key)) {
            let scene = self.wanted().apply(changes).map_err(|refusal| refusal.error)?;
            return self.request(scene, false);
        }
        let scene = self.scene.apply(changes).map_err(|refusal| refusal.error)?;
        Model::check_renderer(&self.gpu, &scene)?;
        self.scene = scene;
        Ok(())
    }

    /// As [`Self::set`], showing any error in the status bar.
    pub fn change(&mut self, changes: &[(&str, &str)]) {
        let outcome = self.set(changes);
        self.report(outcome);
    }

    pub fn open(&mut self, scene: Scene) -> Result<()> {
        self.request(scene, true)
    }

    /// Starts on a scene's maze, cancelling any older request.
    fn request(&mut self, scene: Scene, is_whole: bool) -> Result<()> {
        Model::check_fits(&self.gpu, &scene)?;
        let (gpu, wanted) = (self.gpu.clone(), scene.clone());
        let job = Job::start(&self.window, move |progress| {
            let (model, maze) = Model::make(&gpu, &wanted, progress)?;
            Ok((model, maze.map(Held::new)))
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
        let derived = self.shown.as_ref().and_then(|shown| {
            (of(shown.read_back.as_ref()).or(of(shown.highlighted.job.as_ref())).or(of(shown.route.job.as_ref())))
                .or(of(shown.stats.job.as_ref()))
                .or(of(shown.contexts.job.as_ref()))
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
            && let Some((model, held)) = self.report(outcome)
        {
            self.show(request, model, held);
        }
        if let Some(outcome) = self.shown.as_mut().and_then(|shown| Job::finish(&mut shown.read_back))
            && let (Some(held), Some(shown)) = (self.report(outcome), &mut self.shown)
        {
            shown.held = Some(held);
        }
        if let Some(Best { seed, conflicts }) = Job::finish(&mut self.search).and_then(|outcome| self.report(outcome)) {
            self.change(&[("seed", &seed.to_string())]);
            self.say(format!("Seed {seed} has the fewest conflicts: {conflicts}"));
        }
        while let Some(outcome) = self.exports.take_finished() {
            self.report(outcome).into_iter().for_each(|text| self.say(text));
        }
    }

    fn show(&mut self, Request { scene, is_whole, .. }: Request, model: Model, held: Option<Held>) {
        let read_back = held.is_none().then(|| {
            let (gpu, model, recipe) = (self.gpu.clone(), model.clone(), scene.recipe.clone());
            Job::start(&self.window, move |progress| model.read_back(&gpu, &recipe, progress).map(Held::new))
        });
        let (highlighted, route, stats, contexts) = Default::default();
        self.shown = Some(Shown { model, held, read_back, highlighted, route, stats, contexts });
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
                self.scene.check().map_err(Into::into).and_then(|()| Model::check_renderer(&self.gpu, &self.scene));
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
        let (Some(maze), Some(shown), window) = (self.maze(), &mut self.shown, &self.window) else { return Ok(()) };
        let highlights = Highlights::of(&self.scene);
        if highlights == Highlights::default() {
            shown.highlighted = Derived::default();
        } else {
            let (gpu, model, maze) = (self.gpu.clone(), shown.model.clone(), maze.clone());
            shown.highlighted.update(window, highlights.clone(), move |progress| {
                model.with(&gpu, &highlights, Some(&maze), progress)
            })?;
        }
        if self.panels.shows_stats() || shown.stats.job.is_some() {
            let maze = maze.clone();
            shown.stats.update(window, (), move |progress| {
                Ok((Stats::with_progress(&maze, progress)?, tally_by_layer(&maze)))
            })?;
        }
        if self.panels.shows_contexts() || shown.contexts.job.is_some() {
            let maze = maze.clone();
            shown.contexts.update(window, (), move |progress| Ok(conflicts_by_context(&maze, progress)?))?;
        }
        let Some(ends) = self.scene.style.route else {
            shown.route = Derived::default();
            return Ok(());
        };
        let found = shown.route.update(window, ends, move |progress| Ok(find_route(&maze, ends, progress)?));
        found.inspect_err(|_| self.scene.style.route = None)
    }
}
