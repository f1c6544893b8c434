//! Lays out a figure: its size, the room for its text, and the camera pose that fills the rest.

mod font;
mod framing;
mod legend;
mod view_transform;

pub use font::{FONT, font, glyphs, text_width, wrap_text};
pub use legend::LegendEntry;
pub use view_transform::{ViewTransform, clip_polygon, convex_hull};
