//! The render thread, which draws the 3D view: a draft in the time of a frame, and the final image once nothing has
//! changed for a moment.
//!
//! The maze's shaders are compiled here too, so neither compiling nor a slow image runs on the window's thread. That
//! thread still waits for the display, for part of a refresh interval for a new draft on a hardware adapter
//! (`DRAFT_WAIT_FRACTION` in `render_client.rs`), and on OpenGL for whoever is using the device.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::Result;
use glam::DVec2;

use super::quality::{FrameBudget, MIN_DENSITY, final_density};
use crate::app::values::Waker;
use crate::error::Error;
use crate::progress::Progress;
use crate::render::gpu::{Gpu, IMAGE_FORMAT, RenderMode, RenderTarget, catch_panics};
use crate::render::{Backend, MazeRenderer, MazeVolumes, Purpose, Tile, TileRequest};
use crate::scene::layout::ViewTransform;
use crate::scene::{Renderer, Scene};

/// How long no request must arrive before the final image is drawn.
const IDLE_DELAY: Duration = Duration::from_millis(180);
/// One draft raises the estimated cost by this factor at most. One slow image is usually the machine being busy with
/// something else.
const MAX_COST_GROWTH: f64 = 1.5;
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
    /// The latest estimate for each renderer, since drafts and final images may have different ones.
    costs: HashMap<Renderer, CostEstimate>,
    images: mpsc::Sender<Result<RenderedImage>>,
    waker: Waker,
}

/// How long rendering takes, and the mode that this was measured in.
#[derive(Clone, Copy)]
struct CostEstimate {
    mode: RenderMode,
    secs_per_sample: f64,
}

/// Whether a draft has all the samples that the scene asks for.
enum Quality {
    Reduced,
    Full,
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
        let renderer = MazeRenderer::for_window(backend.clone());
        Self {
            renderer,
            frames_gpu: frames_gpu.clone(),
            format,
            targets: Vec::new(),
            image_count: 0,
            costs: HashMap::new(),
            images,
            waker,
        }
    }

    /// Serves requests until the channel closes. Of several that are queued, only the last is drawn. A panic
    /// becomes an error, since the view would freeze without a word if this thread ended.
    pub fn run(mut self, requests: mpsc::Receiver<RenderRequest>) {
        // This is the request that has had its draft, and is still to be finished.
        let mut drafted: Option<(RenderRequest, Quality)> = None;
        loop {
            let next = match drafted {
                Some(_) => requests.recv_timeout(IDLE_DELAY),
                None => requests.recv().map_err(RecvTimeoutError::from),
            };
            match (next, drafted.take()) {
                (Ok(request), _) => {
                    let request = requests.try_iter().last().unwrap_or(request);
                    match catch_panics(|| self.render_draft(&request)) {
                        Ok(quality) => drafted = Some((request, quality)),
                        Err(error) => self.handle_error(error),
                    }
                }
                (Err(RecvTimeoutError::Timeout), Some((request, quality))) => {
                    let finished = match quality {
                        // Drafts are not checked as they are drawn, since that would wait for a read-back.
                        Quality::Full => self.renderer.check_completed(),
                        Quality::Reduced => catch_panics(|| self.render_final(&request)),
                    };
                    if let Err(error) = finished {
                        self.handle_error(error);
                    }
                }
                (Err(_), _) => return,
            }
        }
    }

    /// Starts afresh with a new renderer and reports the error, unless it is only a cancellation.
    fn handle_error(&mut self, error: anyhow::Error) {
        if error.downcast_ref() != Some(&Error::Cancelled) {
            self.renderer = MazeRenderer::for_window(self.renderer.backend.clone());
            self.targets.clear();
            self.send(Err(error));
        }
    }

    /// Draws and publishes a draft. One of full quality serves as the final image too.
    fn render_draft(&mut self, request: &RenderRequest) -> Result<Quality> {
        let inputs = &request.inputs;
        let progress = &request.draft_progress;
        let mut scene = inputs.scene.clone();
        // Drafts are the frames of an animation, which the ray caster may draw although the final image is of cubes.
        scene.style.renderer = self.renderer.backend.renderer_for(&scene, Purpose::Animation);
        let CostEstimate { mode, secs_per_sample: estimate } = self.cost_of(&scene, request, progress)?;
        let pixel_count = inputs.pixel_count();
        let density = request.budget.draft_density(estimate * pixel_count, scene.figure.samples);
        let (image, secs) = self.draw(&scene, inputs, density, progress)?;
        log::debug!("draft at {density} samples a side in {:.1} ms", 1e3 * secs);

        let measured = secs / (pixel_count * density * density);
        let secs_per_sample = estimate.midpoint(measured).min(MAX_COST_GROWTH * estimate);
        self.costs.insert(scene.renderer(), CostEstimate { mode, secs_per_sample });
        self.send(Ok(image));
        Ok(if density == f64::from(scene.figure.samples) { Quality::Full } else { Quality::Reduced })
    }

    /// Draws and publishes the final image, which has at least one sample for each pixel.
    fn render_final(&mut self, request: &RenderRequest) -> Result<()> {
        let inputs = &request.inputs;
        let cost = self.cost_of(&inputs.scene, request, &request.final_progress)?;
        let native_secs = cost.secs_per_sample * inputs.pixel_count();
        let density = final_density(native_secs, inputs.scene.figure.samples);
        let (image, secs) = self.draw(&inputs.scene, inputs, density, &request.final_progress)?;
        self.renderer.check_completed()?;
        log::debug!("sharp at {density} samples a side in {:.1} ms", 1e3 * secs);
        self.send(Ok(image));
        Ok(())
    }

    /// The cost of drawing a scene, which is measured if its mode is new.
    fn cost_of(&mut self, scene: &Scene, request: &RenderRequest, progress: &Progress) -> Result<CostEstimate> {
        let mode = RenderMode::new(scene, request.inputs.volumes.on_gpu());
        if let Some(&cost) = self.costs.get(&scene.renderer()).filter(|cost| cost.mode == mode) {
            return Ok(cost);
        }
        let cost = CostEstimate { mode, secs_per_sample: self.measure_secs_per_sample(scene, request, progress)? };
        self.costs.insert(scene.renderer(), cost);
        Ok(cost)
    }

    /// Times a new mode on small images that nobody sees, doubling their density until one takes long enough to trust.
    fn measure_secs_per_sample(&mut self, scene: &Scene, request: &RenderRequest, progress: &Progress) -> Result<f64> {
        let RenderRequest { inputs, budget, .. } = request;
        let mut density = MIN_DENSITY / 2.0;
        // The first image compiles the shaders, so it is not timed.
        self.draw(scene, inputs, density / 2.0, progress)?;
        loop {
            let (_, secs) = self.draw(scene, inputs, density, progress)?;
            if secs > budget.max_draft_secs / 4.0 || density >= 1.0 {
                return Ok(secs / (inputs.pixel_count() * density * density));
            }
            density *= 2.0;
        }
    }

    /// Returns the image, and the seconds that it took.
    fn draw(
        &mut self,
        scene: &Scene,
        inputs: &Arc<RenderInputs>,
        density: f64,
        progress: &Progress,
    ) -> Result<(RenderedImage, f64)> {
        let start = Instant::now();
        let max_side = f64::from(self.frames_gpu.device.limits().max_texture_dimension_2d - 1);
        let texels_per_point = (inputs.pixels_per_point * density.min(1.0)).min(max_side / inputs.size.max_element());
        let size = (inputs.size * texels_per_point - SIZE_TOLERANCE).ceil().max(DVec2::ONE).as_uvec2().into();
        let tile = Tile { origin: [0; 2], size, samples: density.max(1.0) as u32 };
        let view = inputs.view.scaled(texels_per_point);
        let target = self.free_target(size)?;
        let request = TileRequest { scene, volumes: &inputs.volumes, view: &view, tile };
        self.renderer.draw_to(request, &self.frames_gpu, &target, progress)?;
        self.image_count += 1;
        let image = RenderedImage { inputs: inputs.clone(), target, serial: self.image_count, texels_per_point };
        Ok((image, start.elapsed().as_secs_f64()))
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
