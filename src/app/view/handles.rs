//! The handles that drag cuts in the 3D view.

use egui::{Rect, Role, Sense, Stroke, Ui, WidgetInfo};
use glam::{DVec2, DVec3};

use crate::app::actions::{Action, Explorer};
use crate::app::paint::{color, from_egui, paint, to_egui};
use crate::app::values::{AxisClip, ClipKind};
use crate::axis::Axis;
use crate::drawing::Drawing;
use crate::geometry::Aabb;
use crate::scene::layout::ViewTransform;
use crate::scene::{layout, palette};

const RADIUS: f32 = 9.0;

pub fn show(ui: &mut Ui, explorer: &mut Explorer, view: &ViewTransform, area: Rect) {
    for axis in Axis::ALL {
        let slice = explorer.clip_editor.clip(&explorer.scene, axis);
        if slice.kind == ClipKind::Off {
            continue;
        }
        let Aabb { min: mut low, max: mut high } = explorer.scene.clip_region().bounds();
        let face = if slice.kind == ClipKind::UpTo { high[axis] } else { low[axis] };
        (low[axis], high[axis]) = (face, face);
        let mut outline = Drawing::default();
        let lines = Aabb { min: low, max: high }.edges().filter_map(|edge| view.project_line(edge)).map(Vec::from);
        outline.stroke(lines.collect(), 1.0, palette::CUT.faded(0.35));
        paint(ui.painter(), &outline, area.min, 1.0);

        // The handle stands at the corner of the cut face that is furthest right, where it hides no cell.
        let corners =
            Aabb { min: low, max: high }.edges().flatten().filter_map(|corner| Some((corner, view.project(corner)?)));
        let reachable = corners.filter(|(_, pixel)| area.shrink(RADIUS).contains(area.min + to_egui(*pixel)));
        if let Some((corner, _)) = reachable.max_by(|a, b| a.1.x.total_cmp(&b.1.x))
            && let Some(cells) = handle(ui, view, area, &format!("{axis} cut handle"), corner, axis.unit_vector())
        {
            explorer.run(Action::SetClip(axis, AxisClip { position: slice.position + cells, ..slice }));
        }
    }
    if let Some([nx, ny, nz, d]) = explorer.scene.cut.plane {
        let (normal, centre) = (DVec3::new(nx, ny, nz), layout::maze_centre(&explorer.scene));
        let on_plane = centre + normal * (d - normal.dot(centre)) / normal.length_squared();
        if let Some(cells) = handle(ui, view, area, "plane handle", on_plane, normal.normalize_or_zero()) {
            explorer.run(Action::MovePlane(cells));
        }
    }
}

/// A knob at `point` that slides along `direction`. Returns the whole cells that it has been dragged since it last did.
fn handle(ui: &mut Ui, view: &ViewTransform, area: Rect, label: &str, point: DVec3, direction: DVec3) -> Option<i32> {
    let pixel = view.project(point).filter(|pixel| pixel.is_finite())?;
    let centre = area.min + to_egui(pixel);
    let mut per_cell = view.project(point + direction).map_or(DVec2::ZERO, |ahead| ahead - pixel);
    // Seen end on, the axis has no direction on screen, so dragging down stands for coming nearer.
    if per_cell.length() < 0.3 * view.pixels_per_cell(point) {
        per_cell = DVec2::NEG_Y * view.pixels_per_cell(point) * direction.dot(view.forward).signum();
    }
    let id = egui::Id::unique(label);
    let response = ui.interact(Rect::from_center_size(centre, egui::Vec2::splat(3.0 * RADIUS)), id, Sense::drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, label));
    let fill = color(if response.hovered() || response.dragged() { palette::SELECTION } else { palette::CUT });
    for sign in [-1.0, 1.0] {
        ui.painter().arrow(centre, to_egui(per_cell.normalize_or_zero() * sign) * 2.6 * RADIUS, Stroke::new(2.0, fill));
    }
    ui.painter().circle(centre, RADIUS, fill, Stroke::new(1.5, color(palette::INK)));

    let response = response.on_hover_cursor(egui::CursorIcon::Grab).on_hover_text("Drag to move the cut");
    let leftover = ui.data(|data| data.get_temp::<f64>(id)).filter(|_| response.dragged()).unwrap_or(0.0);
    let cells = leftover + from_egui(response.drag_delta()).dot(per_cell) / per_cell.length_squared();
    ui.data_mut(|data| data.insert_temp(id, cells - cells.round()));
    Some(cells.round() as i32).filter(|&cells| cells != 0)
}
