//! Draws the 3D view as vector faces, and the route and the box that lie over it.

mod cell_faces;
mod coverage;
mod faces;
mod gradient;
mod overlay;
mod visible_faces;

pub use faces::{draw_faces, has_vector_faces};
pub use overlay::{draw_overlay, draw_route_ends, visible_and_hidden};
#[cfg(test)]
pub use visible_faces::VisibleFaces;
