//! How thick the solid cells are drawn.

use std::fmt;

use glam::FloatExt;

use super::io::parse::{parse_number, unless_auto};
use crate::error::{Result, require};

/// The side of the cube that a solid cell keeps, as a fraction of the cell's. [`super::ShownSolid`] has the shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Thickness {
    /// Whole from outside the maze, and [`Thickness::INSIDE`] from inside.
    Auto,
    Fixed(f64),
}

impl Thickness {
    pub const WHOLE: Self = Self::Fixed(1.0);
    pub const MIN: f64 = 0.1;
    pub const INSIDE: f64 = 0.35;

    pub fn parse(text: &str) -> Result<Self> {
        Ok(unless_auto(text, parse_number)?.map_or(Self::Auto, Self::Fixed))
    }

    pub fn check(self) -> Result<()> {
        if let Self::Fixed(thickness) = self {
            require!((Self::MIN..=1.0).contains(&thickness), "the thickness must be from {} to 1, or auto", Self::MIN);
        }
        Ok(())
    }

    /// The thickness for a camera whose `nearness` runs from 0, well outside the maze, to 1 at its surface and inside.
    pub fn at(self, nearness: f64) -> f64 {
        match self {
            Self::Auto if nearness >= 1.0 => Self::INSIDE,
            Self::Auto => 1.0.lerp(Self::INSIDE, nearness * nearness * (3.0 - 2.0 * nearness)),
            Self::Fixed(thickness) => thickness,
        }
    }
}

impl fmt::Display for Thickness {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => out.write_str("auto"),
            Self::Fixed(thickness) => thickness.fmt(out),
        }
    }
}
