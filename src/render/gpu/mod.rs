//! Draws a maze with wgpu. Start reading at [`GpuRenderer`].

mod constants;
mod cubes;
mod device;
mod frame_uniform;
mod maze;
mod renderer;
pub mod shaders;
#[cfg(test)]
mod tests;

pub use device::{
    AdapterChoice, Attachments, Gpu, Guarded, IMAGE_FORMAT, NoAdapter, RenderPipelineDesc, RenderTarget, ShaderDesc,
    buffer_binding, catch_panics, describe_adapters,
};
pub use frame_uniform::GpuRequest;
pub use maze::{GpuMaze, make_maze};
pub use renderer::GpuRenderer;
pub(crate) use shaders::uniforms;
