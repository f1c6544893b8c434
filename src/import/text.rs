//! Reads a maze as text: rows of `#` for walls and of `.` or space for open cells, with a blank line between two layers.

use anyhow::{Result, bail, ensure};

use crate::error::quoted;
use crate::maze::BitVolume;

/// What `slice` may print for an open cell, besides a dot.
const OPEN_CELL_MARKS: &str = "<>x!";
const NO_BREAK_SPACE: char = '\u{a0}';

/// Reads text whose line ends are plain.
pub fn read(text: &str) -> Result<BitVolume> {
    check_symbols(text)?;
    // Where a space is a cell, an editor may have removed those at the ends of rows.
    let has_dots = text.contains('.');
    let longest_row = text.lines().map(|line| line.trim_end().chars().count()).max().unwrap_or(0);
    let width = if has_dots {
        longest_row
    } else {
        // Trailing spaces count as far as every row has them.
        let filled_lines = text.lines().filter(|line| !line.trim().is_empty());
        let shortest_line = filled_lines.map(|line| line.chars().count()).min().unwrap_or(0);
        shortest_line.max(longest_row)
    };
    // Without dots, a long enough line of spaces is a row of open cells.
    let is_blank = |line: &str| line.trim().is_empty() && (has_dots || line.chars().count() < longest_row);

    // The rows are gone through twice, so that none need be stored.
    let [height, depth] = measure_layers(rows(text, is_blank))?;
    let mut cells = BitVolume::within_limits([width, height, depth].map(|side| side as u64))?;
    for Row { line, line_number, y, z } in rows(text, is_blank) {
        for (symbol, x) in line.trim_end().chars().zip(0..) {
            cells.set([x, y as i32, z as i32], symbol == '#');
        }
        let length = line.chars().count();
        ensure!(
            !has_dots || length >= longest_row,
            "line {line_number}: this row has {length} cells, and the longest has {longest_row}"
        );
    }
    Ok(cells)
}

/// Whether a text that starts like this is meant as rows. A scene has a key or a section, and words in its comments.
pub fn looks_like_rows(start: &str) -> bool {
    if start.contains(['=', '[']) {
        return false;
    }
    let lines = || start.lines().map(str::trim).filter(|line| !line.is_empty());
    if lines().next().is_some_and(|first| first.contains(['#', '.']) && looks_like_row(first)) {
        return true;
    }
    let row_count = lines().filter(|line| looks_like_row(line)).count();
    2 * row_count > lines().count().max(1)
}

/// Whether at least 70% of a line's symbols could be cells.
fn looks_like_row(line: &str) -> bool {
    // Cells in other notations count too, so that they get this reader's advice and not a scene's error.
    let is_like_cell = |&symbol: &char| is_cell(symbol) || symbol.is_ascii_digit() || "+-|,\t█".contains(symbol);
    10 * line.chars().filter(is_like_cell).count() >= 7 * line.chars().count()
}

fn is_cell(symbol: char) -> bool {
    matches!(symbol, '#' | '.' | ' ' | NO_BREAK_SPACE) || OPEN_CELL_MARKS.contains(symbol)
}

fn check_symbols(text: &str) -> Result<()> {
    for (line, number) in text.lines().zip(1usize..) {
        if let Some(symbol) = line.trim_end().chars().find(|&symbol| !is_cell(symbol)) {
            bail!(
                "line {number}: {} is not a cell; a maze as text has only # for a wall, and . or a space for an open one",
                quoted(&symbol.to_string())
            );
        }
    }
    Ok(())
}

/// A line of the text that is a row of cells, and its position in the volume.
#[derive(Clone, Copy)]
struct Row<'a> {
    line: &'a str,
    line_number: usize,
    y: usize,
    z: usize,
}

/// The rows of a text. One or more blank lines start a new layer.
fn rows(text: &str, is_blank: impl Fn(&str) -> bool) -> impl Iterator<Item = Row<'_>> {
    let mut previous: Option<Row<'_>> = None;
    let lines = text.lines().zip(1usize..).filter(move |(line, _)| !is_blank(line));
    lines.map(move |(line, line_number)| {
        let [y, z] = match previous {
            None => [0, 0],
            Some(previous) if line_number == previous.line_number + 1 => [previous.y + 1, previous.z],
            Some(previous) => [0, previous.z + 1],
        };
        let row = Row { line, line_number, y, z };
        previous = Some(row);
        row
    })
}

/// The number of rows in a layer, and the number of layers. Fails if the layers differ in height.
fn measure_layers<'a>(rows: impl Iterator<Item = Row<'a>>) -> Result<[usize; 2]> {
    let mut rows = rows.peekable();
    let mut height = 0;
    let mut depth = 0;
    while let Some(row) = rows.next() {
        let ends_layer = rows.peek().is_none_or(|next| next.z != row.z);
        if !ends_layer {
            continue;
        }
        let row_count = row.y + 1;
        if row.z == 0 {
            height = row_count;
        }
        depth = row.z + 1;
        let first_line = row.line_number - row.y;
        ensure!(
            row_count == height,
            "line {first_line}: this layer has {row_count} rows, and the first has {height}; is the file cut short?"
        );
    }
    Ok([height, depth])
}
