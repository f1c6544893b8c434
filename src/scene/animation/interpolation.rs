//! The cameras and the cuts between two others.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, DVec4, FloatExt};

use crate::axis::Axis;
use crate::maze::Cell;
use crate::scene::camera::{Camera, Pose, Projection, UP};
use crate::scene::cut::{Cut, LayerRange};

/// Goes from 0 to 1, starting and ending at rest.
pub fn ease_in_out(fraction: f64) -> f64 {
    let fraction = fraction.clamp(0.0, 1.0);
    fraction * fraction * (3.0 - 2.0 * fraction)
}

/// A direction as its turn about the vertical and its rise, in radians.
pub fn heading_of(forward: DVec3) -> DVec2 {
    let [right, _, forward] = Pose { eye: DVec3::ZERO, look_at: forward }.axes();
    DVec2::new(UP.cross(right).truncate().to_angle(), forward.dot(UP).clamp(-1.0, 1.0).asin())
}

/// Stops just short of vertical, where the turn would be lost.
pub fn direction_of(heading: DVec2) -> DVec3 {
    const STEEPEST: f64 = 89.99f64.to_radians();
    let rise = heading.y.clamp(-STEEPEST, STEEPEST);
    DVec2::from_angle(heading.x).extend(0.0) * rise.cos() + UP * rise.sin()
}

/// The same heading, within half a turn of another.
pub fn unwrap_heading(heading: DVec2, other: DVec2) -> DVec2 {
    heading.with_x(other.x + (heading.x - other.x + PI).rem_euclid(TAU) - PI)
}

impl Camera {
    /// The pose of a camera that has been placed.
    pub fn placed(&self) -> Pose {
        Pose { eye: self.eye.unwrap_or(DVec3::ZERO), look_at: self.look_at.unwrap_or(DVec3::X) }
    }

    /// The camera `fraction` of the way to another. Both have been placed.
    pub fn interpolate(&self, other: &Self, fraction: f64) -> Self {
        // A perspective this narrow looks orthographic.
        const FLAT_TANGENT: f64 = 0.02;
        if fraction <= 0.0 || fraction >= 1.0 || self == other {
            return if fraction <= 0.0 { *self } else { *other };
        }
        let is_flat = [self, other].iter().all(|camera| camera.projection == Projection::Orthographic);
        let [from, to] = [self, other].map(Self::placed);
        let by_ratio = |[first, last]: [f64; 2]| first * (last / first).powf(fraction);
        let tangent = by_ratio([self, other].map(|camera| match camera.projection {
            Projection::Orthographic if !is_flat => FLAT_TANGENT,
            _ => camera.tan_half_fov(),
        }));
        // Half the height that is seen at the target. The target moves while much is seen, so that it is never far off.
        let spans @ [first, last] = [self, other].map(|camera| camera.placed().distance() * camera.tan_half_fov());
        let span = by_ratio(spans);
        let moved = if (last / first - 1.0).abs() < 1e-3 { fraction } else { (span - first) / (last - first) };
        // On a long way between two near views, it draws back to show where it goes.
        let rise = (0.4 * from.look_at.distance(to.look_at) - first.max(last)).max(0.0) * (PI * fraction).sin().powi(2);

        let start = heading_of(from.forward());
        let forward = direction_of(start.lerp(unwrap_heading(heading_of(to.forward()), start), fraction));
        let look_at = from.look_at.lerp(to.look_at, moved);
        Self {
            preset: None,
            eye: Some(look_at - forward * (span + rise) / tangent),
            look_at: Some(look_at),
            fov: Some((2.0 * tangent.atan().to_degrees()).clamp(1.0, 170.0)),
            projection: if is_flat { Projection::Orthographic } else { Projection::Perspective },
        }
    }
}

impl Cut {
    /// The cuts `fraction` of the way to others, in a maze of this extent. One that only either has slides in or out.
    pub fn interpolate(&self, other: &Self, fraction: f64, extent: Cell) -> Self {
        if fraction <= 0.0 || fraction >= 1.0 || self == other {
            return if fraction <= 0.0 { *self } else { *other };
        }
        let clip = Axis::ALL.map(|axis| {
            let [from, to] = [self, other].map(|cut| cut.clip[axis].within(extent[axis]));
            let [start, end] = [(from.start, to.start), (from.end, to.end)]
                .map(|(from, to)| f64::from(from).lerp(to.into(), fraction).round() as i32);
            LayerRange::between(start, end.max(start + 1), extent[axis])
        });

        let size = glam::IVec3::from(extent).as_dvec3();
        let unit = |plane: [f64; 4]| DVec4::from(plane) / DVec4::from(plane).truncate().length();
        let clear = |plane: DVec4| plane.with_w(plane.truncate().max(DVec3::ZERO).dot(size));
        let plane = match [self, other].map(|cut| cut.plane.map(unit)) {
            [None, None] => None,
            [Some(from), None] => Some(from.lerp(clear(from), fraction)),
            [None, Some(to)] => Some(clear(to).lerp(to, fraction)),
            // Opposite planes have none between them, so one leaves before the other comes.
            [Some(from), Some(to)] if from.truncate().dot(to.truncate()) < -0.5 => {
                let nearer = if fraction < 0.5 { from } else { to };
                Some(clear(nearer).lerp(nearer, (2.0 * fraction - 1.0).abs()))
            }
            [Some(from), Some(to)] => Some(from.lerp(to, fraction)),
        };

        let [from, to] = [self, other]
            .map(|cut| cut.grown.map_or(size.element_product(), |cells| (cells as f64).min(size.element_product())));
        let grown = self.grown.or(other.grown).map(|_| from.lerp(to, fraction) as u64);
        Self { clip, plane: plane.map(Into::into), grown }
    }
}
