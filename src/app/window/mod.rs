//! winit, the surface, and putting a frame together.

mod backdrop;
mod capture;
mod compositor;
mod damage;
mod desktop;
mod gesture;
mod keyboard;
mod keymap;
mod memory;
mod open;
mod panes;
mod schedule;
mod screen;
mod shell;
mod style;
mod surface;
#[cfg(test)]
mod tests;

#[cfg(test)]
pub use panes::Panes;
pub use shell::run;
#[cfg(test)]
pub use style::set_style;
