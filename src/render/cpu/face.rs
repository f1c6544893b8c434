//! One face of the solid, and the maze as a view shows it.

use glam::{DVec2, DVec3};

use crate::axis::Axis;
use crate::geometry::Aabb;
use crate::maze::Maze;
use crate::scene::layout::ViewTransform;
use crate::scene::{CellPart, Scene, ShownSolid};

/// An orthographic view sees a face edge on if the cosine between its direction and the normal is no more than this.
const EDGE_ON_COSINE: f64 = 1e-9;

/// One of the six faces of a box in a cell: of its whole cube, of one of its parts, or of its marker.
#[derive(Clone, Copy, Debug)]
pub struct Face {
    pub part: CellPart,
    pub axis: Axis,
    pub normal: DVec3,
    /// The face as a flat box.
    pub bounds: Aabb,
    /// Whether the face belongs to a marker, which is the small cube in a marked cell.
    pub is_marker: bool,
}

impl Face {
    /// The faces of a box that are turned to the camera.
    pub fn of_box(part: CellPart, bounds: Aabb, is_marker: bool, view: &ViewTransform) -> impl Iterator<Item = Self> {
        Axis::ALL.into_iter().filter_map(move |axis| {
            let to_camera =
                if view.is_perspective { (view.origin - bounds.centre())[axis] } else { -view.forward[axis] };
            let threshold = if view.is_perspective { bounds.size()[axis] / 2.0 } else { EDGE_ON_COSINE };
            let mut flat = bounds;
            flat.min[axis] = if to_camera > 0.0 { bounds.max[axis] } else { bounds.min[axis] };
            flat.max[axis] = flat.min[axis];
            let normal = axis.unit_vector() * to_camera.signum();
            (to_camera.abs() > threshold).then_some(Self { part, axis, normal, bounds: flat, is_marker })
        })
    }

    pub fn centre(&self) -> DVec3 {
        self.bounds.centre()
    }

    /// The length of the face's shorter side.
    pub fn width(&self) -> f64 {
        let [u, v] = self.axis.others();
        self.bounds.size()[u].min(self.bounds.size()[v])
    }

    /// The steps from the centre toward each edge, in turn.
    fn toward_edges(&self) -> [DVec3; 4] {
        let [u, v] = self.axis.others().map(Axis::unit_vector);
        [u, v, -u, -v]
    }

    /// The middle of each edge, in turn.
    pub fn edge_middles(&self) -> [DVec3; 4] {
        self.toward_edges().map(|toward| self.centre() + toward * self.bounds.size() / 2.0)
    }

    /// The face's polygon in pixels, with each edge moved in by its inset, in cells.
    pub fn outline(&self, view: &ViewTransform, insets: [f64; 4]) -> Vec<DVec2> {
        let half_size = self.bounds.size() / 2.0;
        let to_edge = |edge: usize| self.toward_edges()[edge % 4] * (half_size - insets[edge % 4]).max(-half_size);
        view.project_polygon(&[0, 1, 2, 3].map(|edge| self.centre() + to_edge(edge) + to_edge(edge + 1)))
    }

    /// The point of the face that a pixel shows.
    pub fn point_at(&self, view: &ViewTransform, pixel: DVec2) -> DVec3 {
        let (origin, direction) = view.ray(pixel);
        let point = origin + direction * (self.centre() - origin)[self.axis] / direction[self.axis];
        point.max(self.bounds.min).min(self.bounds.max)
    }
}

/// A scene's maze as one view shows it.
#[derive(Clone, Copy)]
pub struct MazeView<'a> {
    pub solid: ShownSolid<'a>,
    pub view: &'a ViewTransform,
}

impl<'a> MazeView<'a> {
    pub fn new(scene: &'a Scene, maze: &'a Maze, view: &'a ViewTransform) -> Self {
        Self { solid: ShownSolid::new(scene, maze, view.thickness(scene)), view }
    }
}
