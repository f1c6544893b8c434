//! Interpolates cameras and cuts, for camera transitions and tours.
//!
//! A direction is interpolated as a heading: a `DVec2` of its yaw (x) and its pitch (y), in radians.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, DVec4, FloatExt, IVec3};

use crate::axis::Axis;
use crate::maze::{Cell, CellBox};
use crate::scene::camera::{Camera, MAX_FOV, MIN_FOV, Pose, Projection, UP};
use crate::scene::cut::{Cut, Cutaway, LayerRange};

impl Camera {
    /// The pose of a camera that has been placed.
    pub fn placed_pose(&self) -> Pose {
        Pose { eye: self.eye.unwrap_or(DVec3::ZERO), look_at: self.look_at.unwrap_or(DVec3::X) }
    }

    /// The camera `fraction` of the way to another. Both must have been placed.
    pub fn interpolate(&self, other: &Self, fraction: f64) -> Self {
        /// A perspective view whose half angle has this tangent looks orthographic.
        const NEARLY_ORTHOGRAPHIC_TANGENT: f64 = 0.02;
        /// A camera that moves less than this fraction of its target's way turns its head, and does not go round.
        const TURNING_ON_THE_SPOT: f64 = 0.3;
        if fraction <= 0.0 {
            return *self;
        }
        if fraction >= 1.0 || self == other {
            return *other;
        }

        let is_orthographic = [self, other].iter().all(|camera| camera.projection == Projection::Orthographic);
        let tangent_of = |camera: &Self| match camera.projection {
            Projection::Orthographic if !is_orthographic => NEARLY_ORTHOGRAPHIC_TANGENT,
            _ => camera.tan_half_fov(),
        };
        let tan_half_fov = geometric_lerp(tangent_of(self), tangent_of(other), fraction);
        let (look_at, half_height) = pan_and_zoom(self, other, fraction);

        let start_heading = heading_of(self.placed_pose().forward());
        let end_heading = unwrap_heading(heading_of(other.placed_pose().forward()), start_heading);
        let forward = direction_of(start_heading.lerp(end_heading, fraction));
        let [start, end] = [self, other].map(Self::placed_pose);
        let is_perspective = [self, other].iter().all(|camera| camera.projection == Projection::Perspective);
        let (eye, look_at) = if is_perspective
            && start.eye.distance(end.eye) < TURNING_ON_THE_SPOT * start.look_at.distance(end.look_at)
        {
            let eye = start.eye.lerp(end.eye, fraction);
            (eye, eye + forward * start.distance().lerp(end.distance(), fraction))
        } else {
            (look_at - forward * half_height / tan_half_fov, look_at)
        };
        Self {
            preset: None,
            eye: Some(eye),
            look_at: Some(look_at),
            fov: Some((2.0 * tan_half_fov.atan().to_degrees()).clamp(MIN_FOV, MAX_FOV)),
            projection: if is_orthographic { Projection::Orthographic } else { Projection::Perspective },
        }
    }
}

/// The target part of the way between two cameras, and half the height that is in view there, in cells.
fn pan_and_zoom(from: &Camera, to: &Camera, fraction: f64) -> (DVec3, f64) {
    /// Halfway, the half height is about this fraction of the distance between the targets, unless it is more anyway.
    const OVERVIEW_FRACTION: f64 = 0.4;

    let [start_target, end_target] = [from, to].map(|camera| camera.placed_pose().look_at);
    let [start_half_height, end_half_height] =
        [from, to].map(|camera| camera.placed_pose().distance() * camera.tan_half_fov());
    let half_height = geometric_lerp(start_half_height, end_half_height, fraction);

    // The target moves while much is in view, so that it is never far off.
    let has_constant_zoom = (end_half_height / start_half_height - 1.0).abs() < 1e-3;
    let pan_fraction = if has_constant_zoom {
        fraction
    } else {
        (half_height - start_half_height) / (end_half_height - start_half_height)
    };

    // Between two close-ups that are far apart, the camera draws back to show where it is going.
    let overview = OVERVIEW_FRACTION * start_target.distance(end_target);
    let zoom_out = (overview - start_half_height.max(end_half_height)).max(0.0) * (PI * fraction).sin().powi(2);
    (start_target.lerp(end_target, pan_fraction), half_height + zoom_out)
}

impl Cut {
    /// The cuts `fraction` of the way to others, in a maze of this extent.
    ///
    /// A cut that only one of the two has slides in or out.
    pub fn interpolate(&self, other: &Self, fraction: f64, extent: Cell) -> Self {
        if fraction <= 0.0 {
            return *self;
        }
        if fraction >= 1.0 || self == other {
            return *other;
        }
        let size = IVec3::from(extent).as_dvec3();
        let removed_cells = |cut: &Self| Self { cutaway: cut.cutaway, ..Self::default() }.clip_region(extent).cutaway;
        Self {
            clip: Axis::ALL.map(|axis| lerp_range([self.clip[axis], other.clip[axis]], fraction, extent[axis])),
            plane: lerp_plane([self.plane, other.plane], fraction, size),
            cutaway: lerp_cutaway([self, other].map(removed_cells), fraction, extent),
            grown: lerp_growth([self.grown, other.grown], fraction, size.element_product()),
        }
    }
}

/// The range between two others on an axis of `length` cells. It keeps at least one layer.
fn lerp_range(ranges: [LayerRange; 2], fraction: f64, length: i32) -> LayerRange {
    let [from, to] = ranges.map(|range| range.within(length));
    let start = lerp_layer(from.start, to.start, fraction);
    let end = lerp_layer(from.end, to.end, fraction);
    LayerRange::between(start, end.max(start + 1), length)
}

/// The box between two others. A missing one stands for the other, shrunk to nothing.
fn lerp_cutaway(boxes: [Option<CellBox>; 2], fraction: f64, extent: Cell) -> Option<Cutaway> {
    // A box shrinks toward the side of the maze that it touches, or else toward its middle.
    let shrunk = |cells: CellBox| {
        let [mut start, mut end] = [cells.start, cells.end];
        for axis in Axis::ALL {
            match (start[axis] == 0, end[axis] == extent[axis]) {
                (true, true) => {}
                (true, false) => end[axis] = 0,
                (false, true) => start[axis] = extent[axis],
                (false, false) => [start[axis], end[axis]] = [start[axis].midpoint(end[axis]); 2],
            }
        }
        CellBox { start, end }
    };
    let from = boxes[0].or(boxes[1].map(shrunk))?;
    let to = boxes[1].or(boxes[0].map(shrunk))?;
    let [start, end] = [[from.start, to.start], [from.end, to.end]]
        .map(|[from, to]| Axis::ALL.map(|axis| lerp_layer(from[axis], to[axis], fraction)));
    let ranges = Axis::ALL.map(|axis| LayerRange::between(start[axis], end[axis], extent[axis]));
    let is_empty = Axis::ALL.into_iter().any(|axis| start[axis] >= end[axis]);
    (!is_empty && ranges != <[LayerRange; 3]>::default()).then_some(Cutaway::Box(ranges))
}

fn lerp_layer(from: i32, to: i32, fraction: f64) -> i32 {
    f64::from(from).lerp(to.into(), fraction).round() as i32
}

fn lerp_plane(planes: [Option<[f64; 4]>; 2], fraction: f64, maze_size: DVec3) -> Option<[f64; 4]> {
    /// Planes count as opposite if the cosine between their normals is below this.
    const OPPOSITE_COSINE: f64 = -0.5;
    let normalised = |plane: [f64; 4]| DVec4::from(plane) / DVec4::from(plane).truncate().length();
    // This is the parallel plane through the maze's furthest corner, which cuts nothing.
    let withdrawn = |plane: DVec4| plane.with_w(plane.truncate().max(DVec3::ZERO).dot(maze_size));
    let plane = match planes.map(|plane| plane.map(normalised)) {
        [None, None] => return None,
        [Some(from), None] => from.lerp(withdrawn(from), fraction),
        [None, Some(to)] => withdrawn(to).lerp(to, fraction),
        // Opposite planes have none between them, so one leaves before the other comes.
        [Some(from), Some(to)] if from.truncate().dot(to.truncate()) < OPPOSITE_COSINE => {
            let nearer = if fraction < 0.5 { from } else { to };
            withdrawn(nearer).lerp(nearer, (2.0 * fraction - 1.0).abs())
        }
        [Some(from), Some(to)] => from.lerp(to, fraction),
    };
    Some(plane.into())
}

/// The limit on growth between two others. A missing limit stands for the whole maze.
fn lerp_growth(limits: [Option<u64>; 2], fraction: f64, cell_count: f64) -> Option<u64> {
    if limits == [None, None] {
        return None;
    }
    let [from, to] = limits.map(|limit| limit.map_or(cell_count, |cells| (cells as f64).min(cell_count)));
    Some(from.lerp(to, fraction) as u64)
}

/// Interpolates by ratio, so that a zoom seems to have a steady speed.
fn geometric_lerp(from: f64, to: f64, fraction: f64) -> f64 {
    from * (to / from).powf(fraction)
}

/// Smoothstep: goes from 0 to 1, starting and ending at rest.
pub fn ease_in_out(fraction: f64) -> f64 {
    let fraction = fraction.clamp(0.0, 1.0);
    fraction * fraction * (3.0 - 2.0 * fraction)
}

/// The yaw and the pitch of a direction.
pub fn heading_of(forward: DVec3) -> DVec2 {
    let [right, _, forward] = Pose { eye: DVec3::ZERO, look_at: forward }.axes();
    let yaw = UP.cross(right).truncate().to_angle();
    let pitch = forward.dot(UP).clamp(-1.0, 1.0).asin();
    DVec2::new(yaw, pitch)
}

/// The direction of a heading. It stops just short of vertical, where the yaw would be lost.
pub fn direction_of(heading: DVec2) -> DVec3 {
    const MAX_PITCH: f64 = 89.99f64.to_radians();
    let pitch = heading.y.clamp(-MAX_PITCH, MAX_PITCH);
    DVec2::from_angle(heading.x).extend(0.0) * pitch.cos() + UP * pitch.sin()
}

/// The same heading, with its yaw within half a turn of that of `reference`.
pub fn unwrap_heading(heading: DVec2, reference: DVec2) -> DVec2 {
    heading.with_x(reference.x + (heading.x - reference.x + PI).rem_euclid(TAU) - PI)
}
