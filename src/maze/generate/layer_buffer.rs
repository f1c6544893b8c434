//! The one layer that each band of the 3D generator hands to the next, row by row.
//!
//! A band reads a row before it overwrites it, and the next band waits for that write. So any number of bands, each on
//! its own thread, follow one another down the rows of a single buffer.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::Result;
use crate::maze::border::Border;
use crate::memory;

/// A layer that threads share, with a ready marker on each row.
pub struct LayerBuffer {
    words: Vec<AtomicU64>,
    /// For each row, the layer that may read it: the one beneath the layer whose cells it holds.
    ready_for: Vec<AtomicU64>,
}

impl LayerBuffer {
    /// A buffer that holds the layer `z` above the maze.
    pub fn new(border: &Border, z: i64) -> Result<Self> {
        memory::check_available((border.words_per_row() * border.rows_per_layer * 16) as u64, "a layer of the maze")?;
        Ok(Self {
            words: border.layer_above(z)?.words().iter().map(|&word| AtomicU64::new(word)).collect(),
            ready_for: (0..border.rows_per_layer).map(|_| AtomicU64::new((z + 1) as u64)).collect(),
        })
    }

    /// Fills `row` with row `y` above `layer`, with an outside word at each end.
    ///
    /// This waits until the row has been written, and returns `None` if `keep_waiting` ends the wait first.
    #[inline]
    pub fn read(
        &self,
        border: &Border,
        layer: u64,
        y: i64,
        row: &mut [u64],
        keep_waiting: &dyn Fn() -> bool,
    ) -> Option<()> {
        let columns = border.words_per_row();
        let z = (layer as i64).wrapping_sub(1);
        let Some(ready_for) = usize::try_from(y).ok().and_then(|y| self.ready_for.get(y)) else {
            // The whole row lies beside the maze.
            for (word, column) in row.iter_mut().zip(-1..) {
                *word = border.beside(column, y, z);
            }
            return Some(());
        };
        while ready_for.load(Ordering::Acquire) != layer {
            if !keep_waiting() {
                return None;
            }
            std::thread::yield_now();
        }
        for (word, stored) in row[1..].iter_mut().zip(&self.words[y as usize * columns..][..columns]) {
            *word = stored.load(Ordering::Relaxed);
        }
        row[0] = border.beside(-1, y, z);
        row[columns] = border.extend(row[columns], columns as i64 - 1, y, z);
        row[columns + 1] = border.beside(columns as i64, y, z);
        Some(())
    }

    /// Hands row `y` on to the band that starts at `next_layer`.
    #[inline]
    pub fn write(&self, next_layer: u64, y: usize, row: &[u64]) {
        for (stored, &word) in self.words[y * row.len()..].iter().zip(row) {
            stored.store(word, Ordering::Relaxed);
        }
        self.ready_for[y].store(next_layer, Ordering::Release);
    }
}
