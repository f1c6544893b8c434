//! The section across an axis.

use glam::{DVec2, IVec2};

use super::appearance::{MARKER_SIDE, SectionPalette, distinct};
use crate::axis::Axis;
use crate::drawing::contour::outlines;
use crate::drawing::{Drawing, rectangle};
use crate::geometry::CellRect;
use crate::maze::Cell;
use crate::scene::Scene;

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

    pub fn on_page(self, cell: Cell) -> IVec2 {
        self.page_axes().map(|axis| cell[axis]).into()
    }

    pub fn cell(self, position: IVec2) -> Cell {
        let (mut cell, [right, down]) = ([self.layer; 3], self.page_axes());
        (cell[right], cell[down]) = position.into();
        cell
    }

    pub fn title(self) -> String {
        format!("{} = {}", self.axis, self.layer)
    }
}

/// The sections that `slice` shows.
pub fn section_planes(scene: &Scene) -> impl Iterator<Item = AxisPlane> {
    scene.slices.layers(scene.extent()).map(|(axis, layer)| AxisPlane { axis, layer })
}

/// The cells of a section across an axis, which clips along the other two crop.
pub fn section_window(scene: &Scene, axis: Axis) -> CellRect {
    let (kept, plane) = (scene.clip_region(), AxisPlane { axis, layer: 0 });
    CellRect { start: plane.on_page(kept.cells.start), end: plane.on_page(kept.cells.end) }
}

pub fn draw_cells(
    drawing: &mut Drawing,
    colors: &SectionPalette<'_>,
    plane: AxisPlane,
    window: CellRect,
    corner: DVec2,
) {
    let (first, size) = (window.start, window.size());
    let positions = || (0..size.y).flat_map(|y| (0..size.x).map(move |x| IVec2::new(x, y)));
    let looks: Vec<_> =
        positions().map(|position| colors.appearance(plane.cell(first + position), Some(plane.axis))).collect();
    let look_at = |position: IVec2| &looks[(position.y * size.x + position.x) as usize];
    for color in distinct(looks.iter().filter_map(|look| look.tint), colors.solid) {
        drawing.fill(outlines(size, corner, |position| look_at(position).tint == Some(color)), color);
    }
    // The first colour lies under all solid cells, so that no background shows where two colours meet.
    for (index, color) in distinct(looks.iter().filter_map(|look| look.fill), colors.solid).into_iter().enumerate() {
        let is_inside = |position| look_at(position).fill.is_some_and(|fill| index == 0 || fill == color);
        drawing.fill(outlines(size, corner, is_inside), color);
    }
    let placed = || positions().map(|position| corner + position.as_dvec2()).zip(&looks);
    for color in distinct(looks.iter().filter_map(|look| look.marker), colors.solid) {
        let square = |(corner, _): (DVec2, _)| rectangle(corner + (1.0 - MARKER_SIDE) / 2.0, DVec2::splat(MARKER_SIDE));
        drawing.fill(placed().filter(|(_, look)| look.marker == Some(color)).map(square).collect(), color);
    }
    for color in distinct(looks.iter().filter_map(|look| Some(look.passage?.1)), colors.solid) {
        let ways =
            placed().filter_map(|(corner, look)| Some((corner, look.passage.filter(|&(_, tint)| tint == color)?.0)));
        drawing.fill(
            ways.map(|(corner, way)| way.symbol().into_iter().map(|point| corner + point).collect()).collect(),
            color,
        );
    }
}
