//! The plain values that the state is made of.

mod crosshair;
mod exports;
mod film;
pub mod flight;
mod history;
mod job;
mod keycaps;
mod layout;
mod message;
mod playback;
pub mod slicer;
mod trail;

pub use crosshair::{Arrangement, Crosshair, CrosshairTargets, SectionId};
pub use exports::{DialogResult, Exports, SaveFormat, SaveRequest};
pub use film::{Preview, VideoSettings};
pub use history::{UndoGrouping, UndoHistory};
pub use job::{BackgroundValue, Job, Waker};
pub use keycaps::{Keycaps, LETTER_KEYS};
pub use layout::{Layout, Tab};
pub use message::{FailedJob, Message};
pub use playback::{CameraTransition, Playback};
pub use trail::Trail;
