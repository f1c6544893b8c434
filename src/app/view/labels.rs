//! Lets the user drag the labels of a figure.

use egui::{CursorIcon, Pos2, Rect, Role, Sense, Ui, WidgetInfo};
use glam::DVec2;

use crate::app::paint::{from_egui, to_egui};
use crate::drawing::LabelBox;

/// Makes a label a handle. Its box is in points from `origin`. Returns its new offset while it is dragged.
pub fn drag(ui: &Ui, id: egui::Id, origin: Pos2, label: &LabelBox) -> Option<DVec2> {
    let rect = Rect::from_min_size(origin + to_egui(label.rect.min), to_egui(label.rect.size()));
    let response = ui.interact(rect, id, Sense::drag()).on_hover_cursor(CursorIcon::Move);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Move label {}", label.index + 1)));
    // The picture may lag behind the pointer, so the drag is measured from its start.
    if response.drag_started() {
        ui.data_mut(|data| data.insert_temp(id, label.offset));
    }
    let start: DVec2 = ui.data(|data| data.get_temp(id))?;
    let way = from_egui(response.total_drag_delta().filter(|&way| way != egui::Vec2::ZERO)?) / label.text_size;
    Some((10.0 * (start + way)).round() / 10.0)
}
