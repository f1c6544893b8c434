//! The solid that a scene draws, as plainly as it can be said. The renderers have faster counterparts.
//!
//! At thickness t, a point belongs to the solid if the cube of side 1 - t around it lies wholly in the cells that are
//! shown, walls or paths (a morphological erosion). Two planes along each axis so divide a cell into 27 parts: a core
//! of side t, six arms, twelve plates and eight corners. Each part is wholly in the solid or wholly out of it. Cuts
//! then keep or remove whole cells of this shape.

use glam::{DVec3, IVec3};

use super::Scene;
use super::cut::ClipRegion;
use crate::geometry::{Aabb, centre_of};
use crate::maze::{Cell, Maze};

/// One of the 27 boxes of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellPart {
    pub cell: Cell,
    /// Along each axis, whether the box lies before the core (-1), level with it (0) or after it (1).
    pub side: IVec3,
}

impl CellPart {
    pub fn core(cell: Cell) -> Self {
        Self { cell, side: IVec3::ZERO }
    }

    pub fn all(cell: Cell) -> [Self; 27] {
        std::array::from_fn(|index| Self { cell, side: IVec3::splat(index as i32) / IVec3::new(1, 3, 9) % 3 - 1 })
    }

    /// The part that holds a point.
    pub fn at(point: DVec3, thickness: f64) -> Self {
        let cell = point.floor().as_ivec3().into();
        Self { cell, side: Self::side_of(point - centre_of(cell), thickness) }
    }

    /// The side of a core on which a point lies, given relative to its centre.
    pub fn side_of(from_centre: DVec3, thickness: f64) -> IVec3 {
        let is_beyond_core = from_centre.abs().cmpgt(DVec3::splat(thickness / 2.0));
        IVec3::select(is_beyond_core, from_centre.signum().as_ivec3(), IVec3::ZERO)
    }

    pub fn bounds(&self, thickness: f64) -> Aabb {
        let planes = [-0.5, -thickness / 2.0, thickness / 2.0, 0.5];
        let corner = |first: i32| self.side.to_array().map(|side| planes[(side + first) as usize]);
        let [min, max] = [1, 2].map(|first| centre_of(self.cell) + DVec3::from(corner(first)));
        Aabb { min, max }
    }

    /// The part that lies one step away, in this cell or in the next.
    pub fn neighbour(&self, step: IVec3) -> Self {
        let side = self.side + step;
        let cell_step = side / 2;
        Self { cell: (IVec3::from(self.cell) + cell_step).into(), side: side - 3 * cell_step }
    }
}

/// The solid cells of a scene's maze, thinned and cut.
#[derive(Clone, Copy)]
pub struct ShownSolid<'a> {
    pub scene: &'a Scene,
    pub maze: &'a Maze,
    pub clip: ClipRegion,
    pub thickness: f64,
}

impl<'a> ShownSolid<'a> {
    pub fn new(scene: &'a Scene, maze: &'a Maze, thickness: f64) -> Self {
        Self { scene, maze, clip: scene.clip_region(), thickness }
    }

    pub fn is_thin(&self) -> bool {
        self.thickness < 1.0
    }

    /// Whether any of a cell is in the solid.
    pub fn has_cell(&self, cell: Cell) -> bool {
        self.clip.contains(cell) && self.scene.is_shown_solid(self.maze, cell)
    }

    /// Whether a part is in the solid. It is if all the cells that it touches are solid, even those that are cut away.
    pub fn has_part(&self, CellPart { cell, side }: CellPart) -> bool {
        let touched = (1..8).map(|axes| IVec3::from(cell) + side * ((IVec3::splat(axes) >> IVec3::new(0, 1, 2)) & 1));
        let mut neighbours = touched.map(Cell::from).filter(|&other| other != cell);
        self.has_cell(cell) && (!self.is_thin() || neighbours.all(|other| self.scene.is_shown_solid(self.maze, other)))
    }

    pub fn contains(&self, point: DVec3) -> bool {
        self.has_part(CellPart::at(point, self.thickness))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{NO_RULES, scene, seeded};

    proptest! {
        #![proptest_config(seeded(32))]

        #[test]
        fn a_point_is_in_the_solid_if_the_cube_around_it_is(
            thickness in 0.1..=1.0f64,
            show in prop::sample::select(&["walls", "paths"][..]),
            points in prop::collection::vec(prop::array::uniform3(-0.5..6.5f64), 2000),
        ) {
            // Without rules, the cells are random, and so have plates and blocks.
            let scene = scene(&[("rules", NO_RULES), ("size", "6"), ("show", show), ("clip", "x=1:")]);
            let maze = Maze::of(&scene.source).unwrap();
            let solid = ShownSolid::new(&scene, &maze, thickness);
            let cell_at = |point: DVec3| Cell::from(point.floor().as_ivec3());
            for point in points.into_iter().map(DVec3::from) {
                let cube = Aabb { min: point - (1.0 - thickness) / 2.0, max: point + (1.0 - thickness) / 2.0 };
                let is_in_cells = (0..8).all(|corner| scene.is_shown_solid(&maze, cell_at(cube.corner(corner))));
                prop_assert_eq!(solid.contains(point), is_in_cells && point.x >= 1.0, "{}", point);
            }
        }
    }
}
