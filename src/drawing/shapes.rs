//! A [`Drawing`], which is a display list of flat shapes, and the ways to build one.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::DVec2;

use super::section::CellGrid;
use crate::geometry::Rect;
use crate::scene::layout::ViewTransform;
use crate::scene::{Palette, Rgb, palette};
use crate::text::Font;

/// The length of a dash and the gap after it, in line widths.
const DASH_PERIOD: f64 = 5.5;
/// The number of sides of the polygon that stands in for a disc.
const DISC_SIDES: u8 = 48;

/// Shapes in the order in which they are painted. y runs down.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Drawing {
    pub shapes: Vec<(Shape, Paint)>,
    pub labels: Vec<LabelBox>,
}

/// Where one of the scene's labels was drawn, so that the window can drag it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LabelBox {
    pub index: usize,
    pub rect: Rect,
    /// The label's offset as it was drawn, in ems.
    pub offset: DVec2,
    pub text_size: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// Closed outlines, filled by the non-zero rule.
    Fill(Vec<Vec<DVec2>>),
    /// A closed outline, filled with a linear gradient whose stops are evenly spaced from `from` to `to`.
    Gradient { outline: Vec<DVec2>, from: DVec2, to: DVec2, stops: Vec<Rgb> },
    /// An image, stretched over a rectangle.
    Image { corner: DVec2, extent: DVec2, pixels: Arc<Image> },
    /// The cells of a section, stretched over a rectangle. Only raster files have this.
    Cells { corner: DVec2, extent: DVec2, grid: Arc<CellGrid> },
    /// Open lines with round ends.
    Stroke { lines: Vec<Vec<DVec2>>, width: f64 },
    /// One line of text, centred on `at`.
    Text { text: String, at: DVec2, size: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paint {
    pub color: Rgb,
    pub opacity: f32,
}

#[derive(Debug, PartialEq)]
pub struct Image {
    pub size: [u32; 2],
    /// The pixels, row by row, with straight alpha.
    pub rgba: Vec<u8>,
}

impl Drawing {
    pub fn fill(&mut self, outlines: Vec<Vec<DVec2>>, paint: impl Into<Paint>) {
        self.shapes.push((Shape::Fill(outlines), paint.into()));
    }

    pub fn disc(&mut self, centre: DVec2, radius: f64, paint: impl Into<Paint>) {
        self.fill(vec![circle(centre, radius)[..DISC_SIDES.into()].into()], paint);
    }

    pub fn stroke(&mut self, lines: Vec<Vec<DVec2>>, width: f64, paint: impl Into<Paint>) {
        self.shapes.push((Shape::Stroke { lines, width }, paint.into()));
    }

    /// Adds a dashed stroke. The length of the dashes follows its width.
    pub fn dash(&mut self, lines: &[Vec<DVec2>], width: f64, paint: impl Into<Paint>) {
        let mut dashes = Vec::new();
        for line in lines {
            add_dashes(&mut dashes, line, DASH_PERIOD * width);
        }
        self.stroke(dashes, width, paint);
    }

    /// Adds a line of text, centred on `at`, unless it is blank.
    pub fn text(&mut self, text: impl Into<String>, at: DVec2, size: f64, color: Rgb) {
        let text = text.into();
        if !text.trim().is_empty() {
            self.shapes.push((Shape::Text { text, at, size }, color.into()));
        }
    }

    pub fn image(&mut self, corner: DVec2, extent: DVec2, pixels: Image) {
        self.shapes.push((Shape::Image { corner, extent, pixels: pixels.into() }, palette::WHITE.into()));
    }

    pub fn cell_grid(&mut self, corner: DVec2, extent: DVec2, grid: CellGrid) {
        self.shapes.push((Shape::Cells { corner, extent, grid: grid.into() }, palette::WHITE.into()));
    }

    /// Adds another drawing, enlarged by `scale`, with its origin at `origin`.
    pub fn append(&mut self, other: &Self, origin: DVec2, scale: f64) {
        for (mut shape, paint) in other.shapes.iter().cloned() {
            shape.transform(origin, scale);
            self.shapes.push((shape, paint));
        }
        self.labels.extend(other.labels.iter().map(|label| label.transformed(origin, scale)));
    }

    /// Takes the colour out of lines, labels and diagrams if the palette is grey. Cells have their greys already.
    pub fn apply_palette(&mut self, palette: Palette) {
        if palette == Palette::Grey {
            for (_, paint) in &mut self.shapes {
                paint.color = paint.color.to_grey();
            }
        }
    }

    /// Enlarges any text that is smaller than `min_size`.
    pub fn enlarge_text(&mut self, min_size: f64) {
        for (shape, _) in &mut self.shapes {
            if let Shape::Text { size, .. } = shape {
                *size = size.max(min_size);
            }
        }
    }

    /// Each line of text.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.shapes.iter().filter_map(|(shape, _)| match shape {
            Shape::Text { text, .. } => Some(text.as_str()),
            _ => None,
        })
    }

    /// The bounding rectangle of the fills and the text.
    pub fn fill_and_text_bounds(&self, font: &Font) -> Rect {
        let points = self.shapes.iter().flat_map(|(shape, _)| match shape {
            Shape::Fill(outlines) => outlines.concat(),
            _ => shape.text_bounds(font).map(|rect| vec![rect.min, rect.max]).unwrap_or_default(),
        });
        Rect::bounding(points).unwrap_or_default()
    }

    /// Clips the fills and the strokes to a view's viewport, and drops any text outside it. Filled outlines must be convex.
    pub fn crop(&mut self, view: &ViewTransform) {
        self.shapes.retain(|(shape, _)| !matches!(shape, Shape::Text { at, .. } if !view.viewport.contains(*at)));
        for (shape, _) in &mut self.shapes {
            match shape {
                Shape::Fill(outlines) => {
                    for outline in outlines {
                        *outline = view.crop(std::mem::take(outline));
                    }
                }
                Shape::Stroke { lines, .. } => {
                    let is_inside = |line: &Vec<DVec2>| line.iter().all(|&point| view.viewport.contains(point));
                    let (inside, crossing): (Vec<_>, _) = lines.drain(..).partition(is_inside);
                    *lines = inside;
                    // A cropped segment is a polygon with no area, which strokes as that segment.
                    let segments = crossing.iter().flat_map(|line| line.windows(2));
                    lines.extend(segments.map(|ends| view.crop(ends.into())));
                }
                _ => {}
            }
        }
    }
}

impl LabelBox {
    pub fn transformed(self, origin: DVec2, scale: f64) -> Self {
        let rect = Rect::from_min_size(origin + self.rect.min * scale, self.rect.size() * scale);
        Self { rect, text_size: self.text_size * scale, ..self }
    }
}

impl Shape {
    pub fn text_bounds(&self, font: &Font) -> Option<Rect> {
        let Self::Text { text, at, size } = self else { return None };
        Some(Rect::from_centre_size(*at, *size * DVec2::new(font.width(text), 1.0)))
    }

    /// Scales the shape about the origin, and then moves it by `offset`.
    fn transform(&mut self, offset: DVec2, scale: f64) {
        let transform_point = |point: &mut DVec2| *point = offset + *point * scale;
        let transform_lines = |lines: &mut [Vec<DVec2>]| {
            for point in lines.iter_mut().flatten() {
                transform_point(point);
            }
        };
        match self {
            Self::Fill(outlines) => transform_lines(outlines),
            Self::Gradient { outline, from, to, .. } => {
                transform_lines(std::slice::from_mut(outline));
                transform_point(from);
                transform_point(to);
            }
            Self::Image { corner, extent, .. } | Self::Cells { corner, extent, .. } => {
                transform_point(corner);
                *extent *= scale;
            }
            Self::Stroke { lines, width } => {
                transform_lines(lines);
                *width *= scale;
            }
            Self::Text { at, size, .. } => {
                transform_point(at);
                *size *= scale;
            }
        }
    }
}

impl From<Rgb> for Paint {
    fn from(color: Rgb) -> Self {
        Self { color, opacity: 1.0 }
    }
}

impl Rgb {
    pub fn with_opacity(self, opacity: f32) -> Paint {
        Paint { color: self, opacity }
    }
}

/// A rectangle's outline, which ends back at its first corner.
pub fn rectangle(corner: DVec2, size: DVec2) -> Vec<DVec2> {
    [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y, DVec2::ZERO].map(|unit| corner + unit * size).to_vec()
}

/// A circle's outline, which ends back at its start.
pub fn circle(centre: DVec2, radius: f64) -> Vec<DVec2> {
    let corner = |step: u8| centre + radius * DVec2::from_angle(f64::from(step) * TAU / f64::from(DISC_SIDES));
    (0..=DISC_SIDES).map(corner).collect()
}

/// Cuts a polyline into dashes that fill the first half of each period. The pattern continues across corners.
fn add_dashes(dashes: &mut Vec<Vec<DVec2>>, line: &[DVec2], period: f64) {
    // All distances are measured along the polyline, from its start.
    let mut travelled = 0.0;
    for (from, to) in line.iter().zip(line.iter().skip(1)) {
        if from == to {
            continue;
        }
        let length = from.distance(*to);
        let point_at = |distance: f64| from.lerp(*to, ((distance - travelled) / length).clamp(0.0, 1.0));
        let first_dash = (travelled / period) as u32;
        let starts = (first_dash..).map(|dash| f64::from(dash) * period);
        for start in starts.take_while(|&start| start < travelled + length) {
            let end = start + 0.5 * period;
            if end > travelled {
                dashes.push(vec![point_at(start), point_at(end)]);
            }
        }
        travelled += length;
    }
}
