//! Tests that run the real program.

mod commands;
#[cfg(target_os = "linux")]
mod desktop;
#[cfg(target_os = "linux")]
mod drivers;
mod expected;
mod figures;
mod films;
mod formats;
mod print;
mod reference_images;
mod refusals;
mod support;
#[cfg(target_os = "linux")]
mod typing;
mod volumes;
mod wide;
mod window;
