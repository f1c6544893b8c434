//! One face of a cell's cube, and the maze as a view shows it.

use glam::{DVec2, DVec3, IVec3};

use crate::axis::Axis;
use crate::maze::{Cell, Maze, offset};
use crate::render::lighting::MARKER_INSET;
use crate::scene::layout::ViewTransform;
use crate::scene::{ClipRegion, Scene};

/// An orthographic view sees a face edge on if the cosine between its direction and the normal is no more than this.
const EDGE_ON_COSINE: f64 = 1e-9;

/// One of the six faces of a cell's cube.
#[derive(Clone, Copy, Debug)]
pub struct Face {
    pub cell: Cell,
    pub axis: Axis,
    pub normal: DVec3,
    /// Whether the face belongs to a marker, which is the small cube in a marked cell that is not solid.
    pub is_marker: bool,
}

impl Face {
    /// The faces of a cell's cube that are turned to the camera.
    pub fn of_cube(cell: Cell, is_marker: bool, view: &ViewTransform) -> impl Iterator<Item = Self> {
        Axis::ALL.into_iter().filter_map(move |axis| {
            // Without a normal, the face's centre is that of the cube.
            let face = Self { cell, axis, normal: DVec3::ZERO, is_marker };
            let to_camera = if view.is_perspective { (view.origin - face.centre())[axis] } else { -view.forward[axis] };
            let threshold = if view.is_perspective { face.half_side() } else { EDGE_ON_COSINE };
            let is_visible = to_camera.abs() > threshold;
            is_visible.then(|| Self { normal: axis.unit_vector() * to_camera.signum(), ..face })
        })
    }

    pub fn half_side(&self) -> f64 {
        if self.is_marker { 0.5 - MARKER_INSET } else { 0.5 }
    }

    pub fn centre(&self) -> DVec3 {
        IVec3::from(self.cell).as_dvec3() + 0.5 + self.normal * self.half_side()
    }

    /// The cell that the face looks into.
    pub fn front(&self) -> Cell {
        offset(self.cell, self.normal.as_ivec3().into())
    }

    /// The steps from the centre toward each edge, in turn.
    pub fn toward_edges(&self) -> [DVec3; 4] {
        let [u, v] = self.axis.others().map(Axis::unit_vector);
        [u, v, -u, -v]
    }

    /// The face's polygon in pixels, with each edge moved in by its inset, in cells.
    pub fn outline(&self, view: &ViewTransform, insets: [f64; 4]) -> Vec<DVec2> {
        let to_edge = |edge: usize| self.toward_edges()[edge % 4] * (self.half_side() - insets[edge % 4]);
        view.project_polygon(&[0, 1, 2, 3].map(|edge| self.centre() + to_edge(edge) + to_edge(edge + 1)))
    }

    /// The point of the face that a pixel shows.
    pub fn point_at(&self, view: &ViewTransform, pixel: DVec2) -> DVec3 {
        let (origin, direction) = view.ray(pixel);
        let centre = self.centre();
        let point = origin + direction * (centre - origin)[self.axis] / direction[self.axis];
        point.max(centre - self.half_side()).min(centre + self.half_side())
    }
}

/// A scene's maze as one view shows it.
#[derive(Clone, Copy)]
pub struct MazeView<'a> {
    pub scene: &'a Scene,
    pub maze: &'a Maze,
    pub view: &'a ViewTransform,
    pub clip: ClipRegion,
}

impl MazeView<'_> {
    /// Whether the cell is drawn as a whole cube.
    pub fn is_solid(&self, cell: Cell) -> bool {
        self.scene.is_shown_solid(self.maze, cell) && self.clip.contains(cell)
    }
}
