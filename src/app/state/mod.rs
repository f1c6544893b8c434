//! All of the explorer's state.
//!
//! [`State`] is one struct, and each folder has the parts and the methods of one subject. Up to three scenes matter at
//! any moment:
//!
//! - [`State::scene`] is the one that actions edit, that is saved, and that undo follows.
//! - [`State::pending_scene`] is the one whose maze is being generated (`jobs/generating.rs`).
//! - [`State::displayed_scene`] is the one that is drawn, which differs during a camera transition
//!   (`navigation/camera_transition.rs`) or a preview (`animation/preview.rs`).

mod animation;
mod figure;
mod files;
mod history;
mod inspection;
mod jobs;
mod keycaps;
mod layout;
mod navigation;

pub use animation::{Autopilot, CameraTransition, Playback, Preview, Stepping, Stride, VideoSettings};
pub use figure::{FigureKind, PageEdit, Picture};
pub use files::{
    DialogResult, Exports, FinishedExport, MeshSettings, Need, Question, SaveFormat, SaveRequest, ScreenshotTarget,
};
pub use history::{Autosave, Document, Effort, RecoveryFile, UndoGrouping, UndoHistory, change_summary, save_text};
pub use inspection::{
    Arrangement, AxisClip, ClipEditor, ClipKind, Crosshair, CrosshairTargets, CutawaySide, SectionId, face_camera,
    plane_range, shift_plane,
};
pub use jobs::{
    BackgroundValue, ConflictSearch, CpuMaze, FailedJob, Job, MazeOnScreen, Message, MessageKind, RequestScope, Search,
    Waker, WaySearch, format_count,
};
pub use keycaps::{Keycaps, LETTER_KEYS};
pub use layout::{Layout, Tab};
pub use navigation::{Flight, FlightSettings, RADIANS_PER_POINT, Trail, flight};

use std::path::PathBuf;
use std::sync::Arc;

use crate::analysis::Explanation;
use crate::drawing::Emphasis;
use crate::error::Result;
use crate::maze::{Avoidance, Cell, Maze, Recipe, Rules};
use crate::render::{Backend, MazeCache, MazeVolumes};
use crate::scene::io::{OpenOptions, OpenedFile};
use crate::scene::{Camera, Scene};

pub struct State {
    pub backend: Backend,
    pub waker: Waker,
    /// The current scene. Its source is that of the maze on screen.
    pub scene: Scene,
    pub history: UndoHistory,
    /// How many steps the history is ahead of the scene on screen while the maze for an undo or a redo is being
    /// generated. Each redo counts 1, and each undo -1.
    history_lead: i32,
    /// This is `None` until the first maze has arrived.
    pub on_screen: Option<MazeOnScreen>,
    maze_request: Option<MazeRequest>,
    /// The conflicts and the paper violations of the maze before, until those of the one with another remedy have been counted.
    conflicts_before: Option<(u64, Option<u64>)>,
    /// The search for a seed or a table with fewer conflicts.
    pub search: Option<Search>,
    pub exports: Exports,
    pub picture: Picture,
    figure_mazes: MazeCache,
    /// The screenshot that the window is to take. Until it has, no hint or handle is drawn.
    pub screenshot: Option<ScreenshotTarget>,
    opening: Option<Opening>,
    pub question: Option<Question>,
    pub document: Arc<Document>,
    /// Files that were opened or saved, the latest first.
    pub recent_files: Vec<PathBuf>,
    /// This is `None` if there is no folder for settings.
    pub autosave: Option<Autosave>,
    /// What was last handed to it.
    autosaved: Option<(Scene, Arc<Document>)>,
    /// The title and the path of the recovery file that was the newest when the window opened.
    pub last_scene: Option<(String, PathBuf)>,
    /// Whether the window offers to reopen that scene.
    pub offers_last_scene: bool,
    /// The user's latest own rules for each [`Dimension`](crate::rules::Dimension), which outlast a change of algorithm.
    pub own_rules: [Option<Rules>; 2],
    /// The recipes that [`State::set_rules`] has left, one for each dimension and one for the cartridge.
    recipes_left: [Option<Recipe>; 3],
    pub message: Option<Message>,
    failed_job: Option<FailedJob>,
    /// How often the user has retried a failed render. A change makes the 3D view render again.
    pub render_retries: u32,
    /// Whether the window is to close once its files are written.
    pub is_closing: bool,
    pub flight: Flight,
    pub clip_editor: ClipEditor,
    pub crosshair: Crosshair,
    pub playback: Option<Playback>,
    pub camera_transition: Option<CameraTransition>,
    /// Where the camera was before it went to an isolated cell or to the cursor.
    camera_to_return_to: Option<Camera>,
    pub stepping: Stepping,
    pub preview: Option<Preview>,
    pub trail: Trail,
    /// The ends picked so far, while a route is being picked.
    pub route_picks: Option<Vec<Cell>>,
    pub layout: Layout,
}

/// A maze that is being generated. The scene changes only when it is ready.
struct MazeRequest {
    scene: Scene,
    scope: RequestScope,
    job: Job<(MazeVolumes, Option<CpuMaze>)>,
}

/// A file that is being read.
struct Opening {
    path: PathBuf,
    options: OpenOptions,
    job: Job<OpenedFile>,
}

impl State {
    /// Starts to generate the scene's maze, and returns without waiting for it.
    pub fn new(backend: Backend, waker: Waker, scene: Scene) -> Result<Self> {
        let mut history = UndoHistory::new(scene.clone());
        history.document = Arc::new(Document::new(None, None, 0, scene.clone())?.0);
        let mut state = Self {
            picture: Picture::default(),
            figure_mazes: MazeCache::new(backend.clone()),
            backend,
            waker,
            scene: scene.clone(),
            document: history.document.clone(),
            history,
            history_lead: 0,
            on_screen: None,
            maze_request: None,
            conflicts_before: None,
            search: None,
            exports: Exports::default(),
            screenshot: None,
            opening: None,
            question: None,
            recent_files: Vec::new(),
            autosave: None,
            autosaved: None,
            last_scene: None,
            offers_last_scene: false,
            own_rules: [None, None],
            recipes_left: Default::default(),
            message: None,
            failed_job: None,
            render_retries: 0,
            is_closing: false,
            flight: Flight::default(),
            clip_editor: ClipEditor::default(),
            crosshair: Crosshair::default(),
            playback: None,
            camera_transition: None,
            camera_to_return_to: None,
            stepping: Stepping::default(),
            preview: None,
            trail: Trail::default(),
            route_picks: None,
            layout: Layout::default(),
        };
        state.layout.configure_for(&scene);
        state.request_maze(scene, RequestScope::MazeOnly)?;
        Ok(state)
    }

    /// The CPU's copy of the maze on screen, once there is one.
    pub fn cpu_maze(&self) -> Option<&CpuMaze> {
        self.on_screen.as_ref()?.cpu_maze.value.as_ref()
    }

    /// The cells of [`Self::cpu_maze`], in a form that a job can take with it.
    pub fn maze(&self) -> Option<Arc<Maze>> {
        self.cpu_maze().map(|cpu_maze| cpu_maze.maze.clone())
    }

    /// The volumes to draw, with the latest highlights that are ready.
    pub fn volumes(&self) -> Option<&MazeVolumes> {
        self.on_screen.as_ref().map(MazeOnScreen::volumes)
    }

    /// The cells of the route to draw. It is empty if there is none.
    pub fn route(&self) -> &[Cell] {
        if let Some(Preview::Playing { route, .. }) = &self.preview {
            return route;
        }
        self.on_screen.as_ref().and_then(|on_screen| on_screen.route.value.as_deref()).unwrap_or_default()
    }

    /// What would have avoided the selected conflict, once that is known.
    pub fn avoidance(&self) -> Option<&Avoidance> {
        let (cell, avoidance) = self.on_screen.as_ref()?.avoidance.value.as_ref()?;
        avoidance.as_ref().filter(|_| self.scene.style.select == Some(*cell))
    }

    /// Why a cell is what it is, with what would have avoided it once that is known.
    pub fn explanation(&self, cell: Cell) -> Option<Explanation> {
        let mut explanation = Explanation::of(&self.cpu_maze()?.maze, cell).ok()?;
        if let Some(avoidance) = self.avoidance().filter(|_| self.scene.style.select == Some(cell)) {
            explanation.add_avoidance(avoidance.clone());
        }
        Some(explanation)
    }

    /// What the Inspect tab asks the 3D view to show of the marked cell.
    pub fn emphasis(&self) -> Emphasis {
        match (self.layout.pointed_case, self.layout.shown_changes) {
            (Some(is_wall), _) => Emphasis::Case { is_wall },
            (None, Some(is_flipped)) if self.layout.tab == Tab::Inspect && self.avoidance().is_some() => {
                Emphasis::Changes { is_flipped }
            }
            _ => Emphasis::None,
        }
    }

    /// Makes a change, and rolls the scene back if the change fails or leaves it invalid.
    pub fn change(&mut self, change: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let before = self.scene.clone();
        let mut outcome = change(self);
        if outcome.is_ok() && self.scene != before {
            outcome = self.scene.check();
        }
        if outcome.is_err() {
            self.scene = before;
        }
        outcome
    }

    /// Removes the clips, the oblique plane, the cutaway and any partial growth, and stops the playback.
    pub fn clear_cuts(&mut self) {
        self.clip_editor.clear(&mut self.scene);
        self.stop_stepping();
        if self.scene.isolated_cell().is_some() {
            self.deselect();
        }
        self.playback = None;
    }
}
