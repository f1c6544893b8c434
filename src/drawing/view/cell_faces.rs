//! The faces of one cell that are turned to the camera, in an order in which none hides an earlier one.

use glam::IVec3;

use crate::geometry::{Aabb, centre_of};
use crate::maze::Cell;
use crate::render::cpu::{Face, MazeView};
use crate::render::lighting::MARKER_SIDE;
use crate::scene::CellPart;
use crate::scene::layout::ViewTransform;

/// The exposed faces of a cell of the clip region, nearest first.
pub fn exposed_faces(maze_view @ MazeView { solid, view }: MazeView<'_>, cell: Cell) -> Vec<Face> {
    let core = CellPart::core(cell);
    let marker_faces = || Face::of_box(core, core.bounds(MARKER_SIDE), true, view);
    let is_marked = solid.scene.is_marked(solid.maze, cell);
    if !solid.has_cell(cell) {
        return if is_marked { marker_faces().collect() } else { Vec::new() };
    }
    if !solid.is_thin() {
        let is_exposed = |face: &Face| !solid.has_cell((IVec3::from(cell) + face.normal.as_ivec3()).into());
        return Face::of_box(core, Aabb::of_cell(cell), false, view).filter(is_exposed).collect();
    }
    if !is_marked || solid.thickness >= MARKER_SIDE {
        return thin_faces_within(maze_view, cell, Aabb::of_cell(cell));
    }
    // The marker holds the core and the roots of the arms, so its planes decide the order.
    let mut faces = Vec::new();
    for around_marker in parts_near_to_far(cell, MARKER_SIDE, view) {
        if around_marker == core {
            faces.extend(marker_faces());
        } else {
            faces.extend(thin_faces_within(maze_view, cell, around_marker.bounds(MARKER_SIDE)));
        }
    }
    faces
}

/// The faces of a marked cell as the x-ray shows it: as large as its core or its marker.
pub fn xray_faces_of(MazeView { solid, view }: MazeView<'_>, cell: Cell) -> impl Iterator<Item = Face> {
    let core = CellPart::core(cell);
    Face::of_box(core, core.bounds(solid.thickness.max(MARKER_SIDE)), false, view)
}

/// The pieces of a thin cell's exposed faces that lie in a box.
fn thin_faces_within(MazeView { solid, view }: MazeView<'_>, cell: Cell, region: Aabb) -> Vec<Face> {
    let mut faces = Vec::new();
    for part in parts_near_to_far(cell, solid.thickness, view).into_iter().filter(|&part| solid.has_part(part)) {
        for face in Face::of_box(part, part.bounds(solid.thickness), false, view) {
            let bounds = Aabb { min: face.bounds.min.max(region.min), max: face.bounds.max.min(region.max) };
            let piece = Face { bounds, ..face };
            let has_area = bounds.size().min_element() >= 0.0 && piece.width() > 0.0;
            if has_area && !solid.has_part(part.neighbour(face.normal.as_ivec3())) {
                faces.push(piece);
            }
        }
    }
    faces
}

/// The 27 parts of a cell, divided as for this thickness, in the order in which any ray meets them.
fn parts_near_to_far(cell: Cell, thickness: f64, view: &ViewTransform) -> [CellPart; 27] {
    let nearest_side = if view.is_perspective {
        CellPart::side_of(view.origin - centre_of(cell), thickness)
    } else {
        -view.forward.signum().as_ivec3()
    };
    let mut parts = CellPart::all(cell);
    parts.sort_by_key(|part| (part.side - nearest_side).abs().element_sum());
    parts
}
