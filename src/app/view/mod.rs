//! The 3D view: its mouse, and what is drawn over the picture.

mod canvas;
mod handles;

pub use canvas::Canvas;

use egui::{Color32, PointerButton, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo};
use glam::DVec2;

use crate::app::actions::{Action, Explorer};
use crate::app::paint::{color, from_egui, paint, to_egui};
use crate::app::values::flight::{self, RADIANS_PER_POINT};
use crate::drawing::{Drawing, draw_annotations, draw_overlay, draw_tripod};
use crate::maze::Cell;
use crate::scene::{Scene, pick};

const HINT: &str = "Drag to orbit · W A S D to fly · G to go inside · N to see a conflict · F1 for all controls";

fn take_mouse(ui: &Ui, explorer: &mut Explorer, response: &Response) {
    let (view, drag) =
        (explorer.layout.view(&explorer.scene, from_egui(response.rect.size())), from_egui(response.drag_delta()));
    let (pose, maze) = (explorer.scene.pose(), explorer.maze());
    let (has_shift, scroll, pinch) =
        ui.input(|input| (input.modifiers.shift, input.smooth_scroll_delta.y, input.zoom_delta()));
    if drag != DVec2::ZERO && !explorer.flight.captures_mouse {
        if response.dragged_by(PointerButton::Secondary) {
            explorer.run(Action::LookAround(drag));
        } else if response.dragged_by(PointerButton::Middle) || has_shift {
            explorer.run(Action::Steer(flight::pan(pose, drag / view.pixels_per_cell(pose.look_at))));
        } else {
            explorer.run(Action::Steer(flight::orbit(pose, drag * RADIANS_PER_POINT)));
        }
    }

    let Some(pointer) = response.hover_pos().or(response.interact_pointer_pos()) else { return };
    let pixel = if explorer.flight.captures_mouse { view.centre } else { from_egui(pointer - response.rect.min) };
    let (origin, direction) = view.ray(pixel);
    let seen = |scene: &Scene| maze.as_ref().and_then(|maze| pick(scene, maze, &view, pixel));
    let factor = (-0.003 * f64::from(scroll)).exp() / f64::from(pinch);
    if factor != 1.0 {
        let depth = seen(&explorer.scene).map_or(view.depth(pose.look_at), |(_, depth)| depth);
        explorer.run(Action::Steer(flight::zoom(pose, origin + direction * depth, factor)));
    }
    if response.clicked() {
        // Walls are what can be seen, but a route needs open cells: it takes the one in front of the face.
        let in_front = |(cell, depth): (Cell, f64)| {
            let before = (origin + direction * (depth - 1e-4)).floor().as_ivec3().to_array();
            let is_better = maze.as_ref().is_some_and(|maze| maze.is_wall(cell) && maze.is_open(before));
            if explorer.route_picks.is_some() && is_better { before } else { cell }
        };
        let cell = seen(&explorer.scene).map(in_front);
        explorer.run(Action::Click(cell));
    }
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, picture: Option<egui::TextureId>) {
    let area = ui.max_rect();
    if area.width() < 2.0 || area.height() < 2.0 {
        explorer.set_view_size(None);
        return;
    }
    ui.set_clip_rect(area);
    let (response, size) = (ui.allocate_rect(area, Sense::click_and_drag()), from_egui(area.size()));
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "3D view"));
    explorer.set_view_size(Some(size));
    take_mouse(ui, explorer, &response);

    let (view, scene, painter) = (explorer.layout.view(&explorer.scene, size), &explorer.scene, ui.painter().clone());
    let (paper, ink) = (scene.figure.background.paper(), scene.figure.background.ink());
    painter.rect_filled(area, 0.0, color(paper));
    if let Some(texture) = picture.filter(|_| explorer.gpu_maze().is_some()) {
        painter.image(texture, area, Rect::from_min_max(egui::pos2(0.0, 0.0), egui::pos2(1.0, 1.0)), Color32::WHITE);
    }
    let mut drawing = Drawing::default();
    if let Some(maze) = explorer.maze() {
        draw_overlay(&mut drawing, scene, &maze, explorer.route(), &view);
    }
    let [corner, extent] = view.frame;
    if explorer.layout.fits_figure() && scene.figure.annotate.contains(&true) {
        let stage_end = DVec2::Y * (corner.y + scene.stage(extent.into())[1]);
        drawing.fill(vec![crate::drawing::rectangle(stage_end, size - stage_end)], paper);
        draw_annotations(&mut drawing, scene, explorer.route(), &view);
    } else {
        let tripod = DVec2::new(42.0, size.y - 42.0);
        drawing.disc(tripod, 36.0, paper.faded(0.75));
        draw_tripod(&mut drawing, &view, tripod, 13.0, ink);
    }
    paint(&painter, &drawing, area.min, 1.0);

    if explorer.layout.shows_frame() {
        let frame = Rect::from_min_size(area.min + to_egui(corner), to_egui(extent));
        painter.rect_stroke(
            frame,
            0.0,
            Stroke::new(area.size().max_elem(), Color32::from_black_alpha(130)),
            egui::StrokeKind::Outside,
        );
        painter.rect_stroke(
            frame,
            0.0,
            Stroke::new(1.0, ui.visuals().selection.stroke.color),
            egui::StrokeKind::Inside,
        );
    }
    if explorer.flight.captures_mouse {
        painter.circle(area.min + to_egui(view.centre), 2.5, Color32::WHITE, Stroke::new(1.0, Color32::BLACK));
    }
    show_hint(&painter, explorer, area);
    handles::show(ui, explorer, &view, area);
}

fn show_hint(painter: &egui::Painter, explorer: &Explorer, area: Rect) {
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
