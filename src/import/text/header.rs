//! Finds where the rows of a text maze start, after any header of sizes or coordinates.

use anyhow::{Context, Result, ensure};

use crate::error::quoted;

/// A header gives a size, a start and a goal, perhaps with each number on a line of its own.
const MAX_HEADER_LINES: usize = 9;

/// The words that may stand before the numbers in a header.
const HEADER_WORDS: [&str; 16] = [
    "width", "height", "depth", "size", "rows", "cols", "columns", "layers", "start", "goal", "end", "finish", "exit",
    "x", "y", "z",
];

/// The text after the header.
#[derive(Clone)]
pub struct Body<'a> {
    pub text: &'a str,
    /// The number, from 1, that the first line of `text` has in the file.
    pub first_line: usize,
    /// The number of lines that were skipped, apart from empty ones.
    pub header_lines: usize,
    /// The width and the height that the header of a MovingAI map declares.
    pub moving_ai_size: Option<[usize; 2]>,
    /// The numbers in a header that does not say what they are.
    pub header_numbers: Vec<usize>,
    /// Whether each row starts with its number, as in a table that pandas wrote.
    pub has_row_labels: bool,
}

impl<'a> Body<'a> {
    pub fn whole(text: &'a str) -> Self {
        Self {
            text,
            first_line: 1,
            header_lines: 0,
            moving_ai_size: None,
            header_numbers: Vec::new(),
            has_row_labels: false,
        }
    }

    /// The first line that is not empty.
    fn peek(&self) -> Option<&'a str> {
        non_empty_lines(self.text).next()
    }

    /// Moves past the line that [`Self::peek`] gives, and returns it.
    fn take_line(&mut self) -> Option<&'a str> {
        while !self.text.is_empty() {
            let (line, rest) = self.text.split_once('\n').unwrap_or((self.text, ""));
            self.text = rest;
            self.first_line += 1;
            if !is_empty(line) {
                self.header_lines += 1;
                return Some(line);
            }
        }
        None
    }
}

pub fn skip<'a>(text: &'a str, wall_chars: Option<&str>) -> Result<Body<'a>> {
    let mut body = Body::whole(text);
    let first = body.peek().unwrap_or_default();
    if first.starts_with("type ") {
        skip_moving_ai_header(&mut body).context("its MovingAI header needs the lines type, height, width and map")?;
        return Ok(body);
    }
    // Excel names its separator in a line of its own.
    if first.starts_with("sep=") {
        body.take_line();
    }
    if body.peek().is_some_and(is_column_labels) {
        body.has_row_labels = body.take_line().is_some_and(|line| line.starts_with([',', ';', '\t']));
        return Ok(body);
    }
    let line_count = header_with_size(&body).unwrap_or_else(|| header_without_size(body.text, wall_chars));
    for _ in 0..line_count {
        let numbers = body.take_line().and_then(header_numbers).unwrap_or_default();
        body.header_numbers.extend(numbers);
    }
    check_no_footer(&body)?;
    Ok(body)
}

fn skip_moving_ai_header(body: &mut Body<'_>) -> Option<()> {
    body.take_line();
    let mut width = None;
    let mut height = None;
    loop {
        let mut words = body.take_line()?.split_whitespace();
        match words.next()? {
            "width" => width = words.next()?.parse().ok(),
            "height" => height = words.next()?.parse().ok(),
            "map" => break,
            _ => return None,
        }
    }
    body.moving_ai_size = Some([width?, height?]);
    Some(())
}

/// Whether a line numbers the columns of a table: 0, 1, 2 and so on, or from 1.
fn is_column_labels(line: &str) -> bool {
    let labels =
        || line.trim_start_matches([',', ';']).split([',', ';', '\t']).map(|label| label.trim_matches([' ', '"']));
    let counts_from = |first: usize| labels().zip(first..).all(|(label, number)| label.parse() == Ok(number));
    labels().count() >= 3 && (counts_from(0) || counts_from(1))
}

/// The numbers in a line, if it holds nothing else but the words and the punctuation of a header.
fn header_numbers(line: &str) -> Option<Vec<usize>> {
    let is_punctuation = |symbol: char| symbol.is_whitespace() || ",;:()×".contains(symbol);
    let is_number = |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
    let mut numbers = Vec::new();
    for word in line.split(is_punctuation).filter(|word| !word.is_empty()) {
        if word.split('x').all(is_number) {
            numbers.extend(word.split('x').map(|digits| digits.parse().unwrap_or(usize::MAX)));
        } else if !HEADER_WORDS.iter().any(|known| known.eq_ignore_ascii_case(word)) {
            return None;
        }
    }
    (!numbers.is_empty()).then_some(numbers)
}

/// The lines that are not empty, with their blanks trimmed.
fn non_empty_lines(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !is_empty(line))
}

fn count_fields(line: &str) -> usize {
    line.split(is_separator).filter(|field| !field.is_empty()).count()
}

/// The number of lines in a header that starts with the size of the rows after it, in any order.
fn header_with_size(body: &Body<'_>) -> Option<usize> {
    let last_row = non_empty_lines(body.text).next_back()?;
    let widths = [last_row.chars().count(), count_fields(last_row)];
    let mut rest = body.clone();
    let mut numbers = Vec::new();
    for count in 1..=MAX_HEADER_LINES {
        numbers.extend(header_numbers(rest.take_line()?)?);
        let first_layer = || rest.text.lines().skip_while(|line| is_empty(line)).take_while(|line| !line.is_empty());
        let fits = |&width: &usize| {
            width > 1 && numbers.contains(&width) && starts_with_size(&numbers, [width, first_layer().count()])
        };
        if widths.iter().any(fits) {
            return Some(count);
        }
    }
    None
}

/// Whether the width and the height are among the first three numbers.
pub fn starts_with_size(numbers: &[usize], [width, height]: [usize; 2]) -> bool {
    let count = |side: usize| numbers.iter().take(3).filter(|&&number| number == side).count();
    let needed = if width == height { 2 } else { 1 };
    height > 1 && count(width) >= needed && count(height) >= needed
}

/// The number of lines at the start that hold only numbers, and cannot be rows.
fn header_without_size(text: &str, wall_chars: Option<&str>) -> usize {
    let Some(last_row) = non_empty_lines(text).next_back() else { return 0 };
    let is_cell_digit = |symbol: char| {
        matches!(symbol, '0' | '1') || symbol.is_ascii_digit() && wall_chars.is_some_and(|walls| walls.contains(symbol))
    };
    let is_as_long_as_a_row = |line: &str| line.chars().count() == last_row.chars().count();
    let numeric = non_empty_lines(text).take(MAX_HEADER_LINES).take_while(|line| header_numbers(line).is_some());

    if !last_row.contains(|symbol: char| symbol.is_ascii_digit()) {
        let could_be_row = |line: &str| is_as_long_as_a_row(line) && line.chars().all(is_cell_digit);
        return numeric.take_while(|line| !could_be_row(line)).count();
    }
    // The rows are numbers too. A line of cell digits may be a row that lost some cells, so it cannot end the header.
    let has_form_of_row = |line: &str| {
        is_as_long_as_a_row(line) || count_fields(line) > 2 && count_fields(line) == count_fields(last_row)
    };
    let has_other_text = |line: &&str| line.contains(|symbol| !is_cell_digit(symbol) && !is_separator(symbol));
    let candidates: Vec<_> = numeric.take_while(|line| !has_form_of_row(line)).collect();
    candidates.iter().rposition(has_other_text).map_or(0, |index| index + 1)
}

/// Coordinates after the rows would be read as one more row.
fn check_no_footer(body: &Body<'_>) -> Result<()> {
    let mut lines = non_empty_lines(body.text);
    let (Some(first), Some(last)) = (lines.next(), lines.next_back()) else { return Ok(()) };
    let is_footer = header_numbers(last).is_some()
        && !first.contains(|symbol: char| symbol.is_ascii_digit())
        && first.chars().count() != last.chars().count();
    ensure!(!is_footer, "its last line, {}, seems to give numbers and not cells; remove it", quoted(last));
    Ok(())
}

fn is_separator(symbol: char) -> bool {
    symbol.is_whitespace() || ",;".contains(symbol)
}

/// A spreadsheet writes an empty row as separators alone.
fn is_empty(line: &str) -> bool {
    line.chars().all(is_separator)
}
