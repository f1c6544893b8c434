//! The window: the winit event loop, input, the layout of the panes, and compositing and presenting each frame.

mod application;
mod compositing;
mod desktop;
mod input;
mod open_window;
mod panes;
mod preferences;
mod scheduler;
mod screenshot;
mod style;
mod surface;
#[cfg(test)]
mod tests;
mod ui_renderer;

pub use application::run;
pub use open_window::Startup;
#[cfg(test)]
pub use panes::Panes;
#[cfg(test)]
pub use style::set_style;
