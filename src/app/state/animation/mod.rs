//! What moves without input: playbacks, and the views and the preview of a video.

mod playback;
mod playing;
mod preview;
mod video;
mod views;

pub use playback::{Autopilot, CameraTransition, Playback};
pub use video::{Preview, VideoSettings};
