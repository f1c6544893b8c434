//! Shows a [`Drawing`] in the window, and converts between egui's types and ours.

use std::sync::{Arc, Weak};

use egui::{Color32, Pos2, Rect, Stroke};
use glam::DVec2;

use crate::drawing::{Drawing, Image, Shape};
use crate::scene::Rgb;

pub fn color(Rgb([red, green, blue]): Rgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

pub fn to_egui(vector: DVec2) -> egui::Vec2 {
    egui::vec2(vector.x as f32, vector.y as f32)
}

pub fn from_egui(vector: egui::Vec2) -> DVec2 {
    DVec2::new(vector.x.into(), vector.y.into())
}

/// The texture of a picture, which is kept for as long as the picture is.
fn texture(context: &egui::Context, pixels: &Arc<Image>) -> egui::TextureId {
    let id = egui::Id::unique("pictures of drawings");
    let mut kept: Vec<(Weak<Image>, egui::TextureHandle)> = context.data(|data| data.get_temp(id)).unwrap_or_default();
    kept.retain(|(picture, _)| picture.strong_count() > 0);
    let index = kept.iter().position(|(picture, _)| picture.as_ptr() == Arc::as_ptr(pixels)).unwrap_or_else(|| {
        let image = egui::ColorImage::from_rgba_unmultiplied(pixels.size.map(|side| side as usize), &pixels.rgba);
        kept.push((Arc::downgrade(pixels), context.load_texture("picture", image, egui::TextureOptions::LINEAR)));
        kept.len() - 1
    });
    let texture = kept[index].1.id();
    context.data_mut(|data| data.insert_temp(id, kept));
    texture
}

/// Paints a drawing whose filled outlines are all convex, with its origin at `origin` and `scale` points to a unit.
pub fn paint(painter: &egui::Painter, drawing: &Drawing, origin: Pos2, scale: f64) {
    let place = |point: &DVec2| origin + to_egui(*point * scale);
    let points = |line: &[DVec2]| {
        let mut points: Vec<_> = line.iter().map(place).collect();
        points.dedup();
        points
    };
    for (form, paint) in &drawing.shapes {
        let fill = color(paint.color).gamma_multiply(paint.opacity);
        match form {
            Shape::Fill(outlines) => painter.extend(outlines.iter().map(|outline| {
                let open = if outline.first() == outline.last() {
                    &outline[..outline.len().saturating_sub(1)]
                } else {
                    outline
                };
                egui::Shape::convex_polygon(points(open), fill, Stroke::NONE)
            })),
            Shape::Gradient { outline, .. } => {
                painter.extend([egui::Shape::convex_polygon(points(outline), fill, Stroke::NONE)])
            }
            Shape::Image { corner, extent, pixels } => {
                let whole = Rect::from_min_max(Pos2::ZERO, egui::pos2(1.0, 1.0));
                let area = Rect::from_min_max(place(corner), place(&(corner + extent)));
                painter.image(texture(painter.ctx(), pixels), area, whole, Color32::WHITE);
            }
            // Separate segments with a dot at each joint, since egui's mitred joints spike at sharp bends.
            Shape::Stroke { lines, width } => {
                let stroke = Stroke::new((width * scale) as f32, fill);
                for line in lines.iter().map(|line| points(line)) {
                    painter.extend(line.windows(2).map(|ends| egui::Shape::line_segment([ends[0], ends[1]], stroke)));
                    if stroke.width > 2.0 {
                        painter.extend(
                            line.into_iter().map(|joint| egui::Shape::circle_filled(joint, stroke.width / 2.0, fill)),
                        );
                    }
                }
            }
            Shape::Text { text, at, size } => {
                // Whole sizes keep egui's glyph cache small while the window is resized.
                let font = egui::FontId::proportional((size * scale).round().clamp(1.0, 200.0) as f32);
                painter.text(place(at), egui::Align2::CENTER_CENTER, text, font, fill);
            }
        }
    }
}
