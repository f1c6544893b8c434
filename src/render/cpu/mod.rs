//! Traces rays and shades faces on the CPU, for picking and for vector figures.

mod face;
mod pick;
mod shading;
mod simd;

pub use face::{Face, MazeView};
pub use pick::{pick, pick_before};
pub use shading::FaceShader;
