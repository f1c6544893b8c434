//! The only way to change the state. Keys, buttons and the mouse all ask [`Explorer`] to run an [`Action`].

mod action;
mod explorer;
mod keys;
mod perform;

pub use action::Action;
pub use explorer::Explorer;
pub use keys::{MOVEMENT_KEYS, controls};
