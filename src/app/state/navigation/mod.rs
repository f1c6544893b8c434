//! How the camera moves: as the user steers it, in a transition, or on autopilot.

mod autopilot;
mod camera;
mod camera_transition;
pub mod collision;
pub mod flight;
mod trail;

pub use flight::{Flight, FlightSettings, RADIANS_PER_POINT};
pub use trail::Trail;
