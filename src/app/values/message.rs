//! What the status bar tells the user.

use super::exports::SaveRequest;
use crate::scene::Scene;

#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    pub text: String,
    pub is_error: bool,
}

/// Work that failed, as much of it as it takes to try again.
pub enum FailedJob {
    Maze { scene: Box<Scene>, is_whole: bool },
    Export(SaveRequest),
    Render,
}
