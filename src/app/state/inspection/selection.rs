//! Selects cells: by a click, and by going from one conflict to the next.

use glam::DVec3;

use crate::analysis::{RouteEnds, best_conflict, conflict_after};
use crate::app::state::{ConflictSearch, Job, State, Tab};
use crate::axis::Axis;
use crate::error::Result;
use crate::geometry::centre_of;
use crate::maze::{Cell, Maze};
use crate::progress::Progress;
use crate::scene::{ConflictMode, Pose, Scene, layout};

/// The direction from a conflict to the camera that looks at it, in a 2D maze. z points down.
const TOWARDS_CAMERA_2D: DVec3 = DVec3::new(0.0, 0.3, -1.0);
/// The direction from a conflict to the camera that looks at it, in a 3D maze.
const TOWARDS_CAMERA_3D: DVec3 = DVec3::new(0.3, 0.72, -0.85);
/// Half the height of the view at that conflict, in cells.
const VIEW_HALF_HEIGHT: f64 = 4.6;

impl State {
    /// Handles a click on a cell, or on nothing. The cell is an end of the route if one is being picked, and is
    /// otherwise selected for the inspector.
    pub fn click(&mut self, cell: Option<Cell>) {
        if let Some(picks) = self.route_picks.take() {
            self.pick_route_end(picks, cell);
            return;
        }
        self.scene.style.select = cell;
        if let Some(cell) = cell {
            self.crosshair.place(cell);
            self.layout.tab = Tab::Inspect;
        }
    }

    fn pick_route_end(&mut self, mut picks: Vec<Cell>, cell: Option<Cell>) {
        if let Some(cell) = cell {
            picks.push(cell);
        }
        match picks[..] {
            [start, end] => self.scene.style.route = Some(RouteEnds::Cells([start, end])),
            _ => self.route_picks = Some(picks),
        }
    }

    /// Starts to look for the next conflict (`step` is 1) or the previous one (-1).
    ///
    /// That can take a pass over the whole maze, so it is a job. Steps that are asked for meanwhile add up.
    pub fn seek_conflict(&mut self, step: i32) {
        let Some(maze) = self.maze() else { return };
        let Some(on_screen) = &mut self.on_screen else { return };
        let earlier_steps = on_screen.conflict_search.take().map_or(0, |search| search.steps);
        let steps = earlier_steps + step;
        if steps == 0 {
            return;
        }
        let scene = self.scene.clone();
        let job = Job::start(&self.waker, move |progress| find_conflict(&scene, &maze, steps, progress));
        on_screen.conflict_search = Some(ConflictSearch { steps, job });
    }

    pub fn receive_conflict(&mut self) {
        let Some(on_screen) = &mut self.on_screen else { return };
        let Some(outcome) = on_screen.conflict_search.as_ref().and_then(|search| search.job.poll()) else { return };
        on_screen.conflict_search = None;
        let Some(conflict) = self.report(outcome) else { return };
        match conflict {
            Some(cell) => self.go_to_conflict(cell),
            None if self.scene.style.conflict_contexts.is_empty() => self.show_message("This maze has no conflicts"),
            None => self.show_message("No conflict has one of the ticked contexts"),
        }
    }

    fn go_to_conflict(&mut self, cell: Cell) {
        // Cut down to the conflict's layer and look in from above, so that nothing is in the way. The other cuts stay,
        // unless they hide it.
        let layer = cell[Axis::Z];
        self.playback = None;
        self.scene.cut.clip[Axis::Z].start = layer;
        if !self.scene.clip_region().contains(cell) {
            self.clear_cuts();
            self.scene.cut.clip[Axis::Z].start = layer;
        }
        self.look_down_at(cell);

        if self.scene.style.conflicts == ConflictMode::Off {
            self.scene.style.conflicts = ConflictMode::Surface;
        }
        self.scene.style.select = Some(cell);
        self.layout.tab = Tab::Inspect;

        let cut_hint = if layer > 0 { "0 puts back the layers above it; " } else { "" };
        let home_key = self.layout.keycaps.command_letter('H');
        self.show_message(format!("At a conflict. {cut_hint}Esc deselects it; {home_key} frames the maze"));
    }

    fn look_down_at(&mut self, cell: Cell) {
        let towards_camera = if self.scene.grid().is_2d() { TOWARDS_CAMERA_2D } else { TOWARDS_CAMERA_3D };
        self.change_with_transition(|state| {
            let camera = &mut state.scene.camera;
            camera.set_preset(None);
            let look_at = centre_of(cell);
            let eye = look_at + towards_camera.normalize() * VIEW_HALF_HEIGHT / camera.tan_half_fov();
            camera.place(Pose { eye, look_at });
        });
    }
}

/// The conflict that is `steps` on from the selected cell, or with none selected, from before the nearest conflict.
/// Conflicts that the cuts keep come first.
fn find_conflict(scene: &Scene, maze: &Maze, steps: i32, progress: &Progress) -> Result<Option<Cell>> {
    let (from, steps) = match scene.style.select {
        Some(cell) => (cell, steps),
        None => match nearest_conflict(scene, maze, progress)? {
            Some(cell) => (cell, steps - steps.signum()),
            None => return Ok(None),
        },
    };
    // Going to a conflict moves the top of the clip region, so that side rules none out.
    let mut clip = scene.clip_region();
    clip.cells.start[Axis::Z] = 0;
    let contexts = &scene.style.conflict_contexts;
    match conflict_after(maze, contexts, |cell| clip.contains(cell), from, steps, progress)? {
        Some(cell) => Ok(Some(cell)),
        None => Ok(conflict_after(maze, contexts, |_| true, from, steps, progress)?),
    }
}

/// The conflict that is nearest to the camera, among those that disturb the cuts least.
fn nearest_conflict(scene: &Scene, maze: &Maze, progress: &Progress) -> Result<Option<Cell>> {
    /// Nearer the lid than this, part of a context lies outside the maze, which makes a poor first example.
    const LAYERS_AT_LID: i32 = 2;
    let clip = scene.clip_region();
    let top = clip.cells.start[Axis::Z];
    let descent_axis = scene.grid().descent_axis();
    let eye = layout::camera_pose(scene).eye;
    let key = |cell: Cell| {
        let is_cut_away = !clip.contains(cell);
        let moves_cut = top > 0 && cell[Axis::Z] != top;
        let is_at_lid = cell[descent_axis] < LAYERS_AT_LID;
        (is_cut_away, moves_cut, is_at_lid, centre_of(cell).distance_squared(eye))
    };
    best_conflict(maze, &scene.style.conflict_contexts, key, progress)
}
