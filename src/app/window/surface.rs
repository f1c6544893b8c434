//! The window's surface, and getting it back when it fails.

use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use winit::window::Window;

use crate::render::gpu::Gpu;

/// After this many failures in a row, the surface is made anew.
const PATIENT_TRIES: u32 = 3;

pub struct Surface {
    surface: Option<wgpu::Surface<'static>>,
    instance: wgpu::Instance,
    window: Arc<Window>,
    pub gpu: Gpu,
    pub format: wgpu::TextureFormat,
    /// The size that it is configured for; `None` if it must be configured anew.
    configured: Option<[u32; 2]>,
    /// In a row.
    pub failures: u32,
}

impl Surface {
    /// Fails unless the adapter can make a swapchain for the window.
    pub fn new(gpu: Gpu, instance: wgpu::Instance, window: Arc<Window>) -> Result<Self> {
        let surface = instance.create_surface(window.clone())?;
        ensure!(gpu.adapter.is_surface_supported(&surface), "it cannot draw to this window");
        let format = egui_wgpu::preferred_framebuffer_format(&surface.get_capabilities(&gpu.adapter).formats)?;
        let mut made = Self { surface: Some(surface), instance, window, gpu, format, configured: None, failures: 0 };
        // The window may change size while its surface is being configured. That is no fault of the adapter.
        let mut configure = || made.gpu.clone().catch_errors(|| made.configure(made.size().map(|side| side.max(1))));
        configure().or_else(|_| configure()).context("it cannot make a swapchain for this window")?;
        Ok(made)
    }

    pub fn size(&self) -> [u32; 2] {
        <[u32; 2]>::from(self.window.inner_size())
            .map(|side| side.min(self.gpu.device.limits().max_texture_dimension_2d))
    }

    fn configure(&mut self, [width, height]: [u32; 2]) -> Result<()> {
        self.configured = None;
        let surface = self.surface.take().map_or_else(|| self.instance.create_surface(self.window.clone()), Ok)?;
        let (surface, gpu) = (self.surface.insert(surface), &self.gpu);
        let usual = surface.get_default_config(&gpu.adapter, width, height).context("the surface is gone")?;
        let usage = usual.usage | surface.get_capabilities(&gpu.adapter).usages & wgpu::TextureUsages::COPY_DST;
        let config = wgpu::SurfaceConfiguration {
            format: self.format,
            usage,
            present_mode: wgpu::PresentMode::AutoVsync,
            ..usual
        };
        gpu.catch_errors(|| {
            gpu.while_idle(|| surface.configure(&gpu.device, &config));
            Ok(())
        })?;
        self.configured = Some([width, height]);
        Ok(())
    }

    /// Shows an image of this size that `fill` has filled. If that fails, `failures` says so, and it is worth trying
    /// again; only a lost device is an error.
    pub fn present(&mut self, size: [u32; 2], fill: impl FnOnce(&wgpu::Texture) -> Result<()>) -> Result<()> {
        let Err(error) = self.gpu.clone().catch_errors(|| self.try_to_present(size, fill)) else {
            self.failures = 0;
            return Ok(());
        };
        log::warn!("a frame could not be shown: {error:#}");
        (self.configured, self.failures) = (None, self.failures + 1);
        if self.failures.is_multiple_of(PATIENT_TRIES) {
            self.surface = None;
        }
        self.gpu.check_alive()
    }

    fn try_to_present(&mut self, size: [u32; 2], fill: impl FnOnce(&wgpu::Texture) -> Result<()>) -> Result<()> {
        if self.configured != Some(size) {
            self.configure(size)?;
        }
        let image = match self.surface.as_ref().context("the surface is gone")?.get_current_texture() {
            wgpu::CurrentSurfaceTexture::Success(image) => image,
            wgpu::CurrentSurfaceTexture::Suboptimal(image) => {
                self.configured = None;
                image
            }
            // The system asks for a frame when the window comes back.
            wgpu::CurrentSurfaceTexture::Occluded => return Ok(()),
            failure => bail!("the surface gave no image: {failure:?}"),
        };
        fill(&image.texture)?;
        self.window.pre_present_notify();
        self.gpu.queue.present(image);
        Ok(())
    }
}
