//! Frame pacing: decides when the next frame is due, and in which order it is drawn and presented.
//!
//! A single change is drawn first, and presented only if any pixel differs. While one frame follows another, the order
//! is to wait for the display, then read the input, and then draw. So the input is fresh, no frame is drawn that will
//! not be shown, and the device's queue holds no wait for the display that a draft would be timed with.

use std::time::{Duration, Instant};

/// The max time between frames while one is put off because a draft is about to arrive and will need a frame anyway.
const MAX_DRAFT_DELAY: Duration = Duration::from_millis(50);
/// The min time between frames of movement, in refresh intervals. It is a little under one, so that the display and not
/// this clock sets the rate.
const MIN_FRAME_GAP: f64 = 0.8;
/// A frame follows the last one if it is due within this many refresh intervals of it.
const MAX_FOLLOWING_GAP: u32 = 2;
/// Wayland sends a hidden window no redraws. Its input and its finished work are then handled at this interval.
const HIDDEN_FRAME_GAP: Duration = Duration::from_millis(100);

pub struct FrameScheduler {
    pub refresh_interval: Duration,
    last_frame_time: Instant,
    /// When the last frame was presented, unless that was only because its image had been acquired.
    presented_at: Option<Instant>,
    has_immediate_request: bool,
    /// The earliest time of the [`RepaintRequest::NotBefore`] requests since the last frame.
    requested_time: Option<Instant>,
    phase: Phase,
}

#[derive(Clone, Copy, Debug)]
pub enum RepaintRequest {
    /// A frame is needed at once, as after a key, a button or finished work.
    Immediate,
    /// A frame is needed at this time or later, as for movement, which one frame can catch up with.
    NotBefore(Instant),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Idle,
    /// The window system has been asked for a redraw, before or after the frame was drawn.
    AwaitingRedraw {
        is_drawn: bool,
    },
    /// The display is ready, and the events that came during the wait for it have yet to be read.
    AwaitingEvents,
    /// The display is ready, and those events have been read.
    Ready,
}

/// What the window should do now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Nothing,
    /// Handle the input, and draw nothing.
    HandleInput,
    /// Handle the input and draw. If any pixel changed, call [`FrameScheduler::await_redraw`] and ask for one.
    Draw,
    /// Ask the window system for a redraw.
    RequestRedraw,
    /// Wait until the display has room for a frame.
    WaitForDisplay,
    DrawAndPresent,
    Present,
}

impl FrameScheduler {
    pub fn new(refresh_interval: Duration, now: Instant) -> Self {
        Self {
            refresh_interval,
            last_frame_time: now,
            presented_at: None,
            has_immediate_request: true,
            requested_time: None,
            phase: Phase::Idle,
        }
    }

    pub fn add(&mut self, request: RepaintRequest) {
        match request {
            RepaintRequest::Immediate => self.has_immediate_request = true,
            RepaintRequest::NotBefore(time) => {
                self.requested_time = Some(self.requested_time.map_or(time, |other| other.min(time)));
            }
        }
    }

    /// When the next step is due, if there is one. The time may be in the past.
    pub fn next_step_time(&self, awaits_draft: bool) -> Option<Instant> {
        let min_gap = match self.phase {
            Phase::AwaitingEvents | Phase::Ready => return Some(self.last_frame_time),
            Phase::AwaitingRedraw { .. } => HIDDEN_FRAME_GAP,
            Phase::Idle if !self.has_immediate_request && awaits_draft => MAX_DRAFT_DELAY,
            Phase::Idle if self.has_immediate_request && self.presented_at.is_none() => Duration::ZERO,
            Phase::Idle => self.refresh_interval.mul_f64(MIN_FRAME_GAP),
        };
        let requested_time = if self.has_immediate_request { self.last_frame_time } else { self.requested_time? };
        Some(requested_time.max(self.last_frame_time + min_gap))
    }

    /// The step to take when the event loop has no more events.
    pub fn step_when_idle(&mut self, now: Instant, awaits_draft: bool) -> Step {
        if self.next_step_time(awaits_draft).is_none_or(|time| time > now) {
            return Step::Nothing;
        }
        let follows_last = self.presented_at.is_some_and(|time| now < time + MAX_FOLLOWING_GAP * self.refresh_interval);
        let (step, phase) = match self.phase {
            Phase::Idle if follows_last => (Step::RequestRedraw, Phase::AwaitingRedraw { is_drawn: false }),
            Phase::Idle => (Step::Draw, Phase::Idle),
            Phase::AwaitingRedraw { .. } => (Step::HandleInput, Phase::AwaitingRedraw { is_drawn: false }),
            Phase::AwaitingEvents => (Step::Nothing, Phase::Ready),
            Phase::Ready => (Step::DrawAndPresent, Phase::Idle),
        };
        self.phase = phase;
        step
    }

    /// The step to take when the window system asks for a redraw.
    pub fn step_on_redraw(&mut self, has_new_size: bool) -> Step {
        // While a window is being moved or resized, some systems send nothing but redraw requests.
        let (step, phase) = match self.phase {
            _ if has_new_size => (Step::DrawAndPresent, Phase::Idle),
            Phase::AwaitingEvents | Phase::Ready => (Step::DrawAndPresent, Phase::Idle),
            Phase::AwaitingRedraw { is_drawn: false } => (Step::WaitForDisplay, Phase::AwaitingEvents),
            Phase::AwaitingRedraw { is_drawn: true } | Phase::Idle => (Step::Present, Phase::Idle),
        };
        self.phase = phase;
        step
    }

    /// Notes that a frame has been drawn, and will be presented when the window system asks for it.
    pub fn await_redraw(&mut self) {
        self.phase = Phase::AwaitingRedraw { is_drawn: true };
    }

    /// Clears the requests, all of which this frame meets.
    pub fn begin_frame(&mut self, now: Instant) {
        self.last_frame_time = now;
        self.presented_at = None;
        self.has_immediate_request = false;
        self.requested_time = None;
    }

    /// Notes that a frame has been presented which others may well follow.
    pub fn note_presented(&mut self, now: Instant) {
        self.presented_at = Some(now);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const REFRESH: Duration = Duration::from_millis(10);

    /// The steps, other than nothing, of a window that wants a new frame every millisecond for `millis` of them. The
    /// window system answers a request for a redraw at once, until the millisecond `hidden_from`.
    fn steps_while_moving(millis: u32, hidden_from: u32) -> Vec<Step> {
        let start = Instant::now();
        let mut scheduler = FrameScheduler::new(REFRESH, start);
        let mut steps = Vec::new();
        for milli in 0..millis {
            let now = start + Duration::from_millis(milli.into());
            scheduler.add(RepaintRequest::Immediate);
            let mut step = scheduler.step_when_idle(now, false);
            while step != Step::Nothing {
                steps.push(step);
                if matches!(step, Step::HandleInput | Step::Draw | Step::DrawAndPresent) {
                    scheduler.begin_frame(now);
                }
                match step {
                    Step::Draw => scheduler.await_redraw(),
                    Step::DrawAndPresent | Step::Present => scheduler.note_presented(now),
                    _ => {}
                }
                let is_answered = matches!(step, Step::Draw | Step::RequestRedraw) && milli < hidden_from;
                step = if is_answered { scheduler.step_on_redraw(false) } else { Step::Nothing };
            }
        }
        steps
    }

    #[test]
    fn a_first_frame_is_drawn_at_once_and_those_that_follow_wait_for_the_display_first() {
        use Step::*;
        let following = [RequestRedraw, WaitForDisplay, DrawAndPresent];
        assert_eq!(steps_while_moving(21, 21), [&[Draw, Present][..], &following, &following].concat());
    }

    #[test]
    fn a_hidden_window_handles_its_input_and_draws_nothing() {
        use Step::*;
        assert_eq!(steps_while_moving(350, 1), [Draw, Present, RequestRedraw, HandleInput, HandleInput, HandleInput]);
    }
}
