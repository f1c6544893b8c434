//! The explorer, which is the interactive window.
//!
//! Data flows one way: input becomes an action (`actions`), actions change the state (`state`, made of `values`), and
//! each frame draws the state (`panels`, and `view` for the 3D view). `window` runs the event loop.
//!
//! - Undo: `state/undo.rs` and `values/undo_history.rs`.
//! - Camera transitions: `state/camera_transition.rs`.
//! - Background jobs: `state/background.rs` and `values/job.rs`.

// Each of these imports only from those above it.
mod paint;
mod pointer;
mod theme;
mod values;

mod state;

mod actions;

mod panels;
mod view;

mod window;

#[cfg(test)]
mod tests;

pub use window::{Startup, run};
