//! The thread that draws the 3D view: a draft in the time of a frame, and a sharp picture once nothing has changed for a
//! moment. Shaders are compiled here too, so the window's thread never waits for the device.

use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use anyhow::Result;
use glam::DVec2;

use super::quality::{COARSEST, FrameBudget, density};
use crate::app::values::Waker;
use crate::error::Error;
use crate::progress::Progress;
use crate::render::gpu::{Gpu, GpuMaze, GpuRenderer, RenderMode, RenderTarget, Tile};
use crate::scene::layout::ViewTransform;
use crate::scene::{Renderer, Scene};

const REST: Duration = Duration::from_millis(180);

/// All that a picture depends on.
#[derive(PartialEq)]
pub struct RenderInputs {
    pub scene: Scene,
    pub gpu_maze: GpuMaze,
    /// In points, as is the size.
    pub view: ViewTransform,
    pub size: DVec2,
    pub pixels_per_point: f64,
    pub retries: u32,
}

pub struct RenderRequest {
    pub content: Arc<RenderInputs>,
    /// Cancelled when the draft, or the sharp picture, is no longer wanted.
    pub draft: Arc<Progress>,
    pub sharp: Arc<Progress>,
}

pub struct RenderedImage {
    pub inputs: Arc<RenderInputs>,
    pub target: RenderTarget,
    pub texels_per_point: f64,
}

pub struct RenderWorker {
    painter: GpuRenderer,
    frames_gpu: Gpu,
    budget: FrameBudget,
    /// The seconds for one sample, and the mode that they were measured in.
    cost: Option<(RenderMode, f64)>,
    pictures: mpsc::Sender<Result<RenderedImage>>,
    waker: Waker,
}

impl RenderWorker {
    pub fn new(
        gpu: &Gpu,
        frames_gpu: &Gpu,
        budget: FrameBudget,
        pictures: mpsc::Sender<Result<RenderedImage>>,
        waker: Waker,
    ) -> Self {
        Self {
            painter: GpuRenderer::for_window(gpu),
            frames_gpu: frames_gpu.clone(),
            budget,
            cost: None,
            pictures,
            waker,
        }
    }

    /// Works until the orders end. Of several that are waiting, only the last is drawn.
    pub fn work(mut self, orders: mpsc::Receiver<RenderRequest>) {
        let mut unfinished: Option<RenderRequest> = None;
        loop {
            let next = if unfinished.is_some() { orders.recv_timeout(REST) } else { orders.recv().map_err(Into::into) };
            let outcome = match (next, unfinished.take()) {
                (Ok(order), _) => {
                    let order = orders.try_iter().last().unwrap_or(order);
                    self.draft(&order).map(|is_final| unfinished = (!is_final).then_some(order))
                }
                (Err(mpsc::RecvTimeoutError::Timeout), Some(order)) => self.sharpen(&order),
                (Err(_), _) => return,
            };
            if let Some(error) = outcome.err().filter(|error| error.downcast_ref() != Some(&Error::Cancelled)) {
                self.painter = GpuRenderer::for_window(&self.painter.gpu);
                self.deliver(Err(error));
            }
        }
    }

    fn deliver(&self, picture: Result<RenderedImage>) {
        if self.pictures.send(picture).is_ok() {
            (self.waker)();
        }
    }

    /// Says whether the draft is as sharp as the picture is to be.
    fn draft(&mut self, RenderRequest { content, draft: progress, .. }: &RenderRequest) -> Result<bool> {
        let mut scene = content.scene.clone();
        // Rays give the same pixels as cubes, with less work.
        if scene.style.renderer == Renderer::Auto && self.painter.gpu.is_software() {
            scene.style.renderer = Renderer::Rays;
        }
        let (mode, pixels) = (RenderMode::new(&scene, &content.gpu_maze), content.pixels());
        let cost = match self.cost {
            Some((timed, cost)) if timed == mode => cost,
            _ => self.measure(&scene, content, progress)?,
        };
        let density = density(self.budget.moving_secs, cost * pixels, scene.figure.samples);
        let (picture, secs) = self.draw(&scene, content, density, progress)?;
        log::debug!("draft at {density} samples a side in {:.1} ms", 1e3 * secs);
        // One slow picture is usually the machine being busy with something else.
        self.cost = Some((mode, cost.midpoint(secs / (pixels * density * density)).min(1.5 * cost)));
        self.publish(picture)?;
        Ok(density == f64::from(scene.figure.samples))
    }

    fn sharpen(&mut self, RenderRequest { content, sharp: progress, .. }: &RenderRequest) -> Result<()> {
        let whole_secs = self.cost.map_or(0.0, |(_, cost)| cost * content.pixels());
        let density = density(self.budget.resting_secs, whole_secs, content.scene.figure.samples).max(1.0);
        let (picture, secs) = self.draw(&content.scene, content, density, progress)?;
        log::debug!("sharp at {density} samples a side in {:.1} ms", 1e3 * secs);
        self.publish(picture)
    }

    /// The seconds for one sample of a new mode, from small pictures that nobody sees.
    fn measure(&mut self, scene: &Scene, content: &Arc<RenderInputs>, progress: &Progress) -> Result<f64> {
        let mut density = COARSEST / 2.0;
        // The first one compiles.
        self.draw(scene, content, density / 2.0, progress)?;
        loop {
            let (_, secs) = self.draw(scene, content, density, progress)?;
            if secs > self.budget.moving_secs / 4.0 || density >= 1.0 {
                return Ok(secs / (content.pixels() * density * density));
            }
            density *= 2.0;
        }
    }

    /// The picture, and the seconds that it took.
    fn draw(
        &mut self,
        scene: &Scene,
        content: &Arc<RenderInputs>,
        density: f64,
        progress: &Progress,
    ) -> Result<(RenderedImage, f64)> {
        let (gpu, start) = (self.painter.gpu.clone(), Instant::now());
        let longest_side = f64::from(gpu.device.limits().max_texture_dimension_2d - 1);
        let texels_per_point =
            (content.pixels_per_point * density.min(1.0)).min(longest_side / content.size.max_element());
        let size = (content.size * texels_per_point - 1e-3).ceil().max(DVec2::ONE).as_uvec2().into();
        let (tile, view) =
            (Tile { origin: [0; 2], size, samples: density.max(1.0) as u32 }, content.view.scaled(texels_per_point));
        // The window may still be showing the last one.
        let target = gpu.catch_errors(|| Ok(RenderTarget::new(&gpu, size)))?;
        self.painter.draw(scene, &content.gpu_maze, &view, tile, &target, progress)?;
        Ok((RenderedImage { inputs: content.clone(), target, texels_per_point }, start.elapsed().as_secs_f64()))
    }

    fn publish(&self, mut picture: RenderedImage) -> Result<()> {
        if !self.frames_gpu.is_same_device(&self.painter.gpu) {
            picture.target = picture.target.copy_to_device(&self.painter.gpu, &self.frames_gpu)?;
        }
        self.deliver(Ok(picture));
        Ok(())
    }
}

impl RenderInputs {
    fn pixels(&self) -> f64 {
        (self.size * self.pixels_per_point).element_product()
    }
}
