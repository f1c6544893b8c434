//! Draws a scene to a texture, with either renderer.
//!
//! Both renderers end with one pass that shades every sample. `rays` finds a sample's face in that pass, by casting a
//! ray; `cubes` reads it from a visibility buffer that it has drawn before.

use std::collections::HashMap;
use std::time::Instant;

use anyhow::Result;

use super::batches::{BatchQueue, BatchSizer};
use super::constants::MAX_SILHOUETTE_POINTS;
use super::cubes::{CubePipelines, CubeRenderer};
use super::device::{
    Attachments, CheckedEncoder, CompletionCounter, Gpu, IMAGE_FORMAT, RenderPipelineDesc, RenderTarget, ShaderDesc,
    buffer_binding,
};
use super::frame_uniform::{FrameUniform, ShaderFeatures};
use super::maze::{GpuMaze, bit_texture};
use super::shaders;
use crate::progress::Progress;
use crate::render::silhouette::{Silhouette, Tile};
use crate::scene::layout::ViewTransform;
use crate::scene::{Renderer, Scene};

/// How long one batch should take where there is no window.
const HEADLESS_BATCH_SECS: f64 = 0.2;

/// The vertices of the triangle fan that covers a silhouette.
const FAN_VERTICES: u32 = 3 * (MAX_SILHOUETTE_POINTS as u32 - 2);

pub struct GpuRenderer {
    pub gpu: Gpu,
    frame_layout: wgpu::BindGroupLayout,
    uniform: wgpu::Buffer,
    /// The maze that was last drawn, and the bind group of it and the uniform.
    frame_group: Option<(GpuMaze, wgpu::BindGroup)>,
    /// The counter of the passes that have not been checked yet.
    unchecked: Option<CompletionCounter>,
    pub cubes: CubeRenderer,
    /// How long one submission should take.
    batch_secs: f64,
    /// For each renderer, its latest mode and what has been timed in that mode.
    sizers: HashMap<Renderer, (RenderMode, BatchSizer)>,
}

pub struct Pipelines {
    /// The pipeline that shades the image.
    image: wgpu::RenderPipeline,
    /// The pipelines that come before it, for the `cubes` renderer only.
    cubes: Option<CubePipelines>,
}

/// What is the same for every batch of a tile.
struct TileResources<'a> {
    tile: Tile,
    target: &'a RenderTarget,
    pipelines: Pipelines,
    frame_group: wgpu::BindGroup,
}

impl GpuRenderer {
    /// A renderer that has the device to itself, and only has to keep clear of a driver's watchdog.
    pub fn new(gpu: &Gpu) -> Result<Self> {
        Self::with_batch_secs(gpu, HEADLESS_BATCH_SECS)
    }

    /// A renderer that leaves the device to the window's frames at short intervals.
    pub fn for_window(gpu: &Gpu) -> Result<Self> {
        Self::with_batch_secs(gpu, gpu.window_batch_secs())
    }

    pub fn with_batch_secs(gpu: &Gpu, batch_secs: f64) -> Result<Self> {
        let mut types = vec![buffer_binding(wgpu::BufferBindingType::Uniform)];
        types.extend([bit_texture::volume_binding(gpu); GpuMaze::BINDING_COUNT]);
        let stages = wgpu::ShaderStages::VERTEX_FRAGMENT | wgpu::ShaderStages::COMPUTE;
        gpu.catch_errors(|| {
            Ok(Self {
                gpu: gpu.clone(),
                frame_layout: gpu.layout("frame", stages, &types),
                uniform: gpu.empty_buffer("frame", wgpu::BufferUsages::UNIFORM, size_of::<FrameUniform>() as u64),
                frame_group: None,
                unchecked: None,
                cubes: CubeRenderer::new(gpu),
                batch_secs,
                sizers: HashMap::new(),
            })
        })
    }

    pub fn compile(&self, renderer: Renderer, features: ShaderFeatures) -> Result<Pipelines> {
        let Self { gpu, frame_layout, cubes, .. } = self;
        let constants = &features.constants(gpu);
        let desc = RenderPipelineDesc::new(["vs_main", "fs_main"], IMAGE_FORMAT);
        if renderer == Renderer::Cubes {
            let groups = &[frame_layout, &cubes.visibility_layout];
            let image = gpu.render_pipeline(ShaderDesc { shader: shaders::CUBES_IMAGE, groups, constants }, desc)?;
            Ok(Pipelines { image, cubes: Some(cubes.compile(gpu, frame_layout, features)?) })
        } else {
            let groups = &[frame_layout];
            let image = gpu.render_pipeline(ShaderDesc { shader: shaders::RAYS_IMAGE, groups, constants }, desc)?;
            Ok(Pipelines { image, cubes: None })
        }
    }

    /// Fills `target`, which has the tile's size, batch by batch. The pixels do not depend on the batches, and
    /// only [`Self::check_completed`] vouches for them.
    pub fn draw(
        &mut self,
        scene: &Scene,
        gpu_maze: &GpuMaze,
        view: &ViewTransform,
        tile: Tile,
        target: &RenderTarget,
        progress: &Progress,
    ) -> Result<()> {
        let gpu = self.gpu.clone();
        let mode = RenderMode::new(scene, Some(gpu_maze));
        let is_thin = view.thickness(scene) < 1.0;
        let features = ShaderFeatures { has_jitter: view.needs_jitter(scene), is_thin, ..mode.features };
        let pipelines = self.compile(mode.renderer, features)?;
        let frame_group = self.frame_group(gpu_maze)?;
        let resources = TileResources { tile, target, pipelines, frame_group };
        let mut sizer = self.switch_to_mode(mode);

        let silhouette = Silhouette::new(scene, view, tile);
        let mut batches = BatchQueue::new(&silhouette, gpu.device.limits().max_texture_dimension_2d);
        // Only the first batch clears the target.
        let mut clear = Some(scene.figure.background.rgba());
        while let Some((batch, samples)) = batches.take(sizer.samples()) {
            let start = Instant::now();
            let mut unchecked = self.unchecked.take();
            gpu.run_unchecked("picture", &mut unchecked, |commands| {
                let uniform = FrameUniform::new(scene, gpu_maze, view, &silhouette, batch);
                gpu.queue.write_buffer(&self.uniform, 0, bytemuck::bytes_of(&uniform));
                self.draw_batch(commands, &resources, batch, clear.take())
            })?;
            self.unchecked = unchecked;
            sizer.record(samples, start.elapsed().as_secs_f64());
            self.sizers.insert(mode.renderer, (mode, sizer));
            progress.check()?;
        }
        // If the maze misses the tile, there was no batch to clear it.
        if clear.is_some() {
            let attachments = Attachments { color: &target.view, clear, depth: None };
            gpu.run_unchecked("background", &mut self.unchecked, |commands| {
                commands.render("background", attachments, |_| {})
            })?;
        }
        Ok(())
    }

    /// Fails if the device has skipped any of the drawing since the last check.
    pub fn check_completed(&mut self) -> Result<()> {
        self.gpu.check_completed("picture", &mut self.unchecked)
    }

    fn frame_group(&mut self, gpu_maze: &GpuMaze) -> Result<wgpu::BindGroup> {
        let Self { gpu, uniform, frame_layout, frame_group, .. } = self;
        gpu.catch_errors(|| {
            frame_group.take_if(|(bound, _)| bound != gpu_maze);
            let (_, group) = frame_group.get_or_insert_with(|| {
                let bindings = [uniform.as_entire_binding()].into_iter().chain(gpu_maze.bindings());
                (gpu_maze.clone(), gpu.bind("frame", frame_layout, bindings))
            });
            Ok(group.clone())
        })
    }

    /// Returns the sizer to go on with. A new mode starts afresh, and frees the buffers of the one before.
    fn switch_to_mode(&mut self, mode: RenderMode) -> BatchSizer {
        match self.sizers.get(&mode.renderer) {
            Some(&(timed_mode, sizer)) if timed_mode == mode => sizer,
            _ => {
                self.cubes.release_memory();
                BatchSizer::cautious(self.batch_secs, self.gpu.worst_secs_per_sample())
            }
        }
    }

    fn draw_batch(
        &mut self,
        commands: &mut CheckedEncoder<'_>,
        resources: &TileResources<'_>,
        batch: Tile,
        clear: Option<[u8; 4]>,
    ) -> Result<()> {
        let TileResources { tile, target, pipelines, frame_group } = resources;
        let visibility_group = match &pipelines.cubes {
            Some(cube_pipelines) => Some(self.cubes.draw(commands, cube_pipelines, frame_group, batch)?),
            None => None,
        };
        let left = batch.origin[0] - tile.origin[0];
        let top = batch.origin[1] - tile.origin[1];
        let attachments = Attachments { color: &target.view, clear, depth: None };
        commands.render("image", attachments, |pass| {
            pass.set_scissor_rect(left, top, batch.size[0], batch.size[1]);
            pass.set_pipeline(&pipelines.image);
            pass.set_bind_group(0, frame_group, &[]);
            pass.set_bind_group(1, visibility_group.as_ref(), &[]);
            pass.draw(0..FAN_VERTICES, 0..1);
        })
    }
}

/// What the cost of a sample mostly depends on. What was timed in one mode says nothing of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RenderMode {
    renderer: Renderer,
    features: ShaderFeatures,
    extent: [i32; 3],
    /// The x-ray's depth, rounded up to a power of two.
    xray_depth: u32,
}

impl RenderMode {
    /// The ray caster has no textures, and its modes are those of a plain maze.
    pub fn new(scene: &Scene, gpu_maze: Option<&GpuMaze>) -> Self {
        Self {
            renderer: scene.renderer(),
            features: ShaderFeatures::new(scene, gpu_maze),
            extent: scene.extent(),
            xray_depth: (scene.style.xray_depth as u32).next_power_of_two(),
        }
    }
}
