//! The figure that `slice` draws: one cross-section, or a labelled sheet of them. One unit is one cell.

use glam::DVec2;

use super::appearance::SectionPalette;
use super::axis_plane::{AxisPlane, draw_cells, section_planes, section_window};
use super::oblique::{ObliquePlane, oblique_plane};
use super::overlay::{ContextLetters, draw_route_and_selection};
use super::raster_cells::{draw_layer_grid, draw_oblique_grid};
use super::sheet_layout::{OBLIQUE_PADDING, Sheet, bottom_ruler_height, has_mixed_sections, label_room, section_name};
use crate::drawing::annotation::{LabelRoom, Ruler, RulerStyle, Target, draw_footer, visible_legend};
use crate::drawing::{CellTones, Drawing, rectangle, round_step};
use crate::geometry::Rect;
use crate::maze::{Cell, Maze};
use crate::scene::{Annotation, FaceMode, Scene, Show};

/// The width of the line round a section, in ems.
const FRAME_WIDTH: f64 = 0.03;

/// Draws the scene's sections on a page of the size that [`sheet_size`](super::sheet_size) gives.
///
/// If the figure has raster faces, the drawing can only become pixels.
pub fn draw_sections(scene: &Scene, maze: &Maze, route: &[Cell]) -> Drawing {
    let colors = SectionPalette::new(scene, maze, scene.colors(), scene.figure.background.opaque_color());
    let oblique = oblique_plane(scene);
    let count = if oblique.is_some() { 1 } else { section_planes(scene).count() };
    let figure = SliceFigure { scene, maze, route, colors, count, sheet: Sheet::best(scene, count) };
    let mut drawing = Drawing::default();
    match oblique {
        Some(oblique) => figure.draw_oblique(&mut drawing, oblique),
        None => figure.draw_grid(&mut drawing),
    }
    drawing.enlarge_text(figure.sheet.min_text_size);
    drawing
}

struct SliceFigure<'a> {
    scene: &'a Scene,
    maze: &'a Maze,
    route: &'a [Cell],
    colors: SectionPalette<'a>,
    /// The number of sections.
    count: usize,
    sheet: Sheet,
}

impl SliceFigure<'_> {
    /// Draws the sections across axes. Where they all share their axes, only the outer ones have rulers.
    fn draw_grid(&self, drawing: &mut Drawing) {
        let Self { scene, count, ref sheet, .. } = *self;
        let has_axes = scene.figure.has(Annotation::Axes);
        let is_mixed = has_mixed_sections(scene);
        let mut ruler = self.ruler();
        let mut bottom = 0.0f64;
        for (index, plane) in section_planes(scene).enumerate() {
            let corner = sheet.tile_corner(index);
            self.draw_tile(drawing, plane, corner);
            self.draw_title(drawing, plane, index);

            let window = section_window(scene, plane.axis);
            let origin = corner - window.start.as_dvec2();
            let tile_bottom = corner.y + f64::from(window.size().y);
            let [right, down] = plane.page_axes();
            let is_in_last_row = index / sheet.columns == (count - 1) / sheet.columns;
            if has_axes && (is_mixed || is_in_last_row) {
                let to_page = |x: f64| DVec2::new(origin.x + x, tile_bottom);
                ruler.axis(drawing, right, window.start.x..window.end.x, DVec2::Y, to_page);
            }
            let is_in_first_column = index % sheet.columns == 0;
            if has_axes && (is_mixed || is_in_first_column) {
                let to_page = |y: f64| DVec2::new(corner.x, origin.y + y);
                ruler.axis(drawing, down, window.start.y..window.end.y, DVec2::NEG_X, to_page);
            }
            bottom = bottom.max(tile_bottom);
        }
        self.draw_labels(drawing, bottom, |cell| self.target_in_grid(cell));
        self.draw_footer(drawing, bottom);
    }

    /// A cell in the section that shows it. One of another layer is hidden behind the nearest section.
    fn target_in_grid(&self, cell: Cell) -> Option<Target> {
        let distance = |plane: AxisPlane| (cell[plane.axis] - plane.layer).abs();
        let (index, plane) = section_planes(self.scene).enumerate().min_by_key(|&(_, plane)| distance(plane))?;
        let window = section_window(self.scene, plane.axis);
        let point = self.sheet.tile_corner(index) + (plane.on_page(cell) - window.start).as_dvec2() + 0.5;
        window.contains(plane.on_page(cell)).then_some(Target { point, is_hidden: distance(plane) > 0 })
    }

    /// Draws the labels of sections that end at `bottom`.
    fn draw_labels(&self, drawing: &mut Drawing, bottom: f64, target_of: impl Fn(Cell) -> Option<Target>) {
        let Self { scene, ref sheet, .. } = *self;
        let right = sheet.size.x - sheet.margin.x - label_room(scene) * sheet.text_size;
        let maze = rectangle(sheet.first_corner, DVec2::new(right, bottom) - sheet.first_corner);
        // The ruler is on the left.
        let bounds = Rect { min: sheet.first_corner.with_y(0.0), max: sheet.size.with_y(bottom) };
        LabelRoom { bounds, maze, taken: Vec::new(), text_size: sheet.text_size }
            .draw_labels(drawing, scene, target_of);
    }

    /// Draws one section with its frame and its overlay.
    fn draw_tile(&self, drawing: &mut Drawing, plane: AxisPlane, corner: DVec2) {
        let Self { scene, count, ref sheet, .. } = *self;
        let window = section_window(scene, plane.axis);
        let extent = window.size().as_dvec2();
        let draw = if scene.figure.faces == FaceMode::Raster { draw_layer_grid } else { draw_cells };
        draw(drawing, &self.colors, plane, window, corner);
        // Dark walls show the edges of a section by themselves.
        let is_pale = self.colors.classes.solid.luminance() > 0.3 && !scene.figure.background.is_dark();
        if count > 1 || is_pale || scene.figure.has(Annotation::Axes) || scene.style.show == Show::Conflicts {
            self.draw_frame(drawing, rectangle(corner, extent));
        }

        let origin = corner - window.start.as_dvec2();
        let cell_centre = |cell| plane.shows(window, cell).then(|| origin + plane.on_page(cell).as_dvec2() + 0.5);
        let letters = ContextLetters::in_figure(CellTones::of_section(scene), sheet.min_text_size);
        self.draw_overlay(drawing, letters, cell_centre);
    }

    /// Writes the layer above a section. Where the titles are wider than the tiles, only some tiles have one.
    fn draw_title(&self, drawing: &mut Drawing, plane: AxisPlane, index: usize) {
        let Self { scene, ref sheet, .. } = *self;
        let font = &scene.figure.font;
        let widest = font.width(&AxisPlane { layer: scene.extent()[plane.axis], ..plane }.title()) * sheet.title_size;
        if sheet.title_size > 0.0 && (index % sheet.columns).is_multiple_of(sheet.tiles_spanned_by(1.1 * widest)) {
            let width = f64::from(section_window(scene, plane.axis).size().x).max(widest);
            let centre = sheet.tile_corner(index) + DVec2::new(width / 2.0, -0.75 * sheet.title_size);
            if centre.x + widest / 2.0 <= sheet.size.x || index == 0 {
                drawing.text(plane.title(), centre, sheet.title_size, scene.figure.foreground());
            }
        }
    }

    fn draw_oblique(&self, drawing: &mut Drawing, oblique: ObliquePlane) {
        let Self { scene, ref sheet, .. } = *self;
        let clip = scene.clip_region();
        let Some(bounds) = oblique.page_bounds(clip.bounds()) else { return };
        let shift = sheet.first_corner - bounds.min;
        if scene.figure.faces == FaceMode::Raster {
            draw_oblique_grid(drawing, &self.colors, oblique, bounds, shift);
        } else {
            oblique.draw_cells(drawing, &self.colors, shift);
        }

        if let Some(name) = section_name(scene).filter(|_| sheet.title_size > 0.0) {
            let centre = sheet.first_corner + DVec2::new(bounds.size().x / 2.0, -0.85 * sheet.title_size);
            drawing.text(name, centre, sheet.title_size, scene.figure.foreground());
        }
        let mut frame: Vec<_> = oblique.intersect_box(clip.bounds()).into_iter().map(|corner| corner + shift).collect();
        frame.push(frame[0]);
        self.draw_frame(drawing, frame);

        let cell_centre = |cell| if clip.cells.contains(cell) { Some(oblique.middle_of(cell)? + shift) } else { None };
        self.draw_overlay(drawing, ContextLetters::Hidden, cell_centre);

        let bottom = sheet.first_corner.y + bounds.size().y + OBLIQUE_PADDING * sheet.text_size;
        if scene.figure.has(Annotation::Axes) {
            let centre = DVec2::new(sheet.size.x / 2.0, bottom + 0.8 * sheet.text_size);
            self.ruler().scale_bar(drawing, centre, round_step(bounds.size().x / 8.0), 1.0);
        }
        self.draw_labels(drawing, bottom, |cell| Some(Target { point: cell_centre(cell)?, is_hidden: false }));
        self.draw_footer(drawing, bottom);
    }

    fn ruler(&self) -> Ruler {
        let text_size = if self.count > 1 { self.sheet.title_size } else { self.sheet.text_size };
        let figure = &self.scene.figure;
        Ruler::new(RulerStyle::Figure, &figure.font, text_size, figure.foreground(), Rect::from_size(self.sheet.size))
    }

    fn draw_frame(&self, drawing: &mut Drawing, outline: Vec<DVec2>) {
        drawing.stroke(vec![outline], FRAME_WIDTH * self.sheet.text_size, self.scene.figure.faint_foreground());
    }

    fn draw_overlay(
        &self,
        drawing: &mut Drawing,
        letters: ContextLetters,
        cell_centre: impl Fn(Cell) -> Option<DVec2>,
    ) {
        let line_width = (0.12 * self.sheet.text_size).max(0.3);
        draw_route_and_selection(drawing, self.scene, self.maze, self.route, line_width, letters, cell_centre);
    }

    /// Draws the legend and the caption beneath the sections, which end at `bottom`, and beneath their rulers.
    fn draw_footer(&self, drawing: &mut Drawing, bottom: f64) {
        let top = bottom + bottom_ruler_height(self.scene) * self.sheet.text_size;
        let legend = visible_legend(self.scene, self.maze, self.route);
        draw_footer(drawing, self.scene, &legend, DVec2::Y * top, self.sheet.size.x, self.sheet.text_size);
    }
}
