//! The faces that a view sees, nearest first.

use glam::{DVec2, DVec3, IVec3};

use super::coverage::CoverageMask;
use crate::axis::Axis;
use crate::error::Result;
use crate::maze::Cell;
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
        let mut waiting = vec![[solid.clip.low, solid.clip.high].map(IVec3::from)];
        while let Some([low, high]) = waiting.pop() {
            boxes += 1;
            progress.check()?;
            if seen.faces.len() > most || boxes > MAX_BOXES {
                return Ok(None);
            }
            if high - low == IVec3::ONE {
                seen.paint_cell(solid, low.into());
            } else if (high - low).min_element() > 0 && seen.may_show(view, [low, high]) {
                let axis = (high - low).max_position();
                let (middle, mut halves) = (low[axis].midpoint(high[axis]), [[low, high]; 2]);
                (halves[0][1][axis], halves[1][0][axis]) = (middle, middle);
                let is_eye_low =
                    if view.is_perspective { view.origin[axis] < middle.into() } else { view.forward[axis] > 0.0 };
                waiting.extend([halves[usize::from(is_eye_low)], halves[usize::from(!is_eye_low)]]);
            }
        }
        Ok(Some(seen))
    }

    fn may_show(&self, view: &ViewTransform, bounds: [IVec3; 2]) -> bool {
        let corners = [0, 1, 2, 3, 4, 5, 6, 7].map(|number: usize| {
            DVec3::from(Axis::ALL.map(|axis| f64::from(bounds[number >> axis as usize & 1][axis])))
        });
        let pixels = corners.map(|corner| view.project(corner));
        if pixels.contains(&None) {
            // The box reaches behind the eye, so only the planes round the picture can rule it out.
            let half = (view.viewport[1] - view.viewport[0]) * view.pixel_size / 2.0;
            let sides = [(view.right, half.x), (-view.right, half.x), (view.up, half.y), (-view.up, half.y)];
            let is_beyond = |(side, spread): (DVec3, f64)| {
                corners.iter().all(|&corner| (corner - view.origin).dot(side) > spread * view.depth(corner))
            };
            return pixels != [None; 8] && !sides.into_iter().any(is_beyond);
        }
        let extreme = |pick: fn(DVec2, DVec2) -> DVec2| pixels.into_iter().flatten().reduce(pick).unwrap_or_default();
        self.cover.has_gap(extreme(DVec2::min), extreme(DVec2::max))
    }

    fn paint_cell(&mut self, solid: MazeView<'_>, cell: Cell) {
        let is_marker = !solid.is_solid(cell);
        let is_drawn = !is_marker || solid.scene.is_marked(solid.maze, cell) && solid.clip.contains(cell);
        if !is_drawn || !self.may_show(solid.view, [0, 1].map(|step| IVec3::from(cell) + step)) {
            return;
        }
        for face in Face::of_cube(cell, is_marker, solid.view).filter(|face| is_marker || !solid.is_solid(face.front()))
        {
            self.faces.extend(self.cover.paint(&face.outline(solid.view, [0.0; 4])).map(|middle| (face, middle)));
        }
    }
}
