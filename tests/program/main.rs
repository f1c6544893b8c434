//! Tests that run the real program.

mod annotating;
mod cli;
mod composing;
mod expected;
#[cfg(target_os = "linux")]
mod ffmpeg;
mod figures;
mod fonts;
mod formats;
mod image;
mod importing;
mod meshes;
mod print;
mod reference_images;
mod replacing;
mod sharing;
mod stored;
mod support;
mod videos;
mod volumes;
mod wide_contexts;
#[cfg(target_os = "linux")]
mod window;
