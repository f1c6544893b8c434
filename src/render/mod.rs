//! Turns a scene into the pixels of the 3D view. The window, figures and videos all draw through [`MazeRenderer`].

mod atmosphere;
mod backend;
pub mod cpu;
pub mod gpu;
mod highlights;
pub mod lighting;
mod prepared;
mod renderer;
mod self_test;
mod shared_constants;
mod silhouette;
mod sky;
#[cfg(test)]
mod test_scenes;
mod volumes;

pub use backend::{Backend, CPU_ADAPTER, Purpose, names_cpu};
pub use highlights::Highlights;
pub use prepared::PreparedScene;
pub use renderer::{MazeRenderer, TileRequest};
pub use self_test::{CheckResult, self_test};
pub use silhouette::Tile;
pub use volumes::MazeVolumes;
