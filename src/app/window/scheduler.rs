//! Frame pacing: decides when the next frame is due.

use std::time::{Duration, Instant};

/// The max time between frames while one is put off because a draft is about to arrive and will need a frame anyway.
const MAX_DRAFT_DELAY: Duration = Duration::from_millis(50);
/// The min time between frames of movement, in refresh intervals. It is a little under one, so that the display and not
/// this clock sets the rate.
const MIN_FRAME_GAP: f64 = 0.8;

pub struct FrameScheduler {
    refresh_interval: Duration,
    last_frame_time: Instant,
    has_immediate_request: bool,
    /// The earliest time of the [`RepaintRequest::NotBefore`] requests since the last frame.
    requested_time: Option<Instant>,
}

#[derive(Clone, Copy, Debug)]
pub enum RepaintRequest {
    /// A frame is needed at once, as after a key, a button or finished work.
    Immediate,
    /// A frame is needed at this time or later, as for movement, which one frame can catch up with.
    NotBefore(Instant),
}

impl FrameScheduler {
    pub fn new(refresh_interval: Duration) -> Self {
        Self { refresh_interval, last_frame_time: Instant::now(), has_immediate_request: true, requested_time: None }
    }

    pub fn add(&mut self, request: RepaintRequest) {
        match request {
            RepaintRequest::Immediate => self.has_immediate_request = true,
            RepaintRequest::NotBefore(time) => {
                self.requested_time = Some(self.requested_time.map_or(time, |other| other.min(time)));
            }
        }
    }

    /// When the next frame is due, if one has been requested. The time may be in the past.
    pub fn next_frame_time(&self, awaits_draft: bool) -> Option<Instant> {
        if self.has_immediate_request {
            return Some(self.last_frame_time);
        }
        let gap = if awaits_draft { MAX_DRAFT_DELAY } else { self.refresh_interval.mul_f64(MIN_FRAME_GAP) };
        self.requested_time.map(|time| time.max(self.last_frame_time + gap))
    }

    /// Clears the requests, all of which this frame meets.
    pub fn begin_frame(&mut self) {
        self.last_frame_time = Instant::now();
        self.has_immediate_request = false;
        self.requested_time = None;
    }
}
