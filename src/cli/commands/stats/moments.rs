//! The mean and the spread of a series of numbers.

/// They are kept up to date by Welford's method.
#[derive(Clone, Default)]
pub struct Moments {
    pub count: u64,
    pub mean: f64,
    /// The sum of the squared differences from the mean.
    squares: f64,
}

impl Moments {
    pub fn add(&mut self, value: f64) {
        self.count += 1;
        let difference = value - self.mean;
        self.mean += difference / self.count as f64;
        self.squares += difference * (value - self.mean);
    }

    /// The sample standard deviation, which needs two numbers.
    pub fn standard_deviation(&self) -> Option<f64> {
        (self.count > 1).then(|| (self.squares / (self.count - 1) as f64).sqrt())
    }
}
