//! Axis-aligned boxes in the maze's space.

use glam::{DVec3, IVec3};

use crate::maze::{Cell, CellBox};

pub fn centre_of(cell: Cell) -> DVec3 {
    IVec3::from(cell).as_dvec3() + 0.5
}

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
        let is_far = glam::BVec3::new(index & 1 != 0, index & 2 != 0, index & 4 != 0);
        DVec3::select(is_far, self.max, self.min)
    }

    /// The twelve edges: four along x, four along y, and four along z.
    pub fn edges(self) -> impl Iterator<Item = [DVec3; 2]> {
        (0..12).map(move |index| {
            let [along, u, v] = [0, 1, 2].map(|turn| DVec3::AXES[(index / 4 + turn) % 3] * self.size());
            let start = self.min + u * (index & 1) as f64 + v * (index >> 1 & 1) as f64;
            [start, start + along]
        })
    }
}

impl From<CellBox> for Aabb {
    fn from(cells: CellBox) -> Self {
        Self { min: IVec3::from(cells.start).as_dvec3(), max: IVec3::from(cells.end).as_dvec3() }
    }
}
