//! The handles that drag cuts in the 3D view: one for each clipped axis and each side of the cutaway, and one for the
//! oblique plane.

use egui::{Pos2, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo};
use glam::{DVec2, DVec3};

use crate::app::actions::{Action, Explorer};
use crate::app::paint::{color, from_egui, to_egui};
use crate::app::state::{AxisClip, ClipKind, CutawaySide};
use crate::axis::Axis;
use crate::drawing::Drawing;
use crate::geometry::Aabb;
use crate::scene::layout::ViewTransform;
use crate::scene::{Scene, layout, palette};

/// The radius of a handle's knob, in points.
const RADIUS: f32 = 9.0;
/// A direction that is foreshortened to less than this fraction of its length counts as seen end on.
const END_ON_FRACTION: f64 = 0.3;

pub fn show(ui: &mut Ui, explorer: &mut Explorer, view: &ViewTransform, area: Rect) {
    for axis in Axis::ALL {
        show_clip_handle(ui, explorer, view, area, axis);
    }
    show_plane_handle(ui, explorer, view, area);
    for (side, face) in CutawaySide::exposed(&explorer.scene) {
        show_cutaway_handle(ui, explorer, view, area, side, face);
    }
}

/// Outlines the face that each clip exposes, since its handle stands at a corner where there may be no cell.
pub fn draw_outlines(drawing: &mut Drawing, explorer: &Explorer, view: &ViewTransform) {
    for axis in Axis::ALL {
        let kind = explorer.clip_editor.clip(&explorer.scene, axis).kind;
        if kind != ClipKind::Off {
            let edges = cut_face(&explorer.scene, axis, kind).edges();
            let lines = edges.filter_map(|edge| view.project_line(edge)).map(Vec::from);
            drawing.stroke(lines.collect(), 1.0, palette::CUT.with_opacity(0.35));
        }
    }
}

/// Puts a handle in the middle of a side of the cutaway, if that side is turned to the camera.
fn show_cutaway_handle(
    ui: &mut Ui,
    explorer: &mut Explorer,
    view: &ViewTransform,
    area: Rect,
    side: CutawaySide,
    face: Aabb,
) {
    let direction = side.axis.unit_vector();
    let sight_line = if view.is_perspective { face.centre() - view.origin } else { view.forward };
    if (sight_line.dot(direction) > 0.0) != side.is_end {
        return;
    }
    let label = format!("cutaway {} {} handle", side.axis, if side.is_end { "end" } else { "start" });
    if let Some(layers) = show_handle(ui, view, area, &label, face.centre(), direction) {
        explorer.run(Action::MoveCutaway(side, layers));
    }
}

/// Puts a handle on the face that the clip along this axis exposes.
fn show_clip_handle(ui: &mut Ui, explorer: &mut Explorer, view: &ViewTransform, area: Rect, axis: Axis) {
    let clip = explorer.clip_editor.clip(&explorer.scene, axis);
    if clip.kind == ClipKind::Off {
        return;
    }
    let face = cut_face(&explorer.scene, axis, clip.kind);
    // The handle stands at the corner that is furthest right, where it hides no cell.
    let Some(corner) = rightmost_corner(face, view, area) else { return };
    if let Some(cells) = show_handle(ui, view, area, &format!("{axis} cut handle"), corner, axis.unit_vector()) {
        explorer.run(Action::SetClip(axis, AxisClip { position: clip.position + cells, ..clip }));
    }
}

/// The face of the clip region's bounds that a clip exposes, as a flat box.
fn cut_face(scene: &Scene, axis: Axis, kind: ClipKind) -> Aabb {
    let mut face = scene.clip_region().bounds();
    if kind == ClipKind::UpTo {
        face.min[axis] = face.max[axis];
    } else {
        face.max[axis] = face.min[axis];
    }
    face
}

/// The rightmost of the corners where a whole knob would be in view.
fn rightmost_corner(face: Aabb, view: &ViewTransform, area: Rect) -> Option<DVec3> {
    let projected = face.edges().flatten().filter_map(|corner| Some((corner, view.project(corner)?)));
    let reachable = projected.filter(|(_, pixel)| area.shrink(RADIUS).contains(area.min + to_egui(*pixel)));
    let (corner, _) = reachable.max_by(|(_, a), (_, b)| a.x.total_cmp(&b.x))?;
    Some(corner)
}

/// Puts a handle at the point of the oblique plane that is nearest to the maze's centre.
fn show_plane_handle(ui: &mut Ui, explorer: &mut Explorer, view: &ViewTransform, area: Rect) {
    let Some([nx, ny, nz, d]) = explorer.scene.cut.plane else { return };
    let normal = DVec3::new(nx, ny, nz);
    let centre = layout::maze_centre(&explorer.scene);
    let on_plane = centre + normal * (d - normal.dot(centre)) / normal.length_squared();
    if let Some(cells) = show_handle(ui, view, area, "plane handle", on_plane, normal.normalize_or_zero()) {
        explorer.run(Action::MovePlane(cells));
    }
}

/// Shows a knob at `point` that slides along `direction`. Returns the whole cells that the drag has added, if any.
fn show_handle(
    ui: &mut Ui,
    view: &ViewTransform,
    area: Rect,
    label: &str,
    point: DVec3,
    direction: DVec3,
) -> Option<i32> {
    let pixel = view.project(point).filter(|pixel| pixel.is_finite())?;
    let centre = area.min + to_egui(pixel);
    let mut drag_per_cell = view.project(point + direction).map_or(DVec2::ZERO, |ahead| ahead - pixel);
    // Seen end on, the axis has no direction on screen, so dragging down stands for coming nearer.
    if drag_per_cell.length() < END_ON_FRACTION * view.pixels_per_cell(point) {
        drag_per_cell = DVec2::NEG_Y * view.pixels_per_cell(point) * direction.dot(view.forward).signum();
    }

    let id = egui::Id::unique(label);
    let hit_box = Rect::from_center_size(centre, egui::Vec2::splat(3.0 * RADIUS));
    let response = ui.interact(hit_box, id, Sense::drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, label));
    paint_knob(ui, &response, centre, drag_per_cell.normalize_or_zero());
    let response = response.on_hover_cursor(egui::CursorIcon::Grab).on_hover_text("Drag to move the cut");

    // The fraction of a cell that is left over carries into the next frame of the drag.
    let remainder = if response.dragged() { ui.data(|data| data.get_temp::<f64>(id)).unwrap_or(0.0) } else { 0.0 };
    let cells = remainder + from_egui(response.drag_delta()).dot(drag_per_cell) / drag_per_cell.length_squared();
    ui.data_mut(|data| data.insert_temp(id, cells - cells.round()));
    let whole_cells = cells.round() as i32;
    (whole_cells != 0).then_some(whole_cells)
}

/// Paints a disc with an arrow each way along `direction`.
fn paint_knob(ui: &Ui, response: &Response, centre: Pos2, direction: DVec2) {
    let is_highlighted = response.hovered() || response.dragged();
    let fill = color(if is_highlighted { palette::SELECTION } else { palette::CUT });
    for sign in [-1.0, 1.0] {
        ui.painter().arrow(centre, to_egui(direction * sign) * 2.6 * RADIUS, Stroke::new(2.0, fill));
    }
    ui.painter().circle(centre, RADIUS, fill, Stroke::new(1.5, color(palette::INK)));
}
