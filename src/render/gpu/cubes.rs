//! The `cubes` renderer: the cubes that can be seen are listed, and drawn as instances to a buffer of faces that the
//! shared shading then reads.

use anyhow::Result;

use super::batches::MAX_SAMPLES;
use super::device::{
    Attachments, CheckedEncoder, Gpu, RenderPipelineDesc, RenderTarget, ShaderDesc, buffer_binding, depth_test,
};
use super::frame_uniform::ShaderFeatures;
use super::shaders;
use super::silhouette::Tile;

const INSTANCE_BYTES: u64 = 8;
const RECENT_SLOTS: u64 = 1 << 15;
const WORKGROUP_SIDE: u32 = 8;
/// Two triangles for each of the three faces that can be turned to the eye.
const INDICES: [u16; 18] = [0, 1, 2, 2, 1, 3, 4, 5, 6, 6, 5, 7, 8, 9, 10, 10, 9, 11];
const FACE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rg32Uint;
const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// Memory for a piece of up to `size` samples, each of which may see a cube of its own.
struct CubeBuffers {
    size: [u32; 2],
    instances: wgpu::Buffer,
    faces: RenderTarget,
    depth: RenderTarget,
    list_group: wgpu::BindGroup,
    face_group: wgpu::BindGroup,
}

pub struct CubeRenderer {
    pub face_layout: wgpu::BindGroupLayout,
    list_layout: wgpu::BindGroupLayout,
    indices: wgpu::Buffer,
    pub arguments: wgpu::Buffer,
    recent: wgpu::Buffer,
    room: Option<CubeBuffers>,
}

pub struct CubePipelines {
    cull: wgpu::ComputePipeline,
    draw: wgpu::RenderPipeline,
}

impl CubeRenderer {
    pub fn new(gpu: &Gpu) -> Self {
        let faces = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Uint,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let storage = buffer_binding(wgpu::BufferBindingType::Storage { read_only: false });
        let usage = wgpu::BufferUsages::INDIRECT | wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC;
        Self {
            face_layout: gpu.layout("faces", wgpu::ShaderStages::FRAGMENT, &[faces]),
            list_layout: gpu.layout("cube list", wgpu::ShaderStages::COMPUTE, &[storage; 3]),
            indices: gpu.buffer("cube indices", wgpu::BufferUsages::INDEX, bytemuck::cast_slice(&INDICES)),
            arguments: gpu.buffer("cube count", usage, bytemuck::cast_slice(&[INDICES.len() as u32, 0, 0, 0, 0])),
            recent: gpu.empty_buffer("recent cubes", wgpu::BufferUsages::STORAGE, 4 * RECENT_SLOTS),
            room: None,
        }
    }

    pub fn compile(
        &self,
        gpu: &Gpu,
        frame_layout: &wgpu::BindGroupLayout,
        variant: ShaderFeatures,
    ) -> Result<CubePipelines> {
        let constants = &variant.unshaded().constants(gpu);
        let stages = RenderPipelineDesc {
            instances: Some(wgpu::VertexBufferLayout {
                array_stride: INSTANCE_BYTES,
                step_mode: wgpu::VertexStepMode::Instance,
                attributes: &wgpu::vertex_attr_array![0 => Uint32x2],
            }),
            depth: Some(depth_test(DEPTH_FORMAT, wgpu::CompareFunction::Greater)),
            ..RenderPipelineDesc::new(["place", "record"], FACE_FORMAT)
        };
        let cull = ShaderDesc { shader: shaders::CUBES_CULL, groups: &[frame_layout, &self.list_layout], constants };
        Ok(CubePipelines {
            cull: gpu.compute_pipeline(cull, "cull")?,
            draw: gpu
                .render_pipeline(ShaderDesc { shader: shaders::CUBES, groups: &[frame_layout], constants }, stages)?,
        })
    }

    #[cfg(test)]
    pub fn faces(&self) -> Option<&wgpu::Texture> {
        self.room.as_ref().map(|room| room.faces.view.texture())
    }

    pub fn release_memory(&mut self) {
        self.room = None;
    }

    /// Room for a piece of this size. It grows as long as it stays within twice the largest piece.
    fn take_room(&mut self, gpu: &Gpu, wanted: [u32; 2]) -> Result<CubeBuffers> {
        let area = |[width, height]: [u32; 2]| u64::from(width) * u64::from(height);
        let size = match self.room.take() {
            Some(room) if room.size[0] >= wanted[0] && room.size[1] >= wanted[1] => return Ok(room),
            room => room.map(|room| [0, 1].map(|axis| room.size[axis].max(wanted[axis]))),
        };
        let size = size.filter(|&size| area(size) <= 2 * MAX_SAMPLES).unwrap_or(wanted);
        gpu.catch_errors(|| {
            let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::VERTEX;
            let instances = gpu.empty_buffer("cubes", usage, area(size) * INSTANCE_BYTES);
            let faces = RenderTarget::with_format(gpu, "faces", size, FACE_FORMAT);
            let buffers = [&self.arguments, &instances, &self.recent].map(wgpu::Buffer::as_entire_binding);
            Ok(CubeBuffers {
                size,
                depth: RenderTarget::with_format(gpu, "depth", size, DEPTH_FORMAT),
                list_group: gpu.bind("cube list", &self.list_layout, buffers),
                face_group: gpu.bind("faces", &self.face_layout, [wgpu::BindingResource::TextureView(&faces.view)]),
                faces,
                instances,
            })
        })
    }

    /// Culls and draws, and returns the faces that the piece's samples see.
    pub fn draw(
        &mut self,
        commands: &mut CheckedEncoder<'_>,
        pipelines: &CubePipelines,
        frame: &wgpu::BindGroup,
        piece: Tile,
    ) -> Result<wgpu::BindGroup> {
        let [width, height] = piece.size.map(|pixels| pixels * piece.samples);
        let room = self.take_room(commands.gpu, [width, height])?;
        commands.encoder.clear_buffer(&self.arguments, 4, Some(4));
        commands.encoder.clear_buffer(&self.recent, 0, None);
        commands.compute("cull", |pass| {
            pass.set_pipeline(&pipelines.cull);
            pass.set_bind_group(0, frame, &[]);
            pass.set_bind_group(1, &room.list_group, &[]);
            pass.dispatch_workgroups(width.div_ceil(WORKGROUP_SIDE), height.div_ceil(WORKGROUP_SIDE), 1);
        })?;
        let to = Attachments { color: &room.faces.view, clear: Some([0; 4]), depth: Some(&room.depth.view) };
        commands.render("cubes", to, |pass| {
            pass.set_viewport(0.0, 0.0, width as f32, height as f32, 0.0, 1.0);
            pass.set_scissor_rect(0, 0, width, height);
            pass.set_pipeline(&pipelines.draw);
            pass.set_bind_group(0, frame, &[]);
            pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint16);
            pass.set_vertex_buffer(0, room.instances.slice(..));
            pass.draw_indexed_indirect(&self.arguments, 0);
        })?;
        Ok(self.room.insert(room).face_group.clone())
    }
}
