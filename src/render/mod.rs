//! Turns a scene into the pixels of the 3D view. The window, figures and videos all draw through [`MazeRenderer`].

mod atmosphere;
mod backend;
pub mod cpu;
pub mod gpu;
mod highlights;
pub mod lighting;
mod maze_cache;
mod pace;
mod prepared;
mod renderer;
mod self_test;
mod shared_constants;
mod silhouette;
mod sky;
#[cfg(test)]
mod test_scenes;
mod timings;
mod volumes;

pub use backend::{Backend, BackendFlags, CPU_ADAPTER, names_cpu};
pub use highlights::Highlights;
pub use maze_cache::MazeCache;
pub use pace::Pace;
pub use prepared::PreparedScene;
pub use renderer::{MazeRenderer, TileRequest};
pub use self_test::{CheckResult, self_test};
pub use silhouette::Tile;
pub use timings::time_adapter;
pub use volumes::MazeVolumes;
