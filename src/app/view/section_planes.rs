//! Where the sections lie, shown in the 3D view while one of them is pointed at.

use crate::app::actions::Explorer;
use crate::app::values::SectionId;
use crate::drawing::{Drawing, ObliquePlane};
use crate::geometry::Aabb;
use crate::maze::CellBox;
use crate::scene::layout::ViewTransform;
use crate::scene::palette;

pub fn draw(drawing: &mut Drawing, explorer: &Explorer, view: &ViewTransform) {
    let whole = Aabb::from(CellBox { start: [0; 3], end: explorer.scene.extent() });
    let are_shown = explorer.layout.is_section_pointed_at && !explorer.scene.grid().is_2d();
    for section in explorer.sections().into_iter().filter(|_| are_shown) {
        let plane = ObliquePlane::new(match section {
            SectionId::Across(axis) => axis.unit_vector().extend(f64::from(explorer.crosshair.cell[axis]) + 0.5).into(),
            SectionId::Oblique => explorer.scene.cut.plane.unwrap_or([0.0, 0.0, 1.0, 0.0]),
        });
        let corners: Vec<_> = plane.intersect_box(whole).into_iter().map(|corner| plane.point(corner)).collect();
        let edges =
            corners.iter().zip(corners.iter().cycle().skip(1)).filter_map(|(&from, &to)| view.project_line([from, to]));
        let is_chosen = section == explorer.layout.section;
        if let Some(face) =
            corners.iter().map(|&corner| view.project(corner)).collect::<Option<Vec<_>>>().filter(|_| is_chosen)
        {
            drawing.fill(vec![face], palette::CROSSHAIR.faded(0.16));
        }
        drawing.stroke(edges.map(Vec::from).collect(), if is_chosen { 2.0 } else { 1.2 }, palette::CROSSHAIR);
    }
}
