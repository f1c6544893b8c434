//! Turns the mouse in the 3D view into actions.

use egui::{PointerButton, Response};
use glam::DVec2;

use super::displayed_view::DisplayedView;
use crate::app::actions::{Action, Explorer};
use crate::app::paint::from_egui;
use crate::app::pointer::clicked_on;
use crate::render::cpu::pick;
use crate::scene::layout;

pub fn handle_mouse(explorer: &mut Explorer, response: &Response, sight: &DisplayedView) {
    let shown = explorer.displayed_scene();
    let (view, pose) = (explorer.layout.view(&shown, from_egui(response.rect.size())), layout::camera_pose(&shown));
    let (has_shift, scroll, pinch, is_pressed) = response.ctx.input(|input| {
        (input.modifiers.shift, input.smooth_scroll_delta.y, input.zoom_delta(), input.pointer.primary_pressed())
    });
    let is_captured = explorer.flight.captures_mouse;

    // A captured mouse acts at the crosshair, wherever the system has left the pointer.
    let clicked = if is_captured {
        is_pressed.then(|| sight.cell_at(explorer, sight.view.centre))
    } else {
        clicked_on(response, |pointer| sight.cell_at(explorer, sight.pixel(pointer)))
    };
    if let Some(cell) = clicked {
        explorer.run(Action::Click(cell));
    }

    let drag = from_egui(response.drag_delta());
    if drag != DVec2::ZERO && !is_captured {
        explorer.run(if response.dragged_by(PointerButton::Secondary) {
            Action::LookAround(drag)
        } else if response.dragged_by(PointerButton::Middle) || has_shift {
            Action::Pan(drag / view.pixels_per_cell(pose.look_at))
        } else {
            Action::Orbit(drag)
        });
    }

    let factor = (-0.003 * f64::from(scroll)).exp() / f64::from(pinch);
    let hovered = response.hover_pos().map(|pointer| from_egui(pointer - response.rect.min));
    if let Some(pixel) = is_captured.then_some(view.centre).or(hovered).filter(|_| factor != 1.0) {
        let seen = explorer.maze().and_then(|maze| pick(&shown, &maze, &view, pixel));
        let ((origin, direction), depth) = (view.ray(pixel), seen.map_or(view.depth(pose.look_at), |(_, depth)| depth));
        explorer.run(Action::Zoom { anchor: origin + direction * depth, factor });
    }
}
