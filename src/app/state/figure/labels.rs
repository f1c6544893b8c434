//! Edits the scene's labels.

use crate::app::state::State;
use crate::error::{Context, Result};
use crate::maze::cell_text;
use crate::scene::{Label, parse_text};

impl State {
    /// Labels the selected cell with what it is.
    pub fn add_label(&mut self) -> Result<()> {
        let cell = self.scene.style.select.context("no cell is selected to label; click one first")?;
        let is_conflict = self.maze().is_some_and(|maze| maze.is_conflict(cell));
        let text = if is_conflict { "conflict".into() } else { cell_text(cell) };
        self.scene.labels.push(Label { cell, text, offset: None });
        Ok(())
    }

    pub fn reword_label(&mut self, index: usize, text: &str) -> Result<()> {
        self.label_mut(index)?.text = parse_text(text)?;
        self.scene.labels.retain(|label| !label.text.is_empty());
        Ok(())
    }

    pub fn label_mut(&mut self, index: usize) -> Result<&mut Label> {
        self.scene.labels.get_mut(index).context("that label is gone")
    }
}
