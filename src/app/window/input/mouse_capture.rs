//! Captures the mouse, so that its movement turns the camera without limit.

use glam::{DVec2, UVec2};
use winit::dpi::PhysicalPosition;
use winit::window::{CursorGrabMode, Window};

/// Raw motion this large or larger is an absolute position, as Windows gives for a tablet or a virtual machine.
const MAX_RAW_STEP: f64 = 2000.0;
/// Absolute positions run from zero to this across the screen.
const RAW_SCREEN_SIZE: f64 = 65535.0;
/// A confined pointer is warped back once it has gone this fraction of the way from the centre to an edge.
const WARP_FRACTION: f64 = 0.6;

pub enum MouseCapture {
    /// The pointer stays put, and the device reports its raw motion.
    Locked {
        /// The last absolute position, if the device reports those.
        last_raw_position: Option<DVec2>,
    },
    /// X11 cannot lock. The pointer moves within the window as it does in a drag, and is warped back to the centre
    /// before it reaches an edge.
    Confined(PointerTracker),
}

impl MouseCapture {
    /// Returns `None` if the system can neither lock nor confine the pointer. `pointer` is its position, in pixels.
    pub fn start(window: &Window, pointer: Option<DVec2>) -> Option<Self> {
        let capture = if window.set_cursor_grab(CursorGrabMode::Locked).is_ok() {
            Self::Locked { last_raw_position: None }
        } else if window.set_cursor_grab(CursorGrabMode::Confined).is_ok() {
            Self::Confined(PointerTracker { last: pointer, ..PointerTracker::default() })
        } else {
            return None;
        };
        window.set_cursor_visible(false);
        Some(capture)
    }

    pub fn end(self, window: &Window) {
        // This fails only where there was no grab.
        let _ = window.set_cursor_grab(CursorGrabMode::None);
        window.set_cursor_visible(true);
    }

    /// Returns the pixels to turn by, when the pointer has moved to this pixel.
    pub fn pointer_moved(&mut self, window: &Window, position: DVec2) -> DVec2 {
        let Self::Confined(tracker) = self else { return DVec2::ZERO };
        let step = tracker.step_to(position);
        let size = window.inner_size();
        let centre = (UVec2::new(size.width, size.height) / 2).as_dvec2();
        let is_near_edge = (position - centre).abs().cmpgt(WARP_FRACTION * centre).any();
        if is_near_edge && window.set_cursor_position(PhysicalPosition::new(centre.x, centre.y)).is_ok() {
            tracker.expect_warp_to(centre);
        }
        step
    }

    /// Returns the pixels to turn by, for this raw motion on a screen of this size.
    pub fn device_moved(&mut self, raw_motion: DVec2, screen_size: DVec2) -> DVec2 {
        let Self::Locked { last_raw_position } = self else { return DVec2::ZERO };
        if raw_motion.abs().max_element() < MAX_RAW_STEP {
            return raw_motion;
        }
        let position = raw_motion;
        let previous = last_raw_position.replace(position).unwrap_or(position);
        (position - previous) * screen_size / RAW_SCREEN_SIZE
    }
}

/// Separates the user's movement of a confined pointer from the warps, which arrive as ordinary moves, and late.
#[derive(Default)]
pub struct PointerTracker {
    last: Option<DVec2>,
    /// Where else the next move may start from. That is the warp's target until the warp arrives. Then it is the
    /// position before the warp, since a tablet's pointer goes straight back to where the pen is.
    alternative: Option<DVec2>,
    has_warped: bool,
}

impl PointerTracker {
    /// Returns how far the user has moved the pointer to bring it here.
    fn step_to(&mut self, position: DVec2) -> DVec2 {
        let last = self.last.replace(position).unwrap_or(position);
        if let Some(alternative) = self.alternative
            && position.distance(alternative) < position.distance(last)
        {
            self.alternative = Some(last);
            self.has_warped = true;
            return position - alternative;
        }
        if self.has_warped {
            self.alternative = None;
        }
        position - last
    }

    fn expect_warp_to(&mut self, position: DVec2) {
        self.alternative = Some(position);
        self.has_warped = false;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn warping_the_pointer_is_no_movement_for_a_mouse_or_a_tablet() {
        // After the warp to 500 is asked for, one more move was already on its way.
        let mouse = [905.0, 500.0, 510.0, 520.0];
        let tablet = [905.0, 500.0, 915.0, 925.0];
        for positions in [mouse, tablet] {
            let mut tracker = PointerTracker { last: Some(DVec2::X * 900.0), ..PointerTracker::default() };
            tracker.expect_warp_to(DVec2::X * 500.0);
            let steps = positions.map(|x| tracker.step_to(DVec2::X * x).x);
            assert_eq!(steps.iter().sum::<f64>(), 25.0);
        }
    }

    #[test]
    fn raw_positions_become_steps() {
        let mut capture = MouseCapture::Locked { last_raw_position: None };
        let screen_size = DVec2::splat(RAW_SCREEN_SIZE / 32.0);
        let steps = [30_000.0, 30_064.0, 5.0].map(|x| capture.device_moved(DVec2::X * x, screen_size).x);
        assert_eq!(steps, [0.0, 2.0, 5.0]);
    }
}
