//! Draws a texture with the cheapest shader that will do. egui's own costs a software adapter several times as much.

use anyhow::Result;
use glam::Vec2;

use crate::render::gpu::{Gpu, RenderPipelineDesc, ShaderDesc, buffer_binding, shaders, uniforms};

uniforms! {
    in BACKDROP;

    struct Placement {
        start: [f32; 2],
        span: [f32; 2],
    }
}

/// A texture, ready to be drawn within a pass's scissors.
pub struct Blit {
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
}

impl Blit {
    /// The whole of `source` goes on the pixels of `target` from `corner` on, and its edges go on beyond `size`.
    pub fn new(
        gpu: &Gpu,
        source: &wgpu::TextureView,
        target: &wgpu::Texture,
        corner: Vec2,
        size: Vec2,
    ) -> Result<Self> {
        let types = [
            buffer_binding(wgpu::BufferBindingType::Uniform),
            wgpu::BindingType::Texture {
                sample_type: wgpu::TextureSampleType::Float { filterable: true },
                view_dimension: wgpu::TextureViewDimension::D2,
                multisampled: false,
            },
            wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
        ];
        let layout = gpu.layout("backdrop", wgpu::ShaderStages::VERTEX_FRAGMENT, &types);
        let constants = &[("DECODES_SRGB", target.format().is_srgb().into())];
        let program = ShaderDesc { shader: shaders::BACKDROP, groups: &[&layout], constants };
        let pipeline = gpu.render_pipeline(program, RenderPipelineDesc::new(["cover", "stretch"], target.format()))?;

        let whole = Vec2::new(target.width() as f32, target.height() as f32);
        let placement = Placement { start: (-corner / size).into(), span: (whole / size).into() };
        let uniform = gpu.buffer("placement", wgpu::BufferUsages::UNIFORM, bytemuck::bytes_of(&placement));
        let (mag_filter, min_filter) = (wgpu::FilterMode::Linear, wgpu::FilterMode::Linear);
        let sampler =
            gpu.device.create_sampler(&wgpu::SamplerDescriptor { mag_filter, min_filter, ..Default::default() });
        let resources = [
            uniform.as_entire_binding(),
            wgpu::BindingResource::TextureView(source),
            wgpu::BindingResource::Sampler(&sampler),
        ];
        Ok(Self { pipeline, group: gpu.bind("backdrop", &layout, resources) })
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.group, &[]);
        pass.draw(0..3, 0..1);
    }
}
