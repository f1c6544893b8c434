//! The explorer: input becomes named actions, actions change the state, and panels are functions of the state.

// Each of these imports only from those above it.
mod paint;
mod pointer;
mod values;

mod state;

mod actions;

mod panels;
mod view;

mod window;

#[cfg(test)]
mod tests;

pub use window::run;
