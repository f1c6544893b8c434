//! Reads clicks, drags and the wheel, for the 3D view and the panels alike.

use egui::{CursorIcon, Pos2, Rect, Response, Role, Sense, Ui, WidgetInfo};
use glam::DVec2;

use crate::app::paint::{from_egui, to_egui};
use crate::drawing::LabelBox;

/// If the widget has been clicked, returns what `pick` found under the pointer when the button went down. What the
/// widget shows may have moved on since.
pub fn clicked_on<T: Clone + Send + Sync + 'static>(
    response: &Response,
    pick: impl FnOnce(egui::Pos2) -> T,
) -> Option<T> {
    let context = &response.ctx;
    let id = response.id.with("pressed on");
    if let Some(pointer) = response.interact_pointer_pos()
        && context.input(|input| input.pointer.primary_pressed())
    {
        let pressed_on = pick(pointer);
        context.data_mut(|data| data.insert_temp(id, pressed_on));
    }
    if response.clicked() { context.data(|data| data.get_temp(id)) } else { None }
}

/// Makes a label a handle. Its box is in points from `origin`. Returns its new offset while it is dragged.
pub fn drag_label(ui: &Ui, id: egui::Id, origin: Pos2, label: &LabelBox) -> Option<DVec2> {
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

/// The factor by which the wheel or a pinch zooms in this frame. Below 1 it goes nearer.
pub fn zoom_factor(context: &egui::Context) -> f64 {
    /// The natural logarithm of the zoom for each point that the wheel scrolls.
    const ZOOM_PER_POINT: f64 = 0.003;
    let (scroll, pinch) = context.input(|input| (input.smooth_scroll_delta.y, input.zoom_delta()));
    (-ZOOM_PER_POINT * f64::from(scroll)).exp() / f64::from(pinch)
}
