//! Writes animations as GIF, MP4, animated PNG or numbered frames.

mod encoder;
mod file;
mod frame_queue;
mod gif;
mod mp4;
mod mp4_boxes;
mod numbered_frames;

pub use file::AnimationFile;
