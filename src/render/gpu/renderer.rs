//! Draws a scene to a texture, with either renderer.
//!
//! Both renderers end with a compute pass that shades every sample. `rays` finds a sample's face in that pass, by casting
//! a ray; `cubes` reads it from a visibility buffer that it has drawn before.

use std::time::Instant;

use super::constants::BLOCK_SIDE;
use super::cubes::{CubePipelines, CubeRenderer, Mesh, MeshKey};
use super::device::{
    Attachments, CompletionCounter, Gpu, Guarded, IMAGE_FORMAT, RenderTarget, ShaderDesc, buffer_binding,
};
use super::frame_uniform::{FrameUniform, GpuRequest, ShaderFeatures};
use super::maze::{GpuMaze, bit_texture};
use super::shaders;
use crate::error::Result;
use crate::progress::Progress;
use crate::render::pace::Pace;
use crate::render::silhouette::{Silhouette, Tile};
use crate::scene::layout::ViewTransform;
use crate::scene::{Renderer, Scene};

/// Windows resets a GPU after two seconds in one submission, so none may take longer than this at its worst.
const MAX_SUBMISSION_SECS: f64 = 1.0;
/// A submission should take no longer than this, so that the window's frames get in between.
const SUBMISSION_SECS: f64 = 0.005;
/// The steps from cell to cell that the slowest GPU makes in a second.
const SLOWEST_STEPS_PER_SEC: f64 = 5e8;
/// The costs of a sample of bare background, and of shading one, in such steps.
const BACKGROUND_STEPS: f64 = 6.0;
const SHADING_STEPS: f64 = 60.0;

pub struct GpuRenderer {
    pub gpu: Gpu,
    pub pace: Pace,
    /// The max samples that are drawn as one region. `cubes` needs twelve bytes for each.
    pub max_region_samples: u32,
    pub cubes: CubeRenderer,
    frame_layout: wgpu::BindGroupLayout,
    image_layout: wgpu::BindGroupLayout,
    uniform: wgpu::Buffer,
    last_shading: Option<wgpu::ComputePipeline>,
    /// The submissions that have not been checked yet.
    unchecked: Option<CompletionCounter>,
}

/// What is the same for every submission of a tile.
struct Passes {
    frame_group: wgpu::BindGroup,
    image_group: wgpu::BindGroup,
    shading: wgpu::ComputePipeline,
    cubes: Option<(CubePipelines, Mesh)>,
}

impl GpuRenderer {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let mut types = vec![buffer_binding(wgpu::BufferBindingType::Uniform)];
        types.extend([bit_texture::VOLUME_BINDING; GpuMaze::BINDING_COUNT]);
        let stages = wgpu::ShaderStages::VERTEX_FRAGMENT | wgpu::ShaderStages::COMPUTE;
        let image = wgpu::BindingType::StorageTexture {
            access: wgpu::StorageTextureAccess::WriteOnly,
            format: IMAGE_FORMAT,
            view_dimension: wgpu::TextureViewDimension::D2,
        };
        gpu.catch_errors(|| {
            Ok(Self {
                gpu: gpu.clone(),
                pace: Pace::new(gpu.overhead_secs()?),
                max_region_samples: 1 << 23,
                cubes: CubeRenderer::new(gpu),
                frame_layout: gpu.layout("frame", stages, &types),
                image_layout: gpu.layout("image", wgpu::ShaderStages::COMPUTE, &[image]),
                uniform: gpu.empty_buffer("frame", wgpu::BufferUsages::UNIFORM, size_of::<FrameUniform>() as u64),
                last_shading: None,
                unchecked: None,
            })
        })
    }

    /// Proves that the adapter can compile what a scene needs.
    pub fn precompile(&self, scene: &Scene) -> Result<()> {
        let features = ShaderFeatures::new(scene, None, &ViewTransform::of_figure(scene));
        if scene.renderer() == Renderer::Cubes {
            self.cubes.compile(&self.gpu, &self.frame_layout, features)?;
        }
        self.compile_shading(scene.renderer(), features).map(drop)
    }

    fn compile_shading(&self, renderer: Renderer, features: ShaderFeatures) -> Result<wgpu::ComputePipeline> {
        let groups = [&self.frame_layout, &self.image_layout, &self.cubes.visibility_layout];
        let (shader, groups) = match renderer {
            Renderer::Cubes => (shaders::CUBES_IMAGE, &groups[..]),
            _ => (shaders::RAYS_IMAGE, &groups[..2]),
        };
        self.gpu.compute_pipeline(ShaderDesc { shader, groups, constants: &features.constants(&self.gpu) }, "cs_main")
    }

    /// Fills `target`, which has the tile's size. Only [`Self::check_completed`] vouches for the pixels.
    pub fn draw(&mut self, request: GpuRequest<'_>, target: &RenderTarget, progress: &Progress) -> Result<()> {
        let gpu = &self.gpu.clone();
        let GpuRequest { scene, view, tile, .. } = request;
        let passes = self.prepare(request, target, progress)?;
        let samples_per_block = f64::from((BLOCK_SIDE * tile.samples).pow(2));
        let max_blocks = gpu.device.limits().max_compute_workgroups_per_dimension;
        let batch = ((submission_samples(scene, view, self.pace) / samples_per_block) as u32).clamp(1, max_blocks);

        let start = Instant::now();
        let mut submissions = 0;
        for region in self.regions(Silhouette::new(scene, view, tile).bounds()) {
            let mut uniform = FrameUniform::new(request, region);
            let mut visibility_group = gpu.guard(None);
            let blocks: u32 = region.size.iter().map(|side| side.div_ceil(BLOCK_SIDE)).product();
            let (parts, lists_per_part) =
                passes.cubes.as_ref().map_or((1, 0), |(_, mesh)| (mesh.part_count, mesh.lists_per_part));
            // The last part of the mesh shares its submission with the first batch of blocks.
            for step in 0..parts - 1 + blocks.div_ceil(batch) {
                let first_block = step.checked_sub(parts - 1).map(|number| number * batch);
                progress.check()?;
                gpu.run_unchecked("picture", &mut self.unchecked, |commands| {
                    uniform.write(gpu, &self.uniform, step.min(parts) * lists_per_part, first_block.unwrap_or(0));
                    if submissions == 0 {
                        let clear = Some(scene.figure.background.rgba());
                        Attachments { color: &target.view, clear, depth: None }
                            .begin("background", &mut commands.encoder);
                    }
                    if let Some(cubes) = passes.cubes.as_ref().filter(|_| step < parts) {
                        *visibility_group = Some(self.cubes.draw(commands, cubes, &passes.frame_group, region, step));
                    }
                    commands.compute("shading", |pass| {
                        let Some(first) = first_block else { return };
                        pass.set_pipeline(&passes.shading);
                        pass.set_bind_group(0, &passes.frame_group, &[]);
                        pass.set_bind_group(1, &passes.image_group, &[]);
                        pass.set_bind_group(2, visibility_group.as_ref(), &[]);
                        pass.dispatch_workgroups(batch.min(blocks - first), 1, 1);
                    })
                })?;
                submissions += 1;
            }
        }
        gpu.wait_for(&mut self.unchecked)?;
        // Some drivers finish compiling a pipeline when it is first used.
        if gpu.guard(self.last_shading.replace(passes.shading.clone())).as_ref() == Some(&passes.shading) {
            self.pace.record(tile.sample_count(), submissions, start.elapsed().as_secs_f64());
        }
        Ok(())
    }

    /// Fails if the device has skipped any of the drawing since the last check.
    pub fn check_completed(&mut self) -> Result<()> {
        self.gpu.check_completed("picture", &mut self.unchecked)
    }

    /// Does all that is not timed as drawing: compiling and meshing. Rays draw a maze that is too large to mesh.
    fn prepare(
        &mut self,
        request: GpuRequest<'_>,
        target: &RenderTarget,
        progress: &Progress,
    ) -> Result<Guarded<Passes>> {
        let gpu = &self.gpu;
        let GpuRequest { scene, gpu_maze, view, tile } = request;
        let features = ShaderFeatures::new(scene, Some(gpu_maze), view);
        let groups = gpu.guard(gpu.catch_errors(|| {
            self.cubes.forget_other_than(gpu_maze);
            let bindings = [self.uniform.as_entire_binding()].into_iter().chain(gpu_maze.bindings());
            let image = wgpu::BindingResource::TextureView(&target.view);
            Ok([gpu.bind("frame", &self.frame_layout, bindings), gpu.bind("image", &self.image_layout, [image])])
        })?);
        let mut cubes = gpu.guard(None);
        if scene.renderer() == Renderer::Cubes {
            let pipelines = self.cubes.compile(gpu, &self.frame_layout, features)?;
            let key = MeshKey { maze: gpu_maze.clone(), clip: scene.clip_region(), features: features.of_mesh() };
            let mut bind_frame = |first_list| {
                FrameUniform::new(request, tile).write(gpu, &self.uniform, first_list, 0);
                groups[0].clone()
            };
            *cubes = self.cubes.mesh(gpu, key, &pipelines, &mut bind_frame, progress)?.map(|mesh| (pipelines, mesh));
        }
        let shading = self.compile_shading(if cubes.is_some() { Renderer::Cubes } else { Renderer::Rays }, features)?;
        let [frame_group, image_group] = groups.into_inner();
        Ok(gpu.guard(Passes { frame_group, image_group, shading, cubes: cubes.into_inner() }))
    }

    /// Divides a tile into equal rectangles that each fit a visibility buffer.
    fn regions(&self, tile: Tile) -> Vec<Tile> {
        let even_part = |length: u32, max: u32| length.div_ceil(length.div_ceil(max.max(1)));
        let max_side = self.gpu.device.limits().max_texture_dimension_2d / tile.samples;
        let width = even_part(tile.size[0], max_side);
        let height = even_part(tile.size[1], max_side.min(self.max_region_samples / tile.samples.pow(2) / width));
        let corners = (0..tile.size[1])
            .step_by(height as usize)
            .flat_map(|y| (0..tile.size[0]).step_by(width as usize).map(move |x| [x, y]));
        let region = |[x, y]: [u32; 2]| Tile {
            origin: [tile.origin[0] + x, tile.origin[1] + y],
            size: [width.min(tile.size[0] - x), height.min(tile.size[1] - y)],
            samples: tile.samples,
        };
        corners.map(region).collect()
    }
}

/// How many samples one submission may draw. It stays clear of a watchdog even if every ray crosses the whole maze: on
/// the slowest GPU, or on this one although the last image was all background.
pub fn submission_samples(scene: &Scene, view: &ViewTransform, pace: Pace) -> f64 {
    let cells = scene.clip_region().cells;
    let longest_ray: i32 = (0..3).map(|axis| cells.end[axis] - cells.start[axis]).sum();
    // A ray passes through thin cells twice, and its steps take longer.
    let steps = SHADING_STEPS + f64::from(longest_ray) * if view.thickness(scene) < 1.0 { 3.0 } else { 1.0 };
    let measured = pace.samples_within(SUBMISSION_SECS.min(MAX_SUBMISSION_SECS * BACKGROUND_STEPS / steps));
    (MAX_SUBMISSION_SECS * SLOWEST_STEPS_PER_SEC / steps).max(measured.unwrap_or(0.0))
}
