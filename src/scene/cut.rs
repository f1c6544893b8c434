//! Which cells of the maze are shown.

use std::fmt;

use glam::DVec3;

use crate::axis::Axis;
use crate::error::{Result, require};
use crate::geometry::Aabb;
use crate::maze::{Cell, CellBox};

/// A half-open range of layers. Without an end, it runs to the maze's.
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

    pub fn within(self, length: i32) -> std::ops::Range<i32> {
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
        write!(out, "{}:{}", self.start, self.end.map_or(String::new(), |end| end.to_string()))
    }
}

/// Cross-sections across one axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SectionRange {
    pub axis: Axis,
    pub range: LayerRange,
    pub step: usize,
}

impl SectionRange {
    pub fn single(axis: Axis, layer: i32) -> Self {
        Self { axis, range: LayerRange { start: layer, end: Some(layer + 1) }, step: 1 }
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

/// What `slice` draws.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SliceSettings {
    /// In the order asked. The scene of a 3D view has none.
    pub at: Vec<SectionRange>,
    /// Whether it is the section along the oblique plane instead.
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

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cut {
    pub clip: [LayerRange; 3],
    /// nx, ny, nz and d: keeps the cells whose centre p has n·p ≤ d.
    pub plane: Option<[f64; 4]>,
    /// Keeps only this many cells, in the order they were made.
    pub grown: Option<u64>,
}

impl Cut {
    pub fn check(&self, extent: Cell) -> Result<()> {
        Axis::ALL.into_iter().try_for_each(|axis| self.clip[axis].check(axis, extent[axis]))?;
        if let Some(plane) = self.plane {
            require!(plane.iter().all(|number| number.abs() <= 1e100), "the plane's numbers must lie within ±1e100");
            require!(
                plane[..3].iter().any(|part| part.abs() >= 1e-100),
                "the plane's normal is zero, so it has no direction"
            );
        }
        Ok(())
    }

    pub fn drop_what_misses(&mut self, extent: Cell) {
        for (span, length) in self.clip.iter_mut().zip(extent) {
            if span.start >= length {
                *span = LayerRange::default();
            }
        }
        self.grown = None;
        if self.clip_region(extent).corners().is_empty() {
            self.plane = None;
        }
    }

    pub fn clip_texts(&self) -> Vec<String> {
        let clipped = self.clip.iter().zip(Axis::ALL).filter(|(span, _)| **span != LayerRange::default());
        clipped.map(|(span, axis)| format!("{axis}={span}")).collect()
    }

    pub fn clip_region(&self, extent: Cell) -> ClipRegion {
        let ranges: [_; 3] = Axis::ALL.map(|axis| self.clip[axis].within(extent[axis]));
        let (low, mut high) = (ranges.clone().map(|range| range.start), ranges.map(|range| range.end));
        let [width, height, depth] = extent.map(|side| side as u64);
        let frontier = self.grown.filter(|grown| grown / (width * height) < depth).map(|grown| {
            [grown % width, grown / width % height, grown / (width * height)].map(|coordinate| coordinate as i32)
        });
        if let Some([_, _, z]) = frontier {
            high[2] = high[2].min(z + 1).max(low[2]);
        }
        let plane = self.plane.map(|plane| {
            // A power of two brings any normal into the range of f32 without moving the plane.
            let largest = plane[..3].iter().fold(0.0f64, |largest, part| largest.max(part.abs()));
            plane.map(|number| (number / largest.log2().floor().exp2()).clamp(-1e7, 1e7) as f32)
        });
        ClipRegion { cells: CellBox { start: low, end: high }, plane, growth_limit: frontier }
    }
}

/// The cuts, made definite for one maze. `shaders/cells.wgsl` has its twin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClipRegion {
    pub cells: CellBox,
    pub plane: Option<[f32; 4]>,
    /// The first cell that has not been made yet.
    pub growth_limit: Option<Cell>,
}

impl ClipRegion {
    pub fn contains(&self, cell: Cell) -> bool {
        let [x, y, z] = cell.map(|coordinate| coordinate as f32 + 0.5);
        self.cells.contains(cell)
            && self.plane.is_none_or(|[nx, ny, nz, d]| nx * x + ny * y + nz * z <= d)
            && self.growth_limit.is_none_or(|[x, y, z]| [cell[2], cell[1], cell[0]] < [z, y, x])
    }

    pub fn bounds(&self) -> Aabb {
        self.cells.into()
    }

    /// Roughly how far a point is from the kept cells; 0 among them.
    pub fn distance_to(&self, point: DVec3) -> f64 {
        let past_plane = self.plane.map_or(0.0, |[nx, ny, nz, d]| {
            let normal = glam::Vec3::new(nx, ny, nz).as_dvec3();
            (normal.dot(point) - f64::from(d)) / normal.length()
        });
        point.distance(self.bounds().nearest_point(point)).max(past_plane)
    }

    /// Whether the box is a sheet, through whose open cells one sees.
    pub fn is_thin(&self) -> bool {
        self.cells.size().into_iter().any(|side| side <= 2)
    }

    /// The corners of a convex solid that holds all kept cells; none if the plane keeps nothing.
    pub fn corners(&self) -> Vec<DVec3> {
        let bounds = self.bounds();
        let corner = |index| bounds.corner(index);
        let Some([nx, ny, nz, d]) = self.plane.map(|plane| plane.map(f64::from)) else {
            return (0..8).map(corner).collect();
        };
        let normal = DVec3::new(nx, ny, nz);
        let excess = |point: DVec3| normal.dot(point) - d - 0.5 * normal.abs().element_sum();
        let mut corners = Vec::new();
        for number in (0..8).filter(|&number| excess(corner(number)) < 0.0) {
            let inner = corner(number);
            corners.push(inner);
            let outer = Axis::ALL
                .into_iter()
                .map(|axis| corner(number ^ 1 << axis as usize))
                .filter(|&other| excess(other) >= 0.0);
            corners.extend(outer.map(|outer| inner.lerp(outer, excess(inner) / (excess(inner) - excess(outer)))));
        }
        corners
    }
}
