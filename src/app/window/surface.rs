//! The window's wgpu surface: configuring it, presenting to it, and recovering when that fails.

use std::sync::Arc;
use std::time::Duration;

use winit::window::Window;

use crate::error::{Context, Result, bail, ensure};
use crate::render::gpu::{Attachments, Gpu, Guarded};

/// After this many failures in a row, the surface is recreated.
const FAILURES_BEFORE_RECREATING: u32 = 3;
/// A display that is switched off may never make room, and the window must go on handling its input.
const MAX_DISPLAY_WAIT: Duration = Duration::from_millis(100);

pub struct Surface {
    /// The image that has been acquired for the next frame. It must be dropped before the surface.
    image: Option<Guarded<wgpu::SurfaceTexture>>,
    /// This is `None` while the surface is waiting to be recreated.
    surface: Option<Guarded<wgpu::Surface<'static>>>,
    instance: wgpu::Instance,
    window: Arc<Window>,
    pub gpu: Gpu,
    pub format: wgpu::TextureFormat,
    /// The size that the surface is configured for, or `None` if it must be reconfigured.
    configured_size: Option<[u32; 2]>,
    /// How many times in a row presenting has failed.
    pub consecutive_failures: u32,
}

impl Surface {
    /// Fails unless the adapter can make a swapchain for the window.
    pub fn new(gpu: Gpu, instance: wgpu::Instance, window: Arc<Window>) -> Result<Self> {
        let surface = instance.create_surface(window.clone())?;
        ensure!(gpu.adapter.is_surface_supported(&surface), "it cannot draw to this window");
        let format = egui_wgpu::preferred_framebuffer_format(&surface.get_capabilities(&gpu.adapter).formats)?;
        let mut this = Self {
            image: None,
            surface: Some(gpu.guard(surface)),
            instance,
            window,
            gpu,
            format,
            configured_size: None,
            consecutive_failures: 0,
        };
        // The window may change size while its surface is being configured. That is not the adapter's doing, so it gets
        // a second try.
        this.configure_for_window()
            .or_else(|_| this.configure_for_window())
            .context("it cannot make a swapchain for this window")?;
        Ok(this)
    }

    /// The window's size in pixels, limited to the device's max texture size.
    pub fn size(&self) -> [u32; 2] {
        let size: [u32; 2] = self.window.inner_size().into();
        let max_side = self.gpu.device.limits().max_texture_dimension_2d;
        size.map(|side| side.min(max_side))
    }

    fn configure_for_window(&mut self) -> Result<()> {
        let gpu = self.gpu.clone();
        gpu.catch_errors(|| self.configure(self.size().map(|side| side.max(1))))
    }

    fn configure(&mut self, [width, height]: [u32; 2]) -> Result<()> {
        self.configured_size = None;
        self.image = None;
        let surface = match &self.surface {
            Some(surface) => surface,
            None => self.surface.insert(self.gpu.guard(self.instance.create_surface(self.window.clone())?)),
        };
        let gpu = &self.gpu;
        let default = surface.get_default_config(&gpu.adapter, width, height).context("the surface is gone")?;
        let copy_if_supported = surface.get_capabilities(&gpu.adapter).usages & wgpu::TextureUsages::COPY_DST;
        let config = wgpu::SurfaceConfiguration {
            format: self.format,
            usage: default.usage | copy_if_supported,
            present_mode: wgpu::PresentMode::AutoVsync,
            ..default
        };
        gpu.catch_errors(|| {
            gpu.while_idle(|| surface.configure(&gpu.device, &config));
            Ok(())
        })?;
        self.configured_size = Some([width, height]);
        Ok(())
    }

    /// Waits until the display has room for a frame of this size.
    pub fn wait_for_display(&mut self, size: [u32; 2]) -> Result<()> {
        self.recovering(|this| {
            this.acquire(size)?;
            // Some drivers hand out an image at once, and have the queue wait for it when it is first used.
            match &this.image {
                Some(image) if !this.gpu.is_software() => clear_and_wait(&this.gpu, &image.texture),
                _ => Ok(()),
            }
        })
    }

    /// Presents an image of this size that `fill` has filled.
    pub fn present(&mut self, size: [u32; 2], fill: impl FnOnce(&wgpu::Texture)) -> Result<()> {
        self.recovering(|this| {
            this.acquire(size)?;
            if let Some(image) = this.image.take() {
                fill(&image.texture);
                this.window.pre_present_notify();
                this.gpu.queue.present(image.into_inner());
            }
            this.consecutive_failures = 0;
            Ok(())
        })
    }

    /// The size of the image that has been acquired for the next frame, if there is one.
    pub fn acquired_size(&self) -> Option<[u32; 2]> {
        self.image.as_ref().map(|image| [image.texture.width(), image.texture.height()])
    }

    /// Uses the surface. If that fails, `consecutive_failures` counts it, and it is worth trying again; only a lost
    /// device is an error.
    fn recovering(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let Err(error) = self.gpu.clone().catch_errors(|| work(self)) else { return Ok(()) };
        log::warn!("a frame could not be shown: {error}");
        self.image = None;
        self.configured_size = None;
        self.consecutive_failures += 1;
        if self.consecutive_failures.is_multiple_of(FAILURES_BEFORE_RECREATING) {
            self.surface = None;
        }
        self.gpu.check_alive()
    }

    /// Acquires an image of this size, unless there is one already or the window is hidden.
    fn acquire(&mut self, size: [u32; 2]) -> Result<()> {
        if self.acquired_size() == Some(size) {
            return Ok(());
        }
        if self.configured_size != Some(size) {
            self.configure(size)?;
        }
        let surface = self.surface.as_ref().context("the surface is gone")?;
        let image = match surface.get_current_texture() {
            wgpu::CurrentSurfaceTexture::Success(image) => image,
            wgpu::CurrentSurfaceTexture::Suboptimal(image) => {
                self.configured_size = None;
                image
            }
            // The system asks for a frame when the window comes back.
            wgpu::CurrentSurfaceTexture::Occluded => return Ok(()),
            failure => bail!("the surface gave no image: {failure:?}"),
        };
        self.image = Some(self.gpu.guard(image));
        Ok(())
    }
}

fn clear_and_wait(gpu: &Gpu, texture: &wgpu::Texture) -> Result<()> {
    let mut encoder = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("wait") });
    let view = texture.create_view(&wgpu::TextureViewDescriptor::default());
    Attachments { color: &view, clear: Some([0; 4]), depth: None }.begin("wait", &mut encoder);
    let submission_index = Some(gpu.queue.submit([encoder.finish()]));
    match gpu.device.poll(wgpu::PollType::Wait { submission_index, timeout: Some(MAX_DISPLAY_WAIT) }) {
        Ok(_) | Err(wgpu::PollError::Timeout) => Ok(()),
        Err(error) => Err(error.into()),
    }
}
