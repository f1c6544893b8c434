//! The `cubes` renderer: instanced cubes, drawn to a buffer of faces that the shared shading then reads.

use anyhow::Result;

use super::bits::BitTexture;
use super::commands::{Attachments, Commands, depth_test};
use super::frame::{Tile, Variant};
use super::gpu::buffer_binding;
use super::limits::INSTANCE_BYTES;
use super::pipelines::{Program, Stages};
use super::shaders;
use super::target::Target;
use super::{Gpu, GpuMaze};
use crate::scene::{Kept, Show};

/// Two triangles for each of the three faces that can be turned to the eye.
const INDICES: [u16; 18] = [0, 1, 2, 2, 1, 3, 4, 5, 6, 6, 5, 7, 8, 9, 10, 10, 9, 11];
const FACE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rg32Uint;
const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// All that the list of instances depends on. The camera is not among it.
#[derive(PartialEq)]
struct ListKey {
    walls: BitTexture,
    marks: BitTexture,
    kept: Kept,
    variant: Variant,
}

pub struct Cubes {
    pub face_layout: wgpu::BindGroupLayout,
    list_layout: wgpu::BindGroupLayout,
    draw_pipeline: wgpu::RenderPipeline,
    indices: wgpu::Buffer,
    arguments: wgpu::Buffer,
    list: Option<(ListKey, wgpu::Buffer)>,
    targets: Option<[Target; 2]>,
    #[cfg(test)]
    pub lists_made: usize,
}

impl Cubes {
    pub fn new(gpu: &Gpu, frame_layout: &wgpu::BindGroupLayout) -> Result<Self> {
        let constants = Variant::unshaded(Show::Walls, false).constants(gpu);
        let instances = wgpu::VertexBufferLayout {
            array_stride: INSTANCE_BYTES,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: &wgpu::vertex_attr_array![0 => Uint32x2],
        };
        let depth = depth_test(DEPTH_FORMAT, wgpu::CompareFunction::Greater);
        let draw_pipeline = gpu.render_pipeline(
            Program { shader: shaders::CUBES, groups: &[frame_layout], constants: &constants },
            Stages { instances: Some(instances), depth: Some(depth), ..Stages::new(["place", "record"], FACE_FORMAT) },
        )?;
        let faces = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Uint,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let storage = buffer_binding(wgpu::BufferBindingType::Storage { read_only: false });
        let arguments = [INDICES.len() as u32, 0, 0, 0, 0];
        Ok(Self {
            face_layout: gpu.layout("faces", wgpu::ShaderStages::FRAGMENT, &[faces]),
            list_layout: gpu.layout("cube list", wgpu::ShaderStages::COMPUTE, &[storage; 2]),
            draw_pipeline,
            indices: gpu.buffer("cube indices", wgpu::BufferUsages::INDEX, bytemuck::cast_slice(&INDICES)),
            arguments: gpu.buffer(
                "cube count",
                wgpu::BufferUsages::INDIRECT | wgpu::BufferUsages::STORAGE,
                bytemuck::cast_slice(&arguments),
            ),
            list: None,
            targets: None,
            #[cfg(test)]
            lists_made: 0,
        })
    }

    /// Lets go of the listed maze and of the memory that drawing it took, unless it is this one.
    pub fn release_all_but(&mut self, gpu_maze: &GpuMaze) {
        if self.list.take_if(|(listed, _)| listed.walls != gpu_maze.walls).is_some() {
            self.targets = None;
        }
    }

    /// Lists the cubes, unless the last list still holds.
    pub fn update_list(
        &mut self,
        gpu: &Gpu,
        (frame_layout, frame): (&wgpu::BindGroupLayout, &wgpu::BindGroup),
        gpu_maze: &GpuMaze,
        kept: Kept,
        variant: Variant,
    ) -> Result<()> {
        let variant = Variant::unshaded(variant.show, variant.has_marks);
        let key = ListKey { walls: gpu_maze.walls.clone(), marks: gpu_maze.marks.clone(), kept, variant };
        if self.list.as_ref().is_some_and(|(listed, _)| *listed == key) {
            return Ok(());
        }
        let size = kept.cells_in_box().max(1) * INSTANCE_BYTES;
        let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::VERTEX;
        let descriptor = wgpu::BufferDescriptor { label: Some("cubes"), size, usage, mapped_at_creation: false };
        let instances = match self.list.take().filter(|(_, instances)| instances.size() >= size) {
            Some((_, instances)) => instances,
            None => gpu.allocate("the list of cubes", size, |device| device.create_buffer(&descriptor))?,
        };
        let (groups, constants) = (&[frame_layout, &self.list_layout], &variant.constants(gpu));
        let pipeline = gpu.compute_pipeline(Program { shader: shaders::CUBES_LIST, groups, constants }, "list")?;
        let group = gpu.bind(
            "cube list",
            &self.list_layout,
            [self.arguments.as_entire_binding(), instances.as_entire_binding()],
        );
        gpu.run("cube list", |commands| {
            commands.encoder.clear_buffer(&self.arguments, 4, Some(4));
            commands.compute("cube list", |pass| {
                pass.set_pipeline(&pipeline);
                pass.set_bind_group(0, frame, &[]);
                pass.set_bind_group(1, &group, &[]);
                let [x, y, z] = std::array::from_fn(|axis| (kept.high[axis] - kept.low[axis]) as u32);
                pass.dispatch_workgroups(x.div_ceil(8), y.div_ceil(8), z);
            })
        })?;
        self.list = Some((key, instances));
        #[cfg(test)]
        {
            self.lists_made += 1;
        }
        Ok(())
    }

    /// Draws the listed cubes, and returns the faces that each sample sees.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        commands: &mut Commands<'_>,
        frame: &wgpu::BindGroup,
        tile: Tile,
    ) -> Result<wgpu::BindGroup> {
        let size = tile.size.map(|pixels| pixels * tile.samples);
        let [faces, depth] = self.targets.take().filter(|[faces, _]| faces.size() == size).unwrap_or_else(|| {
            [
                Target::with_format(gpu, "faces", size, FACE_FORMAT),
                Target::with_format(gpu, "depth", size, DEPTH_FORMAT),
            ]
        });
        commands.render(
            "cubes",
            Attachments { color: &faces.view, clear: Some([0; 4]), depth: Some(&depth.view) },
            |pass| {
                if let Some((_, instances)) = &self.list {
                    pass.set_pipeline(&self.draw_pipeline);
                    pass.set_bind_group(0, frame, &[]);
                    pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint16);
                    pass.set_vertex_buffer(0, instances.slice(..));
                    pass.draw_indexed_indirect(&self.arguments, 0);
                }
            },
        )?;
        let group = gpu.bind("faces", &self.face_layout, [wgpu::BindingResource::TextureView(&faces.view)]);
        self.targets = Some([faces, depth]);
        Ok(group)
    }
}
