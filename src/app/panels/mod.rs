//! The panels. Each is an immediate-mode function that shows the state and runs actions on it.

pub mod closing;
pub mod help;
pub mod menu;
pub mod sections;
pub mod status;
pub mod tabs;
mod widgets;
