//! What moves in an animation: the scene of each frame.

use anyhow::ensure;
use glam::{DQuat, DVec3};

use super::flight_path::FlightPath;
use super::tour::Tour;
use crate::actionable::ActionableError;
use crate::analysis::RouteEnds;
use crate::axis::Axis;
use crate::error::{Result, require};
use crate::geometry::Aabb;
use crate::maze::{Cell, Maze};
use crate::named::named_enum;
use crate::progress::Progress;
use crate::scene::camera::{Pose, Preset, Projection, UP};
use crate::scene::cut::LayerRange;
use crate::scene::figure::{Figure, Height, Length};
use crate::scene::{Scene, layout};

const MAX_FRAMES: u32 = 100_000;

named_enum! {
    pub enum Motion { Orbit = "orbit", Sweep = "sweep", Grow = "grow", Route = "route", Tour = "tour" }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Animation {
    pub motion: Motion,
    pub frames: u32,
    pub frames_per_second: u16,
}

impl Animation {
    /// Gives a scene what the motion needs: a route to fly, or room to turn in.
    pub fn prepare(&self, scene: &mut Scene) -> anyhow::Result<()> {
        require!((1..=MAX_FRAMES).contains(&self.frames), "the number of frames must be from 1 to {MAX_FRAMES}");
        ensure!(self.motion != Motion::Tour || !scene.views.is_empty(), ActionableError::TourWithoutViews);
        // All frames have one size.
        if scene.figure.height == Height::Fit {
            scene.figure.height = Height::Fixed(Length::Pixels(layout::figure_pixels(scene)[1].into()));
        }
        scene.figure.checked_pixels(Figure::HEIGHT_PER_WIDTH)?;
        let camera = scene.camera;
        let is_framed = camera.eye.is_none() && camera.look_at.is_none() && camera.preset != Some(Preset::Inside);
        match self.motion {
            Motion::Route => {
                scene.style.route.get_or_insert(RouteEnds::Corners);
                scene.camera.projection = Projection::Perspective;
                scene.camera.fov = camera.fov.filter(|_| camera.eye.is_none()).or(Some(75.0));
            }
            // From straight above there is nothing to go round.
            Motion::Orbit if is_framed || layout::camera_pose(scene).forward().z.abs() > 0.9999 => {
                let forward = Some(layout::camera_pose(scene).forward())
                    .filter(|forward| forward.z.abs() < 0.99)
                    .unwrap_or(DVec3::new(0.0, -0.6, 0.8));
                let turns =
                    (0..72u8).map(|step| DQuat::from_axis_angle(UP, f64::from(step) * 5f64.to_radians()) * forward);
                scene.camera.place(layout::framing_pose(scene, &turns.collect::<Vec<_>>()));
            }
            Motion::Sweep if is_framed => {
                let mut whole = scene.clone();
                if whole.cut.plane.take().is_none() {
                    whole.cut.clip[swept_axis(scene)] = LayerRange::default();
                }
                scene.camera.place(layout::camera_pose(&whole));
            }
            _ => {}
        }
        Ok(())
    }
}

enum Track {
    Orbit,
    Sweep,
    Grow,
    Route(FlightPath),
    Tour(Tour),
}

/// An animation of one maze, worked out.
pub struct Timeline {
    scene: Scene,
    plot: Track,
}

impl Timeline {
    /// Of a scene that has been prepared for the motion, with its camera resolved and its route found.
    pub fn new(motion: Motion, scene: &Scene, maze: &Maze, route: &[Cell], progress: &Progress) -> Result<Self> {
        let plot = match motion {
            Motion::Orbit => Track::Orbit,
            Motion::Sweep => Track::Sweep,
            Motion::Grow => Track::Grow,
            Motion::Route => Track::Route(FlightPath::new(route, &scene.clip_region(), 2)),
            Motion::Tour => Track::Tour(Tour::new(scene, maze, progress)?),
        };
        Ok(Self { scene: scene.clone(), plot })
    }

    /// What the user should know of it.
    pub fn notes(&self) -> &[String] {
        if let Track::Tour(tour) = &self.plot { &tour.notes } else { &[] }
    }

    pub fn frame(&self, frame: u32, frames: u32) -> Scene {
        let mut scene = self.scene.clone();
        let fraction = f64::from(frame) / f64::from((frames - 1).max(1));
        match &self.plot {
            Track::Orbit => {
                let turn = DQuat::from_axis_angle(UP, std::f64::consts::TAU * f64::from(frame) / f64::from(frames));
                let Pose { eye, look_at } = layout::camera_pose(&scene);
                scene.camera.place(Pose { eye: look_at + turn * (eye - look_at), look_at });
            }
            Track::Sweep => sweep(&mut scene, fraction),
            Track::Grow => {
                scene.cut.grown = Some((scene.grid().cell_count() * u64::from(frame + 1)).div_ceil(frames.into()))
            }
            Track::Route(way) => scene.camera.place(way.pose(fraction * way.length())),
            Track::Tour(tour) => (scene.camera, scene.cut) = tour.at(fraction),
        }
        scene
    }
}

fn swept_axis(scene: &Scene) -> Axis {
    Axis::ALL
        .into_iter()
        .rev()
        .find(|&axis| scene.cut.clip[axis] != LayerRange::default())
        .unwrap_or(scene.grid().descent_axis())
}

/// Moves the oblique plane through the maze if there is one, or else a slab, or else peels off layer after layer.
fn sweep(scene: &mut Scene, fraction: f64) {
    let (extent, Aabb { min: low, max: high }) = (scene.extent(), scene.clip_region().bounds());
    if let Some([nx, ny, nz, d]) = &mut scene.cut.plane {
        let normal = DVec3::new(*nx, *ny, *nz);
        let reach = normal.abs().dot(high - low - 1.0) / 2.0;
        *d = normal.dot(low.midpoint(high)) + reach * (1.0 - 2.0 * fraction);
        return;
    }
    let axis = swept_axis(scene);
    let (span, length) = (&mut scene.cut.clip[axis], extent[axis]);
    let along = |room: i32| (fraction * f64::from(room)).round() as i32;
    let thickness = span.within(length).len() as i32;
    *span = match (span.start, span.end) {
        (_, None) => LayerRange { start: along(length - 1), end: None },
        (0, Some(2..)) if 4 * thickness > length => LayerRange::between(0, length - along(length - 1), length),
        _ => LayerRange::between(along(length - thickness), along(length - thickness) + thickness, length),
    };
}
