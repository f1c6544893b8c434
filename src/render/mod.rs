//! Turns a scene into the pixels of the 3D view.

pub mod cpu;
pub mod gpu;
mod highlights;
pub mod lighting;
mod shared_constants;
mod silhouette;
#[cfg(test)]
mod test_scenes;

pub use highlights::Highlights;
pub use silhouette::Tile;
