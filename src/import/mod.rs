//! Reads other people's files: volumes as `.npy`, `.vox` or text, and text in any usual encoding.

mod encoding;

pub use encoding::{decode, with_plain_line_ends};
