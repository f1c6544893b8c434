//! Tests of the command line: what the commands print, what they accept, and how they fail.

mod commands;
mod errors;
mod extremes;
mod repeats;
mod stats;
mod studies;
#[cfg(target_os = "linux")]
mod tuning;
mod typing;
