//! The ray caster that runs on the CPU. Pixels, picking and the faces of vector figures all use its traversal and its
//! shading.

mod cells;
mod colors;
mod face;
mod face_shader;
mod lights;
mod lines;
mod pick;
mod ray;
mod shading;
mod simd;
mod surface;
#[cfg(test)]
mod tests;
mod traversal;

pub use face::{Face, MazeView};
pub use face_shader::FaceShader;
pub use pick::{pick, pick_before};
