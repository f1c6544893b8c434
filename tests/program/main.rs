//! Tests that run the real program.

mod commands;
mod expected;
mod figures;
mod formats;
mod refusals;
mod support;
#[cfg(target_os = "linux")]
mod window;
