//! Which points of a fine grid over the stage have been painted.

use std::ops::Range;

use glam::{DVec2, IVec2};

use crate::drawing::contour::outlines;
use crate::geometry::Rect;

/// Along the longer side. A sliver of a face that falls between them is far too thin to print.
const POINTS: f64 = 4096.0;
/// The points along the side of a block, of which the outline is made.
const BLOCK: usize = 4;

pub struct CoverageMask {
    corner: DVec2,
    /// Points to a unit of the page.
    scale: f64,
    size: [usize; 2],
    words: Vec<u64>,
}

/// Each word that a run of a row's points touches, with the run's bits in it.
fn masks(run: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    let below = |end: usize, word: usize| crate::maze::inside_mask(end, word);
    (run.start / 64..run.end.div_ceil(64)).map(move |word| (word, below(run.end, word) & !below(run.start, word)))
}

impl CoverageMask {
    pub fn new(Rect { min: corner, max: end }: Rect) -> Self {
        let scale = POINTS / (end - corner).max_element();
        let size = ((end - corner) * scale).round().to_array().map(|points| points as usize);
        Self { corner, scale, size, words: vec![0; size[0].div_ceil(64) * size[1]] }
    }

    /// The points along an axis between two places on the page.
    fn run(&self, axis: usize, from: f64, to: f64) -> Range<usize> {
        let point = |place: f64| (((place - self.corner[axis]) * self.scale + 0.5) as usize).min(self.size[axis]);
        point(from)..point(to)
    }

    fn row_start(&self, row: usize) -> usize {
        row * self.size[0].div_ceil(64)
    }

    pub fn has_gap(&self, Rect { min: low, max: high }: Rect) -> bool {
        let rows = self.run(1, low.y, high.y);
        masks(self.run(0, low.x, high.x))
            .any(|(word, mask)| rows.clone().any(|row| !self.words[self.row_start(row) + word] & mask != 0))
    }

    /// Paints a convex polygon, and returns the middle of the points that were bare, if any were.
    pub fn paint(&mut self, outline: &[DVec2]) -> Option<DVec2> {
        let [top, bottom] = [f64::min, f64::max].map(|pick| outline.iter().map(|corner| corner.y).reduce(pick));
        let (mut sum, mut count) = (DVec2::ZERO, 0.0);
        for row in self.run(1, top?, bottom?) {
            let y = self.corner.y + (row as f64 + 0.5) / self.scale;
            let (mut left, mut right, mut from) = (f64::INFINITY, f64::NEG_INFINITY, outline[outline.len() - 1]);
            for &to in outline {
                if (from.y < y) != (to.y < y) {
                    let x = from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y);
                    (left, right) = (left.min(x), right.max(x));
                }
                from = to;
            }
            let start = self.row_start(row);
            for (word, mask) in masks(self.run(0, left, right)) {
                let bare = mask & !self.words[start + word];
                self.words[start + word] |= mask;
                let middle = 64.0 * word as f64 + f64::from(bare.trailing_zeros() + 64 - bare.leading_zeros()) / 2.0;
                sum += DVec2::new(self.corner.x + middle / self.scale, y) * f64::from(bare.count_ones());
                count += f64::from(bare.count_ones());
            }
        }
        (count > 0.0).then(|| sum / count)
    }

    /// Outlines just within what has been painted.
    pub fn inner_outlines(&self) -> Vec<Vec<DVec2>> {
        let is_full = |block: IVec2| {
            let [x, y] = block.to_array().map(|part| part as usize * BLOCK);
            let common = (y..y + BLOCK).fold(!0, |common, row| common & self.words[self.row_start(row) + x / 64]);
            (common >> (x % 64)).trailing_ones() as usize >= BLOCK
        };
        let mut traced = outlines(self.size.map(|points| (points / BLOCK) as i32).into(), DVec2::ZERO, is_full);
        traced.iter_mut().flatten().for_each(|point| *point = self.corner + *point * BLOCK as f64 / self.scale);
        traced
    }
}
