//! Puts one frame, panels and picture, on a texture. It knows no window, so tests drive it too.

use anyhow::Result;
use egui_wgpu::{Renderer, RendererOptions, ScreenDescriptor};

use super::panes::Panes;
use super::style::set_style;
use crate::app::actions::Explorer;
use crate::app::view::Canvas;
use crate::render::Attachments;

pub struct Screen {
    pub window: egui::Context,
    panes: Panes,
    renderer: Renderer,
    canvas: Canvas,
    picture: egui::TextureId,
}

impl Screen {
    pub fn new(explorer: &Explorer, window: egui::Context, format: wgpu::TextureFormat) -> Self {
        set_style(&window);
        let mut renderer =
            Renderer::new(&explorer.gpu.device, format, RendererOptions { dithering: false, ..Default::default() });
        let canvas = Canvas::new(explorer);
        let picture =
            renderer.register_native_texture(&explorer.gpu.device, &canvas.target.view, wgpu::FilterMode::Linear);
        let mut panes = Panes::default();
        panes.picture = Some(picture);
        Self { window, panes, renderer, canvas, picture }
    }

    /// Handles the input and draws to `target`. Without a target, as when minimised, it only handles the input.
    pub fn frame(
        &mut self,
        explorer: &mut Explorer,
        input: egui::RawInput,
        target: Option<&wgpu::TextureView>,
    ) -> Result<egui::PlatformOutput> {
        let (window, gpu) = (self.window.clone(), explorer.gpu.clone());
        gpu.check_alive()?;
        let mut output = window.run_ui(input, |ui| self.panes.show(ui, explorer));
        for (id, deltas) in std::mem::take(&mut output.textures_delta.set) {
            deltas.iter().for_each(|delta| self.renderer.update_texture(&gpu.device, &gpu.queue, id, delta));
        }
        let freed = std::mem::take(&mut output.textures_delta.free);

        if let Some(target) = target {
            let pixels_per_point = output.pixels_per_point;
            match self.canvas.update(explorer, &window, pixels_per_point) {
                Ok(true) => {
                    let view = &self.canvas.target.view;
                    self.renderer.update_egui_texture_from_wgpu_texture(
                        &gpu.device,
                        view,
                        wgpu::FilterMode::Linear,
                        self.picture,
                    );
                }
                outcome => drop(explorer.report(outcome)),
            }
            let meshes = window.tessellate(output.shapes, pixels_per_point);
            let screen = ScreenDescriptor {
                size_in_pixels: [target.texture().width(), target.texture().height()],
                pixels_per_point,
            };
            gpu.run("panels", |commands| {
                let encoder = &mut commands.encoder;
                self.renderer.update_buffers(&gpu.device, &gpu.queue, encoder, &meshes, &screen);
                let pass = Attachments { color: target, clear: Some([0; 4]), depth: None }.begin("panels", encoder);
                self.renderer.render(&mut pass.forget_lifetime(), &meshes, &screen);
                Ok(())
            })?;
        }
        freed.iter().for_each(|id| self.renderer.free_texture(id));
        Ok(output.platform_output)
    }
}
