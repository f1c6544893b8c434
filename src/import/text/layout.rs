//! Finds how the rows of a text maze are split into cells: a character each, or fields between separators.

use anyhow::{Result, bail, ensure};

use super::header::Body;
use crate::error::quoted;
use crate::import::ImportWarning;

#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// Counted from 1, in the whole file.
    pub number: usize,
    pub text: &'a str,
}

#[derive(Clone, Copy, PartialEq)]
enum Separator {
    None,
    /// A comma, a semicolon or a tab. Each one starts a field, which may be empty.
    Character(char),
    Spaces,
}

pub struct Layout<'a> {
    text: &'a str,
    first_line: usize,
    separator: Separator,
    /// Whether open cells are written as `.` or `0`. Blanks round the rows then mean nothing, and all rows must be
    /// equally long. Otherwise a blank is an open cell, and an editor may have removed those at the ends of rows.
    has_visible_open_cells: bool,
    /// The characters or the fields at the start of each row that are not cells.
    indent: usize,
    width: usize,
}

impl<'a> Layout<'a> {
    pub fn detect(body: &Body<'a>, wall_chars: Option<&str>) -> Result<Self> {
        let is_chosen_wall = |symbol: char| wall_chars.is_some_and(|walls| walls.contains(symbol));
        let mut layout = Self::new(body);
        let has_only_digits = body.text.contains('1') && body.text.chars().all(|symbol| "1,;\t\n ".contains(symbol));
        let has_dots_or_zeros = ['.', '0'].into_iter().any(|symbol| body.text.contains(symbol));
        layout.has_visible_open_cells =
            (has_dots_or_zeros || has_only_digits && layout.are_ones_alone()) && !is_chosen_wall(' ');

        let separator =
            [',', ';', '\t'].into_iter().find(|&symbol| !is_chosen_wall(symbol) && layout.is_split_by(symbol));
        if let Some(separator) = separator {
            layout.separator = Separator::Character(separator);
            if let Err(error) = layout.check_fields() {
                // Where the user has named the walls, a comma may be one more kind of open cell.
                if wall_chars.is_none() || separator == '\t' || layout.is_table() {
                    return Err(error);
                }
                layout.separator = Separator::None;
            }
        } else if layout.has_visible_open_cells && layout.is_split_by_spaces() {
            layout.separator = Separator::Spaces;
            layout.check_fields()?;
        }

        if body.has_row_labels {
            layout.indent = 1;
        } else if layout.has_visible_open_cells {
            layout.indent = layout.lines().map(|line| layout.leading_blanks(line)).min().unwrap_or(0);
        }
        layout.measure_width();
        layout.check_no_field_is_missing()?;
        Ok(layout)
    }

    /// Each character is a cell, and none is skipped.
    pub fn literal(text: &'a str) -> Self {
        let mut layout = Self::new(&Body::whole(text));
        layout.has_visible_open_cells = text.contains('.');
        layout.measure_width();
        layout
    }

    fn new(body: &Body<'a>) -> Self {
        Self {
            text: body.text,
            first_line: body.first_line,
            separator: Separator::None,
            has_visible_open_cells: false,
            indent: usize::from(body.has_row_labels),
            width: usize::MAX,
        }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn allows_short_rows(&self) -> bool {
        !self.has_visible_open_cells
    }

    /// The lines that hold rows.
    pub fn lines(&self) -> impl Iterator<Item = Line<'a>> + use<'a> {
        let (has_visible_open_cells, separator, width) = (self.has_visible_open_cells, self.separator, self.width);
        let is_row = move |line: &Line<'_>| match separator {
            Separator::Character(separator) if has_visible_open_cells => {
                line.text.contains(|symbol: char| symbol != separator && !symbol.is_whitespace())
            }
            Separator::Character(separator) => line.text.contains(separator) || !line.text.trim().is_empty(),
            // A line of spaces that is as long as the others is a row of open cells.
            _ => !line.text.trim().is_empty() || !has_visible_open_cells && line.text.chars().count() >= width,
        };
        self.text.lines().zip(self.first_line..).map(|(text, number)| Line { number, text }).filter(is_row)
    }

    /// The character of each cell in a row. An empty field is a space, and a number such as `1.0` is its digit.
    pub fn cells(&self, line: Line<'a>) -> Box<dyn Iterator<Item = char> + 'a> {
        match self.separator {
            Separator::None => Box::new(self.without_indent(line).chars()),
            _ => Box::new(self.fields(line).skip(self.indent).map(|field| field_symbol(field).unwrap_or(' '))),
        }
    }

    /// Says so if blanks that were read as open cells may have been meant as something else.
    pub fn warning(&self) -> Option<ImportWarning> {
        if self.has_visible_open_cells {
            return None;
        }
        let is_drawn = |line: &Line<'a>| self.used_cells(*line) > 0;
        let drawn = || self.lines().filter(is_drawn);
        let are_odd_columns_blank = |line: Line<'a>| self.cells(line).skip(1).step_by(2).all(char::is_whitespace);
        if self.width >= 5 && drawn().count() > 1 && drawn().all(are_odd_columns_blank) {
            return Some(ImportWarning::MayBeSpaceSeparated);
        }
        let left = drawn().map(|line| self.leading_blanks(line)).min()?;
        let right = self.width - drawn().map(|line| self.used_cells(line)).max()?;
        let has_blank_outer_row = [self.lines().next()?, self.lines().last()?].iter().any(|line| !is_drawn(line));
        (left + right > 0 || has_blank_outer_row).then_some(ImportWarning::BlankMargin)
    }

    /// The cells of a row that has no separators.
    fn without_indent(&self, line: Line<'a>) -> &'a str {
        line.text.char_indices().nth(self.indent).map_or("", |(start, _)| &line.text[start..])
    }

    fn fields(&self, line: Line<'a>) -> Box<dyn Iterator<Item = &'a str> + 'a> {
        match self.separator {
            Separator::Character(separator) => Box::new(line.text.split(separator).map(unquoted)),
            _ => Box::new(line.text.split_whitespace()),
        }
    }

    /// Whether text of only ones is a table in which every cell is a wall, and not ones with blanks for open cells.
    fn are_ones_alone(&self) -> bool {
        let lines = || self.lines().map(|line| line.text.trim());
        let first = lines().next();
        !self.text.contains("11") && !self.text.contains("  ") && lines().all(|line| Some(line) == first)
    }

    /// Whether every row has the same number of fields.
    fn is_table(&self) -> bool {
        let mut counts = self.lines().map(|line| self.fields(line).count());
        let first = counts.next();
        counts.all(|count| Some(count) == first)
    }

    /// A tab that only indents or follows a row separates nothing.
    fn is_split_by(&self, separator: char) -> bool {
        self.lines().any(|line| line.text.trim().contains(separator))
    }

    /// Whether spaces lie between all cells. Rows of digits or dots with no space between them do not count as numbers.
    fn is_split_by_spaces(&self) -> bool {
        let is_cell = |word: &str| word.chars().count() == 1 || word.contains('.') && word.parse::<f64>().is_ok();
        let has_two_words = |line: Line<'_>| line.text.split_whitespace().nth(1).is_some();
        self.lines().any(has_two_words) && self.lines().all(|line| line.text.split_whitespace().all(is_cell))
    }

    fn check_fields(&self) -> Result<()> {
        for line in self.lines() {
            if let Some(field) = self.fields(line).skip(self.indent).find(|field| field_symbol(field).is_none()) {
                bail!(
                    "line {}: {} is not one cell; between separators, write a single character, or the number 0 or 1",
                    line.number,
                    quoted(field)
                );
            }
        }
        Ok(())
    }

    /// In a table that writes its open cells, an empty field is a value that got lost.
    fn check_no_field_is_missing(&self) -> Result<()> {
        if self.has_visible_open_cells && matches!(self.separator, Separator::Character(_)) {
            for line in self.lines() {
                let is_complete = self.cells(line).take(self.used_cells(line)).all(|symbol| symbol != ' ');
                ensure!(
                    is_complete,
                    "line {}: a cell is empty, although the other open cells are written out",
                    line.number
                );
                let length = self.used_cells(line);
                ensure!(
                    length == self.width,
                    "line {}: this row has {length} cells, and the longest has {}",
                    line.number,
                    self.width
                );
            }
        }
        Ok(())
    }

    fn leading_blanks(&self, line: Line<'a>) -> usize {
        self.cells(line).take_while(|symbol| symbol.is_whitespace()).count()
    }

    /// The number of cells in a row, without the blanks at its end.
    fn used_cells(&self, line: Line<'a>) -> usize {
        if self.separator == Separator::None {
            return self.without_indent(line).trim_end().chars().count();
        }
        let used = self.cells(line).enumerate().filter(|(_, symbol)| !symbol.is_whitespace());
        used.last().map_or(0, |(index, _)| index + 1)
    }

    fn measure_width(&mut self) {
        let mut width = self.lines().map(|line| self.used_cells(line)).max().unwrap_or(0);
        if !self.has_visible_open_cells {
            // Blanks at the end are open cells only if every row has them.
            width = width.max(self.lines().map(|line| self.cells(line).count()).min().unwrap_or(0));
        }
        self.width = width;
    }
}

fn unquoted(field: &str) -> &str {
    let field = field.trim();
    field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(field, str::trim)
}

/// The character that a field stands for, unless it is too long to be a cell.
fn field_symbol(field: &str) -> Option<char> {
    let mut symbols = field.chars();
    match (symbols.next(), symbols.next()) {
        (None, _) => Some(' '),
        (Some(symbol), None) => Some(symbol),
        // NumPy's `savetxt` writes 1.000000000000000000e+00.
        _ if field.contains(['.', 'e', 'E']) => match field.parse::<f64>().ok()? {
            0.0 => Some('0'),
            1.0 => Some('1'),
            _ => None,
        },
        _ => None,
    }
}
