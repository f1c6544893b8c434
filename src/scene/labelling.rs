//! The labels of a scene.

use super::Scene;
use super::label::Label;
use crate::error::{Result, invalid, require};
use crate::maze::cell_text;

const MAX_LABELS: usize = 100;
/// This is in ems.
const MAX_OFFSET: f64 = 10_000.0;

impl Scene {
    /// Adds a typed label, in place of one that says the same of the same cell. `none` removes them all.
    pub(super) fn read_label(&mut self, typed: &str) -> Result<()> {
        if typed.eq_ignore_ascii_case("none") {
            self.labels.clear();
            return Ok(());
        }
        let label = Label::parse(typed, self.grid())?;
        self.labels.retain(|old| (old.cell, &old.text) != (label.cell, &label.text));
        self.labels.push(label);
        Ok(())
    }

    pub(super) fn check_labels(&self) -> Result<()> {
        require!(self.labels.len() <= MAX_LABELS, "a scene has at most {MAX_LABELS} labels");
        for Label { cell, text, offset } in &self.labels {
            self.grid().check_contains(*cell).map_err(|error| invalid!("the labelled {error}"))?;
            require!(!text.is_empty(), "the label of {} has no text", cell_text(*cell));
            let is_near = offset.is_none_or(|offset| offset.abs().max_element() <= MAX_OFFSET);
            require!(is_near, "a label's offset is at most {MAX_OFFSET} ems");
        }
        Ok(())
    }

    pub(super) fn drop_labels_outside(&mut self) {
        let grid = self.grid();
        self.labels.retain(|label| grid.contains(label.cell));
    }

    /// The width of the widest label, in ems.
    pub fn label_width(&self) -> f64 {
        self.labels.iter().map(|label| label.size(&self.figure.font).x).fold(0.0, f64::max)
    }
}
