//! Turns a drawing into bare paths, with its text as glyph outlines, and rasterises those paths.

use std::sync::OnceLock;

use glam::{DVec2, UVec2, Vec2};
use skrifa::MetadataProvider;
use skrifa::instance::Size;
use skrifa::outline::OutlinePen;
use tiny_skia::{FillRule, FilterQuality, LineCap, LineJoin, PathBuilder, Pixmap, SpreadMode, Transform};

use super::{Drawing, Image, Paint, Shape, rectangle};
use crate::geometry::Rect;
use crate::text::{Font, ShapedText};

/// Half the height of digits and capitals, in ems.
const HALF_CAP_HEIGHT: f64 = 0.365;
/// The number of rows of pixels that are rasterised at a time.
pub const BAND_HEIGHT: u32 = 128;

/// The outline of one shape of a drawing.
pub struct Path<'a> {
    pub outline: tiny_skia::Path,
    /// The shape that the outline was made from.
    pub shape: &'a Shape,
    pub paint: Paint,
    /// The pixels of a translucent image with premultiplied alpha, as tiny-skia needs them.
    premultiplied: OnceLock<Option<Vec<u8>>>,
}

impl Drawing {
    /// A path for each shape that is not empty.
    pub fn paths(&self, font: &Font) -> Vec<Path<'_>> {
        let paths = self.shapes.iter().filter_map(|(shape, paint)| {
            let mut builder = PathBuilder::new();
            match shape {
                Shape::Fill(outlines) => {
                    for outline in outlines {
                        add_polygon(&mut builder, outline);
                    }
                }
                Shape::Gradient { outline, .. } => add_polygon(&mut builder, outline),
                Shape::Image { corner, extent, .. } | Shape::Cells { corner, extent, .. } => {
                    add_polygon(&mut builder, &rectangle(*corner, *extent))
                }
                Shape::Stroke { lines, .. } => {
                    for line in lines {
                        add_polyline(&mut builder, line);
                    }
                }
                Shape::Text { text, at, size } => add_text(&mut builder, &font.shape(text), *at, *size),
            }
            Some(Path { outline: builder.finish()?, shape, paint: *paint, premultiplied: OnceLock::new() })
        });
        paths.collect()
    }
}

fn add_polyline(builder: &mut PathBuilder, points: &[DVec2]) {
    let Some((first, rest)) = points.split_first() else { return };
    builder.move_to(first.x as f32, first.y as f32);
    for point in rest {
        builder.line_to(point.x as f32, point.y as f32);
    }
}

fn add_polygon(builder: &mut PathBuilder, corners: &[DVec2]) {
    if !corners.is_empty() {
        add_polyline(builder, corners);
        builder.close();
    }
}

/// The left end of the baseline of a text that is centred on `centre`.
pub fn baseline_start(text: &ShapedText, centre: DVec2, size: f64) -> DVec2 {
    centre + size * DVec2::new(-text.width / 2.0, HALF_CAP_HEIGHT)
}

fn add_text(builder: &mut PathBuilder, text: &ShapedText, centre: DVec2, size: f64) {
    let start = baseline_start(text, centre, size);
    for run in &text.runs {
        let outlines = run.typeface.tables().outline_glyphs();
        for glyph in run.clusters.iter().flat_map(|cluster| &cluster.glyphs) {
            let origin = start + glyph.position * DVec2::new(size, -size);
            let mut pen = GlyphPen { builder, origin, scale: size / run.typeface.units_per_em };
            if let Some(outline) = outlines.get(glyph.id.into()) {
                // A damaged glyph stays blank.
                let _ = outline.draw((Size::unscaled(), &run.typeface.location), &mut pen);
            }
        }
    }
}

/// Adds the outline of a glyph to a path.
struct GlyphPen<'a> {
    builder: &'a mut PathBuilder,
    origin: DVec2,
    /// The length on the page of one unit of the font.
    scale: f64,
}

impl GlyphPen<'_> {
    /// Converts from the font's coordinates, in which y runs up.
    fn on_page(&self, x: f32, y: f32) -> Vec2 {
        (self.origin + self.scale * DVec2::new(x.into(), (-y).into())).as_vec2()
    }

    fn add_cubic(&mut self, first: Vec2, second: Vec2, end: Vec2) {
        self.builder.cubic_to(first.x, first.y, second.x, second.y, end.x, end.y);
    }
}

impl OutlinePen for GlyphPen<'_> {
    fn move_to(&mut self, x: f32, y: f32) {
        let point = self.on_page(x, y);
        self.builder.move_to(point.x, point.y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let point = self.on_page(x, y);
        self.builder.line_to(point.x, point.y);
    }

    /// Elevates the quadratic curve to a cubic, which is the only curve that PDF has.
    fn quad_to(&mut self, control_x: f32, control_y: f32, x: f32, y: f32) {
        let start = self.builder.last_point().unwrap_or_default();
        let control = self.on_page(control_x, control_y);
        let end = self.on_page(x, y);
        let towards_control = |point: Vec2| point + (control - point) * 2.0 / 3.0;
        self.add_cubic(towards_control(Vec2::new(start.x, start.y)), towards_control(end), end);
    }

    fn curve_to(&mut self, first_x: f32, first_y: f32, second_x: f32, second_y: f32, x: f32, y: f32) {
        self.add_cubic(self.on_page(first_x, first_y), self.on_page(second_x, second_y), self.on_page(x, y));
    }

    fn close(&mut self) {
        self.builder.close();
    }
}

/// Paints paths, enlarged by `scale`, over the rows of an image from `first_row` on. Pixels are RGBA with straight
/// alpha. A gradient, which only vector files have, comes out flat.
pub fn rasterise(paths: &[Path<'_>], scale: DVec2, rows: &mut [u8], width: u32, first_row: u32) {
    let row_bytes = 4 * width as usize;
    let end_row = first_row + (rows.len() / row_bytes) as u32;
    if paths.is_empty() {
        return;
    }
    // Clipping a path shifts its edges a little, so the bands are aligned to the image and not to the rows at hand.
    let first_top = first_row - first_row % BAND_HEIGHT;
    for top in (first_top..end_row).step_by(BAND_HEIGHT as usize) {
        let Some(mut band) = Pixmap::new(width, BAND_HEIGHT) else { return };
        let transform = Transform::from_row(scale.x as f32, 0.0, 0.0, scale.y as f32, 0.0, -(top as f32));
        for path in paths {
            if let Shape::Cells { corner, extent, grid } = path.shape {
                let area = Rect::from_min_size(corner * scale - DVec2::Y * f64::from(top), extent * scale);
                grid.paint(band.data_mut().as_chunks_mut().0, width as usize, area);
            } else {
                paint_path(&mut band, path, transform);
            }
        }
        let under = &mut rows[row_bytes * top.saturating_sub(first_row) as usize..];
        let over = &band.data()[row_bytes * first_row.saturating_sub(top) as usize..];
        composite_over(under, over);
    }
}

fn paint_path(band: &mut Pixmap, path: &Path<'_>, transform: Transform) {
    let mut paint = tiny_skia::Paint::default();
    let [red, green, blue] = path.paint.color.0;
    paint.set_color_rgba8(red, green, blue, (path.paint.opacity * 255.0).round() as u8);
    if let Shape::Image { corner, extent, pixels } = path.shape {
        let rgba = path.premultiplied.get_or_init(|| premultiply(pixels)).as_ref().unwrap_or(&pixels.rgba);
        paint.shader = image_shader(rgba, pixels.size, *corner, *extent).unwrap_or(paint.shader);
    }
    if let Shape::Stroke { width, .. } = *path.shape {
        let stroke = tiny_skia::Stroke {
            width: width as f32,
            line_cap: LineCap::Round,
            line_join: LineJoin::Round,
            ..Default::default()
        };
        band.stroke_path(&path.outline, &paint, &stroke, transform, None);
    } else {
        band.fill_path(&path.outline, &paint, FillRule::Winding, transform, None);
    }
}

/// Returns `None` for an opaque image, which needs no change.
fn premultiply(image: &Image) -> Option<Vec<u8>> {
    let (pixels, _) = image.rgba.as_chunks::<4>();
    let premultiplied = |&[red, green, blue, alpha]: &[u8; 4]| {
        let color = tiny_skia::ColorU8::from_rgba(red, green, blue, alpha).premultiply();
        [color.red(), color.green(), color.blue(), alpha]
    };
    pixels.iter().any(|&[.., alpha]| alpha < u8::MAX).then(|| pixels.iter().flat_map(premultiplied).collect())
}

/// Stretches an image with premultiplied alpha over a rectangle.
fn image_shader(rgba: &[u8], size: [u32; 2], corner: DVec2, extent: DVec2) -> Option<tiny_skia::Shader<'_>> {
    let source = tiny_skia::PixmapRef::from_bytes(rgba, size[0], size[1])?;
    let scale = extent.as_vec2() / UVec2::from(size).as_vec2();
    let transform = Transform::from_row(scale.x, 0.0, 0.0, scale.y, corner.x as f32, corner.y as f32);
    Some(tiny_skia::Pattern::new(source, SpreadMode::Pad, FilterQuality::Bilinear, 1.0, transform))
}

/// The Porter-Duff "over" operator. `over` has premultiplied alpha, and `under` has straight alpha.
fn composite_over(under: &mut [u8], over: &[u8]) {
    for (under, over) in under.as_chunks_mut::<4>().0.iter_mut().zip(over.as_chunks::<4>().0) {
        if over[3] == 0 {
            continue;
        }
        if over[3] == u8::MAX {
            *under = *over;
            continue;
        }
        let under_weight = f32::from(under[3]) * f32::from(255 - over[3]) / 255.0;
        let alpha = f32::from(over[3]) + under_weight;
        let blend =
            |channel: usize| (255.0 * f32::from(over[channel]) + under_weight * f32::from(under[channel])) / alpha;
        *under = [blend(0), blend(1), blend(2), alpha].map(|value| (value + 0.5) as u8);
    }
}
