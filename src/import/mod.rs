//! Reads other people's files: volumes as arrays, voxel models, pictures or text, and text in any common encoding.

mod binarise;
mod detect;
mod encoding;
mod image;
mod input;
mod npy;
mod npz;
#[cfg(test)]
mod tests;
mod text;
mod vox;
mod warning;

pub use detect::Format;
pub use encoding::{decode, with_plain_line_ends};
pub use image::broken_png;
pub use input::{Input, STANDARD_INPUT, open_for_reading};
pub use vox::OWN_FILE_MARK;
pub use warning::ImportWarning;
