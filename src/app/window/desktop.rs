//! Connects to the display, creates the window there, and asks about both.

use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use winit::dpi::LogicalSize;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Icon, Window};

use super::preferences::WindowGeometry;
use crate::error::{Context, Result, bail};

const NO_DISPLAY: &str = "there is no display to open a window on. Run this from a desktop, or over `ssh -X`";
const BAD_DISPLAY: &str = "the display could not be opened. Check DISPLAY and WAYLAND_DISPLAY, and that its libraries are installed: \
    on Debian or Ubuntu, libx11-xcb1, libxcursor1, libxi6 and libxkbcommon-x11-0";

/// The size of a new window, in points, when the monitor's size is unknown.
const FALLBACK_SIZE: LogicalSize<f64> = LogicalSize::new(1280.0, 800.0);
/// The max size of a new window, in points, when no size was saved.
const MAX_DEFAULT_SIZE: LogicalSize<f64> = LogicalSize::new(1500.0, 900.0);
/// A monitor that reports this width or less, in points, is taken to be of unknown size.
const IMPLAUSIBLE_MONITOR_WIDTH: f64 = 320.0;

const PLAUSIBLE_MILLIHERTZ: RangeInclusive<u32> = 20_000..=1_000_000;
const DEFAULT_MILLIHERTZ: u32 = 60_000;

/// Connects to the display, or explains why that failed.
pub fn connect<T>() -> Result<EventLoop<T>> {
    let mut builder = EventLoop::with_user_event();
    #[cfg(target_os = "linux")]
    if is_set("DISPLAY") && !has_wayland() {
        winit::platform::x11::EventLoopBuilderExtX11::with_x11(&mut builder);
    }
    // winit panics if a keyboard library is missing.
    if let Ok(Ok(event_loop)) = catch_unwind(AssertUnwindSafe(|| builder.build())) {
        return Ok(event_loop);
    }
    let problem = if is_set("DISPLAY") || is_set("WAYLAND_DISPLAY") { BAD_DISPLAY } else { NO_DISPLAY };
    bail!("{problem}. To draw a picture without one: entombed render -o maze.png")
}

pub fn open_window(event_loop: &ActiveEventLoop, saved: WindowGeometry) -> Result<Window> {
    let attributes = Window::default_attributes()
        .with_maximized(saved.is_maximized)
        .with_title("entombed")
        .with_inner_size(initial_size(saved.size, monitor_size(event_loop)))
        .with_window_icon(icon());
    // This is the class on X11, and the app id on Wayland, which finds the icon through `assets/entombed.desktop`.
    #[cfg(target_os = "linux")]
    let attributes =
        winit::platform::wayland::WindowAttributesExtWayland::with_name(attributes, "entombed", "entombed");
    event_loop.create_window(attributes).context("the window could not be opened")
}

/// The size of the main monitor, in points.
fn monitor_size(event_loop: &ActiveEventLoop) -> Option<LogicalSize<f64>> {
    let monitor = event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next())?;
    let size = monitor.size().to_logical::<f64>(monitor.scale_factor());
    (size.width > IMPLAUSIBLE_MONITOR_WIDTH).then_some(size)
}

fn initial_size(saved: Option<[f64; 2]>, monitor: Option<LogicalSize<f64>>) -> LogicalSize<f64> {
    match (saved, monitor) {
        // The monitor may be a smaller one than last time.
        (Some([width, height]), Some(monitor)) => {
            LogicalSize::new(width.min(monitor.width), height.min(monitor.height))
        }
        (Some([width, height]), None) => LogicalSize::new(width, height),
        (None, Some(monitor)) => {
            let width = (0.94 * monitor.width).min(MAX_DEFAULT_SIZE.width);
            let height = (0.9 * monitor.height).min(MAX_DEFAULT_SIZE.height);
            LogicalSize::new(width, height)
        }
        (None, None) => FALLBACK_SIZE,
    }
}

fn icon() -> Option<Icon> {
    let file = std::io::Cursor::new(include_bytes!("../../../assets/entombed.png"));
    let mut reader = png::Decoder::new(file).read_info().ok()?;
    let mut rgba = vec![0; reader.output_buffer_size()?];
    let frame = reader.next_frame(&mut rgba).ok()?;
    Icon::from_rgba(rgba, frame.width, frame.height).ok()
}

/// The window's geometry. It keeps the previous size while the window is maximised, minimised or full screen.
pub fn geometry_of(window: &Window, previous: WindowGeometry) -> WindowGeometry {
    if window.fullscreen().is_some() || window.is_minimized() == Some(true) {
        return previous;
    }
    let current_size = window.inner_size().to_logical::<f64>(window.scale_factor());
    let is_maximized = window.is_maximized();
    let size = if is_maximized { previous.size } else { Some(current_size.into()) };
    WindowGeometry { size, is_maximized }
}

/// The refresh rate of the monitor that a window is on. No event says when it changes, and on Wayland it is unknown
/// until the window has been shown, so it is read again from time to time.
#[derive(Default)]
pub struct RefreshRate {
    millihertz: Option<u32>,
    read_at: Option<Instant>,
}

impl RefreshRate {
    pub fn interval(&mut self, window: &Window) -> Duration {
        const MAX_AGE: Duration = Duration::from_millis(500);
        if self.read_at.is_none_or(|time| time.elapsed() > MAX_AGE) {
            self.read_at = Some(Instant::now());
            let reported = window.current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz());
            if let Some(millihertz) = reported.filter(|rate| PLAUSIBLE_MILLIHERTZ.contains(rate))
                && self.millihertz.replace(millihertz) != Some(millihertz)
            {
                log::info!("the monitor refreshes at {} Hz", f64::from(millihertz) / 1000.0);
            }
        }
        Duration::from_secs(1000) / self.millihertz.unwrap_or(DEFAULT_MILLIHERTZ)
    }
}

pub fn is_wayland(window: &Window) -> bool {
    use winit::raw_window_handle::{HasDisplayHandle, RawDisplayHandle};
    window.display_handle().is_ok_and(|display| matches!(display.as_raw(), RawDisplayHandle::Wayland(_)))
}

/// Whether a Wayland compositor can be reached. A shell that outlives its session, as under tmux, still names one that
/// is gone.
#[cfg(target_os = "linux")]
fn has_wayland() -> bool {
    let folder = std::env::var_os("XDG_RUNTIME_DIR").unwrap_or_default();
    let name = std::env::var_os("WAYLAND_DISPLAY").unwrap_or_default();
    let socket = std::path::Path::new(&folder).join(name);
    is_set("WAYLAND_SOCKET") || std::os::unix::net::UnixStream::connect(socket).is_ok()
}

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}
