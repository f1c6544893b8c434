//! What is drawn over the 3D view, and so shows through walls: the route, the selected cell, and the annotations.

use glam::{DVec2, DVec3};

use super::axes::draw_axes;
use super::footer::draw_footer;
use super::{Drawing, box_edges, rectangle};
use crate::analysis::{ContextCell, Explanation};
use crate::maze::{Cell, Maze};
use crate::scene::{Annotation, Entry, Rgb, Scene, View, centre_of, convex_hull, palette, pick};

pub fn draw_overlay(drawing: &mut Drawing, scene: &Scene, maze: &Maze, route: &[Cell], view: &View) {
    draw_route(drawing, scene, maze, route, view);
    if let Some(explanation) = scene.style.select.and_then(|cell| Explanation::of(maze, cell).ok()) {
        draw_selection(drawing, scene, &explanation, view);
    }
}

/// The axes, legend and caption that the figure asks for.
pub fn draw_annotations(drawing: &mut Drawing, scene: &Scene, legend: &[Entry], view: &View) {
    if scene.figure.has(Annotation::Axes) {
        draw_axes(drawing, scene, view);
    }
    let corner = view.stage[0].with_y(view.stage[1].y);
    draw_footer(drawing, scene, legend, corner, view.frame[1].x, view.text_size);
}

fn draw_route(drawing: &mut Drawing, scene: &Scene, maze: &Maze, route: &[Cell], view: &View) {
    /// Past this many cells, telling the hidden stretches apart is not worth a ray for each.
    const MOST_TESTED: usize = 4096;
    let is_hidden = |point: DVec3| {
        let seen = view.project(point).and_then(|pixel| pick(scene, maze, view, pixel));
        seen.is_some_and(|(_, depth)| depth < view.depth(point) - 0.87)
    };
    let mut stretches: [Vec<Vec<DVec2>>; 2] = Default::default();
    for step in route.windows(2).map(|pair| [centre_of(pair[0]), centre_of(pair[1])]) {
        let Some([from, to]) = view.project_line(step) else { continue };
        let lines = &mut stretches[usize::from(route.len() > MOST_TESTED || !is_hidden(step[0].midpoint(step[1])))];
        match lines.last_mut().filter(|line| line.last().is_some_and(|end| end.distance(from) < 1e-6)) {
            Some(line) => line.push(to),
            None => lines.push(vec![from, to]),
        }
    }
    let size = view.text_size;
    // From inside, nearly all of the route is hidden, and at full strength it would be a tangle.
    let is_inside = view.is_perspective && scene.kept().distance_to(view.origin) == 0.0;
    let [hidden, seen] = stretches;
    let (hidden_width, hidden_opacity) = if is_inside { (0.06, 0.5) } else { (0.13, 1.0) };
    if !is_inside {
        drawing.stroke(hidden.clone(), 0.24 * size, palette::WHITE.faded(0.9));
    }
    drawing.stroke(seen.clone(), 0.38 * size, palette::WHITE.faded(0.9));
    drawing.stroke(hidden, hidden_width * size, palette::ROUTE.faded(hidden_opacity));
    drawing.stroke(seen, 0.25 * size, palette::ROUTE);
    let ends = route.first().into_iter().chain(route.last()).map(|&cell| view.project(centre_of(cell)));
    draw_route_ends(drawing, ends, 0.36 * size);
}

/// A ring for the start and a dot for the end, where they are in the picture.
pub(super) fn draw_route_ends(drawing: &mut Drawing, ends: impl Iterator<Item = Option<DVec2>>, radius: f64) {
    for (end, centre_color) in ends.zip([palette::WHITE, palette::ROUTE]) {
        for (share, color) in [(1.25, palette::WHITE), (1.0, palette::ROUTE), (0.5, centre_color)] {
            end.into_iter().for_each(|end| drawing.disc(end, share * radius, color));
        }
    }
}

fn draw_selection(drawing: &mut Drawing, scene: &Scene, explanation: &Explanation, view: &View) {
    let (size, conflict_color) = (view.text_size, scene.style.conflict_color);
    let frame_of = |cell: Cell, half: f64| -> Vec<Vec<DVec2>> {
        let edges = box_edges(centre_of(cell) - half, centre_of(cell) + half);
        edges.filter_map(|edge| view.project_line(edge)).map(Vec::from).collect()
    };
    let pixels_per_cell = view.pixels_per_cell(centre_of(explanation.cell));
    let weight = (0.035 * pixels_per_cell).clamp(0.04 * size, 0.08 * size);
    let mut by_depth = explanation.context_cells.clone();
    by_depth.sort_by(|a, b| view.depth(centre_of(b.cell)).total_cmp(&view.depth(centre_of(a.cell))));
    for context in &by_depth {
        let tint = if context.is_wall { palette::INK } else { palette::WHITE };
        let corners: Vec<_> = frame_of(context.cell, 0.21).concat();
        drawing.fill(vec![convex_hull(corners)], tint.faded(0.7));
        drawing.stroke(
            frame_of(context.cell, 0.21),
            weight * 0.7,
            if context.is_in_broken_rule { conflict_color } else { palette::SELECTION },
        );
    }
    drawing.stroke(frame_of(explanation.cell, 0.5), 2.6 * weight, palette::INK);
    drawing.stroke(frame_of(explanation.cell, 0.5), 1.5 * weight, palette::SELECTION);

    let Some(selected) = view.project(centre_of(explanation.cell)) else { return };
    let radius = 0.44 * size;
    let anchored: Vec<_> =
        by_depth.iter().filter_map(|context| Some((context, view.project(centre_of(context.cell))?))).collect();
    let anchors: Vec<_> = anchored.iter().map(|&(_, anchor)| anchor).collect();
    let places = spread_out(&anchors, selected, 2.2 * radius);
    let leaders = || anchors.iter().zip(&places).map(|(&anchor, &place)| vec![anchor, place]).collect();
    drawing.stroke(leaders(), 0.11 * size, palette::WHITE.faded(0.8));
    drawing.stroke(leaders(), 0.05 * size, palette::INK);
    for ((context, _), &place) in anchored.into_iter().zip(&places) {
        draw_letter(drawing, context, place, radius, conflict_color);
    }
}

/// A context cell's letter on a disc: dark for a wall, white for an open cell, ringed if a broken rule reads it.
pub(super) fn draw_letter(drawing: &mut Drawing, context: &ContextCell, at: DVec2, radius: f64, conflict_color: Rgb) {
    let [fill, ink] = if context.is_wall { [palette::INK, palette::WHITE] } else { [palette::WHITE, palette::INK] };
    drawing.disc(at, radius, if context.is_in_broken_rule { conflict_color } else { ink });
    drawing.disc(at, radius * if context.is_in_broken_rule { 0.78 } else { 0.9 }, fill);
    drawing.text(context.letter, at - DVec2::Y * 0.04 * radius, 1.3 * radius, ink);
}

pub(super) fn draw_selected_square(drawing: &mut Drawing, corner: DVec2, weight: f64) {
    drawing.stroke(vec![rectangle(corner, DVec2::ONE)], 1.8 * weight, palette::INK);
    drawing.stroke(vec![rectangle(corner, DVec2::ONE)], weight, palette::SELECTION);
}

/// Moves labels as little as it takes to be `spacing` from each other and from `keep_clear`.
fn spread_out(anchors: &[DVec2], keep_clear: DVec2, spacing: f64) -> Vec<DVec2> {
    let mut places = anchors.to_vec();
    for index in (0..places.len()).cycle().take(60 * places.len()) {
        let others = places.iter().enumerate().filter(|&(other, _)| other != index).map(|(_, &place)| (place, spacing));
        let pushes = others.chain([(keep_clear, 1.3 * spacing)]).map(|(other, wanted)| {
            let away = places[index] - other;
            away.normalize_or(DVec2::from_angle(index as f64)) * (wanted - away.length()).max(0.0)
        });
        let push: DVec2 = pushes.sum();
        places[index] += 0.3 * push;
    }
    places
}
