//! The faces that a view sees, nearest first.

use glam::{DVec2, DVec3, IVec3};

use super::coverage::CoverageMask;
use crate::axis::Axis;
use crate::error::Result;
use crate::geometry::{Aabb, Rect};
use crate::maze::{Cell, CellBox};
use crate::progress::Progress;
use crate::render::cpu::{Face, MazeView};
use crate::scene::layout::ViewTransform;

/// Where nothing hides anything, the search gives up after this many boxes.
const MAX_BOXES: u64 = 1 << 26;

pub struct VisibleFaces {
    /// Each with the middle of its part that is seen. No face hides an earlier one.
    pub faces: Vec<(Face, DVec2)>,
    pub cover: CoverageMask,
}

impl VisibleFaces {
    /// `None` if more than `most` faces are seen.
    pub fn find(solid: MazeView<'_>, most: usize, progress: &Progress) -> Result<Option<Self>> {
        let (view, mut boxes) = (solid.view, 0);
        let mut seen = Self { faces: Vec::new(), cover: CoverageMask::new(view.viewport) };
        let mut waiting = vec![solid.clip.cells];
        while let Some(cells) = waiting.pop() {
            let size = IVec3::from(cells.size());
            boxes += 1;
            progress.check()?;
            if seen.faces.len() > most || boxes > MAX_BOXES {
                return Ok(None);
            }
            if size == IVec3::ONE {
                seen.paint_cell(solid, cells.start);
            } else if size.min_element() > 0 && seen.may_show(view, cells) {
                let axis = Axis::ALL[size.max_position()];
                let (middle, mut halves) = (cells.start[axis].midpoint(cells.end[axis]), [cells; 2]);
                (halves[0].end[axis], halves[1].start[axis]) = (middle, middle);
                let is_eye_low =
                    if view.is_perspective { view.origin[axis] < middle.into() } else { view.forward[axis] > 0.0 };
                waiting.extend([halves[usize::from(is_eye_low)], halves[usize::from(!is_eye_low)]]);
            }
        }
        Ok(Some(seen))
    }

    fn may_show(&self, view: &ViewTransform, cells: CellBox) -> bool {
        let bounds = Aabb::from(cells);
        let corners: [DVec3; 8] = std::array::from_fn(|index| bounds.corner(index));
        let pixels = corners.map(|corner| view.project(corner));
        if pixels.contains(&None) {
            // The box reaches behind the eye, so only the planes round the picture can rule it out.
            let half = view.viewport.size() * view.pixel_size / 2.0;
            let sides = [(view.right, half.x), (-view.right, half.x), (view.up, half.y), (-view.up, half.y)];
            let is_beyond = |(side, spread): (DVec3, f64)| {
                corners.iter().all(|&corner| (corner - view.origin).dot(side) > spread * view.depth(corner))
            };
            return pixels != [None; 8] && !sides.into_iter().any(is_beyond);
        }
        Rect::bounding(pixels.into_iter().flatten()).is_some_and(|rect| self.cover.has_gap(rect))
    }

    fn paint_cell(&mut self, solid: MazeView<'_>, cell: Cell) {
        let is_marker = !solid.is_solid(cell);
        let is_drawn = !is_marker || solid.scene.is_marked(solid.maze, cell) && solid.clip.contains(cell);
        if !is_drawn || !self.may_show(solid.view, CellBox::of_cell(cell)) {
            return;
        }
        for face in Face::of_cube(cell, is_marker, solid.view).filter(|face| is_marker || !solid.is_solid(face.front()))
        {
            self.faces.extend(self.cover.paint(&face.outline(solid.view, [0.0; 4])).map(|middle| (face, middle)));
        }
    }
}
