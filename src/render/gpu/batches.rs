//! Cuts a tile into pieces that each take the device only a moment, going by what the pieces before them took.

use std::ops::Range;

use super::silhouette::{Silhouette, Tile};

/// Bounds the memory that a piece of cubes takes, at twenty bytes a sample.
pub const MAX_SAMPLES: u64 = 1 << 21;
/// Pieces are whole bands of this many rows, or parts of one, so that neighbouring rays stay together.
const BAND_ROWS: u32 = 8;
/// The cost of a sample differs across a picture, so a piece is never much larger than one that has been timed.
const MAX_GROWTH: f64 = 2.5;

/// How many samples to draw at once.
#[derive(Clone, Copy, Debug)]
pub struct BatchSizer {
    piece_secs: f64,
    samples: f64,
}

impl BatchSizer {
    /// Starts as if samples were as dear as they ever get.
    pub fn cautious(piece_secs: f64, is_software: bool) -> Self {
        Self { piece_secs, samples: piece_secs / if is_software { 1e-5 } else { 1e-7 } }
    }

    pub fn learn(&mut self, samples: u64, secs: f64) {
        let fitting = samples as f64 * (self.piece_secs / secs).min(MAX_GROWTH);
        // A small, quick piece is mostly overhead, and no reason to slow down.
        self.samples = if secs < self.piece_secs / 2.0 { self.samples.max(fitting) } else { fitting };
    }

    pub fn samples(&self) -> u64 {
        (self.samples as u64).min(MAX_SAMPLES)
    }
}

/// The part of an outline that is still to be drawn.
pub struct BatchQueue {
    /// Rows and columns, from the last band to the first.
    bands: Vec<[Range<u32>; 2]>,
    is_within_band: bool,
    samples: u32,
    longest_side: u32,
}

impl BatchQueue {
    /// No piece will have more than `longest_side` samples along a side.
    pub fn new(outline: &Silhouette, longest_side: u32) -> Self {
        let Tile { origin: [_, top], size: [_, height], samples } = outline.tile;
        let rows = (top..top + height).step_by(BAND_ROWS as usize).map(|row| row..(row + BAND_ROWS).min(top + height));
        let bands =
            rows.rev().map(|rows| [rows.clone(), outline.columns(rows)]).filter(|[_, columns]| !columns.is_empty());
        Self { bands: bands.collect(), is_within_band: false, samples, longest_side: longest_side / samples }
    }

    fn area(&self, [rows, columns]: &[Range<u32>; 2]) -> u64 {
        (rows.len() * columns.len()) as u64 * u64::from(self.samples.pow(2))
    }

    /// The next piece, and how many samples of the outline it has: about `wanted`.
    pub fn take(&mut self, wanted: u64) -> Option<(Tile, u64)> {
        let [mut rows, mut columns] = self.bands.pop()?;
        let widest = ((wanted / self.area(&[rows.clone(), 0..1])) as u32).max(BAND_ROWS).min(self.longest_side);
        let is_split = columns.len() > widest as usize;
        if is_split {
            self.bands.push([rows.clone(), columns.start + widest..columns.end]);
            columns.end = columns.start + widest;
        }
        // What is left of a band joins no other, or its first part would be drawn twice.
        let stands_alone = std::mem::replace(&mut self.is_within_band, is_split) || is_split;
        let mut taken = self.area(&[rows.clone(), columns.clone()]);
        while let Some(band @ [next_rows, next_columns]) = self.bands.last().filter(|_| !stands_alone) {
            let joined =
                [rows.start..next_rows.end, columns.start.min(next_columns.start)..columns.end.max(next_columns.end)];
            let is_too_long = joined.iter().any(|side| side.len() > self.longest_side as usize);
            if taken + self.area(band) > wanted || self.area(&joined) > MAX_SAMPLES || is_too_long {
                break;
            }
            ([rows, columns], taken) = (joined, taken + self.area(band));
            self.bands.pop();
        }
        let (origin, size) = ([columns.start, rows.start], [columns.len() as u32, rows.len() as u32]);
        Some((Tile { origin, size, samples: self.samples }, taken))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::layout::ViewTransform;
    use crate::testing::scene;

    #[test]
    fn pieces_settle_at_their_time_whatever_a_sample_costs() {
        let scene = scene(&[("size", "20"), ("width", "1200")]);
        let outline = Silhouette::new(
            &scene,
            &ViewTransform::of_figure(&scene),
            Tile { origin: [0; 2], size: [1200, 900], samples: 2 },
        );
        for secs_per_sample in [2e-8, 3e-7, 1e-5] {
            let (mut pace, mut remainder, mut times) =
                (BatchSizer::cautious(0.02, true), BatchQueue::new(&outline, 8192), Vec::new());
            while let Some((_, samples)) = remainder.take(pace.samples()) {
                times.push(2e-4 + samples as f64 * secs_per_sample);
                pace.learn(samples, times[times.len() - 1]);
            }
            assert!(times.iter().all(|&secs| secs < 0.021), "{times:?}");
            assert!((times.len() as f64) < 12.0 + times.iter().sum::<f64>() / 0.01, "{times:?}");
        }
    }
}
