//! How the camera moves: flying, looking, orbiting, panning and zooming.

use glam::{DQuat, DVec2, DVec3};

use crate::analysis::slide_along_walls;
use crate::maze::Cell;
use crate::scene::{Pose, Projection, Scene, UP, layout};

/// How far a drag turns the camera.
pub const RADIANS_PER_POINT: f64 = 0.006;
/// The pivot of an orbit comes no nearer than this as the eye flies towards it.
const NEAREST_PIVOT: f64 = 3.0;

/// From outside, how many halves of the view's height the maze moves by in a second. With these rates it stays in sight.
const SIDEWAYS_RATE: f64 = 0.55;
/// From outside, how much of the distance to the maze is flown in a second.
const APPROACH_RATE: f64 = 0.8;
const RETREAT_RATE: f64 = 0.45;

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

#[derive(Default)]
pub struct Flight {
    /// Right, up and forward, as shares of full speed.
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

    /// Flies for a while. `thrust` is right, up and forward.
    ///
    /// Time is cut into short steps, so that the path does not depend on the frame rate.
    pub fn fly(
        &mut self,
        scene: &mut Scene,
        is_solid: Option<impl Fn(Cell) -> bool>,
        thrust: DVec3,
        duration_secs: f64,
    ) {
        const STEPS_PER_SECOND: f64 = 480.0;
        const INERTIA_SECS: f64 = 0.07;
        let (mut pose, kept) = (layout::camera_pose(scene), scene.clip_region());
        let [right, up, forward] = pose.axes();
        let longest_side = scene.extent().into_iter().max().map_or(1.0, f64::from);
        let indoor_speed = (3.0 * (longest_side / 32.0).powf(0.3)).min(0.2 * longest_side);
        let tan_half_fov = scene.camera.tan_half_fov();
        let steps = (duration_secs * STEPS_PER_SECOND).ceil().max(1.0);
        let step_secs = duration_secs / steps;
        for _ in 0..steps as u32 {
            self.velocity = thrust + (self.velocity - thrust) * (-step_secs / INERTIA_SECS).exp();
            if scene.camera.projection == Projection::Orthographic {
                // Moving along an orthographic view would change nothing, so forward zooms.
                let (travel, distance) = (self.velocity * self.settings.speed * step_secs, pose.distance());
                pose.look_at += (right * travel.x + up * travel.y) * distance * tan_half_fov * SIDEWAYS_RATE;
                pose.eye = pose.look_at - forward * (distance * (-RETREAT_RATE * travel.z).exp()).clamp(0.5, 1e6);
                continue;
            }
            // Far from the maze the eye is fast, and it slows as it comes near.
            let gap = kept.distance_to(pose.eye).min(20.0 * longest_side);
            let ahead = if self.velocity.z > 0.0 { APPROACH_RATE } else { RETREAT_RATE };
            let rates = DVec2::splat(SIDEWAYS_RATE * tan_half_fov.min(1.0)).extend(ahead);
            let travel = self.velocity * (indoor_speed + rates * gap) * self.settings.speed * step_secs;
            let motion = right * travel.x + UP * travel.y + forward * travel.z;
            let eye = is_solid.as_ref().map_or(pose.eye + motion, |is_solid| {
                slide_along_walls(pose.eye.into(), motion.into(), is_solid).into()
            });
            let to_pivot = (pose.look_at - eye).dot(forward).max(NEAREST_PIVOT);
            pose = Pose { eye, look_at: eye + forward * to_pivot };
        }
        if thrust == DVec3::ZERO && self.velocity.length() < 0.01 {
            self.stop();
        }
        scene.camera.place(pose);
    }
}

/// The direction of view after turning right and down by `radians`. It stops just short of vertical.
fn turned(pose: &Pose, radians: DVec2) -> DVec3 {
    const STEEPEST: f64 = 89.9f64.to_radians();
    let [right, _, forward] = pose.axes();
    let level = DQuat::from_axis_angle(UP, -radians.x) * UP.cross(right);
    let pitch = (forward.dot(UP).clamp(-1.0, 1.0).asin() - radians.y).clamp(-STEEPEST, STEEPEST);
    level * pitch.cos() + UP * pitch.sin()
}

pub fn look(pose: Pose, radians: DVec2) -> Pose {
    Pose { look_at: pose.eye + turned(&pose, radians) * pose.distance(), ..pose }
}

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
    let [eye, look_at] = [pose.eye, pose.look_at].map(|point| anchor + (point - anchor) * factor);
    let is_too_near = factor < 1.0 && eye.distance(anchor).min(eye.distance(look_at)) < 0.2;
    if is_too_near || eye.distance(look_at) > 1e6 { pose } else { Pose { eye, look_at } }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::scene;

    #[test]
    fn a_second_of_flight_ends_in_the_same_place_at_any_frame_rate() {
        let ends = [5, 30, 144].map(|frames| {
            let (mut scene, mut flight) = (scene(&[("size", "50")]), Flight::default());
            (0..frames).for_each(|_| {
                flight.fly(&mut scene, None::<fn(Cell) -> bool>, DVec3::new(0.3, 0.0, 1.0), 1.0 / f64::from(frames))
            });
            layout::camera_pose(&scene).eye
        });
        assert!(ends[0].distance(layout::camera_pose(&scene(&[("size", "50")])).eye) > 20.0);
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
