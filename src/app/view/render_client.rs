//! Keeps the image of the 3D view up to date, by sending requests to the render thread and receiving its images.

use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;
use std::time::Duration;

use glam::DVec2;

use super::quality::FrameBudget;
use super::render_worker::{RenderInputs, RenderRequest, RenderWorker, RenderedImage};
use crate::app::actions::Explorer;
use crate::error::{Context, Result};
use crate::progress::Progress;
use crate::render::gpu::Gpu;
use crate::scene::Background;

/// On a hardware adapter, a frame waits up to this fraction of a refresh interval for its own draft.
const DRAFT_WAIT_FRACTION: f64 = 0.7;

/// The window thread's end of the render thread.
pub struct RenderClient {
    /// The latest image, which is what the user sees.
    pub image: Option<RenderedImage>,
    /// The inputs of the latest request.
    requested: Option<Arc<RenderInputs>>,
    /// Whether the draft for the latest request has yet to arrive.
    pub awaits_draft: bool,
    /// The display's, which sets the time that a draft may take.
    pub refresh_interval: Duration,
    draft_progress: Arc<Progress>,
    final_progress: Arc<Progress>,
    images: mpsc::Receiver<Result<RenderedImage>>,
    /// This is `None` only while the client is being dropped.
    worker: Option<WorkerHandle>,
}

struct WorkerHandle {
    requests: mpsc::Sender<RenderRequest>,
    thread: JoinHandle<()>,
}

impl RenderClient {
    /// Starts the render thread. The images that it delivers are textures on `frames_gpu`, for frames of this format.
    pub fn new(
        explorer: &Explorer,
        frames_gpu: &Gpu,
        frame_format: wgpu::TextureFormat,
        refresh_interval: Duration,
    ) -> Result<Self> {
        let (request_sender, request_receiver) = mpsc::channel();
        let (image_sender, image_receiver) = mpsc::channel();
        let worker =
            RenderWorker::new(&explorer.backend, frames_gpu, frame_format, image_sender, explorer.waker.clone());
        let thread = std::thread::Builder::new()
            .spawn(move || worker.run(request_receiver))
            .context("the thread that draws could not be started")?;
        Ok(Self {
            image: None,
            requested: None,
            awaits_draft: false,
            refresh_interval,
            draft_progress: Arc::default(),
            final_progress: Arc::default(),
            images: image_receiver,
            worker: Some(WorkerHandle { requests: request_sender, thread }),
        })
    }

    /// Requests an image if the last request is out of date, and receives what has been drawn. `size` is in points.
    pub fn update(&mut self, explorer: &mut Explorer, size: DVec2, pixels_per_point: f64) {
        let Some(inputs) = current_inputs(explorer, size, pixels_per_point) else { return };
        let mut timeout = Duration::ZERO;
        if self.requested.as_deref() != Some(&inputs) {
            let runs_on_cpu = explorer.backend.runs_on_cpu();
            self.request(Arc::new(inputs), FrameBudget::new(runs_on_cpu, self.refresh_interval));
            if !runs_on_cpu {
                timeout = self.refresh_interval.mul_f64(DRAFT_WAIT_FRACTION);
            }
        }
        while let Ok(result) = self.images.recv_timeout(timeout) {
            self.receive(explorer, result);
            timeout = Duration::ZERO;
        }
    }

    fn request(&mut self, inputs: Arc<RenderInputs>, budget: FrameBudget) {
        // A draft that is only a step behind is left to finish, or none would ever be seen while the camera moves.
        let mode_of = |inputs: &RenderInputs| {
            let style = &inputs.scene.style;
            (inputs.scene.extent(), style.renderer, style.show, style.conflicts)
        };
        if self.requested.as_ref().is_some_and(|previous| mode_of(previous) != mode_of(&inputs)) {
            std::mem::take(&mut self.draft_progress).cancel();
        }
        std::mem::take(&mut self.final_progress).cancel();
        let request = RenderRequest {
            inputs: inputs.clone(),
            budget,
            draft_progress: self.draft_progress.clone(),
            final_progress: self.final_progress.clone(),
        };
        self.awaits_draft = self.worker.as_ref().is_some_and(|worker| worker.requests.send(request).is_ok());
        self.requested = Some(inputs);
    }

    /// Takes a new image, or reports an error and keeps the previous image.
    fn receive(&mut self, explorer: &mut Explorer, result: Result<RenderedImage>) {
        let Some(image) = explorer.report_render(result) else {
            self.awaits_draft = false;
            return;
        };
        if self.requested.as_ref().is_some_and(|requested| Arc::ptr_eq(requested, &image.inputs)) {
            self.awaits_draft = false;
        }
        self.image = Some(image);
    }
}

impl Drop for RenderClient {
    fn drop(&mut self) {
        self.draft_progress.cancel();
        self.final_progress.cancel();
        // A driver may crash if the process ends in the middle of a draw.
        if let Some(WorkerHandle { requests, thread }) = self.worker.take() {
            drop(requests);
            let _ = thread.join();
        }
    }
}

/// The inputs for an image of the current state, once there is a maze. They leave out the named views, the route
/// and a selection that is not isolated, which are not in the image, so that changing those does not redraw it.
fn current_inputs(explorer: &Explorer, size: DVec2, pixels_per_point: f64) -> Option<RenderInputs> {
    let volumes = explorer.volumes()?.clone();
    let mut scene = explorer.shown_scene();
    scene.views = Arc::default();
    let view = explorer.layout.view(&scene, size);
    scene.style.select = scene.isolated_cell();
    scene.style.route = None;
    scene.figure.background = Background::Solid(scene.figure.background.opaque_color());
    Some(RenderInputs { scene, volumes, view, size, pixels_per_point, retries: explorer.render_retries })
}
