//! The ray caster that runs on the CPU. Pixels, picking and the faces of vector figures all use its traversal and its
//! shading.

mod cells;
mod colors;
mod face;
mod face_shader;
mod ground;
mod image;
mod lights;
mod lines;
mod near_markers;
mod pick;
mod ray;
mod shading;
mod simd;
mod surface;
#[cfg(test)]
mod tests;
mod thin_traversal;
mod tiled_volume;
mod traversal;
mod volumes;

pub use face::{Face, MazeView};
pub use face_shader::FaceShader;
pub use image::RayCaster;
pub use pick::{pick, pick_before};
pub use volumes::CpuVolumes;
