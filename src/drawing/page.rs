//! A drawing with a printed size.

use glam::DVec2;

use super::Drawing;

/// A drawing with its size in its own units and on paper.
pub struct Page {
    pub drawing: Drawing,
    pub size: DVec2,
    pub inches: DVec2,
}

impl Page {
    pub fn points_per_unit(&self) -> f64 {
        72.0 * self.inches.x / self.size.x
    }
}
