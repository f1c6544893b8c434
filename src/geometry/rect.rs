//! Axis-aligned rectangles on a page, where y runs down.

use glam::{DVec2, IVec2};

/// An axis-aligned rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    /// The top left corner.
    pub min: DVec2,
    /// The bottom right corner.
    pub max: DVec2,
}

impl Rect {
    pub fn from_min_size(min: DVec2, size: DVec2) -> Self {
        Self { min, max: min + size }
    }

    pub fn from_centre_size(centre: DVec2, size: DVec2) -> Self {
        Self { min: centre - size / 2.0, max: centre + size / 2.0 }
    }

    /// The rectangle of this size whose top left corner is the origin.
    pub fn from_size(size: DVec2) -> Self {
        Self { min: DVec2::ZERO, max: size }
    }

    /// The smallest rectangle that holds the points, if there are any.
    pub fn bounding(points: impl IntoIterator<Item = DVec2>) -> Option<Self> {
        let mut points = points.into_iter();
        let first = points.next()?;
        let grow = |rect: Self, point| Self { min: rect.min.min(point), max: rect.max.max(point) };
        Some(points.fold(Self { min: first, max: first }, grow))
    }

    pub fn size(&self) -> DVec2 {
        self.max - self.min
    }

    pub fn centre(&self) -> DVec2 {
        self.min.midpoint(self.max)
    }

    /// Whether a point is inside the rectangle or on its edge.
    pub fn contains(&self, point: DVec2) -> bool {
        point.cmpge(self.min).all() && point.cmple(self.max).all()
    }

    pub fn contains_rect(&self, other: Self) -> bool {
        self.contains(other.min) && self.contains(other.max)
    }

    /// Rectangles that only touch do not overlap.
    pub fn overlaps(&self, other: Self) -> bool {
        self.min.cmplt(other.max).all() && other.min.cmplt(self.max).all()
    }

    /// Adds a margin on every side.
    pub fn expanded(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// Scales about the origin.
    pub fn scaled(self, factor: f64) -> Self {
        Self { min: self.min * factor, max: self.max * factor }
    }
}

/// A rectangle of whole cells in a section.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CellRect {
    pub start: IVec2,
    /// One past the last cell along each axis.
    pub end: IVec2,
}

impl CellRect {
    pub fn size(&self) -> IVec2 {
        self.end - self.start
    }

    pub fn contains(&self, position: IVec2) -> bool {
        position.cmpge(self.start).all() && position.cmplt(self.end).all()
    }
}

impl From<CellRect> for Rect {
    fn from(cells: CellRect) -> Self {
        Self { min: cells.start.as_dvec2(), max: cells.end.as_dvec2() }
    }
}
