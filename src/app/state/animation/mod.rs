//! What moves without input: playbacks, and the views and the preview of a video.

mod playback;
mod playing;
mod preview;
mod stepping;
mod video;
mod views;

pub use playback::{Autopilot, CameraTransition, Playback, Stepping};
pub use stepping::Stride;
pub use video::{Preview, VideoSettings};
