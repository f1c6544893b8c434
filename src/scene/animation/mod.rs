//! Computes the scene of each frame of an animation.

mod flight_path;
mod frame_rate;
mod interpolation;
mod segment;
mod timeline;
mod tour;

pub use flight_path::{APPROACH_CELLS, FlightPath, route_out};
pub use frame_rate::FrameRate;
pub use interpolation::ease_in_out;
pub use timeline::{Animation, Motion, Timeline};
pub use tour::{leg_seconds, tour_seconds};
