//! Traces rays and shades faces on the CPU, for picking and for vector figures.

mod cells;
mod face;
mod pick;
mod ray;
mod shading;
mod simd;
#[cfg(test)]
mod tests;
mod traversal;

pub use face::{Face, MazeView};
pub use pick::{pick, pick_before};
pub use shading::FaceShader;
