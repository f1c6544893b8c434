//! Axes with ticks and numbers, and scale bars, for figures and for the window's section panes.

use std::ops::Range;

use glam::DVec2;

use crate::axis::Axis;
use crate::drawing::{Drawing, rectangle};
use crate::geometry::Rect;
use crate::named::Named;
use crate::scene::{Rgb, palette};
use crate::text::Font;

/// Draws axes in one size and colour, leaving out any label that would be cut off or overlap an earlier one.
///
/// A tick is at the centre of the cell that has its number.
pub struct Ruler {
    style: RulerStyle,
    font: Font,
    text_size: f64,
    color: Rgb,
    /// The rectangle that labels stay within.
    bounds: Rect,
    /// The rectangles that new labels must avoid.
    occupied: Vec<Rect>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RulerStyle {
    /// A line with ticks, and the axis's name beyond the numbers.
    Figure,
    /// One row of text, for the narrow margin of a dark pane, with the axis's name in white at the end.
    Pane,
}

/// The sizes of a ruler's parts, in ems. Distances are measured outward from the edge that it runs along.
struct Metrics {
    tick_start: f64,
    tick_end: f64,
    line_width: f64,
    label_distance: f64,
    number_size: f64,
    /// The minimum space between two numbers.
    number_gap: f64,
}

impl RulerStyle {
    fn metrics(self) -> Metrics {
        match self {
            Self::Figure => Metrics {
                tick_start: 0.25,
                tick_end: 0.55,
                line_width: 0.06,
                label_distance: 0.75,
                number_size: 0.88,
                number_gap: 1.1,
            },
            Self::Pane => Metrics {
                tick_start: 0.0,
                tick_end: 0.25,
                line_width: 0.1,
                label_distance: 0.34,
                number_size: 1.0,
                number_gap: 2.0,
            },
        }
    }
}

/// The edge that an axis runs along.
struct Edge<F> {
    range: Range<i32>,
    /// The unit vector towards the side that has the ticks.
    outward: DVec2,
    /// Maps a coordinate along the axis to the page.
    to_page: F,
}

impl Ruler {
    /// How far a figure's axis and its labels reach from their edge, in ems, not counting the width of the numbers.
    pub const REACH: f64 = 1.9;

    pub fn new(style: RulerStyle, font: &Font, text_size: f64, color: Rgb, bounds: Rect) -> Self {
        Self { style, font: font.clone(), text_size, color, bounds, occupied: Vec::new() }
    }

    /// Keeps labels out of a rectangle.
    pub fn avoid(&mut self, rect: Rect) {
        self.occupied.push(rect);
    }

    /// Draws an axis over the cells `range`, with its ticks on the side `outward`. `to_page` maps a coordinate along
    /// the axis to the page. Returns whether the axis's name found room.
    pub fn axis(
        &mut self,
        drawing: &mut Drawing,
        axis: Axis,
        range: Range<i32>,
        outward: DVec2,
        to_page: impl Fn(f64) -> DVec2,
    ) -> bool {
        let edge = Edge { range, outward, to_page };
        match self.style {
            RulerStyle::Figure => {
                let numbers_extent = self.draw_ticks(drawing, &edge);
                self.name_in_middle(drawing, axis, &edge, numbers_extent)
            }
            RulerStyle::Pane => {
                // The name shares its row with the numbers, so it goes first and they make way for it.
                let is_named = self.name_at_end(drawing, axis, &edge);
                self.draw_ticks(drawing, &edge);
                is_named
            }
        }
    }

    /// Draws a bar that is `cells` long, with a label that says so. `centre` is the middle of its top edge.
    pub fn scale_bar(&self, drawing: &mut Drawing, centre: DVec2, cells: i32, cell_size: f64) {
        let em = self.text_size;
        let half_length = DVec2::X * f64::from(cells) * cell_size / 2.0;
        drawing.fill(vec![rectangle(centre - half_length, 2.0 * half_length + DVec2::Y * 0.2 * em)], self.color);
        let label = format!("{cells} cell{}", if cells == 1 { "" } else { "s" });
        let label_offset = match self.style {
            RulerStyle::Figure => DVec2::Y * 1.1 * em,
            RulerStyle::Pane => half_length + DVec2::new(0.5 + self.font.width(&label) / 2.0, 0.1) * em,
        };
        drawing.text(label, centre + label_offset, em, self.color);
    }

    /// The point that is `ems` outward from a coordinate on the edge.
    fn beside(&self, edge: &Edge<impl Fn(f64) -> DVec2>, coordinate: f64, ems: f64) -> DVec2 {
        (edge.to_page)(coordinate) + edge.outward * ems * self.text_size
    }

    /// The round numbers to mark, which are as close together as their labels allow.
    fn tick_numbers(&self, edge: &Edge<impl Fn(f64) -> DVec2>) -> Vec<i32> {
        let Range { start, end } = edge.range;
        let [from, to] = [start, end].map(|coordinate| (edge.to_page)(coordinate.into()));
        let direction = (to - from).normalize_or_zero();
        let label_length = direction.abs().dot(DVec2::new(self.font.width(&end.to_string()), 0.6));
        let spacing = self.text_size * (self.style.metrics().number_gap + label_length);
        let step = round_step(f64::from(end - start) * spacing / from.distance(to));
        let first = start + (-start).rem_euclid(step);
        let mut numbers: Vec<_> = (first..end).step_by(step as usize).collect();
        if numbers.len() < 2 && self.style == RulerStyle::Figure {
            numbers = vec![start, end - 1];
            numbers.dedup();
        }
        numbers
    }

    /// Draws the ticks and their numbers. Returns the outward extent of the largest number.
    fn draw_ticks(&mut self, drawing: &mut Drawing, edge: &Edge<impl Fn(f64) -> DVec2>) -> f64 {
        let metrics = self.style.metrics();
        let is_figure = self.style == RulerStyle::Figure;
        let mut lines = Vec::new();
        if is_figure {
            let ends = [edge.range.start, edge.range.end];
            lines.push(ends.map(|end| self.beside(edge, end.into(), metrics.tick_start)).to_vec());
        }
        let mut max_extent = 0.0f64;
        for number in self.tick_numbers(edge) {
            let coordinate = f64::from(number) + 0.5;
            let anchor = self.beside(edge, coordinate, metrics.label_distance);
            let size = metrics.number_size * self.text_size;
            let extent = self.label(drawing, &number.to_string(), anchor, edge.outward, size, self.color);
            max_extent = max_extent.max(extent.unwrap_or(0.0));
            // In a pane, a tick with no number would seem to belong to the axis's name.
            if is_figure || extent.is_some() {
                let tick = [metrics.tick_start, metrics.tick_end].map(|ems| self.beside(edge, coordinate, ems));
                lines.push(tick.to_vec());
            }
        }
        drawing.stroke(lines, metrics.line_width * self.text_size, self.color);
        max_extent
    }

    /// Writes the name just past the end of an axis that runs right or down, or as far along as the bounds allow.
    fn name_at_end(&mut self, drawing: &mut Drawing, axis: Axis, edge: &Edge<impl Fn(f64) -> DVec2>) -> bool {
        let em = self.text_size;
        let along = edge.outward.perp().abs();
        let end = self.beside(edge, edge.range.end.into(), self.style.metrics().label_distance);
        let anchor = (end + along * 1.5 * em).min(self.bounds.max - 0.65 * em);
        self.label(drawing, axis.name(), anchor, edge.outward, em, palette::WHITE).is_some()
    }

    /// Writes the name beyond the numbers, or else between two of them, as near to the middle as there is room.
    fn name_in_middle(
        &mut self,
        drawing: &mut Drawing,
        axis: Axis,
        edge: &Edge<impl Fn(f64) -> DVec2>,
        numbers_extent: f64,
    ) -> bool {
        const STEPS: i32 = 40;
        let [start, end] = [edge.range.start, edge.range.end].map(f64::from);
        let middle = start.midpoint(end);
        let mut anchors = vec![self.beside(edge, middle, 1.05 + numbers_extent / self.text_size)];
        for step in (0..STEPS / 2).flat_map(|step| [-step, step]) {
            let coordinate = middle + (end - start) * f64::from(step) / f64::from(STEPS);
            anchors.push(self.beside(edge, coordinate, self.style.metrics().label_distance));
        }
        for anchor in anchors {
            if self.label(drawing, axis.name(), anchor, edge.outward, self.text_size, self.color).is_some() {
                return true;
            }
        }
        false
    }

    /// Writes a label that clears `anchor` in the direction `outward`, and returns its extent in that direction.
    /// Returns `None` if there is no room.
    fn label(
        &mut self,
        drawing: &mut Drawing,
        text: &str,
        anchor: DVec2,
        outward: DVec2,
        size: f64,
        color: Rgb,
    ) -> Option<f64> {
        let half_size = DVec2::new(self.font.width(text), 0.8) * size / 2.0;
        let half_extent = half_size.dot(outward.abs());
        let centre = anchor + outward * half_extent;
        let rect = Rect::from_centre_size(centre, 2.0 * half_size);
        let with_descenders = Rect::from_centre_size(centre, 2.0 * half_size.with_y(0.6 * size));
        let overlaps = |&other: &Rect| rect.expanded(0.15 * size).overlaps(other);
        if !self.bounds.contains_rect(with_descenders) || self.occupied.iter().any(overlaps) {
            return None;
        }
        self.occupied.push(rect);
        drawing.text(text, centre, size, color);
        Some(2.0 * half_extent)
    }
}

/// The smallest of 1, 2, 5, 10, 20, … that is at least `min`.
pub fn round_step(min: f64) -> i32 {
    (0..9)
        .flat_map(|power| [1, 2, 5].map(|digit| digit * 10i32.pow(power)))
        .find(|&step| f64::from(step) >= min)
        .unwrap_or(i32::MAX)
}
