//! What every reader is given, and what it reports beside the cells.

use std::cell::{Cell, RefCell};

use super::values::Values;
use crate::error::{Cause, Failure, Result};
use crate::maze::{BitVolume, ReadOptions, Reduction};
use crate::progress::Progress;

/// How a reader takes what a file leaves open. Only stored files need any but the default: see `scene/io/migrate.rs`.
#[derive(Clone, Copy, Default)]
pub struct Conventions {
    /// Takes each pixel, page and character for a cell as it is stored, and refuses nothing as doubtful.
    pub is_literal: bool,
    /// Takes each line of a text for a row, with no header, and `#` for the wall.
    pub reads_every_line: bool,
    /// Compares floats with the threshold as it was typed.
    pub keeps_threshold_exact: bool,
    /// Gives the wall characters of a text, by whether it has a `#` or a `.`.
    pub wall_chars: Option<fn(bool) -> &'static str>,
    /// Whether entombed wrote a `.vox` that does not say so.
    pub is_own_vox: Option<fn(&VoxOutline<'_>) -> bool>,
}

/// What can tell which program wrote a `.vox`.
pub struct VoxOutline<'a> {
    pub palette: &'a [[u8; 4]],
    /// Whether it has a scene graph with one layer, and no chunks such as materials or a camera.
    pub is_plain: bool,
    pub highest_color: u8,
}

/// One attempt to read a file.
pub struct Reading<'a> {
    pub options: ReadOptions,
    pub conventions: Conventions,
    pub progress: &'a Progress,
    /// The size of the volume that is being looked for. Any other is refused before its cells are read.
    pub wanted_size: Option<[u64; 3]>,
    /// Where a survey collects the numbers that it shows.
    pub values: Option<RefCell<Values>>,
    pub reduction: Cell<Option<Reduction>>,
}

impl<'a> Reading<'a> {
    pub fn new(options: ReadOptions, progress: &'a Progress) -> Self {
        Self {
            options,
            conventions: Conventions::default(),
            progress,
            wanted_size: None,
            values: None,
            reduction: Cell::default(),
        }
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
