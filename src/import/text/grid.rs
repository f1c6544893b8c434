//! Splits the rows of a text maze into cells, each of which holds a symbol.

use std::collections::BTreeSet;
use std::fmt;

use rayon::prelude::*;

use crate::error::{Result, bail, ensure, quoted};
use crate::progress::Progress;

pub const SEPARATORS: [char; 3] = ['\t', ';', ','];
/// How a file is written is judged from this many lines, and as many cells of each.
pub const SAMPLED_LINES: usize = 256;
pub const BLANK: usize = b' ' as usize;
const ASCII_COUNT: usize = 128;

#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// Counted from 1, in the whole file.
    pub number: usize,
    pub text: &'a str,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    Character(char),
    /// A number that is not a single digit.
    Number(f64),
}

impl Symbol {
    /// What a field between separators stands for, unless it is too long to be a cell.
    pub fn of_field(field: &str) -> Option<Self> {
        let mut characters = field.chars();
        let number = match (characters.next(), characters.next()) {
            (character, None) => return Some(Self::Character(character.unwrap_or(' '))),
            _ if field.eq_ignore_ascii_case("true") => 1.0,
            _ if field.eq_ignore_ascii_case("false") => 0.0,
            _ => field.parse().ok()?,
        };
        let digit = char::from_digit(number as u32, 10).filter(|_| f64::from(number as u32) == number);
        Some(digit.map_or(Self::Number(number), Self::Character))
    }

    /// What is not a number is NaN, and so above no threshold.
    pub fn value(self) -> f64 {
        match self {
            Self::Character(character) => character.to_digit(10).map_or(f64::NAN, f64::from),
            Self::Number(number) => number,
        }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Character(character) => character.fmt(out),
            Self::Number(number) => number.fmt(out),
        }
    }
}

pub struct Row {
    pub line: usize,
    /// The ASCII code of each cell, or 0 for any other symbol. A large table is read much faster as bytes.
    pub cells: Vec<u8>,
    /// The index of each cell's symbol if that is not ASCII, or else 0. It ends at the last such cell.
    pub others: Vec<u32>,
    /// The number of cells without the blanks at the end.
    pub used: usize,
}

impl Row {
    /// The index of a cell's symbol. There are blanks beyond the row's end.
    #[inline]
    pub fn symbol(&self, x: usize) -> usize {
        let other = self.others.get(x).map_or(0, |&index| index as usize);
        self.cells.get(x).map_or(BLANK, |&code| usize::from(code) + other)
    }
}

pub struct Grid {
    /// The first are those of ASCII, in order.
    pub symbols: Vec<Symbol>,
    /// How often each symbol occurs.
    pub counts: Vec<usize>,
    /// Whether open cells are written as `.` or `0`, so that blanks round them mean nothing.
    pub writes_open_cells: bool,
    pub separator: Option<char>,
    pub rows: Vec<Row>,
}

impl Grid {
    /// If it `is_literal`, each character is a cell.
    pub fn split(lines: &[Line<'_>], walls: &str, is_literal: bool, progress: &Progress) -> Result<Self> {
        let separator = separator(lines, walls).filter(|_| !is_literal);
        let symbols = (0..ASCII_COUNT as u8).map(|code| Symbol::Character(code.into())).collect();
        let mut grid =
            Self { symbols, counts: vec![0; ASCII_COUNT], writes_open_cells: false, separator, rows: vec![] };
        progress.begin("Reading", lines.len() as u64);
        // Batches bound the memory that the symbols of a table of fractions take before they are numbered.
        for batch in lines.chunks(SAMPLED_LINES) {
            let rows: Vec<_> = batch.par_iter().map(|line| SplitLine::new(line, separator, is_literal)).collect();
            for (line, split) in batch.iter().zip(rows) {
                grid.add_row(line.number, split?);
            }
            progress.advance(batch.len() as u64)?;
        }
        grid.drop_row_numbers();
        grid.writes_open_cells = grid.count('.') + grid.count('0') > 0 && !walls.contains(' ');
        Ok(grid)
    }

    fn add_row(&mut self, line: usize, SplitLine { cells, counts, others }: SplitLine) {
        let mut indices = vec![0; others.last().map_or(0, |(x, _)| x + 1)];
        self.counts.iter_mut().zip(counts.iter()).for_each(|(total, &count)| *total += count as usize);
        for (x, symbol) in others {
            // Only the first few symbols are looked up, since a table may have millions.
            let known = self.symbols[ASCII_COUNT..].iter().take(ASCII_COUNT).position(|known| *known == symbol);
            let index = known.map_or(self.symbols.len(), |index| ASCII_COUNT + index);
            if known.is_none() {
                self.symbols.push(symbol);
                self.counts.push(0);
            }
            self.counts[index] += 1;
            indices[x] = index as u32;
        }
        let used = cells.iter().rposition(|&cell| cell as usize != BLANK).map_or(0, |last| last + 1);
        self.rows.push(Row { line, cells, others: indices, used });
    }

    /// pandas and R start each row with its number. A first column is no such thing if the second counts up too.
    fn drop_row_numbers(&mut self) {
        let drawn = || self.rows.iter().filter(|row| row.used > 0);
        let value = |row: &Row, x: usize| self.symbols[row.symbol(x)].value();
        let counts_from =
            |x: usize, first: u32| drawn().zip(first..).all(|(row, number)| value(row, x) == f64::from(number));
        let is_numbered = (0..=1).any(|first| counts_from(0, first) && !counts_from(1, first + 1));
        if self.separator.is_some() && drawn().count() >= 3 && is_numbered {
            for row in self.rows.iter_mut().filter(|row| row.used > 0) {
                self.counts[row.symbol(0)] -= 1;
                row.cells.remove(0);
                row.others.drain(..row.others.len().min(1));
                row.used -= 1;
            }
        }
    }

    pub fn count(&self, ascii: char) -> usize {
        self.counts[ascii as usize]
    }

    /// Whether the symbol with this index is one of the characters.
    pub fn is(&self, symbol: usize, characters: &str) -> bool {
        matches!(self.symbols[symbol], Symbol::Character(character) if characters.contains(character))
    }

    pub fn symbols_among(&self, characters: &str) -> Vec<bool> {
        (0..self.symbols.len()).map(|symbol| self.is(symbol, characters)).collect()
    }

    /// Whether most cells that are not blank hold numbers.
    pub fn is_numeric(&self) -> bool {
        let numbers = self.symbols.iter().zip(&self.counts).filter(|(symbol, _)| !symbol.value().is_nan());
        2 * numbers.map(|(_, count)| count).sum::<usize>() > self.counts.iter().sum::<usize>() - self.count(' ')
    }
}

/// The cells of one line. Those outside ASCII get their indices later, so that lines can be split in parallel.
struct SplitLine {
    cells: Vec<u8>,
    counts: Box<[u32; ASCII_COUNT]>,
    others: Vec<(usize, Symbol)>,
}

impl SplitLine {
    fn new(&Line { number, text }: &Line<'_>, separator: Option<char>, is_literal: bool) -> Result<Self> {
        let mut split = Self { cells: Vec::new(), counts: Box::new([0; ASCII_COUNT]), others: Vec::new() };
        let Some(separator) = separator else {
            ensure!(is_literal || !text.trim().contains('\t'), "line {number}: a tab has no width; write spaces");
            split.cells.reserve(text.len());
            text.chars().for_each(|character| split.push(Symbol::Character(character)));
            return Ok(split);
        };
        // Most tables have a digit for each cell, and those need no parsing.
        let pairs = text.as_bytes().as_chunks().0;
        let is_digit = |&[digit, after]: &[u8; 2]| digit.is_ascii_digit() & (after == separator as u8);
        let groups = pairs.chunks(64).take_while(|group| group.iter().fold(true, |all, pair| all & is_digit(pair)));
        split.cells.reserve(pairs.len() + 1);
        let digits = &mut split.cells;
        digits.extend(pairs[..groups.map(<[_]>::len).sum()].iter().map(|&[digit, _]| digit));
        for digit in b'0'..=digits.iter().copied().max().unwrap_or(0) {
            split.counts[usize::from(digit)] = digits.iter().map(|&other| u32::from(other == digit)).sum();
        }
        for field in fields(&text[2 * digits.len()..], separator) {
            let Some(symbol) = Symbol::of_field(field) else {
                bail!("line {number}: {} is not a number or one character", quoted(field))
            };
            split.push(symbol);
        }
        Ok(split)
    }

    #[inline]
    fn push(&mut self, symbol: Symbol) {
        let index = match symbol {
            Symbol::Character(character) if character.is_whitespace() => BLANK,
            Symbol::Character(character) if character.is_ascii() => character as usize,
            _ => {
                self.others.push((self.cells.len(), symbol));
                return self.cells.push(0);
            }
        };
        self.counts[index] += 1;
        self.cells.push(index as u8);
    }
}

/// What lies between the cells of a row, if anything does. A space stands for any number of blanks.
fn separator(lines: &[Line<'_>], walls: &str) -> Option<char> {
    let rows: Vec<_> =
        lines.iter().map(|line| line.text).filter(|text| !text.trim().is_empty()).take(SAMPLED_LINES).collect();
    let splits_most = |separator: char| {
        let is_split = |text: &&&str| {
            text.contains(separator)
                && fields(text, separator).take(SAMPLED_LINES).all(|field| Symbol::of_field(field).is_some())
        };
        let is_inside = rows.iter().any(|text| text.trim().contains(separator));
        is_inside && 2 * rows.iter().filter(is_split).count() >= rows.len()
    };
    let is_in_every_row =
        |&separator: &char| walls.is_empty() && rows.iter().all(|text| text.trim().contains(separator));
    let found = SEPARATORS.into_iter().find(|&separator| !walls.contains(separator) && splits_most(separator));
    found.or(SEPARATORS.into_iter().find(is_in_every_row)).or_else(|| {
        let kinds: BTreeSet<_> = rows.iter().flat_map(|text| text.trim().chars().take(SAMPLED_LINES)).collect();
        let counts: BTreeSet<_> = rows.iter().map(|text| text.split_whitespace().count()).collect();
        let is_table = kinds.len() > 2 && counts.last() > Some(&1) && (counts.len() == 1 || kinds.contains(&'0'));
        let are_cells =
            || rows.iter().flat_map(|text| text.split_whitespace()).all(|word| Symbol::of_field(word).is_some());
        (is_table && !walls.contains(' ') && are_cells()).then_some(' ')
    })
}

fn fields(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let is_separator = move |symbol: char| symbol == separator || separator == ' ' && symbol.is_whitespace();
    let fields = text.split(is_separator).filter(move |field| separator != ' ' || !field.is_empty());
    fields.map(str::trim).map(|field| field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(field))
}
