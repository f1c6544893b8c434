//! Selects cells: by a click, and by going from one conflict to the next.

use crate::analysis::{RouteEnds, best_conflict, conflict_after};
use crate::app::state::{ConflictSearch, Job, State, Tab};
use crate::error::Result;
use crate::geometry::centre_of;
use crate::maze::{Cell, Maze, offset};
use crate::progress::Progress;
use crate::scene::{ConflictMode, Preset, Scene, layout};

impl State {
    /// Handles a click on a cell, or on nothing. The cell is an end of the route if one is being picked, and is
    /// otherwise selected for the inspector.
    pub fn click(&mut self, cell: Option<Cell>) {
        if let Some(picks) = self.route_picks.take() {
            self.pick_route_end(picks, cell);
            return;
        }
        match cell {
            Some(cell) => self.select(cell),
            None => self.deselect(),
        }
    }

    fn select(&mut self, cell: Cell) {
        self.scene.style.select = Some(cell);
        self.crosshair.place(cell);
        self.layout.shown_changes = None;
        self.layout.has_inspected_conflict |= self.maze().is_some_and(|maze| maze.is_conflict(cell));
        // In the Export tab, a cell is picked for the figure.
        if self.layout.tab != Tab::Export {
            self.layout.tab = Tab::Inspect;
        }
    }

    /// Drops the selection. If it was isolated, the maze closes over the camera, so that goes back to where it was.
    pub fn deselect(&mut self) {
        if self.scene.isolated_cell().is_some() {
            self.return_camera();
        }
        self.scene.style.select = None;
        self.scene.style.isolate = false;
    }

    /// Notes where the camera is, unless it has already left for a close view.
    pub fn remember_camera(&mut self) {
        if self.scene.focus_cell().is_none() {
            self.camera_to_return_to = Some(self.scene.camera);
        }
    }

    pub fn return_camera(&mut self) {
        match self.camera_to_return_to.take() {
            Some(camera) => self.change_with_transition(|state| state.scene.camera = camera),
            None => self.go_to_preset(None),
        }
    }

    /// Shows a cell in its place, with its whole context.
    pub fn isolate(&mut self, cell: Cell) {
        self.remember_camera();
        self.playback = None;
        self.select(cell);
        self.scene.style.isolate = true;
        self.go_to_preset(Some(Preset::Cell));
        self.show_message("Drag to look round it. Esc brings back the maze and its cuts");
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
        if self.is_stepping() {
            self.stop_stepping();
        }
        if self.scene.style.conflicts == ConflictMode::Off {
            self.scene.style.conflicts = ConflictMode::Surface;
        }
        self.isolate(cell);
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
    let clip = scene.fully_grown_region();
    let contexts = &scene.style.conflict_contexts;
    match conflict_after(maze, contexts, |cell| clip.contains(cell), from, steps, progress)? {
        Some(cell) => Ok(Some(cell)),
        None => Ok(conflict_after(maze, contexts, |_| true, from, steps, progress)?),
    }
}

/// The conflict that is nearest to the camera, among those that the cuts keep and whose context is inside the maze.
fn nearest_conflict(scene: &Scene, maze: &Maze, progress: &Progress) -> Result<Option<Cell>> {
    let clip = scene.fully_grown_region();
    let stencil = maze.table.stencil();
    let eye = layout::camera_pose(scene).eye;
    let key = |cell: Cell| {
        // A context that is partly outside makes a poor first example.
        let is_at_edge = stencil.variables().iter().any(|variable| !maze.walls.contains(offset(cell, variable.offset)));
        (!clip.contains(cell), is_at_edge, centre_of(cell).distance_squared(eye))
    };
    best_conflict(maze, &scene.style.conflict_contexts, key, progress)
}
