//! Sets aside the titles and headers round the rows of a text maze, and checks any size that they give.

use std::collections::{BTreeMap, BTreeSet};

use super::grid::{Line, SAMPLED_LINES, SEPARATORS, Symbol};
use crate::error::{Result, bail, ensure, quoted};

const MAX_HEADER_LINES: usize = 16;
const SIZE_WORDS: [&str; 9] = ["width", "height", "depth", "size", "rows", "cols", "columns", "layers", "x"];

#[derive(Default)]
pub struct Header {
    pub is_moving_ai: bool,
    /// The numbers in each line that may give a size.
    numbers: Vec<Vec<u64>>,
}

/// The header, and the lines between it and any footer. `walls` are the characters that the user has named.
pub fn split<'a>(lines: &'a [Line<'a>], walls: &str) -> Result<(Header, &'a [Line<'a>])> {
    let filled: Vec<_> = lines.iter().filter(|line| fields(line.text).next().is_some()).collect();
    let usual = UsualRow::of(&filled, walls);
    let map_line = filled.iter().take(MAX_HEADER_LINES).position(|line| line.text.trim() == "map");
    let map_line = map_line.filter(|_| filled[0].text.starts_with("type "));
    let titles = filled.iter().take(MAX_HEADER_LINES).take_while(|line| usual.is_remark(line.text)).count();
    // In a table whose every row counts up, the first row does not number the columns.
    let is_ramp = filled.len() > 1 && filled[..2].iter().all(|line| first_of_count(line.text).is_some());
    let mut start = map_line.map_or(if is_ramp { 0 } else { titles }, |index| index + 1);
    // Among numbers, a short last line may be a row that is cut short.
    let is_footer = |text: &str| usual.is_remark(text) && (!usual.has_digits || has_word(text, walls));
    let footers = filled[start..].iter().rev().take(MAX_HEADER_LINES).take_while(|line| is_footer(line.text)).count();
    let end = filled.len() - if map_line.is_some() { 0 } else { footers };

    // A header of numbers may look like rows of numbers. It shows itself by giving the size of what follows.
    let numbers_before = |index: usize| filled[..index].iter().filter_map(|line| size_numbers(line.text)).collect();
    let may_give_size = |text: &str| {
        let is_told_from_rows =
            !usual.has_shape(text) || !usual.symbols.iter().any(|symbol| matches!(symbol, '2'..='9'));
        size_numbers(text).is_some_and(|numbers| numbers.len() <= 4 && is_told_from_rows)
    };
    let numeric = filled[start..end].iter().take(MAX_HEADER_LINES).take_while(|line| may_give_size(line.text));
    let gives_size = |&first: &usize| {
        let numbers: Vec<_> = numbers_before(first);
        let height = filled[first..end].iter().zip(0..).take_while(|(line, y)| line.number == filled[first].number + y);
        let height = height.count();
        let fits = |&width: &usize| width > 1 && has_sides(&numbers.concat(), [width as u64, height as u64]);
        height > 1 && [usual.length, usual.field_count].iter().any(fits)
    };
    start = (start..=start + numeric.count()).find(gives_size).unwrap_or(start);

    ensure!(end - start > 1 || filled.len() == 1 || map_line.is_some(), "it has no rows of cells");
    if let Some(line) = filled[start..end].iter().find(|line| !usual.has_shape(line.text) && has_word(line.text, walls))
    {
        bail!("line {}: {} is not a row of cells, and a file can hold only one maze", line.number, quoted(line.text));
    }
    let first = start.checked_sub(1).map_or(0, |last| filled[last].number);
    let rows = &lines[first..filled.get(end).map_or(lines.len(), |footer| footer.number - 1)];
    Ok((Header { is_moving_ai: map_line.is_some(), numbers: numbers_before(start) }, rows))
}

impl Header {
    /// Divides rows that have no empty lines into layers, if the header counts layers, rows and columns.
    pub fn split_into_layers(&self, size: [u64; 3]) -> [u64; 3] {
        let (Some(&[first, rows, last]), [width, height, 1]) = (self.numbers.first().map(Vec::as_slice), size) else {
            return size;
        };
        let fits = |[layers, columns]: &[u64; 2]| *columns == width && layers.checked_mul(rows) == Some(height);
        [[first, last], [last, first]].into_iter().find(fits).map_or(size, |[layers, _]| [width, rows, layers])
    }

    pub fn check(&self, [width, height, depth]: [u64; 3]) -> Result<()> {
        let Some(first) = self.numbers.first() else { return Ok(()) };
        let all = self.numbers.concat();
        // Some count the rooms between the walls.
        let gives = |numbers| {
            has_sides(numbers, [width, height])
                || has_sides(numbers, [width / 2, height / 2]) && width * height % 2 == 1
        };
        let is_cell = |line: &Vec<u64>| line.len() == 2 && line.iter().all(|&at| at < width.max(height) && at != width);
        let fits = match first[..] {
            [number] if all.len() == 1 => number == height || number == 1,
            [a, b, c] => {
                gives(first)
                    && (a.saturating_mul(b).saturating_mul(c) == width * height * depth
                        || depth == 1 && gives(&first[..2]))
            }
            _ => gives(&all) || self.numbers.len() > 1 && self.numbers.iter().all(is_cell),
        };
        let layers = if depth > 1 { format!("{depth} layers of ") } else { String::new() };
        let claim: Vec<_> = all.iter().take(3).map(u64::to_string).collect();
        ensure!(
            fits,
            "its header says {}, but it has {layers}{height} rows of {width} cells; is it cut short?",
            claim.join(" ")
        );
        Ok(())
    }
}

/// What most lines have in common.
struct UsualRow<'a> {
    length: usize,
    field_count: usize,
    symbols: BTreeSet<char>,
    has_digits: bool,
    walls: &'a str,
}

impl<'a> UsualRow<'a> {
    fn of(lines: &[&Line<'_>], walls: &'a str) -> Self {
        let sample = || lines.iter().take(SAMPLED_LINES).map(|line| line.text);
        let commonest = |measure: fn(&str) -> usize| {
            // Very short lines count for less, since a header may have more of them than a small maze has rows.
            let weights = tally(sample().map(measure)).into_iter().map(|(value, count)| (count * value.min(4), value));
            weights.max().map_or(0, |(_, value)| value)
        };
        let (length, field_count) = (commonest(length), commonest(|text| fields(text).count()));
        let mut usual = Self { length, field_count, symbols: BTreeSet::new(), has_digits: false, walls };
        let rows: Vec<_> = sample().filter(|text| usual.has_shape(text)).collect();
        let counts = tally(rows.iter().flat_map(|text| text.chars().take(SAMPLED_LINES).collect::<BTreeSet<_>>()));
        usual.symbols =
            counts.into_iter().filter(|(_, count)| 2 * count > rows.len()).map(|(symbol, _)| symbol).collect();
        usual.has_digits = usual.symbols.iter().any(char::is_ascii_digit);
        usual
    }

    fn has_shape(&self, text: &str) -> bool {
        length(text) == self.length || self.field_count > 2 && fields(text).count() == self.field_count
    }

    /// Whether a line is words, numbers or an underline, and not cells.
    fn is_remark(&self, text: &str) -> bool {
        let visible: String = fields(text).collect();
        let is_unusual = |symbol: char| !self.symbols.contains(&symbol) && !self.walls.contains(symbol);
        let is_foreign = |&symbol: &char| symbol.is_alphanumeric() && is_unusual(symbol) && !"xX".contains(symbol);
        let foreign: Vec<_> = visible.chars().filter(is_foreign).collect();
        let is_mostly_foreign = 2 * foreign.len() >= visible.chars().count();
        if numbers_columns(text) || visible.chars().all(|symbol| "=-`".contains(symbol) && is_unusual(symbol)) {
            return true;
        }
        // A row of a table stays a row if one of its cells is spoilt.
        let numbers = fields(text).filter(|field| field.parse::<f64>().is_ok()).count();
        if self.has_digits
            && self.field_count > 3
            && numbers + 1 >= self.field_count
            && visible.contains(char::is_alphabetic)
        {
            return false;
        }
        if !self.has_shape(text) {
            // A letter or two may mark a start in a row whose trailing blanks are gone.
            let is_mark = visible.len() <= 2 && foreign.iter().all(char::is_ascii_alphabetic);
            let is_unlike_rows = is_mostly_foreign || !foreign.is_empty() && visible.chars().all(is_unusual);
            return has_word(text, self.walls) || is_unlike_rows && !is_mark;
        }
        let letters: BTreeSet<_> = foreign.iter().filter(|symbol| symbol.is_alphabetic()).collect();
        let names_columns =
            text.trim().contains(SEPARATORS) && fields(text).any(|field| Symbol::of_field(field).is_none());
        let is_size = !self.has_digits && size_numbers(text).is_some_and(|numbers| numbers.len() > 1);
        !letters.is_empty() && names_columns || is_mostly_foreign && (letters.len() >= 3 || is_size)
    }
}

fn tally<T: Ord>(items: impl Iterator<Item = T>) -> BTreeMap<T, usize> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}

fn length(text: &str) -> usize {
    text.trim_end().chars().count()
}

fn fields(text: &str) -> impl Iterator<Item = &str> + Clone {
    let is_separator = |symbol: char| symbol.is_whitespace() || symbol == '"' || SEPARATORS.contains(&symbol);
    text.split(is_separator).filter(|field| !field.is_empty())
}

/// Whether three different letters stand together.
fn has_word(text: &str, walls: &str) -> bool {
    let mut runs = text.split(|symbol: char| !symbol.is_alphabetic() || walls.contains(symbol));
    runs.any(|run| run.len() >= 3 && run.chars().collect::<BTreeSet<_>>().len() >= 3 && Symbol::of_field(run).is_none())
}

/// Whether a line numbers the columns, from 0 or from 1.
fn numbers_columns(text: &str) -> bool {
    first_of_count(text).is_some_and(|first| first <= 1) || text.trim().starts_with("0123")
}

/// The first number of a line whose fields count up by one.
fn first_of_count(text: &str) -> Option<u64> {
    let first: u32 = fields(text).next()?.parse().ok()?;
    let counts = fields(text).zip(u64::from(first)..).all(|(field, number)| field.parse() == Ok(number));
    (counts && fields(text).count() >= 3).then_some(first.into())
}

/// The numbers in a line, if it has no other words than those of a size.
fn size_numbers(text: &str) -> Option<Vec<u64>> {
    let is_size_word = |word: &str| SIZE_WORDS.iter().any(|known| known.eq_ignore_ascii_case(word));
    let words = text
        .split(|symbol: char| !symbol.is_alphanumeric() && symbol != '.')
        .filter(|word| !word.is_empty() && !is_size_word(word));
    let number = |digits: &str| digits.parse().ok().filter(|number: &u64| number.to_string() == digits);
    let numbers: Vec<_> = words.flat_map(|word| word.split('x')).map(number).collect::<Option<_>>()?;
    (!numbers.is_empty() && !numbers_columns(text)).then_some(numbers)
}

/// Whether the width and the height are among the first three numbers.
fn has_sides(numbers: &[u64], [width, height]: [u64; 2]) -> bool {
    let count = |side: u64| numbers.iter().take(3).filter(|&&number| number == side).count();
    count(width) > usize::from(width == height) && count(height) > 0
}
