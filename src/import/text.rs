//! Rows of `#` for walls and of `.` or space for open cells, with a blank line between two layers.

use anyhow::{Result, bail, ensure};

use crate::error::quoted;
use crate::maze::BitVolume;

/// What `slice` may print for an open cell, beside a dot.
const SIGNS: &str = "<>x!";

fn is_cell(symbol: char) -> bool {
    matches!(symbol, '#' | '.' | ' ' | '\u{a0}') || SIGNS.contains(symbol)
}

/// Whether a text that starts like this is meant as rows. A scene has a key or a section, and words in its comments.
pub fn looks_like_rows(start: &str) -> bool {
    // Cells in other notations count too, so that they get our cure and not a scene's error.
    let is_like_cell = |&symbol: &char| is_cell(symbol) || symbol.is_ascii_digit() || "+-|,\t█".contains(symbol);
    let is_row = |line: &&str| 10 * line.chars().filter(is_like_cell).count() >= 7 * line.chars().count();
    let lines = || start.lines().map(str::trim).filter(|line| !line.is_empty());
    let starts_as_ours = lines().next().is_some_and(|first| first.contains(['#', '.']) && is_row(&first));
    !start.contains(['=', '[']) && (starts_as_ours || 2 * lines().filter(is_row).count() > lines().count().max(1))
}

pub fn read(text: &str) -> Result<BitVolume> {
    for (line, number) in text.lines().zip(1usize..) {
        if let Some(symbol) = line.trim_end().chars().find(|&symbol| !is_cell(symbol)) {
            bail!(
                "line {number}: {} is not a cell; a maze as text has only # for a wall, and . or a space for an open one",
                quoted(&symbol.to_string())
            );
        }
    }
    // Where a space is a cell, an editor may have taken those at the ends of rows.
    let has_dots = text.contains('.');
    let width = text.lines().map(|line| line.trim_end().chars().count()).max().unwrap_or(0);
    let is_blank = |line: &str| line.trim().is_empty() && (has_dots || line.chars().count() < width);
    let widest = if has_dots {
        width
    } else {
        text.lines()
            .filter(|line| !line.trim().is_empty())
            .map(|line| line.chars().count())
            .min()
            .unwrap_or(0)
            .max(width)
    };
    // Each row with its line's number, its y and its z. They are gone through twice, so that none need be held.
    let rows = || {
        let lines = text.lines().zip(1usize..).filter(|(line, _)| !is_blank(line));
        lines.scan(None, |before: &mut Option<[usize; 3]>, (line, number)| {
            let follow =
                |[last, y, z]: [usize; 3]| if number == last + 1 { [number, y + 1, z] } else { [number, 0, z + 1] };
            Some((line, *before.insert(before.map_or([number, 0, 0], follow))))
        })
    };
    let (mut places, mut height, mut depth) = (rows().map(|(_, place)| place).peekable(), 0, 0);
    while let Some([number, y, z]) = places.next() {
        if places.peek().is_none_or(|next| next[2] != z) {
            (height, depth) = (if z == 0 { y + 1 } else { height }, z + 1);
            ensure!(
                y + 1 == height,
                "line {}: this layer has {} rows, and the first has {height}; is the file cut short?",
                number - y,
                y + 1
            );
        }
    }
    let mut cells = BitVolume::within_limits([widest, height, depth].map(|side| side as u64))?;
    for (line, [number, y, z]) in rows() {
        for (symbol, x) in line.trim_end().chars().zip(0..) {
            cells.set([x, y as i32, z as i32], symbol == '#');
        }
        let length = line.chars().count();
        ensure!(
            !has_dots || length >= width,
            "line {number}: this row has {length} cells, and the longest has {width}"
        );
    }
    Ok(cells)
}
