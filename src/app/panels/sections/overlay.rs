//! What is drawn over a section's cells, and its rulers, which lie outside it, where nothing can hide them.

use egui::emath::GuiRounding;
use egui::{Color32, Painter, Pos2, Stroke, Ui, vec2};
use glam::DVec2;

use super::projection::{SectionProjection, SectionViewport};
use crate::app::actions::Explorer;
use crate::app::paint::{color, from_egui, paint, to_egui};
use crate::app::theme;
use crate::drawing::{
    CellTones, ContextLetters, Drawing, Ruler, RulerStyle, SectionPlane, draw_coin, draw_route_and_selection,
    round_step,
};
use crate::geometry::{Rect, centre_of};
use crate::maze::{Cell, Maze};
use crate::scene::{Rgb, layout, palette};
use crate::text::Font;

pub const CAMERA: Rgb = Rgb([30, 150, 255]);
const CAMERA_COLOR: Color32 = color(CAMERA);
const RULER_COLOR: Rgb = Rgb([150, 158, 172]);
/// The size of the rulers' text, in points.
const RULER_TEXT_SIZE: f64 = 10.0;
/// The length of the shortest scale bar, in points.
const MIN_SCALE_BAR_LENGTH: f64 = 32.0;
/// The room for one digit of a ruler's numbers, in points.
const DIGIT_WIDTH: f32 = 6.4;
/// Cells of up to this side, in points, have no room for letters, and a selected one is ringed to be easy to find.
const MAX_SMALL_CELL: f64 = 14.0;

pub fn show_over_cells(
    painter: &Painter,
    explorer: &Explorer,
    maze: &Maze,
    projection: &SectionProjection,
    viewport: &SectionViewport,
) {
    // Without a frame, the open cells at the edge would run into the panel.
    if matches!(projection.plane, SectionPlane::Layer(_)) {
        let stroke = Stroke::new(1.0, theme::BUTTON_HOVERED);
        painter.rect_stroke(viewport.section_rect(projection), 0.0, stroke, egui::StrokeKind::Outside);
    }
    show_crosshair(painter, explorer.crosshair.cell, projection, viewport);
    show_route_and_selection(painter, explorer, maze, projection, viewport);
    show_trail(painter, explorer, projection, viewport);
    show_camera(painter, explorer, projection, viewport);
}

/// The crosshair leaves its own cell clear.
fn show_crosshair(painter: &Painter, cell: Cell, projection: &SectionProjection, viewport: &SectionViewport) {
    let area = viewport.visible_rect(projection);
    let centre = viewport.on_screen(projection.project(centre_of(cell)));
    let gap = (0.5 * viewport.points_per_cell as f32).max(3.0);
    let centre = centre.round_to_pixel_center(painter.pixels_per_point());
    let stroke = Stroke::new(1.0, color(palette::CROSSHAIR).gamma_multiply(0.75));
    for (from, to) in [(area.left(), centre.x - gap), (centre.x + gap, area.right())] {
        painter.hline(from.min(to)..=to, centre.y, stroke);
    }
    for (from, to) in [(area.top(), centre.y - gap), (centre.y + gap, area.bottom())] {
        painter.vline(centre.x, from.min(to)..=to, stroke);
    }
}

fn show_route_and_selection(
    painter: &Painter,
    explorer: &Explorer,
    maze: &Maze,
    projection: &SectionProjection,
    viewport: &SectionViewport,
) {
    let scale = viewport.points_per_cell;
    let are_cells_small = scale <= MAX_SMALL_CELL;
    let letters = match projection.plane {
        SectionPlane::Layer(_) if !are_cells_small => ContextLetters::Shown(CellTones::of_view(&explorer.scene)),
        _ => ContextLetters::Hidden,
    };
    let line_width = (2.5 / scale).max(0.25);
    let cell_centre = |cell: Cell| Some(projection.middle_of(cell)? - viewport.corner);
    let mut drawing = Drawing::default();
    draw_route_and_selection(&mut drawing, &explorer.scene, maze, explorer.route(), line_width, letters, cell_centre);
    for centre in
        explorer.avoidance().into_iter().flat_map(|avoidance| &avoidance.coins).filter_map(|&coin| cell_centre(coin))
    {
        draw_coin(&mut drawing, centre + DVec2::new(0.32, -0.32), (3.0 / scale).max(0.18));
    }
    paint(painter, &drawing, viewport.area.min, scale);

    if are_cells_small && let Some(selected) = explorer.scene.marked_cell().and_then(|cell| projection.middle_of(cell))
    {
        for (width, tint) in [(4.5, palette::INK), (2.5, palette::SELECTION)] {
            painter.circle_stroke(viewport.on_screen(selected), 12.0 - width / 2.0, Stroke::new(width, color(tint)));
        }
    }
}

/// The camera's trail is bold where it lies in this section, and faint elsewhere.
fn show_trail(painter: &Painter, explorer: &Explorer, projection: &SectionProjection, viewport: &SectionViewport) {
    let bold = Stroke::new(3.0, CAMERA_COLOR);
    let faint = Stroke::new(1.5, CAMERA_COLOR.gamma_multiply(0.7));
    for step in &explorer.trail.steps {
        let is_in_section = step.iter().any(|end| projection.middle_of(end.floor().as_ivec3().into()).is_some());
        let ends = step.map(|end| viewport.on_screen(projection.project(end)));
        painter.line_segment(ends, if is_in_section { bold } else { faint });
    }
}

/// The camera is a dot with a cone in its direction, while it is inside the maze.
fn show_camera(painter: &Painter, explorer: &Explorer, projection: &SectionProjection, viewport: &SectionViewport) {
    const CONE_HALF_ANGLE: f64 = 0.45;
    const CONE_LENGTH: f64 = 30.0;
    let scene = explorer.displayed_scene();
    let Some(eye) = layout::eye_inside(&scene) else { return };
    let pose = layout::camera_pose(&scene);
    let position = viewport.on_screen(projection.project(eye));
    let forward = projection.project(pose.forward());
    let cone_corner = |angle| position + to_egui(DVec2::from_angle(angle).rotate(forward) * CONE_LENGTH);
    let cone = vec![position, cone_corner(-CONE_HALF_ANGLE), cone_corner(CONE_HALF_ANGLE)];
    painter.add(egui::Shape::convex_polygon(cone, CAMERA_COLOR.gamma_multiply(0.6), Stroke::NONE));
    painter.circle(position, 4.5, CAMERA_COLOR, Stroke::new(1.5, Color32::WHITE));
}

/// The room that the rulers take on the left of a section and above it, in points.
pub fn ruler_room(extent: Cell) -> egui::Vec2 {
    let digits = extent.into_iter().max().unwrap_or(1).ilog10() + 1;
    vec2((5.0 + DIGIT_WIDTH * digits as f32).round(), 14.0)
}

/// Draws rulers above a layer and on its left, or a scale bar above an oblique section. `pane` includes their room.
pub fn show_rulers(ui: &Ui, pane: egui::Rect, projection: &SectionProjection, viewport: &SectionViewport) {
    let in_points = |position: Pos2| from_egui(position.to_vec2());
    let bounds = Rect { min: in_points(pane.min), max: in_points(pane.max) };
    let mut ruler = Ruler::new(RulerStyle::Pane, &Font::default(), RULER_TEXT_SIZE, RULER_COLOR, bounds);
    let mut drawing = Drawing::default();
    let corner = in_points(viewport.visible_rect(projection).min);
    let scale = viewport.points_per_cell;
    match projection.plane {
        SectionPlane::Layer(plane) => {
            // The rulers span the cells whose centres are in view.
            let nearest_boundary = |position: DVec2| position.round().clamp(DVec2::ZERO, projection.size).as_ivec2();
            let start = nearest_boundary(viewport.corner);
            let end = nearest_boundary(viewport.on_page(viewport.area.max));
            let origin = in_points(viewport.section_rect(projection).min);
            let [right, down] = plane.page_axes();
            ruler.axis(&mut drawing, right, start.x..end.x, DVec2::NEG_Y, |x| corner.with_x(origin.x + x * scale));
            ruler.axis(&mut drawing, down, start.y..end.y, DVec2::NEG_X, |y| corner.with_y(origin.y + y * scale));
        }
        SectionPlane::Oblique(_) => {
            let cells = round_step(MIN_SCALE_BAR_LENGTH / scale);
            let centre = corner + DVec2::new(f64::from(cells) * scale / 2.0, -0.7 * RULER_TEXT_SIZE);
            ruler.scale_bar(&mut drawing, centre, cells, scale);
        }
    }
    paint(&ui.painter_at(pane), &drawing, Pos2::ZERO, 1.0);
}
