//! The part of a tile that the maze can cover. Nothing outside it is drawn.

use std::ops::Range;

use glam::{DVec2, UVec2};

use crate::geometry::convex_hull;
use crate::scene::Scene;
use crate::scene::layout::ViewTransform;

const MARGIN_PIXELS: f64 = 2.0;
/// A corner that is farther from the tile than this many times its shorter side is too far away to use.
const MAX_CORNER_DISTANCE: f64 = 16.0;
const UNIT_SQUARE: [DVec2; 4] = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];

/// A rectangle of an image's pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tile {
    pub origin: [u32; 2],
    pub size: [u32; 2],
    /// The number of samples along each side of a pixel.
    pub samples: u32,
}

impl Tile {
    pub fn sample_count(&self) -> f64 {
        self.size_vector().element_product() * f64::from(self.samples.pow(2))
    }

    fn origin_vector(&self) -> DVec2 {
        UVec2::from(self.origin).as_dvec2()
    }

    fn size_vector(&self) -> DVec2 {
        UVec2::from(self.size).as_dvec2()
    }
}

/// A convex polygon around all that can be seen, in the image's pixels.
pub struct Silhouette {
    pub tile: Tile,
    corners: Vec<DVec2>,
}

impl Silhouette {
    /// The silhouette of the clip region, with a margin; or the whole tile, where the camera is too near for one.
    pub fn new(scene: &Scene, view: &ViewTransform, tile: Tile) -> Self {
        let whole_tile = || UNIT_SQUARE.map(|unit| tile.origin_vector() + unit * tile.size_vector()).to_vec();
        Self { tile, corners: clip_region_hull(scene, view, tile).unwrap_or_else(whole_tile) }
    }

    /// The part of the tile around the silhouette, which has at least one pixel.
    pub fn bounds(&self) -> Tile {
        let [start, end] = [self.tile.origin_vector(), self.tile.origin_vector() + self.tile.size_vector()];
        let low = self.corners.iter().copied().fold(DVec2::MAX, DVec2::min).floor().clamp(start, end - 1.0);
        let high = self.corners.iter().copied().fold(DVec2::MIN, DVec2::max).ceil().clamp(low + 1.0, end);
        Tile { origin: low.as_uvec2().into(), size: (high - low).as_uvec2().into(), ..self.tile }
    }

    /// The tile's columns that the silhouette reaches within these rows of the image.
    pub fn columns(&self, rows: Range<u32>) -> Range<u32> {
        let [top, bottom] = [rows.start, rows.end].map(f64::from);
        let mut left = f64::INFINITY;
        let mut right = f64::NEG_INFINITY;
        for (from, to) in self.corners.iter().zip(self.corners.iter().cycle().skip(1)) {
            let crosses_rows = from.y != to.y && from.y.max(to.y) >= top && from.y.min(to.y) <= bottom;
            if crosses_rows {
                for y in [top, bottom] {
                    let x = from.x + (to.x - from.x) * ((y - from.y) / (to.y - from.y)).clamp(0.0, 1.0);
                    left = left.min(x);
                    right = right.max(x);
                }
            }
        }
        let first = self.tile.origin[0];
        (left as u32).max(first)..(right.ceil() as u32).min(first + self.tile.size[0])
    }
}

/// The convex hull of the clip region's projected corners, unless one is behind the camera or far from the tile.
fn clip_region_hull(scene: &Scene, view: &ViewTransform, tile: Tile) -> Option<Vec<DVec2>> {
    let max_distance = MAX_CORNER_DISTANCE * tile.size_vector().min_element();
    let is_near = |pixel: &DVec2| (pixel - tile.origin_vector()).abs().max_element() < max_distance;
    let mut points = Vec::new();
    for corner in scene.clip_region().corners() {
        let pixel = view.project(corner).filter(is_near)?;
        points.extend(UNIT_SQUARE.map(|unit| pixel + (2.0 * unit - 1.0) * MARGIN_PIXELS));
    }
    let hull = convex_hull(points);
    (hull.len() >= 3).then_some(hull)
}
