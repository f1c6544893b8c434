//! Which cells of the maze are shown.
//!
//! A [`Cut`] holds the settings, which fit a maze of any size. A [`ClipRegion`] is what they leave of one maze.

use std::fmt;
use std::ops::Range;

use glam::DVec3;

use crate::axis::Axis;
use crate::error::{Result, require};
use crate::geometry::Aabb;
use crate::maze::{Cell, CellBox, is_made_before};

/// The four cuts: a box to keep, an oblique plane, a box to remove and a limit on growth. A cell is shown if it passes all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cut {
    /// The layers to keep along each axis.
    pub clip: [LayerRange; 3],
    /// The plane as nx, ny, nz and d. It keeps the cells whose centre p has n·p ≤ d.
    pub plane: Option<[f64; 4]>,
    pub cutaway: Option<Cutaway>,
    /// The number of cells to keep, in the order they were generated.
    pub grown: Option<u64>,
}

/// A box of cells that is removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cutaway {
    /// The octant of the clip box that is nearest to the camera. It becomes a box when the camera is resolved.
    Corner,
    Box([LayerRange; 3]),
}

impl Cut {
    pub fn check(&self, extent: Cell) -> Result<()> {
        for axis in Axis::ALL {
            self.clip[axis].check(axis, extent[axis])?;
        }
        if let Some(Cutaway::Box(ranges)) = self.cutaway {
            for axis in Axis::ALL {
                ranges[axis].check(axis, extent[axis])?;
            }
            require!(ranges != [LayerRange::default(); 3], "the cutaway would remove the whole maze");
        }
        if let Some(plane) = self.plane {
            require!(plane.iter().all(|number| number.abs() <= 1e100), "the plane's numbers must lie within ±1e100");
            require!(
                plane[..3].iter().any(|part| part.abs() >= 1e-100),
                "the plane's normal is zero, so it has no direction"
            );
        }
        Ok(())
    }

    /// Adapts the cuts to a new maze: drops the limit on growth, and any cut that would leave nothing.
    pub fn adapt_to_extent(&mut self, extent: Cell) {
        for (range, length) in self.clip.iter_mut().zip(extent) {
            if range.start >= length {
                *range = LayerRange::default();
            }
        }
        self.grown = None;
        let clip = self.clip_region(extent);
        if clip.cutaway.is_none_or(|cutaway| cutaway == clip.cells) {
            self.cutaway = None;
        }
        if self.clip_region(extent).corners().is_empty() {
            self.plane = None;
        }
    }

    /// The first cell that has not been made yet, unless all have.
    pub fn growth_limit(&self, extent: Cell) -> Option<Cell> {
        nth_generated_cell(self.grown?, extent)
    }

    /// What the cuts leave of a maze of this extent.
    pub fn clip_region(&self, extent: Cell) -> ClipRegion {
        /// A corner that is not resolved yet is the one that the default camera faces.
        const TOWARD_DEFAULT_CAMERA: DVec3 = DVec3::new(1.0, 1.0, -1.0);
        let mut cells = cells_within(self.clip, extent);
        let growth_limit = self.growth_limit(extent);
        if let Some([_, _, z]) = growth_limit {
            cells.end[Axis::Z] = cells.end[Axis::Z].min(z + 1).max(cells.start[Axis::Z]);
        }
        let removed = self.cutaway.map(|cutaway| match cutaway {
            Cutaway::Corner => self.octant(TOWARD_DEFAULT_CAMERA, extent),
            Cutaway::Box(ranges) => ranges,
        });
        let cutaway = removed.and_then(|ranges| cells_within(ranges, extent).intersection(cells));
        ClipRegion { cells, plane: self.plane.map(plane_to_f32), cutaway, growth_limit }
    }

    /// The octant of the clip box that lies in this direction from its centre. It spans an axis of one layer.
    pub fn octant(&self, direction: DVec3, extent: Cell) -> [LayerRange; 3] {
        Axis::ALL.map(|axis| {
            let Range { start, end } = self.clip[axis].within(extent[axis]);
            match (end - start) / 2 {
                0 => LayerRange::default(),
                half if direction[axis] > 0.0 => LayerRange { start: end - half, end: None },
                half => LayerRange { start: 0, end: Some(start + half) },
            }
        })
    }
}

/// The cells of a maze that lie in a range along each axis.
fn cells_within(ranges: [LayerRange; 3], extent: Cell) -> CellBox {
    let ranges = Axis::ALL.map(|axis| ranges[axis].within(extent[axis]));
    CellBox { start: Axis::ALL.map(|axis| ranges[axis].start), end: Axis::ALL.map(|axis| ranges[axis].end) }
}

/// The range of each axis that is not whole, as in `z=10:20`.
pub fn range_texts(ranges: [LayerRange; 3]) -> Vec<String> {
    let limited_axes = Axis::ALL.into_iter().filter(|&axis| ranges[axis] != LayerRange::default());
    limited_axes.map(|axis| format!("{axis}={}", ranges[axis])).collect()
}

/// The cell with this index in the order of generation (x first, then y, then z), if the maze has so many.
fn nth_generated_cell(index: u64, extent: Cell) -> Option<Cell> {
    let [width, height, depth] = extent.map(|side| side as u64);
    let z = index / (width * height);
    (z < depth).then(|| [index % width, index / width % height, z].map(|coordinate| coordinate as i32))
}

/// Scales a plane by a power of two, which brings any normal into the range of `f32` without moving the plane.
fn plane_to_f32(plane: [f64; 4]) -> [f32; 4] {
    /// A plane with this offset is far outside any maze.
    const MAX_OFFSET: f64 = 1e7;
    let largest = plane[..3].iter().fold(0.0f64, |largest, component| largest.max(component.abs()));
    let scale = largest.log2().floor().exp2();
    plane.map(|number| (number / scale).clamp(-MAX_OFFSET, MAX_OFFSET) as f32)
}

/// The cells that the cuts leave of one maze.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClipRegion {
    pub cells: CellBox,
    /// As [`Cut::plane`], in the precision that the shaders have.
    pub plane: Option<[f32; 4]>,
    /// The part of `cells` that is removed.
    pub cutaway: Option<CellBox>,
    /// The first cell that has not been generated yet.
    pub growth_limit: Option<Cell>,
}

impl ClipRegion {
    /// Whether the cell passes all cuts. This must match the test in `shaders/draw/cells.wgsl`.
    pub fn contains(&self, cell: Cell) -> bool {
        let [x, y, z] = cell.map(|coordinate| coordinate as f32 + 0.5);
        self.cells.contains(cell)
            && self.plane.is_none_or(|[nx, ny, nz, d]| nx * x + ny * y + nz * z <= d)
            && self.cutaway.is_none_or(|cutaway| !cutaway.contains(cell))
            && self.growth_limit.is_none_or(|limit| is_made_before(cell, limit))
    }

    pub fn bounds(&self) -> Aabb {
        self.cells.into()
    }

    /// Roughly how far a point is from the region, in cells. It is 0 inside.
    pub fn distance_to(&self, point: DVec3) -> f64 {
        let past_plane = self.plane.map_or(0.0, |[nx, ny, nz, d]| {
            let normal = glam::Vec3::new(nx, ny, nz).as_dvec3();
            (normal.dot(point) - f64::from(d)) / normal.length()
        });
        let distance_to_box = |cells: CellBox| point.distance(Aabb::from(cells).nearest_point(point));
        let beside_cutaway = self.cutaway.into_iter().flat_map(|cutaway| self.cells.slabs_around(cutaway));
        let to_cells = beside_cutaway.map(distance_to_box).min_by(f64::total_cmp);
        to_cells.unwrap_or_else(|| distance_to_box(self.cells)).max(past_plane)
    }

    /// Whether the plane or the cutaway leaves nothing.
    pub fn is_empty(&self) -> bool {
        self.cutaway == Some(self.cells) || self.corners().is_empty()
    }

    /// Whether the box is a sheet, through whose open cells one sees.
    pub fn is_sheet(&self) -> bool {
        self.cells.size().into_iter().any(|side| side <= 2)
    }

    /// The corners of a convex solid that holds the whole region. There are none if the plane leaves nothing.
    pub fn corners(&self) -> Vec<DVec3> {
        let bounds = self.bounds();
        let Some([nx, ny, nz, d]) = self.plane.map(|plane| plane.map(f64::from)) else {
            return (0..8).map(|index| bounds.corner(index)).collect();
        };
        let normal = DVec3::new(nx, ny, nz);
        // The plane tests the centres of cells, so their corners may reach half a cell past it along each axis.
        let past_plane = |point: DVec3| normal.dot(point) - d - 0.5 * normal.abs().element_sum();

        // Each corner of the box that is inside the plane counts, and so does each point where an edge leaves it.
        let mut corners = Vec::new();
        for index in 0..8 {
            let inner = bounds.corner(index);
            if past_plane(inner) < 0.0 {
                corners.push(inner);
                for axis_bit in [1, 2, 4] {
                    let outer = bounds.corner(index ^ axis_bit);
                    if past_plane(outer) >= 0.0 {
                        let crossing = past_plane(inner) / (past_plane(inner) - past_plane(outer));
                        corners.push(inner.lerp(outer, crossing));
                    }
                }
            }
        }
        corners
    }
}

/// A half-open range of layers. Without an end, it runs to the end of the maze.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LayerRange {
    pub start: i32,
    pub end: Option<i32>,
}

impl LayerRange {
    /// The range from `start` to `end` on an axis of `length` cells.
    pub fn between(start: i32, end: i32, length: i32) -> Self {
        Self { start, end: (end < length).then_some(end) }
    }

    /// The layers that this range covers on an axis of `length` cells.
    pub fn within(self, length: i32) -> Range<i32> {
        self.start.min(length)..self.end.unwrap_or(length).min(length)
    }

    pub fn check(self, axis: Axis, length: i32) -> Result<()> {
        require!(self.end.is_none_or(|end| end > self.start), "{axis}={self} is empty: its end must be past its start");
        require!((0..length).contains(&self.start), "{axis}={self} is outside the maze, whose {axis} is 0:{length}");
        Ok(())
    }
}

impl fmt::Display for LayerRange {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.end {
            Some(end) => write!(out, "{}:{end}", self.start),
            None => write!(out, "{}:", self.start),
        }
    }
}

/// Evenly spaced cross-sections across one axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SectionRange {
    pub axis: Axis,
    pub range: LayerRange,
    pub step: usize,
}

impl SectionRange {
    /// The section of one layer. The layer `i32::MAX` gets no end, and is outside any maze.
    pub fn single(axis: Axis, layer: i32) -> Self {
        Self { axis, range: LayerRange { start: layer, end: layer.checked_add(1) }, step: 1 }
    }

    pub fn layers(&self, extent: Cell) -> impl ExactSizeIterator<Item = i32> + use<> {
        self.range.within(extent[self.axis]).step_by(self.step)
    }
}

impl fmt::Display for SectionRange {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}={}", self.axis, self.range)?;
        if self.step == 1 { Ok(()) } else { write!(out, ":{}", self.step) }
    }
}

/// What the `slice` command draws.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SliceSettings {
    /// The sections, in the order they were asked for. The scene of a 3D view has none.
    pub at: Vec<SectionRange>,
    /// Whether to draw the section along the oblique plane instead.
    pub is_oblique: bool,
}

impl SliceSettings {
    pub fn of(sections: SectionRange) -> Self {
        Self { at: vec![sections], is_oblique: false }
    }

    /// The axis and the layer of each section.
    pub fn layers(&self, extent: Cell) -> impl Iterator<Item = (Axis, i32)> {
        self.at.iter().flat_map(move |at| at.layers(extent).map(|layer| (at.axis, layer)))
    }
}
