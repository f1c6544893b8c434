//! Finds where the rows of a text maze start, after any header of sizes or coordinates.

use anyhow::{Context, Result};

/// In a map of the MovingAI benchmarks, these are out of bounds, trees and water. All else can be walked on.
pub const MOVING_AI_WALLS: &str = "@OTW";

/// A header gives a size, a start and a goal, perhaps with each number on a line of its own.
const MAX_HEADER_LINES: usize = 9;

/// The words that may stand before the numbers in a header.
const HEADER_WORDS: [&str; 16] = [
    "width", "height", "depth", "size", "rows", "cols", "columns", "layers", "start", "goal", "end", "finish", "exit",
    "x", "y", "z",
];

/// The text after the header.
pub struct Body<'a> {
    pub text: &'a str,
    /// The number, from 1, that the first line of `text` has in the file.
    pub first_line: usize,
    /// The number of lines that were skipped, apart from empty ones.
    pub header_lines: usize,
    pub is_moving_ai: bool,
    /// The width and the height, if the header says which is which.
    pub declared_size: Option<[usize; 2]>,
    /// Whether each row starts with its number, as in a table that pandas wrote.
    pub has_row_labels: bool,
}

impl<'a> Body<'a> {
    pub fn whole(text: &'a str) -> Self {
        Self { text, first_line: 1, header_lines: 0, is_moving_ai: false, declared_size: None, has_row_labels: false }
    }

    /// The first line that is not empty.
    fn peek(&self) -> Option<&'a str> {
        self.text.lines().map(str::trim).find(|line| !is_empty(line))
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
    for _ in 0..count_lines_of_numbers(body.text, wall_chars) {
        body.take_line();
    }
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
    body.is_moving_ai = true;
    body.declared_size = Some([width?, height?]);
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
fn header_numbers(line: &str) -> Option<Vec<&str>> {
    let is_punctuation = |symbol: char| symbol.is_whitespace() || ",;:()×".contains(symbol);
    let is_number = |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
    let mut numbers = Vec::new();
    for word in line.split(is_punctuation).filter(|word| !word.is_empty()) {
        if word.split('x').all(is_number) {
            numbers.extend(word.split('x'));
        } else if !HEADER_WORDS.iter().any(|known| known.eq_ignore_ascii_case(word)) {
            return None;
        }
    }
    (!numbers.is_empty()).then_some(numbers)
}

/// The number of lines at the start, apart from empty ones, that give sizes or coordinates.
fn count_lines_of_numbers(text: &str, wall_chars: Option<&str>) -> usize {
    let lines = || text.lines().map(str::trim).filter(|line| !is_empty(line));
    let Some(last) = lines().next_back() else { return 0 };
    // A letter in a row of numbers marks the goal, and counts as one more number here.
    let has_digits = last.contains(['0', '1']);
    let last = &last.replace(|symbol: char| has_digits && symbol.is_ascii_alphabetic(), "0");
    let numeric = lines().take(MAX_HEADER_LINES + 1).map_while(header_numbers);
    let Some(last_row) = header_numbers(last) else {
        // The rows are not numbers, so all lines of numbers before them are a header, unless they could be rows too.
        let header: Vec<_> = numeric.collect();
        let are_rows =
            lines().take(header.len()).all(|line| line.chars().count() == last.chars().count() && is_binary(line));
        let are_chosen_walls = wall_chars.is_some_and(|walls| walls.contains(|wall: char| wall.is_ascii_digit()));
        return if are_rows || are_chosen_walls || header.len() > MAX_HEADER_LINES { 0 } else { header.len() };
    };

    // The rows are numbers too, so the header is what has another form than the last row.
    let is_like_row = |numbers: &Vec<&str>| numbers.iter().map(|n| n.len()).eq(last_row.iter().map(|n| n.len()));
    let header: Vec<_> = numeric.take_while(|numbers| !is_like_row(numbers)).collect();
    let width: usize = last_row.iter().map(|number| number.len()).sum();
    let height = lines().count() - header.len();
    // Lines of only 0 and 1 may be rows that lost some cells, so they count only if they start with the size.
    let starts_with_size = header.first().is_some_and(|numbers| {
        numbers.len() <= 3 && numbers[0].parse().is_ok_and(|size: usize| size > 1 && (size == width || size == height))
    });
    let is_short = |numbers: &Vec<&str>| numbers.len() <= 6 && numbers.iter().all(|number| number.len() <= 5);
    let has_other_digits = header.iter().flatten().any(|number| !is_binary(number));
    let is_header = header.iter().all(is_short) && (starts_with_size || has_other_digits);
    if is_header && header.len() <= MAX_HEADER_LINES { header.len() } else { 0 }
}

/// A spreadsheet writes an empty row as separators alone.
fn is_empty(line: &str) -> bool {
    line.chars().all(|symbol| symbol.is_whitespace() || ",;".contains(symbol))
}

fn is_binary(text: &str) -> bool {
    text.chars().all(|symbol| matches!(symbol, '0' | '1'))
}
