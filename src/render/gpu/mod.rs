//! Draws a maze with wgpu. The window, figures and tests all draw through [`GpuRenderer`].

mod batches;
mod constants;
mod cubes;
mod device;
mod frame_uniform;
mod maze;
mod precompile;
mod renderer;
pub mod shaders;
#[cfg(test)]
mod tests;

pub use device::{Attachments, Gpu, RenderPipelineDesc, RenderTarget, ShaderDesc, buffer_binding, describe_adapters};
pub use maze::{GpuMaze, PreparedScene, make_maze};
pub use renderer::{GpuRenderer, RenderMode};
pub(crate) use shaders::uniforms;
