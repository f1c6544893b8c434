//! Labelled axes.

use std::ops::Range;

use glam::{DVec2, DVec3};

use crate::axis::Axis;
use crate::drawing::{Drawing, round_step};
use crate::geometry::{Aabb, Rect};
use crate::named::Named;
use crate::scene::layout::{ViewTransform, text_width};
use crate::scene::{Rgb, Scene};

/// Draws axes in one size and colour, leaving out any label that would be cut off or overlap an earlier one.
pub struct Ruler {
    text_size: f64,
    ink: Rgb,
    /// Labels stay within this.
    bounds: Rect,
    /// The space that each label so far takes.
    labels: Vec<Rect>,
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

/// Axes along the silhouette of the clipped maze, or a tripod where the picture does not hold them whole. No label
/// lies in the rectangle that is `taken`.
pub fn draw_axes(drawing: &mut Drawing, scene: &Scene, view: &ViewTransform, taken: Option<Rect>) {
    let Some(mut axes) = axes_on_silhouette(scene, view, taken) else {
        let Rect { min: corner, max: end } = view.viewport;
        let size = view.text_size.min((end - corner).min_element() / 6.0);
        let centre = DVec2::new(corner.x, end.y) + DVec2::new(3.0, -3.0) * size;
        drawing.disc(centre, 2.7 * size, scene.figure.background.opaque_color().faded(0.85));
        return draw_axis_triad(drawing, view, centre, size, scene.figure.foreground());
    };
    drawing.shapes.append(&mut axes.shapes);
}

fn axes_on_silhouette(scene: &Scene, view: &ViewTransform, taken: Option<Rect>) -> Option<Drawing> {
    let kept = crate::scene::Cut { grown: None, ..scene.cut }.clip_region(scene.extent());
    let (Aabb { min: low, max: high }, mut drawing) = (kept.bounds(), Drawing::default());
    let in_picture = |point| view.project(point).filter(|&pixel| view.viewport.contains(pixel));
    let edges =
        Aabb { min: low, max: high }.edges().map(|[from, to]| Some((from, [in_picture(from)?, in_picture(to)?])));
    let edges: Vec<_> = edges.collect::<Option<_>>()?;

    let mut ruler = Ruler::new(view.text_size, scene.figure.foreground(), view.viewport);
    ruler.labels.extend(taken);
    let corners = || edges.iter().flat_map(|(_, ends)| *ends);
    for (axis, parallel) in Axis::ALL.into_iter().zip(edges.chunks(4)) {
        let sides = parallel.iter().flat_map(|&(start, [from, to])| {
            let across = (to - from).perp().normalize_or_zero();
            [across, -across].map(|outward| (start, from, to, outward))
        });
        let on_silhouette = sides.filter(|&(_, from, to, outward)| {
            from.distance(to) > 0.5 * view.text_size && corners().all(|other| (other - from).dot(outward) < 0.01)
        });
        // Below the maze if possible, and else on its left.
        let best = on_silhouette.max_by(|a, b| (3.0 * a.3.y - a.3.x).total_cmp(&(3.0 * b.3.y - b.3.x)));
        if let Some((start, from, _, outward)) = best {
            let place =
                |coordinate: f64| view.project(start + axis.unit_vector() * (coordinate - start[axis])).unwrap_or(from);
            ruler.axis(&mut drawing, axis, kept.cells.range(axis), outward, place).then_some(())?;
        }
    }
    Some(drawing)
}

/// Three short arms that show which way x, y and z run.
pub fn draw_axis_triad(drawing: &mut Drawing, view: &ViewTransform, centre: DVec2, text_size: f64, ink: Rgb) {
    let mut taken: Vec<DVec2> = Vec::new();
    for (direction, name) in DVec3::AXES.into_iter().zip(Axis::ALL.map(Axis::name)) {
        let arm = DVec2::new(direction.dot(view.right), -direction.dot(view.up)) * 1.5 * text_size;
        if arm.length() > 0.2 * text_size {
            drawing.stroke(vec![vec![centre, centre + arm]], 0.09 * text_size, ink);
            // Where two arms lie together, the later name steps aside.
            let (tip, aside) = (centre + arm + arm.normalize() * 0.6 * text_size, arm.normalize().perp() * text_size);
            let is_free =
                |place: &DVec2| taken.iter().all(|other| (place - other).abs().max_element() > 0.85 * text_size);
            let place =
                [0.0, 0.6, -0.6, 1.3, -1.3].map(|step| tip + aside * step).into_iter().find(is_free).unwrap_or(tip);
            drawing.text(name, place, text_size, ink);
            taken.push(place);
        }
    }
}
