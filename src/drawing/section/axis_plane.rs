//! The section across an axis: which cells it shows, and their vector outlines. One unit is one cell.

use glam::{DVec2, IVec2};

use super::appearance::{MARKER_SIDE, SectionPalette, distinct};
use super::oblique::oblique_plane;
use crate::axis::Axis;
use crate::drawing::contour::outlines;
use crate::drawing::{Drawing, rectangle};
use crate::geometry::CellRect;
use crate::maze::{Cell, CellBox};
use crate::scene::{Rgb, Scene};

/// One layer across an axis, laid out as the `top`, `front` and `side` cameras see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AxisPlane {
    pub axis: Axis,
    pub layer: i32,
}

impl AxisPlane {
    /// The axes that run right and down.
    pub fn page_axes(self) -> [Axis; 2] {
        match self.axis {
            Axis::X => [Axis::Y, Axis::Z],
            Axis::Y => [Axis::X, Axis::Z],
            Axis::Z => [Axis::X, Axis::Y],
        }
    }

    /// The column and the row of a cell.
    pub fn on_page(self, cell: Cell) -> IVec2 {
        self.page_axes().map(|axis| cell[axis]).into()
    }

    /// The cell of this layer at a column and a row.
    pub fn cell(self, position: IVec2) -> Cell {
        let [right, down] = self.page_axes();
        let mut cell = [self.layer; 3];
        cell[right] = position.x;
        cell[down] = position.y;
        cell
    }

    /// Whether a cell lies in this layer, and within `window`.
    pub fn shows(self, window: CellRect, cell: Cell) -> bool {
        cell[self.axis] == self.layer && window.contains(self.on_page(cell))
    }

    pub fn title(self) -> String {
        format!("{} = {}", self.axis, self.layer)
    }
}

/// The sections that `slice` shows.
pub fn section_planes(scene: &Scene) -> impl Iterator<Item = AxisPlane> {
    scene.slices.layers(scene.extent()).map(|(axis, layer)| AxisPlane { axis, layer })
}

/// Boxes that hold every cell of the scene's sections.
pub fn section_boxes(scene: &Scene) -> Vec<CellBox> {
    let whole = scene.fully_grown_region().cells;
    let layer_box = |AxisPlane { axis, layer }| {
        let mut cells = whole;
        cells.start[axis] = layer;
        cells.end[axis] = layer + 1;
        cells
    };
    match oblique_plane(scene) {
        Some(oblique) => vec![oblique.box_met(whole)],
        None => section_planes(scene).map(layer_box).collect(),
    }
}

/// The cells of a section across an axis, as cropped by the clips along the other two axes.
pub fn section_window(scene: &Scene, axis: Axis) -> CellRect {
    let cells = scene.fully_grown_region().cells;
    let plane = AxisPlane { axis, layer: 0 };
    CellRect { start: plane.on_page(cells.start), end: plane.on_page(cells.end) }
}

/// Draws the cells of `window`, with its top left corner at `corner`. Cells of one colour are merged into one shape.
pub fn draw_cells(
    drawing: &mut Drawing,
    colors: &SectionPalette<'_>,
    plane: AxisPlane,
    window: CellRect,
    corner: DVec2,
) {
    let size = window.size();
    let positions = || (0..size.y).flat_map(|y| (0..size.x).map(move |x| IVec2::new(x, y)));
    let cells: Vec<_> =
        positions().map(|position| colors.appearance(plane.cell(window.start + position), Some(plane.axis))).collect();
    let cell_at = |position: IVec2| &cells[(position.y * size.x + position.x) as usize];
    let cells_with_corners = || cells.iter().zip(positions().map(|position| corner + position.as_dvec2()));

    for color in distinct(cells.iter().filter_map(|cell| cell.tint), colors.classes.solid) {
        drawing.fill(outlines(size, corner, |position| cell_at(position).tint == Some(color)), color);
    }
    // The first colour lies under all solid cells, so that no background shows where two colours meet.
    for (index, color) in
        distinct(cells.iter().filter_map(|cell| cell.fill), colors.classes.solid).into_iter().enumerate()
    {
        let is_inside = |position| cell_at(position).fill.is_some_and(|fill| index == 0 || fill == color);
        drawing.fill(outlines(size, corner, is_inside), color);
    }
    for color in distinct(cells.iter().filter_map(|cell| cell.marker), colors.classes.solid) {
        let squares = cells_with_corners()
            .filter(|(cell, _)| cell.marker == Some(color))
            .map(|(_, corner)| rectangle(corner + (1.0 - MARKER_SIDE) / 2.0, DVec2::splat(MARKER_SIDE)));
        drawing.fill(squares.collect(), color);
    }
    draw_passages(drawing, colors, plane, window, corner);
}

/// Each row gets shapes of its own, so that a band of pixels need not look at the others.
pub fn draw_passages(
    drawing: &mut Drawing,
    colors: &SectionPalette<'_>,
    plane: AxisPlane,
    window: CellRect,
    corner: DVec2,
) {
    for y in (0..window.size().y).filter(|_| colors.scene.style.passages) {
        let symbol = |x| {
            let position = IVec2::new(x, y);
            let (passage, color) = colors.appearance(plane.cell(window.start + position), Some(plane.axis)).passage?;
            Some((passage.symbol().into_iter().map(|point| corner + position.as_dvec2() + point).collect(), color))
        };
        let mut symbols: Vec<(Vec<DVec2>, Rgb)> = (0..window.size().x).filter_map(symbol).collect();
        while let Some(&(_, color)) = symbols.first() {
            drawing
                .fill(symbols.extract_if(.., |(_, other)| *other == color).map(|(symbol, _)| symbol).collect(), color);
        }
    }
}
