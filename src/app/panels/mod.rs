//! The panels. Each is an immediate-mode function that shows the state and runs actions on it.

pub mod closing;
pub mod figure;
pub mod help;
pub mod key;
pub mod menu;
pub mod offer;
pub mod question;
mod reading;
pub mod sections;
pub mod status;
pub mod tabs;
pub mod toolbar;
pub mod transport;
mod widgets;
