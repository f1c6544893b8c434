//! Axis-aligned boxes in the maze's space.

use glam::{DVec3, IVec3};

use crate::axis::Axis;
use crate::maze::{Cell, CellBox};

/// An axis-aligned bounding box. One unit is one cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aabb {
    pub min: DVec3,
    pub max: DVec3,
}

impl Aabb {
    /// The unit cube that a cell fills.
    pub fn of_cell(cell: Cell) -> Self {
        let min = IVec3::from(cell).as_dvec3();
        Self { min, max: min + 1.0 }
    }

    pub fn size(&self) -> DVec3 {
        self.max - self.min
    }

    pub fn centre(&self) -> DVec3 {
        self.min.midpoint(self.max)
    }

    /// The point of the box that is nearest to `point`.
    pub fn nearest_point(&self, point: DVec3) -> DVec3 {
        point.clamp(self.min, self.max)
    }

    /// One of the eight corners. Bits 0, 1 and 2 of `index` choose the far end of x, y and z.
    pub fn corner(&self, index: usize) -> DVec3 {
        let is_far = glam::BVec3::new((index & 1) != 0, (index & 2) != 0, (index & 4) != 0);
        DVec3::select(is_far, self.max, self.min)
    }

    /// The twelve edges: four along x, four along y, and four along z.
    pub fn edges(self) -> impl Iterator<Item = [DVec3; 2]> {
        Axis::ALL.into_iter().flat_map(move |axis| {
            let side = |axis: Axis| axis.unit_vector() * self.size();
            let along = side(axis);
            let [u, v] = axis.others().map(side);
            [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(|[along_u, along_v]| {
                let start = self.min + u * along_u + v * along_v;
                [start, start + along]
            })
        })
    }
}

impl From<CellBox> for Aabb {
    fn from(cells: CellBox) -> Self {
        Self { min: IVec3::from(cells.start).as_dvec3(), max: IVec3::from(cells.end).as_dvec3() }
    }
}

pub fn centre_of(cell: Cell) -> DVec3 {
    IVec3::from(cell).as_dvec3() + 0.5
}
