//! The panels. Each is a function of the state and of its own form, in a file of its own.

pub mod closing;
pub mod help;
pub mod menu;
pub mod sections;
pub mod status;
pub mod tabs;
mod widgets;
