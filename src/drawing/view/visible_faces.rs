//! Finds the faces that a view sees, by hierarchical occlusion culling.
//!
//! The clip region is halved again and again, like a k-d tree, and walked front to back. Each cell's faces are painted
//! into a [`CoverageMask`], and a box whose rectangle on the page is already covered is skipped whole.

use glam::{DVec2, DVec3, IVec3};

use super::cell_faces::exposed_faces;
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
    /// Each face with the middle of its visible part, nearest first. No face hides an earlier one.
    pub faces: Vec<(Face, DVec2)>,
    pub coverage: CoverageMask,
}

impl VisibleFaces {
    /// Returns `None` if more than `max_faces` are visible, or if the search gives up.
    pub fn find(maze_view: MazeView<'_>, max_faces: usize, progress: &Progress) -> Result<Option<Self>> {
        let view = maze_view.view;
        let mut visible = Self { faces: Vec::new(), coverage: CoverageMask::new(view.viewport) };
        let mut boxes_visited = 0;
        let mut stack = vec![maze_view.solid.clip.cells];
        while let Some(cells) = stack.pop() {
            boxes_visited += 1;
            progress.check()?;
            if visible.faces.len() > max_faces || boxes_visited > MAX_BOXES {
                return Ok(None);
            }
            let size = IVec3::from(cells.size());
            if size == IVec3::ONE {
                visible.paint_cell(maze_view, cells.start);
            } else if size.min_element() > 0 && visible.may_be_visible(view, cells) {
                let [near, far] = split_near_far(cells, view);
                stack.extend([far, near]);
            }
        }
        Ok(Some(visible))
    }

    /// A conservative test of whether a box is in view and not hidden by the faces found so far.
    fn may_be_visible(&self, view: &ViewTransform, cells: CellBox) -> bool {
        let bounds = Aabb::from(cells);
        let corners: [DVec3; 8] = std::array::from_fn(|index| bounds.corner(index));
        let pixels = corners.map(|corner| view.project(corner));
        if pixels.contains(&None) {
            // The box reaches behind the camera, so only frustum culling can rule it out.
            return pixels != [None; 8] && !is_outside_frustum(&corners, view);
        }
        Rect::bounding(pixels.into_iter().flatten()).is_some_and(|rect| self.coverage.has_gap(rect))
    }

    /// Adds the visible faces of a cell.
    fn paint_cell(&mut self, maze_view @ MazeView { solid, view }: MazeView<'_>, cell: Cell) {
        let is_drawn = solid.has_cell(cell) || (solid.scene.is_marked(solid.maze, cell) && solid.clip.contains(cell));
        if !is_drawn || !self.may_be_visible(view, CellBox::of_cell(cell)) {
            return;
        }
        for face in exposed_faces(maze_view, cell) {
            if let Some(middle) = self.coverage.paint(&face.outline(view, [0.0; 4])) {
                self.faces.push((face, middle));
            }
        }
    }
}

/// Halves a box across its longest axis. The half that is nearer to the camera comes first.
fn split_near_far(cells: CellBox, view: &ViewTransform) -> [CellBox; 2] {
    let axis = Axis::ALL[IVec3::from(cells.size()).max_position()];
    let middle = cells.start[axis].midpoint(cells.end[axis]);
    let mut low = cells;
    low.end[axis] = middle;
    let mut high = cells;
    high.start[axis] = middle;
    let is_low_near = if view.is_perspective { view.origin[axis] < middle.into() } else { view.forward[axis] > 0.0 };
    if is_low_near { [low, high] } else { [high, low] }
}

/// Whether all the corners lie beyond one of the four side planes of a perspective view's frustum.
fn is_outside_frustum(corners: &[DVec3; 8], view: &ViewTransform) -> bool {
    let slopes = view.viewport.size() * view.pixel_size / 2.0;
    let sides = [(view.right, slopes.x), (-view.right, slopes.x), (view.up, slopes.y), (-view.up, slopes.y)];
    sides.into_iter().any(|(outward, slope)| {
        corners.iter().all(|&corner| (corner - view.origin).dot(outward) > slope * view.depth(corner))
    })
}
