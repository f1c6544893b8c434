//! Flies the camera along the route, or to the selected cell.

use crate::analysis::{nearest_free, route_between};
use crate::app::state::{Autopilot, Job, Playback, State, UndoGrouping, WaySearch};
use crate::error::{Context, Result};
use crate::maze::{Cell, Maze};
use crate::progress::Progress;
use crate::scene::animation::{APPROACH_CELLS, FlightPath, route_out};
use crate::scene::{DEFAULT_FOV_INSIDE, Pose, Projection, Scene, layout};

const CELLS_PER_SECOND: f64 = 3.0;
/// On the way to a distant cell, the speed is what would cover the rest of it in this time.
const MAX_SECS_LEFT: f64 = 12.0;

impl State {
    /// Starts to fly along the route, if there is one.
    pub fn fly_route(&mut self) {
        if let Some(maze) = self.maze()
            && !self.route().is_empty()
        {
            self.deselect();
            self.start_autopilot(FlightPath::for_autopilot(self.route(), &self.scene, &maze), None);
        }
    }

    /// Starts the job that looks for a way to the selected cell. The flight starts once that is done.
    pub fn fly_to_selection(&mut self) -> Result<()> {
        let goal = self.scene.style.select.context("no cell is selected to fly to; click one first")?;
        if self.scene.focus_cell().is_some() {
            self.isolate(goal);
            return Ok(());
        }
        self.stop_camera_animation();
        self.flight.stop();
        let (Some(maze), Some(on_screen)) = (self.maze(), &mut self.on_screen) else { return Ok(()) };
        let scene = self.scene.clone();
        let job = Job::start(&self.waker, move |progress| {
            let route = way_from_camera(&scene, &maze, goal, progress)?;
            Ok(route.map(|route| FlightPath::for_autopilot(without_cut_start(&route, &scene), &scene, &maze)))
        });
        on_screen.way_search = Some(WaySearch { goal, job });
        Ok(())
    }

    pub fn receive_way(&mut self) {
        let Some(on_screen) = &mut self.on_screen else { return };
        let Some(outcome) = on_screen.way_search.as_ref().and_then(|search| search.job.poll()) else { return };
        let Some(WaySearch { goal, .. }) = on_screen.way_search.take() else { return };
        if self.scene.style.select != Some(goal) {
            return;
        }
        match self.report(outcome) {
            Some(Some(path)) => self.start_autopilot(path, Some(goal)),
            Some(None) => self.isolate(goal),
            None => {}
        }
        // The move to the start and the flight are one step.
        self.history.end_gesture();
        self.record_undo(UndoGrouping::PartOfGesture);
    }

    fn start_autopilot(&mut self, path: FlightPath, goal: Option<Cell>) {
        self.go_among_cells(path.pose(0.0));
        self.playback = Some(Playback::Autopilot(Autopilot { path: path.into(), travelled: 0.0, goal }));
    }

    /// Goes to a pose, with a field of view that suits the inside.
    fn go_among_cells(&mut self, pose: Pose) {
        self.change_with_transition(|state| {
            let camera = &mut state.scene.camera;
            camera.projection = Projection::Perspective;
            camera.fov = Some(DEFAULT_FOV_INSIDE);
            camera.place(pose);
        });
    }

    /// Returns the playback that goes on, or `None` at its end.
    pub fn advance_autopilot(&mut self, mut autopilot: Autopilot, duration_secs: f64) -> Option<Playback> {
        // The flight ends with the route or the selection that it follows.
        let is_wanted = autopilot.goal.map_or(!self.route().is_empty(), |goal| self.scene.style.select == Some(goal));
        if !is_wanted {
            return None;
        }
        // The camera first eases to the start.
        if self.camera_transition.is_some() {
            return Some(Playback::Autopilot(autopilot));
        }
        let hurry = if autopilot.goal.is_some() { autopilot.cells_left() / MAX_SECS_LEFT } else { 0.0 };
        let step = duration_secs * CELLS_PER_SECOND.max(hurry) * self.flight.settings.speed;
        autopilot.travelled = (autopilot.travelled + step).min(autopilot.path.length());
        let pose = autopilot.path.pose(autopilot.travelled);
        self.scene.camera.place(pose);
        if autopilot.cells_left() > 0.0 {
            return Some(Playback::Autopilot(autopilot));
        }

        match autopilot.goal {
            Some(goal) => self.isolate(goal),
            None => {
                let home_key = self.layout.keycaps.command_letter('H');
                self.show_message(format!("At the end of the route. {home_key} frames the maze"));
            }
        }
        None
    }
}

/// The open cells that lead from the camera to a cell, or to one beside it if it is a wall.
fn way_from_camera(scene: &Scene, maze: &Maze, goal: Cell, progress: &Progress) -> Result<Option<Vec<Cell>>> {
    let eye = layout::camera_pose(scene).eye;
    let clip = scene.clip_region();
    if clip.bounds().nearest_point(eye) == eye {
        let Some(start) = nearest_free(eye.floor().as_ivec3().into(), |cell| !maze.is_open(cell)) else {
            return Ok(None);
        };
        return route_between(maze, [start, goal], progress);
    }
    let Some(mut route) = route_out(maze, goal, &clip, eye, progress)? else { return Ok(None) };
    route.reverse();
    route.pop_if(|&mut last| !maze.is_open(last));
    Ok(Some(route))
}

/// A route without most of the cells at its start that are cut away, since there is nothing to fly round in those.
fn without_cut_start<'a>(route: &'a [Cell], scene: &Scene) -> &'a [Cell] {
    let clip = scene.clip_region();
    let cut_away = route.iter().take_while(|&&cell| !clip.contains(cell)).count();
    &route[cut_away.saturating_sub(APPROACH_CELLS)..]
}
