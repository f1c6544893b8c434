//! Finds which characters of a text maze are walls, and refuses text in which that is not clear.

use anyhow::{Result, bail};

use super::layout::{Layout, Line};
use crate::actionable::ActionableError;
use crate::import::ImportWarning;

const WALLS: &str = "#█%@*1";
/// These are walls only in a file that has no `#` and no `.`.
const CROSSES: &str = "xX";
/// Beside a dot and a zero, these are the signs that `slice` prints in open cells.
const OPEN: &str = ".0<>x!";
/// In a MovingAI map, these are out of bounds, trees and water.
const MOVING_AI_WALLS: &str = "@OTW";
const MOVING_AI_OPEN: &str = ".GS ";
/// Letters mark the start and the goal. More of them are words, or a notation of their own.
const MAX_MARKERS: usize = 4;
/// This many letters in a row are a word, such as a title.
const MIN_WORD_LENGTH: usize = 3;

pub struct Symbols {
    walls: Vec<char>,
}

impl Symbols {
    pub fn chosen(walls: &str) -> Self {
        Self { walls: walls.chars().collect() }
    }

    /// The symbols of a map of the MovingAI benchmarks.
    pub fn moving_ai(layout: &Layout<'_>) -> Result<Self> {
        let is_unknown = |symbol: char| !MOVING_AI_WALLS.contains(symbol) && !MOVING_AI_OPEN.contains(symbol);
        if layout.lines().any(|line| layout.cells(line).any(is_unknown)) {
            bail!(unknown_cell(layout, is_unknown));
        }
        Ok(Self::chosen(MOVING_AI_WALLS))
    }

    pub fn is_wall(&self, symbol: char) -> bool {
        // Counting has no branch, which the cells of a maze would make the processor mispredict.
        self.walls.iter().filter(|&&wall| wall == symbol).count() > 0
    }

    pub fn detect(layout: &Layout<'_>, warnings: &mut Vec<ImportWarning>) -> Result<Self> {
        let used = used_characters(layout);
        let crosses_are_walls = !used.contains(['#', '.']);
        let is_wall = |&symbol: &char| WALLS.contains(symbol) || crosses_are_walls && CROSSES.contains(symbol);
        let symbols = Self { walls: used.chars().filter(is_wall).collect() };

        if used.chars().any(|symbol| !symbols.is_known(symbol)) {
            symbols.check_other_characters(layout)?;
        }
        if symbols.walls.is_empty() && used.contains('x') {
            bail!(unknown_cell(layout, |symbol| symbol == 'x'));
        }
        if symbols.walls.is_empty() && used.chars().any(|symbol| !symbols.is_known(symbol)) {
            bail!(unknown_cell(layout, |symbol| !symbols.is_known(symbol)));
        }
        if used.contains('x') && !symbols.is_wall('x') && symbols.has_more_crosses_than_walls(layout) {
            warnings.push(ImportWarning::CrossesAreOpen);
        }
        if symbols.walls.len() > 1 {
            warnings.push(ImportWarning::SeveralWallCharacters(symbols.walls.iter().collect()));
        }
        Ok(symbols)
    }

    fn has_more_crosses_than_walls(&self, layout: &Layout<'_>) -> bool {
        let cells = || layout.lines().flat_map(|line| layout.cells(line));
        cells().filter(|&symbol| symbol == 'x').count() > cells().filter(|&symbol| self.is_wall(symbol)).count()
    }

    fn is_known(&self, symbol: char) -> bool {
        self.is_wall(symbol) || OPEN.contains(symbol) || symbol != '\t' && symbol.is_whitespace()
    }

    /// Allows a few letters that mark a start or a goal, and refuses any other character that is not a cell.
    fn check_other_characters(&self, layout: &Layout<'_>) -> Result<()> {
        let mut markers = 0;
        for line in layout.lines() {
            let mut letters_in_a_row = 0;
            for symbol in layout.cells(line).take(layout.width()) {
                if self.is_known(symbol) {
                    letters_in_a_row = 0;
                    continue;
                }
                if draws_thin_wall(symbol) {
                    bail!(ActionableError::ThinWalls { line: line.number });
                }
                markers += 1;
                letters_in_a_row += 1;
                let is_marker = symbol.is_ascii_alphabetic()
                    && markers <= MAX_MARKERS
                    && letters_in_a_row < MIN_WORD_LENGTH
                    && self.has_cells_beside_markers(layout, line);
                if !is_marker {
                    bail!(ActionableError::UnknownCell { line: line.number, symbol });
                }
            }
        }
        Ok(())
    }

    /// A line of nothing but letters is a label, and not a row.
    fn has_cells_beside_markers<'a>(&self, layout: &Layout<'a>, line: Line<'a>) -> bool {
        layout.cells(line).any(|symbol| self.is_known(symbol) && !symbol.is_whitespace())
    }
}

/// The distinct characters of the cells, in the order that they first appear.
fn used_characters(layout: &Layout<'_>) -> String {
    /// A file with more kinds of character than this is refused, whichever they are.
    const MAX_KINDS: usize = 128;
    let mut used = String::new();
    let mut is_seen = vec![false; char::MAX as usize + 1];
    for line in layout.lines() {
        for symbol in layout.cells(line) {
            if !is_seen[symbol as usize] {
                is_seen[symbol as usize] = true;
                used.push(symbol);
            }
        }
    }
    used.chars().take(MAX_KINDS).collect()
}

/// Whether a character draws a wall as a line between two cells, as in `+--+`, `|_|` or box drawing.
fn draws_thin_wall(symbol: char) -> bool {
    matches!(symbol, '+' | '|' | '_' | '\u{2500}'..='\u{257f}')
}

/// The error for the first cell that `is_unknown` picks.
fn unknown_cell(layout: &Layout<'_>, is_unknown: impl Fn(char) -> bool) -> ActionableError {
    let first = layout.lines().find_map(|line| Some((line.number, layout.cells(line).find(|&cell| is_unknown(cell))?)));
    let (line, symbol) = first.unwrap_or((1, ' '));
    ActionableError::UnknownCell { line, symbol }
}
