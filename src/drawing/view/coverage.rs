//! A coverage buffer for occlusion culling: one bit for each sample of a fine grid over the viewport.

use std::ops::Range;

use glam::{DVec2, IVec2};

use crate::drawing::contour::outlines;
use crate::geometry::Rect;
use crate::maze::inside_mask;

/// The number of samples along the longer side. A sliver of a face that falls between them is far too thin to print.
const RESOLUTION: f64 = 4096.0;
/// The side, in samples, of the blocks from which outlines are traced.
const BLOCK: usize = 4;

/// Records which samples have been painted.
pub struct CoverageMask {
    corner: DVec2,
    samples_per_unit: f64,
    /// The number of columns and rows.
    size: [usize; 2],
    /// The bits, row by row. Each row starts a new word.
    words: Vec<u64>,
}

impl CoverageMask {
    pub fn new(viewport: Rect) -> Self {
        let samples_per_unit = RESOLUTION / viewport.size().max_element();
        let size = (viewport.size() * samples_per_unit).round().to_array().map(|samples| samples as usize);
        Self { corner: viewport.min, samples_per_unit, size, words: vec![0; size[0].div_ceil(64) * size[1]] }
    }

    /// Whether any sample within a rectangle is still uncovered.
    pub fn has_gap(&self, rect: Rect) -> bool {
        let rows = self.rows(rect.min.y, rect.max.y);
        word_masks(self.columns(rect.min.x, rect.max.x))
            .any(|(word, mask)| rows.clone().any(|row| (!self.words[self.row_start(row) + word] & mask) != 0))
    }

    /// Paints a convex polygon by scanlines. Returns about the centroid of the samples that it newly covers, if any.
    pub fn paint(&mut self, outline: &[DVec2]) -> Option<DVec2> {
        let top = outline.iter().map(|corner| corner.y).reduce(f64::min)?;
        let bottom = outline.iter().map(|corner| corner.y).reduce(f64::max)?;
        let mut sum = DVec2::ZERO;
        let mut count = 0.0;
        for row in self.rows(top, bottom) {
            let y = self.corner.y + (row as f64 + 0.5) / self.samples_per_unit;
            let [left, right] = scanline_span(outline, y);
            let start = self.row_start(row);
            for (word, mask) in word_masks(self.columns(left, right)) {
                let new_bits = mask & !self.words[start + word];
                self.words[start + word] |= mask;
                let middle_bit = f64::from(new_bits.trailing_zeros() + 64 - new_bits.leading_zeros()) / 2.0;
                let x = self.corner.x + (64.0 * word as f64 + middle_bit) / self.samples_per_unit;
                let weight = f64::from(new_bits.count_ones());
                sum += DVec2::new(x, y) * weight;
                count += weight;
            }
        }
        (count > 0.0).then(|| sum / count)
    }

    /// Outlines that lie just within what has been painted.
    pub fn inner_outlines(&self) -> Vec<Vec<DVec2>> {
        let is_full = |block: IVec2| {
            let [x, y] = block.to_array().map(|part| part as usize * BLOCK);
            let in_all_rows = (y..y + BLOCK).fold(!0, |bits, row| bits & self.words[self.row_start(row) + x / 64]);
            (in_all_rows >> (x % 64)).trailing_ones() as usize >= BLOCK
        };
        let size_in_blocks = self.size.map(|samples| (samples / BLOCK) as i32);
        let mut traced = outlines(size_in_blocks.into(), DVec2::ZERO, is_full);
        for point in traced.iter_mut().flatten() {
            *point = self.corner + *point * BLOCK as f64 / self.samples_per_unit;
        }
        traced
    }

    fn columns(&self, left: f64, right: f64) -> Range<usize> {
        self.samples_between(left - self.corner.x, right - self.corner.x, self.size[0])
    }

    fn rows(&self, top: f64, bottom: f64) -> Range<usize> {
        self.samples_between(top - self.corner.y, bottom - self.corner.y, self.size[1])
    }

    /// The samples, out of `count`, that lie between two distances from the viewport's edge.
    fn samples_between(&self, from: f64, to: f64, count: usize) -> Range<usize> {
        let sample = |distance: f64| ((distance * self.samples_per_unit + 0.5) as usize).min(count);
        sample(from)..sample(to)
    }

    fn row_start(&self, row: usize) -> usize {
        row * self.size[0].div_ceil(64)
    }
}

/// The left and right ends of a convex polygon at the height `y`.
#[inline]
fn scanline_span(outline: &[DVec2], y: f64) -> [f64; 2] {
    let mut left = f64::INFINITY;
    let mut right = f64::NEG_INFINITY;
    let mut from = outline[outline.len() - 1];
    for &to in outline {
        if (from.y < y) != (to.y < y) {
            let x = from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y);
            left = left.min(x);
            right = right.max(x);
        }
        from = to;
    }
    [left, right]
}

/// Each word of a row that a range of columns touches, with the range's bits in it.
fn word_masks(columns: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    let words = columns.start / 64..columns.end.div_ceil(64);
    words.map(move |word| (word, inside_mask(columns.end, word) & !inside_mask(columns.start, word)))
}
