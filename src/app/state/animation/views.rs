//! Edits the scene's list of named views.

use crate::app::state::State;
use crate::error::{Context, Result, quoted};
use crate::scene::animation::Motion;
use crate::scene::{Key, NamedView, view_name};

impl State {
    /// Stores the current camera, cuts, selection and look as a new view.
    pub fn add_view(&mut self) -> Result<()> {
        let view = self.scene_to_save()?.as_styled_view(&self.scene.unused_view_name());
        self.show_message(format!("Kept as {} in the Record tab", quoted(&view.name)));
        self.scene.views_mut().push(view);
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
        let mut updated = NamedView { seconds: view.seconds, pause: view.pause, ..scene.as_styled_view(&view.name) };
        if let Some(title) = view.setting(Key::Title).filter(|title| !title.is_empty()) {
            updated.set(Key::Title, title.into());
        }
        self.scene.views_mut()[index] = updated;
        Ok(())
    }

    pub fn rename_view(&mut self, index: usize, name: &str) -> Result<()> {
        self.view_at(index)?;
        self.scene.views_mut()[index].name = view_name(name);
        Ok(())
    }

    pub fn set_view_title(&mut self, index: usize, title: &str) -> Result<()> {
        self.view_at(index)?;
        let title = self.scene.apply_named(&[("title", title)])?.figure.title;
        self.scene.views_mut()[index].set(Key::Title, title);
        Ok(())
    }

    /// Sets the time of the leg to a view, and that of the pause there.
    pub fn time_view(&mut self, index: usize, [seconds, pause]: [f64; 2]) -> Result<()> {
        self.view_at(index)?;
        let view = &mut self.scene.views_mut()[index];
        view.seconds = Some(seconds);
        view.pause = (pause > 0.0).then_some(pause);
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
