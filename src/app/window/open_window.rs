//! A window that is open: its events, its frames, and showing them.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use glam::DVec2;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoopProxy};
use winit::window::{Fullscreen, Window};

use super::desktop;
use super::input::{MouseCapture, keymap};
use super::preferences::Preferences;
use super::scheduler::{FrameScheduler, RepaintRequest};
use super::surface::Surface;
use super::ui_renderer::UiRenderer;
use crate::app::actions::{Action, Explorer};
use crate::app::state::State;
use crate::app::values::Job;
use crate::render::gpu::Gpu;
use crate::scene::Scene;

const RETRY_DELAY: Duration = Duration::from_millis(50);
/// How soon a change is in the window's memory, in case the program is killed.
const KEEPING_DELAY: Duration = Duration::from_secs(2);

/// Fields drop in order: the window closes, and only then does the rest wait for its threads and its exports.
pub struct OpenWindow {
    surface: Surface,
    input: egui_winit::State,
    window: Arc<Window>,
    title: String,
    capture: Option<MouseCapture>,
    /// In pixels.
    pointer: Option<DVec2>,
    keymap: Option<Job<Vec<(usize, char)>>>,
    is_occluded: bool,
    pub schedule: FrameScheduler,
    /// When to show the frame again, after the surface failed.
    retry_at: Option<Instant>,
    /// What the window system was last asked for.
    is_full_screen: bool,
    keep_at: Option<Instant>,
    memory: Preferences,
    screen: UiRenderer,
    pub explorer: Explorer,
}

impl OpenWindow {
    pub fn new(
        events: &ActiveEventLoop,
        scene: &Scene,
        file: Option<&Path>,
        adapter: Option<&str>,
        wishes: &EventLoopProxy<RepaintRequest>,
    ) -> Result<Self> {
        let memory = Preferences::load();
        let window = Arc::new(desktop::open_window(events, memory.geometry)?);
        let (gpu, surface) = Gpu::for_display(adapter, events.owned_display_handle(), |gpu, instance| {
            let (frames_gpu, instance) = gpu.for_window_frames(instance)?;
            let surface = Surface::new(frames_gpu, instance, window.clone())?;
            gpu.precompile_renderer(scene).map(|()| surface)
        })?;
        let wishes = std::sync::Mutex::new(wishes.clone());
        // It fails only once the window has closed.
        let wish = Arc::new(move |wish| drop(wishes.lock().map(|wishes| wishes.send_event(wish))));
        let wish_later = wish.clone();

        let mut state = State::new(&gpu, Arc::new(move || wish(RepaintRequest::Immediate)), scene.clone())?;
        memory.restore(&mut state);
        file.inspect(|path| state.add_recent(path));
        state.layout.takes_drops = !desktop::is_wayland(&window);
        if let Some(reason) = gpu.rejected_adapters.first() {
            state.show_message(format!("Drawing with {}, since {reason}", gpu.title()));
        }
        let (explorer, refresh) = (Explorer::new(state), desktop::refresh_interval(&window));
        let screen = UiRenderer::new(&explorer, &surface.gpu, surface.format, refresh)?;
        screen.context.set_request_repaint_callback(move |request| {
            Instant::now()
                .checked_add(request.delay)
                .into_iter()
                .for_each(|time| wish_later(RepaintRequest::NotBefore(time)));
        });
        let (scale, longest_side) =
            (window.scale_factor() as f32, gpu.device.limits().max_texture_dimension_2d as usize);
        let input = egui_winit::State::new(
            screen.context.clone(),
            egui::ViewportId::ROOT,
            &*window,
            Some(scale),
            None,
            Some(longest_side),
        );
        Ok(Self {
            surface,
            input,
            window,
            title: String::new(),
            capture: None,
            pointer: None,
            keymap: Some(Job::start(&explorer.waker, |_| keymap::of_desktop())),
            is_occluded: false,
            schedule: FrameScheduler::new(refresh),
            retry_at: None,
            is_full_screen: false,
            keep_at: None,
            memory,
            screen,
            explorer,
        })
    }

    pub fn handle_event(&mut self, event: &WindowEvent) -> Result<()> {
        let is_movement = match event {
            WindowEvent::RedrawRequested => return self.present(),
            WindowEvent::CloseRequested => {
                self.explorer.run(Action::Quit);
                false
            }
            WindowEvent::Occluded(is_occluded) => {
                self.is_occluded = *is_occluded;
                self.window.request_redraw();
                false
            }
            WindowEvent::CursorMoved { position, .. } => {
                let position = *self.pointer.insert(DVec2::new(position.x, position.y));
                if let Some(pixels) = self.capture.as_mut().map(|capture| capture.pointer_moved(&self.window, position))
                {
                    self.turn(pixels);
                }
                true
            }
            WindowEvent::CursorLeft { .. } => {
                self.pointer = None;
                true
            }
            // egui drops a click unless it knows where the pointer is, and a locked one may never say.
            WindowEvent::MouseInput { device_id, .. } if self.capture.is_some() && self.pointer.is_none() => {
                let moved = WindowEvent::CursorMoved { device_id: *device_id, position: (0.0, 0.0).into() };
                let _ = self.input.on_window_event(&self.window, &moved);
                false
            }
            WindowEvent::Resized(_) => {
                self.memory.geometry = desktop::shape_of(&self.window, self.memory.geometry);
                false
            }
            WindowEvent::Focused(true) => {
                self.keymap = Some(Job::start(&self.explorer.waker, |_| keymap::of_desktop()));
                false
            }
            WindowEvent::KeyboardInput { event, .. } => {
                keymap::of_event(event)
                    .into_iter()
                    .for_each(|(position, symbol)| self.explorer.learn_key(position, symbol));
                event.repeat
            }
            _ => matches!(
                event,
                WindowEvent::MouseWheel { .. } | WindowEvent::PinchGesture { .. } | WindowEvent::Moved(_)
            ),
        };
        if self.input.on_window_event(&self.window, event).repaint {
            self.schedule.add(if is_movement {
                RepaintRequest::NotBefore(Instant::now())
            } else {
                RepaintRequest::Immediate
            });
        }
        Ok(())
    }

    pub fn handle_mouse_motion(&mut self, report: DVec2) {
        let Some(capture) = &mut self.capture else { return };
        let screen = self.window.current_monitor().map_or(self.window.inner_size(), |monitor| monitor.size());
        let pixels = capture.device_moved(report, DVec2::new(screen.width.into(), screen.height.into()));
        // Only Windows reports pixels; the others have allowed for the display's scale.
        self.turn(pixels * if cfg!(windows) { 1.0 } else { self.window.scale_factor() });
    }

    fn turn(&mut self, pixels: DVec2) {
        if pixels != DVec2::ZERO {
            self.explorer.run(Action::LookAround(pixels / f64::from(self.screen.context.pixels_per_point())));
            self.schedule.add(RepaintRequest::NotBefore(Instant::now()));
        }
    }

    /// Does what is due, and says when there will be more.
    pub fn run_due_work(&mut self) -> Result<Option<Instant>> {
        let now = Instant::now();
        if self.schedule.due(self.screen.awaits_draft()).is_some_and(|due| due <= now) && self.update()?
            || self.retry_at.take_if(|time| *time <= now).is_some()
        {
            self.window.request_redraw();
        }
        if self.keep_at.take_if(|time| *time <= now).is_some() {
            self.memory.save(&self.explorer);
        }
        Ok([self.schedule.due(self.screen.awaits_draft()), self.retry_at, self.keep_at].into_iter().flatten().min())
    }

    /// The size to draw at, which is zero while the window is hidden.
    fn pixels(&self) -> [u32; 2] {
        if self.is_occluded { [0; 2] } else { self.surface.size() }
    }

    /// Takes the input and makes a frame. Says whether that differs from the last one.
    fn update(&mut self) -> Result<bool> {
        self.schedule.begin_frame();
        for (position, symbol) in Job::finish(&mut self.keymap).and_then(Result::ok).unwrap_or_default() {
            self.explorer.learn_key(position, symbol);
        }
        if self.explorer.playback.is_some() && (self.is_occluded || self.window.is_minimized() == Some(true)) {
            self.explorer.run(Action::StopPlayback);
        }
        let (input, pixels, start) = (self.input.take_egui_input(&self.window), self.pixels(), Instant::now());
        // egui-wgpu panics if the device is lost in the middle of a frame.
        let frame = self.surface.gpu.catch_errors(|| self.screen.update(&mut self.explorer, input, pixels))?;
        log::debug!("frame of {} pixels in {:.1?}", frame.pixels_drawn, start.elapsed());
        self.input.handle_platform_output(&self.window, frame.output);
        self.follow_capture();
        if self.is_full_screen != self.explorer.layout.is_full_screen {
            self.is_full_screen ^= true;
            self.window.set_fullscreen(self.is_full_screen.then_some(Fullscreen::Borderless(None)));
        }
        self.keep_at.get_or_insert_with(|| Instant::now() + KEEPING_DELAY);
        let title = format!("entombed – {}", self.explorer.scene.source);
        if self.title != title {
            self.window.set_title(&title);
            self.title = title;
        }
        Ok(frame.pixels_drawn > 0)
    }

    fn present(&mut self) -> Result<()> {
        // While a window is being resized, some systems send nothing but requests for its pixels.
        if self.screen.compositor.frame.size() != self.pixels() {
            self.update()?;
        }
        let (compositor, start) = (&self.screen.compositor, Instant::now());
        if !self.pixels().contains(&0) {
            self.surface.present(compositor.frame.size(), |image| compositor.copy_to(image))?;
            self.retry_at =
                (self.surface.failures > 0).then(|| Instant::now() + RETRY_DELAY * self.surface.failures.min(10));
            log::debug!("shown in {:.1?}", start.elapsed());
        }
        Ok(())
    }

    fn follow_capture(&mut self) {
        if !self.explorer.flight.captures_mouse {
            self.capture.take().into_iter().for_each(|capture| capture.end(&self.window));
        } else if self.capture.is_none() {
            self.capture = MouseCapture::start(&self.window, self.pointer);
            if self.capture.is_none() {
                self.explorer.run(Action::ToggleCapture);
                self.explorer
                    .show_message("The mouse cannot be captured here; drag with the right button to look around");
                self.schedule.add(RepaintRequest::Immediate);
            }
        }
    }
}

impl Drop for OpenWindow {
    fn drop(&mut self) {
        self.memory.save(&self.explorer);
    }
}
