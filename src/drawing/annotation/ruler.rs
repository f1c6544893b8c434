//! Axes with ticks and numbers.

use std::ops::Range;

use glam::DVec2;

use crate::axis::Axis;
use crate::drawing::Drawing;
use crate::geometry::Rect;
use crate::named::Named;
use crate::scene::Rgb;
use crate::scene::layout::text_width;

/// Draws axes in one size and colour, leaving out any label that would be cut off or overlap an earlier one.
pub struct Ruler {
    text_size: f64,
    ink: Rgb,
    /// Labels stay within this.
    bounds: Rect,
    /// The space that each label so far takes.
    pub(super) labels: Vec<Rect>,
}

impl Ruler {
    /// How far an axis and its lettering reach from its line, in text sizes, beyond the width of its numbers.
    pub const REACH: f64 = 1.9;

    pub fn new(text_size: f64, ink: Rgb, bounds: Rect) -> Self {
        Self { text_size, ink, bounds, labels: Vec::new() }
    }

    /// Writes a label that clears `point` in the direction `outward`, and returns its extent in that direction.
    /// `None` if there is no room.
    fn label(&mut self, drawing: &mut Drawing, text: &str, point: DVec2, outward: DVec2, size: f64) -> Option<f64> {
        let half = DVec2::new(text_width(text), 0.8) * size / 2.0;
        let reach = half.dot(outward.abs());
        let centre = point + outward * reach;
        let rect = Rect::from_centre_size(centre, 2.0 * half);
        let overlaps = |&other: &Rect| rect.expanded(0.15 * size).overlaps(other);
        // With room for the tail of a y.
        let whole = half.with_y(0.6 * size);
        let fits = self.bounds.contains_rect(Rect::from_centre_size(centre, 2.0 * whole));
        (fits && !self.labels.iter().any(overlaps)).then(|| {
            self.labels.push(rect);
            drawing.text(text, centre, size, self.ink);
            2.0 * reach
        })
    }

    /// An axis over `range`, whose coordinates `place` maps to the page, with its ticks on the side `outward`.
    /// Returns whether its name found room.
    pub fn axis(
        &mut self,
        drawing: &mut Drawing,
        axis: Axis,
        range: Range<i32>,
        outward: DVec2,
        place: impl Fn(f64) -> DVec2,
    ) -> bool {
        let size = self.text_size;
        let at = |coordinate: f64, distance: f64| place(coordinate) + outward * distance * size;
        let [start, end] = [range.start, range.end].map(f64::from);
        let slope = (place(end) - place(start)).normalize_or_zero().abs();
        let spacing = size * (1.1 + slope.dot(DVec2::new(text_width(&range.end.to_string()), 0.6)));
        let least_step = (end - start) * spacing / place(start).distance(place(end));
        let step = round_step(least_step);
        let mut ticks: Vec<_> = (range.start..=range.end).filter(|tick| tick % step == 0).collect();
        if ticks.len() < 2 {
            ticks = vec![range.start, range.end];
        }
        let mut lines = vec![vec![at(start, 0.25), at(end, 0.25)]];
        let mut widest = 0.0f64;
        for tick in ticks {
            lines.push(vec![at(tick.into(), 0.25), at(tick.into(), 0.55)]);
            let extent = self.label(drawing, &tick.to_string(), at(tick.into(), 0.75), outward, 0.88 * size);
            widest = widest.max(extent.unwrap_or(0.0));
        }
        drawing.stroke(lines, 0.06 * size, self.ink);
        // Beyond the numbers, or else between two of them, as near to the middle as may be.
        let middle = start.midpoint(end);
        let between =
            (0..40).map(|number| middle + (end - start) * f64::from(number / 2 * (number % 2 * 2 - 1)) / 40.0);
        let mut places = [at(middle, 1.05 + widest / size)].into_iter().chain(between.map(|along| at(along, 0.75)));
        places.any(|place| self.label(drawing, axis.name(), place, outward, size).is_some())
    }
}

/// The least of 1, 2, 5, 10, 20, … that is no less than this.
pub fn round_step(least: f64) -> i32 {
    (0..9)
        .flat_map(|power| [1, 2, 5].map(|digit| digit * 10i32.pow(power)))
        .find(|&step| f64::from(step) >= least)
        .unwrap_or(i32::MAX)
}
