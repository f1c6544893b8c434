//! What is drawn over the 3D view: the route, and a box round conflicts or round a growing maze.
//!
//! Hidden lines are found by cutting each line into short segments and casting a ray at the middle of each.

use glam::{DVec2, DVec3};

use crate::axis::Axis;
use crate::drawing::{Drawing, round_step};
use crate::geometry::{Aabb, centre_of};
use crate::maze::{Cell, Maze};
use crate::render::cpu::pick_before;
use crate::scene::layout::ViewTransform;
use crate::scene::{Scene, Show, palette};

/// Just over the distance from a cell's centre to its corners.
const HALF_CELL_DIAGONAL: f64 = 0.87;

pub fn draw_overlay(drawing: &mut Drawing, scene: &Scene, maze: &Maze, route: &[Cell], view: &ViewTransform) {
    if scene.style.show == Show::Conflicts || scene.cursor_cell().is_some() {
        draw_box(drawing, &VisibilityTest { scene, maze, view, depth_bias: 0.0 });
    }
    // Where paths are solid, the route runs through the middle of their cubes.
    let depth_bias = if scene.style.show == Show::Paths { HALF_CELL_DIAGONAL * view.thickness(scene) } else { 0.0 };
    draw_route(drawing, &VisibilityTest { scene, maze, view, depth_bias }, route);
}

/// Separates the lines that the maze hides from those that are visible.
struct VisibilityTest<'a> {
    scene: &'a Scene,
    maze: &'a Maze,
    view: &'a ViewTransform,
    /// How far behind a surface a point still counts as visible, in cells.
    depth_bias: f64,
}

/// Polylines on the page.
#[derive(Default)]
struct ClassifiedLines {
    visible: Vec<Vec<DVec2>>,
    hidden: Vec<Vec<DVec2>>,
}

impl VisibilityTest<'_> {
    fn is_hidden(&self, point: DVec3) -> bool {
        let Self { scene, maze, view, depth_bias } = *self;
        let Some(pixel) = view.project(point) else { return false };
        pick_before(scene, maze, view, pixel, view.depth(point) - depth_bias).is_some()
    }

    /// Projects short segments, and joins those that meet and are equally visible.
    fn classify(&self, segments: impl Iterator<Item = [DVec3; 2]>) -> ClassifiedLines {
        let mut classified = ClassifiedLines::default();
        for segment in segments {
            let Some([from, to]) = self.view.project_line(segment) else { continue };
            let is_hidden = self.is_hidden(segment[0].midpoint(segment[1]));
            let lines = if is_hidden { &mut classified.hidden } else { &mut classified.visible };
            match lines.last_mut() {
                Some(line) if line.last().is_some_and(|end| end.distance(from) < 1e-6) => line.push(to),
                _ => lines.push(vec![from, to]),
            }
        }
        classified
    }
}

/// The visible and the hidden parts of lines on the page, where they pass a test. A line on a surface is visible.
pub fn visible_and_hidden(
    scene: &Scene,
    maze: &Maze,
    view: &ViewTransform,
    lines: &[[DVec3; 2]],
    is_kept: impl Fn(DVec3) -> bool,
) -> [Vec<Vec<DVec2>>; 2] {
    const SEGMENTS_PER_LINE: u32 = 96;
    let segments = lines.iter().flat_map(|&line| subdivide(line, SEGMENTS_PER_LINE));
    let kept = segments.filter(|[from, to]| is_kept(from.midpoint(*to)));
    let ClassifiedLines { visible, hidden } = VisibilityTest { scene, maze, view, depth_bias: 0.05 }.classify(kept);
    [visible, hidden]
}

/// Cuts a line into `count` equal segments.
fn subdivide([from, to]: [DVec3; 2], count: u32) -> impl Iterator<Item = [DVec3; 2]> {
    (0..count).map(move |index| [index, index + 1].map(|end| from.lerp(to, f64::from(end) / f64::from(count))))
}

/// Draws the visible edges of the clip region's box, with a grid on its floor.
fn draw_box(drawing: &mut Drawing, visibility: &VisibilityTest<'_>) {
    let scene = visibility.scene;
    let figure = &scene.figure;
    let shown = scene.clip_region().bounds();
    let bounds = if scene.cursor_cell().is_some() { scene.fully_grown_region().bounds() } else { shown };
    let segment_length = box_segment_length(bounds.size());
    let segment_count = |[from, to]: [DVec3; 2]| (from.distance(to) / segment_length).ceil() as u32;
    for (lines, contrast) in [(floor_grid(shown), 0.16), (bounds.edges().collect(), 0.4)] {
        let segments = lines.into_iter().flat_map(|line| subdivide(line, segment_count(line)));
        let color = figure.background.opaque_color().mix(figure.foreground(), contrast);
        drawing.stroke(visibility.classify(segments).visible, 0.045 * visibility.view.text_size, color);
    }
}

/// The length of the segments of a box's lines, in cells. Each segment takes a ray on the window's thread, and among
/// few conflicts that ray crosses the whole box, so a thick box has fewer segments.
fn box_segment_length(size: DVec3) -> f64 {
    const CELLS_CROSSED_FOR_AN_EDGE: f64 = 16384.0;
    let middle_side = size.element_sum() - size.max_element() - size.min_element();
    let segments_per_edge = (CELLS_CROSSED_FOR_AN_EDGE / middle_side).clamp(8.0, 128.0);
    (size.max_element() / segments_per_edge).max(1.0 / 6.0)
}

/// Lines across the floor of a box, at round coordinates.
fn floor_grid(bounds: Aabb) -> Vec<[DVec3; 2]> {
    let step = round_step(bounds.size().max_element() / 6.0);
    let mut lines = Vec::new();
    for axis in [Axis::X, Axis::Y] {
        let [first, last] = [bounds.min[axis] as i32, bounds.max[axis] as i32];
        for coordinate in
            (first..=last).filter(|&coordinate| coordinate % step == 0 || [first, last].contains(&coordinate))
        {
            let mut from = bounds.min.with_z(bounds.max.z);
            let mut to = bounds.max;
            from[axis] = coordinate.into();
            to[axis] = coordinate.into();
            lines.push([from, to]);
        }
    }
    lines
}

/// Draws the part of the route that is in the clip region: solid where it is visible, and dashed where it is hidden.
fn draw_route(drawing: &mut Drawing, visibility: &VisibilityTest<'_>, route: &[Cell]) {
    let view = visibility.view;
    let clip = visibility.scene.clip_region();
    let em = view.text_size;
    let steps = route.windows(2).map(|pair| [centre_of(pair[0]), centre_of(pair[1])]);
    // The count is even, so that each segment lies in one cell.
    let segment_count = |point| 2 * (view.pixels_per_cell(point) / em).clamp(1.0, 6.0) as u32;
    let is_in_clip = |[from, to]: &[DVec3; 2]| clip.contains(from.midpoint(*to).floor().as_ivec3().into());
    let segments = steps.flat_map(|step| subdivide(step, segment_count(step[0]))).filter(is_in_clip);
    let ClassifiedLines { visible, hidden } = visibility.classify(segments);

    // From inside, nearly all of the route is hidden, and at full strength it would be a tangle.
    let is_camera_inside = view.is_perspective && clip.distance_to(view.origin) == 0.0;
    // Among thin paths, the renderer colours the route's own pipe, and a bold line would hide which that is.
    let is_pipe = visibility.scene.style.show == Show::Paths && view.thickness(visibility.scene) < 1.0;
    if is_camera_inside || is_pipe {
        drawing.dash(&hidden, 0.07 * em, palette::ROUTE.with_opacity(0.6));
    } else {
        drawing.stroke(hidden.clone(), 0.22 * em, palette::WHITE.with_opacity(0.55));
        drawing.dash(&hidden, 0.12 * em, palette::ROUTE);
    }
    if !is_pipe {
        drawing.stroke(visible.clone(), 0.38 * em, palette::WHITE);
        drawing.stroke(visible, 0.25 * em, palette::ROUTE);
    }

    if let (Some(&start), Some(&end)) = (route.first(), route.last()) {
        let on_page = |cell: Cell| if clip.contains(cell) { view.project(centre_of(cell)) } else { None };
        draw_route_ends(drawing, [start, end].map(on_page), 0.36 * em);
    }
}

/// Draws a ring at the start of a route and a dot at its end, for each of the two that is on the page.
pub fn draw_route_ends(drawing: &mut Drawing, [start, end]: [Option<DVec2>; 2], radius: f64) {
    for (centre, inner_color) in [(start, palette::WHITE), (end, palette::ROUTE)] {
        let Some(centre) = centre else { continue };
        drawing.disc(centre, 1.25 * radius, palette::WHITE);
        drawing.disc(centre, radius, palette::ROUTE);
        drawing.disc(centre, 0.5 * radius, inner_color);
    }
}
