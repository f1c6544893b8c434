//! The cell that the sections pass through, and how they are laid out.

use crate::axis::Axis;
use crate::maze::Cell;
use crate::named::{Named, named_enum};

named_enum! {
    pub enum Arrangement { Beside = "Beside", Four = "Four panes", Single = "One section" }
}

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

/// What the crosshair follows, whenever it changes.
#[derive(Clone, Copy, Default)]
pub struct CrosshairTargets {
    pub extent: Cell,
    /// The layer that each axis's cut lays bare.
    pub cut_faces: [Option<i32>; 3],
    pub eye: Option<Cell>,
    pub selected: Option<Cell>,
}

#[derive(Default)]
pub struct Crosshair {
    pub cell: Cell,
    /// Whether it follows the eye even from outside, and while a cell is selected.
    pub follows_camera: bool,
    leads: CrosshairTargets,
}

impl Crosshair {
    pub fn place(&mut self, cell: Cell) {
        self.cell = Axis::ALL.map(|axis| cell[axis].min(self.leads.extent[axis] - 1).max(0));
    }

    pub fn follow(&mut self, leads: CrosshairTargets) {
        let (mut old, mut cell) = (std::mem::replace(&mut self.leads, leads), self.cell);
        if old.extent != leads.extent {
            (old, cell) = (CrosshairTargets::default(), leads.extent.map(|side| side / 2));
        }
        for (axis, layer) in cell.iter_mut().enumerate() {
            *layer = leads.cut_faces[axis].filter(|_| leads.cut_faces[axis] != old.cut_faces[axis]).unwrap_or(*layer);
        }
        let moved = [(leads.selected, old.selected), (leads.eye, old.eye)]
            .into_iter()
            .find_map(|(new, old)| new.filter(|_| new != old));
        self.place(moved.unwrap_or(cell));
    }
}
