//! A part of a section as pixels, for the window. The cost follows the pixels, and not the size of the maze.

use std::ops::Range;

use glam::{DVec2, IVec2, UVec3};

use super::appearance::{CellAppearance, MARKER_SIDE, Passage, SectionPalette};
use super::axis_plane::AxisPlane;
use super::oblique::ObliquePlane;
use crate::axis::Axis;
use crate::maze::{BitVolume, Cell};
use crate::scene::{ColorMode, Rgb, Show};

pub const OUTSIDE: Rgb = Rgb([70, 78, 92]);
/// In pixels to a cell, the least scales at which signs and the lines between cells are drawn.
const ROOM_FOR_SIGNS: i32 = 5;
const ROOM_FOR_LINES: i32 = 10;
/// A pixel that spans more cells than this a side takes the colours of so many, from a place that follows no pattern.
const MAX_SAMPLED: i32 = 4;
/// Where walls can be counted a word at a time, so many rows of up to 64 cells.
const MAX_COUNTED_ROWS: i32 = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SectionPlane {
    Layer(AxisPlane),
    Oblique(ObliquePlane),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SectionRaster {
    pub plane: SectionPlane,
    /// In pixels from the page's origin.
    pub corner: IVec2,
    /// As [`crisp`] gives it.
    pub pixels_per_cell: f64,
    pub size: IVec2,
}

/// The largest scale up to this one with whole pixels to a cell, or whole cells to a pixel. Any other makes a moiré.
pub fn snap_to_pixel_grid(pixels_per_cell: f64) -> f64 {
    if pixels_per_cell >= 1.0 { pixels_per_cell.floor() } else { 1.0 / (1.0 / pixels_per_cell - 1e-9).ceil() }
}

fn scatter(pixel: IVec2) -> u32 {
    let mixed = (pixel.x as u32).wrapping_mul(0x9E37_79B1) ^ (pixel.y as u32).wrapping_mul(0x85EB_CA6B);
    (mixed ^ mixed >> 15).wrapping_mul(0xC2B2_AE35) >> 8
}

/// At most `most` of a range, in one piece that starts anywhere.
fn part_of(range: Range<i32>, most: i32, chance: u32) -> Range<i32> {
    let spare = range.len() as i32 - most;
    if spare <= 0 {
        return range;
    }
    let start = range.start + (chance % (spare as u32 + 1)) as i32;
    start..start + most
}

/// Each colour comes with its weight.
fn mean(colors: impl Iterator<Item = (Rgb, u32)>) -> Rgb {
    let (sum, total) = colors.fold((UVec3::ZERO, 0), |(sum, total), (Rgb(color), weight)| {
        (sum + UVec3::from(color.map(u32::from)) * weight, total + weight)
    });
    Rgb(((sum + total / 2) / total).to_array().map(|channel| channel as u8))
}

/// The bits of up to 64 cells along x, from `first` on.
fn run(volume: &BitVolume, first: Cell, count: usize) -> u64 {
    let (index, words) = (volume.bit_index(first), volume.words());
    let pair = u128::from(words[index / 64]) | u128::from(words.get(index / 64 + 1).copied().unwrap_or(0)) << 64;
    (pair >> (index % 64)) as u64 & u64::MAX >> (64 - count)
}

/// The colour of a cell that has no room for shapes.
fn plain_color(look: CellAppearance, paper: Rgb) -> Rgb {
    look.marker.or(look.fill).or(look.tint).unwrap_or(paper)
}

/// The pixels of one cell, row by row.
fn stamp(look: CellAppearance, side: i32, paper: Rgb) -> Vec<Rgb> {
    let sign = look.passage.map(|(way, color): (Passage, _)| (way.symbol(), color));
    let pixel = |index: i32| {
        let position = IVec2::new(index % side, index / side);
        let from_middle = ((position.as_dvec2() + 0.5) / f64::from(side) - 0.5).abs().max_element();
        let color =
            look.marker.filter(|_| from_middle <= MARKER_SIDE / 2.0).or(look.fill).or(look.tint).unwrap_or(paper);
        let Some((corners, tint)) = sign.as_ref().filter(|_| position.min_element() > 0) else {
            return if side >= ROOM_FOR_LINES && position.min_element() == 0 {
                color.mix(Rgb([128; 3]), 0.35)
            } else {
                color
            };
        };
        let samples = (0..16).map(|sample| {
            (position.as_dvec2() + (DVec2::new((sample % 4).into(), (sample / 4).into()) + 0.5) / 4.0) / f64::from(side)
        });
        let is_within = |point: &DVec2| {
            corners
                .iter()
                .zip(corners.iter().cycle().skip(1))
                .all(|(from, to)| (to - from).perp_dot(point - from) >= 0.0)
        };
        color.mix(*tint, samples.filter(is_within).count() as f32 / 16.0)
    };
    if side < ROOM_FOR_SIGNS {
        vec![plain_color(look, paper); (side * side) as usize]
    } else {
        (0..side * side).map(pixel).collect()
    }
}

impl SectionRaster {
    /// Row by row.
    pub fn pixels(&self, colors: &SectionPalette<'_>) -> Vec<Rgb> {
        match self.plane {
            SectionPlane::Layer(plane) if self.pixels_per_cell >= 1.0 => self.enlarged(plane, colors),
            SectionPlane::Layer(plane) => self.reduced(plane, colors),
            SectionPlane::Oblique(oblique) => self.sampled(oblique, colors),
        }
    }

    fn each_pixel(&self, color: impl FnMut(IVec2) -> Rgb) -> Vec<Rgb> {
        (0..self.size.y)
            .flat_map(|y| (0..self.size.x).map(move |x| self.corner + IVec2::new(x, y)))
            .map(color)
            .collect()
    }

    fn enlarged(&self, plane: AxisPlane, colors: &SectionPalette<'_>) -> Vec<Rgb> {
        let (side, extent) = (self.pixels_per_cell as i32, plane.on_page(colors.scene.extent()));
        let first = (self.corner / side).max(IVec2::ZERO);
        let end = ((self.corner + self.size + side - 1) / side).min(extent);
        let (mut pixels, mut stamps) =
            (vec![OUTSIDE; self.size.element_product() as usize], Vec::<(CellAppearance, Vec<Rgb>)>::new());
        for position in (first.y..end.y).flat_map(|y| (first.x..end.x).map(move |x| IVec2::new(x, y))) {
            let look = colors.appearance(plane.cell(position), Some(plane.axis));
            let known = stamps.iter().position(|(known, _)| *known == look).unwrap_or_else(|| {
                stamps.push((look, stamp(look, side, colors.background)));
                stamps.len() - 1
            });
            let corner = position * side - self.corner;
            let (low, high) = (corner.max(IVec2::ZERO), (corner + side).min(self.size));
            for y in low.y..high.y {
                let row = &stamps[known].1[((y - corner.y) * side + low.x - corner.x) as usize..]
                    [..(high.x - low.x) as usize];
                pixels[(y * self.size.x + low.x) as usize..][..row.len()].copy_from_slice(row);
            }
        }
        pixels
    }

    fn reduced(&self, plane: AxisPlane, colors: &SectionPalette<'_>) -> Vec<Rgb> {
        let (side, extent) = (self.pixels_per_cell.recip().round() as i32, plane.on_page(colors.scene.extent()));
        let (maze, style) = (colors.maze, &colors.scene.style);
        let has_more = colors.scene.secondary_mark().is_some()
            || style.show_stranded
            || style.ghost
            || !style.conflict_contexts.is_empty();
        let can_count = plane.page_axes()[0] == Axis::X
            && style.color == ColorMode::Plain
            && style.show != Show::Conflicts
            && !has_more;
        self.each_pixel(|pixel| {
            let [columns, rows] =
                [0, 1].map(|axis| (pixel[axis] * side).max(0)..((pixel[axis] + 1) * side).min(extent[axis]));
            if columns.is_empty() || rows.is_empty() {
                return OUTSIDE;
            }
            let (most, chance) = (if can_count { [64, MAX_COUNTED_ROWS] } else { [MAX_SAMPLED; 2] }, scatter(pixel));
            let (columns, rows) = (part_of(columns, most[0], chance), part_of(rows, most[1], chance >> 12));
            if !can_count {
                let cells = rows.flat_map(|y| columns.clone().map(move |x| plane.cell(IVec2::new(x, y))));
                return mean(
                    cells.map(|cell| (plain_color(colors.appearance(cell, Some(plane.axis)), colors.background), 1)),
                );
            }
            let (mut walls, mut marked, all) = (0, 0, (columns.len() * rows.len()) as u32);
            for first in rows.map(|y| plane.cell(IVec2::new(columns.start, y))) {
                let marks = if style.marks_conflicts() { run(&maze.conflicts, first, columns.len()) } else { 0 };
                walls += (run(&maze.walls, first, columns.len()) & !marks).count_ones();
                marked += marks.count_ones();
            }
            let [wall, open] = if style.show == Show::Walls {
                [colors.solid, colors.background]
            } else {
                [colors.background, colors.solid]
            };
            mean([(wall, walls), (style.conflict_color, marked), (open, all - walls - marked)].into_iter())
        })
    }

    fn sampled(&self, oblique: ObliquePlane, colors: &SectionPalette<'_>) -> Vec<Rgb> {
        let mut last = (None, OUTSIDE);
        self.each_pixel(|pixel| {
            // Small cells are sampled at places that follow no pattern.
            let shift = if self.pixels_per_cell < 2.0 { f64::from(scatter(pixel) % 64) / 128.0 } else { 0.25 };
            let cells = [[0.0, 0.0], [0.5, 0.0], [0.0, 0.5], [0.5, 0.5]].map(|within| {
                oblique
                    .point((pixel.as_dvec2() + DVec2::from(within) + shift) / self.pixels_per_cell)
                    .floor()
                    .as_ivec3()
                    .to_array()
            });
            let color = mean(cells.into_iter().map(|cell| {
                if last.0 != Some(cell) {
                    let look = colors.maze.walls.contains(cell).then(|| colors.appearance(cell, None));
                    // A polygon may have no room for a marker, so it is tinted.
                    let tinted = |look: CellAppearance| {
                        plain_color(CellAppearance { marker: None, ..look }, colors.background)
                            .mix(plain_color(look, colors.background), 0.55)
                    };
                    last = (Some(cell), look.map_or(OUTSIDE, tinted));
                }
                (last.1, 1)
            }));
            if self.pixels_per_cell < ROOM_FOR_LINES.into() || !colors.maze.walls.contains(cells[0]) {
                return color;
            }
            let cell_at = |step: IVec2| {
                oblique.point(((pixel + step).as_dvec2() + shift) / self.pixels_per_cell).floor().as_ivec3().to_array()
            };
            if [IVec2::X, IVec2::Y].into_iter().any(|step| cell_at(step) != cells[0]) {
                color.mix(Rgb([128; 3]), 0.35)
            } else {
                color
            }
        })
    }
}
