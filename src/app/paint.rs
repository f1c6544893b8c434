//! Shows a [`Drawing`] in the window, and converts between egui's types and ours.

use std::sync::{Arc, Weak};

use egui::{Color32, Pos2, Rect, Stroke};
use glam::DVec2;

use crate::drawing::{Drawing, Image, Shape};
use crate::scene::Rgb;

/// The width, in points, up to which a line shows no gap at a bend.
const MAX_WIDTH_WITHOUT_JOINS: f32 = 2.0;

/// Paints a drawing whose filled outlines are all convex, with its origin at `origin` and `scale` points to a unit.
pub fn paint(painter: &egui::Painter, drawing: &Drawing, origin: Pos2, scale: f64) {
    let on_screen = |point: DVec2| origin + to_egui(point * scale);
    let line_on_screen = |line: &[DVec2]| {
        let mut points: Vec<_> = line.iter().copied().map(on_screen).collect();
        points.dedup();
        points
    };
    for (shape, paint) in &drawing.shapes {
        let fill = color(paint.color).gamma_multiply(paint.opacity);
        let polygon = |outline: &[DVec2]| egui::Shape::convex_polygon(line_on_screen(outline), fill, Stroke::NONE);
        match shape {
            Shape::Fill(outlines) => {
                painter.extend(outlines.iter().map(|outline| polygon(without_closing_point(outline))));
            }
            Shape::Gradient { outline, .. } => painter.extend([polygon(outline)]),
            Shape::Image { corner, extent, pixels } => {
                let uv = Rect::from_min_max(Pos2::ZERO, egui::pos2(1.0, 1.0));
                let area = Rect::from_min_max(on_screen(*corner), on_screen(corner + extent));
                painter.image(texture(painter.ctx(), pixels), area, uv, Color32::WHITE);
            }
            Shape::Cells { .. } => {}
            Shape::Stroke { lines, width } => {
                for line in lines {
                    paint_polyline(painter, &line_on_screen(line), Stroke::new((width * scale) as f32, fill));
                }
            }
            Shape::Text { text, at, size } => {
                // Whole sizes keep egui's glyph cache small while the window is resized.
                let font = egui::FontId::proportional((size * scale).round().clamp(1.0, 200.0) as f32);
                painter.text(on_screen(*at), egui::Align2::CENTER_CENTER, text, font, fill);
            }
        }
    }
}

fn without_closing_point(outline: &[DVec2]) -> &[DVec2] {
    if outline.first() == outline.last() { &outline[..outline.len().saturating_sub(1)] } else { outline }
}

/// Paints separate segments with a dot at each join, since egui's mitred joins spike at sharp bends.
fn paint_polyline(painter: &egui::Painter, points: &[Pos2], stroke: Stroke) {
    painter.extend(points.windows(2).map(|ends| egui::Shape::line_segment([ends[0], ends[1]], stroke)));
    if stroke.width > MAX_WIDTH_WITHOUT_JOINS {
        painter.extend(points.iter().map(|&join| egui::Shape::circle_filled(join, stroke.width / 2.0, stroke.color)));
    }
}

/// The texture of an image, which is cached for as long as the image lives.
fn texture(context: &egui::Context, image: &Arc<Image>) -> egui::TextureId {
    type Cache = Vec<(Weak<Image>, egui::TextureHandle)>;
    let id = egui::Id::unique("images of drawings");
    let mut cache: Cache = context.data(|data| data.get_temp(id)).unwrap_or_default();
    cache.retain(|(cached, _)| cached.strong_count() > 0);
    let texture = match cache.iter().find(|(cached, _)| cached.as_ptr() == Arc::as_ptr(image)) {
        Some((_, handle)) => handle.id(),
        None => {
            let pixels = egui::ColorImage::from_rgba_unmultiplied(image.size.map(|side| side as usize), &image.rgba);
            let handle = context.load_texture("image", pixels, egui::TextureOptions::LINEAR);
            let texture = handle.id();
            cache.push((Arc::downgrade(image), handle));
            texture
        }
    };
    context.data_mut(|data| data.insert_temp(id, cache));
    texture
}

pub const fn color(Rgb([red, green, blue]): Rgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

pub fn to_egui(vector: DVec2) -> egui::Vec2 {
    egui::vec2(vector.x as f32, vector.y as f32)
}

pub fn from_egui(vector: egui::Vec2) -> DVec2 {
    DVec2::new(vector.x.into(), vector.y.into())
}
