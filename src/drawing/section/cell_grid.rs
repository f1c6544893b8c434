//! The cells of a section as one shape of a raster figure, whose cost follows its cells and its pixels.
//!
//! A pixel of a layer gets the exact mean colour of its area. One of an oblique section is supersampled.

use std::ops::Range;

use glam::{DVec2, DVec3, IVec2, IVec3, Vec4};

use super::appearance::MARKER_SIDE;
use crate::axis::Axis;
use crate::geometry::{CellRect, Rect};
use crate::maze::{Cell, CellBox};

/// The most cells that a plane meets in one column along the axis that is nearest to its normal.
pub const COLUMN_CELLS: usize = 3;

#[derive(Debug, PartialEq)]
pub struct CellGrid {
    pub layout: Layout,
    /// Each cell's index into `kinds`.
    pub cells: Vec<u16>,
    pub kinds: Vec<Kind>,
}

#[derive(Debug, PartialEq)]
pub enum Layout {
    /// The cells are in rows.
    Layer { size: IVec2 },
    /// The cells are in columns along `axis`, each at its layer's remainder by [`COLUMN_CELLS`]. The grid
    /// shows the rectangle of the maze's space with this top left corner and these sides.
    Oblique { corner: DVec3, sides: [DVec3; 2], axis: Axis, bounds: CellBox },
}

/// The colours of a cell, with premultiplied alpha.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Kind {
    pub base: Vec4,
    /// What the marker adds to the base.
    pub marker: Vec4,
}

/// The part of a pixel's side that one cell covers, and the part that its marker does.
struct Overlap {
    cell: usize,
    pixel: usize,
    base: f32,
    marker: f32,
}

/// The overlaps of some pixels, numbered from the first, with a line of cells that starts at `start`.
fn overlaps(pixels: &Range<i32>, start: f64, pixels_per_cell: f64, cell_count: i32) -> Vec<Overlap> {
    let mut overlaps = Vec::new();
    for (number, pixel) in pixels.clone().enumerate() {
        let [from, to] = [pixel, pixel + 1].map(|edge| (f64::from(edge) - start) / pixels_per_cell);
        for cell in (from.floor() as i32).max(0)..(to.ceil() as i32).min(cell_count) {
            let middle = f64::from(cell) + 0.5;
            let part = |side: f64| {
                ((to.min(middle + side / 2.0) - from.max(middle - side / 2.0)).max(0.0) * pixels_per_cell) as f32
            };
            overlaps.push(Overlap { cell: cell as usize, pixel: number, base: part(1.0), marker: part(MARKER_SIDE) });
        }
    }
    overlaps
}

impl CellGrid {
    /// Paints over rows of `width` pixels with premultiplied alpha. The grid takes `area` of them.
    pub fn paint(&self, rows: &mut [[u8; 4]], width: usize, area: Rect) {
        let start = area.min.floor().as_ivec2().max(IVec2::ZERO);
        let end = area.max.ceil().as_ivec2().min(IVec2::new(width as i32, (rows.len() / width) as i32));
        if start.cmpge(end).any() {
            return;
        }
        let pixels = CellRect { start, end };
        let blend_row = |y: i32, colors: &[Vec4]| {
            for (under, &over) in rows[y as usize * width + start.x as usize..].iter_mut().zip(colors) {
                let blended = over + Vec4::from(under.map(f32::from)) * (1.0 - over.w / 255.0);
                *under = (blended + 0.5).to_array().map(|channel| channel as u8);
            }
        };
        match self.layout {
            Layout::Layer { size } => self.filter_layer(size, area, pixels, blend_row),
            Layout::Oblique { corner, sides, axis, bounds } => {
                let [right, down] = [sides[0] / area.size().x, sides[1] / area.size().y];
                let origin = corner - right * area.min.x - down * area.min.y;
                let others = axis.others();
                let cell_at = |pixel: DVec2| {
                    // Casting is quicker than rounding down, but goes towards zero.
                    (origin + right * pixel.x + down * pixel.y + 1.0).as_ivec3() - 1
                };
                let color_of = |cell: IVec3| match bounds.contains(cell.into()) {
                    true => self.kinds[usize::from(self.cells[oblique_index(cell.into(), axis, others, bounds)])].base,
                    false => Vec4::ZERO,
                };
                supersample(pixels, right.length(), cell_at, color_of, blend_row);
            }
        }
    }

    /// A box filter, first along each row of cells and then down the rows.
    fn filter_layer(&self, size: IVec2, area: Rect, pixels: CellRect, mut put_row: impl FnMut(i32, &[Vec4])) {
        let scale = area.size() / size.as_dvec2();
        let across = overlaps(&(pixels.start.x..pixels.end.x), area.min.x, scale.x, size.x);
        let down = overlaps(&(pixels.start.y..pixels.end.y), area.min.y, scale.y, size.y);
        let mut filtered = vec![[Vec4::ZERO; 2]; pixels.size().x as usize];
        let mut filtered_row = None;
        let mut colors = vec![Vec4::ZERO; filtered.len()];
        for rows in down.chunk_by(|first, second| first.pixel == second.pixel) {
            colors.fill(Vec4::ZERO);
            for row in rows {
                if filtered_row.replace(row.cell) != Some(row.cell) {
                    let cells = &self.cells[row.cell * size.x as usize..];
                    filtered.fill([Vec4::ZERO; 2]);
                    for overlap in &across {
                        let kind = self.kinds[usize::from(cells[overlap.cell])];
                        let [base, marker] = &mut filtered[overlap.pixel];
                        *base += kind.base * overlap.base;
                        *marker += kind.marker * overlap.marker;
                    }
                }
                for (color, [base, marker]) in colors.iter_mut().zip(&filtered) {
                    *color += base * row.base + marker * row.marker;
                }
            }
            put_row(pixels.start.y + rows[0].pixel as i32, &colors);
        }
    }
}

#[inline]
pub fn oblique_index(cell: Cell, axis: Axis, [u, v]: [Axis; 2], bounds: CellBox) -> usize {
    let column = (cell[v] - bounds.start[v]) * (bounds.end[u] - bounds.start[u]) + cell[u] - bounds.start[u];
    COLUMN_CELLS * column as usize + cell[axis] as usize % COLUMN_CELLS
}

/// Takes at least four samples along the side of a pixel, and one for each cell. A cell is convex, so a pixel whose
/// corners are in one cell needs only one.
fn supersample(
    pixels: CellRect,
    cells_per_pixel: f64,
    cell_at: impl Fn(DVec2) -> IVec3,
    color_of: impl Fn(IVec3) -> Vec4,
    mut put_row: impl FnMut(i32, &[Vec4]),
) {
    let side = (cells_per_pixel.ceil() as i32).max(4);
    // Each row of samples is shifted, so that no two share a column.
    let sample = |index: i32| {
        DVec2::new(f64::from(index % side * side + index / side) + 0.5, f64::from(index) + 0.5) / f64::from(side * side)
    };
    let samples: Vec<_> = (0..side * side).map(sample).collect();
    let corners =
        |y: i32| -> Vec<_> { (pixels.start.x..=pixels.end.x).map(|x| cell_at(IVec2::new(x, y).as_dvec2())).collect() };
    let mut above = corners(pixels.start.y);
    for y in pixels.start.y..pixels.end.y {
        let below = corners(y + 1);
        let color = |(x, (above, below)): (i32, (&[IVec3], &[IVec3]))| {
            if [above[1], below[0], below[1]] == [above[0]; 3] {
                return color_of(above[0]);
            }
            let pixel = IVec2::new(x, y).as_dvec2();
            samples.iter().map(|sample| color_of(cell_at(pixel + sample))).sum::<Vec4>() / samples.len() as f32
        };
        put_row(y, &(pixels.start.x..).zip(above.windows(2).zip(below.windows(2))).map(color).collect::<Vec<_>>());
        above = below;
    }
}
