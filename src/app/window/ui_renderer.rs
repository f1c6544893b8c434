//! Runs egui on a frame's input and draws the result to a texture. It needs no window, so tests drive it too.

use std::time::Duration;

use egui::{Event, FullOutput, RawInput};
use egui_wgpu::ScreenDescriptor;

use super::compositing::Compositor;
use super::panes::Panes;
use super::screenshot::Screenshots;
use super::style::set_style;
use crate::app::actions::Explorer;
use crate::app::view::RenderClient;
use crate::error::Result;
use crate::render::gpu::Guarded;

pub struct UiRenderer {
    pub context: egui::Context,
    pub panes: Panes,
    pub compositor: Guarded<Compositor>,
    screenshots: Screenshots,
}

/// The result of one update.
pub struct Frame {
    /// What egui asks of the window system, such as a cursor or text for the clipboard.
    pub output: egui::PlatformOutput,
    /// The number of pixels that were redrawn, which is zero if nothing changed.
    pub pixels_drawn: u64,
}

impl UiRenderer {
    pub fn new(explorer: &Explorer, compositor: Compositor, refresh_interval: Duration) -> Result<Self> {
        let compositor = compositor.gpu.clone().guard(compositor);
        let context = egui::Context::default();
        set_style(&context);
        context.set_zoom_factor(explorer.layout.zoom);
        let mut panes = Panes::default();
        panes.view_pane.render_client =
            Some(RenderClient::new(explorer, &compositor.gpu, compositor.frame.format(), refresh_interval)?);
        Ok(Self { context, panes, compositor, screenshots: Screenshots::default() })
    }

    pub fn set_refresh_interval(&mut self, refresh_interval: Duration) {
        if let Some(client) = &mut self.panes.view_pane.render_client {
            client.refresh_interval = refresh_interval;
        }
    }

    /// Whether the 3D view is visible, and the first image for its latest request has yet to arrive.
    pub fn awaits_draft(&self) -> bool {
        let view_pane = &self.panes.view_pane;
        view_pane.area.is_some() && view_pane.render_client.as_ref().is_some_and(|client| client.awaits_draft)
    }

    /// Handles the input, and brings the frame up to date unless it has no pixels, as when the window is minimised.
    pub fn update(&mut self, explorer: &mut Explorer, input: RawInput, size_in_pixels: [u32; 2]) -> Result<Frame> {
        if let Some(gpu) = explorer.backend.generates_on.as_ref() {
            gpu.check_alive()?;
        }
        let is_visible = !size_in_pixels.contains(&0);
        let mut output = self.run_passes(explorer, input, is_visible);

        // Only this part calls wgpu, so a panic in a panel is never taken for the device's failure.
        let pixels_drawn = self.compositor.gpu.clone().catch_errors(|| {
            self.compositor.set_textures(&mut output.textures_delta);
            let pixels_drawn = if is_visible { self.draw(&mut output, size_in_pixels) } else { Ok(0) };
            self.compositor.free_textures(&mut output.textures_delta)?;
            pixels_drawn
        });
        // egui insists that its changes of textures are taken, even if the device is lost.
        output.textures_delta.clear();
        let pixels_drawn = pixels_drawn?;
        let area = self.panes.picture_area.unwrap_or(egui::Rect::ZERO) * output.pixels_per_point;
        if is_visible && self.screenshots.update(explorer, &self.compositor, area) {
            self.context.request_repaint();
        }
        Ok(Frame { output: std::mem::take(&mut output.platform_output), pixels_drawn })
    }

    /// Runs egui at least once. It gives all of a pass's button events to the widget that the pointer ends up on, so
    /// each button event gets a pass of its own.
    fn run_passes(&mut self, explorer: &mut Explorer, mut input: RawInput, is_visible: bool) -> FullOutput {
        let events = std::mem::take(&mut input.events);
        let is_button = |event: &Event| matches!(event, Event::PointerButton { .. });
        let mut batches = events.chunk_by(|first, second| !is_button(first) && !is_button(second)).peekable();
        let mut output = FullOutput::default();
        loop {
            input.events = batches.next().unwrap_or_default().to_vec();
            let is_last = batches.peek().is_none();
            self.panes.view_pane.is_input_only = !is_last || !is_visible;
            output.append(self.context.run_ui(input.take(), |ui| self.panes.show(ui, explorer)));
            if is_last {
                return output;
            }
        }
    }

    /// Draws the output's shapes over the 3D view's image, and returns the number of pixels that were redrawn.
    fn draw(&mut self, output: &mut FullOutput, size_in_pixels: [u32; 2]) -> Result<u64> {
        let pixels_per_point = output.pixels_per_point;
        let meshes = self.context.tessellate(std::mem::take(&mut output.shapes), pixels_per_point);
        let view_pane = &self.panes.view_pane;
        let screen = ScreenDescriptor { size_in_pixels, pixels_per_point };
        self.compositor.draw(
            &meshes,
            view_pane.image().zip(view_pane.area),
            self.panes.key_interior.unwrap_or(egui::Rect::NOTHING),
            &screen,
        )
    }
}
