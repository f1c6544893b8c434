//! A sample of a volume's numbers, for a histogram and a preview.

use crate::maze::BitVolume;

/// The histogram is made from at most this many values.
const MAX_SAMPLES: usize = 1 << 20;
const MAX_PREVIEW_SIDE: usize = 512;

/// A sample of a volume's numbers, and its middle layer.
#[derive(Default)]
pub struct Values {
    pub size: [usize; 3],
    /// Whether a threshold applies. Otherwise the values are the cells, as 0 and 1.
    pub are_numbers: bool,
    pub is_dark_wall: bool,
    /// Finite values from all over the volume, in ascending order.
    samples: Vec<f64>,
    /// Every so many of the middle layer's values, row by row.
    pub layer: Vec<f64>,
    pub layer_size: [usize; 2],
    layer_step: usize,
    sample_step: usize,
    /// How many values to pass over before the next sample.
    to_skip: usize,
}

impl Values {
    pub(super) fn begin(&mut self, size: [usize; 3]) {
        let [width, height, depth] = size;
        let layer_step = width.max(height).div_ceil(MAX_PREVIEW_SIDE);
        let layer_size = [width, height].map(|side| side.div_ceil(layer_step));
        // An odd step does not keep to the same few columns.
        let sample_step = (width * height * depth).div_ceil(MAX_SAMPLES) | 1;
        let layer = vec![0.0; layer_size[0] * layer_size[1]];
        *self = Self { size, are_numbers: true, layer, layer_size, layer_step, sample_step, ..Self::default() };
    }

    #[inline]
    pub(super) fn add(&mut self, [x, y, z]: [usize; 3], value: f64) {
        if z == self.size[2] / 2 {
            self.layer[y / self.layer_step * self.layer_size[0] + x / self.layer_step] = value;
        }
        if self.to_skip == 0 {
            self.samples.extend(value.is_finite().then_some(value));
            self.to_skip = self.sample_step;
        }
        self.to_skip -= 1;
    }

    /// A reader of symbols or of voxels has no numbers to give, so its cells stand in.
    pub(super) fn finish(mut self, cells: &BitVolume) -> Self {
        if !self.are_numbers {
            self.begin(cells.size());
            self.are_numbers = false;
            for cell in cells.cells() {
                self.add(cell.map(|coordinate| coordinate as usize), f64::from(cells.get(cell)));
            }
        }
        self.samples.sort_by(f64::total_cmp);
        self
    }

    /// The lowest and the highest value.
    pub fn range(&self) -> [f64; 2] {
        [self.samples.first(), self.samples.last()].map(|value| value.copied().unwrap_or(0.0))
    }

    pub fn is_wall(&self, value: f64, threshold: f64) -> bool {
        (value > threshold) != self.is_dark_wall
    }

    /// The fraction of the sample that is wall.
    pub fn wall_share(&self, threshold: f64) -> f64 {
        let low = self.samples.partition_point(|&value| value <= threshold) as f64 / self.samples.len().max(1) as f64;
        if self.is_dark_wall { low } else { 1.0 - low }
    }

    /// The number of sampled values in each of `count` equal parts of the range.
    pub fn histogram(&self, count: usize) -> Vec<usize> {
        let [lowest, highest] = self.range();
        let values_before = |bin: usize| {
            let edge = lowest + (highest - lowest) * bin as f64 / count as f64;
            if bin == count { self.samples.len() } else { self.samples.partition_point(|&value| value < edge) }
        };
        (0..count).map(|bin| values_before(bin + 1) - values_before(bin)).collect()
    }

    /// The roundest threshold that splits the values as Otsu's method does, with the most variance between the classes.
    pub fn suggested_threshold(&self) -> f64 {
        let count = self.samples.len() as f64;
        let total: f64 = self.samples.iter().sum();
        let (mut low_sum, mut best_variance, mut gap) = (0.0, 0.0, self.range());
        for (pair, low_count) in self.samples.windows(2).zip((1..).map(f64::from)) {
            low_sum += pair[0];
            let high_count = count - low_count;
            let variance = low_count * high_count * (low_sum / low_count - (total - low_sum) / high_count).powi(2);
            if pair[0] < pair[1] && variance > best_variance {
                (best_variance, gap) = (variance, [pair[0], pair[1]]);
            }
        }
        let middle = gap[0].midpoint(gap[1]);
        let mut roundings = (0..17).filter_map(|digits| format!("{middle:.digits$e}").parse().ok());
        roundings.find(|rounded| (gap[0]..gap[1]).contains(rounded)).unwrap_or(gap[0])
    }
}
