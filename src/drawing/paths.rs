//! A drawing as bare paths, with its text as outlines, and as pixels.

use glam::DVec2;
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;
use tiny_skia::{PathBuilder, Transform};

use super::{Drawing, Image, Paint, Shape, rectangle};
use crate::scene::layout::{font, glyphs, text_width};

/// Half the height of digits and capitals, in text sizes.
const HALF_CAP_HEIGHT: f64 = 0.365;

pub struct Path<'a> {
    pub outline: tiny_skia::Path,
    pub form: &'a Shape,
    pub paint: Paint,
}

struct GlyphPen<'a> {
    builder: &'a mut PathBuilder,
    origin: DVec2,
    scale: f64,
}

impl GlyphPen<'_> {
    fn place(&self, x: f32, y: f32) -> (f32, f32) {
        (self.origin + self.scale * DVec2::new(x.into(), (-y).into())).as_vec2().into()
    }
}

impl OutlinePen for GlyphPen<'_> {
    fn move_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.place(x, y);
        self.builder.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.place(x, y);
        self.builder.line_to(x, y);
    }

    /// Raised to a cubic, the only curve that PDF has.
    fn quad_to(&mut self, control_x: f32, control_y: f32, x: f32, y: f32) {
        let from = self.builder.last_point().unwrap_or_default();
        let ((control_x, control_y), (x, y)) = (self.place(control_x, control_y), self.place(x, y));
        let pull = |end: f32, control: f32| end + (control - end) * 2.0 / 3.0;
        self.builder.cubic_to(
            pull(from.x, control_x),
            pull(from.y, control_y),
            pull(x, control_x),
            pull(y, control_y),
            x,
            y,
        );
    }

    fn curve_to(&mut self, first_x: f32, first_y: f32, second_x: f32, second_y: f32, x: f32, y: f32) {
        let (first, second, end) = (self.place(first_x, first_y), self.place(second_x, second_y), self.place(x, y));
        self.builder.cubic_to(first.0, first.1, second.0, second.1, end.0, end.1);
    }

    fn close(&mut self) {
        self.builder.close();
    }
}

/// Where the first letter of a text stands.
pub fn baseline_start(text: &str, centre: DVec2, size: f64) -> DVec2 {
    centre + size * DVec2::new(-text_width(text) / 2.0, HALF_CAP_HEIGHT)
}

fn add_text(builder: &mut PathBuilder, text: &str, centre: DVec2, size: f64) {
    let units_per_em = font().metrics(Size::unscaled(), LocationRef::default()).units_per_em;
    let origin = baseline_start(text, centre, size);
    let mut pen = GlyphPen { builder, origin, scale: size / f64::from(units_per_em) };
    for (glyph, advance) in glyphs(text) {
        if let Some(outline) = font().outline_glyphs().get(glyph) {
            outline.draw(Size::unscaled(), &mut pen).expect("the embedded font's outlines are valid");
        }
        pen.origin.x += advance * size;
    }
}

fn add_lines(builder: &mut PathBuilder, lines: &[Vec<DVec2>], closed: bool) {
    for (first, rest) in lines.iter().filter_map(|line| line.split_first()) {
        builder.move_to(first.x as f32, first.y as f32);
        rest.iter().for_each(|point| builder.line_to(point.x as f32, point.y as f32));
        if closed {
            builder.close();
        }
    }
}

impl Drawing {
    pub fn paths(&self) -> Vec<Path<'_>> {
        let paths = self.shapes.iter().filter_map(|(form, paint)| {
            let mut builder = PathBuilder::new();
            match form {
                Shape::Fill(outlines) => add_lines(&mut builder, outlines, true),
                Shape::Gradient { outline, .. } => add_lines(&mut builder, std::slice::from_ref(outline), true),
                Shape::Image { corner, extent, .. } => add_lines(&mut builder, &[rectangle(*corner, *extent)], true),
                Shape::Stroke { lines, .. } => add_lines(&mut builder, lines, false),
                Shape::Text { text, at, size } => add_text(&mut builder, text, *at, *size),
            }
            Some(Path { outline: builder.finish()?, form, paint: *paint })
        });
        paths.collect()
    }
}

/// Of an opaque picture.
fn pattern(pixels: &Image, corner: DVec2, extent: DVec2) -> Option<tiny_skia::Shader<'_>> {
    let source = tiny_skia::PixmapRef::from_bytes(&pixels.rgba, pixels.size[0], pixels.size[1])?;
    let (scale, corner) = (extent.as_vec2() / glam::UVec2::from(pixels.size).as_vec2(), corner.as_vec2());
    let placing = Transform::from_row(scale.x, 0.0, 0.0, scale.y, corner.x, corner.y);
    Some(tiny_skia::Pattern::new(source, tiny_skia::SpreadMode::Pad, tiny_skia::FilterQuality::Bilinear, 1.0, placing))
}

/// Paints paths, enlarged by `scale`, over the rows of a picture from `first_row` on. Pixels are RGBA, straight alpha.
/// A gradient, which only vector files have, comes out flat.
pub fn rasterise(paths: &[Path<'_>], scale: DVec2, rows: &mut [u8], width: u32, first_row: u32) {
    // Clipping a path shifts its edges a little, so the bands are fixed to the picture and not to the rows at hand.
    const BAND_HEIGHT: u32 = 128;
    let row_bytes = 4 * width as usize;
    let end_row = first_row + (rows.len() / row_bytes) as u32;
    let tops = (first_row - first_row % BAND_HEIGHT..end_row).step_by(BAND_HEIGHT as usize);
    for top in tops.filter(|_| !paths.is_empty()) {
        let Some(mut layer) = tiny_skia::Pixmap::new(width, BAND_HEIGHT) else { return };
        let transform = Transform::from_row(scale.x as f32, 0.0, 0.0, scale.y as f32, 0.0, -(top as f32));
        for path in paths {
            let mut paint = tiny_skia::Paint::default();
            let [red, green, blue] = path.paint.color.0;
            paint.set_color_rgba8(red, green, blue, (path.paint.opacity * 255.0).round() as u8);
            if let Shape::Image { corner, extent, pixels } = path.form {
                paint.shader = pattern(pixels, *corner, *extent).unwrap_or(paint.shader);
            }
            if let Shape::Stroke { width, .. } = *path.form {
                let (line_cap, line_join) = (tiny_skia::LineCap::Round, tiny_skia::LineJoin::Round);
                let stroke = tiny_skia::Stroke { width: width as f32, line_cap, line_join, ..Default::default() };
                layer.stroke_path(&path.outline, &paint, &stroke, transform, None);
            } else {
                layer.fill_path(&path.outline, &paint, tiny_skia::FillRule::Winding, transform, None);
            }
        }
        let under = &mut rows[row_bytes * top.saturating_sub(first_row) as usize..];
        let over = &layer.data()[row_bytes * first_row.saturating_sub(top) as usize..];
        let pixels = under.as_chunks_mut::<4>().0.iter_mut().zip(over.as_chunks::<4>().0);
        for (under, over) in pixels.filter(|(_, over)| over[3] > 0) {
            let showing = f32::from(under[3]) * f32::from(255 - over[3]) / 255.0;
            let alpha = f32::from(over[3]) + showing;
            let blend =
                |channel: usize| (255.0 * f32::from(over[channel]) + showing * f32::from(under[channel])) / alpha;
            *under = [blend(0), blend(1), blend(2), alpha].map(|value| value.round() as u8);
        }
    }
}
