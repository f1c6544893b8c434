//! Cells that were handed in, from a file or by a program, and not generated.

use std::path::PathBuf;
use std::sync::Arc;

use super::BitVolume;

/// The file that a volume was read from.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    pub name: String,
    pub path: Option<PathBuf>,
    pub threshold: Option<f64>,
    /// What the user should know of how it was read.
    pub note: Option<String>,
}

#[derive(Clone)]
pub struct Given {
    /// As they were read, before any inverting.
    pub cells: Arc<BitVolume>,
    pub checksum: u64,
    pub is_inverted: bool,
    pub origin: Origin,
}

impl Given {
    pub fn new(cells: BitVolume, origin: Origin) -> Self {
        // Scenes hold this number, so the formula must stay.
        let mix = |sum: u64, word: u64| {
            let product = (sum ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            product ^ product >> 29
        };
        let checksum =
            cells.size().map(|side| side as u64).into_iter().chain(cells.words().iter().copied()).fold(0, mix);
        Self { cells: cells.into(), checksum, is_inverted: false, origin }
    }
}

/// Scenes are compared at every frame, which must not take a pass over the cells.
impl PartialEq for Given {
    fn eq(&self, other: &Self) -> bool {
        (self.checksum, self.is_inverted, &self.origin.name) == (other.checksum, other.is_inverted, &other.origin.name)
    }
}

impl Eq for Given {}

impl std::fmt::Debug for Given {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Given({:?}, {:016x}, inverted: {})", self.origin.name, self.checksum, self.is_inverted)
    }
}
