//! winit, the surface, and putting a frame together.

mod keyboard;
mod panes;
mod screen;
mod shell;
mod style;

pub use shell::run;
#[cfg(test)]
pub use {panes::Panes, screen::Screen, style::set_style};
