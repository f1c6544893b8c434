//! Errors that a user can put right, in one way on the command line and in another in the window.
//!
//! Each variant states only the cause. `cli/advice.rs` and `app/values/advice.rs` add what to do about it.

use std::path::{Path, PathBuf};

use crate::error::{Error, quoted};

/// The cause of an error for which the command line and the window give different advice.
#[derive(Debug, thiserror::Error)]
pub enum ActionableError {
    #[error("line {line}: this looks like a rule file")]
    RuleFileAsScene { line: usize },
    #[error("{cause}")]
    VolumeNotFound { name: String, cause: String },
    #[error("it holds NaN")]
    ArrayHasNan,
    #[error("it has more than two values, such as {}, {} and {}", .examples[0], .examples[1], .examples[2])]
    ArrayHasManyValues { examples: [String; 3] },
    #[error("it has several arrays: {}", listed(.names))]
    SeveralArrays { names: Vec<String> },
    #[error("it has {count} channels")]
    SeveralChannels { count: usize },
    #[error(
        "it holds no scene, and has more than two grey levels. If it is one of our figures, an image editor has dropped its scene"
    )]
    ImageHasManyTones,
    #[error("it holds no scene, but has the colours of one of our figures; an image editor may have dropped its scene")]
    FigureWithoutScene,
    #[error("it is a table of labels, and not of walls and a few marks: it has {}", listed(.symbols))]
    TableOfLabels { symbols: Vec<String> },
    #[error("which of {} is the wall cannot be told", listed(.symbols))]
    UnknownWall { symbols: Vec<String> },
    #[error("it seems to draw thin walls as lines, as in +--+, but a wall must fill a cell, as # does")]
    ThinWalls { symbols: String },
    #[error("this view is past the limit of {limit} vector faces")]
    TooManyVectorFaces { limit: usize },
    #[error("the maze is embedded as pixels, and {0}")]
    EmbeddedImageTooLarge(Error),
    #[error("these sections have {cells} cells, past the limit of {limit} for a drawing")]
    SectionsTooLarge { cells: u64, limit: u64 },
    #[error("a frame of {width}x{height} is past the limit of 2^25 pixels for an animation in one file")]
    AnimationFrameTooLarge { width: u64, height: u64 },
    #[error("a tour passes through a scene's views, and this one has none")]
    TourWithoutViews,
    #[error("these rules have too many conditions for the gpu generator")]
    RulesTooLargeForGpu,
}

impl ActionableError {
    /// Whether another choice of how to read a volume would put it right.
    pub fn concerns_reading(&self) -> bool {
        matches!(
            self,
            Self::ArrayHasNan
                | Self::ArrayHasManyValues { .. }
                | Self::SeveralArrays { .. }
                | Self::SeveralChannels { .. }
                | Self::ImageHasManyTones
                | Self::FigureWithoutScene
                | Self::TableOfLabels { .. }
                | Self::UnknownWall { .. }
                | Self::ThinWalls { .. }
        )
    }

    /// The actionable error that an error is, or that it holds as the reason why a file could not be read.
    pub fn within(error: &anyhow::Error) -> Option<&Self> {
        match error.downcast_ref::<FileError>() {
            Some(file_error) => Self::within(&file_error.cause),
            None => error.downcast_ref(),
        }
    }
}

/// The first few of some names, each in quotes.
pub fn listed(names: &[String]) -> String {
    const MAX_LISTED: usize = 12;
    let shown: Vec<_> = names.iter().take(MAX_LISTED).map(|name| quoted(name)).collect();
    shown.join(", ") + if names.len() > MAX_LISTED { " and more" } else { "" }
}

/// A file whose contents are wrong. The command line counts that as a failure, and not as a mistake in its arguments.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause:#}", .path.display())]
pub struct FileError {
    path: PathBuf,
    cause: anyhow::Error,
}

/// Names the file that an error was found in.
pub fn in_file(path: &Path, cause: impl Into<anyhow::Error>) -> anyhow::Error {
    FileError { path: path.into(), cause: cause.into() }.into()
}
