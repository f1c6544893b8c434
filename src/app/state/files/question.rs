//! What the window must ask before it can open a file.

use std::path::PathBuf;
use std::sync::Arc;

use crate::app::state::Job;
use crate::import::Survey;
use crate::scene::io::OpenOptions;

/// A file that could not be opened with these options, and what is missing.
pub struct Question {
    pub path: PathBuf,
    pub options: OpenOptions,
    pub need: Need,
}

pub enum Need {
    /// The volume of a scene or a figure was not found, for this reason.
    Volume { name: String, cause: String },
    /// A volume needs a choice of how to read it.
    Reading {
        /// Why it did not open as it is, unless the user asked to choose.
        cause: Option<String>,
        /// What the file holds. It stays in view while the job looks at another array or channel.
        survey: Option<Arc<Survey>>,
        job: Option<Job<Survey>>,
    },
}
