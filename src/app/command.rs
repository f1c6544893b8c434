//! The named commands, and the keys that give them. Buttons give the same ones.

use egui::Key;
use glam::DVec3;

use super::panels::Tab;
use super::state::State;
use crate::maze::{Cell, Maze};
use crate::named::Named;
use crate::scene::{ConflictMode, Figure, Length, Pose, Preset, Projection, Span, centre_of};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    /// Puts the camera at a preset, or at the usual one for the maze.
    Look(Option<Preset>),
    SliceAlong(usize),
    MoveSlice(i32),
    ClearSlices,
    NextConflictMode,
    GoToConflict {
        forward: bool,
    },
    NewSeed,
    SaveFigure,
    CaptureMouse,
    /// Lets go of the mouse, or else of whatever else is going on.
    Escape,
    ToggleHelp,
}

/// Keys by their position on the keyboard, and their thrust: right, up, forward.
pub const MOVEMENT_KEYS: [(Key, DVec3); 6] = [
    (Key::W, DVec3::Z),
    (Key::S, DVec3::NEG_Z),
    (Key::A, DVec3::NEG_X),
    (Key::D, DVec3::X),
    (Key::Q, DVec3::NEG_Y),
    (Key::E, DVec3::Y),
];

pub const CONTROLS: [(&str, &str); 17] = [
    ("W A S D", "fly"),
    ("Q, E", "down, up"),
    ("Shift", "faster"),
    ("right drag", "look around"),
    ("F, Esc", "capture the mouse for looking; release it"),
    ("left drag", "orbit"),
    ("middle drag, Shift + left drag", "pan"),
    ("wheel", "zoom"),
    ("click, Esc", "inspect a cell; let go of it"),
    ("Home, G", "frame the maze; go inside"),
    ("1, 2, 3", "slice along x, y, z, removing the nearer half"),
    ("PageUp, PageDown, 0", "move the slice (Shift: by ten); clear it"),
    ("C", "next conflict mode"),
    ("N, Shift + N", "next, previous conflict"),
    ("R", "a new seed"),
    ("F12", "save the figure in the working folder"),
    ("F1", "this list"),
];

impl Command {
    pub fn of_key(key: Key, shift: bool) -> Option<Self> {
        let layers = if shift { 10 } else { 1 };
        Some(match key {
            Key::Home => Self::Look(None),
            Key::G => Self::Look(Some(Preset::Inside)),
            Key::Num1 => Self::SliceAlong(0),
            Key::Num2 => Self::SliceAlong(1),
            Key::Num3 => Self::SliceAlong(2),
            Key::PageUp => Self::MoveSlice(-layers),
            Key::PageDown => Self::MoveSlice(layers),
            Key::Num0 => Self::ClearSlices,
            Key::C => Self::NextConflictMode,
            Key::N => Self::GoToConflict { forward: !shift },
            Key::R => Self::NewSeed,
            Key::F12 => Self::SaveFigure,
            Key::F => Self::CaptureMouse,
            Key::Escape => Self::Escape,
            Key::F1 => Self::ToggleHelp,
            _ => return None,
        })
    }

    /// Whether holding its key gives it again and again.
    pub fn repeats(self) -> bool {
        matches!(self, Self::MoveSlice(_) | Self::GoToConflict { .. })
    }
}

impl State {
    pub fn run(&mut self, command: Command) {
        self.message = None;
        match command {
            Command::Look(preset) => {
                self.steer(self.scene.pose());
                self.flight.stop();
                if preset == Some(Preset::Inside) {
                    self.scene.camera.projection = Projection::Perspective;
                }
                self.scene.camera.choose(preset);
                self.panels.shows_whole_figure = false;
                self.resolve_camera();
            }
            Command::SliceAlong(axis) => {
                self.slicer.clear(&mut self.scene);
                self.slicer.halve(&mut self.scene, axis);
            }
            Command::MoveSlice(layers) => self.slicer.shift(&mut self.scene, layers),
            Command::ClearSlices => {
                self.slicer.clear(&mut self.scene);
                (self.scene.cut.grown, self.playback) = (None, None);
            }
            Command::NextConflictMode => {
                let mode = ConflictMode::ALL[(self.scene.style.conflicts as usize + 1) % ConflictMode::ALL.len()];
                self.scene.style.conflicts = mode;
                self.say(format!("Conflicts: {}", mode.name()));
            }
            Command::GoToConflict { forward } => {
                self.maze().into_iter().for_each(|maze| self.go_to_conflict(&maze, forward))
            }
            Command::NewSeed => self.change(&[(crate::scene::Key::Seed, "random")]),
            Command::SaveFigure => self.save_numbered("png"),
            Command::CaptureMouse => self.flight.captures_mouse ^= true,
            Command::Escape if self.flight.captures_mouse => self.flight.captures_mouse = false,
            Command::Escape if self.panels.shows_help => self.panels.shows_help = false,
            Command::Escape if self.playback.is_some() => self.stop_playback(),
            Command::Escape => (self.scene.style.select, self.panels.route_picks) = (None, None),
            Command::ToggleHelp => self.panels.shows_help ^= true,
        }
    }

    /// Turns a preset into a pose that suits both the figure and the window, once there is enough to go on.
    pub fn resolve_camera(&mut self) {
        let (camera, maze) = (self.scene.camera, self.maze());
        let is_resolved = camera.eye.is_some() && camera.look_at.is_some() && camera.preset.is_none();
        let Some(size) = self.panels.viewport_size.filter(|_| !is_resolved && (maze.is_some() || !camera.needs_maze()))
        else {
            return;
        };
        let mut narrowed = self.scene.clone();
        if !self.panels.fits_figure() {
            let [width, height] = narrowed.figure.pixels().map(f64::from);
            let [width, height] =
                [width.min(height * size.x / size.y), height].map(|side| Length::Pixels(side.max(1.0) as u64));
            narrowed.figure = Figure { width, height: Some(height), ..Figure::default() };
        }
        let resolved = narrowed.resolve_camera(maze.as_deref());
        match self.report(resolved.map_err(Into::into)) {
            Some(()) => self.scene.camera = narrowed.camera,
            None => self.scene.camera.choose(None),
        }
    }

    /// Takes a clicked cell: as an end of a route if one is being picked, and else into the inspector.
    pub fn click(&mut self, cell: Option<Cell>) {
        match (self.panels.route_picks.take(), cell) {
            (Some(picks), _) => self.pick_route_end(picks, cell),
            (None, Some(_)) => (self.scene.style.select, self.panels.tab) = (cell, Tab::Inspect),
            (None, None) => self.scene.style.select = None,
        }
    }

    fn pick_route_end(&mut self, mut picks: Vec<Cell>, cell: Option<Cell>) {
        picks.extend(cell);
        match picks[..] {
            [start, end] => self.scene.style.route = Some(crate::analysis::RouteEnds::Cells([start, end])),
            _ => self.panels.route_picks = Some(picks),
        }
    }

    fn go_to_conflict(&mut self, maze: &Maze, forward: bool) {
        let contexts = &self.scene.style.conflict_contexts;
        let next = |cell: Option<Cell>| maze.conflicts.next_set_cell(cell, forward);
        // The first conflicts lie against the lid, where half of their context is outside the maze.
        let mut below_lid = [0; 3];
        below_lid[maze.recipe.descent_axis()] = 2.min(maze.recipe.layers() as i32 - 1);
        let first = next(self.scene.style.select.or(forward.then_some(below_lid)));
        let mut all = std::iter::successors(first, |&cell| next(Some(cell)).filter(|&cell| Some(cell) != first));
        let is_listed =
            |&cell: &Cell| contexts.is_empty() || maze.context(cell).is_some_and(|context| contexts.contains(&context));
        let counted = self.on_screen.as_ref().and_then(|on_screen| on_screen.contexts.value.as_ref());
        let none_is_listed = !contexts.is_empty()
            && counted
                .is_some_and(|counts| counts.iter().all(|(context, count)| *count == 0 || !contexts.contains(context)));
        let Some(cell) = (!none_is_listed).then(|| all.find(is_listed)).flatten() else {
            return self.say(if first.is_some() {
                "No conflict has one of the ticked contexts"
            } else {
                "This maze has no conflicts"
            });
        };

        // Cut down to the conflict's layer and look in from above, so that nothing is in the way.
        self.run(Command::ClearSlices);
        self.scene.cut.clip[2] = Span { start: cell[2], end: None };
        let backward = if maze.recipe.is_flat() { DVec3::new(0.0, 0.3, -1.0) } else { DVec3::new(0.3, 0.72, -0.85) };
        self.scene.camera.choose(None);
        let look_at = centre_of(cell);
        self.steer(Pose { eye: look_at + backward.normalize() * 4.6 / self.scene.camera.tan_half_fov(), look_at });
        self.flight.stop();
        if self.scene.style.conflicts == ConflictMode::Off {
            self.scene.style.conflicts = ConflictMode::Surface;
        }
        (self.scene.style.select, self.panels.tab) = (Some(cell), Tab::Inspect);
        let undo_cut = if cell[2] > 0 { "0 puts back the layers above it; " } else { "" };
        self.say(format!("At a conflict. {undo_cut}Esc lets go of it; Home frames the maze"));
    }
}
