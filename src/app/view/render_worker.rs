//! The render thread, which draws the 3D view: a draft in the time of a frame, and the final image once nothing has
//! changed for a moment.
//!
//! The maze's shaders are compiled here too, so neither compiling nor a slow image runs on the window's thread. That
//! thread still waits for the display, for part of a refresh interval for a new draft on a hardware adapter
//! (`DRAFT_WAIT_FRACTION` in `render_client.rs`), and on OpenGL for whoever is using the device.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use glam::DVec2;

use super::quality::{FrameBudget, final_density};
use crate::app::state::Waker;
use crate::error::{Cause, Failure, Result};
use crate::progress::Progress;
use crate::render::gpu::{Gpu, IMAGE_FORMAT, RenderTarget, catch_panics};
use crate::render::{Backend, MazeRenderer, MazeVolumes, Tile, TileRequest};
use crate::scene::Scene;
use crate::scene::layout::ViewTransform;

/// How long no request must arrive before the final image is drawn.
const IDLE_DELAY: Duration = Duration::from_millis(180);
/// Rounding error up to this many texels does not make an image a texel larger.
const SIZE_TOLERANCE: f64 = 1e-3;

/// All that an image depends on.
#[derive(PartialEq)]
pub struct RenderInputs {
    pub scene: Scene,
    pub volumes: MazeVolumes,
    /// The projection onto the view, in points.
    pub view: ViewTransform,
    /// The size of the view, in points.
    pub size: DVec2,
    pub pixels_per_point: f64,
    /// How often the user has asked to try again. A change makes the same image be requested anew.
    pub retries: u32,
}

impl RenderInputs {
    fn pixel_count(&self) -> f64 {
        (self.size * self.pixels_per_point).element_product()
    }
}

pub struct RenderRequest {
    pub inputs: Arc<RenderInputs>,
    pub budget: FrameBudget,
    /// The client cancels this when the draft is no longer wanted.
    pub draft_progress: Arc<Progress>,
    /// The client cancels this when the final image is no longer wanted.
    pub final_progress: Arc<Progress>,
}

/// A draft or a final image of the 3D view.
pub struct RenderedImage {
    pub inputs: Arc<RenderInputs>,
    pub target: Arc<RenderTarget>,
    /// A number that no other image of this view has, although one may have the same texture.
    pub serial: u64,
    pub texels_per_point: f64,
}

pub struct RenderWorker {
    renderer: MazeRenderer,
    /// The device that the window draws its frames on, which may not be the renderer's.
    frames_gpu: Gpu,
    format: wgpu::TextureFormat,
    /// The textures of the latest images. One that the window has let go of is drawn to again.
    targets: Vec<Arc<RenderTarget>>,
    image_count: u64,
    images: mpsc::Sender<Result<RenderedImage>>,
    waker: Waker,
}

impl RenderWorker {
    pub fn new(
        backend: &Backend,
        frames_gpu: &Gpu,
        frame_format: wgpu::TextureFormat,
        images: mpsc::Sender<Result<RenderedImage>>,
        waker: Waker,
    ) -> Self {
        // A software adapter copies a texture of the frame's own format many times as fast as it draws one.
        let is_bgra = backend.runs_on_cpu() && frame_format == wgpu::TextureFormat::Bgra8Unorm;
        let format = if is_bgra { frame_format } else { IMAGE_FORMAT };
        let renderer = MazeRenderer::new(backend.clone());
        Self { renderer, frames_gpu: frames_gpu.clone(), format, targets: Vec::new(), image_count: 0, images, waker }
    }

    /// Serves requests until the channel closes. Of several that are queued, only the last is drawn. A panic
    /// becomes an error, since the view would freeze without a word if this thread ended.
    pub fn run(mut self, requests: mpsc::Receiver<RenderRequest>) {
        // This is the request that has had its draft, with that draft's density.
        let mut drafted: Option<(RenderRequest, f64)> = None;
        loop {
            let next = match drafted {
                Some(_) => requests.recv_timeout(IDLE_DELAY),
                None => requests.recv().map_err(RecvTimeoutError::from),
            };
            let outcome = match (next, drafted.take()) {
                (Ok(request), _) => {
                    let request = requests.try_iter().last().unwrap_or(request);
                    catch_panics(|| self.render_draft(&request)).map(|density| drafted = Some((request, density)))
                }
                (Err(RecvTimeoutError::Timeout), Some((request, density))) => {
                    catch_panics(|| self.render_final(&request, density))
                }
                (Err(_), _) => return,
            };
            if let Err(error) = outcome {
                self.handle_error(error);
            }
        }
    }

    /// Starts afresh with a new renderer and reports the error, unless it is only a cancellation.
    fn handle_error(&mut self, error: Failure) {
        if *error.cause() != Cause::Cancelled {
            self.renderer = MazeRenderer::new(self.renderer.backend.clone());
            self.targets.clear();
            self.send(Err(error));
        }
    }

    /// Returns the draft's density.
    fn render_draft(&mut self, request: &RenderRequest) -> Result<f64> {
        let RenderRequest { inputs, budget, draft_progress, .. } = request;
        let density = budget.draft_density(self.renderer.pace(), inputs.pixel_count(), inputs.scene.figure.samples);
        let image = self.draw("draft", inputs, density, draft_progress)?;
        self.send(Ok(image));
        Ok(density)
    }

    /// Draws finer images for as long as each shows that there is time for another.
    fn render_final(&mut self, request: &RenderRequest, mut shown_density: f64) -> Result<()> {
        let RenderRequest { inputs, final_progress, .. } = request;
        loop {
            let density = final_density(self.renderer.pace(), inputs.pixel_count(), inputs.scene.figure.samples);
            if density <= shown_density {
                // Only the image that stays is checked, since that waits for a read-back.
                return self.renderer.check_completed();
            }
            let image = self.draw("sharp", inputs, density, final_progress)?;
            self.send(Ok(image));
            shown_density = density;
        }
    }

    /// `kind` names the image in the log.
    fn draw(
        &mut self,
        kind: &str,
        inputs: &Arc<RenderInputs>,
        density: f64,
        progress: &Progress,
    ) -> Result<RenderedImage> {
        let start = Instant::now();
        let max_side = f64::from(self.frames_gpu.device.limits().max_texture_dimension_2d - 1);
        let texels_per_point = (inputs.pixels_per_point * density.min(1.0)).min(max_side / inputs.size.max_element());
        let size = (inputs.size * texels_per_point - SIZE_TOLERANCE).ceil().max(DVec2::ONE).as_uvec2().into();
        let tile = Tile { origin: [0; 2], size, samples: density.max(1.0) as u32 };
        let view = inputs.view.scaled(texels_per_point);
        let target = self.free_target(size)?;
        let request = TileRequest { scene: &inputs.scene, volumes: &inputs.volumes, view: &view, tile };
        self.renderer.draw_to(request, &self.frames_gpu, &target, progress)?;
        self.image_count += 1;
        log::debug!("{kind} at {density} samples a side in {:.1} ms", 1e3 * start.elapsed().as_secs_f64());
        Ok(RenderedImage { inputs: inputs.clone(), target, serial: self.image_count, texels_per_point })
    }

    /// A texture of this size that the window is not showing.
    fn free_target(&mut self, size: [u32; 2]) -> Result<Arc<RenderTarget>> {
        self.targets.retain(|target| target.size() == size);
        if let Some(target) = self.targets.iter().find(|target| Arc::strong_count(target) == 1) {
            return Ok(target.clone());
        }
        let gpu = &self.frames_gpu;
        let target = Arc::new(gpu.catch_errors(|| Ok(RenderTarget::with_format(gpu, "view", size, self.format)))?);
        self.targets.push(target.clone());
        Ok(target)
    }

    fn send(&self, result: Result<RenderedImage>) {
        if self.images.send(result).is_ok() {
            (self.waker)();
        }
    }
}
