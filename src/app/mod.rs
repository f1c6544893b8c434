//! The explorer, which is the interactive window.
//!
//! Data flows one way: input becomes an action (`actions`), actions change the state (`state`), and
//! each frame draws the state (`panels`, and `view` for the 3D view). `window` runs the event loop.

// Each of these imports only from those above it.
mod paint;
mod pointer;
mod theme;

mod state;

mod actions;

mod panels;
mod view;

mod window;

#[cfg(test)]
mod tests;

pub use window::{Startup, run};
