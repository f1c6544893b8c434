//! The explorer: input becomes named commands, commands change the scene, and panels are functions of the state.

mod canvas;
mod command;
mod handles;
mod job;
mod motion;
mod paint;
mod panels;
mod playback;
mod saving;
mod screen;
mod shell;
mod slicer;
mod state;
#[cfg(test)]
mod tests;
mod viewport;

pub use shell::run;
