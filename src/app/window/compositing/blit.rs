//! Draws a texture with the cheapest shader that will do. egui's own costs a software adapter several times as much.

use anyhow::Result;
use glam::Vec2;

use crate::render::gpu::{Gpu, RenderPipelineDesc, ShaderDesc, buffer_binding, shaders, uniforms};

uniforms! {
    in BLIT;

    struct BlitUniform {
        uv_offset: [f32; 2],
        uv_scale: [f32; 2],
    }
}

/// A texture, ready to be drawn within a pass's scissor rectangle.
pub struct Blit {
    pipeline: wgpu::RenderPipeline,
    bind_group: wgpu::BindGroup,
}

impl Blit {
    /// Stretches all of `source` over the rectangle of `target` with this top left corner and size, in pixels. Outside
    /// that rectangle, it is clamped to its edges.
    pub fn new(
        gpu: &Gpu,
        source: &wgpu::TextureView,
        target: &wgpu::Texture,
        corner: Vec2,
        size: Vec2,
    ) -> Result<Self> {
        let binding_types = [
            buffer_binding(wgpu::BufferBindingType::Uniform),
            wgpu::BindingType::Texture {
                sample_type: wgpu::TextureSampleType::Float { filterable: true },
                view_dimension: wgpu::TextureViewDimension::D2,
                multisampled: false,
            },
            wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
        ];
        let layout = gpu.layout("blit", wgpu::ShaderStages::VERTEX_FRAGMENT, &binding_types);
        let constants = &[("TARGET_IS_SRGB", target.format().is_srgb().into())];
        let shader = ShaderDesc { shader: shaders::BLIT, groups: &[&layout], constants };
        let pipeline = gpu.render_pipeline(shader, RenderPipelineDesc::new(["vs_main", "fs_main"], target.format()))?;

        let target_size = Vec2::new(target.width() as f32, target.height() as f32);
        // These are the texture coordinates at the target's top left corner, and their range across the target.
        let blit = BlitUniform { uv_offset: (-corner / size).into(), uv_scale: (target_size / size).into() };
        let uniform = gpu.buffer("blit", wgpu::BufferUsages::UNIFORM, bytemuck::bytes_of(&blit));
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        });
        let resources = [
            uniform.as_entire_binding(),
            wgpu::BindingResource::TextureView(source),
            wgpu::BindingResource::Sampler(&sampler),
        ];
        Ok(Self { pipeline, bind_group: gpu.bind("blit", &layout, resources) })
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bind_group, &[]);
        // One triangle covers the whole target.
        pass.draw(0..3, 0..1);
    }
}
