//! The part of a tile that the maze can cover. Nothing outside it is drawn.

use glam::{DVec2, UVec2};

use crate::geometry::convex_hull;
use crate::scene::Scene;
use crate::scene::layout::ViewTransform;

pub const MAX_SILHOUETTE_POINTS: usize = 16;

/// A rectangle of a picture's pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tile {
    pub origin: [u32; 2],
    pub size: [u32; 2],
    /// Along each axis of a pixel.
    pub samples: u32,
}

/// A convex polygon, in the picture's pixels.
pub struct Silhouette {
    pub tile: Tile,
    corners: Vec<DVec2>,
}

impl Silhouette {
    /// The silhouette of the kept cells, with a margin; or the whole tile, where the eye is too near for there to be one.
    pub fn new(scene: &Scene, view: &ViewTransform, tile: Tile) -> Self {
        const MARGIN: f64 = 2.0;
        const SQUARE: [DVec2; 4] = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];
        let [origin, size] = [tile.origin, tile.size].map(|pixels| UVec2::from(pixels).as_dvec2());
        let is_near = |pixel: &DVec2| (pixel - origin).abs().max_element() < 16.0 * size.min_element();
        let pixels: Option<Vec<_>> =
            scene.clip_region().corners().into_iter().map(|corner| view.project(corner).filter(is_near)).collect();
        let padded = |pixel: DVec2| SQUARE.map(|unit| pixel + (2.0 * unit - 1.0) * MARGIN);
        let hull = pixels.map(|pixels| convex_hull(pixels.into_iter().flat_map(padded).collect()));
        let hull = hull.filter(|hull| (3..=MAX_SILHOUETTE_POINTS).contains(&hull.len()));
        Self { tile, corners: hull.unwrap_or_else(|| SQUARE.map(|unit| origin + unit * size).to_vec()) }
    }

    pub fn in_clip_space(&self) -> [[f32; 4]; MAX_SILHOUETTE_POINTS] {
        let [origin, size] = [self.tile.origin, self.tile.size].map(|pixels| UVec2::from(pixels).as_dvec2());
        std::array::from_fn(|index| {
            let corner = ((self.corners[index.min(self.corners.len() - 1)] - origin) * 2.0 / size - 1.0).as_vec2();
            [corner.x, -corner.y, 0.0, 1.0]
        })
    }

    /// The tile's columns that the outline reaches within these rows of the picture.
    pub fn columns(&self, rows: std::ops::Range<u32>) -> std::ops::Range<u32> {
        let [top, bottom] = [rows.start, rows.end].map(f64::from);
        let (mut left, mut right) = (f64::INFINITY, f64::NEG_INFINITY);
        for (from, to) in self.corners.iter().zip(self.corners.iter().cycle().skip(1)) {
            if from.y != to.y && from.y.max(to.y) >= top && from.y.min(to.y) <= bottom {
                for y in [top, bottom] {
                    let x = from.x + (to.x - from.x) * ((y - from.y) / (to.y - from.y)).clamp(0.0, 1.0);
                    (left, right) = (left.min(x), right.max(x));
                }
            }
        }
        let first = self.tile.origin[0];
        (left as u32).max(first)..(right.ceil() as u32).min(first + self.tile.size[0])
    }
}
