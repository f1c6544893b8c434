//! Reads other people's files: volumes as `.npy`, `.vox` or text, and text in any common encoding.

mod detect;
mod encoding;
mod npy;
#[cfg(test)]
mod tests;
mod text;
mod vox;

pub use detect::read_volume;
pub use encoding::{decode, with_plain_line_ends};
