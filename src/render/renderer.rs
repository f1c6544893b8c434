//! Draws a scene's maze with whichever of the shaders and the ray caster its backend calls for.

use std::sync::Arc;

use anyhow::{Context, Result};

use super::backend::Backend;
use super::cpu::{CpuVolumes, RayCaster};
use super::gpu::{Gpu, GpuMaze, GpuRenderer, Guarded, IMAGE_FORMAT, RenderTarget};
use super::silhouette::Tile;
use super::volumes::MazeVolumes;
use crate::progress::Progress;
use crate::scene::Scene;
use crate::scene::layout::ViewTransform;

/// What to draw.
#[derive(Clone, Copy)]
pub struct TileRequest<'a> {
    pub scene: &'a Scene,
    pub volumes: &'a MazeVolumes,
    pub view: &'a ViewTransform,
    pub tile: Tile,
}

/// Each part is set up when it is first needed.
pub struct MazeRenderer {
    pub backend: Backend,
    create_gpu_renderer: fn(&Gpu) -> Result<GpuRenderer>,
    gpu_renderer: Option<Guarded<GpuRenderer>>,
    ray_caster: Option<RayCaster>,
    /// The volumes that a software adapter last drew as cubes, and its copy of them.
    uploaded: Option<(Arc<CpuVolumes>, GpuMaze)>,
    /// The texture that pixels are read back from.
    target: Option<RenderTarget>,
    /// The latest pixels. Their memory is used again, since a frame takes little longer than faulting it in.
    pixels: Vec<u8>,
}

impl MazeRenderer {
    /// A renderer that has the device to itself.
    pub fn new(backend: Backend) -> Self {
        let create_gpu_renderer = GpuRenderer::new;
        Self {
            backend,
            create_gpu_renderer,
            gpu_renderer: None,
            ray_caster: None,
            uploaded: None,
            target: None,
            pixels: Vec::new(),
        }
    }

    /// A renderer that leaves the device to the window's frames at short intervals.
    pub fn for_window(backend: Backend) -> Self {
        Self { create_gpu_renderer: GpuRenderer::for_window, ..Self::new(backend) }
    }

    /// The pixels of a tile, as rows of RGBA.
    pub fn pixels(&mut self, request: TileRequest<'_>, progress: &Progress) -> Result<&mut [u8]> {
        let Some(gpu) = self.backend.gpu_for(request.scene.renderer()).cloned() else {
            return self.cast_rays(request, progress);
        };
        let size = request.tile.size;
        let target = match self.target.take() {
            Some(target) if target.size() == size => target,
            _ => RenderTarget::new(&gpu, size)?,
        };
        self.run_shaders(&gpu, request, &target, progress)?;
        self.check_completed()?;
        self.pixels = self.target.insert(target).read(&gpu, size)?;
        Ok(&mut self.pixels)
    }

    /// Fills a texture of the tile's size, which may be on any device, and RGBA or BGRA. Where the shaders draw it, only
    /// [`Self::check_completed`] vouches for the result.
    pub fn draw_to(
        &mut self,
        request: TileRequest<'_>,
        target_gpu: &Gpu,
        target: &RenderTarget,
        progress: &Progress,
    ) -> Result<()> {
        match self.backend.gpu_for(request.scene.renderer()) {
            Some(gpu) if gpu.is_same_device(target_gpu) && target.format() == IMAGE_FORMAT => {
                self.run_shaders(target_gpu, request, target, progress)
            }
            _ => target.write(target_gpu, self.pixels(request, progress)?),
        }
    }

    /// Fails if the device has skipped any of this renderer's work since the last check.
    pub fn check_completed(&mut self) -> Result<()> {
        self.gpu_renderer.as_deref_mut().map_or(Ok(()), GpuRenderer::check_completed)
    }

    fn cast_rays(&mut self, request: TileRequest<'_>, progress: &Progress) -> Result<&mut [u8]> {
        let TileRequest { scene, volumes, view, tile } = request;
        let volumes = volumes.on_cpu().context("the ray caster needs the maze in main memory")?;
        self.forget_uploads_other_than(volumes);
        let ray_caster = match &mut self.ray_caster {
            Some(ray_caster) => ray_caster,
            empty => empty.insert(RayCaster::new()?),
        };
        ray_caster.draw(scene, volumes, view, tile, &mut self.pixels, progress)?;
        Ok(&mut self.pixels)
    }

    fn run_shaders(
        &mut self,
        gpu: &Gpu,
        request: TileRequest<'_>,
        target: &RenderTarget,
        progress: &Progress,
    ) -> Result<()> {
        let gpu_maze = match request.volumes {
            MazeVolumes::Gpu(_, gpu_maze) => GpuMaze::clone(gpu_maze),
            MazeVolumes::Cpu(volumes) => self.upload(gpu, volumes, progress)?,
        };
        let gpu_renderer = match &mut self.gpu_renderer {
            Some(gpu_renderer) => gpu_renderer,
            empty => empty.insert(gpu.guard((self.create_gpu_renderer)(gpu)?)),
        };
        gpu_renderer.draw(request.scene, &gpu_maze, request.view, request.tile, target, progress)
    }

    /// A copy of other volumes, and the renderer that is bound to it, would only hold on to their memory.
    fn forget_uploads_other_than(&mut self, volumes: &Arc<CpuVolumes>) {
        if self.uploaded.take_if(|(source, _)| !Arc::ptr_eq(source, volumes)).is_some() {
            self.gpu_renderer = None;
        }
    }

    fn upload(&mut self, gpu: &Gpu, volumes: &Arc<CpuVolumes>, progress: &Progress) -> Result<GpuMaze> {
        self.forget_uploads_other_than(volumes);
        if let Some((_, gpu_maze)) = &self.uploaded {
            return Ok(gpu_maze.clone());
        }
        // The upload must not take over the progress bar of the drawing that it is part of.
        let gpu_maze = GpuMaze::upload(gpu, &volumes.maze, &volumes.highlights, &Progress::default())?;
        self.uploaded = Some((volumes.clone(), gpu_maze.clone()));
        progress.check()?;
        Ok(gpu_maze)
    }
}
