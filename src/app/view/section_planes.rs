//! Shows in the 3D view where the sections lie, while the pointer is over one of them.

use glam::DVec3;

use crate::app::actions::Explorer;
use crate::app::state::SectionId;
use crate::drawing::{Drawing, ObliquePlane};
use crate::geometry::Aabb;
use crate::maze::CellBox;
use crate::scene::layout::ViewTransform;
use crate::scene::palette;

/// Outlines each section's plane within the maze, and tints the active section's.
pub fn draw(drawing: &mut Drawing, explorer: &Explorer, view: &ViewTransform) {
    if !explorer.layout.is_section_pointed_at || explorer.scene.grid().is_2d() {
        return;
    }
    for section in explorer.sections() {
        let corners = section_polygon(explorer, section);
        let is_active = section == explorer.layout.section;
        if is_active {
            let projected: Option<Vec<_>> = corners.iter().map(|&corner| view.project(corner)).collect();
            if let Some(polygon) = projected {
                drawing.fill(vec![polygon], palette::CROSSHAIR.with_opacity(0.16));
            }
        }
        let next_corners = corners.iter().cycle().skip(1);
        let edges = corners.iter().zip(next_corners).filter_map(|(&from, &to)| view.project_line([from, to]));
        let width = if is_active { 2.0 } else { 1.2 };
        drawing.stroke(edges.map(Vec::from).collect(), width, palette::CROSSHAIR);
    }
}

/// The corners of the polygon in which a section's plane meets the maze's box.
fn section_polygon(explorer: &Explorer, section: SectionId) -> Vec<DVec3> {
    let coefficients = match section {
        SectionId::Across(axis) => {
            let layer_centre = f64::from(explorer.crosshair.cell[axis]) + 0.5;
            axis.unit_vector().extend(layer_centre).into()
        }
        SectionId::Oblique => explorer.scene.cut.plane.unwrap_or([0.0, 0.0, 1.0, 0.0]),
    };
    let plane = ObliquePlane::new(coefficients);
    let maze_box = Aabb::from(CellBox { start: [0; 3], end: explorer.scene.extent() });
    plane.intersect_box(maze_box).into_iter().map(|corner| plane.point(corner)).collect()
}
