//! Holds a maze in GPU textures, and generates one there.

pub mod bit_texture;
mod bricks;
pub mod generate;
mod rules;
mod textures;

pub use textures::{GpuMaze, make_maze};
