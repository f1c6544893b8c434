//! Keeps the picture of the 3D view up to date, by orders to the thread that draws it.

use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;
use std::time::Duration;

use anyhow::{Context, Result};
use glam::DVec2;

use super::quality::FrameBudget;
use super::render_worker::{RenderInputs, RenderRequest, RenderWorker, RenderedImage};
use crate::app::actions::Explorer;
use crate::progress::Progress;
use crate::render::gpu::{Gpu, RenderMode};
use crate::scene::Background;

pub struct RenderClient {
    /// The latest one, which is what the user sees.
    pub image: Option<RenderedImage>,
    ordered: Option<Arc<RenderInputs>>,
    pub awaits_draft: bool,
    /// How long a frame waits for its own draft before it goes on with the one before.
    patience: Duration,
    draft: Arc<Progress>,
    sharp: Arc<Progress>,
    pictures: mpsc::Receiver<Result<RenderedImage>>,
    artist: Option<(mpsc::Sender<RenderRequest>, JoinHandle<()>)>,
}

impl RenderClient {
    /// The pictures will be on `frames_gpu`.
    pub fn new(explorer: &Explorer, frames_gpu: &Gpu, refresh: Duration) -> Result<Self> {
        let ((orders, order_receiver), (picture_sender, pictures)) = (mpsc::channel(), mpsc::channel());
        let is_software = explorer.gpu.is_software();
        let artist = RenderWorker::new(
            &explorer.gpu,
            frames_gpu,
            FrameBudget::new(is_software, refresh),
            picture_sender,
            explorer.waker.clone(),
        );
        let thread = std::thread::Builder::new().spawn(move || artist.work(order_receiver));
        Ok(Self {
            image: None,
            ordered: None,
            awaits_draft: false,
            patience: if is_software { Duration::ZERO } else { refresh.mul_f64(0.7) },
            draft: Arc::default(),
            sharp: Arc::default(),
            pictures,
            artist: Some((orders, thread.context("the thread that draws could not be started")?)),
        })
    }

    /// Orders a picture if the last order is out of date, and takes in what has been drawn.
    pub fn update(&mut self, explorer: &mut Explorer, size: DVec2, pixels_per_point: f64) {
        let Some(gpu_maze) = explorer.gpu_maze().cloned() else { return };
        let mut scene = explorer.displayed_scene();
        scene.views.clear();
        let view = explorer.layout.view(&scene, size);
        (scene.style.select, scene.style.route) = (None, None);
        scene.figure.background = Background::Solid(scene.figure.background.opaque_color());
        let content = RenderInputs { scene, gpu_maze, view, size, pixels_per_point, retries: explorer.render_retries };
        let mut patience = Duration::ZERO;
        if self.ordered.as_deref() != Some(&content) {
            self.order(content.into());
            patience = self.patience;
        }
        while let Ok(outcome) = self.pictures.recv_timeout(patience) {
            let picture = explorer.report_render(outcome);
            let is_latest = |picture: &RenderedImage| {
                self.ordered.as_ref().is_some_and(|ordered| Arc::ptr_eq(ordered, &picture.inputs))
            };
            self.awaits_draft &= !picture.as_ref().is_none_or(is_latest);
            (self.image, patience) = (picture.or(self.image.take()), Duration::ZERO);
        }
    }

    fn order(&mut self, content: Arc<RenderInputs>) {
        // A draft that is only a step behind is finished, or none would ever be seen in flight.
        let mode = |content: &RenderInputs| RenderMode::new(&content.scene, &content.gpu_maze);
        if self.ordered.as_ref().is_some_and(|older| mode(older) != mode(&content)) {
            std::mem::take(&mut self.draft).cancel();
        }
        std::mem::take(&mut self.sharp).cancel();
        let order = RenderRequest { content: content.clone(), draft: self.draft.clone(), sharp: self.sharp.clone() };
        self.awaits_draft = self.artist.as_ref().is_some_and(|(orders, _)| orders.send(order).is_ok());
        self.ordered = Some(content);
    }
}

impl Drop for RenderClient {
    fn drop(&mut self) {
        self.draft.cancel();
        self.sharp.cancel();
        // A driver may crash if the process ends in the middle of a draw.
        if let Some((orders, thread)) = self.artist.take() {
            drop(orders);
            let _ = thread.join();
        }
    }
}
