//! The passes that the `cubes` renderer runs before shading. Their shaders are in `shaders/cubes`.
//!
//! When the maze or the cuts change, `list_faces` meshes the exposed faces of the cubes. For each frame, `cull_chunks`
//! makes instances of those that can be seen, and `draw_faces` draws them to a visibility buffer in one indirect draw.

use std::time::Instant;

use wgpu::BufferUsages as Usage;

use super::constants::{CHUNK_SIDE, CULL_WORKGROUP_SIZE, FACES_PER_INSTANCE};
use super::device::{Attachments, CheckedEncoder, Gpu, RenderPipelineDesc, RenderTarget, ShaderDesc, buffer_binding};
use super::frame_uniform::ShaderFeatures;
use super::maze::GpuMaze;
use super::shaders;
use crate::error::Result;
use crate::progress::Progress;
use crate::render::silhouette::Tile;
use crate::scene::ClipRegion;

const WORD_BYTES: u64 = 4;
const INSTANCE_ATTRIBUTES: [wgpu::VertexAttribute; 1] = wgpu::vertex_attr_array![0 => Uint32x4];
const VISIBILITY_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rg32Uint;
const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
/// A mesh has at most 128 MiB of faces, which a maze of 256³ stays within.
const MAX_FACES: u64 = 1 << 25;
/// Trying to mesh more chunks than this would take long, and nearly always give too many faces.
const MAX_CHUNKS: u32 = 1 << 13;
const LISTS_PER_SUBMISSION: u32 = 2048;
/// A larger mesh is drawn in parts of about this many faces, which keeps each submission short.
const FACES_PER_PART: u64 = 1 << 21;

pub struct CubeRenderer {
    pub visibility_layout: wgpu::BindGroupLayout,
    /// Both compute passes bind a counter, the lists, and what they write.
    compute_layout: wgpu::BindGroupLayout,
    faces_layout: wgpu::BindGroupLayout,
    indices: wgpu::Buffer,
    /// The arguments of the indirect draw, whose second word culling fills in with the number of instances.
    pub arguments: wgpu::Buffer,
    /// The latest mesh of whole cells and that of thin ones, since the camera's distance may choose between them.
    meshes: [Option<(MeshKey, Option<Mesh>)>; 2],
    /// The visibility buffer and its depth buffer.
    pub targets: Option<[RenderTarget; 2]>,
    /// How long the latest meshing took.
    pub meshing_secs: Option<f64>,
}

/// All that a mesh depends on.
#[derive(PartialEq)]
pub struct MeshKey {
    pub maze: GpuMaze,
    pub clip: ClipRegion,
    pub features: ShaderFeatures,
}

#[derive(Clone)]
pub struct Mesh {
    pub part_count: u32,
    pub lists_per_part: u32,
    instances: wgpu::Buffer,
    cull_group: wgpu::BindGroup,
    faces_group: wgpu::BindGroup,
}

pub struct CubePipelines {
    list: wgpu::ComputePipeline,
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
        let storage = |read_only| buffer_binding(wgpu::BufferBindingType::Storage { read_only });
        let quads = (0..FACES_PER_INSTANCE as u16).flat_map(|face| [0, 1, 2, 2, 1, 3].map(|corner| 4 * face + corner));
        let indices: Vec<_> = quads.collect();
        let arguments = [indices.len() as u32, 0, 0, 0, 0];
        let usage = Usage::INDIRECT | Usage::STORAGE | Usage::COPY_SRC;
        Self {
            visibility_layout: gpu.layout("visibility buffer", wgpu::ShaderStages::COMPUTE, &[visibility]),
            compute_layout: gpu.layout("mesh", wgpu::ShaderStages::COMPUTE, &[storage(false); 3]),
            faces_layout: gpu.layout("faces", wgpu::ShaderStages::VERTEX, &[storage(true)]),
            indices: gpu.buffer("quads", Usage::INDEX, bytemuck::cast_slice(&indices)),
            arguments: gpu.buffer("draw arguments", usage, bytemuck::cast_slice(&arguments)),
            meshes: [None, None],
            targets: None,
            meshing_secs: None,
        }
    }

    pub fn compile(
        &self,
        gpu: &Gpu,
        frame_layout: &wgpu::BindGroupLayout,
        features: ShaderFeatures,
    ) -> Result<CubePipelines> {
        let ShaderFeatures { is_perspective, is_thin, has_marks, .. } = features;
        let compute = |shader, features: ShaderFeatures| {
            let groups = &[frame_layout, &self.compute_layout];
            gpu.compute_pipeline(ShaderDesc { shader, groups, constants: &features.constants(gpu) }, "cs_main")
        };
        let desc = RenderPipelineDesc {
            instances: Some(wgpu::VertexBufferLayout {
                array_stride: 4 * WORD_BYTES,
                step_mode: wgpu::VertexStepMode::Instance,
                attributes: &INSTANCE_ATTRIBUTES,
            }),
            depth: Some(wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::Greater),
                stencil: wgpu::StencilState::default(),
                bias: wgpu::DepthBiasState::default(),
            }),
            ..RenderPipelineDesc::new(["vs_main", "fs_main"], VISIBILITY_FORMAT)
        };
        let of_camera = ShaderFeatures { is_perspective, ..ShaderFeatures::NONE };
        let constants = &ShaderFeatures { is_thin, has_marks: has_marks && is_thin, ..of_camera }.constants(gpu);
        let draw = ShaderDesc { shader: shaders::DRAW_FACES, groups: &[frame_layout, &self.faces_layout], constants };
        Ok(CubePipelines {
            list: compute(shaders::LIST_FACES, features.of_mesh())?,
            cull: compute(shaders::CULL_CHUNKS, of_camera)?,
            draw: gpu.render_pipeline(draw, desc)?,
        })
    }

    /// Frees what belongs to any other maze.
    pub fn forget_other_than(&mut self, maze: &GpuMaze) {
        for mesh in &mut self.meshes {
            mesh.take_if(|(key, _)| key.maze != *maze);
        }
    }

    /// The mesh for a key, unless it is too large. `bind_frame` gives the frame's bind group, for a first list.
    pub fn mesh(
        &mut self,
        gpu: &Gpu,
        key: MeshKey,
        pipelines: &CubePipelines,
        bind_frame: &mut dyn FnMut(u32) -> wgpu::BindGroup,
        progress: &Progress,
    ) -> Result<Option<Mesh>> {
        let slot = usize::from(key.features.is_thin);
        if let Some((_, mesh)) = self.meshes[slot].as_ref().filter(|(known, _)| *known == key) {
            return Ok(mesh.clone());
        }
        drop(gpu.guard(self.meshes[slot].take()));
        let start = Instant::now();
        let mesh = self.list_faces(gpu, &key, pipelines, bind_frame, progress)?;
        self.meshing_secs = Some(start.elapsed().as_secs_f64());
        log::debug!("meshed in {:.1?}{}", start.elapsed(), if mesh.is_some() { "" } else { ", but it is too large" });
        self.meshes[slot] = Some((key, mesh.clone()));
        Ok(mesh)
    }

    fn list_faces(
        &self,
        gpu: &Gpu,
        key: &MeshKey,
        pipelines: &CubePipelines,
        bind_frame: &mut dyn FnMut(u32) -> wgpu::BindGroup,
        progress: &Progress,
    ) -> Result<Option<Mesh>> {
        let sides = [0, 1, 2].map(|axis| (key.clip.cells.end[axis] - key.clip.cells.start[axis]).max(0) as u32);
        let chunks: u32 = sides.iter().map(|side| side.div_ceil(CHUNK_SIDE)).product();
        if !(1..=MAX_CHUNKS).contains(&chunks) {
            return Ok(None);
        }
        let list_count = 6 * chunks;
        let max_faces = MAX_FACES.min(gpu.device.limits().max_storage_buffer_binding_size / WORD_BYTES);
        // A maze has about this many faces to a cell. If there are more, a second try knows how many.
        let faces_per_cell = if key.features.is_thin { 8 } else { 2 };
        let mut room = max_faces.min(faces_per_cell * sides.map(u64::from).iter().product::<u64>() + 4096);
        loop {
            let buffers = gpu.guard(gpu.allocate("the mesh", room * WORD_BYTES, |_| {
                [("face count", 1), ("lists", 2 * u64::from(list_count)), ("faces", room)]
                    .map(|(label, words)| gpu.empty_buffer(label, Usage::STORAGE | Usage::COPY_SRC, words * WORD_BYTES))
            })?);
            let [counter, lists, faces] = &*buffers;
            let mut face_count = 0;
            for first in (0..list_count).step_by(LISTS_PER_SUBMISSION as usize) {
                progress.check()?;
                let record = |commands: &mut CheckedEncoder<'_>, results: &wgpu::Buffer| {
                    let group =
                        gpu.bind("mesh", &self.compute_layout, buffers.iter().map(wgpu::Buffer::as_entire_binding));
                    commands.compute("list faces", |pass| {
                        pass.set_pipeline(&pipelines.list);
                        pass.set_bind_group(0, &bind_frame(first), &[]);
                        pass.set_bind_group(1, &group, &[]);
                        pass.dispatch_workgroups(LISTS_PER_SUBMISSION.min(list_count - first), 1, 1);
                    })?;
                    commands.encoder.copy_buffer_to_buffer(counter, 0, results, 0, WORD_BYTES);
                    Ok(())
                };
                face_count = gpu.run_and_read("mesh", WORD_BYTES, record, bytemuck::pod_read_unaligned::<u32>)?.into();
                if face_count > max_faces {
                    return Ok(None);
                }
            }
            if face_count <= room {
                return gpu.catch_errors(|| Ok(Some(self.bind_mesh(gpu, lists, faces, list_count, face_count))));
            }
            room = face_count;
        }
    }

    fn bind_mesh(
        &self,
        gpu: &Gpu,
        lists: &wgpu::Buffer,
        faces: &wgpu::Buffer,
        list_count: u32,
        face_count: u64,
    ) -> Mesh {
        let max_instances = face_count / u64::from(FACES_PER_INSTANCE) + u64::from(list_count);
        let instances = gpu.empty_buffer("instances", Usage::STORAGE | Usage::VERTEX, 4 * WORD_BYTES * max_instances);
        let culled = [&self.arguments, lists, &instances].map(wgpu::Buffer::as_entire_binding);
        let wanted_parts = face_count.div_ceil(FACES_PER_PART).max(1) as u32;
        let lists_per_part = list_count.div_ceil(wanted_parts).next_multiple_of(CULL_WORKGROUP_SIZE);
        Mesh {
            part_count: list_count.div_ceil(lists_per_part),
            lists_per_part,
            cull_group: gpu.bind("cull", &self.compute_layout, culled),
            faces_group: gpu.bind("faces", &self.faces_layout, [faces.as_entire_binding()]),
            instances,
        }
    }

    /// Culls and draws a part of the mesh, and returns the bind group of the region's visibility buffer.
    pub fn draw(
        &mut self,
        commands: &mut CheckedEncoder<'_>,
        (pipelines, mesh): &(CubePipelines, Mesh),
        frame_group: &wgpu::BindGroup,
        region: Tile,
        part: u32,
    ) -> wgpu::BindGroup {
        let CheckedEncoder { gpu, encoder, .. } = commands;
        encoder.clear_buffer(&self.arguments, WORD_BYTES, Some(WORD_BYTES));
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor::default());
        pass.set_pipeline(&pipelines.cull);
        pass.set_bind_group(0, frame_group, &[]);
        pass.set_bind_group(1, &mesh.cull_group, &[]);
        pass.dispatch_workgroups(mesh.lists_per_part / CULL_WORKGROUP_SIZE, 1, 1);
        drop(pass);

        let size @ [width, height] = region.size.map(|pixels| pixels * region.samples);
        self.targets.take_if(|[visibility, _]| visibility.size()[0] < width || visibility.size()[1] < height);
        let [visibility, depth] = self.targets.get_or_insert_with(|| {
            [VISIBILITY_FORMAT, DEPTH_FORMAT].map(|format| RenderTarget::with_format(gpu, "cubes", size, format))
        });
        let attachments =
            Attachments { color: &visibility.view, clear: (part == 0).then_some([0; 4]), depth: Some(&depth.view) };
        let mut pass = attachments.begin("cubes", encoder);
        pass.set_viewport(0.0, 0.0, width as f32, height as f32, 0.0, 1.0);
        pass.set_scissor_rect(0, 0, width, height);
        pass.set_pipeline(&pipelines.draw);
        pass.set_bind_group(0, frame_group, &[]);
        pass.set_bind_group(1, &mesh.faces_group, &[]);
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint16);
        pass.set_vertex_buffer(0, mesh.instances.slice(..));
        pass.draw_indexed_indirect(&self.arguments, 0);
        gpu.bind("visibility buffer", &self.visibility_layout, [wgpu::BindingResource::TextureView(&visibility.view)])
    }
}
