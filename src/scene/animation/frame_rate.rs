//! An animation's frame rate, as an exact fraction.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::error::{Failure, Result, invalid, require};

const FRAMES_PER_SECOND: RangeInclusive<f64> = 0.01..=240.0;

/// So many frames in so many seconds. Both have 16 bits, as in an animated PNG.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FrameRate {
    pub frames: u16,
    pub seconds: u16,
}

impl FrameRate {
    pub fn per_second(self) -> f64 {
        f64::from(self.frames) / f64::from(self.seconds)
    }

    /// The last convergent of the rate's continued fraction that fits, which is the rate itself if that fits.
    fn approximating(per_second: f64) -> Self {
        let mut previous = Self { frames: 0, seconds: 1 };
        let mut current = Self { frames: 1, seconds: 0 };
        let mut rest = per_second;
        loop {
            let next = |current: u16, previous: u16| {
                let term = rest.floor() * f64::from(current) + f64::from(previous);
                (term <= f64::from(u16::MAX)).then_some(term as u16)
            };
            let Some(frames) = next(current.frames, previous.frames) else { return current };
            let Some(seconds) = next(current.seconds, previous.seconds) else { return current };
            previous = current;
            current = Self { frames, seconds };
            rest = rest.fract().recip();
        }
    }
}

impl From<u16> for FrameRate {
    fn from(frames: u16) -> Self {
        Self { frames, seconds: 1 }
    }
}

impl FromStr for FrameRate {
    type Err = Failure;

    /// Reads a number, with a decimal point or a decimal comma, or a fraction.
    fn from_str(text: &str) -> Result<Self> {
        let number = |part: &str| {
            let parsed = part.trim().replace(',', ".").parse::<f64>();
            parsed.map_err(|_| invalid!("give a number or a fraction, such as 25, 29.97 or 30000/1001"))
        };
        let (frames, seconds) = text.split_once('/').unwrap_or((text, "1"));
        let per_second = number(frames)? / number(seconds)?;
        require!(
            FRAMES_PER_SECOND.contains(&per_second),
            "the rate must be from {} to {} frames a second",
            FRAMES_PER_SECOND.start(),
            FRAMES_PER_SECOND.end()
        );
        Ok(Self::approximating(per_second))
    }
}

impl fmt::Display for FrameRate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.frames, self.seconds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> FrameRate {
        text.parse().unwrap()
    }

    #[test]
    fn a_rate_is_exact_if_it_fits_and_close_if_not() {
        for whole in 1..=240 {
            assert_eq!(parsed(&whole.to_string()), FrameRate::from(whole));
        }
        for hundredths in 1..=24_000 {
            let rate = parsed(&format!("{}.{:02}", hundredths / 100, hundredths % 100));
            assert_eq!(100 * u32::from(rate.frames), hundredths * u32::from(rate.seconds));
        }
        assert_eq!(parsed("60000/1001").to_string(), "60000/1001");
        assert!((parsed("120000/1001").per_second() - 120_000.0 / 1001.0).abs() < 1e-5);
    }
}
