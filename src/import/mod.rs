//! Reads other people's files: volumes as arrays, voxel models, pictures, stacks or text.
//!
//! A reader either knows what a file means or refuses it, because a wrong guess gives a maze that looks plausible.

mod array;
mod binarise;
mod detect;
mod encoding;
mod input;
mod npy;
mod npz;
mod picture;
mod reading;
mod survey;
#[cfg(test)]
mod tests;
mod text;
mod tiff;
mod values;
mod vox;

pub use detect::Format;
pub use encoding::{decode, with_plain_line_ends};
pub use input::{Input, STANDARD_INPUT, open_for_reading};
pub use picture::broken_png;
pub use reading::{Conventions, VoxOutline};
pub use survey::Survey;
pub use values::Values;
pub use vox::OWN_FILE_MARK;
