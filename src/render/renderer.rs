//! Draws a scene's maze with whichever of the shaders and the ray caster its backend calls for.

use std::time::Instant;

use super::backend::Backend;
use super::cpu::RayCaster;
use super::gpu::{Gpu, GpuRenderer, GpuRequest, Guarded, IMAGE_FORMAT, RenderTarget};
use super::pace::Pace;
use super::silhouette::Tile;
use super::volumes::MazeVolumes;
use crate::error::{Context, Result};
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
    gpu_renderer: Option<Guarded<GpuRenderer>>,
    ray_caster: Option<RayCaster>,
    cpu_pace: Pace,
    /// The texture that pixels are read back from.
    target: Option<RenderTarget>,
    /// The latest pixels. Their memory is used again, since a frame takes little longer than faulting it in.
    pixels: Vec<u8>,
}

impl MazeRenderer {
    pub fn new(backend: Backend) -> Self {
        Self {
            backend,
            gpu_renderer: None,
            ray_caster: None,
            cpu_pace: Pace::default(),
            target: None,
            pixels: Vec::new(),
        }
    }

    /// How fast the latest images were drawn.
    pub fn pace(&self) -> Pace {
        self.gpu_renderer.as_ref().map_or(self.cpu_pace, |renderer| renderer.pace)
    }

    /// How long it took to mesh the latest maze that was drawn as cubes.
    pub fn meshing_secs(&self) -> Option<f64> {
        self.gpu_renderer.as_ref()?.cubes.meshing_secs
    }

    /// The pixels of a tile, as rows of RGBA.
    pub fn pixels(&mut self, request: TileRequest<'_>, progress: &Progress) -> Result<&mut [u8]> {
        let Some(gpu) = self.backend.draws_on.clone() else {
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
        match &self.backend.draws_on {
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
        let ray_caster = match &mut self.ray_caster {
            Some(ray_caster) => ray_caster,
            empty => empty.insert(RayCaster::new()?),
        };
        let start = Instant::now();
        ray_caster.draw(scene, volumes, view, tile, &mut self.pixels, progress)?;
        self.cpu_pace.record(tile.sample_count(), 0, start.elapsed().as_secs_f64());
        Ok(&mut self.pixels)
    }

    fn run_shaders(
        &mut self,
        gpu: &Gpu,
        request: TileRequest<'_>,
        target: &RenderTarget,
        progress: &Progress,
    ) -> Result<()> {
        let gpu_maze = request.volumes.on_gpu().context("the shaders need the maze on the adapter")?;
        let gpu_renderer = match &mut self.gpu_renderer {
            Some(gpu_renderer) => gpu_renderer,
            empty => empty.insert(gpu.guard(GpuRenderer::new(gpu)?)),
        };
        let TileRequest { scene, view, tile, .. } = request;
        gpu_renderer.draw(GpuRequest { scene, gpu_maze, view, tile }, target, progress)
    }
}
