//! Turns the keyboard and the captured mouse into actions.

mod gesture;
mod keyboard;
pub mod keymap;
mod mouse_capture;

pub use gesture::Gesture;
pub use keyboard::Keyboard;
pub use mouse_capture::MouseCapture;
