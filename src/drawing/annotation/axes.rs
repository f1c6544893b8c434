//! Labelled axes.

use glam::{DVec2, DVec3};

use super::ruler::Ruler;
use crate::axis::Axis;
use crate::drawing::Drawing;
use crate::geometry::{Aabb, Rect};
use crate::named::Named;
use crate::scene::layout::ViewTransform;
use crate::scene::{Rgb, Scene};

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
