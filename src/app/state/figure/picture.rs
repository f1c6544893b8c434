//! The picture of the figure that the Export tab shows.

use std::sync::Arc;

use glam::DVec2;

use crate::app::state::Job;
use crate::error::Result;
use crate::export::{AnyFigure, FigurePicture};
use crate::progress::Progress;

#[derive(Default)]
pub struct Picture {
    /// The room that the window has for it, in pixels.
    pub room: Option<DVec2>,
    /// The figure and the room of the last job.
    pub(super) request: Option<(AnyFigure, DVec2)>,
    pub(super) job: Option<Job<FigurePicture>>,
    /// The latest picture, or why there is none.
    pub latest: Option<Result<Arc<FigurePicture>, String>>,
}

impl Picture {
    pub fn progress(&self) -> Option<&Progress> {
        self.job.as_ref().map(|job| &*job.progress)
    }
}
