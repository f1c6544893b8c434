//! The cells of a section as one shape of a raster figure, whose cost follows its cells and its pixels.
//!
//! A pixel of a layer gets the exact mean colour of its area. One of an oblique section is supersampled.

use std::ops::Range;

use glam::{DVec2, IVec2, IVec3, Vec4};

use super::appearance::{MARKER_SIDE, SectionPalette};
use super::axis_plane::AxisPlane;
use super::oblique::{COLUMN_CELLS, ObliquePlane};
use crate::axis::Axis;
use crate::geometry::{CellRect, Rect};
use crate::maze::{Cell, CellBox};
use crate::scene::Rgb;

#[derive(Debug, PartialEq)]
pub struct CellGrid {
    layout: Layout,
    /// Each cell's index into `kinds`.
    cells: Vec<u16>,
    kinds: Vec<Kind>,
}

#[derive(Debug, PartialEq)]
enum Layout {
    /// The cells are in rows.
    Layer { size: IVec2 },
    /// The cells are in columns along `axis`, each at its layer's remainder by [`COLUMN_CELLS`].
    Oblique { plane: ObliquePlane, axis: Axis, bounds: CellBox, page: Rect },
}

/// The colours of a cell, with premultiplied alpha.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Kind {
    base: Vec4,
    /// What the marker adds to the base.
    marker: Vec4,
}

/// Numbers the kinds of cell as they turn up.
struct Kinds<'a> {
    colors: &'a SectionPalette<'a>,
    axis: Option<Axis>,
    list: Vec<Kind>,
    /// If a cell's kind follows from its wall and conflict bits, the kind of each pair of them.
    by_bits: Option<[Option<u16>; 4]>,
}

impl<'a> Kinds<'a> {
    /// Kind 0 is transparent.
    fn new(colors: &'a SectionPalette<'a>, axis: Option<Axis>) -> Self {
        let list = vec![Kind { base: Vec4::ZERO, marker: Vec4::ZERO }];
        Self { colors, axis, list, by_bits: colors.is_plain().then_some([None; 4]) }
    }

    #[inline]
    fn of(&mut self, cell: impl Fn() -> Cell, is_wall: u8, is_conflict: u8) -> u16 {
        let bits = usize::from((is_wall + 2 * is_conflict) % 4);
        self.by_bits.as_ref().and_then(|known| known[bits]).unwrap_or_else(|| self.look_up(cell(), bits))
    }

    fn look_up(&mut self, cell: Cell, bits: usize) -> u16 {
        let opaque = |Rgb([red, green, blue]): Rgb| Vec4::from([red, green, blue, u8::MAX].map(f32::from));
        let appearance = self.colors.appearance(cell, self.axis);
        let base = appearance.fill.or(appearance.tint).map_or(Vec4::ZERO, opaque);
        let kind = Kind { base, marker: appearance.marker.map_or(Vec4::ZERO, |color| opaque(color) - base) };
        let index = self.list.iter().position(|known| *known == kind).unwrap_or_else(|| {
            self.list.push(kind);
            self.list.len() - 1
        }) as u16;
        if let Some(known) = &mut self.by_bits {
            known[bits] = Some(index);
        }
        index
    }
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
    pub fn of_layer(colors: &SectionPalette<'_>, plane: AxisPlane, window: CellRect) -> Self {
        let size = window.size();
        let [right, _] = plane.page_axes();
        let mut kinds = Kinds::new(colors, Some(plane.axis));
        let mut cells = Vec::with_capacity(size.element_product() as usize);
        let [mut walls, mut conflicts] = [0; 2].map(|_| vec![0; size.x as usize]);
        for y in window.start.y..window.end.y {
            let cell = |x: usize| plane.cell(IVec2::new(window.start.x + x as i32, y));
            colors.maze.walls.unpack_line(cell(0), right, &mut walls);
            colors.maze.conflicts.unpack_line(cell(0), right, &mut conflicts);
            let bits = walls.iter().zip(&conflicts).enumerate();
            cells.extend(bits.map(|(x, (&is_wall, &is_conflict))| kinds.of(|| cell(x), is_wall, is_conflict)));
        }
        Self { layout: Layout::Layer { size }, cells, kinds: kinds.list }
    }

    /// The cells of the clip region, which take `page`. Their markers are no part of the grid, so the cells that have
    /// one come with it.
    pub fn of_oblique(colors: &SectionPalette<'_>, plane: ObliquePlane, page: Rect) -> (Self, Vec<Cell>) {
        let bounds = colors.scene.clip_region().cells;
        let axis = plane.column_axis();
        let [u, v] = axis.others();
        let mut kinds = Kinds::new(colors, None);
        let mut cells = vec![0; COLUMN_CELLS * bounds.range(u).len() * bounds.range(v).len()];
        let mut marked = Vec::new();
        for cell in plane.nearby_cells(bounds) {
            let kind = kinds.of(|| cell, colors.maze.is_wall(cell).into(), colors.maze.is_conflict(cell).into());
            cells[oblique_index(cell, axis, [u, v], bounds)] = kind;
            if kinds.list[usize::from(kind)].marker != Vec4::ZERO {
                marked.push(cell);
            }
        }
        (Self { layout: Layout::Oblique { plane, axis, bounds, page }, cells, kinds: kinds.list }, marked)
    }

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
            Layout::Oblique { plane, axis, bounds, page } => {
                let cells_per_pixel = page.size() / area.size();
                let others = axis.others();
                let cell_at = |pixel: DVec2| {
                    // Casting is quicker than rounding down, but goes towards zero.
                    (plane.point(page.min + (pixel - area.min) * cells_per_pixel) + 1.0).as_ivec3() - 1
                };
                let color_of = |cell: IVec3| match bounds.contains(cell.into()) {
                    true => self.kinds[usize::from(self.cells[oblique_index(cell.into(), axis, others, bounds)])].base,
                    false => Vec4::ZERO,
                };
                supersample(pixels, cells_per_pixel.x, cell_at, color_of, blend_row);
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
fn oblique_index(cell: Cell, axis: Axis, [u, v]: [Axis; 2], bounds: CellBox) -> usize {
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
