//! What is drawn over a section's cells, and its rulers, which lie outside it, where nothing can hide them.

use egui::emath::GuiRounding;
use egui::{Align2, Color32, FontId, Painter, Pos2, Stroke, pos2, vec2};
use glam::DVec2;

use super::projection::{SectionProjection, SectionViewport};
use crate::app::actions::Explorer;
use crate::app::paint::{color, paint, to_egui};
use crate::axis::Axis;
use crate::drawing::{ContextLetters, Drawing, SectionPlane, draw_route_and_selection, round_step};
use crate::geometry::centre_of;
use crate::maze::{Cell, Maze};
use crate::named::Named;
use crate::scene::{layout, palette};

const CAMERA_COLOR: Color32 = Color32::from_rgb(30, 150, 255);
const RULER: Color32 = Color32::from_gray(175);
/// The room for one digit of a ruler's numbers, in points.
const DIGIT_WIDTH: f32 = 6.0;
/// Cells of up to this side, in points, have no room for letters, and a selected one is ringed to be easy to find.
const MAX_SMALL_CELL: f64 = 14.0;

pub fn show_over_cells(
    painter: &Painter,
    explorer: &Explorer,
    maze: &Maze,
    projection: &SectionProjection,
    viewport: &SectionViewport,
) {
    // Seen from far off, a section may be as grey as what is around it.
    if viewport.points_per_cell < 1.0 && matches!(projection.plane, SectionPlane::Layer(_)) {
        let [min, max] = [projection.corner, projection.corner + projection.size].map(|at| viewport.on_screen(at));
        painter.rect_stroke(egui::Rect { min, max }, 0.0, Stroke::new(1.0, RULER), egui::StrokeKind::Outside);
    }
    show_crosshair(painter, viewport.on_screen(projection.project(centre_of(explorer.crosshair.cell))), viewport);
    show_route_and_selection(painter, explorer, maze, projection, viewport);
    show_trail(painter, explorer, projection, viewport);
    show_camera(painter, explorer, projection, viewport);
}

/// The crosshair leaves its own cell clear.
fn show_crosshair(painter: &Painter, centre: Pos2, viewport: &SectionViewport) {
    let area = viewport.area;
    let gap = (0.5 * viewport.points_per_cell as f32).max(3.0);
    let centre = centre.round_to_pixel_center(painter.pixels_per_point());
    let stroke = Stroke::new(1.0, color(palette::CROSSHAIR));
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
        SectionPlane::Layer(_) if !are_cells_small => ContextLetters::Shown,
        _ => ContextLetters::Hidden,
    };
    let line_width = (2.5 / scale).max(0.25);
    let cell_centre = |cell: Cell| Some(projection.middle_of(cell)? - viewport.corner);
    let mut drawing = Drawing::default();
    draw_route_and_selection(&mut drawing, &explorer.scene, maze, explorer.route(), line_width, letters, cell_centre);
    paint(painter, &drawing, viewport.area.min, scale);

    if are_cells_small && let Some(selected) = explorer.scene.style.select.and_then(|cell| projection.middle_of(cell)) {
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

/// The camera is a dot with a cone in its direction. One that is beyond the pane is shown at its edge.
fn show_camera(painter: &Painter, explorer: &Explorer, projection: &SectionProjection, viewport: &SectionViewport) {
    const CONE_HALF_ANGLE: f64 = 0.45;
    const CONE_LENGTH: f64 = 30.0;
    let pose = layout::camera_pose(&explorer.displayed_scene());
    let limits = viewport.area.shrink(7.0);
    let position = viewport.on_screen(projection.project(pose.eye)).max(limits.min).min(limits.max);
    let forward = projection.project(pose.forward());
    let cone_corner = |angle| position + to_egui(DVec2::from_angle(angle).rotate(forward) * CONE_LENGTH);
    let cone = vec![position, cone_corner(-CONE_HALF_ANGLE), cone_corner(CONE_HALF_ANGLE)];
    painter.add(egui::Shape::convex_polygon(cone, CAMERA_COLOR.gamma_multiply(0.6), Stroke::NONE));
    painter.circle(position, 4.5, CAMERA_COLOR, Stroke::new(1.5, Color32::WHITE));
}

/// The room that the rulers take on the left of a section and above it, in points.
pub fn ruler_room(extent: Cell) -> egui::Vec2 {
    let digits = extent.into_iter().max().unwrap_or(1).ilog10() + 1;
    vec2(6.0 + DIGIT_WIDTH * digits as f32, 14.0)
}

pub fn show_rulers(painter: &Painter, projection: &SectionProjection, viewport: &SectionViewport) {
    let (area, font, line) = (viewport.area, FontId::proportional(9.5), Stroke::new(1.0, RULER));
    let step = round_step(f64::from(area.left() - painter.clip_rect().left() + 14.0) / viewport.points_per_cell);
    let SectionPlane::Layer(plane) = projection.plane else {
        let end = area.left() + (f64::from(step) * viewport.points_per_cell) as f32;
        painter.hline(area.left()..=end, area.top() - 6.0, Stroke::new(2.0, RULER));
        painter.text(
            pos2(end + 5.0, area.top() - 6.0),
            Align2::LEFT_CENTER,
            format!("{step} cell{}", if step == 1 { "" } else { "s" }),
            font,
            RULER,
        );
        return;
    };
    let [right, down] = plane.page_axes().map(Axis::name);
    let names = [
        painter.text(area.right_top() - vec2(1.0, 2.0), Align2::RIGHT_BOTTOM, right, font.clone(), Color32::WHITE),
        painter.text(area.left_bottom() - vec2(5.0, 0.0), Align2::RIGHT_BOTTOM, down, font.clone(), Color32::WHITE),
    ];
    for (axis, outward, anchor) in
        [(0, vec2(0.0, -3.0), Align2::CENTER_BOTTOM), (1, vec2(-3.0, 0.0), Align2::RIGHT_CENTER)]
    {
        let cells = (viewport.corner[axis].max(0.0) as i32 / step * step
            ..viewport.on_page(area.max)[axis].min(projection.size[axis]).ceil() as i32)
            .step_by(step as usize);
        for cell in cells {
            let mut tick = area.min;
            tick[axis] = viewport.on_screen(DVec2::splat(f64::from(cell) + 0.5))[axis];
            let text = painter.layout_no_wrap(cell.to_string(), font.clone(), RULER);
            let place = anchor.anchor_size(tick + outward, text.size());
            if tick[axis] >= area.min[axis] && place.max[axis] + 2.0 < names[axis].min[axis] {
                painter.line_segment([tick, tick + outward], line);
                painter.galley(place.min, text, RULER);
            }
        }
    }
}
