//! The open window: it handles winit's events, updates the frame when one is due, and presents it.

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use glam::DVec2;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoopProxy};
use winit::window::{Fullscreen, Window};

use super::compositing::Compositor;
use super::desktop::{self, RefreshRate};
use super::input::MouseCapture;
use super::input::keymap::{self, KeySymbol};
use super::preferences::Preferences;
use super::scheduler::{FrameScheduler, RepaintRequest, Step};
use super::surface::Surface;
use super::ui_renderer::UiRenderer;
use crate::app::actions::{Action, Explorer};
use crate::app::state::{Document, Job, State};
use crate::error::Result;
use crate::render::gpu::{AdapterChoice, Gpu};
use crate::render::{Backend, BackendFlags, names_cpu};
use crate::scene::{Composition, Rgb, Scene};

/// Each failure to present adds this much to the wait before the next try, up to [`MAX_RETRY_STEPS`] times.
const RETRY_DELAY_STEP: Duration = Duration::from_millis(50);
const MAX_RETRY_STEPS: u32 = 10;

/// What the command line asks the window to show.
pub struct Startup<'a> {
    pub scene: Scene,
    /// The file that the scene came from.
    pub file: Option<&'a Path>,
    /// The composed figure that the scene is a panel of.
    pub composition: Option<Composition>,
    /// The index of that panel.
    pub panel: usize,
    /// A file that the window is to open itself, since it must ask about it first.
    pub file_to_open: Option<&'a Path>,
    /// The background that a flag asks for.
    pub background: Option<Rgb>,
    pub flags: BackendFlags<'a>,
}

/// The fields drop in order: the window closes, and only then does the rest wait for its threads and its exports.
pub struct OpenWindow {
    surface: Surface,
    egui_input: egui_winit::State,
    window: Arc<Window>,
    title: String,
    capture: Option<MouseCapture>,
    /// The pointer's position in pixels, while it is over the window.
    pointer: Option<DVec2>,
    /// The query for the keyboard's layout, while it runs.
    keymap_job: Option<Job<Vec<KeySymbol>>>,
    is_occluded: bool,
    pub scheduler: FrameScheduler,
    refresh_rate: RefreshRate,
    /// When to present the frame again, after the surface failed.
    retry_at: Option<Instant>,
    /// Whether the window system was last asked for full screen.
    is_full_screen: bool,
    preferences: Preferences,
    ui_renderer: UiRenderer,
    pub explorer: Explorer,
}

impl OpenWindow {
    pub fn new(
        event_loop: &ActiveEventLoop,
        startup: &Startup<'_>,
        proxy: &EventLoopProxy<RepaintRequest>,
    ) -> Result<Self> {
        let Startup { ref scene, file, ref composition, panel, file_to_open, background, flags } = *startup;
        let (document, scene) = Document::new(file.map(Into::into), composition.clone(), panel, scene.clone())?;
        let scene = &scene;
        let preferences = Preferences::load();
        let window = Arc::new(desktop::open_window(event_loop, preferences.geometry)?);
        // The panels need an adapter even if the ray caster draws the maze.
        let choice = if names_cpu(flags.adapter) { AdapterChoice::Best } else { flags.adapter.into() };
        let (gpu, (surface, compositor)) =
            Gpu::for_display(choice, event_loop.owned_display_handle(), |gpu, instance| {
                let backend = Backend::with(gpu, flags);
                // A software adapter that draws the maze may take seconds, so the panels then get a device of their own.
                let is_shared = backend.draws_on.is_some() && gpu.is_software();
                let (frames_gpu, instance) = if is_shared && gpu.adapter.get_info().backend != wgpu::Backend::Gl {
                    gpu.open_second_device(gpu.device.limits())?
                } else {
                    (gpu.clone(), instance)
                };
                let surface = Surface::new(frames_gpu, instance, window.clone())?;
                backend.precompile(scene)?;
                let compositor = Compositor::new(&surface.gpu, surface.format)?;
                Ok((surface, compositor))
            })?;
        let repaint_sender = RepaintSender::new(proxy);

        let waker_sender = repaint_sender.clone();
        let waker = Arc::new(move || waker_sender.send(RepaintRequest::Immediate));
        let mut state = State::new(Backend::with(&gpu, flags), waker, scene.clone())?;
        preferences.restore(&mut state);
        state.layout.background = background.unwrap_or(state.layout.background);
        state.note_first_document(document);
        state.exports.dialog_parent = Arc::downgrade(&window);
        state.layout.accepts_dropped_files = !desktop::is_wayland(&window);
        if let Some(reason) = gpu.rejected_adapters.first() {
            state.show_message(format!("Drawing with {}, since {reason}", state.backend.title()));
        }
        let mut explorer = Explorer::new(state);
        if let Some(path) = file_to_open {
            explorer.run(Action::Open(path.into()));
        }

        let mut refresh_rate = RefreshRate::default();
        let refresh_interval = refresh_rate.interval(&window);
        let ui_renderer = UiRenderer::new(&explorer, compositor, refresh_interval)?;
        let egui_input = connect_egui(&ui_renderer.context, &window, &gpu, repaint_sender);
        Ok(Self {
            surface,
            egui_input,
            window,
            title: String::new(),
            capture: None,
            pointer: None,
            keymap_job: Some(start_keymap_job(&explorer)),
            is_occluded: false,
            scheduler: FrameScheduler::new(refresh_interval, Instant::now()),
            refresh_rate,
            retry_at: None,
            is_full_screen: false,
            preferences,
            ui_renderer,
            explorer,
        })
    }

    pub fn handle_event(&mut self, event: &WindowEvent) -> Result<()> {
        if matches!(event, WindowEvent::RedrawRequested) {
            let has_new_size = self.ui_renderer.compositor.frame.size() != self.frame_size();
            let step = self.scheduler.step_on_redraw(has_new_size);
            return self.take_step(step);
        }
        self.apply_event(event);
        if self.egui_input.on_window_event(&self.window, event).repaint {
            let request =
                if is_movement(event) { RepaintRequest::NotBefore(Instant::now()) } else { RepaintRequest::Immediate };
            self.scheduler.add(request);
        }
        Ok(())
    }

    /// Does the part of an event's work that egui does not.
    fn apply_event(&mut self, event: &WindowEvent) {
        match event {
            WindowEvent::CloseRequested => self.explorer.run(Action::Quit),
            WindowEvent::Occluded(is_occluded) => {
                self.is_occluded = *is_occluded;
                self.window.request_redraw();
            }
            WindowEvent::CursorMoved { position, .. } => {
                let position = DVec2::new(position.x, position.y);
                self.pointer = Some(position);
                if let Some(capture) = &mut self.capture {
                    let pixels = capture.pointer_moved(&self.window, position);
                    self.look_around(pixels);
                }
            }
            WindowEvent::CursorLeft { .. } => self.pointer = None,
            // egui drops a click unless it knows where the pointer is, and a locked pointer may never report that.
            WindowEvent::MouseInput { device_id, .. } if self.capture.is_some() && self.pointer.is_none() => {
                let moved = WindowEvent::CursorMoved { device_id: *device_id, position: (0.0, 0.0).into() };
                let _ = self.egui_input.on_window_event(&self.window, &moved);
            }
            WindowEvent::Resized(_) => {
                self.preferences.geometry = desktop::geometry_of(&self.window, self.preferences.geometry);
            }
            WindowEvent::Focused(true) => self.keymap_job = Some(start_keymap_job(&self.explorer)),
            WindowEvent::KeyboardInput { event, .. } => {
                if let Some((position, symbol)) = keymap::symbol_of_event(event) {
                    self.explorer.learn_key(position, symbol);
                }
            }
            _ => {}
        }
    }

    /// Turns the camera by the mouse's raw motion, if the mouse is captured.
    pub fn handle_mouse_motion(&mut self, raw_motion: DVec2) {
        let Some(capture) = &mut self.capture else { return };
        let screen = self.window.current_monitor().map_or(self.window.inner_size(), |monitor| monitor.size());
        let motion = capture.device_moved(raw_motion, DVec2::new(screen.width.into(), screen.height.into()));
        // Only Windows reports pixels; the other systems have allowed for the display's scale.
        let pixels_per_unit = if cfg!(windows) { 1.0 } else { self.window.scale_factor() };
        self.look_around(motion * pixels_per_unit);
    }

    fn look_around(&mut self, pixels: DVec2) {
        if pixels != DVec2::ZERO {
            let points = pixels / f64::from(self.ui_renderer.context.pixels_per_point());
            self.explorer.run(Action::LookAround(points));
            self.scheduler.add(RepaintRequest::NotBefore(Instant::now()));
        }
    }

    /// Does the work that is due, and returns when there will be more.
    pub fn run_due_work(&mut self) -> Result<Option<Instant>> {
        let now = Instant::now();
        let step = self.scheduler.step_when_idle(now, self.ui_renderer.awaits_draft());
        self.take_step(step)?;
        if self.retry_at.take_if(|time| *time <= now).is_some() {
            self.window.request_redraw();
        }
        let deadlines = [self.scheduler.next_step_time(self.ui_renderer.awaits_draft()), self.retry_at];
        Ok(deadlines.into_iter().flatten().min())
    }

    fn take_step(&mut self, step: Step) -> Result<()> {
        // On X11, asking for the size takes a round trip, and panics if the window has just been destroyed.
        if step == Step::Nothing {
            return Ok(());
        }
        let size = self.frame_size();
        match step {
            Step::Nothing => {}
            Step::HandleInput => {
                self.update_frame([0; 2])?;
            }
            Step::Draw => {
                if self.update_frame(size)? {
                    self.scheduler.await_redraw();
                    self.window.request_redraw();
                }
            }
            Step::RequestRedraw => self.window.request_redraw(),
            Step::WaitForDisplay if size.contains(&0) || self.surface.consecutive_failures > 0 => {}
            Step::WaitForDisplay => self.surface.wait_for_display(size)?,
            Step::DrawAndPresent => {
                // An image that was acquired must be presented, even if the window has changed its size since.
                if let Some(old_size) = self.surface.acquired_size().filter(|&acquired| acquired != size) {
                    self.present(old_size)?;
                }
                let has_changed = self.update_frame(size)?;
                self.present(size)?;
                if has_changed {
                    self.scheduler.note_presented(Instant::now());
                }
            }
            Step::Present => {
                self.present(size)?;
                self.scheduler.note_presented(Instant::now());
            }
        }
        Ok(())
    }

    /// The size to draw at in pixels, which is zero while the window is hidden.
    fn frame_size(&self) -> [u32; 2] {
        if self.is_occluded { [0; 2] } else { self.surface.size() }
    }

    /// Handles the input and draws a frame of this size. Returns whether it differs from the last one.
    fn update_frame(&mut self, size: [u32; 2]) -> Result<bool> {
        self.scheduler.begin_frame(Instant::now());
        self.scheduler.refresh_interval = self.refresh_rate.interval(&self.window);
        self.ui_renderer.set_refresh_interval(self.scheduler.refresh_interval);
        if let Some(Ok(symbols)) = Job::finish(&mut self.keymap_job) {
            for (position, symbol) in symbols {
                self.explorer.learn_key(position, symbol);
            }
        }
        if self.explorer.playback.is_some() && (self.is_occluded || self.window.is_minimized() == Some(true)) {
            self.explorer.run(Action::StopPlayback);
        }

        let mut input = self.egui_input.take_egui_input(&self.window);
        // A press ends the typing in a field. The rest of a quick click waits a frame, so that it finds the new value.
        let is_press = |event: &egui::Event| matches!(event, egui::Event::PointerButton { pressed: true, .. });
        let context = self.egui_input.egui_ctx();
        if let Some(press) = input.events.iter().position(is_press).filter(|_| context.text_edit_focused()) {
            context.request_repaint();
            self.egui_input.egui_input_mut().events = input.events.split_off(press + 1);
        }
        let start = Instant::now();
        let frame = self.ui_renderer.update(&mut self.explorer, input, size)?;
        log::debug!("frame of {} pixels in {:.1?}", frame.pixels_drawn, start.elapsed());

        self.egui_input.handle_platform_output(&self.window, frame.output);
        self.sync_mouse_capture();
        self.sync_full_screen();
        self.preferences.save(&self.explorer);
        self.sync_title();
        Ok(frame.pixels_drawn > 0)
    }

    /// Shows the latest frame in the window, unless that has no pixels.
    fn present(&mut self, size: [u32; 2]) -> Result<()> {
        if size.contains(&0) {
            return Ok(());
        }
        let start = Instant::now();
        let compositor = &mut self.ui_renderer.compositor;
        self.surface.present(compositor.frame.size(), |image| compositor.copy_to(image))?;
        self.retry_at = match self.surface.consecutive_failures {
            0 => None,
            failures => Some(Instant::now() + RETRY_DELAY_STEP * failures.min(MAX_RETRY_STEPS)),
        };
        log::debug!("shown in {:.1?}", start.elapsed());
        Ok(())
    }

    /// Captures or releases the mouse, to match the state.
    fn sync_mouse_capture(&mut self) {
        if !self.explorer.flight.captures_mouse {
            if let Some(capture) = self.capture.take() {
                capture.end(&self.window);
            }
        } else if self.capture.is_none() {
            self.capture = MouseCapture::start(&self.window, self.pointer);
            if self.capture.is_none() {
                self.explorer.run(Action::ToggleMouseCapture);
                self.explorer
                    .show_message("The mouse cannot be captured here; drag with the right button to look around");
                self.scheduler.add(RepaintRequest::Immediate);
            }
        }
    }

    fn sync_full_screen(&mut self) {
        if self.is_full_screen != self.explorer.layout.is_full_screen {
            self.is_full_screen = self.explorer.layout.is_full_screen;
            self.window.set_fullscreen(self.is_full_screen.then_some(Fullscreen::Borderless(None)));
        }
    }

    fn sync_title(&mut self) {
        let title = format!("entombed – {}", self.explorer.scene.source);
        if self.title != title {
            self.window.set_title(&title);
            self.title = title;
        }
    }
}

/// Sends repaint requests to the event loop from any thread.
#[derive(Clone)]
struct RepaintSender(Arc<Mutex<EventLoopProxy<RepaintRequest>>>);

impl RepaintSender {
    fn new(proxy: &EventLoopProxy<RepaintRequest>) -> Self {
        Self(Arc::new(Mutex::new(proxy.clone())))
    }

    fn send(&self, request: RepaintRequest) {
        if let Ok(proxy) = self.0.lock() {
            // This fails only once the window has closed.
            let _ = proxy.send_event(request);
        }
    }
}

/// Routes egui's repaint requests to the event loop, and returns the translator of winit's events for egui.
fn connect_egui(context: &egui::Context, window: &Window, gpu: &Gpu, sender: RepaintSender) -> egui_winit::State {
    context.set_request_repaint_callback(move |request| {
        if let Some(time) = Instant::now().checked_add(request.delay) {
            sender.send(RepaintRequest::NotBefore(time));
        }
    });
    let pixels_per_point = Some(window.scale_factor() as f32);
    let theme = None;
    let max_texture_side = Some(gpu.device.limits().max_texture_dimension_2d as usize);
    egui_winit::State::new(context.clone(), egui::ViewportId::ROOT, window, pixels_per_point, theme, max_texture_side)
}

fn start_keymap_job(explorer: &Explorer) -> Job<Vec<KeySymbol>> {
    Job::start(&explorer.waker, |_| keymap::query_desktop())
}

/// Whether the event is one of a stream, many of which can be handled in one frame.
fn is_movement(event: &WindowEvent) -> bool {
    match event {
        WindowEvent::CursorMoved { .. }
        | WindowEvent::CursorLeft { .. }
        | WindowEvent::MouseWheel { .. }
        | WindowEvent::PinchGesture { .. }
        | WindowEvent::Moved(_) => true,
        WindowEvent::KeyboardInput { event, .. } => event.repeat,
        _ => false,
    }
}
