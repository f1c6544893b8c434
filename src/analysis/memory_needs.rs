//! The memory that the analyses need. It follows from a maze's size, so a command can check it before generating.

use crate::error::Result;
use crate::maze::{BitVolume, Grid};
use crate::memory;

/// The most memory that labelling a layer takes for each of its cells.
const LABEL_BYTES_PER_CELL: u64 = 24;
/// Finding regions holds the layer above and the one being joined, and the sets that join them.
const LABELLED_LAYERS: u64 = 3;
/// The search for a path records how it reached each cell.
const PATH_BITS_PER_CELL: u64 = 4;

/// An analysis whose working memory can be much larger than the maze.
#[derive(Clone, Copy, Debug)]
pub enum Analysis {
    Regions,
    StrandedPatches,
    Path,
}

impl Analysis {
    /// Fails if there is too little free memory for a maze of this size and then for this analysis of it.
    ///
    /// The size must be within the limits on a whole maze.
    pub fn check_fits_with_maze(self, grid: Grid) -> Result<()> {
        // A maze has at least its walls and its conflicts.
        let maze_bytes = 2 * BitVolume::bytes_for(grid.size);
        memory::check_available(maze_bytes + self.bytes(grid), self.purpose())
    }

    /// Fails if there is too little free memory to analyse a maze that exists already.
    pub(super) fn check_fits(self, grid: Grid) -> Result<()> {
        memory::check_available(self.bytes(grid), self.purpose())
    }

    pub(super) fn bytes(self, grid: Grid) -> u64 {
        let width = grid.size[0];
        let rows = grid.rows_per_layer() as u64;
        match self {
            Self::Regions => width * rows * grid.layer_count().min(LABELLED_LAYERS) * LABEL_BYTES_PER_CELL,
            Self::StrandedPatches => {
                // Each thread labels one layer, and the last layer is left out.
                let layers_at_once = (rayon::current_num_threads() as u64).min(grid.layer_count() - 1);
                width.next_multiple_of(64) * rows * layers_at_once * LABEL_BYTES_PER_CELL
            }
            Self::Path => PATH_BITS_PER_CELL * BitVolume::bytes_for(grid.size),
        }
    }

    /// The name of the analysis in an error.
    pub(super) fn purpose(self) -> &'static str {
        match self {
            Self::Regions => "finding the regions",
            Self::StrandedPatches => "finding the stranded patches",
            Self::Path => "finding a path",
        }
    }
}
