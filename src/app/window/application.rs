//! winit's event loop, which sleeps while nothing happens.

use std::path::Path;

use anyhow::{Context, Result};
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::window::WindowId;

use super::desktop;
use super::open_window::OpenWindow;
use super::scheduler::RepaintRequest;
use crate::scene::Scene;

/// Opens the explorer, and returns when it is closed and its files are finished.
pub fn run(scene: Scene, file: Option<&Path>, adapter: Option<&str>) -> Result<()> {
    let events = desktop::connect()?;
    let mut shell = Application { scene, file, adapter, wishes: events.create_proxy(), open: None, failure: None };
    events.run_app(&mut shell).context("the window system failed")?;
    shell.failure.map_or(Ok(()), Err)
}

struct Application<'a> {
    scene: Scene,
    /// Where the scene came from.
    file: Option<&'a Path>,
    adapter: Option<&'a str>,
    wishes: EventLoopProxy<RepaintRequest>,
    open: Option<OpenWindow>,
    failure: Option<anyhow::Error>,
}

impl Application<'_> {
    /// Works on the open window. If that fails, the scene is rescued and the program ends.
    fn with_window(&mut self, events: &ActiveEventLoop, work: impl FnOnce(&mut OpenWindow) -> Result<()>) {
        if let Some(open) = self.open.as_mut().filter(|_| !events.exiting())
            && let Err(error) = work(open)
        {
            self.failure = Some(open.explorer.rescue(&error));
            events.exit();
        }
    }
}

impl ApplicationHandler<RepaintRequest> for Application<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.open.is_none() {
            match OpenWindow::new(events, &self.scene, self.file, self.adapter, &self.wishes) {
                Ok(open) => self.open = Some(open),
                Err(error) => {
                    self.failure = Some(error);
                    events.exit();
                }
            }
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, wish: RepaintRequest) {
        self.open.iter_mut().for_each(|open| open.schedule.add(wish));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if event == WindowEvent::Destroyed {
            events.exit();
        }
        self.with_window(events, |open| open.handle_event(&event));
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let (DeviceEvent::MouseMotion { delta }, Some(open)) = (event, &mut self.open) {
            open.handle_mouse_motion(delta.into());
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        self.with_window(events, |open| {
            events.set_control_flow(open.run_due_work()?.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
            if open.explorer.is_closing && open.explorer.exports.progress().is_none() {
                events.exit();
            }
            Ok(())
        });
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.open = None;
    }
}
