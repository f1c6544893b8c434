//! Places the user's labels, and draws them with their arrows.
//!
//! A label with no offset takes the nearest place that is clear of the maze, of other text and of earlier arrows.

use std::f64::consts::TAU;

use glam::DVec2;

use crate::axis::Axis;
use crate::drawing::{Drawing, LabelBox, circle, rectangle};
use crate::geometry::{Rect, centre_of};
use crate::maze::{Cell, Maze};
use crate::render::cpu::pick;
use crate::scene::layout::ViewTransform;
use crate::scene::{Figure, Label, Scene};

/// The number of directions in which places are tried, and along which the maze's outline is measured.
const DIRECTIONS: u8 = 24;

/// Where an arrow ends.
#[derive(Clone, Copy)]
pub struct Target {
    pub point: DVec2,
    pub is_hidden: bool,
}

/// The room that labels have on a page.
pub struct LabelRoom {
    pub bounds: Rect,
    /// Points whose convex hull the maze fills.
    pub maze: Vec<DVec2>,
    /// What labels must not cover, beside the text that is drawn already.
    pub taken: Vec<Rect>,
    pub text_size: f64,
}

/// Draws the labels of a 3D view, clear of the rectangles that are `taken`.
pub fn draw_labels_in_view(drawing: &mut Drawing, scene: &Scene, maze: &Maze, view: &ViewTransform, taken: Vec<Rect>) {
    let corners: Option<_> = scene.clip_region().corners().into_iter().map(|corner| view.project(corner)).collect();
    let room = LabelRoom { bounds: view.viewport, maze: corners.unwrap_or_default(), taken, text_size: view.text_size };
    room.draw_labels(drawing, scene, |cell| target_in_view(scene, maze, view, cell));
}

/// A visible point of a cell, or else its hidden centre. There is none if the cell is out of the picture.
pub fn target_in_view(scene: &Scene, maze: &Maze, view: &ViewTransform, cell: Cell) -> Option<Target> {
    let centre = centre_of(cell);
    let on_page = |point| view.project(point).filter(|&pixel| view.viewport.contains(pixel));
    if scene.is_lettered_in_place(cell) {
        // The arrow ends above the letter.
        let above = 0.2 * view.pixels_per_cell(centre) * DVec2::NEG_Y;
        return Some(Target { point: on_page(centre)? + above, is_hidden: false });
    }
    let towards_camera = if view.is_perspective { view.origin - centre } else { -view.forward };
    let on_face = |axis: Axis| centre + axis.unit_vector() * 0.45 * towards_camera[axis].signum();
    let is_in_sight = |&point: &_| {
        let hit = on_page(point).map(|pixel| pick(scene, maze, view, pixel));
        hit.is_some_and(|hit| hit.is_none_or(|(other, depth)| other == cell || depth > view.depth(point)))
    };
    let points = [centre].into_iter().chain(Axis::ALL.map(on_face));
    let visible = points.filter(|_| scene.clip_region().contains(cell)).find(is_in_sight);
    Some(Target { point: on_page(visible.unwrap_or(centre))?, is_hidden: visible.is_none() })
}

fn directions() -> impl Iterator<Item = DVec2> {
    (0..DIRECTIONS).map(|step| DVec2::from_angle(f64::from(step) * TAU / f64::from(DIRECTIONS)))
}

impl LabelRoom {
    pub fn draw_labels(mut self, drawing: &mut Drawing, scene: &Scene, target_of: impl Fn(Cell) -> Option<Target>) {
        let em = self.text_size;
        let font = &scene.figure.font;
        let mut labels: Vec<_> = scene
            .labels
            .iter()
            .enumerate()
            .filter_map(|(index, label)| Some((index, label, target_of(label.cell)?)))
            .collect();
        if labels.is_empty() {
            return;
        }
        self.taken.extend(drawing.shapes.iter().filter_map(|(shape, _)| shape.text_bounds(font)));
        self.taken.extend(labels.iter().map(|(.., target)| Rect::from_centre_size(target.point, DVec2::splat(em))));

        // Those that the user has placed come first, so that the others make way.
        labels.sort_by_key(|(_, label, _)| label.offset.is_none());
        let mut arrows = Vec::new();
        let mut texts = Drawing::default();
        for (index, label, target) in labels {
            let size = label.size(font) * em;
            let rect = match label.offset {
                Some(offset) => self.kept_in_bounds(target.point + offset * em, size),
                None => self.best_place(target.point, size, &arrows),
            };
            let arrow = arrow_from(rect, target.point);
            draw_arrow(drawing, &scene.figure, arrow, target.is_hidden, em);
            draw_text(&mut texts, &scene.figure, label, rect, self.depth_in_maze(rect) > 0.0, em);
            drawing.labels.push(LabelBox { index, rect, offset: (rect.centre() - target.point) / em, text_size: em });
            self.taken.push(rect);
            arrows.push(arrow);
        }
        drawing.shapes.append(&mut texts.shapes);
    }

    fn kept_in_bounds(&self, centre: DVec2, size: DVec2) -> Rect {
        let reach = size / 2.0 + 0.1 * self.text_size;
        Rect::from_centre_size(centre.min(self.bounds.max - reach).max(self.bounds.min + reach), size)
    }

    fn best_place(&self, tip: DVec2, size: DVec2, arrows: &[[DVec2; 2]]) -> Rect {
        const DISTANCES: u8 = 40;
        let em = self.text_size;
        // The unit of cost is an em of arrow.
        let cost = |rect: Rect| {
            let arrow @ [start, _] = arrow_from(rect, tip);
            let covered = self.taken.iter().filter(|other| other.overlaps(rect.expanded(0.2 * em))).count();
            let pierced = self.taken.iter().filter(|&&other| !other.contains(tip) && meets(arrow, other)).count();
            let lying_on = arrows.iter().filter(|&&other| meets(other, rect)).count();
            let crossings = arrows.iter().filter(|&&other| cross(arrow, other)).count();
            let on_maze = (self.depth_in_maze(rect) / em + 0.3).clamp(0.0, 2.0);
            let length = start.distance(tip) / em;
            let faults = 1000 * covered + 100 * lying_on + 15 * pierced + 8 * crossings;
            faults as f64 + 30.0 * on_maze + length + 10.0 * (2.0 - length).max(0.0)
        };
        let step = self.bounds.size().max_element() / f64::from(DISTANCES);
        let centres =
            (1..=DISTANCES).flat_map(|steps| directions().map(move |way| tip + way * step * f64::from(steps)));
        let places = centres.map(|centre| self.kept_in_bounds(centre, size)).map(|rect| (cost(rect), rect));
        places.min_by(|first, second| first.0.total_cmp(&second.0)).unwrap_or_default().1
    }

    /// How far a rectangle would have to move to clear the maze. It is negative if the rectangle is clear.
    fn depth_in_maze(&self, rect: Rect) -> f64 {
        let depth_along = |way: DVec2| {
            let maze_end = self.maze.iter().map(|point| point.dot(way)).fold(f64::NEG_INFINITY, f64::max);
            maze_end - rect.centre().dot(way) + rect.size().dot(way.abs()) / 2.0
        };
        // With no outline, the maze is all around.
        if self.maze.is_empty() { f64::INFINITY } else { directions().map(depth_along).fold(f64::INFINITY, f64::min) }
    }
}

/// The arrow starts where the line from the middle of the text leaves its rectangle.
fn arrow_from(rect: Rect, tip: DVec2) -> [DVec2; 2] {
    let way = tip - rect.centre();
    [rect.centre() + way * (rect.size() / 2.0 / way.abs()).min_element().min(1.0), tip]
}

fn cross([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> bool {
    let parts = |from: DVec2, to: DVec2, [first, second]: [DVec2; 2]| {
        (to - from).perp_dot(first - from) * (to - from).perp_dot(second - from) < 0.0
    };
    parts(a, b, [c, d]) && parts(c, d, [a, b])
}

/// Whether a line passes through a rectangle, which it does by crossing a diagonal.
fn meets(line: [DVec2; 2], Rect { min, max }: Rect) -> bool {
    cross(line, [min, max]) || cross(line, [min.with_y(max.y), max.with_y(min.y)])
}

/// An arrow to a hidden cell is dashed and ends in a ring, so that it does not seem to point at the surface.
fn draw_arrow(drawing: &mut Drawing, figure: &Figure, [start, tip]: [DVec2; 2], is_hidden: bool, em: f64) {
    const WIDTH: f64 = 0.085;
    const RING_RADIUS: f64 = 0.28;
    const HEAD: DVec2 = DVec2::new(0.62, 0.2);
    let Some(back) = (start - tip).try_normalize() else { return };
    let [ink, halo] = [figure.foreground(), figure.background.opaque_color()];
    if is_hidden {
        let [line, ring] = [vec![tip + back * RING_RADIUS * em, start], circle(tip, RING_RADIUS * em)];
        drawing.stroke(vec![line.clone(), ring.clone()], 2.4 * WIDTH * em, halo);
        drawing.dash(&[line], WIDTH * em, ink);
        drawing.stroke(vec![ring], WIDTH * em, ink);
    } else {
        let [left, right] = [1.0, -1.0].map(|side| tip + (back * HEAD.x + back.perp() * side * HEAD.y) * em);
        let line = vec![left.midpoint(right), start];
        drawing.stroke(vec![line.clone(), vec![tip, left, right, tip]], 2.4 * WIDTH * em, halo);
        drawing.stroke(vec![line], WIDTH * em, ink);
        drawing.fill(vec![vec![tip, left, right]], ink);
    }
}

fn draw_text(drawing: &mut Drawing, figure: &Figure, label: &Label, rect: Rect, is_on_maze: bool, em: f64) {
    if is_on_maze {
        drawing.fill(vec![rectangle(rect.min, rect.size())], figure.background.opaque_color());
    }
    let lines = label.lines(&figure.font);
    let middle = (lines.len() - 1) as f64 / 2.0;
    for (number, line) in lines.into_iter().enumerate() {
        let down = (number as f64 - middle) * Label::LINE_PITCH * em;
        drawing.text(line, rect.centre() + DVec2::Y * down, em, figure.foreground());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::layout::resolve_defaults;
    use crate::testing::scene;

    #[test]
    fn labels_place_themselves_clear_of_each_other_and_of_the_maze() {
        let labels = ["14,6,1:a conflict", "14,7,1:beside it", "7,7,7:deep\ninside", "3,14,12:far", "2,2,0:on top"];
        let settings = [&[("size", "15")][..], &labels.map(|label| ("label", label))].concat();
        let scene = resolve_defaults(&scene(&settings), None).unwrap();
        let (maze, view) = (Maze::of(&scene.source).unwrap(), ViewTransform::of_figure(&scene));
        let mut drawing = Drawing::default();
        draw_labels_in_view(&mut drawing, &scene, &maze, &view, Vec::new());
        assert_eq!((drawing.labels.len(), drawing.texts().count()), (5, 6));
        for (number, LabelBox { rect, .. }) in drawing.labels.iter().enumerate() {
            assert!(view.viewport.contains_rect(*rect));
            assert!(drawing.labels[..number].iter().all(|other| !other.rect.overlaps(*rect)));
            let is_off_maze = |&corner: &DVec2| view.cells_behind(corner, &scene.clip_region()).next().is_none();
            assert!(rectangle(rect.min, rect.size()).iter().all(is_off_maze));
        }
        let is_hidden = |cell| target_in_view(&scene, &maze, &view, cell).unwrap().is_hidden;
        assert_eq!([[14, 6, 1], [7, 7, 7], [2, 2, 0]].map(is_hidden), [false, true, false]);
    }
}
