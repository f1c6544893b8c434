//! The segments of a tour, and how they are joined so that the camera passes from one to the next without halting.
//!
//! Where two segments meet, each gets a correction that starts from nothing and fades again, and that gives both the
//! same velocity there, as the tangents of a Catmull-Rom spline do.

use glam::{DVec2, DVec3, FloatExt};

use super::flight_path::FlightPath;
use super::interpolation::{direction_of, ease_in_out, heading_of, unwrap_heading};
use crate::geometry::Aabb;
use crate::maze::Cell;
use crate::scene::camera::{Camera, Pose};
use crate::scene::cut::ClipRegion;

/// The fraction of a path's time over which the camera turns away from a view, or towards one.
const TURNING_FRACTION: f64 = 0.4;
/// On a path of fewer steps than this, the camera turns straight from one view to the next.
const MIN_STEPS_TO_FACE_PATH: f64 = 3.0;

/// A move between two cameras.
pub struct Segment {
    cameras: [Camera; 2],
    /// The path through the maze. Without one, the move is a direct camera transition.
    path: Option<FlightPath>,
    pub seconds: f64,
    /// How the segment passes its start and its end. Without a passage, it is at rest there.
    passages: [Option<Passage>; 2],
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    Start,
    Finish,
}

/// The correction with which a segment passes one of its ends.
#[derive(Clone, Copy, Default)]
struct Passage {
    /// What is added to the velocity at that end.
    change: Velocity,
    /// How far from that end the correction has faded.
    seconds: f64,
}

/// How fast the camera moves, in cells, and turns, in radians, each second.
#[derive(Clone, Copy, Default)]
struct Velocity {
    eye: DVec3,
    heading: DVec2,
}

impl Segment {
    pub fn direct(cameras: [Camera; 2]) -> Self {
        Self { cameras, path: None, seconds: 1.0, passages: [None; 2] }
    }

    pub fn along(route: &[Cell], clip: &ClipRegion, cameras: [Camera; 2]) -> Self {
        // A longer route is flown faster, so its turns are spread over more cells.
        let turn_cells = (route.len() / 6).clamp(2, 24);
        Self { path: Some(FlightPath::new(route, clip, turn_cells)), ..Self::direct(cameras) }
    }

    pub fn is_inside(&self) -> bool {
        self.path.is_some()
    }

    /// The camera this long after the start.
    pub fn camera(&self, seconds: f64) -> Camera {
        let mut camera = self.uncorrected_camera(seconds / self.seconds);
        for (passage, from_end) in self.passages.iter().zip([seconds, seconds - self.seconds]) {
            if let Some(passage) = passage
                && from_end.abs() < passage.seconds
            {
                let weight = from_end * (1.0 - from_end.abs() / passage.seconds).powi(2);
                let pose = camera.placed_pose();
                let eye = pose.eye + passage.change.eye * weight;
                let forward = direction_of(heading_of(pose.forward()) + passage.change.heading * weight);
                camera.place(Pose { eye, look_at: eye + forward * pose.distance() });
            }
        }
        camera
    }

    fn uncorrected_camera(&self, fraction: f64) -> Camera {
        let [from, to] = &self.cameras;
        // This is a cubic Hermite curve, whose slope is 1 at an end that is passed and 0 at one of rest.
        let [start_slope, end_slope] = self.passages.map(|passage| if passage.is_some() { 1.0 } else { 0.0 });
        let rest = 1.0 - fraction;
        let eased = ease_in_out(fraction) + fraction * rest * (start_slope * rest - end_slope * fraction);
        let path = match &self.path {
            Some(path) if fraction > 0.0 && fraction < 1.0 => path,
            _ => return from.interpolate(to, eased),
        };
        let poses @ [start, end] = [from, to].map(Camera::placed_pose);
        let travelled = eased * path.length();
        let eye =
            if path.length() == 0.0 { start.eye.lerp(end.eye, eased) } else { eye_on_path(path, poses, travelled) };
        let heading = heading_on_path(path, poses, travelled, fraction);
        let look_at = eye + direction_of(heading) * start.distance().lerp(end.distance(), fraction);
        let fov = from.fov_degrees().lerp(to.fov_degrees(), ease_in_out(fraction));
        Camera { eye: Some(eye), look_at: Some(look_at), fov: Some(fov), ..*from }
    }

    /// The velocity at one end, before it is corrected.
    fn velocity_at(&self, end: End) -> Velocity {
        const STEP: f64 = 1e-5;
        let first = if end == End::Start { STEP } else { 1.0 - 2.0 * STEP };
        let [earlier, later] = [first, first + STEP].map(|fraction| self.uncorrected_camera(fraction).placed_pose());
        let heading = heading_of(earlier.forward());
        let turn = unwrap_heading(heading_of(later.forward()), heading) - heading;
        let seconds = STEP * self.seconds;
        Velocity { eye: (later.eye - earlier.eye) / seconds, heading: turn / seconds }
    }

    /// Gives one end this velocity, with the gentlest correction that keeps the camera out of walls.
    fn set_velocity(&mut self, end: End, velocity: Velocity, is_wall: &impl Fn(Cell) -> bool) {
        const MAX_HALVINGS: i32 = 8;
        let own = self.velocity_at(end);
        let change = Velocity { eye: velocity.eye - own.eye, heading: velocity.heading - own.heading };
        for halvings in 1..=MAX_HALVINGS {
            let seconds = self.seconds * 0.5f64.powi(halvings);
            self.passages[end as usize] = Some(Passage { change, seconds });
            if !self.is_inside() || !self.touches_wall_near(end, seconds, is_wall) {
                return;
            }
        }
        self.passages[end as usize] = Some(Passage::default());
    }

    /// Whether the camera is at or in a wall at any time within `seconds` of one end.
    fn touches_wall_near(&self, end: End, seconds: f64, is_wall: &impl Fn(Cell) -> bool) -> bool {
        const SAMPLES: u32 = 128;
        /// This many cells cover what the camera may do between two samples.
        const MARGIN: f64 = 0.04;
        let first = if end == End::Start { 0.0 } else { self.seconds - seconds };
        (0..SAMPLES).any(|sample| {
            let eye = self.camera(first + seconds * f64::from(sample) / f64::from(SAMPLES)).placed_pose().eye;
            let surroundings = Aabb { min: eye - MARGIN, max: eye + MARGIN };
            (0..8).any(|corner| is_wall(surroundings.corner(corner).floor().as_ivec3().into()))
        })
    }
}

/// Lets the camera pass from each segment to the next in motion, unless either of them stays where it is.
pub fn join_smoothly(segments: &mut [&mut Segment], is_wall: impl Fn(Cell) -> bool) {
    let moves = |index: usize| segments[index].cameras[0] != segments[index].cameras[1];
    let joints: Vec<_> = (1..segments.len()).filter(|&next| moves(next - 1) && moves(next)).collect();
    // All slopes are set first, since a segment's course depends on those of both its ends.
    for &next in &joints {
        segments[next - 1].passages[End::Finish as usize] = Some(Passage::default());
        segments[next].passages[End::Start as usize] = Some(Passage::default());
    }
    for next in joints {
        let [before, after] = &mut segments[next - 1..=next] else { continue };
        // On the way from one projection to the other, the camera is too far off for its velocity to mean anything.
        if before.cameras.iter().chain(&after.cameras).all(|camera| camera.projection == after.cameras[0].projection) {
            let right = after.cameras[0].placed_pose().axes()[0];
            let velocity = common_velocity(before.velocity_at(End::Finish), after.velocity_at(End::Start), right);
            before.set_velocity(End::Finish, velocity, &is_wall);
            after.set_velocity(End::Start, velocity, &is_wall);
        }
    }
}

/// The velocity between two others. Its speed is near the lower of theirs, so that the slow side does not overshoot.
/// Where the camera turns back, it swings round to the side.
fn common_velocity(before: Velocity, after: Velocity, right: DVec3) -> Velocity {
    /// Directions count as opposite if their sum is shorter than this.
    const OPPOSITE: f64 = 0.2;
    let [arriving, leaving] = [before.eye, after.eye].map(DVec3::normalize_or_zero);
    let sum = arriving + leaving;
    let sideways = right.reject_from(leaving).try_normalize().unwrap_or(DVec3::Z);
    let direction = if sum.length() < OPPOSITE { sideways } else { sum.normalize() };
    let harmonic_mean = 2.0 / (before.eye.length().recip() + after.eye.length().recip());
    // A sharp bend is taken at down to half the speed.
    let speed = harmonic_mean * (0.5 + sum.length() / 4.0);
    Velocity { eye: direction * speed, heading: before.heading.midpoint(after.heading) }
}

/// The position after `travelled` steps. In the half step at either end, it blends into that end's pose.
fn eye_on_path(path: &FlightPath, [start, end]: [Pose; 2], travelled: f64) -> DVec3 {
    let length = path.length();
    let start_weight = ease_in_out(1.0 - 2.0 * travelled);
    let end_weight = ease_in_out(1.0 - 2.0 * (length - travelled));
    path.position(travelled)
        + (start.eye - path.position(0.0)) * start_weight
        + (end.eye - path.position(length)) * end_weight
}

/// The heading after `fraction` of the time. It turns from the start's to the path's, and then to the end's.
fn heading_on_path(path: &FlightPath, [start, end]: [Pose; 2], travelled: f64, fraction: f64) -> DVec2 {
    let length = path.length();
    let start_heading = unwrap_heading(heading_of(start.forward()), path.heading(0.0));
    if length < MIN_STEPS_TO_FACE_PATH {
        let end_heading = unwrap_heading(heading_of(end.forward()), start_heading);
        return start_heading.lerp(end_heading, ease_in_out(fraction));
    }
    let end_heading = unwrap_heading(heading_of(end.forward()), path.heading(length));
    let path_weight = ease_in_out(fraction / TURNING_FRACTION);
    let end_weight = 1.0 - ease_in_out((1.0 - fraction) / TURNING_FRACTION);
    start_heading.lerp(path.heading(travelled), path_weight).lerp(end_heading, end_weight)
}
