//! Rectangles, boxes and convex polygons.

mod aabb;
mod polygon;
mod rect;

pub use aabb::{Aabb, centre_of};
pub use polygon::{clip_polygon, convex_hull};
pub use rect::{CellRect, Rect};
