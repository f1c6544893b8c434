//! A label: the user's text, with an arrow to a cell.

use std::fmt;

use glam::DVec2;

use super::figure::parse_text;
use super::io::normalize_punctuation;
use super::io::parse::{parse_cell, parse_list, parse_number};
use crate::error::{Result, invalid, quoted};
use crate::maze::{Cell, Grid, cell_text};
use crate::text::Font;

/// A longer line is wrapped. This and the next are in ems.
const MAX_WIDTH: f64 = 12.0;
const PADDING: DVec2 = DVec2::new(0.25, 0.05);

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
