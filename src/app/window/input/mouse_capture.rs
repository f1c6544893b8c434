//! The captured mouse, whose movement turns the camera.

use glam::DVec2;
use winit::dpi::PhysicalPosition;
use winit::window::{CursorGrabMode, Window};

/// Raw motion larger than this is a position: Windows gives those of a tablet or a virtual machine from 0 to 65535.
const MAX_RAW_STEP: f64 = 2000.0;
const RAW_SCREEN: f64 = 65535.0;

pub enum MouseCapture {
    /// The pointer stays put, and the device reports its motion. It has the last raw position, if it reports those.
    Locked(Option<DVec2>),
    /// X11 cannot lock. The pointer moves within the window as it does in a drag, and is put back before it reaches an edge.
    Confined(Track),
}

#[derive(Default)]
pub struct Track {
    last: Option<DVec2>,
    /// Where else the pointer may turn up just after it was put back: a tablet's goes straight back to where the pen is.
    elsewhere: Option<DVec2>,
    has_jumped: bool,
}

impl Track {
    /// How far the user has moved the pointer to bring it here.
    fn follow(&mut self, position: DVec2) -> DVec2 {
        let last = self.last.replace(position).unwrap_or(position);
        match self.elsewhere {
            Some(elsewhere) if position.distance(elsewhere) < position.distance(last) => {
                (self.elsewhere, self.has_jumped) = (Some(last), true);
                position - elsewhere
            }
            _ => {
                self.elsewhere.take_if(|_| self.has_jumped);
                position - last
            }
        }
    }

    fn expect_jump_to(&mut self, position: DVec2) {
        (self.elsewhere, self.has_jumped) = (Some(position), false);
    }
}

impl MouseCapture {
    /// `pointer` is where the pointer is now, in pixels.
    pub fn start(window: &Window, pointer: Option<DVec2>) -> Option<Self> {
        let capture = (window.set_cursor_grab(CursorGrabMode::Locked).map(|()| Self::Locked(None))).or_else(|_| {
            window
                .set_cursor_grab(CursorGrabMode::Confined)
                .map(|()| Self::Confined(Track { last: pointer, ..Track::default() }))
        });
        capture.ok().inspect(|_| window.set_cursor_visible(false))
    }

    pub fn end(self, window: &Window) {
        // It fails only where there was no grab.
        let _ = window.set_cursor_grab(CursorGrabMode::None);
        window.set_cursor_visible(true);
    }

    /// The pixels to turn by, when the pointer has moved to this pixel.
    pub fn pointer_moved(&mut self, window: &Window, position: DVec2) -> DVec2 {
        let Self::Confined(track) = self else { return DVec2::ZERO };
        let step = track.follow(position);
        let centre = (glam::UVec2::from(<[u32; 2]>::from(window.inner_size())) / 2).as_dvec2();
        let is_astray = (position - centre).abs().cmpgt(0.6 * centre).any();
        if is_astray && window.set_cursor_position(PhysicalPosition::new(centre.x, centre.y)).is_ok() {
            track.expect_jump_to(centre);
        }
        step
    }

    /// The pixels to turn by, for this report from the device on a screen of this size.
    pub fn device_moved(&mut self, report: DVec2, screen: DVec2) -> DVec2 {
        let Self::Locked(last) = self else { return DVec2::ZERO };
        if report.abs().max_element() < MAX_RAW_STEP {
            return report;
        }
        (report - last.replace(report).unwrap_or(report)) * screen / RAW_SCREEN
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn putting_the_pointer_back_is_no_movement_for_a_mouse_or_a_tablet() {
        // After the jump to 500 is asked for, one more move was already on its way.
        for (positions, moved) in [([905.0, 500.0, 510.0, 520.0], 25.0), ([905.0, 500.0, 915.0, 925.0], 25.0)] {
            let mut track = Track { last: Some(DVec2::X * 900.0), ..Track::default() };
            track.expect_jump_to(DVec2::X * 500.0);
            assert_eq!(positions.map(|x| track.follow(DVec2::X * x).x).iter().sum::<f64>(), moved);
        }
    }

    #[test]
    fn raw_positions_become_steps() {
        let (mut capture, screen) = (MouseCapture::Locked(None), DVec2::splat(RAW_SCREEN / 32.0));
        let steps = [30_000.0, 30_064.0, 5.0].map(|x| capture.device_moved(DVec2::X * x, screen).x);
        assert_eq!(steps, [0.0, 2.0, 5.0]);
    }
}
