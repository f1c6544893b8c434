//! Paints a figure's text with the figure's own font and shaping, so that the preview shows what will be saved.

use std::collections::HashMap;
use std::sync::Arc;

use egui::{Painter, Pos2};
use glam::DVec2;

use crate::app::paint::paint;
use crate::drawing::{Drawing, Image, Shape, rasterise};
use crate::scene::Rgb;
use crate::text::Font;

const MAX_CACHED_LINES: usize = 256;
/// The height of a line's image, in ems, which leaves room for accents and descenders.
const LINE_HEIGHT: f64 = 1.8;
/// The limit on a side of that image, in pixels. Every adapter has textures this large.
const MAX_SIDE: f64 = 2048.0;

#[derive(Default)]
pub struct FigureText {
    font: Font,
    /// The image of each line, by its text, its colour and its size in quarters of a pixel.
    images: HashMap<(String, Rgb, u32), Arc<Image>>,
}

impl FigureText {
    /// Paints a drawing in points, with an image in place of each line of text.
    pub fn paint(&mut self, painter: &Painter, mut drawing: Drawing, origin: Pos2, font: &Font) {
        if self.font != *font || self.images.len() > MAX_CACHED_LINES {
            *self = Self { font: font.clone(), ..Self::default() };
        }
        let pixels_per_point = f64::from(painter.pixels_per_point());
        for (shape, paint) in &mut drawing.shapes {
            let Shape::Text { text, at, size } = shape else { continue };
            let size_in_ems = DVec2::new(font.width(text) + 1.0, LINE_HEIGHT);
            let pixels_per_em = (*size * pixels_per_point).min(MAX_SIDE / size_in_ems.max_element());
            let key = (text.clone(), paint.color, (4.0 * pixels_per_em).max(1.0) as u32);
            let em = f64::from(key.2) / 4.0;
            let pixels = self.images.entry(key).or_insert_with(|| line_image(font, text, paint.color, size_in_ems, em));
            let points_per_pixel =
                if pixels_per_em < *size * pixels_per_point { *size / em } else { pixels_per_point.recip() };
            let extent = DVec2::from(pixels.size.map(f64::from)) * points_per_pixel;
            let corner = ((*at - extent / 2.0) * pixels_per_point).round() / pixels_per_point;
            *shape = Shape::Image { corner, extent, pixels: pixels.clone() };
        }
        paint(painter, &drawing, origin, 1.0);
    }
}

fn line_image(font: &Font, text: &str, color: Rgb, size_in_ems: DVec2, pixels_per_em: f64) -> Arc<Image> {
    let extent = (size_in_ems * pixels_per_em).floor().max(DVec2::ONE);
    let size = extent.as_uvec2().to_array();
    let mut line = Drawing::default();
    line.text(text, extent / 2.0, pixels_per_em, color);
    let mut rgba = vec![0; 4 * extent.element_product() as usize];
    rasterise(&line.paths(font), DVec2::ONE, &mut rgba, size[0], 0);
    Arc::new(Image { size, rgba })
}
