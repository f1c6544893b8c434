//! The device, the maze on it, and drawing that to a texture. Windows, figures and tests all draw through [`Painter`].

mod adapters;
mod bits;
mod bricks;
mod clauses;
mod commands;
mod cubes;
mod fault;
mod frame;
mod generate;
mod gpu;
mod gpu_maze;
mod limits;
mod outline;
mod painter;
mod pieces;
mod pipelines;
mod rehearsal;
pub mod shaders;
mod target;
#[cfg(test)]
mod tests;

pub use adapters::describe_adapters;
pub use commands::Attachments;
pub use gpu::{Gpu, buffer_binding};
pub use gpu_maze::{GpuMaze, Highlights, PreparedScene, make_maze};
pub use outline::Tile;
pub use painter::{GpuRenderer, RenderMode};
pub use pipelines::{RenderPipelineDesc, ShaderDesc};
pub use target::RenderTarget;
