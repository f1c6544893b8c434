//! Puts one frame, panels and picture, on a texture. It knows no window, so tests drive it too.

use anyhow::Result;
use egui_wgpu::{Renderer, RendererOptions, ScreenDescriptor};

use super::canvas::Canvas;
use super::panels;
use super::state::State;
use crate::render::attachment;

pub struct Screen {
    renderer: Renderer,
    canvas: Canvas,
    picture: egui::TextureId,
}

impl Screen {
    pub fn new(state: &mut State, format: wgpu::TextureFormat) -> Self {
        panels::set_style(&state.window);
        let mut renderer =
            Renderer::new(&state.gpu.device, format, RendererOptions { dithering: false, ..Default::default() });
        let canvas = Canvas::new(state);
        let picture =
            renderer.register_native_texture(&state.gpu.device, &canvas.target.view, wgpu::FilterMode::Linear);
        state.panels.picture = Some(picture);
        Self { renderer, canvas, picture }
    }

    /// Handles the input and draws to `target`. Without a target, as when minimised, it only handles the input.
    pub fn frame(
        &mut self,
        state: &mut State,
        input: egui::RawInput,
        target: Option<&wgpu::TextureView>,
    ) -> Result<egui::PlatformOutput> {
        let (window, gpu) = (state.window.clone(), state.gpu.clone());
        gpu.check()?;
        let mut output = window.run_ui(input, |ui| panels::show(ui, state));
        for (id, deltas) in std::mem::take(&mut output.textures_delta.set) {
            deltas.iter().for_each(|delta| self.renderer.update_texture(&gpu.device, &gpu.queue, id, delta));
        }
        let freed = std::mem::take(&mut output.textures_delta.free);

        if let Some(target) = target {
            let pixels_per_point = output.pixels_per_point;
            match self.canvas.update(state, pixels_per_point) {
                Ok(true) => {
                    let view = &self.canvas.target.view;
                    self.renderer.update_egui_texture_from_wgpu_texture(
                        &gpu.device,
                        view,
                        wgpu::FilterMode::Linear,
                        self.picture,
                    );
                }
                outcome => drop(state.report(outcome)),
            }
            let meshes = window.tessellate(output.shapes, pixels_per_point);
            let screen = ScreenDescriptor {
                size_in_pixels: [target.texture().width(), target.texture().height()],
                pixels_per_point,
            };
            gpu.run("panels", |encoder| {
                self.renderer.update_buffers(&gpu.device, &gpu.queue, encoder, &meshes, &screen);
                let color_attachments = &[attachment(target, [0; 4])];
                let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                    label: Some("panels"),
                    color_attachments,
                    ..Default::default()
                });
                self.renderer.render(&mut pass.forget_lifetime(), &meshes, &screen);
            })?;
        }
        freed.iter().for_each(|id| self.renderer.free_texture(id));
        Ok(output.platform_output)
    }
}
