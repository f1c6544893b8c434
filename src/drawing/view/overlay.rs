//! What is drawn over the 3D view: the box round conflicts, the route, and the selected cell.

use glam::{DVec2, DVec3};

use crate::analysis::ContextCell;
use crate::drawing::annotation::draw_selected_cube;
use crate::drawing::{Drawing, rectangle, round_step};
use crate::geometry::{Aabb, centre_of};
use crate::maze::{Cell, Maze};
use crate::render::cpu::pick_before;
use crate::scene::layout::ViewTransform;
use crate::scene::{Rgb, Scene, Show, palette};

pub fn draw_overlay(drawing: &mut Drawing, scene: &Scene, maze: &Maze, route: &[Cell], view: &ViewTransform) {
    let sight = VisibilityTest { scene, maze, view, slack: 0.0 };
    if scene.style.show == Show::Conflicts {
        draw_box(drawing, &sight);
    }
    // Where paths are solid, the route runs through the middle of their cubes.
    draw_route(
        drawing,
        &VisibilityTest { slack: if scene.style.show == Show::Paths { 0.87 } else { 0.0 }, ..sight },
        route,
    );
    scene.style.select.inspect(|&cell| draw_selected_cube(drawing, cell, view));
}

/// Tells the lines that the maze hides from those that are seen.
struct VisibilityTest<'a> {
    scene: &'a Scene,
    maze: &'a Maze,
    view: &'a ViewTransform,
    /// How far behind a surface a point still counts as seen.
    slack: f64,
}

impl VisibilityTest<'_> {
    fn hides(&self, point: DVec3) -> bool {
        let Self { scene, maze, view, slack } = *self;
        view.project(point).and_then(|pixel| pick_before(scene, maze, view, pixel, view.depth(point) - slack)).is_some()
    }

    /// Joins short pieces into the lines that are seen, and those that are hidden.
    fn sort(&self, pieces: impl Iterator<Item = [DVec3; 2]>) -> [Vec<Vec<DVec2>>; 2] {
        let mut sorted: [Vec<Vec<DVec2>>; 2] = Default::default();
        for piece in pieces {
            let Some([from, to]) = self.view.project_line(piece) else { continue };
            let lines = &mut sorted[usize::from(self.hides(piece[0].midpoint(piece[1])))];
            match lines.last_mut().filter(|line| line.last().is_some_and(|end| end.distance(from) < 1e-6)) {
                Some(line) => line.push(to),
                None => lines.push(vec![from, to]),
            }
        }
        sorted
    }
}

fn pieces([from, to]: [DVec3; 2], count: u32) -> impl Iterator<Item = [DVec3; 2]> {
    (0..count).map(move |number| [number, number + 1].map(|end| from.lerp(to, f64::from(end) / f64::from(count))))
}

/// In cells. Each piece takes a ray on the window's thread, and among few conflicts that ray crosses the whole box, so a
/// thick box has fewer pieces.
fn box_piece_length(size: DVec3) -> f64 {
    const CELLS_CROSSED_FOR_AN_EDGE: f64 = 16384.0;
    let middle_side = size.element_sum() - size.max_element() - size.min_element();
    (size.max_element() / (CELLS_CROSSED_FOR_AN_EDGE / middle_side).clamp(8.0, 128.0)).max(1.0 / 6.0)
}

/// The edges of the kept box, with lines across its floor.
fn draw_box(drawing: &mut Drawing, sight: &VisibilityTest<'_>) {
    let (Aabb { min: low, max: high }, figure) = (sight.scene.clip_region().bounds(), &sight.scene.figure);
    let floor = [0, 1].into_iter().flat_map(|axis| {
        let step = round_step((high - low).max_element() / 6.0);
        let places = (low[axis] as i32 + 1..high[axis] as i32).filter(move |place| place % step == 0);
        places.map(move |place| {
            [low, high].map(|mut end| {
                (end[axis], end.z) = (place.into(), high.z);
                end
            })
        })
    });
    let piece_length = box_piece_length(high - low);
    for (lines, strength) in [(floor.collect::<Vec<_>>(), 0.16), (Aabb { min: low, max: high }.edges().collect(), 0.4)]
    {
        let count = |[from, to]: [DVec3; 2]| (from.distance(to) / piece_length).ceil() as u32;
        let [seen, _] = sight.sort(lines.into_iter().flat_map(|line| pieces(line, count(line))));
        drawing.stroke(
            seen,
            0.045 * sight.view.text_size,
            figure.background.opaque_color().mix(figure.foreground(), strength),
        );
    }
}

fn draw_route(drawing: &mut Drawing, sight: &VisibilityTest<'_>, route: &[Cell]) {
    let (view, kept, size) = (sight.view, sight.scene.clip_region(), sight.view.text_size);
    let steps = route.windows(2).map(|pair| [centre_of(pair[0]), centre_of(pair[1])]);
    // An even number, so that each piece lies in one cell.
    let count = |point| 2 * (view.pixels_per_cell(point) / size).clamp(1.0, 6.0) as u32;
    let is_kept = |[from, to]: &[DVec3; 2]| kept.contains(from.midpoint(*to).floor().as_ivec3().into());
    let [seen, hidden] = sight.sort(steps.flat_map(|step| pieces(step, count(step[0]))).filter(is_kept));
    // From inside, nearly all of the route is hidden, and at full strength it would be a tangle.
    if view.is_perspective && kept.distance_to(view.origin) == 0.0 {
        drawing.dash(&hidden, 0.07 * size, palette::ROUTE.faded(0.6));
    } else {
        drawing.stroke(hidden.clone(), 0.22 * size, palette::WHITE.faded(0.55));
        drawing.dash(&hidden, 0.12 * size, palette::ROUTE);
    }
    drawing.stroke(seen.clone(), 0.38 * size, palette::WHITE);
    drawing.stroke(seen, 0.25 * size, palette::ROUTE);
    let place = |&cell: &Cell| view.project(centre_of(cell)).filter(|_| kept.contains(cell));
    draw_route_ends(drawing, route.first().into_iter().chain(route.last()).map(place), 0.36 * size);
}

/// A ring for the start and a dot for the end, where they are in the picture.
pub fn draw_route_ends(drawing: &mut Drawing, ends: impl Iterator<Item = Option<DVec2>>, radius: f64) {
    for (end, centre_color) in ends.zip([palette::WHITE, palette::ROUTE]) {
        for (fraction, color) in [(1.25, palette::WHITE), (1.0, palette::ROUTE), (0.5, centre_color)] {
            end.into_iter().for_each(|end| drawing.disc(end, fraction * radius, color));
        }
    }
}

/// A context cell's letter on a disc: dark for a wall, white for an open cell, ringed if a broken rule reads it.
pub fn draw_letter(drawing: &mut Drawing, context: &ContextCell, at: DVec2, radius: f64, conflict_color: Rgb) {
    let [fill, ink] = if context.is_wall { [palette::INK, palette::WHITE] } else { [palette::WHITE, palette::INK] };
    drawing.disc(at, radius, if context.is_in_broken_rule { conflict_color } else { ink });
    drawing.disc(at, radius * if context.is_in_broken_rule { 0.78 } else { 0.9 }, fill);
    drawing.text(context.letter, at - DVec2::Y * 0.04 * radius, 1.3 * radius, ink);
}

pub fn draw_selected_square(drawing: &mut Drawing, corner: DVec2, weight: f64) {
    drawing.stroke(vec![rectangle(corner, DVec2::ONE)], 1.8 * weight, palette::INK);
    drawing.stroke(vec![rectangle(corner, DVec2::ONE)], weight, palette::SELECTION);
}
