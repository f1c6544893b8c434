//! A drawing with a printed size.

use glam::DVec2;

use super::Drawing;
use crate::scene::POINTS_PER_INCH;

pub struct Page {
    pub drawing: Drawing,
    /// The page's size in the drawing's own units.
    pub size: DVec2,
    /// The page's size in print.
    pub inches: DVec2,
}

impl Page {
    pub fn points_per_unit(&self) -> f64 {
        POINTS_PER_INCH * self.inches.x / self.size.x
    }
}
