//! What a style shows beyond walls and conflicts, and the bit volumes that a renderer reads it from.

use super::sky::Sky;
use crate::analysis::{RouteEnds, conflicts_in_contexts, find_route, stranded_cells};
use crate::error::Result;
use crate::maze::{BitVolume, Maze};
use crate::progress::Progress;
use crate::rules::Context;
use crate::scene::{ColorMode, ConflictMode, Mark, Scene, Show, Thickness};

/// What a style needs beyond walls and conflicts.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Highlights {
    /// The contexts whose conflicts are marked. If there are none, all conflicts are.
    contexts: Vec<Context>,
    secondary_mark: Option<Mark>,
    stranded: bool,
    /// Whether other cells are marked, and conflicts are not.
    without_conflicts: bool,
    decisions: bool,
    sky: Option<Sky>,
    /// The route whose pipe is coloured.
    route: Option<RouteEnds>,
    /// Whether rays go far in search of marks, so that those are worth packing in a form that is quicker to search.
    pub has_long_rays: bool,
}

/// The volumes that are computed for a maze's highlights. The maze itself has the others.
#[derive(Debug)]
pub struct HighlightVolumes {
    pub highlights: Highlights,
    /// The union of the marked conflicts, secondary marks and stranded cells, unless that is just the conflicts.
    pub marks: Option<BitVolume>,
    /// The three bit planes of each cell's decision.
    pub decisions: Option<[BitVolume; 3]>,
    pub surface: SurfaceVolumes,
}

/// The volumes that even a single face needs for its colour, since the maze cannot tell what they hold.
#[derive(Debug, Default)]
pub struct SurfaceVolumes {
    /// The hollows that are open to the sky.
    pub hollows: Option<BitVolume>,
    /// The cells of the route, where thin paths are shown.
    pub route: Option<BitVolume>,
}

impl Highlights {
    /// An x-ray that reaches more cells than this has long rays.
    const SHALLOW_XRAY: f64 = 24.0;

    pub fn of(scene: &Scene) -> Self {
        let style = &scene.style;
        Self {
            contexts: style.conflict_contexts.clone(),
            secondary_mark: scene.secondary_mark(),
            stranded: style.show_stranded,
            without_conflicts: (style.show_repaired || style.show_stranded) && !style.marks_conflicts(),
            decisions: style.color == ColorMode::Decision,
            sky: Sky::of(scene),
            route: if style.show == Show::Paths && style.thickness != Thickness::WHOLE { style.route } else { None },
            has_long_rays: style.show == Show::Conflicts
                || (style.conflicts == ConflictMode::Xray && style.xray_depth > Self::SHALLOW_XRAY),
        }
    }

    /// Whether these highlights are computed from the maze on the CPU.
    pub fn need_maze(&self) -> bool {
        *self != Self { has_long_rays: self.has_long_rays, ..Self::default() }
    }

    pub fn volumes(&self, maze: &Maze, progress: &Progress) -> Result<HighlightVolumes> {
        let marks = self.union_of_marks(maze, progress)?;
        let decisions = if self.decisions { Some(maze.decision_planes(progress)?) } else { None };
        Ok(HighlightVolumes {
            highlights: self.clone(),
            marks,
            decisions,
            surface: self.surface_volumes(maze, progress)?,
        })
    }

    pub fn surface_volumes(&self, maze: &Maze, progress: &Progress) -> Result<SurfaceVolumes> {
        let mut volumes = SurfaceVolumes::default();
        if let Some(sky) = self.sky {
            volumes.hollows = sky.cells(maze, progress)?;
        }
        // Whoever draws the route's line reports that there is no route.
        if let Some(Ok(route)) = self.route.map(|ends| find_route(maze, ends, progress)) {
            let cells = volumes.route.insert(BitVolume::new(maze.walls.size())?);
            for cell in route {
                cells.set(cell, true);
            }
        }
        progress.check()?;
        Ok(volumes)
    }

    fn union_of_marks(&self, maze: &Maze, progress: &Progress) -> Result<Option<BitVolume>> {
        let secondary = self.secondary_mark.and_then(|mark| mark.cells(maze));
        let stranded = if self.stranded { Some(stranded_cells(maze, progress)?) } else { None };
        let other_marks: Vec<_> = [secondary, stranded].into_iter().flatten().collect();
        if other_marks.is_empty() && self.contexts.is_empty() {
            return Ok(None);
        }
        let filtered = self.filtered_conflicts(maze)?;
        let conflicts = filtered.as_ref().unwrap_or(&maze.conflicts).words();
        let union = |index: usize| other_marks.iter().fold(conflicts[index], |word, cells| word | cells.words()[index]);
        Ok(Some(maze.volume_from_words(union)?))
    }

    /// The conflicts to mark, unless all of them are.
    fn filtered_conflicts(&self, maze: &Maze) -> Result<Option<BitVolume>> {
        if self.without_conflicts {
            Ok(Some(conflicts_in_contexts(maze, &[])?))
        } else if !self.contexts.is_empty() {
            Ok(Some(conflicts_in_contexts(maze, &self.contexts)?))
        } else {
            Ok(None)
        }
    }
}

impl HighlightVolumes {
    /// The cells that repair changed, or the violations of an imported volume, if they are marked.
    pub fn secondary_marks<'a>(&self, maze: &'a Maze) -> Option<&'a BitVolume> {
        self.highlights.secondary_mark?.cells(maze)
    }

    /// The stranded cells, if they are marked.
    pub fn stranded<'a>(&self, maze: &'a Maze) -> Option<&'a BitVolume> {
        if self.highlights.stranded { maze.stranded.get() } else { None }
    }
}
