//! The motions of an animation: how each prepares a scene, and what it changes from frame to frame.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use super::flight_path::FlightPath;
use super::frame_rate::FrameRate;
use super::interpolation::ease_in_out;
use super::tour::Tour;
use crate::analysis::RouteEnds;
use crate::axis::Axis;
use crate::error::{Result, invalid, require};
use crate::maze::{Cell, Maze};
use crate::named::named_enum;
use crate::progress::Progress;
use crate::scene::camera::{Pose, Preset, Projection, UP};
use crate::scene::cut::LayerRange;
use crate::scene::figure::{Annotation, Figure, Height, Length};
use crate::scene::named_view::NamedView;
use crate::scene::{Scene, layout};

const MAX_FRAMES: u32 = 100_000;
/// The field of view along a route, in degrees.
const ROUTE_FOV: f64 = 75.0;

named_enum! {
    /// What moves: the camera round the maze, a cut through it, its growth, or the camera along a route or a tour.
    pub enum Motion { Orbit = "orbit", Sweep = "sweep", Grow = "grow", Route = "route", Tour = "tour" }
}

/// The settings of an animation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Animation {
    pub motion: Motion,
    pub frames: u32,
    pub frame_rate: FrameRate,
}

impl Animation {
    /// Gives a scene what the motion needs: a route to fly, or room to turn in.
    pub fn prepare(&self, scene: &mut Scene) -> Result<()> {
        require!((1..=MAX_FRAMES).contains(&self.frames), "the number of frames must be from 1 to {MAX_FRAMES}");
        if self.motion == Motion::Tour && scene.views.is_empty() {
            return Err(invalid!("a tour passes through a scene's views, and this one has none")
                .flag_hint("press B in the window to keep one, or add a [[view]]")
                .window_hint("keep some in the Record tab"));
        }
        scene.figure.min_caption_lines = self.most_caption_lines(scene);
        if self.motion == Motion::Tour {
            let lines = scene.views.iter().map(|view| layout::title_lines(&scene.with_view(view)).len());
            scene.figure.min_title_lines = lines.max().unwrap_or(0);
        }
        // All frames have one size.
        if scene.figure.height == Height::Fit {
            scene.figure.height = Height::Fixed(Length::Pixels(layout::figure_pixels(scene)[1].into()));
        }
        scene.figure.check_dpi_is_meant()?;
        scene.figure.checked_pixels(Figure::HEIGHT_PER_WIDTH)?;
        match self.motion {
            Motion::Orbit => prepare_orbit(scene),
            Motion::Sweep => prepare_sweep(scene),
            Motion::Route => prepare_route(scene),
            Motion::Grow | Motion::Tour => {}
        }
        Ok(())
    }

    /// The caption names the cuts, which some motions change.
    fn most_caption_lines(&self, scene: &Scene) -> usize {
        /// The cuts are tried at so many moments of the motion, or of each leg of a tour.
        const MOMENTS: u32 = 16;
        if !scene.figure.has(Annotation::Caption) {
            return 0;
        }
        let scenes_at = |moment: u32| {
            let fraction = f64::from(moment) / f64::from(MOMENTS);
            let mut moved = scene.clone();
            match self.motion {
                Motion::Sweep => sweep(&mut moved, fraction),
                Motion::Grow => moved.cut.grown = Some(scene.grid().cell_count() - 1),
                Motion::Orbit | Motion::Route => {}
                Motion::Tour => {
                    let on_leg = |[from, to]: &[NamedView; 2]| {
                        let [from, to] = [from, to].map(|view| scene.with_view(view));
                        let cut = from.cut.interpolate(&to.cut, fraction, scene.extent());
                        Scene { cut, ..if fraction < 0.5 { from } else { to } }
                    };
                    return scene.views.array_windows().map(on_leg).collect();
                }
            }
            vec![moved]
        };
        (0..=MOMENTS).flat_map(scenes_at).map(|scene| layout::caption_lines(&scene).len()).max().unwrap_or(0)
    }
}

/// Whether the pose comes wholly from a preset that frames the maze from outside.
fn is_framed_by_preset(scene: &Scene) -> bool {
    let camera = &scene.camera;
    camera.eye.is_none() && camera.look_at.is_none() && !matches!(camera.preset, Some(Preset::Inside | Preset::Cell))
}

/// Places the camera so that the maze fits from every side, unless the user has chosen a pose that can orbit.
fn prepare_orbit(scene: &mut Scene) {
    // From straight above there is nothing to go round. These are limits on the vertical part of the view direction.
    const VERTICAL: f64 = 0.9999;
    const NEARLY_VERTICAL: f64 = 0.99;
    const TILTED_FORWARD: DVec3 = DVec3::new(0.0, -0.6, 0.8);
    /// The maze is framed from directions this many degrees apart.
    const STEP_DEGREES: u16 = 5;

    let forward = layout::camera_pose(scene).forward();
    if is_framed_by_preset(scene) || forward.z.abs() > VERTICAL {
        let forward = if forward.z.abs() < NEARLY_VERTICAL { forward } else { TILTED_FORWARD };
        let step_angle = f64::from(STEP_DEGREES).to_radians();
        let turned = |step: u16| DQuat::from_axis_angle(UP, f64::from(step) * step_angle) * forward;
        let forwards: Vec<_> = (0..360 / STEP_DEGREES).map(turned).collect();
        scene.camera.place(layout::framing_pose(scene, &forwards));
    }
}

/// Frames the maze without the cut that is going to move, unless the user has chosen a pose.
fn prepare_sweep(scene: &mut Scene) {
    if !is_framed_by_preset(scene) {
        return;
    }
    let mut uncut = scene.clone();
    if scene.cut.plane.is_some() {
        uncut.cut.plane = None;
    } else {
        uncut.cut.clip[swept_axis(scene)] = LayerRange::default();
    }
    scene.camera.place(layout::camera_pose(&uncut));
}

fn prepare_route(scene: &mut Scene) {
    scene.style.route.get_or_insert(RouteEnds::Corners);
    scene.camera.projection = Projection::Perspective;
    // The field of view of a camera that has a position was chosen for that position, and not for the flight.
    if scene.camera.fov.is_none() || scene.camera.eye.is_some() {
        scene.camera.fov = Some(ROUTE_FOV);
    }
}

/// An animation of one maze, from which the scene of any frame can be computed.
pub struct Timeline {
    scene: Scene,
    track: Track,
}

/// A [`Motion`], with whatever was precomputed for it.
enum Track {
    Orbit,
    Sweep,
    Grow,
    Route(FlightPath),
    Tour(Tour),
}

impl Timeline {
    /// The scene must have been through [`Animation::prepare`], with its camera resolved and its route found.
    pub fn new(motion: Motion, scene: &Scene, maze: &Maze, route: &[Cell], progress: &Progress) -> Result<Self> {
        let track = match motion {
            Motion::Orbit => Track::Orbit,
            Motion::Sweep => Track::Sweep,
            Motion::Grow => Track::Grow,
            Motion::Route => Track::Route(FlightPath::for_autopilot(route, scene, maze)),
            Motion::Tour => Track::Tour(Tour::new(scene, maze, progress)?),
        };
        Ok(Self { scene: scene.clone(), track })
    }

    /// Messages for the user, such as that a tour passes through walls.
    pub fn notes(&self) -> &[String] {
        if let Track::Tour(tour) = &self.track { &tour.notes } else { &[] }
    }

    /// The scene of one frame out of `frames`, counting from 0.
    pub fn frame(&self, frame: u32, frames: u32) -> Scene {
        let mut scene = self.scene.clone();
        let fraction = f64::from(frame) / f64::from((frames - 1).max(1));
        match &self.track {
            Track::Orbit => {
                // The last frame stops one step short of a full turn, so that the animation loops.
                let rotation = DQuat::from_axis_angle(UP, TAU * f64::from(frame) / f64::from(frames));
                let Pose { eye, look_at } = layout::camera_pose(&scene);
                scene.camera.place(Pose { eye: look_at + rotation * (eye - look_at), look_at });
            }
            Track::Sweep => sweep(&mut scene, fraction),
            Track::Grow if scene.style.cursor => follow_cursor(&mut scene, fraction),
            Track::Grow => {
                let cells = (scene.grid().cell_count() * u64::from(frame + 1)).div_ceil(frames.into());
                scene.cut.grown = Some(cells);
            }
            Track::Route(path) => scene.camera.place(path.pose(fraction * path.length())),
            Track::Tour(tour) => scene = tour.frame(&scene, frame, frames),
        }
        scene
    }
}

/// Starts close to the cursor, and draws back to the scene's own camera once the cells come too fast to follow.
fn follow_cursor(scene: &mut Scene, fraction: f64) {
    /// The camera starts to leave when this many cells are made, and at the latest after this fraction of the time.
    const CLOSE_CELLS: u64 = 30;
    const MAX_CLOSE_TIME: f64 = 0.6;
    const LEAVING_TIME: f64 = 0.12;
    /// The camera aims at the cursor's mean position over this much of the time, so that it glides.
    const GLIDE_TIME: f64 = 0.03;
    const STEPS: u16 = 200;
    let cell_count = scene.grid().cell_count();
    let steps = || (0..STEPS).map(|step| f64::from(step) / f64::from(STEPS));
    let leaves = steps().find(|&time| quickening(cell_count, time) >= CLOSE_CELLS).unwrap_or(1.0).min(MAX_CLOSE_TIME);
    let [width, height, _] = scene.grid().size;
    let cursor_at = |time: f64| {
        let cell = quickening(cell_count, time.clamp(0.0, leaves));
        DVec3::from(
            [cell % width, cell / width % height, cell / width / height].map(|coordinate| coordinate as f64 + 0.5),
        )
    };
    let aim = steps().map(|step| cursor_at(fraction + GLIDE_TIME * (step - 0.5))).sum::<DVec3>() / f64::from(STEPS);
    let [close, far] = [layout::cursor_pose(scene, aim), layout::camera_pose(scene)];
    let away = ease_in_out(((fraction - leaves) / LEAVING_TIME).clamp(0.0, 1.0));
    scene.camera.place(Pose { eye: close.eye.lerp(far.eye, away), look_at: close.look_at.lerp(far.look_at, away) });
    scene.cut.grown = Some(quickening(cell_count, fraction));
}

/// The cells that are made after `fraction` of the time. The first come slowly enough to follow, and the rest ever faster.
fn quickening(cell_count: u64, fraction: f64) -> u64 {
    /// The whole time would make this many cells at the first speed.
    const SLOW_CELLS: f64 = 45.0;
    const POWER: i32 = 7;
    let slow = SLOW_CELLS.min(cell_count as f64);
    (slow * fraction + (cell_count as f64 - slow) * fraction.powi(POWER)).round() as u64
}

/// The last axis that is clipped, or else the one along which the maze is generated.
fn swept_axis(scene: &Scene) -> Axis {
    let clipped = Axis::ALL.into_iter().rfind(|&axis| scene.cut.clip[axis] != LayerRange::default());
    clipped.unwrap_or(scene.grid().descent_axis())
}

/// Moves the oblique plane through the maze if there is one, and otherwise the range of the swept axis.
fn sweep(scene: &mut Scene, fraction: f64) {
    let bounds = scene.clip_region().bounds();
    if let Some([nx, ny, nz, d]) = &mut scene.cut.plane {
        let normal = DVec3::new(*nx, *ny, *nz);
        // The plane runs between the centres of two opposite corner cells.
        let half_travel = normal.abs().dot(bounds.size() - 1.0) / 2.0;
        *d = normal.dot(bounds.centre()) + half_travel * (1.0 - 2.0 * fraction);
    } else {
        let axis = swept_axis(scene);
        scene.cut.clip[axis] = swept_range(scene.cut.clip[axis], scene.extent()[axis], fraction);
    }
}

/// A range on an axis of `length` cells, after `fraction` of a sweep.
fn swept_range(range: LayerRange, length: i32, fraction: f64) -> LayerRange {
    let part_of = |layers: i32| (fraction * f64::from(layers)).round() as i32;
    let thickness = range.within(length).len() as i32;
    match (range.start, range.end) {
        // A range with no end peels layers off the start.
        (_, None) => LayerRange { start: part_of(length - 1), end: None },
        // A thick range from the first layer peels them off the end.
        (0, Some(2..)) if 4 * thickness > length => LayerRange::between(0, length - part_of(length - 1), length),
        // Any other is a slab, which slides through the maze.
        _ => {
            let start = part_of(length - thickness);
            LayerRange::between(start, start + thickness, length)
        }
    }
}

#[test]
fn the_maze_keeps_its_place_while_the_caption_changes() {
    for motion in [Motion::Grow, Motion::Sweep] {
        let mut scene =
            crate::testing::scene(&[("size", "12"), ("annotate", "caption"), ("sides", "open"), ("top", "wall")]);
        let animation = Animation { motion, frames: 30, frame_rate: "25".parse().unwrap() };
        animation.prepare(&mut scene).unwrap();
        let timeline =
            Timeline::new(motion, &scene, &Maze::of(&scene.source).unwrap(), &[], &Progress::default()).unwrap();
        let frames = || (0..30).map(|frame| timeline.frame(frame, 30));
        assert!(frames().any(|frame| layout::caption_lines(&frame).len() == 1));
        assert!(frames().all(|frame| layout::footer_lines(&frame) == [0, 0, 2]), "{motion:?}");
    }
}

#[test]
fn a_video_with_a_cursor_starts_close_to_it_and_ends_at_the_scene_s_camera() {
    let mut scene = crate::testing::scene(&[("size", "12"), ("cursor", "on")]);
    layout::resolve_camera(&mut scene, None).unwrap();
    let timeline = Timeline { scene: scene.clone(), track: Track::Grow };
    for frame in [0, 10, 30].map(|frame| timeline.frame(frame, 100)) {
        let cursor = crate::geometry::centre_of(frame.cursor_cell().unwrap());
        assert!(layout::camera_pose(&frame).look_at.distance(cursor) < 1.5);
    }
    assert!(layout::camera_pose(&timeline.frame(99, 100)).eye.distance(layout::camera_pose(&scene).eye) < 1e-9);
}
