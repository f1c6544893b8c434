//! Draws a scene to a texture, with either renderer.

use anyhow::Result;

use super::commands::Attachments;
use super::cubes::Cubes;
use super::frame::{FrameUniform, OUTLINE_POINTS, Tile, Variant};
use super::gpu::buffer_binding;
use super::pipelines::{Program, Stages};
use super::shaders;
use super::target::{PICTURE_FORMAT, Target};
use super::{Gpu, GpuMaze, bits};
use crate::scene::{Renderer, Scene, View};

/// Holds the pipelines, which live long; what changes from frame to frame is passed to [`Painter::draw`].
pub struct Painter {
    pub gpu: Gpu,
    frame_layout: wgpu::BindGroupLayout,
    uniform: wgpu::Buffer,
    pub(super) cubes: Option<Cubes>,
}

impl Painter {
    pub fn new(gpu: &Gpu) -> Self {
        let mut types = [bits::SAMPLED; 8];
        types[0] = buffer_binding(wgpu::BufferBindingType::Uniform);
        let stages = wgpu::ShaderStages::VERTEX_FRAGMENT | wgpu::ShaderStages::COMPUTE;
        Self {
            gpu: gpu.clone(),
            frame_layout: gpu.layout("frame", stages, &types),
            uniform: gpu.buffer("frame", wgpu::BufferUsages::UNIFORM, &[0; size_of::<FrameUniform>()]),
            cubes: None,
        }
    }

    /// The most samples along a side of one tile.
    pub fn longest_tile_side(&self) -> u32 {
        self.gpu.device.limits().max_texture_dimension_2d
    }

    /// Fills `target`, which has the tile's size, and waits until that is done.
    pub fn draw(&mut self, scene: &Scene, gpu_maze: &GpuMaze, view: &View, tile: Tile, target: &Target) -> Result<()> {
        let Self { gpu, frame_layout, .. } = self;
        GpuMaze::check_renderer(gpu, scene)?;
        let (renderer, variant) = (scene.renderer(), Variant::new(scene, gpu_maze));
        gpu.queue.write_buffer(&self.uniform, 0, bytemuck::bytes_of(&FrameUniform::new(scene, gpu_maze, view, tile)));
        // The shader does not read what the GPU's maze lacks, so any texture may stand in for it.
        let decision = |bit: usize| gpu_maze.decisions.as_ref().map(|bits| &bits[bit]);
        let volumes =
            [Some(&gpu_maze.walls), Some(&gpu_maze.marks), gpu_maze.mark_blocks.as_ref(), gpu_maze.changed.as_ref()];
        let volumes =
            volumes.into_iter().chain((0..3).map(decision)).map(|volume| volume.unwrap_or(&gpu_maze.walls).binding());
        let frame = gpu.bind("frame", frame_layout, [self.uniform.as_entire_binding()].into_iter().chain(volumes));

        let mut cubes = if renderer == Renderer::Cubes {
            let cubes = self.cubes.take().map_or_else(|| Cubes::new(gpu, frame_layout), Ok)?;
            let cubes = self.cubes.insert(cubes);
            cubes.update_list(gpu, (frame_layout, &frame), gpu_maze, scene.kept(), variant)?;
            Some(cubes)
        } else {
            self.cubes.iter_mut().for_each(|cubes| cubes.release_all_but(gpu_maze));
            None
        };
        let pipeline = picture_pipeline(gpu, frame_layout, cubes.as_ref().map(|cubes| &cubes.face_layout), variant)?;
        gpu.run("picture", |commands| {
            let faces = cubes.as_mut().map(|cubes| cubes.draw(gpu, commands, &frame, tile)).transpose()?;
            commands.render(
                "picture",
                Attachments { color: &target.view, clear: Some(scene.figure.background.rgba()), depth: None },
                |pass| {
                    pass.set_pipeline(&pipeline);
                    pass.set_bind_group(0, &frame, &[]);
                    pass.set_bind_group(1, faces.as_ref(), &[]);
                    pass.draw(0..3 * (OUTLINE_POINTS as u32 - 2), 0..1);
                },
            )
        })
    }
}

/// The pipeline that shades a picture: of the faces that cubes left if there is a `face_layout`, and else of rays.
fn picture_pipeline(
    gpu: &Gpu,
    frame_layout: &wgpu::BindGroupLayout,
    face_layout: Option<&wgpu::BindGroupLayout>,
    variant: Variant,
) -> Result<wgpu::RenderPipeline> {
    let shader = face_layout.map_or(shaders::RAYS_PICTURE, |_| shaders::CUBES_PICTURE);
    let groups: Vec<_> = [frame_layout].into_iter().chain(face_layout).collect();
    let program = Program { shader, groups: &groups, constants: &variant.constants(gpu) };
    gpu.render_pipeline(program, Stages::new(["cover_maze", "paint"], PICTURE_FORMAT))
}
