//! Reaching the display, and how the window presents itself there.

use std::time::Duration;

use anyhow::{Context, Result};
use winit::dpi::LogicalSize;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Icon, Window};

use super::preferences::WindowGeometry;

const NO_DISPLAY: &str = "there is no display to open a window on. Run this from a desktop, or over `ssh -X`";
const BAD_DISPLAY: &str = "the display could not be opened. Check DISPLAY and WAYLAND_DISPLAY, and that its libraries are installed: \
    on Debian or Ubuntu, libx11-xcb1, libxcursor1, libxi6 and libxkbcommon-x11-0";

pub fn connect<T>() -> Result<EventLoop<T>> {
    let mut builder = EventLoop::with_user_event();
    #[cfg(target_os = "linux")]
    if is_set("DISPLAY") && !has_wayland() {
        winit::platform::x11::EventLoopBuilderExtX11::with_x11(&mut builder);
    }
    // winit panics if a keyboard library is missing.
    let events = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| builder.build())).ok().and_then(Result::ok);
    let problem = if is_set("DISPLAY") || is_set("WAYLAND_DISPLAY") { BAD_DISPLAY } else { NO_DISPLAY };
    events.with_context(|| format!("{problem}. To draw a picture without one: entombed render -o maze.png"))
}

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

fn icon() -> Option<Icon> {
    let mut reader =
        png::Decoder::new(std::io::Cursor::new(include_bytes!("../../../assets/entombed.png"))).read_info().ok()?;
    let mut rgba = vec![0; reader.output_buffer_size()?];
    let frame = reader.next_frame(&mut rgba).ok()?;
    Icon::from_rgba(rgba, frame.width, frame.height).ok()
}

pub fn open_window(events: &ActiveEventLoop, shape: WindowGeometry) -> Result<Window> {
    let monitor = events.primary_monitor().or_else(|| events.available_monitors().next());
    let room = monitor
        .map(|monitor| monitor.size().to_logical::<f64>(monitor.scale_factor()))
        .filter(|room| room.width > 320.0);
    let size = room.map_or(LogicalSize::new(1280.0, 800.0), |room| {
        LogicalSize::new((0.94 * room.width).min(1500.0), (0.9 * room.height).min(900.0))
    });
    // The screen may be a smaller one than last time.
    let most = room.unwrap_or(LogicalSize::new(f64::MAX, f64::MAX));
    let size =
        shape.size.map_or(size, |[width, height]| LogicalSize::new(width.min(most.width), height.min(most.height)));
    let attributes = Window::default_attributes()
        .with_maximized(shape.is_maximized)
        .with_title("entombed")
        .with_inner_size(size)
        .with_window_icon(icon());
    // This is the class on X11, and the app id on Wayland, which finds the icon through `assets/entombed.desktop`.
    #[cfg(target_os = "linux")]
    let attributes =
        winit::platform::wayland::WindowAttributesExtWayland::with_name(attributes, "entombed", "entombed");
    events.create_window(attributes).context("the window could not be opened")
}

/// The window's shape, with the size from before while it is maximised, minimised or full screen.
pub fn shape_of(window: &Window, before: WindowGeometry) -> WindowGeometry {
    if window.fullscreen().is_some() || window.is_minimized() == Some(true) {
        return before;
    }
    let (size, is_maximized) = (window.inner_size().to_logical::<f64>(window.scale_factor()), window.is_maximized());
    WindowGeometry { size: if is_maximized { before.size } else { Some(size.into()) }, is_maximized }
}

/// The time from one refresh of the window's display to the next.
pub fn refresh_interval(window: &Window) -> Duration {
    let millihertz = window.current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz());
    Duration::from_secs(1000) / millihertz.filter(|rate| (20_000..=1_000_000).contains(rate)).unwrap_or(60_000)
}

pub fn is_wayland(window: &Window) -> bool {
    use winit::raw_window_handle::{HasDisplayHandle, RawDisplayHandle};
    window.display_handle().is_ok_and(|display| matches!(display.as_raw(), RawDisplayHandle::Wayland(_)))
}

/// A shell that outlives its session, as under tmux, still names a compositor that is gone.
#[cfg(target_os = "linux")]
fn has_wayland() -> bool {
    let [folder, name] =
        ["XDG_RUNTIME_DIR", "WAYLAND_DISPLAY"].map(|variable| std::env::var_os(variable).unwrap_or_default());
    is_set("WAYLAND_SOCKET")
        || std::os::unix::net::UnixStream::connect(std::path::Path::new(&folder).join(name)).is_ok()
}
