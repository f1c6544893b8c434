//! All that the ray caster reads of a maze.

use std::sync::Arc;

use super::tiled_volume::TiledVolume;
use crate::error::Result;
use crate::maze::Maze;
use crate::progress::Progress;
use crate::render::highlights::{HighlightVolumes, Highlights};

/// A maze, with the volumes of some highlights.
#[derive(Debug)]
pub struct CpuVolumes {
    pub maze: Arc<Maze>,
    pub highlights: HighlightVolumes,
    /// The marks again, if rays go far in search of them.
    pub(super) tiled_marks: Option<TiledVolume>,
}

impl CpuVolumes {
    pub fn new(maze: Arc<Maze>, highlights: &Highlights, progress: &Progress) -> Result<Self> {
        let volumes = highlights.volumes(&maze, progress)?;
        let marks = volumes.marks.as_ref().unwrap_or(&maze.conflicts);
        let is_tiled = highlights.has_long_rays && TiledVolume::is_worthwhile(marks);
        let tiled_marks = if is_tiled { Some(TiledVolume::new(marks)?) } else { None };
        Ok(Self { maze, highlights: volumes, tiled_marks })
    }
}
