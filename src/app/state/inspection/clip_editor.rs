//! Edits the scene's cuts as the user thinks of them: a half of the maze, or a slab, that slides along its axis, an
//! oblique plane, and the sides of a cutaway.

use std::ops::Range;

use glam::{DVec3, IVec3};

use crate::axis::Axis;
use crate::geometry::Aabb;
use crate::scene::{Cutaway, LayerRange, Scene, layout};

/// Converts between the ranges of layers that the scene stores and the [`AxisClip`]s that the user moves.
#[derive(Default)]
pub struct ClipEditor {
    /// The axis whose clip was set last.
    last_axis: Option<Axis>,
    /// The range that was last written for each axis, with the clip that it came from. A slab at the end of the maze
    /// has the same range as a half, and only this tells them apart.
    last_set: [Option<(LayerRange, AxisClip)>; 3],
}

/// The clip along one axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AxisClip {
    pub kind: ClipKind,
    /// The layer that the cut exposes.
    pub position: i32,
}

/// Which layers a clip keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClipKind {
    /// Keeps all the layers.
    Off,
    /// Keeps the layers from the position on.
    From,
    /// Keeps the layers up to and including the position.
    UpTo,
    /// Keeps this many layers from the position on.
    Slab(i32),
}

impl ClipEditor {
    /// The scene's clip along an axis.
    pub fn clip(&self, scene: &Scene, axis: Axis) -> AxisClip {
        let range = scene.cut.clip[axis];
        let length = scene.extent()[axis];
        match self.last_set[axis] {
            Some((last_range, clip)) if last_range == range && clip.position < length => clip,
            _ => AxisClip::from_range(range, length),
        }
    }

    /// Writes a clip to the scene, with its position clamped to the maze.
    pub fn set(&mut self, scene: &mut Scene, axis: Axis, mut clip: AxisClip) {
        let length = scene.extent()[axis];
        clip.position = clip.position.clamp(0, clip.last_position(length));
        let range = clip.to_range(length);
        scene.cut.clip[axis] = range;
        self.last_set[axis] = Some((range, clip));
        self.last_axis = Some(axis);
    }

    /// The kind of clip that removes the half nearer the camera.
    pub fn far_half(scene: &Scene, axis: Axis) -> ClipKind {
        let middle = f64::from(scene.extent()[axis]) / 2.0;
        if layout::camera_pose(scene).eye[axis] > middle { ClipKind::UpTo } else { ClipKind::From }
    }

    /// Removes the half of the maze that is nearer the camera.
    pub fn halve(&mut self, scene: &mut Scene, axis: Axis) {
        let kind = Self::far_half(scene, axis);
        let length = scene.extent()[axis];
        let position = if kind == ClipKind::UpTo { (length - 1) / 2 } else { length / 2 };
        self.set(scene, axis, AxisClip { kind, position });
    }

    /// Removes every clip, the oblique plane and the cutaway.
    pub fn clear(&mut self, scene: &mut Scene) {
        *self = Self::default();
        scene.cut.clip = Default::default();
        scene.cut.plane = None;
        scene.cut.cutaway = None;
    }

    /// The axis whose clip the keys move, if any axis is clipped.
    pub fn active_axis(&self, scene: &Scene) -> Option<Axis> {
        let mut candidates = self.last_axis.into_iter().chain([Axis::Z, Axis::Y, Axis::X]);
        candidates.find(|&axis| self.clip(scene, axis).kind != ClipKind::Off)
    }

    /// Moves the active clip, or else the oblique plane, or else starts to peel layers off the top.
    pub fn shift(&mut self, scene: &mut Scene, layers: i32) {
        if let Some(axis) = self.active_axis(scene) {
            let clip = self.clip(scene, axis);
            self.set(scene, axis, AxisClip { position: clip.position + layers, ..clip });
        } else if scene.cut.plane.is_some() {
            shift_plane(scene, -f64::from(layers));
        } else {
            self.set(scene, scene.grid().descent_axis(), AxisClip { kind: ClipKind::From, position: layers });
        }
    }
}

impl AxisClip {
    /// The highest position that this clip can have along an axis of `length` layers.
    pub fn last_position(&self, length: i32) -> i32 {
        match self.kind {
            ClipKind::Slab(thickness) => (length - thickness).max(0),
            _ => length - 1,
        }
    }

    /// The other half, or the slab that is as far from the other end.
    pub fn flipped(self, length: i32) -> Self {
        match self.kind {
            ClipKind::From => Self { kind: ClipKind::UpTo, ..self },
            ClipKind::UpTo => Self { kind: ClipKind::From, ..self },
            _ => Self { position: self.last_position(length) - self.position, ..self },
        }
    }

    /// Infers the kind of clip from the ends of the axis that a range cuts off.
    fn from_range(range: LayerRange, length: i32) -> Self {
        let layers = range.within(length);
        let cuts_start = layers.start > 0;
        let cuts_end = layers.end < length;
        match (cuts_start, cuts_end) {
            (false, false) => Self { kind: ClipKind::Off, position: length / 2 },
            (true, false) => Self { kind: ClipKind::From, position: layers.start },
            (false, true) => Self { kind: ClipKind::UpTo, position: layers.end - 1 },
            (true, true) => Self { kind: ClipKind::Slab(layers.len() as i32), position: layers.start },
        }
    }

    fn to_range(self, length: i32) -> LayerRange {
        match self.kind {
            ClipKind::Off => LayerRange::default(),
            ClipKind::From => LayerRange { start: self.position, end: None },
            ClipKind::UpTo => LayerRange::between(0, self.position + 1, length),
            ClipKind::Slab(thickness) => LayerRange::between(self.position, self.position + thickness, length),
        }
    }
}

/// The offsets between which the oblique plane with this normal passes through the maze.
pub fn plane_range(scene: &Scene, normal: DVec3) -> [f64; 2] {
    let extent = IVec3::from(scene.extent()).as_dvec3();
    let min = normal.min(DVec3::ZERO).dot(extent);
    let max = normal.max(DVec3::ZERO).dot(extent);
    [min, max]
}

/// Moves the oblique plane by a distance in cells, so that it keeps more of the maze.
pub fn shift_plane(scene: &mut Scene, cells: f64) {
    let Some([nx, ny, nz, offset]) = scene.cut.plane else { return };
    let normal = DVec3::new(nx, ny, nz);
    let [min, max] = plane_range(scene, normal);
    let offset = (offset + cells * normal.length()).max(min).min(max);
    scene.cut.plane = Some([nx, ny, nz, offset]);
}

/// Sets the oblique plane square to the view, through the centre of the clip region.
pub fn face_camera(scene: &mut Scene) {
    /// The plane is rounded to three decimal places.
    const ROUNDING_SCALE: f64 = 1000.0;
    let towards_camera = -layout::camera_pose(scene).forward();
    let normal = (towards_camera * ROUNDING_SCALE).round() / ROUNDING_SCALE;
    let offset = (normal.dot(layout::maze_centre(scene)) * ROUNDING_SCALE).round() / ROUNDING_SCALE;
    scene.cut.plane = Some([normal.x, normal.y, normal.z, offset]);
}

/// One side of the box that a cutaway removes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CutawaySide {
    pub axis: Axis,
    pub is_end: bool,
}

impl CutawaySide {
    /// The sides that expose cells, each with its face as a flat box.
    pub fn exposed(scene: &Scene) -> Vec<(Self, Aabb)> {
        let clip = scene.clip_region();
        let Some(cutaway) = clip.cutaway.map(Aabb::from) else { return Vec::new() };
        let mut sides = Vec::new();
        for axis in Axis::ALL {
            for (is_end, coordinate) in [(false, cutaway.min[axis]), (true, cutaway.max[axis])] {
                let mut face = cutaway;
                face.min[axis] = coordinate;
                face.max[axis] = coordinate;
                if clip.bounds().min[axis] < coordinate && coordinate < clip.bounds().max[axis] {
                    sides.push((Self { axis, is_end }, face));
                }
            }
        }
        sides
    }

    /// Moves this side by so many layers. It stops where it would expose no cell, and so lose its handle.
    pub fn shift(self, scene: &mut Scene, layers: i32) {
        let clip = scene.clip_region();
        let length = scene.extent()[self.axis];
        let (Some(Cutaway::Box(ranges)), Some(removed)) = (&mut scene.cut.cutaway, clip.cutaway) else { return };
        let kept = clip.cells.range(self.axis);
        let Range { start, end } = removed.range(self.axis);
        let range = &mut ranges[self.axis];
        if self.is_end {
            *range = LayerRange::between(range.start, (end + layers).min(kept.end - 1).max(start + 1), length);
        } else {
            range.start = (start + layers).max(kept.start + 1).min(end - 1);
        }
    }
}
