//! Draws a texture with the cheapest shader that will do. egui's own costs a software adapter several times as much.

use glam::Vec2;

use crate::error::Result;
use crate::render::gpu::{Gpu, RenderPipelineDesc, ShaderDesc, buffer_binding, shaders, uniforms};

uniforms! {
    in BLIT;

    struct BlitUniform {
        uv_offset: [f32; 2],
        uv_scale: [f32; 2],
    }
}

/// The 3D view's images take turns in up to this many textures.
const MAX_BIND_GROUPS: usize = 3;

/// Draws a texture within a pass's scissor rectangle. It creates nothing for a source that it has drawn lately.
pub struct Blit {
    layout: wgpu::BindGroupLayout,
    pipeline: wgpu::RenderPipeline,
    sampler: wgpu::Sampler,
    uniform_buffer: wgpu::Buffer,
    /// What the buffer holds.
    uniform: [Vec2; 2],
    /// The latest sources and their bind groups, with the current one last.
    bind_groups: Vec<(wgpu::TextureView, wgpu::BindGroup)>,
}

impl Blit {
    /// A blit to targets of this format.
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Result<Self> {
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
        let constants = &[("TARGET_IS_SRGB", format.is_srgb().into())];
        let shader = ShaderDesc { shader: shaders::BLIT, groups: &[&layout], constants };
        let pipeline = gpu.render_pipeline(shader, RenderPipelineDesc::new(["vs_main", "fs_main"], format))?;
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        });
        let uniform_buffer = gpu.empty_buffer("blit", wgpu::BufferUsages::UNIFORM, size_of::<BlitUniform>() as u64);
        Ok(Self { layout, pipeline, sampler, uniform_buffer, uniform: [Vec2::ZERO; 2], bind_groups: Vec::new() })
    }

    /// Prepares to stretch all of `source` over the rectangle of `target` with this top left corner and size, in
    /// pixels. Outside that rectangle, it is clamped to its edges.
    pub fn set(&mut self, gpu: &Gpu, source: &wgpu::TextureView, target: &wgpu::Texture, corner: Vec2, size: Vec2) {
        let target_size = Vec2::new(target.width() as f32, target.height() as f32);
        // These are the texture coordinates at the target's top left corner, and their range across the target.
        let [uv_offset, uv_scale] = [-corner / size, target_size / size];
        if self.uniform != [uv_offset, uv_scale] {
            self.uniform = [uv_offset, uv_scale];
            let uniform = BlitUniform { uv_offset: uv_offset.into(), uv_scale: uv_scale.into() };
            gpu.queue.write_buffer(&self.uniform_buffer, 0, bytemuck::bytes_of(&uniform));
        }

        let cached = self.bind_groups.extract_if(.., |(view, _)| view == source).next();
        let entry = cached.unwrap_or_else(|| {
            let resources = [
                self.uniform_buffer.as_entire_binding(),
                wgpu::BindingResource::TextureView(source),
                wgpu::BindingResource::Sampler(&self.sampler),
            ];
            (source.clone(), gpu.bind("blit", &self.layout, resources))
        });
        if self.bind_groups.len() == MAX_BIND_GROUPS {
            self.bind_groups.remove(0);
        }
        self.bind_groups.push(entry);
    }

    /// Draws the source that was last set.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, self.bind_groups.last().map(|(_, group)| group), &[]);
        // One triangle covers the whole target.
        pass.draw(0..3, 0..1);
    }
}
