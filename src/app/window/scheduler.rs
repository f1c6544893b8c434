//! When the next frame is made.

use std::time::{Duration, Instant};

/// The longest that a frame is put off because a draft is about to arrive and will need one anyway.
const MAX_DELAY: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug)]
pub enum RepaintRequest {
    /// For a key, a button or finished work.
    Immediate,
    /// For movement, which one frame can make up for.
    NotBefore(Instant),
}

pub struct FrameScheduler {
    refresh: Duration,
    last: Instant,
    is_urgent: bool,
    wanted: Option<Instant>,
}

impl FrameScheduler {
    pub fn new(refresh: Duration) -> Self {
        Self { refresh, last: Instant::now(), is_urgent: true, wanted: None }
    }

    pub fn add(&mut self, wish: RepaintRequest) {
        match wish {
            RepaintRequest::Immediate => self.is_urgent = true,
            RepaintRequest::NotBefore(time) => {
                self.wanted = Some(self.wanted.map_or(time, |earlier| earlier.min(time)))
            }
        }
    }

    pub fn due(&self, awaits_draft: bool) -> Option<Instant> {
        // A little less than a refresh, so that the display and not this clock sets the rate.
        let pause = if awaits_draft { MAX_DELAY } else { self.refresh.mul_f64(0.8) };
        if self.is_urgent { Some(self.last) } else { self.wanted.map(|time| time.max(self.last + pause)) }
    }

    pub fn begin_frame(&mut self) {
        (self.last, self.is_urgent, self.wanted) = (Instant::now(), false, None);
    }
}
