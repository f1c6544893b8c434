//! Keeps the window's pixels in a texture, and on a software adapter redraws only the patches that change.
//!
//! A patch is drawn in two layers. The backdrop is the 3D view's image, with the panels' colour around it, and egui's
//! meshes go on top. A software adapter takes many times longer over a mesh, so the panels draw no fill of their own.

use std::collections::HashMap;

use egui::epaint::ClippedPrimitive;
use egui::{Rect, TextureId, TexturesDelta};
use egui_wgpu::{Renderer, RendererOptions, ScreenDescriptor};
use glam::{UVec2, Vec2};

use super::blit::Blit;
use super::damage::{TileHashes, cull_to_patch, subtract_rect};
use crate::app::theme;
use crate::app::view::RenderedImage;
use crate::error::Result;
use crate::render::gpu::{Attachments, Gpu, RenderTarget};

pub struct Compositor {
    pub gpu: Gpu,
    egui_renderer: Renderer,
    /// The window's pixels.
    pub frame: RenderTarget,
    /// One texel of the panels' colour.
    panel_color: RenderTarget,
    panel_blit: Blit,
    image_blit: Blit,
    /// The blit to a surface that cannot be copied to.
    surface_blit: Blit,
    /// The hashes of what `frame` shows.
    frame_hashes: TileHashes,
    /// The serial number of the 3D view's image that `frame` shows.
    image_serial: u64,
    /// A number for each of egui's textures that changes when the texture does.
    texture_versions: HashMap<TextureId, u64>,
    last_version: u64,
}

impl Compositor {
    /// Creates a compositor for a surface of this format.
    pub fn new(gpu: &Gpu, surface_format: wgpu::TextureFormat) -> Result<Self> {
        let format = surface_format.remove_srgb_suffix();
        let options = RendererOptions { dithering: false, ..Default::default() };
        let panel_color = RenderTarget::with_format(gpu, "panel colour", [1, 1], format);
        let mut encoder = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        let attachments = Attachments { color: &panel_color.view, clear: Some(theme::PANEL.to_array()), depth: None };
        drop(attachments.begin("panel colour", &mut encoder));
        gpu.queue.submit([encoder.finish()]);
        Ok(Self {
            gpu: gpu.clone(),
            egui_renderer: Renderer::new(&gpu.device, format, options),
            frame: RenderTarget::with_format(gpu, "frame", [1, 1], format),
            panel_color,
            panel_blit: Blit::new(gpu, format)?,
            image_blit: Blit::new(gpu, format)?,
            surface_blit: Blit::new(gpu, surface_format)?,
            frame_hashes: TileHashes::default(),
            image_serial: 0,
            texture_versions: HashMap::new(),
            last_version: 0,
        })
    }

    /// Makes the next frame redraw every pixel.
    #[cfg(test)]
    pub fn invalidate(&mut self) {
        self.frame_hashes = TileHashes::default();
    }

    /// Uploads egui's new and changed textures. Call this before [`Self::draw`].
    pub fn set_textures(&mut self, textures: &mut TexturesDelta) {
        for (id, deltas) in textures.set.drain() {
            for delta in deltas {
                self.egui_renderer.update_texture(&self.gpu.device, &self.gpu.queue, id, &delta);
                // New glyphs in the font atlas leave the old ones as they are.
                let only_adds_glyphs = id == TextureId::default() && !delta.is_whole();
                if !only_adds_glyphs {
                    self.last_version += 1;
                    self.texture_versions.insert(id, self.last_version);
                }
            }
        }
    }

    /// Frees the textures that egui has finished with. Call this after [`Self::draw`].
    pub fn free_textures(&mut self, textures: &mut TexturesDelta) -> Result<()> {
        if textures.free.is_empty() {
            return Ok(());
        }
        for id in textures.free.drain() {
            self.egui_renderer.free_texture(&id);
            self.texture_versions.remove(&id);
        }
        // wgpu keeps a freed texture's views and bind groups until a poll, and this can be the device's only one.
        self.gpu.device.poll(wgpu::PollType::Poll)?;
        Ok(())
    }

    /// Brings the frame up to date, and returns how many pixels were redrawn. `view` is the 3D view's image, which lies
    /// beneath the meshes, and its area in points. Opaque meshes hide the `covered` part of that area.
    pub fn draw(
        &mut self,
        meshes: &[ClippedPrimitive],
        view: Option<(&RenderedImage, Rect)>,
        covered: Rect,
        screen: &ScreenDescriptor,
    ) -> Result<u64> {
        let scale = screen.pixels_per_point;
        let image = view.map(|(image, _)| image);
        let to_pixels = |area: Rect| Rect::from_min_max((area.min * scale).round(), (area.max * scale).round());
        let image_area = view.map_or(Rect::NOTHING, |(_, area)| to_pixels(area));

        let window = Rect::from_min_size(egui::Pos2::ZERO, screen.size_in_pixels.map(|side| side as f32).into());
        // A GPU redraws the whole window in less time than the CPU would need to find what has changed.
        let (mut patches, mut hashes) = (vec![window], TileHashes::default());
        if self.gpu.is_software() {
            hashes = TileHashes::blank(screen.size_in_pixels);
            if image.is_some() {
                // The image is centred in its area, so its pixels move when a side does.
                let sides = [image_area.left(), image_area.top(), image_area.right(), image_area.bottom()];
                hashes.add(image_area, sides.into_iter().fold(0, |hash, side| (hash << 16) ^ side as u64));
            }
            hashes.add_meshes(meshes, scale, &self.texture_versions);
            // The old hashes are taken out, so that the frame after a failed one is drawn whole.
            patches = hashes.changes_from(&std::mem::take(&mut self.frame_hashes));
            if image.is_some_and(|image| std::mem::replace(&mut self.image_serial, image.serial) != image.serial) {
                patches = with_new_image(patches, image_area.intersect(window), to_pixels(covered));
            }
        }
        if !patches.is_empty() {
            let gpu = self.gpu.clone();
            gpu.catch_errors(|| {
                self.draw_patches(&patches, meshes, image, image_area, screen);
                Ok(())
            })?;
        }
        self.frame_hashes = hashes;
        Ok(patches.iter().map(|patch| patch.area() as u64).sum())
    }

    /// Redraws the patches. They and `image_area` are in pixels.
    fn draw_patches(
        &mut self,
        patches: &[Rect],
        meshes: &[ClippedPrimitive],
        image: Option<&RenderedImage>,
        image_area: Rect,
        screen: &ScreenDescriptor,
    ) {
        let gpu = &self.gpu;
        let scale = screen.pixels_per_point;
        if self.frame.size() != screen.size_in_pixels {
            let format = self.frame.format();
            self.frame = RenderTarget::with_format(gpu, "frame", screen.size_in_pixels, format);
        }
        let frame = self.frame.view.texture();
        self.panel_blit.set(gpu, &self.panel_color.view, frame, Vec2::ZERO, Vec2::ONE);
        let mut encoder = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("frame") });
        let mut blits_image = false;
        if let Some(image) = image {
            let [corner, size] = centre_in(image, image_area, scale);
            if image.target.format() == self.frame.format() && fills_pixel_for_pixel(image, image_area, corner, size) {
                for &patch in patches {
                    copy_part(&mut encoder, &image.target, image_area, patch, &self.frame);
                }
            } else {
                self.image_blit.set(gpu, &image.target.view, frame, corner, size);
                blits_image = true;
            }
        }
        let meshes: Vec<_> = patches.iter().flat_map(|&patch| cull_to_patch(meshes, patch / scale)).collect();
        self.egui_renderer.update_buffers(&gpu.device, &gpu.queue, &mut encoder, &meshes, screen);
        let attachments = Attachments { color: &self.frame.view, clear: None, depth: None };
        let mut pass = attachments.begin("frame", &mut encoder).forget_lifetime();
        for &patch in patches {
            for part in subtract_rect(patch, image_area) {
                draw_scissored(&mut pass, &self.panel_blit, part);
            }
            if blits_image {
                draw_scissored(&mut pass, &self.image_blit, patch.intersect(image_area));
            }
        }
        self.egui_renderer.render(&mut pass, &meshes, screen);
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
    }

    /// Copies the frame to a texture of the surface, which must have the frame's size.
    pub fn copy_to(&mut self, target: &wgpu::Texture) {
        let gpu = &self.gpu;
        let mut encoder = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("copy") });
        if target.usage().contains(wgpu::TextureUsages::COPY_DST) {
            let source = self.frame.view.texture();
            encoder.copy_texture_to_texture(source.as_image_copy(), target.as_image_copy(), target.size());
        } else {
            let size = UVec2::from(self.frame.size()).as_vec2();
            self.surface_blit.set(gpu, &self.frame.view, target, Vec2::ZERO, size);
            let target_view = target.create_view(&wgpu::TextureViewDescriptor::default());
            let attachments = Attachments { color: &target_view, clear: Some([0; 4]), depth: None };
            self.surface_blit.draw(&mut attachments.begin("copy", &mut encoder));
        }
        gpu.queue.submit([encoder.finish()]);
    }
}

/// Makes the uncovered part of a new image a patch of its own. Whole tiles would take in the edges of the panels, which
/// cost a software adapter more than the image does.
fn with_new_image(patches: Vec<Rect>, image_area: Rect, covered: Rect) -> Vec<Rect> {
    let covered = covered.intersect(image_area);
    let mut parts = subtract_rect(image_area, covered);
    for patch in patches {
        parts.extend(subtract_rect(patch, image_area));
        parts.push(patch.intersect(covered));
    }
    parts.into_iter().filter(Rect::is_positive).collect()
}

/// The top left corner and the size, in pixels, that centre an image in `area` at the size that it was drawn for.
fn centre_in(image: &RenderedImage, area: Rect, pixels_per_point: f32) -> [Vec2; 2] {
    let centre = Vec2::new(area.center().x, area.center().y);
    let corner = centre - image.inputs.size.as_vec2() * pixels_per_point / 2.0;
    let texels = UVec2::from(image.target.size()).as_vec2();
    [corner, texels * pixels_per_point / image.texels_per_point as f32]
}

/// Whether an image with this top left corner and size has one texel for each pixel of `area`.
fn fills_pixel_for_pixel(image: &RenderedImage, area: Rect, corner: Vec2, size: Vec2) -> bool {
    const TOLERANCE_PIXELS: f32 = 0.01;
    let area_size = Vec2::new(area.width(), area.height());
    UVec2::from(image.target.size()).as_vec2() == area_size
        && size.abs_diff_eq(area_size, TOLERANCE_PIXELS)
        && corner.abs_diff_eq(Vec2::new(area.left(), area.top()), TOLERANCE_PIXELS)
}

/// Copies the part of an image that lies in a patch, if there is any. The image fills `area` of the frame.
fn copy_part(encoder: &mut wgpu::CommandEncoder, image: &RenderTarget, area: Rect, patch: Rect, frame: &RenderTarget) {
    let pixels = patch.intersect(area);
    if !pixels.is_positive() {
        return;
    }
    let origin = |position: egui::Vec2| wgpu::Origin3d { x: position.x as u32, y: position.y as u32, z: 0 };
    encoder.copy_texture_to_texture(
        wgpu::TexelCopyTextureInfo { origin: origin(pixels.min - area.min), ..image.view.texture().as_image_copy() },
        wgpu::TexelCopyTextureInfo { origin: origin(pixels.min.to_vec2()), ..frame.view.texture().as_image_copy() },
        wgpu::Extent3d { width: pixels.width() as u32, height: pixels.height() as u32, depth_or_array_layers: 1 },
    );
}

/// Draws the part of a blit that lies in these pixels, if there are any.
fn draw_scissored(pass: &mut wgpu::RenderPass<'_>, blit: &Blit, pixels: Rect) {
    if pixels.is_positive() {
        pass.set_scissor_rect(pixels.left() as u32, pixels.top() as u32, pixels.width() as u32, pixels.height() as u32);
        blit.draw(pass);
    }
}
