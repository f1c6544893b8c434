//! Cuts a tile into batches that each take the device only a moment, going by what the batches before them took.

use std::ops::Range;

use crate::render::silhouette::{Silhouette, Tile};

/// The max samples in a batch. It bounds the memory of the `cubes` renderer, which needs twenty bytes for a sample.
pub const MAX_SAMPLES: u64 = 1 << 21;
/// Batches are whole bands of this many rows, or parts of one, so that neighbouring rays stay together.
const BAND_ROWS: u32 = 8;
/// The cost of a sample differs across an image, so a batch is never much larger than one that has been timed.
const MAX_GROWTH: f64 = 2.5;

/// Chooses how many samples to draw at once, so that a batch takes about `batch_secs`.
#[derive(Clone, Copy, Debug)]
pub struct BatchSizer {
    batch_secs: f64,
    samples: f64,
}

impl BatchSizer {
    /// Starts as if samples were as slow as they ever get.
    pub fn cautious(batch_secs: f64, worst_secs_per_sample: f64) -> Self {
        Self { batch_secs, samples: batch_secs / worst_secs_per_sample }
    }

    /// Adapts to a batch of `samples` that took `secs`.
    pub fn record(&mut self, samples: u64, secs: f64) {
        let fitting = samples as f64 * (self.batch_secs / secs).min(MAX_GROWTH);
        // A small, quick batch is mostly overhead, and no reason to slow down.
        self.samples = if secs < self.batch_secs / 2.0 { self.samples.max(fitting) } else { fitting };
    }

    /// The number of samples that the next batch should have.
    pub fn samples(&self) -> u64 {
        (self.samples as u64).min(MAX_SAMPLES)
    }
}

/// The part of a silhouette that is still to be drawn.
pub struct BatchQueue {
    /// A stack of bands, with the image's top one last.
    bands: Vec<PixelRect>,
    /// Whether the next band is what was left when one was split.
    next_is_remainder: bool,
    /// The number of samples along each side of a pixel.
    samples: u32,
    max_side_pixels: u32,
}

impl BatchQueue {
    /// No batch will have more than `max_side_samples` along a side.
    pub fn new(silhouette: &Silhouette, max_side_samples: u32) -> Self {
        let Tile { origin: [_, top], size: [_, height], samples } = silhouette.tile;
        let bottom = top + height;
        let mut bands = Vec::new();
        for first_row in (top..bottom).step_by(BAND_ROWS as usize).rev() {
            let rows = first_row..(first_row + BAND_ROWS).min(bottom);
            let columns = silhouette.columns(rows.clone());
            if !columns.is_empty() {
                bands.push(PixelRect { rows, columns });
            }
        }
        Self { bands, next_is_remainder: false, samples, max_side_pixels: max_side_samples / samples }
    }

    /// The next batch, and how many samples of the silhouette it has, which is about `wanted`.
    pub fn take(&mut self, wanted: u64) -> Option<(Tile, u64)> {
        let mut batch = self.bands.pop()?;
        // What is left of a band joins no other, or its first part would be drawn twice.
        let is_remainder = self.next_is_remainder;
        let is_split = self.split_if_too_wide(&mut batch, wanted);
        self.next_is_remainder = is_split;
        let samples =
            if is_remainder || is_split { self.sample_count(&batch) } else { self.join_bands(&mut batch, wanted) };
        let tile = Tile {
            origin: [batch.columns.start, batch.rows.start],
            size: [batch.columns.len() as u32, batch.rows.len() as u32],
            samples: self.samples,
        };
        Some((tile, samples))
    }

    /// Puts back the columns of a band that one batch has no room for, and returns whether there were any.
    fn split_if_too_wide(&mut self, band: &mut PixelRect, wanted: u64) -> bool {
        let samples_per_column = self.sample_count(&PixelRect { rows: band.rows.clone(), columns: 0..1 });
        let max_width = ((wanted / samples_per_column) as u32).max(BAND_ROWS).min(self.max_side_pixels);
        if band.columns.len() <= max_width as usize {
            return false;
        }
        let split = band.columns.start + max_width;
        self.bands.push(PixelRect { rows: band.rows.clone(), columns: split..band.columns.end });
        band.columns.end = split;
        true
    }

    /// Grows a batch over the following bands while they fit, and returns the samples of all its bands.
    fn join_bands(&mut self, batch: &mut PixelRect, wanted: u64) -> u64 {
        let mut samples = self.sample_count(batch);
        while let Some(band) = self.bands.last() {
            let joined = batch.extended_down_to(band);
            let joined_samples = samples + self.sample_count(band);
            let is_too_long = joined.rows.len().max(joined.columns.len()) > self.max_side_pixels as usize;
            if joined_samples > wanted || self.sample_count(&joined) > MAX_SAMPLES || is_too_long {
                break;
            }
            *batch = joined;
            samples = joined_samples;
            self.bands.pop();
        }
        samples
    }

    fn sample_count(&self, rect: &PixelRect) -> u64 {
        (rect.rows.len() * rect.columns.len()) as u64 * u64::from(self.samples.pow(2))
    }
}

struct PixelRect {
    rows: Range<u32>,
    columns: Range<u32>,
}

impl PixelRect {
    /// The bounding rectangle of this one and one below it.
    fn extended_down_to(&self, below: &Self) -> Self {
        Self {
            rows: self.rows.start..below.rows.end,
            columns: self.columns.start.min(below.columns.start)..self.columns.end.max(below.columns.end),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::layout::ViewTransform;
    use crate::testing::scene;

    #[test]
    fn batches_settle_at_their_target_time_whatever_a_sample_costs() {
        const OVERHEAD_SECS: f64 = 2e-4;
        let scene = scene(&[("size", "20"), ("width", "1200")]);
        let tile = Tile { origin: [0; 2], size: [1200, 900], samples: 2 };
        let silhouette = Silhouette::new(&scene, &ViewTransform::of_figure(&scene), tile);
        for secs_per_sample in [2e-8, 3e-7, 1e-5] {
            let mut sizer = BatchSizer::cautious(0.02, 1e-5);
            let mut batches = BatchQueue::new(&silhouette, 8192);
            let mut times = Vec::new();
            while let Some((_, samples)) = batches.take(sizer.samples()) {
                let secs = OVERHEAD_SECS + samples as f64 * secs_per_sample;
                times.push(secs);
                sizer.record(samples, secs);
            }
            assert!(times.iter().all(|&secs| secs < 0.021), "{times:?}");
            assert!((times.len() as f64) < 12.0 + times.iter().sum::<f64>() / 0.01, "{times:?}");
        }
    }
}
