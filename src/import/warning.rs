//! What a reader tells the user about a file that it has read.

use std::fmt;

/// Something that the user should know about how a file was read. The front ends add their own advice.
#[derive(Clone, Debug, PartialEq)]
pub enum ImportWarning {
    OnlyFirstFrame,
    /// The array's last axis is as long as a pixel has channels.
    MayBeImage {
        channels: u64,
    },
    /// Every edge in the image lies on a grid of this many pixels.
    CellsSpanPixels {
        pixels: usize,
    },
    SeveralWallCharacters(String),
    /// An `x` is an open conflict, but there are more of them than walls.
    CrossesAreOpen,
    SkippedHeader {
        lines: usize,
    },
    /// The header gives the width of the rows, but not their number.
    HeaderHasOtherHeight {
        height: usize,
    },
    /// An outermost row or column holds only blanks.
    BlankMargin,
    /// Every other column holds only spaces.
    MayBeSpaceSeparated,
    /// An empty line follows every row, so each is a layer.
    MayBeDoubleSpaced,
    UnusedThreshold,
    UnusedWallCharacters,
    UnusedArrayName,
}

impl fmt::Display for ImportWarning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OnlyFirstFrame => write!(out, "this file is an animation, of which the first frame is shown"),
            Self::MayBeImage { channels } => write!(
                out,
                "the shape (z, y, x) makes this a slab with x = {channels}; if it is a picture whose last axis is colour, \
                 save a[:, :, 0], or open the picture itself"
            ),
            Self::CellsSpanPixels { pixels } => write!(
                out,
                "each pixel is a cell, but the picture is made of squares of {pixels} pixels; to have a cell for each \
                 square, scale it down by {pixels}"
            ),
            Self::SeveralWallCharacters(characters) => write!(out, "each of '{characters}' was read as a wall"),
            Self::CrossesAreOpen => write!(out, "'x' was read as an open cell, although it is commoner than the walls"),
            Self::SkippedHeader { lines: 1 } => write!(out, "the first line was skipped as a header"),
            Self::SkippedHeader { lines } => write!(out, "the first {lines} lines were skipped as a header"),
            Self::HeaderHasOtherHeight { height } => {
                write!(out, "it has {height} rows, which is not what its header seems to say; is the file cut short?")
            }
            Self::BlankMargin => write!(
                out,
                "the maze has a blank margin, which was read as open cells; if it is not part of the maze, remove it"
            ),
            Self::MayBeSpaceSeparated => write!(
                out,
                "every other column is blank, and was read as open cells; if those spaces only separate cells, write open \
                 cells as dots"
            ),
            Self::MayBeDoubleSpaced => write!(
                out,
                "an empty line starts a new layer, so each row is a layer; for a 2D maze, remove the empty lines"
            ),
            Self::UnusedThreshold => write!(out, "a threshold applies only to an array or a picture"),
            Self::UnusedWallCharacters => write!(out, "wall characters apply only to text"),
            Self::UnusedArrayName => write!(out, "the name of an array applies only to an .npz"),
        }
    }
}
