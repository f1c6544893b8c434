//! Turns a scene into the pixels of the 3D view.

pub mod cpu;
pub mod gpu;
pub mod lighting;
mod shared_constants;
