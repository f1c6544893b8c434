//! Draws a scene to a texture, with either renderer.

use std::collections::HashMap;
use std::time::Instant;

use anyhow::Result;

use super::batches::{BatchQueue, BatchSizer};
use super::cubes::{CubePipelines, CubeRenderer};
use super::device::{Attachments, Gpu, IMAGE_FORMAT, RenderPipelineDesc, RenderTarget, ShaderDesc, buffer_binding};
use super::frame_uniform::{FrameUniform, ShaderFeatures};
use super::maze::{GpuMaze, bit_texture};
use super::shaders;
use super::silhouette::{MAX_SILHOUETTE_POINTS, Silhouette, Tile};
use crate::progress::Progress;
use crate::scene::layout::ViewTransform;
use crate::scene::{Renderer, Scene};

/// What the cost of a sample mostly depends on. What was timed in one mode says nothing of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RenderMode {
    renderer: Renderer,
    variant: ShaderFeatures,
    extent: [i32; 3],
    /// To the nearest power of two.
    xray_depth: u32,
}

impl RenderMode {
    pub fn new(scene: &Scene, gpu_maze: &GpuMaze) -> Self {
        let xray_depth = (scene.style.xray_depth as u32).next_power_of_two();
        Self {
            renderer: scene.renderer(),
            variant: ShaderFeatures::new(scene, Some(gpu_maze)),
            extent: scene.extent(),
            xray_depth,
        }
    }
}

pub struct GpuRenderer {
    pub gpu: Gpu,
    frame_layout: wgpu::BindGroupLayout,
    uniform: wgpu::Buffer,
    pub cubes: CubeRenderer,
    /// How long one submission should take.
    piece_secs: f64,
    /// Of the latest mode of each renderer.
    paces: HashMap<Renderer, (RenderMode, BatchSizer)>,
}

impl GpuRenderer {
    /// A painter that has the device to itself, and only has to keep clear of a driver's watchdog.
    pub fn new(gpu: &Gpu) -> Self {
        Self::with_batch_secs(gpu, 0.2)
    }

    /// A painter that leaves the device to the window's frames at short intervals.
    pub fn for_window(gpu: &Gpu) -> Self {
        Self::with_batch_secs(gpu, if gpu.is_software() { 0.025 } else { 0.005 })
    }

    pub fn with_batch_secs(gpu: &Gpu, piece_secs: f64) -> Self {
        let mut types = [bit_texture::readable(gpu); 9];
        types[0] = buffer_binding(wgpu::BufferBindingType::Uniform);
        let stages = wgpu::ShaderStages::VERTEX_FRAGMENT | wgpu::ShaderStages::COMPUTE;
        Self {
            gpu: gpu.clone(),
            frame_layout: gpu.layout("frame", stages, &types),
            uniform: gpu.empty_buffer("frame", wgpu::BufferUsages::UNIFORM, size_of::<FrameUniform>() as u64),
            cubes: CubeRenderer::new(gpu),
            piece_secs,
            paces: HashMap::new(),
        }
    }

    /// The pipeline that shades a picture, and those that come before it for cubes.
    pub fn compile(
        &self,
        renderer: Renderer,
        variant: ShaderFeatures,
    ) -> Result<(wgpu::RenderPipeline, Option<CubePipelines>)> {
        let Self { gpu, frame_layout, cubes, .. } = self;
        let has_cubes = renderer == Renderer::Cubes;
        let program = ShaderDesc {
            shader: if has_cubes { shaders::CUBES_PICTURE } else { shaders::RAYS_PICTURE },
            groups: &[frame_layout, &cubes.face_layout][..1 + usize::from(has_cubes)],
            constants: &variant.constants(gpu),
        };
        let picture = gpu.render_pipeline(program, RenderPipelineDesc::new(["cover_maze", "paint"], IMAGE_FORMAT))?;
        Ok((picture, has_cubes.then(|| cubes.compile(gpu, frame_layout, variant)).transpose()?))
    }

    /// Fills `target`, which has the tile's size, piece by piece. The pixels do not depend on the pieces.
    pub fn draw(
        &mut self,
        scene: &Scene,
        gpu_maze: &GpuMaze,
        view: &ViewTransform,
        tile: Tile,
        target: &RenderTarget,
        progress: &Progress,
    ) -> Result<()> {
        let (gpu, mode) = (self.gpu.clone(), RenderMode::new(scene, gpu_maze));
        let scatters = view.needs_jitter(scene);
        let (picture, cube_pipelines) =
            self.compile(mode.renderer, ShaderFeatures { has_jitter: scatters, ..mode.variant })?;
        let resources = [self.uniform.as_entire_binding()].into_iter().chain(gpu_maze.bindings());
        let frame = gpu.bind("frame", &self.frame_layout, resources);
        let mut pace = match self.paces.get(&mode.renderer) {
            Some(&(timed, pace)) if timed == mode => pace,
            _ => {
                self.cubes.release_memory();
                BatchSizer::cautious(self.piece_secs, gpu.is_software())
            }
        };

        let outline = Silhouette::new(scene, view, tile);
        let mut remainder = BatchQueue::new(&outline, gpu.device.limits().max_texture_dimension_2d);
        let mut clear = Some(scene.figure.background.rgba());
        while let Some((piece, samples)) = remainder.take(pace.samples()) {
            let start = Instant::now();
            gpu.run("picture", |commands| {
                let uniform = FrameUniform::new(scene, gpu_maze, view, &outline, piece);
                gpu.queue.write_buffer(&self.uniform, 0, bytemuck::bytes_of(&uniform));
                let faces =
                    cube_pipelines.as_ref().map(|pipelines| self.cubes.draw(commands, pipelines, &frame, piece));
                let faces = faces.transpose()?;
                commands.render(
                    "picture",
                    Attachments { color: &target.view, clear: clear.take(), depth: None },
                    |pass| {
                        let [left, top] = [0, 1].map(|axis| piece.origin[axis] - tile.origin[axis]);
                        pass.set_scissor_rect(left, top, piece.size[0], piece.size[1]);
                        pass.set_pipeline(&picture);
                        pass.set_bind_group(0, &frame, &[]);
                        pass.set_bind_group(1, faces.as_ref(), &[]);
                        pass.draw(0..3 * (MAX_SILHOUETTE_POINTS as u32 - 2), 0..1);
                    },
                )
            })?;
            pace.learn(samples, start.elapsed().as_secs_f64());
            self.paces.insert(mode.renderer, (mode, pace));
            progress.check()?;
        }
        if clear.is_some() {
            let to = Attachments { color: &target.view, clear, depth: None };
            gpu.run("background", |commands| commands.render("background", to, |_| {}))?;
        }
        Ok(())
    }
}
