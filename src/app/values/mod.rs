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

pub use crosshair::{Arrangement, Crosshair, Leads, Section};
pub use exports::{Choice, Exports, Saved, Saving};
pub use film::{FilmPlan, Preview};
pub use history::{History, Step};
pub use job::{Derived, Job, Waker};
pub use keycaps::{Keycaps, LETTER_KEYS};
pub use layout::{Layout, Tab};
pub use message::{Failure, Message};
pub use playback::{Glide, Playback};
pub use trail::Trail;
