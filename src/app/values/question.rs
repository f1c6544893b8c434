//! What the window must ask before it can open a file.

use std::path::PathBuf;

use crate::scene::io::OpenOptions;

/// A file that could not be opened with these options, and what is missing.
#[derive(Clone)]
pub struct Question {
    pub path: PathBuf,
    pub options: OpenOptions,
    pub need: Need,
}

#[derive(Clone)]
pub enum Need {
    /// The volume of a scene or a figure was not found, for this reason.
    Volume { name: String, cause: String },
}
