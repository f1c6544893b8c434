//! The crosshair, which is the cell that all the sections pass through, and the layout of the section panes.

use crate::axis::Axis;
use crate::maze::Cell;
use crate::named::{Named, named_enum};

#[derive(Default)]
pub struct Crosshair {
    pub cell: Cell,
    /// Whether it follows the camera even when that is outside the maze, and while a cell is selected.
    pub follows_camera: bool,
    /// The targets at the last update, to detect which of them have changed.
    targets: CrosshairTargets,
}

/// The things that the crosshair moves to, whenever one of them changes.
#[derive(Clone, Copy, Default)]
pub struct CrosshairTargets {
    /// The size of the maze. When it changes, the crosshair starts again from the centre.
    pub extent: Cell,
    /// The layer that the clip along each axis exposes.
    pub cut_faces: [Option<i32>; 3],
    /// The cell that the camera is in, if the camera is to be followed.
    pub eye: Option<Cell>,
    pub selected: Option<Cell>,
}

impl Crosshair {
    /// Moves to a cell, clamped to the maze.
    pub fn place(&mut self, cell: Cell) {
        self.cell = Axis::ALL.map(|axis| cell[axis].min(self.targets.extent[axis] - 1).max(0));
    }

    /// Moves to whichever target has changed. The selection wins over the camera, and the camera over the cuts.
    pub fn follow(&mut self, targets: CrosshairTargets) {
        let mut previous = std::mem::replace(&mut self.targets, targets);
        let mut cell = self.cell;
        if previous.extent != targets.extent {
            previous = CrosshairTargets::default();
            cell = targets.extent.map(|side| side / 2);
        }
        for axis in Axis::ALL {
            if let Some(layer) = changed(previous.cut_faces[axis], targets.cut_faces[axis]) {
                cell[axis] = layer;
            }
        }
        if let Some(eye) = changed(previous.eye, targets.eye) {
            cell = eye;
        }
        if let Some(selected) = changed(previous.selected, targets.selected) {
            cell = selected;
        }
        self.place(cell);
    }
}

/// Returns a target only if it differs from what it was.
fn changed<T: PartialEq>(previous: Option<T>, current: Option<T>) -> Option<T> {
    if current == previous { None } else { current }
}

named_enum! {
    /// How the section panes share the window with the 3D view.
    pub enum Arrangement { Beside = "Beside", FourPanes = "Four panes", Single = "One section" }
}

/// Identifies a section: the one across an axis, or the one in the oblique plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SectionId {
    Across(Axis),
    Oblique,
}

impl SectionId {
    pub fn name(self) -> &'static str {
        match self {
            Self::Across(axis) => axis.name(),
            Self::Oblique => "oblique",
        }
    }
}
