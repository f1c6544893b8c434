//! Runs winit's event loop, which sleeps while nothing happens, and passes its events to the open window.

use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::window::WindowId;

use super::desktop;
use super::open_window::{OpenWindow, Startup};
use super::scheduler::RepaintRequest;
use crate::error::{Context, Failure, Result, failed};
use crate::panics;

/// Opens the explorer, and returns when it is closed and its files are finished.
pub fn run(startup: Startup<'_>) -> Result<()> {
    let event_loop = desktop::connect()?;
    let proxy = event_loop.create_proxy();
    let mut application = Application { startup, proxy, window: None, error: None, has_polled_since_error: false };
    event_loop.run_app(&mut application).context("the window system failed")?;
    match application.error {
        Some(error) => Err(error),
        None => Ok(()),
    }
}

struct Application<'a> {
    startup: Startup<'a>,
    proxy: EventLoopProxy<RepaintRequest>,
    window: Option<OpenWindow>,
    /// The error that ends the event loop.
    error: Option<Failure>,
    /// Using a window that another program has destroyed fails, and only the events that follow tell why.
    has_polled_since_error: bool,
}

impl Application<'_> {
    /// Works on the open window. If that fails or panics, the scene is rescued and the program ends.
    fn with_window(&mut self, event_loop: &ActiveEventLoop, work: impl FnOnce(&mut OpenWindow) -> Result<()>) {
        if !event_loop.exiting()
            && self.error.is_none()
            && let Some(window) = &mut self.window
            && let Err(error) = catch_bugs(|| work(window))
        {
            self.error = Some(error);
            event_loop.set_control_flow(ControlFlow::Poll);
        }
    }
}

/// Turns a panic into an error with the panic's whole message.
pub fn catch_bugs<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panics::catch(work).unwrap_or_else(|panic| {
        Err(failed!("the window has closed because of a bug in entombed, which is worth reporting: {panic}"))
    })
}

impl ApplicationHandler<RepaintRequest> for Application<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.window.is_none() {
            match OpenWindow::new(event_loop, &self.startup, &self.proxy) {
                Ok(window) => self.window = Some(window),
                Err(error) => {
                    self.error = Some(error);
                    event_loop.exit();
                }
            }
        }
    }

    fn new_events(&mut self, _: &ActiveEventLoop, _: StartCause) {
        self.has_polled_since_error = self.error.is_some();
    }

    fn user_event(&mut self, _: &ActiveEventLoop, request: RepaintRequest) {
        if let Some(window) = &mut self.window {
            window.scheduler.add(request);
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if event == WindowEvent::Destroyed {
            // A window that could not be set up is destroyed too, and that error stands.
            if self.window.is_some() {
                self.error = None;
            }
            event_loop.exit();
        }
        self.with_window(event_loop, |window| window.handle_event(&event));
    }

    fn device_event(&mut self, event_loop: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let DeviceEvent::MouseMotion { delta } = event {
            self.with_window(event_loop, |window| {
                window.handle_mouse_motion(delta.into());
                Ok(())
            });
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if self.has_polled_since_error {
            event_loop.exit();
        }
        self.with_window(event_loop, |window| {
            let next_deadline = window.run_due_work()?;
            event_loop.set_control_flow(next_deadline.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
            if window.explorer.is_closing && window.explorer.exports.progress().is_none() {
                event_loop.exit();
            }
            Ok(())
        });
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Some(window) = self.window.take()
            && let Some(error) = &self.error
        {
            self.error = Some(window.explorer.rescue(error));
        }
    }
}
