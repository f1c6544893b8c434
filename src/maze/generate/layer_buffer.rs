//! The one layer that each band of the 3D generator hands to the next, row by row.
//!
//! A band reads a row before it overwrites it, and the next band waits for that write. So any number of bands, each on
//! its own thread, follow one another down the rows of a single buffer.

use std::sync::atomic::{AtomicU64, Ordering};

use super::relay::Turn;
use crate::error::Result;
use crate::maze::border::Border;
use crate::memory;

/// A layer that threads share.
pub struct LayerBuffer {
    words: Vec<AtomicU64>,
}

impl LayerBuffer {
    /// A buffer that holds the layer `z` above the maze.
    pub fn new(border: &Border, z: i64) -> Result<Self> {
        memory::check_available((border.words_per_row() * border.rows_per_layer * 16) as u64, "a layer of the maze")?;
        Ok(Self { words: border.layer_above(z)?.words().iter().map(|&word| AtomicU64::new(word)).collect() })
    }

    /// Fills `row` with row `y` above `layer`, with an outside word at each end.
    ///
    /// This waits until the row has been written, and returns `None` if the task should stop.
    #[inline]
    pub fn read(&self, border: &Border, layer: u64, y: i64, row: &mut [u64], turn: &Turn<'_>) -> Option<()> {
        let columns = border.words_per_row();
        let z = (layer as i64).wrapping_sub(1);
        if !(0..border.rows_per_layer as i64).contains(&y) {
            // The whole row lies beside the maze.
            for (word, column) in row.iter_mut().zip(-1..) {
                *word = border.beside(column, y, z);
            }
            return Some(());
        }
        turn.wait_for_rows(y as u64 + 1)?;
        for (word, stored) in row[1..].iter_mut().zip(&self.words[y as usize * columns..][..columns]) {
            *word = stored.load(Ordering::Relaxed);
        }
        row[0] = border.beside(-1, y, z);
        row[columns] = border.extend(row[columns], columns as i64 - 1, y, z);
        row[columns + 1] = border.beside(columns as i64, y, z);
        Some(())
    }

    /// Hands row `y` on to the next band.
    #[inline]
    pub fn write(&self, y: usize, row: &[u64], turn: &Turn<'_>) {
        for (stored, &word) in self.words[y * row.len()..].iter().zip(row) {
            stored.store(word, Ordering::Relaxed);
        }
        turn.report_rows(y as u64 + 1);
    }
}
