//! Textures to draw to.

use super::context::Gpu;
use super::lock::Guarded;
use crate::error::Result;

/// The shader converts to sRGB itself, once, so the texture must not.
pub const IMAGE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// A texture to draw to.
pub struct RenderTarget {
    pub view: Guarded<wgpu::TextureView>,
}

impl RenderTarget {
    /// A target for an image, in sRGB with straight alpha.
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> Result<Self> {
        gpu.catch_errors(|| Ok(Self::with_format(gpu, "image", size, IMAGE_FORMAT)))
    }

    pub fn with_format(gpu: &Gpu, label: &str, [width, height]: [u32; 2], format: wgpu::TextureFormat) -> Self {
        let mut usage = wgpu::TextureUsages::RENDER_ATTACHMENT;
        if format.has_color_aspect() {
            usage |=
                wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_SRC | wgpu::TextureUsages::COPY_DST;
        }
        usage.set(wgpu::TextureUsages::STORAGE_BINDING, format == IMAGE_FORMAT);
        let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        });
        Self { view: gpu.guard(texture.create_view(&wgpu::TextureViewDescriptor::default())) }
    }

    pub fn size(&self) -> [u32; 2] {
        [self.view.texture().width(), self.view.texture().height()]
    }

    pub fn format(&self) -> wgpu::TextureFormat {
        self.view.texture().format()
    }

    /// Replaces the whole image by these RGBA rows. If the texture is BGRA, they are reordered in place.
    pub fn write(&self, gpu: &Gpu, pixels: &mut [u8]) -> Result<()> {
        if self.format() == wgpu::TextureFormat::Bgra8Unorm {
            for pixel in pixels.as_chunks_mut().0 {
                *pixel = u32::from_le_bytes(*pixel).rotate_left(8).to_be_bytes();
            }
        }
        let texture = self.view.texture();
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * texture.width()), ..Default::default() };
        gpu.catch_errors(|| {
            gpu.queue.write_texture(texture.as_image_copy(), pixels, layout, texture.size());
            Ok(())
        })
    }

    /// The top left `size` pixels, as RGBA rows.
    pub fn read(&self, gpu: &Gpu, size: [u32; 2]) -> Result<Vec<u8>> {
        gpu.read_texels(self.view.texture(), 0, size)
    }
}
