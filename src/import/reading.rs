//! What every reader is given, and what it reports beside the cells.

use std::cell::{Cell, RefCell};

use super::values::Values;
use crate::error::{Cause, Failure, Result};
use crate::maze::{BitVolume, ReadOptions, Reduction};
use crate::progress::Progress;

/// One attempt to read a file.
pub struct Reading<'a> {
    pub options: ReadOptions,
    pub progress: &'a Progress,
    /// The size of the volume that is being looked for. Any other is refused before its cells are read.
    pub wanted_size: Option<[u64; 3]>,
    /// Where a survey collects the numbers that it shows.
    pub values: Option<RefCell<Values>>,
    pub reduction: Cell<Option<Reduction>>,
}

impl<'a> Reading<'a> {
    pub fn new(options: ReadOptions, progress: &'a Progress) -> Self {
        Self { options, progress, wanted_size: None, values: None, reduction: Cell::default() }
    }

    /// Whether to read as the releases before scene version 4 did.
    pub fn is_as_before(&self) -> bool {
        self.options.earlier_version.is_some()
    }

    /// An empty volume, if its size is within the limits.
    pub fn allocate(&self, size: [u64; 3]) -> Result<BitVolume> {
        BitVolume::check_limits(size)?;
        let [width, height, depth] = size;
        // A picture may have several pixels to a cell, and a TIFF may be stored on its side.
        let has_ratio = |x: u64, y: u64| x.saturating_mul(height) == y.saturating_mul(width);
        let is_wanted = |[x, y, z]: [u64; 3]| z == depth && (has_ratio(x, y) || has_ratio(y, x));
        if !self.wanted_size.is_none_or(is_wanted) {
            return Err(Failure::new(Cause::OtherSize, "it is not of the wanted size"));
        }
        BitVolume::within_limits(size)
    }
}
