//! How the camera moves: flying, looking, orbiting, panning and zooming.

use glam::{DQuat, DVec2, DVec3};

use super::collision;
use crate::scene::{ClipRegion, Pose, Projection, Scene, ShownSolid, UP, layout};

/// How far a drag turns the camera.
pub const RADIANS_PER_POINT: f64 = 0.006;
/// The target of an orbit comes no nearer than this, in cells, as the camera flies towards it.
const MIN_TARGET_DISTANCE: f64 = 3.0;
/// How far the camera can be from its target, in cells.
const MAX_DISTANCE: f64 = 1e6;

// These rates apply outside the maze, and are low enough that it stays in sight.
/// How far the maze moves sideways in a second, in halves of the view's height.
const SIDEWAYS_RATE: f64 = 0.55;
/// The fraction of the distance to the maze that is flown in a second, forwards.
const APPROACH_RATE: f64 = 0.8;
/// The fraction of the distance to the maze that is flown in a second, backwards.
const RETREAT_RATE: f64 = 0.45;
/// How fast flying forwards or backwards zooms an orthographic view, as the logarithm of the factor in a second.
const ORTHOGRAPHIC_ZOOM_RATE: f64 = 0.45;

/// How the user likes to fly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FlightSettings {
    /// Multiplies the speed that suits the maze.
    pub speed: f64,
    pub has_solid_walls: bool,
}

impl Default for FlightSettings {
    fn default() -> Self {
        Self { speed: 1.0, has_solid_walls: false }
    }
}

/// The state of first-person flight.
#[derive(Default)]
pub struct Flight {
    /// The velocity to the right, up and forward, as fractions of full speed.
    velocity: DVec3,
    pub settings: FlightSettings,
    /// Whether the mouse turns the camera without a button held.
    pub captures_mouse: bool,
}

impl Flight {
    pub fn is_moving(&self) -> bool {
        self.velocity != DVec3::ZERO
    }

    pub fn stop(&mut self) {
        self.velocity = DVec3::ZERO;
    }

    /// Moves the scene's camera for `duration_secs`. `thrust` is right, up and forward, as fractions of full speed.
    /// If there is a solid, a perspective camera glides along it.
    ///
    /// The motion is integrated in short steps, so that the path does not depend on the frame rate.
    pub fn fly(&mut self, scene: &mut Scene, solid: Option<ShownSolid<'_>>, thrust: DVec3, duration_secs: f64) {
        const STEPS_PER_SECOND: f64 = 480.0;
        /// The time constant with which the velocity approaches the thrust.
        const INERTIA_SECS: f64 = 0.07;
        /// Without thrust, the flight ends below this fraction of full speed.
        const STOPPING_SPEED: f64 = 0.01;

        let mut pose = layout::camera_pose(scene);
        let steps = (duration_secs * STEPS_PER_SECOND).ceil().max(1.0);
        let step = FlightStep::new(scene, &pose, self.settings.speed, duration_secs / steps);
        for _ in 0..steps as u32 {
            self.velocity = thrust + (self.velocity - thrust) * (-step.secs / INERTIA_SECS).exp();
            pose = match scene.camera.projection {
                Projection::Orthographic => step.orthographic(pose, self.velocity),
                Projection::Perspective => step.perspective(pose, self.velocity, solid.as_ref()),
            };
        }
        if thrust == DVec3::ZERO && self.velocity.length() < STOPPING_SPEED {
            self.stop();
        }
        scene.camera.place(pose);
    }
}

/// What all the integration steps of one call of [`Flight::fly`] have in common.
struct FlightStep {
    secs: f64,
    /// The user's multiplier for the speed.
    speed: f64,
    /// The camera's right, up and forward. Flying does not turn it.
    axes: [DVec3; 3],
    tan_half_fov: f64,
    clip: ClipRegion,
    /// The longest side of the maze, in cells.
    longest_side: f64,
    /// Full speed inside the maze, in cells per second.
    inside_speed: f64,
}

impl FlightStep {
    fn new(scene: &Scene, pose: &Pose, speed: f64, secs: f64) -> Self {
        let longest_side = scene.extent().into_iter().max().map_or(1.0, f64::from);
        // The speed is 3 cells a second in a maze of side 32, and grows slowly with the side. No maze, however small,
        // is crossed in under five seconds.
        let inside_speed = (3.0 * (longest_side / 32.0).powf(0.3)).min(0.2 * longest_side);
        let tan_half_fov = scene.camera.tan_half_fov();
        Self { secs, speed, axes: pose.axes(), tan_half_fov, clip: scene.clip_region(), longest_side, inside_speed }
    }

    /// Takes a step in an orthographic view. Moving along such a view would change nothing, so forward zooms.
    fn orthographic(&self, pose: Pose, velocity: DVec3) -> Pose {
        const MIN_DISTANCE: f64 = 0.5;
        let [right, up, forward] = self.axes;
        let travel = velocity * self.speed * self.secs;
        let distance = pose.distance();
        let shift = (right * travel.x + up * travel.y) * distance * self.tan_half_fov * SIDEWAYS_RATE;
        let look_at = pose.look_at + shift;
        let zoomed_distance = (distance * (-ORTHOGRAPHIC_ZOOM_RATE * travel.z).exp()).clamp(MIN_DISTANCE, MAX_DISTANCE);
        Pose { eye: look_at - forward * zoomed_distance, look_at }
    }

    /// Takes a step in a perspective view. Far from the maze the camera is fast, and it slows as it comes near.
    fn perspective(&self, pose: Pose, velocity: DVec3, solid: Option<&ShownSolid<'_>>) -> Pose {
        /// Beyond this many times the maze's longest side, the camera gets no faster.
        const MAX_GAP_SIDES: f64 = 20.0;
        let [right, _, forward] = self.axes;
        let gap = self.clip.distance_to(pose.eye).min(MAX_GAP_SIDES * self.longest_side);
        let forward_rate = if velocity.z > 0.0 { APPROACH_RATE } else { RETREAT_RATE };
        let rates = DVec2::splat(SIDEWAYS_RATE * self.tan_half_fov.min(1.0)).extend(forward_rate);
        let travel = velocity * (self.inside_speed + rates * gap) * self.speed * self.secs;
        let motion = right * travel.x + UP * travel.y + forward * travel.z;
        let eye = match solid {
            Some(solid) => collision::glide(solid, pose.eye, motion),
            None => pose.eye + motion,
        };
        let target_distance = (pose.look_at - eye).dot(forward).max(MIN_TARGET_DISTANCE);
        Pose { eye, look_at: eye + forward * target_distance }
    }
}

/// The direction of view after turning right and down by `radians`. It stops just short of vertical.
fn turned(pose: &Pose, radians: DVec2) -> DVec3 {
    const MAX_PITCH: f64 = 89.9f64.to_radians();
    let [right, _, forward] = pose.axes();
    let heading = DQuat::from_axis_angle(UP, -radians.x) * UP.cross(right);
    let pitch = (forward.dot(UP).clamp(-1.0, 1.0).asin() - radians.y).clamp(-MAX_PITCH, MAX_PITCH);
    heading * pitch.cos() + UP * pitch.sin()
}

/// Turns the camera right and down, where it stands.
pub fn look(pose: Pose, radians: DVec2) -> Pose {
    Pose { look_at: pose.eye + turned(&pose, radians) * pose.distance(), ..pose }
}

/// Turns the camera right and down by moving it round its target.
pub fn orbit(pose: Pose, radians: DVec2) -> Pose {
    Pose { eye: pose.look_at - turned(&pose, radians) * pose.distance(), ..pose }
}

/// Drags the maze right and down by `cells`.
pub fn pan(pose: Pose, cells: DVec2) -> Pose {
    let [right, up, _] = pose.axes();
    let shift = up * cells.y - right * cells.x;
    Pose { eye: pose.eye + shift, look_at: pose.look_at + shift }
}

/// Scales the view about `anchor`, which stays where it is on screen. A factor below 1 goes nearer.
pub fn zoom(pose: Pose, anchor: DVec3, factor: f64) -> Pose {
    /// How near the camera can zoom to the anchor or to its target, in cells.
    const MIN_DISTANCE: f64 = 0.2;
    let [eye, look_at] = [pose.eye, pose.look_at].map(|point| anchor + (point - anchor) * factor);
    let is_too_near = factor < 1.0 && eye.distance(anchor).min(eye.distance(look_at)) < MIN_DISTANCE;
    let is_too_far = eye.distance(look_at) > MAX_DISTANCE;
    if is_too_near || is_too_far { pose } else { Pose { eye, look_at } }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::scene;

    #[test]
    fn a_second_of_flight_ends_in_the_same_place_at_any_frame_rate() {
        let ends = [5, 30, 144].map(|frames| {
            let mut scene = scene(&[("size", "50")]);
            let mut flight = Flight::default();
            for _ in 0..frames {
                flight.fly(&mut scene, None, DVec3::new(0.3, 0.0, 1.0), 1.0 / f64::from(frames));
            }
            layout::camera_pose(&scene).eye
        });
        let start = layout::camera_pose(&scene(&[("size", "50")])).eye;
        assert!(ends[0].distance(start) > 20.0);
        assert!(ends.iter().all(|end| end.distance(ends[0]) < 0.1), "{ends:?}");
    }

    #[test]
    fn looking_right_and_down_turns_right_and_down() {
        let pose = Pose { eye: DVec3::ZERO, look_at: DVec3::X };
        let [right, up, _] = pose.axes();
        let forward = look(pose, DVec2::splat(0.2)).forward();
        assert!(forward.dot(right) > 0.1 && forward.dot(up) < -0.1);
    }
}
