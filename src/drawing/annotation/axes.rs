//! The axes of the 3D view: rulers along the maze's silhouette, or a small triad in a corner.

use glam::{DVec2, DVec3};

use super::ruler::{Ruler, RulerStyle};
use crate::axis::Axis;
use crate::drawing::Drawing;
use crate::geometry::Rect;
use crate::named::Named;
use crate::scene::layout::ViewTransform;
use crate::scene::{Cut, Rgb, Scene};

/// Draws axes along the silhouette of the clipped maze, or a triad where the viewport does not hold them whole. No
/// label lies in the rectangle that is `occupied`.
pub fn draw_axes(drawing: &mut Drawing, scene: &Scene, view: &ViewTransform, occupied: Option<Rect>) {
    if scene.figure.has_rulers()
        && let Some(mut axes) = axes_on_silhouette(scene, view, occupied)
    {
        drawing.shapes.append(&mut axes.shapes);
        return;
    }
    let viewport = view.viewport;
    let scale = if scene.figure.has_rulers() { 1.0 } else { 0.8 };
    let text_size = (scale * view.text_size).min(viewport.size().min_element() / 6.0);
    let bottom_left = DVec2::new(viewport.min.x, viewport.max.y);
    let centre = bottom_left + DVec2::new(3.0, -3.0) * text_size;
    drawing.disc(centre, 2.7 * text_size, scene.figure.background.opaque_color().with_opacity(0.85));
    draw_axis_triad(drawing, view, centre, text_size, scene.figure.foreground());
}

/// An edge of the clip region's box.
#[derive(Clone, Copy)]
struct BoxEdge {
    /// The edge's first end in the maze's space.
    start: DVec3,
    /// Both ends on the page.
    ends: [DVec2; 2],
}

/// Returns `None` if a corner of the box is out of view, or if an axis has no room for its name.
fn axes_on_silhouette(scene: &Scene, view: &ViewTransform, occupied: Option<Rect>) -> Option<Drawing> {
    let clip = Cut { grown: None, ..scene.cut }.clip_region(scene.extent());
    let in_viewport = |point| view.project(point).filter(|&pixel| view.viewport.contains(pixel));
    let mut edges = Vec::new();
    for [start, end] in clip.bounds().edges() {
        edges.push(BoxEdge { start, ends: [in_viewport(start)?, in_viewport(end)?] });
    }

    let mut drawing = Drawing::default();
    let mut ruler =
        Ruler::new(RulerStyle::Figure, &scene.figure.font, view.text_size, scene.figure.foreground(), view.viewport);
    if let Some(rect) = occupied {
        ruler.avoid(rect);
    }
    for (axis, parallel) in Axis::ALL.into_iter().zip(edges.chunks(4)) {
        let Some((BoxEdge { start, ends }, outward)) = silhouette_edge(parallel, &edges, view.text_size) else {
            continue;
        };
        let to_page =
            |coordinate: f64| view.project(start + axis.unit_vector() * (coordinate - start[axis])).unwrap_or(ends[0]);
        let is_named = ruler.axis(&mut drawing, axis, clip.cells.range(axis), outward, to_page);
        if !is_named {
            return None;
        }
    }
    Some(drawing)
}

/// Picks one of the `candidates` that lies on the silhouette of all the `edges`, and returns it with its outward
/// normal. It is below the maze if possible, and else on its left.
fn silhouette_edge(candidates: &[BoxEdge], edges: &[BoxEdge], text_size: f64) -> Option<(BoxEdge, DVec2)> {
    let sides = candidates.iter().flat_map(|&edge| {
        let [from, to] = edge.ends;
        let normal = (to - from).perp().normalize_or_zero();
        [(edge, normal), (edge, -normal)]
    });
    let on_silhouette = sides.filter(|&(edge, outward)| {
        let [from, to] = edge.ends;
        let mut corners = edges.iter().flat_map(|other| other.ends);
        from.distance(to) > 0.5 * text_size && corners.all(|corner| (corner - from).dot(outward) < 0.01)
    });
    let preference = |outward: &DVec2| 3.0 * outward.y - outward.x;
    on_silhouette.max_by(|(_, first), (_, second)| preference(first).total_cmp(&preference(second)))
}

/// Draws three short arms that show in which directions x, y and z run.
fn draw_axis_triad(drawing: &mut Drawing, view: &ViewTransform, centre: DVec2, text_size: f64, color: Rgb) {
    let mut labels: Vec<DVec2> = Vec::new();
    for axis in Axis::ALL {
        let direction = axis.unit_vector();
        let arm = DVec2::new(direction.dot(view.right), -direction.dot(view.up)) * 1.5 * text_size;
        if arm.length() > 0.2 * text_size {
            drawing.stroke(vec![vec![centre, centre + arm]], 0.09 * text_size, color);
            // Where two arms lie together, the later name steps aside.
            let tip = centre + arm + arm.normalize() * 0.6 * text_size;
            let aside = arm.normalize().perp() * text_size;
            let candidates = [0.0, 0.6, -0.6, 1.3, -1.3].map(|ems| tip + aside * ems);
            let is_free = |at: &DVec2| labels.iter().all(|other| (at - other).abs().max_element() > 0.85 * text_size);
            let at = candidates.into_iter().find(is_free).unwrap_or(tip);
            drawing.text(axis.name(), at, text_size, color);
            labels.push(at);
        }
    }
}
