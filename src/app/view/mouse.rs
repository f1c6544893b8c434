//! Turns clicks, drags and the wheel in the 3D view into actions.

use egui::{PointerButton, Response};
use glam::{DVec2, DVec3};

use super::displayed_view::DisplayedView;
use crate::app::actions::{Action, Explorer};
use crate::app::paint::from_egui;
use crate::app::pointer::{clicked_on, zoom_factor};
use crate::render::cpu::pick;
use crate::scene::layout::ViewTransform;
use crate::scene::{Scene, layout};

/// The state's view before this frame's mouse input. Drags and zooms start from it, while a click is on the image.
struct CurrentView {
    scene: Scene,
    view: ViewTransform,
    look_at: DVec3,
    is_mouse_captured: bool,
}

pub fn handle_mouse(explorer: &mut Explorer, response: &Response, displayed: &DisplayedView) {
    let scene = explorer.shown_scene();
    let current = CurrentView {
        view: explorer.layout.view(&scene, from_egui(response.rect.size())),
        look_at: layout::camera_pose(&scene).look_at,
        is_mouse_captured: explorer.flight.captures_mouse,
        scene,
    };
    handle_click(explorer, response, displayed);
    handle_drag(explorer, response, &current);
    handle_zoom(explorer, response, &current);
}

fn handle_click(explorer: &mut Explorer, response: &Response, displayed: &DisplayedView) {
    if explorer.flight.captures_mouse {
        // A captured mouse acts at the crosshair, wherever the system has left the pointer.
        if response.ctx.input(|input| input.pointer.primary_pressed()) {
            let cell = displayed.cell_at(explorer, displayed.view.centre);
            explorer.run(Action::Click(cell));
        }
    } else if let Some(cell) = clicked_on(response, |pointer| displayed.cell_at(explorer, displayed.pixel(pointer))) {
        explorer.run(Action::Click(cell));
    }
}

fn handle_drag(explorer: &mut Explorer, response: &Response, current: &CurrentView) {
    // A drag keeps the meaning that it had at its start, even if an orbit carries the camera into the maze.
    if response.drag_started() {
        response.ctx.data_mut(|data| data.insert_temp(response.id, layout::eye_inside(&current.scene).is_some()));
    }
    let drag = from_egui(response.drag_delta());
    if drag == DVec2::ZERO || current.is_mouse_captured {
        return;
    }
    let is_shift_down = response.ctx.input(|input| input.modifiers.shift);
    let started_inside = response.ctx.data(|data| data.get_temp(response.id)).unwrap_or(false);
    let action = if response.dragged_by(PointerButton::Secondary) {
        Action::LookAround(drag)
    } else if response.dragged_by(PointerButton::Middle) || is_shift_down {
        Action::Pan(drag / current.view.pixels_per_cell(current.look_at))
    } else if started_inside {
        Action::LookAround(drag)
    } else {
        Action::Orbit(drag)
    };
    explorer.run(action);
}

/// Zooms about the point under the pointer. Over the background, that point is at the depth of the camera's target.
fn handle_zoom(explorer: &mut Explorer, response: &Response, current: &CurrentView) {
    let factor = zoom_factor(&response.ctx);
    if factor == 1.0 {
        return;
    }
    let view = &current.view;
    let pixel = if current.is_mouse_captured {
        view.centre
    } else if let Some(pointer) = response.hover_pos() {
        from_egui(pointer - response.rect.min)
    } else {
        return;
    };
    let hit = explorer.maze().and_then(|maze| pick(&current.scene, &maze, view, pixel));
    let depth = hit.map_or(view.depth(current.look_at), |(_, depth)| depth);
    let (origin, direction) = view.ray(pixel);
    explorer.run(Action::Zoom { anchor: origin + direction * depth, factor });
}
