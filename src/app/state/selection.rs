//! Selecting cells: by a click, and from one conflict to the next.

use glam::DVec3;

use super::State;
use crate::app::values::Tab;
use crate::maze::{Cell, Maze};
use crate::scene::{ConflictMode, Pose, Span, centre_of};

impl State {
    /// Takes a clicked cell: as an end of a route if one is being picked, and else into the inspector.
    pub fn click(&mut self, cell: Option<Cell>) {
        match (self.route_picks.take(), cell) {
            (Some(picks), _) => self.pick_route_end(picks, cell),
            (None, Some(_)) => (self.scene.style.select, self.layout.tab) = (cell, Tab::Inspect),
            (None, None) => self.scene.style.select = None,
        }
    }

    fn pick_route_end(&mut self, mut picks: Vec<Cell>, cell: Option<Cell>) {
        picks.extend(cell);
        match picks[..] {
            [start, end] => self.scene.style.route = Some(crate::analysis::RouteEnds::Cells([start, end])),
            _ => self.route_picks = Some(picks),
        }
    }

    pub fn go_to_conflict(&mut self, maze: &Maze, forward: bool) {
        let contexts = &self.scene.style.conflict_contexts;
        let next = |cell: Option<Cell>| maze.conflicts.next_set_cell(cell, forward);
        // The first conflicts lie against the lid, where half of their context is outside the maze.
        let mut below_lid = [0; 3];
        below_lid[maze.recipe.descent_axis()] = 2.min(maze.recipe.layers() as i32 - 1);
        let first = next(self.scene.style.select.or(forward.then_some(below_lid)));
        let mut all = std::iter::successors(first, |&cell| next(Some(cell)).filter(|&cell| Some(cell) != first));
        let is_listed =
            |&cell: &Cell| contexts.is_empty() || maze.context(cell).is_some_and(|context| contexts.contains(&context));
        let counted = self.on_screen.as_ref().and_then(|on_screen| on_screen.contexts.value.as_ref());
        let none_is_listed = !contexts.is_empty()
            && counted
                .is_some_and(|counts| counts.iter().all(|(context, count)| *count == 0 || !contexts.contains(context)));
        let Some(cell) = (!none_is_listed).then(|| all.find(is_listed)).flatten() else {
            return self.say(if first.is_some() {
                "No conflict has one of the ticked contexts"
            } else {
                "This maze has no conflicts"
            });
        };

        // Cut down to the conflict's layer and look in from above, so that nothing is in the way.
        self.clear_cuts();
        self.scene.cut.clip[2] = Span { start: cell[2], end: None };
        let backward = if maze.recipe.is_flat() { DVec3::new(0.0, 0.3, -1.0) } else { DVec3::new(0.3, 0.72, -0.85) };
        self.scene.camera.choose(None);
        let look_at = centre_of(cell);
        self.steer(Pose { eye: look_at + backward.normalize() * 4.6 / self.scene.camera.tan_half_fov(), look_at });
        self.flight.stop();
        if self.scene.style.conflicts == ConflictMode::Off {
            self.scene.style.conflicts = ConflictMode::Surface;
        }
        (self.scene.style.select, self.layout.tab) = (Some(cell), Tab::Inspect);
        let undo_cut = if cell[2] > 0 { "0 puts back the layers above it; " } else { "" };
        self.say(format!("At a conflict. {undo_cut}Esc lets go of it; Home frames the maze"));
    }
}
