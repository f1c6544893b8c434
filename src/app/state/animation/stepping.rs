//! Steps through the generation of the maze, with a camera that keeps the next cell in sight.

use glam::DVec3;

use crate::app::state::{Playback, State};
use crate::error::{Context, Result};
use crate::geometry::centre_of;
use crate::maze::is_made_before;
use crate::scene::{Cut, LayerRange, Pose, Scene, layout};

/// From this many cells a second, the camera shows the whole layer and does not follow the cursor.
const MIN_SPEED_FOR_WHOLE_LAYER: f64 = 25.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stride {
    Cell,
    Row,
    Layer,
}

impl State {
    pub fn is_stepping(&self) -> bool {
        self.scene.style.cursor && self.scene.cut.grown.is_some()
    }

    /// Starts to step, unless that is under way, and returns the number of cells that are made.
    fn start_stepping(&mut self) -> Result<u64> {
        self.scene.source.recipe_for("stepping through generation")?;
        if !self.is_stepping() || self.scene.isolated_cell().is_some() {
            self.remember_camera();
            self.stepping.shows_whole_layer = None;
        }
        self.scene.style.select = None;
        self.scene.style.isolate = false;
        self.scene.style.cursor = true;
        Ok((*self.scene.cut.grown.get_or_insert(0)).min(self.scene.grid().cell_count()))
    }

    /// Shows the finished maze again, from where the camera was.
    pub fn stop_stepping(&mut self) {
        if self.is_stepping() {
            self.playback = None;
            self.return_camera();
        }
        self.scene.cut.grown = None;
        self.scene.style.cursor = false;
    }

    /// Pauses with this many cells made.
    pub fn grow_to(&mut self, cells: u64) -> Result<()> {
        self.start_stepping()?;
        self.playback = None;
        self.scene.cut.grown = Some(cells.min(self.scene.grid().cell_count()));
        if let Some(pose) = self.pose_at_cursor(false) {
            self.change_with_transition(|state| state.scene.camera.place(pose));
        }
        Ok(())
    }

    pub fn step_growth(&mut self, stride: Stride, count: i64) -> Result<()> {
        let [width, height, _] = self.scene.grid().size.map(|side| side as i64);
        let cells = match stride {
            Stride::Cell => 1,
            Stride::Row => width,
            Stride::Layer => width * height,
        };
        let grown = self.start_stepping()?;
        self.grow_to(grown.saturating_add_signed(count * cells))
    }

    pub fn grow_to_next_conflict(&mut self) -> Result<()> {
        self.start_stepping()?;
        let maze = self.maze().context("there is no maze yet")?;
        let next = self.scene.growth_limit().and_then(|cursor| {
            maze.conflicts.next_set_cell(Some(cursor), true).filter(|&conflict| is_made_before(cursor, conflict))
        });
        let [x, y, z] = next.context("no conflict comes after this cell")?.map(|coordinate| coordinate as u64);
        let [width, height, _] = self.scene.grid().size;
        self.layout.has_inspected_conflict = true;
        self.grow_to((z * height + y) * width + x)
    }

    /// Plays the generation, from the start if it is over, or pauses it.
    pub fn toggle_growth(&mut self) -> Result<()> {
        let grown = self.start_stepping()?;
        if matches!(self.playback, Some(Playback::Grow { .. })) {
            return self.grow_to(grown);
        }
        self.playback = Some(Playback::Grow { cells: (grown % self.scene.grid().cell_count()) as f64 });
        Ok(())
    }

    /// Returns the playback that goes on, or `None` at its end.
    pub fn advance_growth(&mut self, cells: f64, duration_secs: f64) -> Option<Playback> {
        /// The camera covers the way to the cursor at this rate, each second.
        const FOLLOWING_RATE: f64 = 6.0;
        if !self.is_stepping() {
            return None;
        }
        let cells = cells + duration_secs * self.stepping.cells_per_second;
        let cell_count = self.scene.grid().cell_count();
        self.scene.cut.grown = Some((cells as u64).min(cell_count));
        let shows_whole_layer = self.stepping.cells_per_second >= MIN_SPEED_FOR_WHOLE_LAYER;
        let is_new_view = self.stepping.shows_whole_layer != Some(shows_whole_layer) || cells >= cell_count as f64;
        if let Some(goal) = self.pose_at_cursor(shows_whole_layer) {
            if is_new_view {
                self.change_with_transition(|state| state.scene.camera.place(goal));
            } else {
                let Pose { eye, look_at } = layout::camera_pose(&self.scene);
                let shift = (goal.look_at - look_at) * (1.0 - (-FOLLOWING_RATE * duration_secs).exp());
                self.scene.camera.place(Pose { eye: eye + shift, look_at: look_at + shift });
            }
        }
        (cells < cell_count as f64).then_some(Playback::Grow { cells })
    }

    /// Where the camera should go, unless it can stay. Within one kind of view, it keeps the user's zoom and angle.
    fn pose_at_cursor(&mut self, shows_whole_layer: bool) -> Option<Pose> {
        /// The cursor may move this fraction of half the view's height from its centre before the camera follows.
        const SLACK: f64 = 0.4;
        let Some(cursor @ [_, _, z]) = self.scene.cursor_cell() else {
            self.stepping.shows_whole_layer = None;
            return Some(layout::framing_pose(&self.scene, &[layout::CURSOR_FORWARD]));
        };
        let centre = centre_of(cursor);
        if self.stepping.shows_whole_layer.replace(shows_whole_layer) != Some(shows_whole_layer) {
            self.scene.camera.fov = None;
            if !shows_whole_layer {
                return Some(layout::cursor_pose(&self.scene, centre));
            }
            let clip = [LayerRange::default(), LayerRange::default(), LayerRange { start: z, end: Some(z + 1) }];
            return Some(layout::framing_pose(
                &Scene { cut: Cut { clip, ..Cut::default() }, ..self.scene.clone() },
                &[layout::CURSOR_FORWARD],
            ));
        }
        let pose = layout::camera_pose(&self.scene);
        let way = centre - pose.look_at;
        let slack =
            if shows_whole_layer { f64::INFINITY } else { SLACK * pose.distance() * self.scene.camera.tan_half_fov() };
        let shift = (way - way.clamp(DVec3::splat(-slack), DVec3::splat(slack))).with_z(way.z);
        (shift.length() > 1e-3).then_some(Pose { eye: pose.eye + shift, look_at: pose.look_at + shift })
    }
}
