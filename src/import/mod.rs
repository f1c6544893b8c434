//! Reads other people's files: volumes as `.npy`, `.vox` or text, and text in any usual encoding.

mod encoding;
mod npy;
mod rows;
#[cfg(test)]
mod tests;
mod volume;
mod vox;

pub use encoding::{decode, with_plain_line_ends};
pub use volume::read_volume;
