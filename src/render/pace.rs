//! The one estimate of how fast a renderer draws, which sizes both its submissions and the window's drafts.

/// Models the time of an image as an overhead for each submission, plus a time for each sample.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pace {
    overhead_secs: f64,
    /// The seconds for a sample in the last two images. The lower counts, since one slow image is usually the machine
    /// being busy with something else.
    latest: Option<[f64; 2]>,
}

impl Pace {
    /// `overhead_secs` is the time of a submission that does nothing.
    pub fn new(overhead_secs: f64) -> Self {
        Self { overhead_secs, latest: None }
    }

    /// Learns from an image. Its time must leave out compiling and meshing, which the next image will not repeat.
    pub fn record(&mut self, samples: f64, submissions: u32, secs: f64) {
        /// Overheads overlap the work, so at least this share of the time is put down to the samples.
        const MIN_SHARE: f64 = 0.125;
        let secs_per_sample = (secs - f64::from(submissions) * self.overhead_secs).max(MIN_SHARE * secs) / samples;
        self.latest = Some([self.latest.map_or(secs_per_sample, |[_, last]| last), secs_per_sample]);
    }

    /// How many samples fit in a time, once an image has been drawn. They may always take as long as the overhead, since
    /// fewer would save little.
    pub fn samples_within(&self, secs: f64) -> Option<f64> {
        let [before, last] = self.latest?;
        Some((secs - self.overhead_secs).max(self.overhead_secs) / before.min(last))
    }
}

#[test]
fn the_samples_that_fit_settle_at_once_whatever_the_overhead_and_survive_one_slow_image() {
    const SECS_PER_SAMPLE: f64 = 1e-8;
    for (overhead_secs, expected) in [(0.0, 1e6), (0.002, 8e5), (0.03, 3e6)] {
        let mut pace = Pace::new(overhead_secs);
        let mut samples = 1e5;
        for delay in [0.0, 0.0, 0.5, 0.0] {
            pace.record(samples, 1, overhead_secs + samples * SECS_PER_SAMPLE + delay);
            samples = pace.samples_within(0.01).unwrap();
        }
        assert!((samples / expected - 1.0).abs() < 1e-6, "{samples} with an overhead of {overhead_secs}");
    }
}
