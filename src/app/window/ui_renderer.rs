//! Takes input and makes a frame of it. It knows no window, so tests drive it too.

use std::time::Duration;

use anyhow::Result;
use egui::{Event, RawInput};
use egui_wgpu::ScreenDescriptor;

use super::compositing::Compositor;
use super::panes::Panes;
use super::style::set_style;
use crate::app::actions::Explorer;
use crate::app::view::RenderClient;
use crate::render::gpu::Gpu;

pub struct UiRenderer {
    pub context: egui::Context,
    pub panes: Panes,
    pub compositor: Compositor,
}

pub struct Frame {
    pub output: egui::PlatformOutput,
    pub pixels_drawn: u64,
}

impl UiRenderer {
    pub fn new(explorer: &Explorer, frames_gpu: &Gpu, format: wgpu::TextureFormat, refresh: Duration) -> Result<Self> {
        let (context, mut panes) = (egui::Context::default(), Panes::default());
        set_style(&context);
        panes.view_pane.render_client = Some(RenderClient::new(explorer, frames_gpu, refresh)?);
        Ok(Self { context, panes, compositor: frames_gpu.catch_errors(|| Ok(Compositor::new(frames_gpu, format)))? })
    }

    pub fn awaits_draft(&self) -> bool {
        self.panes.view_pane.area.is_some()
            && self.panes.view_pane.render_client.as_ref().is_some_and(|canvas| canvas.awaits_draft)
    }

    /// Handles the input, and brings the frame up to date unless it has no pixels, as when minimised.
    pub fn update(&mut self, explorer: &mut Explorer, mut input: RawInput, pixels: [u32; 2]) -> Result<Frame> {
        explorer.gpu.check_alive()?;
        // egui gives all of a pass's buttons to the widget that the pointer ends up on, so each gets a pass of its own.
        let (events, mut output) = (std::mem::take(&mut input.events), egui::FullOutput::default());
        let is_button = |event: &Event| matches!(event, Event::PointerButton { .. });
        let mut batches = events.chunk_by(|first, second| !is_button(first) && !is_button(second)).peekable();
        loop {
            input.events = batches.next().unwrap_or_default().to_vec();
            let is_last = batches.peek().is_none();
            self.panes.view_pane.is_input_only = !is_last || pixels.contains(&0);
            output.append(self.context.run_ui(input.take(), |ui| self.panes.show(ui, explorer)));
            if is_last {
                break;
            }
        }

        self.compositor.set_textures(&mut output.textures_delta);
        let mut drawn = Ok(0);
        if !pixels.contains(&0) {
            let (viewport, pixels_per_point) = (&self.panes.view_pane, output.pixels_per_point);
            let meshes = self.context.tessellate(std::mem::take(&mut output.shapes), pixels_per_point);
            let screen = ScreenDescriptor { size_in_pixels: pixels, pixels_per_point };
            drawn = self.compositor.draw(&meshes, viewport.image().zip(viewport.area), &screen);
        }
        self.compositor.free_textures(&mut output.textures_delta);
        Ok(Frame { output: std::mem::take(&mut output.platform_output), pixels_drawn: drawn? })
    }
}
