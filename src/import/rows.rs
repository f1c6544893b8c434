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
    let first = start.lines().map(str::trim).find(|line| !line.is_empty()).unwrap_or_default();
    let cells = first.chars().filter(|&symbol| is_cell(symbol)).count();
    !start.contains(['=', '[']) && first.contains(['#', '.']) && 10 * cells >= 7 * first.chars().count()
}

pub fn read(text: &str) -> Result<BitVolume> {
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
    let (mut layers, mut is_new) = (Vec::<Vec<(usize, &str)>>::new(), true);
    for (line, number) in text.lines().zip(1..) {
        match layers.last_mut() {
            _ if is_blank(line) => {}
            Some(layer) if !is_new => layer.push((number, line)),
            _ => layers.push(vec![(number, line)]),
        }
        is_new = is_blank(line);
    }
    let height = layers.first().map_or(0, Vec::len);
    if let Some(layer) = layers.iter().find(|layer| layer.len() != height) {
        bail!(
            "line {}: this layer has {} rows, and the first has {height}; is the file cut short?",
            layer[0].0,
            layer.len()
        );
    }
    let mut cells = BitVolume::within_limits([widest, height, layers.len()].map(|side| side as u64))?;
    for (layer, z) in layers.iter().zip(0..) {
        for (&(number, line), y) in layer.iter().zip(0..) {
            for (symbol, x) in line.trim_end().chars().zip(0..) {
                ensure!(
                    is_cell(symbol),
                    "line {number}: {} is not a cell; write # for a wall, and . or a space for an open one",
                    quoted(&symbol.to_string())
                );
                cells.set([x, y, z], symbol == '#');
            }
            let length = line.chars().count();
            ensure!(
                !has_dots || length >= width,
                "line {number}: this row has {length} cells, and the longest has {width}"
            );
        }
    }
    Ok(cells)
}
