//! The three sections through the selected cell, which are also the map while flying.

use egui::{Color32, ColorImage, Rect, Role, Sense, Stroke, TextureOptions, Ui, WidgetInfo};
use glam::{DVec2, DVec3, IVec3};

use super::widgets::{action_button, note};
use crate::app::actions::{Action, Explorer};
use crate::app::paint::{color, from_egui, paint, to_egui};
use crate::app::pointer::clicked_on;
use crate::app::values::{Saving, Trail};
use crate::drawing::{Drawing, Plane, SectionPalette, draw_route_and_selection};
use crate::export::SliceFormat;
use crate::maze::{Cell, Maze, Recipe, cell_text};
use crate::named::Named;
use crate::scene::{AXIS_NAMES, Scene, Style, palette};

/// A section whose cells would be smaller than this, in points, starts zoomed in, since the whole would be a blur.
const LEGIBLE_CELL: f64 = 3.0;

const OUTSIDE: Color32 = Color32::from_rgb(70, 78, 92);

const EYE: Color32 = Color32::from_rgb(30, 150, 255);

#[derive(Default)]
pub struct Maps {
    maps: [Map; 3],
    /// Whether the sections go through the camera even while a cell is selected.
    follows_camera: bool,
    focus: Option<(Cell, [usize; 3])>,
}

#[derive(Default)]
struct Map {
    /// Points to a cell, once the user has zoomed.
    zoom: Option<f64>,
    /// The cell position in the middle of the map.
    centre: Option<DVec2>,
    image: Option<(Raster, egui::TextureHandle)>,
}

/// All that a map's pixels depend on.
#[derive(PartialEq)]
struct Raster {
    recipe: Recipe,
    style: Style,
    plane: Plane,
    /// The cell position of the top left corner.
    corner: DVec2,
    pixels_per_cell: f64,
    size: [usize; 2],
}

impl Raster {
    /// Each pixel is looked up on its own, so the cost does not depend on the maze's size.
    fn image(&self, scene: &Scene, maze: &Maze) -> ColorImage {
        let colors = SectionPalette::new(scene, maze, palette::INK, palette::WHITE);
        let mut last = (None, None, None);
        let pixels = (0..self.size[0] * self.size[1]).map(|index| {
            let pixel = DVec2::new((index % self.size[0]) as f64, (index / self.size[0]) as f64);
            let position = self.corner + (pixel + 0.5) / self.pixels_per_cell;
            let cell = self.plane.cell(position.floor().as_ivec2());
            if !maze.walls.contains(cell) {
                return OUTSIDE;
            }
            if last.0 != Some(cell) {
                let look = colors.look(cell, Some(self.plane.axis));
                last = (Some(cell), look.fill.or(look.ground), look.marker);
            }
            let is_in_marker = self.pixels_per_cell < 5.0 || (position.fract() - 0.5).abs().max_element() < 0.3;
            color(last.1.or(last.2.filter(|_| is_in_marker)).unwrap_or(palette::WHITE))
        });
        ColorImage::new(self.size, pixels.collect())
    }
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, maps: &mut Maps) {
    ui.add_space(6.0);
    ui.checkbox(&mut maps.follows_camera, "Follow the camera")
        .on_hover_text("Otherwise the sections stay on the selected cell");
    let Some(maze) = explorer.maze() else { return ui.take_available_space() };
    let (pose, last) = (explorer.shown().pose(), IVec3::from(explorer.scene.extent()) - 1);
    let cell_at = |point: DVec3| point.floor().as_ivec3().clamp(IVec3::ZERO, last).to_array();
    let is_flying = explorer.scene.kept().distance_to(pose.eye) == 0.0 || maps.follows_camera;
    let selected = explorer.scene.style.select.filter(|_| !maps.follows_camera);
    let cut_faces = std::array::from_fn(|axis| explorer.slicer.slice(&explorer.scene, axis).position);
    let focus = selected.unwrap_or(if is_flying { cell_at(pose.eye) } else { cut_faces });

    let before = maps.focus.replace((focus, maze.size()));
    if before.is_none_or(|(_, size)| size != maze.size()) {
        maps.maps = Default::default();
    }
    let axes: &[usize] = if maze.recipe.is_flat() { &[2] } else { &[2, 1, 0] };
    let height = ((ui.available_height() - 24.0) / axes.len() as f32 - 32.0).max(24.0);
    let mut hovered = None;
    for &axis in axes {
        let (plane, map) = (Plane { axis, layer: focus[axis] }, &mut maps.maps[axis]);
        ui.horizontal(|ui| show_title(ui, explorer, map, plane));
        let moved_to = Some(plane.on_page(focus).as_dvec2() + 0.5).filter(|_| before != Some((focus, maze.size())));
        hovered = hovered.or(show_map(ui, explorer, map, &maze, plane, moved_to, height));
    }
    note(
        ui,
        hovered
            .map_or("Click selects · drag pans · wheel zooms".into(), |cell| format!("x,y,z = {}", cell_text(cell))),
    );
}

fn show_title(ui: &mut Ui, explorer: &mut Explorer, map: &mut Map, plane: Plane) {
    ui.strong(plane.title());
    let [right, down] = plane.page_axes().map(|axis| AXIS_NAMES[axis]);
    note(ui, format!("{right}→ {down}↓"));
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        ui.menu_button("Save", |ui| {
            for &format in SliceFormat::ALL {
                action_button(
                    ui,
                    explorer,
                    &format!("as .{}", format.name()),
                    Action::Save(Saving::Section(plane, format)),
                );
            }
        });
        if ui.button("Fit").on_hover_text("Show the whole section").clicked() {
            map.zoom = Some(0.0);
        }
    });
}

/// Returns the cell under the pointer. `moved_to` is where the focus is, if it has just moved.
fn show_map(
    ui: &mut Ui,
    explorer: &mut Explorer,
    map: &mut Map,
    maze: &Maze,
    plane: Plane,
    moved_to: Option<DVec2>,
    height: f32,
) -> Option<Cell> {
    use egui::emath::GuiRounding;
    let (area, response) = ui.allocate_exact_size(egui::vec2(ui.available_width(), height), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("{} section", AXIS_NAMES[plane.axis])));
    let (area, density) = (area.round_to_pixels(ui.pixels_per_point()), f64::from(ui.pixels_per_point()));
    let (size, extent) = (from_egui(area.size()).max(DVec2::ONE), plane.on_page(explorer.scene.extent()).as_dvec2());

    // A whole number of pixels to a cell keeps all cells the same size.
    let fit = (size / extent).min_element();
    let crisp = |zoom: f64| if zoom * density >= 1.0 { (zoom * density).floor() / density } else { zoom };
    let wanted = map.zoom.unwrap_or(if fit < LEGIBLE_CELL { 2.0 * LEGIBLE_CELL } else { fit }).max(fit);
    let mut centre = map.centre.unwrap_or(extent / 2.0) - from_egui(response.drag_delta()) / crisp(wanted);
    // The map follows the focus before that reaches its edge, but does not jump away from under a click.
    let reach = size / crisp(wanted) * if response.hovered() { 0.52 } else { 0.35 };
    centre = moved_to.filter(|focus| (focus - centre).abs().cmpgt(reach).any()).unwrap_or(centre);
    let mut zoom = crisp(wanted);
    if let Some(pointer) = response.hover_pos() {
        let factor = ui.input(|input| (0.004 * input.smooth_scroll_delta.y).exp() * input.zoom_delta());
        if factor != 1.0 {
            let zoomed = (wanted * f64::from(factor)).clamp(fit, fit.max(48.0));
            centre += from_egui(pointer - area.center()) * (1.0 / zoom - 1.0 / crisp(zoomed));
            (map.zoom, zoom) = (Some(zoomed), crisp(zoomed));
        }
    }
    let slack = ((extent - size / zoom) / 2.0).max(DVec2::ZERO);
    let centre = *map.centre.insert(centre.clamp(extent / 2.0 - slack, extent / 2.0 + slack));
    let corner = ((centre * zoom - size / 2.0) * density).round() / (zoom * density);

    let (recipe, style) = (maze.recipe.clone(), Style { select: None, route: None, ..explorer.scene.style.clone() });
    let pixels = (size * density).round().to_array().map(|side| side as usize);
    let raster = Raster { recipe, style, plane, corner, pixels_per_cell: zoom * density, size: pixels };
    let (_, texture) = match map.image.take().filter(|(drawn, _)| *drawn == raster) {
        Some(image) => map.image.insert(image),
        None => {
            let texture =
                ui.ctx().load_texture("section", raster.image(&explorer.scene, maze), TextureOptions::NEAREST);
            map.image.insert((raster, texture))
        }
    };
    let painter = ui.painter_at(area);
    painter.image(texture.id(), area, Rect::from_min_max(egui::pos2(0.0, 0.0), egui::pos2(1.0, 1.0)), Color32::WHITE);

    let (mut drawing, has_room_for_letters) = (Drawing::default(), zoom > 14.0);
    let place = |cell: Cell| (cell[plane.axis] == plane.layer).then(|| plane.on_page(cell).as_dvec2() + 0.5 - corner);
    draw_route_and_selection(
        &mut drawing,
        &explorer.scene,
        maze,
        explorer.route(),
        (2.5 / zoom).max(0.25),
        has_room_for_letters,
        place,
    );
    paint(&painter, &drawing, area.min, zoom);
    if let Some(selected) = explorer.scene.style.select.and_then(place).filter(|_| !has_room_for_letters) {
        for (width, tint) in [(4.5, palette::INK), (2.5, palette::SELECTION)] {
            painter.circle_stroke(
                area.min + to_egui(selected * zoom),
                12.0 - width / 2.0,
                Stroke::new(width, color(tint)),
            );
        }
    }
    let on_screen = |position| area.min + to_egui((position - corner) * zoom);
    show_trail(&painter, &explorer.trail, plane, on_screen);
    show_coordinates(&painter, corner, size / zoom, extent, zoom);
    show_camera(&painter, &explorer.shown(), plane, on_screen);

    let cell_at = |pointer: egui::Pos2| {
        Some(plane.cell((corner + from_egui(pointer - area.min) / zoom).floor().as_ivec2()))
            .filter(|&cell| maze.walls.contains(cell))
    };
    if let Some(cell) = clicked_on(&response, cell_at) {
        explorer.run(Action::Click(cell));
    }
    response.hover_pos().and_then(cell_at)
}

/// Where the eye has been: bold in this layer, and faint in the others.
fn show_trail(painter: &egui::Painter, trail: &Trail, plane: Plane, place: impl Fn(DVec2) -> egui::Pos2) {
    for step in &trail.steps {
        let is_here = step.iter().any(|end| end[plane.axis].floor() == f64::from(plane.layer));
        let stroke = if is_here { Stroke::new(3.0, EYE) } else { Stroke::new(1.5, EYE.gamma_multiply(0.7)) };
        painter.line_segment(step.map(|end| place(plane.page_axes().map(|axis| end[axis]).into())), stroke);
    }
}

/// The eye and its heading. An eye beyond the map is shown at its edge.
fn show_camera(painter: &egui::Painter, scene: &Scene, plane: Plane, place: impl Fn(DVec2) -> egui::Pos2) {
    let flat = |vector: DVec3| DVec2::from(plane.page_axes().map(|axis| vector[axis]));
    let pose = scene.pose();
    let inner = painter.clip_rect().shrink(7.0);
    let (eye, heading) = (place(flat(pose.eye)).max(inner.min).min(inner.max), flat(pose.forward()));
    let cone = [-0.45, 0.45].map(|angle| eye + to_egui(DVec2::from_angle(angle).rotate(heading) * 30.0));
    painter.add(egui::Shape::convex_polygon(vec![eye, cone[0], cone[1]], EYE.gamma_multiply(0.6), Stroke::NONE));
    painter.circle(eye, 4.5, EYE, Stroke::new(1.5, Color32::WHITE));
}

/// The coordinates of the first and the last cell in sight, in two corners.
fn show_coordinates(painter: &egui::Painter, corner: DVec2, span: DVec2, extent: DVec2, zoom: f64) {
    let whole = Rect::from_min_size(painter.clip_rect().min - to_egui(corner * zoom), to_egui(extent * zoom));
    let area = whole.expand(14.0).intersect(painter.clip_rect());
    let ends = [(corner, egui::Align2::LEFT_TOP), (corner + span - 0.5 / zoom, egui::Align2::RIGHT_BOTTOM)];
    for (position, anchor) in ends {
        let cell = position.floor().clamp(DVec2::ZERO, extent - 1.0).as_ivec2();
        let text =
            painter.layout_no_wrap(format!("{},{}", cell.x, cell.y), egui::FontId::proportional(10.0), Color32::WHITE);
        let label = anchor.align_size_within_rect(text.size(), area.shrink(1.0));
        painter.rect_filled(label.expand(1.0), 2.0, Color32::from_black_alpha(200));
        painter.galley(label.min, text, Color32::WHITE);
    }
}
