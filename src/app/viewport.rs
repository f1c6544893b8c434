//! The 3D view: its keys and mouse, and what is drawn over the picture.

use egui::{Color32, Event, Key, PointerButton, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo};
use glam::{DVec2, DVec3};

use super::command::{Command, MOVEMENT_KEYS};
use super::paint::{color, from_egui, paint, to_egui};
use super::state::State;
use super::{handles, motion};
use crate::drawing::{Drawing, draw_annotations, draw_overlay, draw_tripod};
use crate::maze::Cell;
use crate::scene::{Scene, View, pick};

const HINT: &str = "Drag to orbit · W A S D to fly · G to go inside · N to see a conflict · F1 for all controls";
const RADIANS_PER_POINT: f64 = 0.006;

/// The movement keys that are down.
#[derive(Default)]
pub struct HeldKeys(Vec<Key>);

/// Runs the commands of this frame's keys, and flies.
pub fn take_keys(ui: &Ui, state: &mut State) {
    let is_typing = ui.ctx().text_edit_focused() || state.panels.was_typing;
    let (events, is_fast, elapsed) = ui.input(|input| (input.events.clone(), input.modifiers.shift, input.unstable_dt));
    // A key that went down and up within one slow frame still counts for that frame.
    let mut active = state.panels.held_keys.0.clone();
    for event in events {
        match event {
            Event::Key { key, physical_key, pressed, repeat, modifiers } => {
                let position = physical_key.unwrap_or(key);
                let is_wanted = pressed && !modifiers.command && !modifiers.ctrl && !modifiers.alt;
                if MOVEMENT_KEYS.iter().any(|&(movement, _)| movement == position) {
                    state.panels.held_keys.0.retain(|&held| held != position);
                    state.panels.held_keys.0.extend((is_wanted && !is_typing).then_some(position));
                    active.extend((is_wanted && !is_typing).then_some(position));
                } else if let Some(command) =
                    [key, position].into_iter().find_map(|key| Command::of_key(key, modifiers.shift))
                    && is_wanted
                    && (!repeat || command.repeats())
                    && (!is_typing || matches!(key, Key::F1 | Key::F12))
                {
                    state.panels.shows_hint = false;
                    state.run(command);
                }
            }
            // The keys' releases will go to another window.
            Event::WindowFocused(false) => (state.panels.held_keys, state.flight.captures_mouse) = Default::default(),
            _ => {}
        }
    }

    // After a rest, the time since the last frame is no measure of anything.
    let was_moving = state.flight.is_moving() || state.panels.was_playing;
    let duration_secs = if was_moving { f64::from(elapsed).min(0.5) } else { 1.0 / 30.0 };
    let directions = MOVEMENT_KEYS.iter().filter(|(key, _)| active.contains(key)).map(|&(_, direction)| direction);
    let thrust = directions.sum::<DVec3>().normalize_or_zero() * if is_fast { 4.0 } else { 1.0 };
    if thrust != DVec3::ZERO || state.flight.is_moving() {
        state.panels.shows_hint = false;
        state.steer(state.scene.pose());
        let maze = state.maze();
        state.flight.fly(&mut state.scene, maze.as_deref(), thrust, duration_secs);
        ui.ctx().request_repaint();
    }
    state.play(duration_secs);
    state.panels.was_playing = state.playback.is_some();
}

impl State {
    /// Turns the camera as if the mouse had been dragged by `points`.
    pub fn look_around(&mut self, points: DVec2) {
        let rate = RADIANS_PER_POINT * self.scene.camera.tan_half_fov().min(0.6);
        self.steer(motion::look(self.scene.pose(), points * rate));
    }

    /// The view of a viewport of this size.
    pub fn view(&self, size: DVec2) -> View {
        if self.panels.fits_figure() {
            return View::new(&self.scene, size);
        }
        let mut bare = self.scene.clone();
        bare.figure.annotate = [false; 3];
        View::filling_height(&bare, size)
    }
}

fn take_mouse(ui: &Ui, state: &mut State, response: &Response) {
    let (view, drag) = (state.view(from_egui(response.rect.size())), from_egui(response.drag_delta()));
    let (pose, maze) = (state.scene.pose(), state.maze());
    let (has_shift, scroll, pinch) =
        ui.input(|input| (input.modifiers.shift, input.smooth_scroll_delta.y, input.zoom_delta()));
    if drag != DVec2::ZERO && !state.flight.captures_mouse {
        if response.dragged_by(PointerButton::Secondary) {
            state.look_around(drag);
        } else if response.dragged_by(PointerButton::Middle) || has_shift {
            state.steer(motion::pan(pose, drag / view.pixels_per_cell(pose.look_at)));
        } else {
            state.steer(motion::orbit(pose, drag * RADIANS_PER_POINT));
        }
    }

    let Some(pointer) = response.hover_pos().or(response.interact_pointer_pos()) else { return };
    let pixel = if state.flight.captures_mouse { view.centre } else { from_egui(pointer - response.rect.min) };
    let (origin, direction) = view.ray(pixel);
    let seen = |scene: &Scene| maze.as_ref().and_then(|maze| pick(scene, maze, &view, pixel));
    let factor = (-0.003 * f64::from(scroll)).exp() / f64::from(pinch);
    if factor != 1.0 {
        let depth = seen(&state.scene).map_or(view.depth(pose.look_at), |(_, depth)| depth);
        state.steer(motion::zoom(pose, origin + direction * depth, factor));
    }
    if response.clicked() {
        // Walls are what can be seen, but a route needs open cells: it takes the one in front of the face.
        let in_front = |(cell, depth): (Cell, f64)| {
            let before = (origin + direction * (depth - 1e-4)).floor().as_ivec3().to_array();
            let is_better = maze.as_ref().is_some_and(|maze| maze.is_wall(cell) && maze.is_open(before));
            if state.panels.route_picks.is_some() && is_better { before } else { cell }
        };
        state.click(seen(&state.scene).map(in_front));
    }
}

pub fn show(ui: &mut Ui, state: &mut State) {
    let area = ui.max_rect();
    if area.width() < 2.0 || area.height() < 2.0 {
        state.panels.viewport_size = None;
        return;
    }
    ui.set_clip_rect(area);
    let (response, size) = (ui.allocate_rect(area, Sense::click_and_drag()), from_egui(area.size()));
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "3D view"));
    state.panels.viewport_size = Some(size);
    state.resolve_camera();
    take_mouse(ui, state, &response);

    let (view, scene, painter) = (state.view(size), &state.scene, ui.painter().clone());
    let (paper, ink) = (scene.figure.background.paper(), scene.figure.background.ink());
    painter.rect_filled(area, 0.0, color(paper));
    if let Some(texture) = state.panels.picture.filter(|_| state.gpu_maze().is_some()) {
        painter.image(texture, area, Rect::from_min_max(egui::pos2(0.0, 0.0), egui::pos2(1.0, 1.0)), Color32::WHITE);
    }
    let mut drawing = Drawing::default();
    if let Some(maze) = state.maze() {
        draw_overlay(&mut drawing, scene, &maze, state.route(), &view);
    }
    let [corner, extent] = view.frame;
    if state.panels.fits_figure() && scene.figure.annotate.contains(&true) {
        let stage_end = DVec2::Y * (corner.y + scene.stage(extent.into())[1]);
        drawing.fill(vec![crate::drawing::rectangle(stage_end, size - stage_end)], paper);
        draw_annotations(&mut drawing, scene, state.route(), &view);
    } else {
        let tripod = DVec2::new(42.0, size.y - 42.0);
        drawing.disc(tripod, 36.0, paper.faded(0.75));
        draw_tripod(&mut drawing, &view, tripod, 13.0, ink);
    }
    paint(&painter, &drawing, area.min, 1.0);

    if state.panels.shows_frame() {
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
    if state.flight.captures_mouse {
        painter.circle(area.min + to_egui(view.centre), 2.5, Color32::WHITE, Stroke::new(1.0, Color32::BLACK));
    }
    show_hint(&painter, state, area);
    handles::show(ui, state, &view, area);
}

fn show_hint(painter: &egui::Painter, state: &State, area: Rect) {
    let (paper, ink) = (state.scene.figure.background.paper(), state.scene.figure.background.ink());
    let hint = match state.panels.route_picks.as_deref() {
        Some([]) => "Click the start of the route, here or in a section",
        Some(_) => "Click the end of the route",
        None if state.flight.captures_mouse => "Move the mouse to look around · Esc releases it",
        None if state.panels.shows_hint => HINT,
        None => return,
    };
    let size = (area.width() / 52.0).clamp(9.0, 13.0).floor();
    let text = painter.layout_no_wrap(hint.into(), egui::FontId::proportional(size), color(ink));
    let place = Rect::from_center_size(area.center_top() + egui::vec2(0.0, 17.0), text.size());
    painter.rect_filled(place.expand2(egui::vec2(8.0, 4.0)), 5.0, color(paper).gamma_multiply(0.8));
    painter.galley(place.min, text, color(ink));
}
