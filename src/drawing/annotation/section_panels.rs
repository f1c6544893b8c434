//! The three cross-sections beside a 3D view, and where they cut it.

use glam::{DVec2, DVec3};

use crate::axis::Axis;
use crate::drawing::section::{
    AxisPlane, SectionPalette, SectionPlane, SectionRaster, draw_cells, draw_route_and_selection, section_window,
    snap_to_pixel_grid,
};
use crate::drawing::{Drawing, Image, rectangle};
use crate::geometry::{Aabb, Rect, centre_of};
use crate::maze::{Cell, Maze};
use crate::named::Named;
use crate::scene::layout::{ViewTransform, text_width};
use crate::scene::{Rgb, Scene, SectionRange, SliceSettings, layout, palette};

const LETTERS: [&str; 3] = ["b", "c", "d"];
/// The height of a panel's title and the width of the name of its axis, in text sizes.
const TITLE: f64 = 1.6;
const BESIDE: f64 = 1.2;

/// Each with its size, in cells.
pub struct SectionPanels([(AxisPlane, Drawing, DVec2); 3]);

impl SectionPanels {
    pub fn new(scene: &Scene, maze: &Maze, route: &[Cell], most_outlined: i32, side: f64) -> Self {
        let (layers, kept) = (layout::section_layers(scene), scene.clip_region());
        let longest = f64::from(kept.cells.size().into_iter().max().unwrap_or(1));
        Self(Axis::ALL.map(|axis| {
            let (plane, mut slice, mut drawing) =
                (AxisPlane { axis, layer: layers[axis] }, scene.clone(), Drawing::default());
            slice.slices = SliceSettings::of(SectionRange::single(axis, plane.layer));
            let colors = SectionPalette::new(&slice, maze, slice.solid_color(), scene.figure.background.opaque_color());
            let window = section_window(&slice, axis);
            let (first, size) = (window.start, window.size());
            if size.element_product() <= most_outlined {
                draw_cells(&mut drawing, &colors, plane, window, DVec2::ZERO);
            } else {
                // From ten pixels a cell, there would be lines between cells.
                let pixels_per_cell = snap_to_pixel_grid((side.min(2048.0) / longest).min(9.0));
                let [corner, pixels] = [first, size].map(|cells| (cells.as_dvec2() * pixels_per_cell).as_ivec2());
                let raster = SectionRaster {
                    plane: SectionPlane::Layer(plane),
                    corner,
                    pixels_per_cell,
                    size: pixels.max(glam::IVec2::ONE),
                };
                let rgba = raster
                    .pixels(&colors)
                    .into_iter()
                    .flat_map(|Rgb([red, green, blue])| [red, green, blue, 255])
                    .collect();
                drawing.image(DVec2::ZERO, size.as_dvec2(), Image { size: raster.size.as_uvec2().into(), rgba });
            }
            let place = |cell: Cell| {
                let position = plane.on_page(cell) - first;
                (cell[axis] == plane.layer && window.contains(plane.on_page(cell))).then(|| position.as_dvec2() + 0.5)
            };
            draw_route_and_selection(&mut drawing, &slice, maze, route, (longest / 50.0).max(0.3), false, place);
            (plane, drawing, size.as_dvec2())
        }))
    }

    pub fn draw(&self, drawing: &mut Drawing, scene: &Scene, view: &ViewTransform) {
        let (Rect { min: first, max: last }, size, ink) = (view.viewport, view.text_size, scene.figure.foreground());
        self.mark_planes(drawing, scene, view);
        drawing.text("(a)", first + size * DVec2::new(1.0, TITLE / 2.0), size, ink);

        // All three have one scale.
        let (right, sizes) = (view.figure_rect.max.x, self.0.each_ref().map(|(.., size)| *size));
        let room = DVec2::new(right - last.x - (BESIDE + 0.3) * size, last.y - first.y - 3.0 * (TITLE + 0.3) * size);
        let needed =
            DVec2::new(sizes.iter().map(|size| size.x).fold(0.0, f64::max), sizes.iter().map(|size| size.y).sum());
        let scale = (room / needed).min_element().max(0.0);
        let mut corner = DVec2::new(
            right - 0.3 * size - room.x.midpoint(needed.x * scale),
            first.y + (room.y - needed.y * scale) / 2.0,
        );
        for (plane, cells, extent) in &self.0 {
            let (extent, [across, down]) = (extent * scale, plane.page_axes().map(Axis::name));
            let title = format!("({}) {}", LETTERS[plane.axis], plane.title());
            let width = text_width(&title) * size;
            let middle = DVec2::new(
                (corner.x + width / 2.0).min(right - width / 2.0 - 0.1 * size),
                corner.y + TITLE * size / 2.0,
            );
            drawing.text(title, middle, size, ink);
            corner.y += TITLE * size;
            drawing.append(cells, corner, scale);
            drawing.stroke(
                vec![rectangle(corner - 0.07 * size, extent + 0.14 * size)],
                0.14 * size,
                palette::PLANES[plane.axis],
            );
            if extent.x > width + 1.75 * size {
                drawing.text(format!("{across}→"), middle.with_x(corner.x + extent.x - 0.75 * size), size, ink);
            }
            if extent.y > 2.2 * size {
                drawing.text(down, corner + size * DVec2::new(-0.7, 0.5), size, ink);
                drawing.text("↓", corner + size * DVec2::new(-0.7, 1.6), size, ink);
            }
            corner.y += extent.y + 0.3 * size;
        }
    }

    /// A line round the box for each plane, where that is turned to the eye, with the panel's letter.
    fn mark_planes(&self, drawing: &mut Drawing, scene: &Scene, view: &ViewTransform) {
        let (bounds, size, mut lines) = (scene.clip_region().bounds(), view.text_size, Drawing::default());
        let mut labels: Vec<(Axis, DVec2)> = Vec::new();
        let selected = scene.style.select.and_then(|cell| view.project(centre_of(cell)));
        for &(AxisPlane { axis, layer }, ..) in &self.0 {
            let Aabb { min: mut low, max: mut high } = bounds;
            (low[axis], high[axis]) = (f64::from(layer) + 0.5, f64::from(layer) + 0.5);
            let faces_eye = |&[from, to]: &[DVec3; 2]| {
                let sight = if view.is_perspective { from - view.origin } else { view.forward };
                from != to && sight.dot(from.midpoint(to) - low.midpoint(high)) < 0.0
            };
            let edges: Vec<_> = Aabb { min: low, max: high }
                .edges()
                .filter(faces_eye)
                .filter_map(|edge| view.project_line(edge))
                .collect();
            lines.stroke(edges.iter().map(|&edge| edge.into()).collect(), 0.3 * size, palette::WHITE);
            lines.stroke(edges.iter().map(|&edge| edge.into()).collect(), 0.17 * size, palette::PLANES[axis]);
            let places = [0.25, 0.75, 0.1, 0.9]
                .into_iter()
                .flat_map(|fraction| edges.iter().map(move |[from, to]| from.lerp(*to, fraction)));
            let is_free = |place: &DVec2| {
                [-1.0, 1.0].iter().all(|side| view.viewport.contains(place + side * size))
                    && labels
                        .iter()
                        .map(|&(_, other)| other)
                        .chain(selected)
                        .all(|other| other.distance(*place) > 2.0 * size)
            };
            labels.extend(places.clone().find(is_free).map(|place| (axis, place)));
        }
        lines.crop(view);
        drawing.shapes.append(&mut lines.shapes);
        for (axis, place) in labels {
            drawing.disc(place, 0.8 * size, palette::PLANES[axis]);
            drawing.disc(place, 0.66 * size, palette::WHITE);
            drawing.text(LETTERS[axis], place, size, palette::INK);
        }
    }
}
