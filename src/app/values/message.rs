//! What the status bar tells the user.

use super::exports::SaveRequest;
use crate::scene::Scene;

#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    pub text: String,
    pub kind: MessageKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MessageKind {
    Info,
    Error,
    /// Says how to stop a preview, and so goes when that ends.
    PreviewHint,
}

impl Message {
    pub fn is_error(&self) -> bool {
        self.kind == MessageKind::Error
    }
}

/// Work that failed, as much of it as it takes to try again.
pub enum FailedJob {
    Maze { scene: Box<Scene>, is_whole: bool },
    Export(SaveRequest),
    Render,
}
