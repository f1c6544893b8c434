//! The line at the top of the 3D view that says what to do next.

use egui::Rect;

use crate::app::actions::Explorer;
use crate::app::paint::color;

const HINT: &str = "Drag to orbit · W A S D to fly · G to go inside · N to see a conflict · F1 for all controls";

pub fn show(painter: &egui::Painter, explorer: &Explorer, area: Rect) {
    let (paper, ink) = (explorer.scene.figure.background.paper(), explorer.scene.figure.background.ink());
    let hint = match explorer.route_picks.as_deref() {
        Some([]) => "Click the start of the route, here or in a section",
        Some(_) => "Click the end of the route",
        None if explorer.flight.captures_mouse => "Move the mouse to look around · Esc releases it",
        None if explorer.layout.shows_hint => HINT,
        None => return,
    };
    let size = (area.width() / 52.0).clamp(9.0, 13.0).floor();
    let text = painter.layout_no_wrap(hint.into(), egui::FontId::proportional(size), color(ink));
    let place = Rect::from_center_size(area.center_top() + egui::vec2(0.0, 17.0), text.size());
    painter.rect_filled(place.expand2(egui::vec2(8.0, 4.0)), 5.0, color(paper).gamma_multiply(0.8));
    painter.galley(place.min, text, color(ink));
}
