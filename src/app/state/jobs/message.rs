//! What the status bar shows: a message, and the failed job that it offers to retry.

use crate::app::state::{RequestScope, SaveRequest};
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
    /// A hint on how to stop a preview, which is removed when the preview ends.
    PreviewHint,
}

impl Message {
    pub fn is_error(&self) -> bool {
        self.kind == MessageKind::Error
    }
}

/// A job that failed, with all that is needed to start it again.
pub enum FailedJob {
    Maze { scene: Box<Scene>, scope: RequestScope },
    Export(SaveRequest),
    Render,
}

/// Formats a count with thousands separators.
pub fn format_count(count: u64) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}
