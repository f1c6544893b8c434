//! Undo and redo. The history follows the scene on screen, so a new maze is a step once it has arrived.

use anyhow::Result;

use super::State;
use crate::app::values::Step;

impl State {
    pub fn note(&mut self, step: Step) {
        // What is done to a scene that is about to be replaced whole does not last.
        if !self.request.as_ref().is_some_and(|request| request.is_whole) {
            self.history.note(&self.scene, step);
        }
    }

    /// Whether a maze is being made for a step that the history does not have yet.
    fn awaits_step(&self) -> bool {
        let present = &self.history.present;
        let is_new = |request: &super::Request| {
            request.scene.recipe != present.recipe || request.is_whole && request.scene != *present
        };
        self.on_screen.is_some() && self.request.as_ref().is_some_and(is_new)
    }

    pub fn can_undo(&self) -> bool {
        self.history.can_undo() || self.awaits_step()
    }

    pub fn travel(&mut self, is_back: bool) -> Result<()> {
        if is_back && self.awaits_step() {
            self.history.put_ahead(self.wanted().clone());
        } else if self.awaits_step() || !self.history.travel(is_back) {
            self.say(if is_back { "There is nothing to undo" } else { "There is nothing to redo" });
            return Ok(());
        }
        let scene = self.history.present.clone();
        (self.playback, self.search, self.route_picks) = (None, None, None);
        self.on_screen.iter_mut().for_each(|on_screen| on_screen.conflict_search = None);
        if scene.recipe != self.scene.recipe {
            return self.open(scene);
        }
        self.request.take_if(|_| self.on_screen.is_some());
        self.jump(|state| state.scene = scene);
        Ok(())
    }
}
