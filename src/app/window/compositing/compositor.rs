//! Keeps the window's pixels in a texture, and draws again only those that change.

use std::collections::HashMap;

use anyhow::Result;
use egui::epaint::ClippedPrimitive;
use egui::{Rect, TextureId, TexturesDelta};
use egui_wgpu::{Renderer, RendererOptions, ScreenDescriptor};
use glam::{UVec2, Vec2};

use super::blit::Blit;
use super::damage::{TileHashes, around, within};
use crate::app::view::RenderedImage;
use crate::render::gpu::{Attachments, Gpu, RenderTarget};

pub struct Compositor {
    pub gpu: Gpu,
    renderer: Renderer,
    pub frame: RenderTarget,
    black: RenderTarget,
    drawn: TileHashes,
    versions: HashMap<TextureId, u64>,
    /// The picture in the frame, and its version.
    picture: Option<(wgpu::TextureView, u64)>,
    last_version: u64,
}

impl Compositor {
    /// For a surface of this format.
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let format = format.remove_srgb_suffix();
        Self {
            gpu: gpu.clone(),
            renderer: Renderer::new(&gpu.device, format, RendererOptions { dithering: false, ..Default::default() }),
            frame: RenderTarget::with_format(gpu, "frame", [1, 1], format),
            black: RenderTarget::new(gpu, [1, 1]),
            drawn: TileHashes::default(),
            versions: HashMap::new(),
            picture: None,
            last_version: 0,
        }
    }

    /// Has the next frame drawn whole.
    #[cfg(test)]
    pub fn forget(&mut self) {
        self.drawn = TileHashes::default();
    }

    pub fn set_textures(&mut self, textures: &mut TexturesDelta) {
        for (id, delta) in
            textures.set.drain().flat_map(|(id, deltas)| deltas.into_iter().map(move |delta| (id, delta)))
        {
            self.renderer.update_texture(&self.gpu.device, &self.gpu.queue, id, &delta);
            // New glyphs leave the old ones as they are.
            if delta.is_whole() || id != TextureId::default() {
                self.last_version += 1;
                self.versions.insert(id, self.last_version);
            }
        }
    }

    pub fn free_textures(&mut self, textures: &mut TexturesDelta) {
        for id in textures.free.drain() {
            self.renderer.free_texture(&id);
            self.versions.remove(&id);
        }
    }

    /// Brings the frame up to date, and returns how many pixels that took. The picture lies beneath the meshes, in an
    /// area given in points.
    pub fn draw(
        &mut self,
        meshes: &[ClippedPrimitive],
        picture: Option<(&RenderedImage, Rect)>,
        screen: &ScreenDescriptor,
    ) -> Result<u64> {
        let scale = screen.pixels_per_point;
        let area = picture.map_or(Rect::NOTHING, |(_, area)| {
            Rect::from_min_max((area.min * scale).round(), (area.max * scale).round())
        });
        let mut fingerprint = TileHashes::blank(screen.size_in_pixels);
        if let Some((picture, _)) = picture {
            let version = self.version_of(picture);
            fingerprint.add(area, version << 32 ^ (area.center().x as u64) << 16 ^ area.center().y as u64);
        }
        fingerprint.add_meshes(meshes, scale, &self.versions);
        let patches = fingerprint.changes_from(&std::mem::take(&mut self.drawn));
        if !patches.is_empty() {
            self.gpu.clone().catch_errors(|| {
                self.draw_patches(&patches, meshes, picture.map(|(picture, _)| picture), area, screen)
            })?;
        }
        self.drawn = fingerprint;
        Ok(patches.iter().map(|patch| patch.area() as u64).sum())
    }

    fn version_of(&mut self, picture: &RenderedImage) -> u64 {
        let known = self.picture.take().filter(|(view, _)| *view == picture.target.view);
        self.last_version += 1;
        self.picture.insert(known.unwrap_or((picture.target.view.clone(), self.last_version))).1
    }

    fn draw_patches(
        &mut self,
        patches: &[Rect],
        meshes: &[ClippedPrimitive],
        picture: Option<&RenderedImage>,
        area: Rect,
        screen: &ScreenDescriptor,
    ) -> Result<()> {
        let (gpu, scale) = (&self.gpu, screen.pixels_per_point);
        if self.frame.size() != screen.size_in_pixels {
            self.frame =
                RenderTarget::with_format(gpu, "frame", screen.size_in_pixels, self.frame.view.texture().format());
        }
        let frame = self.frame.view.texture();
        let black = Blit::new(gpu, &self.black.view, frame, Vec2::ZERO, Vec2::ONE)?;
        let picture = picture.map(|picture| {
            let corner = Vec2::new(area.center().x, area.center().y) - picture.inputs.size.as_vec2() * scale / 2.0;
            let size = UVec2::from(picture.target.size()).as_vec2() * scale / picture.texels_per_point as f32;
            Blit::new(gpu, &picture.target.view, frame, corner, size)
        });
        let picture = picture.transpose()?;

        let meshes: Vec<_> = patches.iter().flat_map(|&patch| within(meshes, patch / scale)).collect();
        let mut encoder = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("frame") });
        self.renderer.update_buffers(&gpu.device, &gpu.queue, &mut encoder, &meshes, screen);
        let mut pass = Attachments { color: &self.frame.view, clear: None, depth: None }
            .begin("frame", &mut encoder)
            .forget_lifetime();
        for &patch in patches {
            let parts = around(patch, area).into_iter().map(|part| (&black, part));
            for (backdrop, part) in parts.chain(picture.iter().map(|picture| (picture, patch.intersect(area)))) {
                if part.is_positive() {
                    pass.set_scissor_rect(
                        part.left() as u32,
                        part.top() as u32,
                        part.width() as u32,
                        part.height() as u32,
                    );
                    backdrop.draw(&mut pass);
                }
            }
        }
        self.renderer.render(&mut pass, &meshes, screen);
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
        Ok(())
    }

    /// Puts the frame on an image of the surface, which has its size.
    pub fn copy_to(&self, image: &wgpu::Texture) -> Result<()> {
        let mut encoder =
            self.gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("copy") });
        if image.usage().contains(wgpu::TextureUsages::COPY_DST) {
            encoder.copy_texture_to_texture(
                self.frame.view.texture().as_image_copy(),
                image.as_image_copy(),
                image.size(),
            );
        } else {
            let whole =
                Blit::new(&self.gpu, &self.frame.view, image, Vec2::ZERO, UVec2::from(self.frame.size()).as_vec2())?;
            let color = &image.create_view(&wgpu::TextureViewDescriptor::default());
            whole.draw(&mut Attachments { color, clear: Some([0; 4]), depth: None }.begin("copy", &mut encoder));
        }
        self.gpu.queue.submit([encoder.finish()]);
        Ok(())
    }
}
