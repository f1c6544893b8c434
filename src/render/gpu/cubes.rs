//! The first passes of the `cubes` renderer. Occlusion culling lists the cubes that can be seen, and they are drawn as
//! instances to a visibility buffer, which the shading pass then reads.

use anyhow::Result;

use super::batches::MAX_SAMPLES;
use super::constants::{CULL_WORKGROUP_SIDE, RECENT_SLOTS};
use super::device::{
    Attachments, CheckedEncoder, Gpu, Guarded, RenderPipelineDesc, RenderTarget, ShaderDesc, buffer_binding, depth_test,
};
use super::frame_uniform::ShaderFeatures;
use super::shaders;
use crate::render::silhouette::Tile;

const INSTANCE_BYTES: u64 = 8;
const INSTANCE_ATTRIBUTES: [wgpu::VertexAttribute; 1] = wgpu::vertex_attr_array![0 => Uint32x2];
const U32_BYTES: u64 = 4;
/// Where the instance count lies in the arguments of the indirect draw, in bytes.
pub const INSTANCE_COUNT_OFFSET: u64 = 4;
/// Two triangles for each of the three faces that can be turned to the camera.
const INDICES: [u16; 18] = [0, 1, 2, 2, 1, 3, 4, 5, 6, 6, 5, 7, 8, 9, 10, 10, 9, 11];
const VISIBILITY_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rg32Uint;
const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

pub struct CubeRenderer {
    pub visibility_layout: wgpu::BindGroupLayout,
    cull_layout: wgpu::BindGroupLayout,
    indices: wgpu::Buffer,
    /// The arguments of the indirect draw, whose instance count culling fills in.
    pub arguments: wgpu::Buffer,
    /// The cache with which culling avoids listing a cube again.
    recent: wgpu::Buffer,
    buffers: Option<Guarded<CubeBuffers>>,
}

/// The buffers for a batch of up to `size` samples, each of which may see a cube of its own.
struct CubeBuffers {
    size: [u32; 2],
    instances: wgpu::Buffer,
    visibility: RenderTarget,
    depth: RenderTarget,
    cull_group: wgpu::BindGroup,
    visibility_group: wgpu::BindGroup,
}

pub struct CubePipelines {
    cull: wgpu::ComputePipeline,
    draw: wgpu::RenderPipeline,
}

impl CubeRenderer {
    pub fn new(gpu: &Gpu) -> Self {
        let visibility = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Uint,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let storage = buffer_binding(wgpu::BufferBindingType::Storage { read_only: false });
        let usage = wgpu::BufferUsages::INDIRECT | wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC;
        Self {
            visibility_layout: gpu.layout("visibility buffer", wgpu::ShaderStages::FRAGMENT, &[visibility]),
            cull_layout: gpu.layout("cube list", wgpu::ShaderStages::COMPUTE, &[storage; 3]),
            indices: gpu.buffer("cube indices", wgpu::BufferUsages::INDEX, bytemuck::cast_slice(&INDICES)),
            arguments: gpu.buffer("cube count", usage, bytemuck::cast_slice(&[INDICES.len() as u32, 0, 0, 0, 0])),
            recent: gpu.empty_buffer("recent cubes", wgpu::BufferUsages::STORAGE, U32_BYTES * u64::from(RECENT_SLOTS)),
            buffers: None,
        }
    }

    pub fn compile(
        &self,
        gpu: &Gpu,
        frame_layout: &wgpu::BindGroupLayout,
        features: ShaderFeatures,
    ) -> Result<CubePipelines> {
        let constants = &features.without_shading().constants(gpu);
        let desc = RenderPipelineDesc {
            instances: Some(wgpu::VertexBufferLayout {
                array_stride: INSTANCE_BYTES,
                step_mode: wgpu::VertexStepMode::Instance,
                attributes: &INSTANCE_ATTRIBUTES,
            }),
            depth: Some(depth_test(DEPTH_FORMAT, wgpu::CompareFunction::Greater)),
            ..RenderPipelineDesc::new(["vs_main", "fs_main"], VISIBILITY_FORMAT)
        };
        let cull =
            ShaderDesc { shader: shaders::OCCLUSION_CULL, groups: &[frame_layout, &self.cull_layout], constants };
        let draw = ShaderDesc { shader: shaders::VISIBILITY_BUFFER, groups: &[frame_layout], constants };
        Ok(CubePipelines { cull: gpu.compute_pipeline(cull, "cs_main")?, draw: gpu.render_pipeline(draw, desc)? })
    }

    #[cfg(test)]
    pub fn visibility_buffer(&self) -> Option<&wgpu::Texture> {
        self.buffers.as_ref().map(|buffers| buffers.visibility.view.texture())
    }

    pub fn release_memory(&mut self) {
        self.buffers = None;
    }

    /// Takes the stored buffers if they are large enough, or else creates new ones. Those also cover the old size, as
    /// long as that keeps them within twice the largest batch.
    fn take_buffers(&mut self, gpu: &Gpu, wanted: [u32; 2]) -> Result<Guarded<CubeBuffers>> {
        let mut size = wanted;
        if let Some(buffers) = self.buffers.take() {
            let grown = [buffers.size[0].max(wanted[0]), buffers.size[1].max(wanted[1])];
            if grown == buffers.size {
                return Ok(buffers);
            }
            if area(grown) <= 2 * MAX_SAMPLES {
                size = grown;
            }
        }
        gpu.catch_errors(|| {
            let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::VERTEX;
            let instances = gpu.empty_buffer("cubes", usage, area(size) * INSTANCE_BYTES);
            let visibility = RenderTarget::with_format(gpu, "visibility buffer", size, VISIBILITY_FORMAT);
            let buffers = [&self.arguments, &instances, &self.recent].map(wgpu::Buffer::as_entire_binding);
            Ok(gpu.guard(CubeBuffers {
                size,
                depth: RenderTarget::with_format(gpu, "depth", size, DEPTH_FORMAT),
                cull_group: gpu.bind("cube list", &self.cull_layout, buffers),
                visibility_group: gpu.bind(
                    "visibility buffer",
                    &self.visibility_layout,
                    [wgpu::BindingResource::TextureView(&visibility.view)],
                ),
                visibility,
                instances,
            }))
        })
    }

    /// Culls and draws, and returns the bind group of the batch's visibility buffer.
    pub fn draw(
        &mut self,
        commands: &mut CheckedEncoder<'_>,
        pipelines: &CubePipelines,
        frame_group: &wgpu::BindGroup,
        batch: Tile,
    ) -> Result<wgpu::BindGroup> {
        let [width, height] = batch.size.map(|pixels| pixels * batch.samples);
        let buffers = self.take_buffers(commands.gpu, [width, height])?;
        commands.encoder.clear_buffer(&self.arguments, INSTANCE_COUNT_OFFSET, Some(U32_BYTES));
        commands.encoder.clear_buffer(&self.recent, 0, None);
        commands.compute("cull", |pass| {
            pass.set_pipeline(&pipelines.cull);
            pass.set_bind_group(0, frame_group, &[]);
            pass.set_bind_group(1, &buffers.cull_group, &[]);
            pass.dispatch_workgroups(width.div_ceil(CULL_WORKGROUP_SIDE), height.div_ceil(CULL_WORKGROUP_SIDE), 1);
        })?;
        let attachments =
            Attachments { color: &buffers.visibility.view, clear: Some([0; 4]), depth: Some(&buffers.depth.view) };
        commands.render("cubes", attachments, |pass| {
            pass.set_viewport(0.0, 0.0, width as f32, height as f32, 0.0, 1.0);
            pass.set_scissor_rect(0, 0, width, height);
            pass.set_pipeline(&pipelines.draw);
            pass.set_bind_group(0, frame_group, &[]);
            pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint16);
            pass.set_vertex_buffer(0, buffers.instances.slice(..));
            pass.draw_indexed_indirect(&self.arguments, 0);
        })?;
        Ok(self.buffers.insert(buffers).visibility_group.clone())
    }
}

fn area([width, height]: [u32; 2]) -> u64 {
    u64::from(width) * u64::from(height)
}
