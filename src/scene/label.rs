//! A label: the user's text, with an arrow to a cell.

use std::fmt;

use glam::DVec2;

use super::Scene;
use super::figure::parse_text;
use super::io::normalize_punctuation;
use super::io::parse::{parse_cell, parse_list, parse_number};
use crate::error::{Result, invalid, quoted, require};
use crate::maze::{Cell, Grid, cell_text};
use crate::text::Font;

const MAX_LABELS: usize = 100;
/// A longer line is wrapped. This and the next two are in ems.
const MAX_WIDTH: f64 = 12.0;
const PADDING: DVec2 = DVec2::new(0.25, 0.05);
const MAX_OFFSET: f64 = 10_000.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub cell: Cell,
    pub text: String,
    /// From the cell to the middle of the text, rightward and downward in ems. Without one, the label places itself.
    pub offset: Option<DVec2>,
}

impl Label {
    /// The distance between its lines, in ems.
    pub const LINE_PITCH: f64 = 1.25;

    /// Reads `x,y,z:text`, or `x,y,z@right,down:text`.
    pub fn parse(typed: &str, grid: Grid) -> Result<Self> {
        let (place, text) = typed
            .split_once(':')
            .ok_or_else(|| invalid!("{} is not a label: write 'x,y,z:text', in quotes", quoted(typed)))?;
        let place = normalize_punctuation(place);
        let (cell, offset) = place.split_once('@').map_or((&*place, None), |(cell, offset)| (cell, Some(offset)));
        let offset = offset.map(|offset| parse_list(offset, "right,down", parse_number)).transpose()?;
        Ok(Self {
            cell: parse_cell(cell.trim(), grid)?,
            text: parse_text(text)?,
            offset: offset.map(DVec2::from_array),
        })
    }

    pub fn lines(&self, font: &Font) -> Vec<String> {
        font.wrap(&self.text, MAX_WIDTH)
    }

    /// The size of the text with its padding, in ems.
    pub fn size(&self, font: &Font) -> DVec2 {
        let lines = self.lines(font);
        let width = lines.iter().map(|line| font.width(line)).fold(0.0, f64::max);
        DVec2::new(width, lines.len() as f64 * Self::LINE_PITCH) + 2.0 * PADDING
    }
}

impl fmt::Display for Label {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let offset = self.offset.map(|DVec2 { x, y }| format!("@{x},{y}")).unwrap_or_default();
        write!(out, "{}{offset}:{}", cell_text(self.cell), self.text)
    }
}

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
