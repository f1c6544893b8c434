//! The faces that a view sees, nearest first.

use glam::{DVec2, DVec3, IVec3};

use super::cover::CoverageMask;
use crate::error::Result;
use crate::maze::{Cell, Maze, offset};
use crate::progress::Progress;
use crate::scene::layout::ViewTransform;
use crate::scene::{ClipRegion, MARKER_INSET, Scene};

/// Where nothing hides anything, the search gives up after this many boxes.
const MAX_BOXES: u64 = 1 << 26;

#[derive(Clone, Copy, Debug)]
pub struct Face {
    pub cell: Cell,
    pub axis: usize,
    pub normal: DVec3,
    /// Of the small cube in a marked cell that is not solid.
    pub is_marker: bool,
}

impl Face {
    /// The faces of a cell's cube that are turned to the eye.
    pub fn of_cube(cell: Cell, is_marker: bool, view: &ViewTransform) -> impl Iterator<Item = Self> {
        (0..3).filter_map(move |axis| {
            let level = Self { cell, axis, normal: DVec3::ZERO, is_marker };
            let to_eye = if view.is_perspective { (view.origin - level.centre())[axis] } else { -view.forward[axis] };
            let least = if view.is_perspective { level.half_side() } else { 1e-9 };
            (to_eye.abs() > least).then(|| Self { normal: DVec3::AXES[axis] * to_eye.signum(), ..level })
        })
    }

    pub fn half_side(&self) -> f64 {
        if self.is_marker { 0.5 - MARKER_INSET } else { 0.5 }
    }

    pub fn centre(&self) -> DVec3 {
        IVec3::from(self.cell).as_dvec3() + 0.5 + self.normal * self.half_side()
    }

    pub fn front(&self) -> Cell {
        offset(self.cell, self.normal.as_ivec3().into())
    }

    /// The steps from the centre toward each edge, in turn.
    pub fn toward_edges(&self) -> [DVec3; 4] {
        let [u, v] = [1, 2].map(|turn| DVec3::AXES[(self.axis + turn) % 3]);
        [u, v, -u, -v]
    }

    /// With each edge moved in by so much.
    pub fn outline(&self, view: &ViewTransform, insets: [f64; 4]) -> Vec<DVec2> {
        let to_edge = |edge: usize| self.toward_edges()[edge % 4] * (self.half_side() - insets[edge % 4]);
        view.project_polygon(&[0, 1, 2, 3].map(|edge| self.centre() + to_edge(edge) + to_edge(edge + 1)))
    }

    /// The point of the face that a pixel shows.
    pub fn point_at(&self, view: &ViewTransform, pixel: DVec2) -> DVec3 {
        let ((origin, direction), centre) = (view.ray(pixel), self.centre());
        let point = origin + direction * (centre - origin)[self.axis] / direction[self.axis];
        point.max(centre - self.half_side()).min(centre + self.half_side())
    }
}

/// A scene's maze as a view has it.
#[derive(Clone, Copy)]
pub struct MazeView<'a> {
    pub scene: &'a Scene,
    pub maze: &'a Maze,
    pub view: &'a ViewTransform,
    pub clip: ClipRegion,
}

impl MazeView<'_> {
    pub fn is_solid(&self, cell: Cell) -> bool {
        self.scene.is_shown_solid(self.maze, cell) && self.clip.contains(cell)
    }
}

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
        let corners = [0, 1, 2, 3, 4, 5, 6, 7]
            .map(|number: usize| DVec3::from([0, 1, 2].map(|axis| f64::from(bounds[number >> axis & 1][axis]))));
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
