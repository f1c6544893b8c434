//! Outlines in one panel what the others show of the same maze.

use glam::{DVec2, DVec3};

use super::panel::Panel;
use crate::axis::Axis;
use crate::drawing::annotation::target_in_view;
use crate::drawing::section::{oblique_plane, section_planes, section_tiles};
use crate::drawing::view::visible_and_hidden;
use crate::drawing::{Drawing, Shape, circle, rectangle};
use crate::geometry::{Aabb, Rect, centre_of};
use crate::maze::{Cell, CellBox, Maze};
use crate::scene::io::Content;
use crate::scene::layout::{self, ViewTransform};
use crate::scene::{Composition, Figure, Scene};

/// A sheet of more sections is outlined as one box.
const MAX_SECTIONS: usize = 4;

/// What a panel shows of its maze.
enum Part {
    Box(CellBox),
    Context(Cell),
    Layer(CellBox, Axis),
    Polygon(Vec<DVec3>),
}

/// Draws over the panel with this index, in the units of its own page. `scene` is fitted to its place.
pub fn draw_links(drawing: &mut Drawing, panels: &[Panel<'_>], index: usize, scene: &Scene) {
    let others =
        panels.iter().enumerate().filter(|&(other, panel)| other != index && panel.scene.source == scene.source);
    for (other, panel) in others {
        for part in parts(panel) {
            let letter = Composition::letter(other);
            match Content::of(scene) {
                Content::View
                    if scene.focus_cell().is_none() && !(panel.is_close_up() && panels[index].is_close_up()) =>
                {
                    outline_in_view(drawing, scene, panels[index].maze, &part, letter)
                }
                Content::Sections if oblique_plane(scene).is_none() => {
                    outline_in_sections(drawing, scene, &part, letter)
                }
                _ => {}
            }
        }
    }
}

fn parts(panel: &Panel<'_>) -> Vec<Part> {
    let scene = panel.scene;
    let shown = scene.fully_grown_region().cells;
    if let Some(cell) = scene.explained_cell().or(scene.isolated_cell()) {
        return vec![Part::Context(cell)];
    }
    if let Some(plane) = oblique_plane(scene) {
        return vec![Part::Polygon(
            plane.intersect_box(shown.into()).into_iter().map(|corner| plane.point(corner)).collect(),
        )];
    }
    if panel.is_close_up() {
        let pose = layout::camera_pose(scene);
        let reach = pose.distance() * scene.camera.tan_half_fov();
        let [start, end] =
            [(pose.look_at - reach).floor(), (pose.look_at + reach).ceil()].map(|at| at.as_ivec3().into());
        return CellBox { start, end }.intersection(shown).map(Part::Box).into_iter().collect();
    }
    let mut layers = Vec::new();
    for plane in section_planes(scene) {
        let mut cells = shown;
        (cells.start[plane.axis], cells.end[plane.axis]) = (plane.layer, plane.layer + 1);
        layers.push((cells, plane.axis));
    }
    match layers.len() {
        _ if scene.is_diagram() => Vec::new(),
        1..=MAX_SECTIONS => layers.into_iter().map(|(cells, axis)| Part::Layer(cells, axis)).collect(),
        _ => vec![Part::Box(layers.into_iter().map(|(cells, _)| cells).reduce(CellBox::union).unwrap_or(shown))],
    }
}

fn outline_in_view(drawing: &mut Drawing, scene: &Scene, maze: &Maze, part: &Part, letter: char) {
    let clip = scene.fully_grown_region();
    let view = ViewTransform::of_page(scene);
    let (edges, is_flat): (Vec<_>, _) = match *part {
        Part::Context(cell) => return ring_in_view(drawing, scene, maze, cell, letter),
        Part::Box(cells) if cells.union(clip.cells) == cells => return,
        Part::Box(cells) => (Aabb::from(cells).edges().collect(), false),
        Part::Polygon(ref corners) => {
            (corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&from, &to)| [from, to]).collect(), true)
        }
        Part::Layer(cells, axis) => {
            let flat = |cells: CellBox| {
                let mut bounds = Aabb::from(cells);
                (bounds.min[axis], bounds.max[axis]) = (bounds.centre()[axis], bounds.centre()[axis]);
                bounds.edges().filter(|[from, to]| from != to).collect::<Vec<_>>()
            };
            // The line follows the surface into a cutaway.
            let in_cutaway = clip.cutaway.and_then(|cutaway| cutaway.intersection(cells)).map(flat);
            ([flat(cells.intersection(clip.cells).unwrap_or(cells)), in_cutaway.unwrap_or_default()].concat(), true)
        }
    };
    let touches_maze = |point: DVec3| {
        let mut corners = (0..8).map(|index| Aabb { min: point - 0.01, max: point + 0.01 }.corner(index));
        corners.any(|corner| clip.contains(corner.floor().as_ivec3().into()))
    };
    let is_kept = |point| (!is_flat || touches_maze(point)) && !covers_label(scene, &view, point);
    let mut lines = visible_and_hidden(scene, maze, &view, &edges, is_kept);
    if lines.iter().all(Vec::is_empty) {
        // The cuts have removed all of it.
        lines = visible_and_hidden(scene, maze, &view, &edges, |_| true);
    }
    let [visible, hidden] = lines;
    let hidden = if is_flat && !visible.is_empty() { Vec::new() } else { hidden };
    let mut outline = draw_outline(&scene.figure, &visible, &hidden, view.text_size);
    outline.crop(&view);
    drawing.shapes.append(&mut outline.shapes);
    let lines = if visible.is_empty() { hidden } else { visible };
    draw_letter(drawing, &scene.figure, letter, &lines.concat(), view.viewport, view.text_size);
}

/// Whether a line through this point would lie over a labelled cell.
fn covers_label(scene: &Scene, view: &ViewTransform, point: DVec3) -> bool {
    scene.labels.iter().map(|label| centre_of(label.cell)).any(|centre| {
        let on_page = view.project(point).zip(view.project(centre));
        on_page.is_some_and(|(point, cell)| point.distance(cell) < ring_radius(view, centre))
    })
}

fn ring_radius(view: &ViewTransform, centre: DVec3) -> f64 {
    (1.8 * view.pixels_per_cell(centre)).max(0.8 * view.text_size)
}

/// A context gets a ring, because the edges of its small box would hide the cell. It is dashed if the cell is hidden.
fn ring_in_view(drawing: &mut Drawing, scene: &Scene, maze: &Maze, cell: Cell, letter: char) {
    let view = ViewTransform::of_page(scene);
    let Some(target) = target_in_view(scene, maze, &view, cell) else { return };
    let ring = [circle(target.point, ring_radius(&view, centre_of(cell)))];
    let [visible, hidden] = if target.is_hidden { [&[][..], &ring] } else { [&ring[..], &[]] };
    let mut outline = draw_outline(&scene.figure, visible, hidden, view.text_size);
    outline.crop(&view);
    drawing.shapes.append(&mut outline.shapes);
    draw_letter(drawing, &scene.figure, letter, &ring[0], view.viewport, view.text_size);
}

fn outline_in_sections(drawing: &mut Drawing, scene: &Scene, part: &Part, letter: char) {
    let other = match *part {
        Part::Box(cells) | Part::Layer(cells, _) => cells,
        Part::Context(cell) => scene.context_box(cell),
        Part::Polygon(_) => return,
    };
    let (tiles, em) = section_tiles(scene);
    for (plane, origin) in tiles {
        let mut shown = scene.fully_grown_region().cells;
        (shown.start[plane.axis], shown.end[plane.axis]) = (plane.layer, plane.layer + 1);
        let Some(common) = shown.intersection(other).filter(|&common| common != shown) else { continue };
        let on_page = |cells: CellBox| {
            let [min, max] = [cells.start, cells.end].map(|cell| origin + plane.on_page(cell).as_dvec2());
            Rect { min, max }
        };
        let corners = rectangle(on_page(common).min, on_page(common).size());
        drawing.shapes.append(&mut draw_outline(&scene.figure, std::slice::from_ref(&corners), &[], em).shapes);
        draw_letter(drawing, &scene.figure, letter, &corners, on_page(shown), em);
    }
}

fn draw_outline(figure: &Figure, visible: &[Vec<DVec2>], hidden: &[Vec<DVec2>], em: f64) -> Drawing {
    let mut drawing = Drawing::default();
    let halo = figure.background.opaque_color();
    drawing.stroke(hidden.into(), 0.13 * em, halo);
    drawing.dash(hidden, 0.06 * em, figure.foreground());
    drawing.stroke(visible.into(), 0.26 * em, halo);
    drawing.stroke(visible.into(), 0.12 * em, figure.foreground());
    drawing
}

/// Puts the letter beside the outline's leftmost point, or else at the first one that is clear of other text.
fn draw_letter(drawing: &mut Drawing, figure: &Figure, letter: char, points: &[DVec2], bounds: Rect, em: f64) {
    const RADIUS: f64 = 0.68;
    let Some(middle) = Rect::bounding(points.iter().copied()).map(|rect| rect.centre()) else { return };
    let room = bounds.expanded(-(RADIUS + 0.1) * em);
    let beside =
        |&point: &DVec2| (point + (point - middle).normalize_or_zero() * RADIUS * em).min(room.max).max(room.min);
    let mut places: Vec<_> = points.iter().filter(|&&point| bounds.contains(point)).map(beside).collect();
    places.sort_by(|first, second| first.x.total_cmp(&second.x));
    let is_clear = |place: &&DVec2| {
        let own = Rect::from_centre_size(**place, DVec2::splat(2.2 * RADIUS * em));
        !drawing
            .shapes
            .iter()
            .any(|(shape, _)| Shape::text_bounds(shape, &figure.font).is_some_and(|text| text.overlaps(own)))
    };
    let Some(&centre) = places.iter().find(is_clear).or(places.first()) else { return };
    drawing.disc(centre, RADIUS * em, figure.foreground());
    drawing.text(letter, centre - DVec2::Y * 0.04 * em, em, figure.background.opaque_color());
}
