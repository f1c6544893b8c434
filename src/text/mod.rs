//! The font of a figure: finds it, shapes text in it, and breaks that text into lines.

mod font;
mod installed;
mod shaping;
#[cfg(test)]
mod tests;
mod typeface;
mod wrap;

pub use font::Font;
pub use shaping::{Cluster, GlyphRun, ShapedText};
pub use typeface::{REGULAR_INSTANCE, Typeface};
