//! A part of a section as pixels, for the window. The cost follows the number of pixels, not the size of the maze.
//!
//! A magnified layer is copied from one stamp for each kind of cell. A minified layer is box-filtered, from a jittered
//! sample of the cells where a pixel spans many. An oblique section is supersampled.

use std::ops::Range;

use glam::{DVec2, IVec2, UVec3};

use super::appearance::{CellAppearance, MARKER_SIDE, SectionPalette};
use super::axis_plane::AxisPlane;
use super::oblique::ObliquePlane;
use crate::axis::Axis;
use crate::maze::{BitVolume, Cell};
use crate::scene::{Rgb, Show};

/// The colour of what lies outside the maze, which is that of the window's panels.
pub const OUTSIDE: Rgb = Rgb([30, 34, 42]);
/// The smallest side of a cell, in pixels, at which markers and passages are drawn as shapes.
const MIN_SIDE_FOR_SYMBOLS: i32 = 5;
/// The smallest side of a cell, in pixels, at which lines are drawn between cells.
const MIN_SIDE_FOR_GRID: i32 = 10;
/// The most columns and rows of cells that one pixel samples.
const MAX_SAMPLED: IVec2 = IVec2::splat(4);
/// The same limit where cells can be counted a word at a time.
const MAX_COUNTED: IVec2 = IVec2::new(64, 8);

/// A rectangle of pixels in a section.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SectionRaster {
    pub plane: SectionPlane,
    /// The top left corner, in pixels from the page's origin.
    pub corner: IVec2,
    /// The scale, as [`snap_to_pixel_grid`] gives it.
    pub pixels_per_cell: f64,
    pub size: IVec2,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SectionPlane {
    Layer(AxisPlane),
    Oblique(ObliquePlane),
}

/// The largest scale up to this one with whole pixels to a cell, or whole cells to a pixel. Any other makes a moiré.
pub fn snap_to_pixel_grid(pixels_per_cell: f64) -> f64 {
    if pixels_per_cell >= 1.0 { pixels_per_cell.floor() } else { 1.0 / (1.0 / pixels_per_cell - 1e-9).ceil() }
}

impl SectionRaster {
    /// The pixels, row by row.
    pub fn pixels(&self, colors: &SectionPalette<'_>) -> Vec<Rgb> {
        match self.plane {
            SectionPlane::Layer(plane) if self.pixels_per_cell >= 1.0 => self.magnified(plane, colors),
            SectionPlane::Layer(plane) => self.minified(plane, colors),
            SectionPlane::Oblique(oblique) => self.supersampled(oblique, colors),
        }
    }

    fn map_pixels(&self, color: impl FnMut(IVec2) -> Rgb) -> Vec<Rgb> {
        (0..self.size.y)
            .flat_map(|y| (0..self.size.x).map(move |x| self.corner + IVec2::new(x, y)))
            .map(color)
            .collect()
    }

    fn magnified(&self, plane: AxisPlane, colors: &SectionPalette<'_>) -> Vec<Rgb> {
        let side = self.pixels_per_cell as i32;
        let start = (self.corner / side).max(IVec2::ZERO);
        let end = ((self.corner + self.size + side - 1) / side).min(plane.on_page(colors.scene.extent()));
        let mut pixels = vec![OUTSIDE; self.size.element_product() as usize];
        let mut stamps: Vec<(CellAppearance, Vec<Rgb>)> = Vec::new();
        for position in (start.y..end.y).flat_map(|y| (start.x..end.x).map(move |x| IVec2::new(x, y))) {
            let appearance = colors.appearance(plane.cell(position), Some(plane.axis));
            let index = stamps.iter().position(|(cached, _)| *cached == appearance).unwrap_or_else(|| {
                stamps.push((appearance, stamp(appearance, side, colors.background)));
                stamps.len() - 1
            });
            let (_, stamp) = &stamps[index];

            // The stamp is clipped to the raster, and copied a row at a time.
            let corner = position * side - self.corner;
            let min = corner.max(IVec2::ZERO);
            let max = (corner + side).min(self.size);
            let width = (max.x - min.x) as usize;
            for y in min.y..max.y {
                let source = ((y - corner.y) * side + min.x - corner.x) as usize;
                let target = (y * self.size.x + min.x) as usize;
                pixels[target..][..width].copy_from_slice(&stamp[source..][..width]);
            }
        }
        pixels
    }

    fn minified(&self, plane: AxisPlane, colors: &SectionPalette<'_>) -> Vec<Rgb> {
        let cells_per_pixel = self.pixels_per_cell.recip().round() as i32;
        let extent = plane.on_page(colors.scene.extent());
        // Rows that run along the maze's words can be counted.
        let can_count = plane.page_axes()[0] == Axis::X && colors.is_plain();
        let max_cells = if can_count { MAX_COUNTED } else { MAX_SAMPLED };
        self.map_pixels(|pixel| {
            let start = (pixel * cells_per_pixel).max(IVec2::ZERO);
            let end = ((pixel + 1) * cells_per_pixel).min(extent);
            if start.x >= end.x || start.y >= end.y {
                return OUTSIDE;
            }
            let random = jitter(pixel);
            let columns = random_subrange(start.x..end.x, max_cells.x, random);
            let rows = random_subrange(start.y..end.y, max_cells.y, random >> 12);
            if can_count {
                mean_by_counting(plane, colors, columns, rows)
            } else {
                mean_by_sampling(plane, colors, columns, rows)
            }
        })
    }

    fn supersampled(&self, oblique: ObliquePlane, colors: &SectionPalette<'_>) -> Vec<Rgb> {
        const SUBPIXELS: [[f64; 2]; 4] = [[0.0, 0.0], [0.5, 0.0], [0.0, 0.5], [0.5, 0.5]];
        // Neighbouring samples mostly fall in the same cell.
        let mut last_cell = None;
        let mut last_color = OUTSIDE;
        self.map_pixels(|pixel| {
            // The samples are jittered where cells are small, which would otherwise alias.
            let shift = if self.pixels_per_cell < 2.0 { f64::from(jitter(pixel) % 64) / 128.0 } else { 0.25 };
            let cell_at = |position: DVec2| -> Cell {
                oblique.point((position + shift) / self.pixels_per_cell).floor().as_ivec3().to_array()
            };
            let cells = SUBPIXELS.map(|subpixel| cell_at(pixel.as_dvec2() + DVec2::from(subpixel)));
            let color = weighted_mean(cells.into_iter().map(|cell| {
                if last_cell != Some(cell) {
                    last_cell = Some(cell);
                    last_color = oblique_cell_color(colors, cell);
                }
                (last_color, 1)
            }));
            let is_on_grid_line = self.pixels_per_cell >= MIN_SIDE_FOR_GRID.into()
                && colors.maze.walls.contains(cells[0])
                && [IVec2::X, IVec2::Y].into_iter().any(|step| cell_at((pixel + step).as_dvec2()) != cells[0]);
            if is_on_grid_line { with_grid_line(color) } else { color }
        })
    }
}

/// The pixels of one cell, row by row.
fn stamp(appearance: CellAppearance, side: i32, background: Rgb) -> Vec<Rgb> {
    if side < MIN_SIDE_FOR_SYMBOLS {
        return vec![appearance.centre_color(background); (side * side) as usize];
    }
    let symbol = appearance.passage.map(|(passage, color)| (passage.symbol(), color));
    let pixel = |index: i32| {
        let position = IVec2::new(index % side, index / side);
        let from_centre = ((position.as_dvec2() + 0.5) / f64::from(side) - 0.5).abs().max_element();
        let is_in_marker = from_centre <= MARKER_SIDE / 2.0;
        let color = if is_in_marker { appearance.centre_color(background) } else { appearance.base_color(background) };
        let is_on_border = position.min_element() == 0;
        match &symbol {
            Some((polygon, symbol_color)) if !is_on_border => {
                color.mix(*symbol_color, coverage(polygon, position, side))
            }
            _ if is_on_border && side >= MIN_SIDE_FOR_GRID => with_grid_line(color),
            _ => color,
        }
    };
    (0..side * side).map(pixel).collect()
}

/// The fraction of a stamp's pixel that a clockwise convex polygon in the unit square covers, from 4 × 4 samples.
fn coverage(polygon: &[DVec2], pixel: IVec2, side: i32) -> f32 {
    let samples = (0..16).map(|sample| {
        let subpixel = (IVec2::new(sample % 4, sample / 4).as_dvec2() + 0.5) / 4.0;
        (pixel.as_dvec2() + subpixel) / f64::from(side)
    });
    let is_inside = |point: &DVec2| {
        let mut edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
        edges.all(|(from, to)| (to - from).perp_dot(point - from) >= 0.0)
    };
    samples.filter(is_inside).count() as f32 / 16.0
}

fn with_grid_line(color: Rgb) -> Rgb {
    color.mix(Rgb([128; 3]), 0.35)
}

/// A cell's polygon may have no room for a marker, so all of it is tinted with the marker's colour.
#[inline]
fn oblique_cell_color(colors: &SectionPalette<'_>, cell: Cell) -> Rgb {
    if !colors.maze.walls.contains(cell) {
        return OUTSIDE;
    }
    let appearance = colors.appearance(cell, None);
    appearance.base_color(colors.background).mix(appearance.centre_color(colors.background), 0.55)
}

/// The mean colour of a block of cells, from the number of bits that are set in each row.
#[inline]
fn mean_by_counting(plane: AxisPlane, colors: &SectionPalette<'_>, columns: Range<i32>, rows: Range<i32>) -> Rgb {
    let maze = colors.maze;
    let style = &colors.scene.style;
    let total = (columns.len() * rows.len()) as u32;
    let mut walls = 0;
    let mut marked = 0;
    for y in rows {
        let first = plane.cell(IVec2::new(columns.start, y));
        let marks = if style.marks_conflicts() { row_bits(&maze.conflicts, first, columns.len()) } else { 0 };
        walls += (row_bits(&maze.walls, first, columns.len()) & !marks).count_ones();
        marked += marks.count_ones();
    }
    let [wall_color, open_color] = if style.show == Show::Walls {
        [colors.classes.solid, colors.background]
    } else {
        [colors.background, colors.classes.solid]
    };
    weighted_mean(
        [(wall_color, walls), (colors.classes.conflict, marked), (open_color, total - walls - marked)].into_iter(),
    )
}

/// The mean colour of a block of cells, from the appearance of each.
#[inline]
fn mean_by_sampling(plane: AxisPlane, colors: &SectionPalette<'_>, columns: Range<i32>, rows: Range<i32>) -> Rgb {
    let cells = rows.flat_map(|y| columns.clone().map(move |x| plane.cell(IVec2::new(x, y))));
    weighted_mean(cells.map(|cell| (colors.appearance(cell, Some(plane.axis)).centre_color(colors.background), 1)))
}

/// The bits of up to 64 cells along x, from `first` on.
fn row_bits(volume: &BitVolume, first: Cell, count: usize) -> u64 {
    let index = volume.bit_index(first);
    let low = volume.words()[index / 64];
    let high = volume.words().get(index / 64 + 1).copied().unwrap_or(0);
    let pair = u128::from(low) | (u128::from(high) << 64);
    (pair >> (index % 64)) as u64 & (u64::MAX >> (64 - count))
}

/// A 24-bit hash of a pixel's position.
fn jitter(pixel: IVec2) -> u32 {
    let mixed = (pixel.x as u32).wrapping_mul(0x9E37_79B1) ^ (pixel.y as u32).wrapping_mul(0x85EB_CA6B);
    (mixed ^ (mixed >> 15)).wrapping_mul(0xC2B2_AE35) >> 8
}

/// A part of `range` that is at most `max_len` long, and whose start `random` picks.
fn random_subrange(range: Range<i32>, max_len: i32, random: u32) -> Range<i32> {
    let spare = range.len() as i32 - max_len;
    if spare <= 0 {
        return range;
    }
    let start = range.start + (random % (spare as u32 + 1)) as i32;
    start..start + max_len
}

/// The rounded mean of colours, each of which comes with its weight.
fn weighted_mean(colors: impl Iterator<Item = (Rgb, u32)>) -> Rgb {
    let (sum, total) = colors.fold((UVec3::ZERO, 0), |(sum, total), (Rgb(color), weight)| {
        (sum + UVec3::from(color.map(u32::from)) * weight, total + weight)
    });
    Rgb(((sum + total / 2) / total).to_array().map(|channel| channel as u8))
}
