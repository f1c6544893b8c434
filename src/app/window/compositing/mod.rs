//! Combines the panels and the 3D view into one frame, and redraws only what changed.

mod blit;
mod compositor;
mod damage;

pub use compositor::Compositor;
