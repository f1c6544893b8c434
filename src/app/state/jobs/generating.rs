//! Generates mazes, and searches for seeds, in the background.
//!
//! A change that needs another maze does not touch the scene at once. It becomes a request, and the old maze stays on
//! screen, with its scene, until the new one arrives. So a request that fails or is cancelled changes nothing. There is
//! at most one request: further changes start from [`State::pending_scene`], and replace it.

use std::sync::Arc;

use crate::app::state::{
    CpuMaze, Document, FailedJob, Job, MazeOnScreen, MazeRequest, RequestScope, State, Trail, format_count,
};
use crate::error::Result;
use crate::maze::{MazeSource, Rules};
use crate::render::MazeVolumes;
use crate::scene::Scene;

impl State {
    /// The scene whose maze is being generated, or else the current scene.
    pub fn pending_scene(&self) -> &Scene {
        self.maze_request.as_ref().map_or(&self.scene, |request| &request.scene)
    }

    /// What [`Self::pending_scene`] was opened from.
    pub fn pending_document(&self) -> &Arc<Document> {
        match self.maze_request.as_ref().map(|request| &request.scope) {
            Some(RequestScope::WholeScene(document)) => document,
            _ => &self.document,
        }
    }

    pub fn is_generating(&self) -> bool {
        self.maze_request.is_some()
    }

    /// Whether a maze other than the first is being generated.
    pub fn is_replacing_maze(&self) -> bool {
        self.is_generating() && self.on_screen.is_some()
    }

    /// Whether the whole scene is about to be replaced, so that no change to it would last.
    pub fn is_replacing_scene(&self) -> bool {
        self.maze_request.as_ref().is_some_and(|request| matches!(request.scope, RequestScope::WholeScene(_)))
    }

    /// Requests the maze of this scene. The rest of the current scene stays.
    pub fn regenerate(&mut self, scene: Scene) -> Result<()> {
        scene.check()?;
        if let rules @ Rules::Custom(_) = scene.source.rules()
            && rules != self.pending_scene().source.rules()
        {
            self.save_own_rules(rules);
        }
        self.request_maze(scene, RequestScope::MazeOnly)
    }

    /// Requests the maze from this source. The rest of the current scene stays.
    pub fn set_source(&mut self, source: MazeSource) -> Result<()> {
        let mut scene = self.pending_scene().clone();
        scene.set_source(source);
        self.regenerate(scene)
    }

    /// Changes to other rules. A 3D maze, a 2D maze and the cartridge's each come back as they were left.
    pub fn set_rules(&mut self, rules: Rules) -> Result<()> {
        let slot = |rules: &Rules| if rules.is_cartridge() { 2 } else { rules.dimension() as usize };
        let mut source = self.pending_scene().source.clone();
        if let MazeSource::Generated(recipe) = &mut source {
            self.recipes_left[slot(&recipe.rules)] = Some(recipe.clone());
            if let Some(left) = &self.recipes_left[slot(&rules)] {
                recipe.clone_from(left);
            }
        }
        self.set_source(source.with_rules(rules))
    }

    /// Requests the maze of this scene, which then replaces the current scene.
    pub fn open(&mut self, scene: Scene, document: Arc<Document>) -> Result<()> {
        self.request_maze(scene, RequestScope::WholeScene(document))
    }

    /// Starts to generate a scene's maze, and cancels any older request.
    pub fn request_maze(&mut self, scene: Scene, scope: RequestScope) -> Result<()> {
        MazeVolumes::check_fits(&self.backend, &scene)?;
        let backend = self.backend.clone();
        let job_scene = scene.clone();
        let job = Job::start(&self.waker, move |progress| {
            let (volumes, maze) = MazeVolumes::generate(&backend, &job_scene, progress)?;
            Ok((volumes, maze.map(CpuMaze::new)))
        });
        // A change to a scene that is still on its way must bring the rest of that scene with it.
        let scope = match (scope, self.maze_request.take()) {
            (RequestScope::MazeOnly, Some(older)) => older.scope,
            (scope, _) => scope,
        };
        self.maze_request = Some(MazeRequest { scene, scope, job });
        self.search = None;
        self.clear_status();
        Ok(())
    }

    pub fn receive_maze(&mut self) {
        let Some(outcome) = self.maze_request.as_ref().and_then(|request| request.job.poll()) else { return };
        let Some(MazeRequest { scene, scope, .. }) = self.maze_request.take() else { return };
        let retry = FailedJob::Maze { scene: Box::new(scene.clone()), scope: scope.clone() };
        if let Some((volumes, cpu_maze)) = self.report_job(outcome, retry) {
            self.show_maze(MazeOnScreen::new(volumes, cpu_maze), scene, scope);
        }
    }

    /// Puts a new maze on screen, and takes over as much of its scene as `scope` says.
    fn show_maze(&mut self, maze: MazeOnScreen, scene: Scene, scope: RequestScope) {
        let size_and_seed = |scene: &Scene| scene.source.recipe().map(|recipe| (recipe.size, recipe.seed));
        let is_comparable = size_and_seed(&scene).is_some() && size_and_seed(&scene) == size_and_seed(&self.scene);
        let has_changed = scene.source != self.scene.source;
        self.conflicts_before = self
            .cpu_maze()
            .map(|old| (old.counts.conflicts, old.paper_violations))
            .filter(|_| is_comparable && has_changed);
        self.offers_last_scene &= self.on_screen.is_none();
        if let rules @ Rules::Custom(_) = scene.source.rules() {
            self.own_rules[scene.grid().dimension as usize] = Some(rules.clone());
        }
        self.on_screen = Some(maze);
        self.playback = None;
        self.camera_transition = None;
        self.preview = None;
        self.trail = Trail::default();
        self.history_lead = 0;
        match scope {
            RequestScope::WholeScene(document) => {
                // Another panel, or a scene that comes from an undo or a redo, leaves the layout alone.
                if document.id != self.document.id && !Arc::ptr_eq(&document, &self.history.document) {
                    self.layout.configure_for(&scene);
                    self.layout.show_as_what_it_is(&document);
                }
                self.scene = scene;
                self.document = document;
            }
            RequestScope::MazeOnly => {
                self.scene.set_source(scene.source);
                self.scene.generator = scene.generator;
            }
        }
    }

    /// Says what a change of the rules or of the remedy did, once the new maze's conflicts are known.
    pub fn report_change_in_conflicts(&mut self) {
        let Some(after) = self.cpu_maze().map(|new| (new.counts.conflicts, new.paper_violations)) else { return };
        // Any other message is about something that the user has done since.
        if let Some(before) = self.conflicts_before.take()
            && self.message.is_none()
        {
            let change = |before, after| format!("{} → {}", format_count(before), format_count(after));
            let mut text = format!("{} conflicts", change(before.0, after.0));
            if before.1.or(after.1).is_some() {
                // Under the paper's invariants, exactly the conflicts break one.
                let broken = change(before.1.unwrap_or(before.0), after.1.unwrap_or(after.0));
                text += &format!(", and {broken} cells that break the paper's invariants");
            }
            self.show_message(text);
        }
    }
}
