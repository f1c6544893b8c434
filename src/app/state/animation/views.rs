//! Edits the scene's list of named views.

use crate::app::state::{State, Tab};
use crate::error::{Context, Result, quoted};
use crate::scene::animation::Motion;
use crate::scene::{NamedView, view_name};

impl State {
    /// Stores the current camera, cuts, thickness and kind of solid cell as a new view.
    pub fn add_view(&mut self) -> Result<()> {
        let view = self.scene_to_save()?.as_styled_view(&self.scene.unused_view_name());
        self.show_message(format!("Kept as {}", quoted(&view.name)));
        self.scene.views_mut().push(view);
        self.layout.tab = Tab::Record;
        // The second view makes a tour possible.
        if self.scene.views.len() == 2 {
            self.layout.video.motion = Motion::Tour;
        }
        Ok(())
    }

    pub fn go_to_view(&mut self, index: usize) -> Result<()> {
        let view = self.view_at(index)?.clone();
        if self.scene.is_cut_outside(&view) {
            self.show_message("A cut of this view lies outside this maze, so it applies only to a larger one");
        }
        self.playback = None;
        self.change_with_transition(|state| state.scene = state.scene.with_view(&view));
        Ok(())
    }

    /// Gives a view all that a new one would get.
    pub fn update_view(&mut self, index: usize) -> Result<()> {
        let scene = self.scene_to_save()?;
        let view = self.view_at(index)?;
        let updated = NamedView { seconds: view.seconds, ..scene.as_styled_view(&view.name) };
        self.scene.views_mut()[index] = updated;
        Ok(())
    }

    pub fn rename_view(&mut self, index: usize, name: &str) -> Result<()> {
        self.view_at(index)?;
        self.scene.views_mut()[index].name = view_name(name);
        Ok(())
    }

    pub fn swap_views(&mut self, first: usize, second: usize) -> Result<()> {
        self.view_at(first.max(second))?;
        self.scene.views_mut().swap(first, second);
        Ok(())
    }

    pub fn delete_view(&mut self, index: usize) -> Result<()> {
        self.view_at(index)?;
        self.scene.views_mut().remove(index);
        Ok(())
    }

    /// The view at an index, or an error if there is none.
    fn view_at(&self, index: usize) -> Result<&NamedView> {
        self.scene.views.get(index).context("that view is gone")
    }
}
