//! A clip as something to move: a half of the maze, or a slab, that slides along its axis.

use glam::DVec3;

use crate::axis::Axis;
use crate::scene::{LayerRange, Scene, layout};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClipKind {
    Off,
    /// Keeps the layers from the position on.
    From,
    /// Keeps the layers up to the position, with it.
    UpTo,
    /// Keeps this many layers from the position on.
    Slab(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AxisClip {
    pub kind: ClipKind,
    /// The layer that the cut lays bare.
    pub position: i32,
}

impl AxisClip {
    pub fn last_position(&self, length: i32) -> i32 {
        if let ClipKind::Slab(thickness) = self.kind { (length - thickness).max(0) } else { length - 1 }
    }

    /// The other half, or the slab as far from the other end.
    pub fn flipped(self, length: i32) -> Self {
        match self.kind {
            ClipKind::From => Self { kind: ClipKind::UpTo, ..self },
            ClipKind::UpTo => Self { kind: ClipKind::From, ..self },
            _ => Self { position: self.last_position(length) - self.position, ..self },
        }
    }
}

#[derive(Default)]
pub struct ClipEditor {
    /// The axis that was last sliced.
    active: Option<Axis>,
    /// What each span was made from. A slab at the maze's end looks like a half, and only this tells them apart.
    made: [Option<(LayerRange, AxisClip)>; 3],
}

impl ClipEditor {
    pub fn clip(&self, scene: &Scene, axis: Axis) -> AxisClip {
        let (span, length) = (scene.cut.clip[axis], scene.extent()[axis]);
        let range = span.within(length);
        let remembered = self.made[axis].filter(|&(made, slice)| made == span && slice.position < length);
        remembered.map_or_else(
            || match (range.start > 0, range.end < length) {
                (false, false) => AxisClip { kind: ClipKind::Off, position: length / 2 },
                (true, false) => AxisClip { kind: ClipKind::From, position: range.start },
                (false, true) => AxisClip { kind: ClipKind::UpTo, position: range.end - 1 },
                (true, true) => AxisClip { kind: ClipKind::Slab(range.len() as i32), position: range.start },
            },
            |(_, slice)| slice,
        )
    }

    pub fn set(&mut self, scene: &mut Scene, axis: Axis, mut slice: AxisClip) {
        let length = scene.extent()[axis];
        slice.position = slice.position.clamp(0, slice.last_position(length));
        scene.cut.clip[axis] = match slice.kind {
            ClipKind::Off => LayerRange::default(),
            ClipKind::From => LayerRange { start: slice.position, end: None },
            ClipKind::UpTo => LayerRange::between(0, slice.position + 1, length),
            ClipKind::Slab(thickness) => LayerRange::between(slice.position, slice.position + thickness, length),
        };
        (self.made[axis], self.active) = (Some((scene.cut.clip[axis], slice)), Some(axis));
    }

    /// The kind of half that removes the side nearer the eye.
    pub fn far_half(scene: &Scene, axis: Axis) -> ClipKind {
        if layout::camera_pose(scene).eye[axis] > f64::from(scene.extent()[axis]) / 2.0 {
            ClipKind::UpTo
        } else {
            ClipKind::From
        }
    }

    pub fn halve(&mut self, scene: &mut Scene, axis: Axis) {
        let (kind, length) = (Self::far_half(scene, axis), scene.extent()[axis]);
        self.set(scene, axis, AxisClip { kind, position: (length - i32::from(kind == ClipKind::UpTo)) / 2 });
    }

    pub fn clear(&mut self, scene: &mut Scene) {
        *self = Self::default();
        (scene.cut.clip, scene.cut.plane) = Default::default();
    }

    /// The axis whose slice the keys move, if any axis is sliced.
    pub fn active_axis(&self, scene: &Scene) -> Option<Axis> {
        self.active
            .into_iter()
            .chain([Axis::Z, Axis::Y, Axis::X])
            .find(|&axis| self.clip(scene, axis).kind != ClipKind::Off)
    }

    /// Moves the active slice, or else the oblique plane, or else starts to peel layers off the top.
    pub fn shift(&mut self, scene: &mut Scene, layers: i32) {
        if let Some(axis) = self.active_axis(scene) {
            let slice = self.clip(scene, axis);
            self.set(scene, axis, AxisClip { position: slice.position + layers, ..slice });
        } else if scene.cut.plane.is_some() {
            shift_plane(scene, -f64::from(layers));
        } else {
            self.set(scene, scene.grid().descent_axis(), AxisClip { kind: ClipKind::From, position: layers });
        }
    }
}

/// The offsets between which the oblique plane with this normal passes through the maze.
pub fn plane_range(scene: &Scene, normal: DVec3) -> [f64; 2] {
    let extent = glam::IVec3::from(scene.extent()).as_dvec3();
    [normal.min(DVec3::ZERO).dot(extent), normal.max(DVec3::ZERO).dot(extent)]
}

/// Moves the oblique plane so that it keeps `cells` more.
pub fn shift_plane(scene: &mut Scene, cells: f64) {
    if let Some([nx, ny, nz, d]) = scene.cut.plane {
        let normal = DVec3::new(nx, ny, nz);
        let [least, most] = plane_range(scene, normal);
        scene.cut.plane = Some([nx, ny, nz, (d + cells * normal.length()).max(least).min(most)]);
    }
}

/// Sets the oblique plane square to the view, through the middle of what is clipped.
pub fn face_camera(scene: &mut Scene) {
    let normal = (-layout::camera_pose(scene).forward() * 1000.0).round() / 1000.0;
    scene.cut.plane =
        Some([normal.x, normal.y, normal.z, (normal.dot(layout::maze_centre(scene)) * 1000.0).round() / 1000.0]);
}
