//! A [`Drawing`], which is a list of flat shapes, and the ways to build one.

use std::sync::Arc;

use glam::DVec2;

use crate::geometry::Rect;
use crate::scene::layout::{ViewTransform, text_width};
use crate::scene::{Rgb, palette};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paint {
    pub color: Rgb,
    pub opacity: f32,
}

impl From<Rgb> for Paint {
    fn from(color: Rgb) -> Self {
        Self { color, opacity: 1.0 }
    }
}

impl Rgb {
    pub fn faded(self, opacity: f32) -> Paint {
        Paint { color: self, opacity }
    }
}

#[derive(Debug, PartialEq)]
pub struct Image {
    pub size: [u32; 2],
    /// With straight alpha.
    pub rgba: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// Closed outlines, filled by the non-zero rule.
    Fill(Vec<Vec<DVec2>>),
    /// A closed outline, in colours that are evenly spaced from `from` to `to`.
    Gradient {
        outline: Vec<DVec2>,
        from: DVec2,
        to: DVec2,
        stops: Vec<Rgb>,
    },
    Image {
        corner: DVec2,
        extent: DVec2,
        pixels: Arc<Image>,
    },
    /// Open lines with round ends.
    Stroke {
        lines: Vec<Vec<DVec2>>,
        width: f64,
    },
    /// One line of text, centred on `at`.
    Text {
        text: String,
        at: DVec2,
        size: f64,
    },
}

/// Shapes in the order they are painted. y runs down.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Drawing {
    pub shapes: Vec<(Shape, Paint)>,
}

impl Drawing {
    pub fn fill(&mut self, outlines: Vec<Vec<DVec2>>, paint: impl Into<Paint>) {
        self.shapes.push((Shape::Fill(outlines), paint.into()));
    }

    pub fn stroke(&mut self, lines: Vec<Vec<DVec2>>, width: f64, paint: impl Into<Paint>) {
        self.shapes.push((Shape::Stroke { lines, width }, paint.into()));
    }

    /// A stroke in dashes, whose length follows its width.
    pub fn dash(&mut self, lines: &[Vec<DVec2>], width: f64, paint: impl Into<Paint>) {
        let (period, mut dashes) = (5.5 * width, Vec::new());
        for line in lines {
            let mut passed = 0.0;
            for (from, to) in line.iter().zip(line.iter().skip(1)).filter(|(from, to)| from != to) {
                let length = from.distance(*to);
                let at = |distance: f64| from.lerp(*to, ((distance - passed) / length).clamp(0.0, 1.0));
                let starts = ((passed / period) as u32..).map(|number| f64::from(number) * period);
                let starts = starts.take_while(|&start| start < passed + length);
                let spans = starts.map(|start| [start, start + 0.5 * period]).filter(|&[_, end]| end > passed);
                dashes.extend(spans.map(|span| span.map(at).to_vec()));
                passed += length;
            }
        }
        self.stroke(dashes, width, paint);
    }

    pub fn text(&mut self, text: impl Into<String>, at: DVec2, size: f64, color: Rgb) {
        let text = Some(text.into()).filter(|text| !text.trim().is_empty());
        self.shapes.extend(text.map(|text| (Shape::Text { text, at, size }, color.into())));
    }

    pub fn image(&mut self, corner: DVec2, extent: DVec2, pixels: Image) {
        self.shapes.push((Shape::Image { corner, extent, pixels: pixels.into() }, palette::WHITE.into()));
    }

    /// Adds another drawing, enlarged by `scale`, with its origin at `origin`.
    pub fn append(&mut self, other: &Self, origin: DVec2, scale: f64) {
        let place = |point: &mut DVec2| *point = origin + *point * scale;
        for (mut form, paint) in other.shapes.iter().cloned() {
            match &mut form {
                Shape::Fill(outlines) => outlines.iter_mut().flatten().for_each(place),
                Shape::Gradient { outline, from, to, .. } => outline.iter_mut().chain([from, to]).for_each(place),
                Shape::Image { corner, extent, .. } => (*corner, *extent) = (origin + *corner * scale, *extent * scale),
                Shape::Stroke { lines, width } => {
                    lines.iter_mut().flatten().for_each(place);
                    *width *= scale;
                }
                Shape::Text { at, size, .. } => (*at, *size) = (origin + *at * scale, *size * scale),
            }
            self.shapes.push((form, paint));
        }
    }

    /// The bounding rectangle of the fills and the text.
    pub fn bounds(&self) -> Rect {
        let points = self.shapes.iter().flat_map(|(form, _)| match form {
            Shape::Fill(outlines) => outlines.concat(),
            Shape::Text { text, at, size } => {
                [-0.5, 0.5].map(|side| at + side * size * DVec2::new(text_width(text), 1.0)).into()
            }
            _ => Vec::new(),
        });
        Rect::bounding(points).unwrap_or_default()
    }

    /// Cuts off what lies outside a view's stage. Filled outlines must be convex.
    pub fn crop(&mut self, view: &ViewTransform) {
        for (form, _) in &mut self.shapes {
            match form {
                Shape::Fill(outlines) => {
                    outlines.iter_mut().for_each(|outline| *outline = view.crop(std::mem::take(outline)))
                }
                Shape::Stroke { lines, .. } => {
                    let (whole, cut): (Vec<_>, _) =
                        lines.drain(..).partition(|line| line.iter().all(|&point| view.viewport.contains(point)));
                    *lines = whole;
                    // A cropped segment is a polygon with no area, which strokes as that segment.
                    lines.extend(cut.iter().flat_map(|line| line.windows(2)).map(|ends| view.crop(ends.into())));
                }
                _ => {}
            }
        }
    }

    pub fn disc(&mut self, centre: DVec2, radius: f64, paint: impl Into<Paint>) {
        let point = |step: u8| centre + radius * DVec2::from_angle(f64::from(step) * std::f64::consts::TAU / 48.0);
        self.fill(vec![(0..48).map(point).collect()], paint);
    }
}

/// A rectangle's outline, back to its first corner.
pub fn rectangle(corner: DVec2, size: DVec2) -> Vec<DVec2> {
    [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y, DVec2::ZERO].map(|unit| corner + unit * size).to_vec()
}
