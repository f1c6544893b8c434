//! The window itself: winit's events, the surface, and sleeping while nothing happens.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::{CursorGrabMode, Window, WindowId};

use super::screen::Screen;
use crate::app::actions::{Action, Explorer};
use crate::app::state::State;
use crate::render::Gpu;
use crate::scene::Scene;

const NO_DISPLAY: &str = "there is no display to open a window on. Run this from a desktop, or over `ssh -X`";
const BAD_DISPLAY: &str = "the display could not be opened. Check DISPLAY, and that its libraries are installed: \
    on Debian or Ubuntu, libx11-xcb1, libxcursor1, libxi6 and libxkbcommon-x11-0";

fn connect_to_display() -> Result<EventLoop<Instant>> {
    // winit panics if a keyboard library is missing.
    let events = std::panic::catch_unwind(|| EventLoop::with_user_event().build()).ok().and_then(Result::ok);
    let is_named = ["DISPLAY", "WAYLAND_DISPLAY"].into_iter().filter_map(std::env::var_os).any(|name| !name.is_empty());
    let problem = if is_named { BAD_DISPLAY } else { NO_DISPLAY };
    events.with_context(|| format!("{problem}. To draw a picture without one: entombed render -o maze.png"))
}

/// Opens the explorer, and returns when it is closed and its files are finished.
pub fn run(scene: Scene, adapter: Option<&str>) -> Result<()> {
    let events = connect_to_display()?;
    let mut shell = Shell { scene, adapter, waker: events.create_proxy(), open: None, redraw_at: None, failure: None };
    events.run_app(&mut shell).context("the window system failed")?;
    shell.failure.map_or(Ok(()), Err)
}

struct Shell<'a> {
    scene: Scene,
    adapter: Option<&'a str>,
    /// Carries the time at which a frame is wanted, from any thread.
    waker: EventLoopProxy<Instant>,
    open: Option<OpenWindow>,
    redraw_at: Option<Instant>,
    failure: Option<anyhow::Error>,
}

/// Fields drop in order: the window closes, and only then does the state wait for its exports.
struct OpenWindow {
    surface: wgpu::Surface<'static>,
    input: egui_winit::State,
    window: Arc<Window>,
    instance: wgpu::Instance,
    format: wgpu::TextureFormat,
    /// The size that the surface is configured for; `None` if it must be configured anew.
    configured: Option<[u32; 2]>,
    is_occluded: bool,
    has_grabbed_mouse: bool,
    screen: Screen,
    title: String,
    explorer: Explorer,
}

impl OpenWindow {
    fn new(events: &ActiveEventLoop, shell: &Shell<'_>) -> Result<Self> {
        let monitor = events.primary_monitor().or_else(|| events.available_monitors().next());
        let room = monitor
            .map(|monitor| monitor.size().to_logical::<f64>(monitor.scale_factor()))
            .filter(|room| room.width > 320.0);
        let size = room.map_or(LogicalSize::new(1280.0, 800.0), |room| {
            LogicalSize::new((0.94 * room.width).min(1500.0), (0.9 * room.height).min(900.0))
        });
        let attributes = Window::default_attributes().with_title("entombed").with_inner_size(size);
        let window = Arc::new(events.create_window(attributes).context("the window could not be opened")?);
        let (gpu, (instance, surface)) =
            Gpu::for_display(shell.adapter, events.owned_display_handle(), |gpu, instance| {
                let surface = instance.create_surface(window.clone())?;
                anyhow::ensure!(gpu.adapter.is_surface_supported(&surface), "it cannot draw to this window");
                gpu.rehearse_drawing(&shell.scene).map(|()| (instance, surface))
            })?;
        let formats = surface.get_capabilities(&gpu.adapter).formats;
        let format =
            egui_wgpu::preferred_framebuffer_format(&formats).context("the window offers no usable pixel format")?;

        let (context, waker) = (egui::Context::default(), std::sync::Mutex::new(shell.waker.clone()));
        context.set_request_repaint_callback(move |request| {
            if let (Some(time), Ok(waker)) = (Instant::now().checked_add(request.delay), waker.lock()) {
                // It fails only once the window has closed.
                let _ = waker.send_event(time);
            }
        });
        let woken = context.clone();
        let explorer = Explorer::new(State::new(&gpu, Arc::new(move || woken.request_repaint()), shell.scene.clone())?);
        let (scale, longest_side) =
            (window.scale_factor() as f32, gpu.device.limits().max_texture_dimension_2d as usize);
        let input = egui_winit::State::new(
            context.clone(),
            egui::ViewportId::ROOT,
            &*window,
            Some(scale),
            None,
            Some(longest_side),
        );
        let screen = Screen::new(&explorer, context, format);
        Ok(Self {
            surface,
            input,
            window,
            instance,
            format,
            configured: None,
            is_occluded: false,
            has_grabbed_mouse: false,
            screen,
            title: String::new(),
            explorer,
        })
    }

    /// The next image of the surface, or `None` if there is none to be had just now.
    fn acquire(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        let gpu = &self.explorer.gpu;
        let longest_side = gpu.device.limits().max_texture_dimension_2d;
        let [width, height] = <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(longest_side));
        if width == 0 || height == 0 || self.is_occluded {
            return Ok(None);
        }
        // The window may change size again while its surface is being configured. That is no fault of the device.
        let scope = gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
        if self.configured != Some([width, height]) {
            let usual =
                self.surface.get_default_config(&gpu.adapter, width, height).context("the window's surface is gone")?;
            let config =
                wgpu::SurfaceConfiguration { format: self.format, present_mode: wgpu::PresentMode::AutoVsync, ..usual };
            gpu.while_idle(|| self.surface.configure(&gpu.device, &config));
            self.configured = Some([width, height]);
        }
        if pollster::block_on(scope.pop()).is_some() {
            return Ok(self.retry());
        }
        match self.surface.get_current_texture() {
            wgpu::CurrentSurfaceTexture::Success(image) => Ok(Some(image)),
            wgpu::CurrentSurfaceTexture::Suboptimal(image) => {
                self.configured = None;
                Ok(Some(image))
            }
            wgpu::CurrentSurfaceTexture::Lost => {
                self.surface =
                    self.instance.create_surface(self.window.clone()).context("the window's surface was lost")?;
                Ok(self.retry())
            }
            wgpu::CurrentSurfaceTexture::Occluded => Ok(None),
            _ => Ok(self.retry()),
        }
    }

    fn retry(&mut self) -> Option<wgpu::SurfaceTexture> {
        self.configured = None;
        self.screen.window.request_repaint_after(Duration::from_millis(50));
        None
    }

    fn redraw(&mut self) -> Result<()> {
        let image = self.acquire()?;
        let target = image.as_ref().map(|image| image.texture.create_view(&wgpu::TextureViewDescriptor::default()));
        if self.is_occluded || self.window.is_minimized() == Some(true) {
            self.explorer.run(Action::StopPlayback);
        }
        let output =
            self.screen.frame(&mut self.explorer, self.input.take_egui_input(&self.window), target.as_ref())?;
        self.input.handle_platform_output(&self.window, output);
        if let Some(image) = image {
            self.window.pre_present_notify();
            self.explorer.gpu.queue.present(image);
        }
        self.follow_capture();
        let title = format!("entombed – {}", self.explorer.scene.recipe);
        if self.title != title {
            self.window.set_title(&title);
            self.title = title;
        }
        self.explorer.gpu.check_alive()
    }

    fn follow_capture(&mut self) {
        let is_wanted = self.explorer.flight.captures_mouse;
        if is_wanted != self.has_grabbed_mouse {
            // X11 cannot lock the cursor, and macOS cannot confine it.
            let modes: &[_] =
                if is_wanted { &[CursorGrabMode::Locked, CursorGrabMode::Confined] } else { &[CursorGrabMode::None] };
            self.has_grabbed_mouse = modes.iter().any(|&mode| self.window.set_cursor_grab(mode).is_ok()) && is_wanted;
            if is_wanted && !self.has_grabbed_mouse {
                self.explorer.run(Action::ToggleCapture);
                self.explorer.say("The mouse cannot be captured here; drag with the right button to look around");
            }
            self.window.set_cursor_visible(!self.has_grabbed_mouse);
        }
    }
}

impl ApplicationHandler<Instant> for Shell<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.open.is_none() {
            match OpenWindow::new(events, self) {
                Ok(open) => (self.open, self.redraw_at) = (Some(open), Some(Instant::now())),
                Err(error) => {
                    self.failure = Some(error);
                    events.exit();
                }
            }
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, time: Instant) {
        self.redraw_at = Some(self.redraw_at.map_or(time, |earlier| earlier.min(time)));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = self.open.as_mut().filter(|_| !events.exiting()) else { return };
        match event {
            WindowEvent::Destroyed => events.exit(),
            WindowEvent::CloseRequested => {
                open.explorer.run(Action::Quit);
                open.window.request_redraw();
            }
            WindowEvent::RedrawRequested => {
                // egui-wgpu and wgpu panic if the device is lost in the middle of a frame.
                let drawn = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| open.redraw()));
                let broken_off = |_| open.explorer.gpu.check_alive().and(Err(anyhow!("drawing the window failed")));
                if let Err(error) = drawn.unwrap_or_else(broken_off) {
                    self.failure = Some(open.explorer.rescue(&error));
                    events.exit();
                }
            }
            _ => {
                if let WindowEvent::Occluded(is_occluded) = event {
                    open.is_occluded = is_occluded;
                }
                if open.input.on_window_event(&open.window, &event).repaint {
                    open.window.request_redraw();
                }
            }
        }
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let (DeviceEvent::MouseMotion { delta }, Some(open)) =
            (event, self.open.as_mut().filter(|open| open.has_grabbed_mouse))
        {
            open.explorer.run(Action::LookAround(delta.into()));
            open.window.request_redraw();
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if self.open.as_ref().is_some_and(|open| open.explorer.is_closing && open.explorer.exports.progress().is_none())
        {
            events.exit();
        }
        if let (Some(_), Some(open)) = (self.redraw_at.take_if(|time| *time <= Instant::now()), &self.open) {
            open.window.request_redraw();
        }
        events.set_control_flow(self.redraw_at.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.open = None;
    }
}
