//! Draws the figure in the background, for the Export tab to show.

use std::sync::Arc;

use super::picture::Picture;
use crate::app::state::{Job, State};
use crate::error::Interface;
use crate::progress::Progress;
use crate::render::{MazeCache, MazeRenderer};

impl State {
    /// The mazes of the panels, with the one on screen.
    pub fn mazes_for_figure(&self) -> MazeCache {
        if let Some((volumes, maze)) = self.volumes().zip(self.maze()) {
            self.figure_mazes.insert(volumes, &maze);
        }
        self.figure_mazes.clone()
    }

    pub fn update_picture(&mut self) {
        let panels = self.document.composition.iter().flat_map(|page| &page.panels);
        self.figure_mazes.retain(panels.chain([&self.scene]));
        let Some(room) = self.picture.room.filter(|_| self.shows_picture()) else {
            self.picture = Picture::default();
            return;
        };
        let describe = |error: crate::error::Failure| error.text(Interface::Window);
        if let Some(outcome) = Job::finish(&mut self.picture.job) {
            self.picture.latest = Some(outcome.map(Arc::new).map_err(describe));
        }
        // A job is left to finish, or a drag would never show a picture.
        if self.picture.job.is_some() || self.maze().is_none() {
            return;
        }
        match self.current_figure() {
            Ok(figure)
                if self
                    .picture
                    .request
                    .as_ref()
                    .is_some_and(|(last, its_room)| *last == figure && *its_room == room) => {}
            Ok(figure) => {
                self.picture.request = Some((figure.clone(), room));
                let (mut renderer, mazes) = (MazeRenderer::new(self.backend.clone()), self.mazes_for_figure());
                let draw = move |progress: &Progress| figure.picture(room, &mut renderer, &mazes, progress);
                self.picture.job = Some(Job::start(&self.waker, draw));
            }
            Err(error) => (self.picture.request, self.picture.latest) = (None, Some(Err(describe(error)))),
        }
    }
}
