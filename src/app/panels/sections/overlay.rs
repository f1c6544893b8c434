//! What is drawn over a section's cells, and its rulers. These lie outside it, where nothing can hide them.

use egui::{Align2, Color32, FontId, Painter, Stroke, pos2, vec2};
use glam::DVec2;

use super::projection::{SectionProjection, SectionViewport};
use crate::app::actions::Explorer;
use crate::app::paint::{color, paint, to_egui};
use crate::axis::Axis;
use crate::drawing::{Drawing, SectionPlane, draw_route_and_selection, round_step};
use crate::geometry::centre_of;
use crate::maze::{Cell, Maze};
use crate::named::Named;
use crate::scene::{layout, palette};

const EYE: Color32 = Color32::from_rgb(30, 150, 255);
const RULER: Color32 = Color32::from_gray(175);
const DIGIT_WIDTH: f32 = 6.0;

/// To the left of a section, and above it.
pub fn ruler_room(extent: Cell) -> egui::Vec2 {
    vec2(6.0 + DIGIT_WIDTH * (extent.into_iter().max().unwrap_or(1).ilog10() + 1) as f32, 14.0)
}

pub fn show_over_cells(
    painter: &Painter,
    explorer: &Explorer,
    maze: &Maze,
    page: &SectionProjection,
    sight: &SectionViewport,
) {
    // Seen from far off, a section may be as grey as what is around it.
    if sight.points_per_cell < 1.0 && matches!(page.plane, SectionPlane::Layer(_)) {
        let whole = egui::Rect::from_min_max(sight.on_screen(page.corner), sight.on_screen(page.corner + page.size));
        painter.rect_stroke(whole, 0.0, Stroke::new(1.0, RULER), egui::StrokeKind::Outside);
    }
    show_crosshair(painter, sight.on_screen(page.project(centre_of(explorer.crosshair.cell))), sight);

    let (mut drawing, zoom) = (Drawing::default(), sight.points_per_cell);
    let has_room_for_letters = zoom > 14.0 && matches!(page.plane, SectionPlane::Layer(_));
    let place = |cell: Cell| Some(page.middle_of(cell)? - sight.corner);
    draw_route_and_selection(
        &mut drawing,
        &explorer.scene,
        maze,
        explorer.route(),
        (2.5 / zoom).max(0.25),
        has_room_for_letters,
        place,
    );
    paint(painter, &drawing, sight.area.min, zoom);
    if let Some(selected) = explorer.scene.style.select.and_then(|cell| page.middle_of(cell)).filter(|_| zoom <= 14.0) {
        for (width, tint) in [(4.5, palette::INK), (2.5, palette::SELECTION)] {
            painter.circle_stroke(sight.on_screen(selected), 12.0 - width / 2.0, Stroke::new(width, color(tint)));
        }
    }

    // The trail is bold in this layer, and faint in the others.
    for step in &explorer.trail.steps {
        let is_here = step.iter().any(|end| page.middle_of(end.floor().as_ivec3().into()).is_some());
        let stroke = if is_here { Stroke::new(3.0, EYE) } else { Stroke::new(1.5, EYE.gamma_multiply(0.7)) };
        painter.line_segment(step.map(|end| sight.on_screen(page.project(end))), stroke);
    }

    // An eye beyond the map is shown at its edge.
    let (pose, inner) = (layout::camera_pose(&explorer.displayed_scene()), sight.area.shrink(7.0));
    let eye = sight.on_screen(page.project(pose.eye)).max(inner.min).min(inner.max);
    let cone =
        [-0.45, 0.45].map(|angle| eye + to_egui(DVec2::from_angle(angle).rotate(page.project(pose.forward())) * 30.0));
    painter.add(egui::Shape::convex_polygon(vec![eye, cone[0], cone[1]], EYE.gamma_multiply(0.6), Stroke::NONE));
    painter.circle(eye, 4.5, EYE, Stroke::new(1.5, Color32::WHITE));
}

/// It leaves its own cell clear.
fn show_crosshair(painter: &Painter, centre: egui::Pos2, sight: &SectionViewport) {
    let gap = (0.5 * sight.points_per_cell as f32).max(3.0);
    let centre = egui::emath::GuiRounding::round_to_pixel_center(centre, painter.pixels_per_point());
    for (from, to) in [(sight.area.left(), centre.x - gap), (centre.x + gap, sight.area.right())] {
        painter.hline(from.min(to)..=to, centre.y, Stroke::new(1.0, color(palette::CROSSHAIR)));
    }
    for (from, to) in [(sight.area.top(), centre.y - gap), (centre.y + gap, sight.area.bottom())] {
        painter.vline(centre.x, from.min(to)..=to, Stroke::new(1.0, color(palette::CROSSHAIR)));
    }
}

pub fn show_rulers(painter: &Painter, page: &SectionProjection, sight: &SectionViewport) {
    let (area, font, line) = (sight.area, FontId::proportional(9.5), Stroke::new(1.0, RULER));
    let step = round_step(f64::from(area.left() - painter.clip_rect().left() + 14.0) / sight.points_per_cell);
    let SectionPlane::Layer(plane) = page.plane else {
        let end = area.left() + (f64::from(step) * sight.points_per_cell) as f32;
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
        let cells = (sight.corner[axis].max(0.0) as i32 / step * step
            ..sight.on_page(area.max)[axis].min(page.size[axis]).ceil() as i32)
            .step_by(step as usize);
        for cell in cells {
            let mut tick = area.min;
            tick[axis] = sight.on_screen(DVec2::splat(f64::from(cell) + 0.5))[axis];
            let text = painter.layout_no_wrap(cell.to_string(), font.clone(), RULER);
            let place = anchor.anchor_size(tick + outward, text.size());
            if tick[axis] >= area.min[axis] && place.max[axis] + 2.0 < names[axis].min[axis] {
                painter.line_segment([tick, tick + outward], line);
                painter.galley(place.min, text, RULER);
            }
        }
    }
}
