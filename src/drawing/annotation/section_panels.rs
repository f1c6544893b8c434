//! The three cross-sections beside a 3D view, and the lines that show where they cut it.

use glam::{DVec2, DVec3, IVec2};

use crate::axis::Axis;
use crate::drawing::section::{
    AxisPlane, ContextLetters, SectionPalette, SectionPlane, SectionRaster, draw_cells, draw_route_and_selection,
    section_window, snap_to_pixel_grid,
};
use crate::drawing::{Drawing, Image, rectangle};
use crate::geometry::{CellRect, centre_of};
use crate::maze::{Cell, Maze};
use crate::named::Named;
use crate::scene::layout::ViewTransform;
use crate::scene::{Figure, Rgb, Scene, SectionRange, SliceSettings, layout, palette};

/// The letter of each axis's panel. The 3D view is panel (a).
const LETTERS: [&str; 3] = ["b", "c", "d"];
/// The names that they have instead within a composed figure, whose own panels have the letters.
const NUMERALS: [&str; 3] = ["i", "ii", "iii"];
/// The height of a panel's title, in ems.
const TITLE_HEIGHT: f64 = 1.6;
/// The room on the left of a panel for the name of its vertical axis, in ems.
const AXIS_NAME_WIDTH: f64 = 1.2;
/// The space below a panel and on its right, in ems.
const GAP: f64 = 0.3;
/// The largest side of a section that is drawn as an image, in pixels.
const MAX_IMAGE_SIDE: f64 = 2048.0;
/// From ten pixels a cell, an image would have lines between its cells.
const MAX_PIXELS_PER_CELL: f64 = 9.0;

/// A section across each axis.
pub struct SectionPanels([Panel; 3]);

/// One section, drawn with one unit to a cell.
struct Panel {
    plane: AxisPlane,
    drawing: Drawing,
    size: DVec2,
}

impl SectionPanels {
    /// A section of more than `max_outlined` cells is drawn as an image, `image_side` pixels across.
    pub fn new(scene: &Scene, maze: &Maze, route: &[Cell], max_outlined: i32, image_side: f64) -> Self {
        let layers = layout::section_layers(scene);
        let longest_side = f64::from(scene.clip_region().cells.size().into_iter().max().unwrap_or(1));
        let pixels_per_cell =
            snap_to_pixel_grid((image_side.min(MAX_IMAGE_SIDE) / longest_side).min(MAX_PIXELS_PER_CELL));
        let line_width = (longest_side / 50.0).max(0.3);
        Self(Axis::ALL.map(|axis| {
            let plane = AxisPlane { axis, layer: layers[axis] };
            let mut slice = scene.clone();
            slice.style.wall_color = Some(scene.solid_color());
            slice.slices = SliceSettings::of(SectionRange::single(axis, plane.layer));
            let colors = SectionPalette::new(&slice, maze, slice.colors(), scene.figure.background.opaque_color());
            let window = section_window(&slice, axis);
            let size = window.size().as_dvec2();

            let mut drawing = Drawing::default();
            if window.size().element_product() <= max_outlined {
                draw_cells(&mut drawing, &colors, plane, window, DVec2::ZERO);
            } else {
                drawing.image(DVec2::ZERO, size, section_image(&colors, plane, window, pixels_per_cell));
            }
            let cell_centre =
                |cell: Cell| plane.shows(window, cell).then(|| (plane.on_page(cell) - window.start).as_dvec2() + 0.5);
            let letters = ContextLetters::Hidden;
            draw_route_and_selection(&mut drawing, &slice, maze, route, line_width, letters, cell_centre);
            Panel { plane, drawing, size }
        }))
    }

    /// Draws the panels in a column on the right of the viewport, all at one scale.
    pub fn draw(&self, drawing: &mut Drawing, scene: &Scene, view: &ViewTransform, is_nested: bool) {
        let names = if is_nested { NUMERALS } else { LETTERS };
        let viewport = view.viewport;
        let em = view.text_size;
        let foreground = scene.figure.foreground();
        self.mark_planes(drawing, scene, view, names);
        if !is_nested {
            drawing.text("(a)", viewport.min + em * DVec2::new(1.0, TITLE_HEIGHT / 2.0), em, foreground);
        }

        let right = view.figure_rect.max.x;
        let room = DVec2::new(
            right - viewport.max.x - (AXIS_NAME_WIDTH + GAP) * em,
            viewport.size().y - 3.0 * (TITLE_HEIGHT + GAP) * em,
        );
        let needed = DVec2::new(
            self.0.iter().map(|panel| panel.size.x).fold(0.0, f64::max),
            self.0.iter().map(|panel| panel.size.y).sum(),
        );
        let scale = (room / needed).min_element().max(0.0);
        let mut corner = DVec2::new(
            right - GAP * em - room.x.midpoint(needed.x * scale),
            viewport.min.y + (room.y - needed.y * scale) / 2.0,
        );
        for panel in &self.0 {
            panel.draw(drawing, names[panel.plane.axis], view, corner, scale, &scene.figure);
            corner.y += TITLE_HEIGHT * em;
            corner.y += panel.size.y * scale + GAP * em;
        }
    }

    /// Draws a line round the box for each plane, with the letter of its panel.
    fn mark_planes(&self, drawing: &mut Drawing, scene: &Scene, view: &ViewTransform, names: [&str; 3]) {
        let em = view.text_size;
        let selected = scene.style.select.and_then(|cell| view.project(centre_of(cell)));
        let mut lines = Drawing::default();
        let mut labels: Vec<(Axis, DVec2)> = Vec::new();
        for &Panel { plane, .. } in &self.0 {
            let edges = front_edges(plane, scene, view);
            let segments: Vec<_> = edges.iter().map(|edge| edge.to_vec()).collect();
            lines.stroke(segments.clone(), 0.3 * em, palette::WHITE);
            lines.stroke(segments, 0.17 * em, palette::PLANES[plane.axis]);

            let mut candidates = [0.25, 0.75, 0.1, 0.9]
                .into_iter()
                .flat_map(|fraction| edges.iter().map(move |[from, to]| from.lerp(*to, fraction)));
            let is_free = |at: &DVec2| {
                let is_in_view = view.viewport.contains(at - em) && view.viewport.contains(at + em);
                let mut obstacles = labels.iter().map(|&(_, other)| other).chain(selected);
                is_in_view && obstacles.all(|other| other.distance(*at) > 2.0 * em)
            };
            if let Some(at) = candidates.find(is_free) {
                labels.push((plane.axis, at));
            }
        }
        lines.crop(view);
        drawing.shapes.append(&mut lines.shapes);
        for (axis, at) in labels {
            drawing.disc(at, 0.8 * em, palette::PLANES[axis]);
            drawing.disc(at, 0.66 * em, palette::WHITE);
            drawing.text(names[axis], at, em, palette::INK);
        }
    }
}

impl Panel {
    /// Draws the title, the framed section beneath it, and the names of its axes where they have room.
    fn draw(
        &self,
        drawing: &mut Drawing,
        name: &str,
        view: &ViewTransform,
        top_left: DVec2,
        scale: f64,
        figure: &Figure,
    ) {
        let foreground = figure.foreground();
        let em = view.text_size;
        let title = format!("({name}) {}", self.plane.title());
        let title_width = figure.font.width(&title) * em;
        let title_centre = DVec2::new(
            (top_left.x + title_width / 2.0).min(view.figure_rect.max.x - title_width / 2.0 - 0.1 * em),
            top_left.y + TITLE_HEIGHT * em / 2.0,
        );
        drawing.text(title, title_centre, em, foreground);

        let corner = top_left.with_y(top_left.y + TITLE_HEIGHT * em);
        let extent = self.size * scale;
        drawing.append(&self.drawing, corner, scale);
        let frame = rectangle(corner - 0.07 * em, extent + 0.14 * em);
        drawing.stroke(vec![frame], 0.14 * em, palette::PLANES[self.plane.axis]);

        let [across, down] = self.plane.page_axes().map(Axis::name);
        if extent.x > title_width + 1.75 * em {
            drawing.text(format!("{across}→"), title_centre.with_x(corner.x + extent.x - 0.75 * em), em, foreground);
        }
        if extent.y > 2.2 * em {
            drawing.text(down, corner + em * DVec2::new(-0.7, 0.5), em, foreground);
            drawing.text("↓", corner + em * DVec2::new(-0.7, 1.6), em, foreground);
        }
    }
}

fn section_image(colors: &SectionPalette<'_>, plane: AxisPlane, window: CellRect, pixels_per_cell: f64) -> Image {
    let in_pixels = |cells: IVec2| (cells.as_dvec2() * pixels_per_cell).as_ivec2();
    let raster = SectionRaster {
        plane: SectionPlane::Layer(plane),
        corner: in_pixels(window.start),
        pixels_per_cell,
        size: in_pixels(window.size()).max(IVec2::ONE),
    };
    let rgba = raster.pixels(colors).into_iter().flat_map(|Rgb([red, green, blue])| [red, green, blue, 255]).collect();
    Image { size: raster.size.as_uvec2().into(), rgba }
}

/// The segments on the page in which a plane meets those sides of the clip region's box that face the camera.
fn front_edges(plane: AxisPlane, scene: &Scene, view: &ViewTransform) -> Vec<[DVec2; 2]> {
    let mut flat_box = scene.clip_region().bounds();
    flat_box.min[plane.axis] = f64::from(plane.layer) + 0.5;
    flat_box.max[plane.axis] = f64::from(plane.layer) + 0.5;
    let faces_camera = |&[from, to]: &[DVec3; 2]| {
        let view_direction = if view.is_perspective { from - view.origin } else { view.forward };
        let outward = from.midpoint(to) - flat_box.centre();
        from != to && view_direction.dot(outward) < 0.0
    };
    flat_box.edges().filter(faces_camera).filter_map(|edge| view.project_line(edge)).collect()
}
