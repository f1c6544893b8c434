//! Reads a maze that is written as text: a line for each row, and an empty line between two layers.
//!
//! People write these in many notations. Reading takes three steps: `header` skips what comes before the rows,
//! `layout` finds how a row is split into cells, and `symbols` finds what each cell means. Text that fits no notation
//! is refused, because a wrong guess would give a maze that looks plausible.

mod header;
mod layout;
mod symbols;
#[cfg(test)]
mod tests;

use anyhow::{Result, bail, ensure};

use super::ImportWarning;
use crate::maze::BitVolume;
use crate::progress::Progress;
use layout::{Layout, Line};
use symbols::Symbols;

/// A row of the maze, with its place.
struct Row<'a> {
    line: Line<'a>,
    y: usize,
    z: usize,
}

/// Reads text in any notation. With `wall_chars`, exactly those characters are walls.
pub fn read(
    text: &str,
    wall_chars: Option<&str>,
    warnings: &mut Vec<ImportWarning>,
    progress: &Progress,
) -> Result<BitVolume> {
    let body = header::skip(text, wall_chars)?;
    if body.header_lines > 0 && body.moving_ai_size.is_none() {
        warnings.push(ImportWarning::SkippedHeader { lines: body.header_lines });
    }
    let layout = Layout::detect(&body, wall_chars)?;
    let symbols = match wall_chars {
        Some(walls) => Symbols::chosen(walls),
        None if body.moving_ai_size.is_some() => Symbols::moving_ai(&layout)?,
        None => Symbols::detect(&layout, warnings)?,
    };
    let cells = fill(&layout, &symbols, progress)?;
    let [width, height, depth] = cells.size();
    if let Some(declared) = body.moving_ai_size {
        ensure!(
            [width, height, depth] == [declared[0], declared[1], 1],
            "its header says {}x{}, but its rows make {width}x{height}; is the file cut short?",
            declared[0],
            declared[1]
        );
    }
    if body.header_numbers.first_chunk::<2>().is_some_and(|size| size.contains(&width))
        && !header::starts_with_size(&body.header_numbers, [width, height])
    {
        warnings.push(ImportWarning::HeaderHasOtherHeight { height });
    }
    if height == 1 && depth > 2 {
        warnings.push(ImportWarning::MayBeDoubleSpaced);
    }
    warnings.extend(layout.warning());
    Ok(cells)
}

/// Reads text as scenes of version 2 did: each character is a cell, and only `#` is a wall.
pub fn read_literally(text: &str, progress: &Progress) -> Result<BitVolume> {
    fill(&Layout::literal(text), &Symbols::chosen("#"), progress)
}

/// The rows are found afresh on each pass, so that a large file needs no list of them.
fn rows<'a>(layout: &Layout<'a>) -> impl Iterator<Item = Row<'a>> {
    let mut previous: Option<(usize, usize, usize)> = None;
    layout.lines().map(move |line| {
        let (y, z) = match previous {
            None => (0, 0),
            Some((number, y, z)) if line.number == number + 1 => (y + 1, z),
            Some((_, _, z)) => (0, z + 1),
        };
        previous = Some((line.number, y, z));
        Row { line, y, z }
    })
}

/// The number of rows in a layer, and the number of layers.
fn count_rows(layout: &Layout<'_>) -> Result<[usize; 2]> {
    let mut height = 0;
    let mut depth = 0;
    let mut rows = rows(layout).peekable();
    while let Some(Row { line, y, z }) = rows.next() {
        let ends_layer = rows.peek().is_none_or(|next| next.z != z);
        if !ends_layer {
            continue;
        }
        if z == 0 {
            height = y + 1;
        }
        depth = z + 1;
        ensure!(
            y + 1 == height,
            "line {}: this layer has {} rows, and the first has {height}. An empty line starts a new layer; is there a \
             stray one, or is the file cut short?",
            line.number - y,
            y + 1
        );
    }
    Ok([height, depth])
}

fn fill(layout: &Layout<'_>, symbols: &Symbols, progress: &Progress) -> Result<BitVolume> {
    let width = layout.width();
    let [height, depth] = count_rows(layout)?;
    if width == 0 || depth == 0 {
        bail!("it has no rows of cells");
    }
    let mut cells = BitVolume::within_limits([width, height, depth].map(|side| side as u64))?;
    progress.begin("Reading", (height * depth) as u64);
    for Row { line, y, z } in rows(layout) {
        let mut length = 0;
        for symbol in layout.cells(line) {
            if length < width {
                cells.set([length as i32, y as i32, z as i32], symbols.is_wall(symbol));
            }
            length += 1;
        }
        ensure!(
            length >= width || layout.allows_short_rows(),
            "line {}: this row has {length} cells, and the longest has {width}",
            line.number
        );
        progress.advance(1)?;
    }
    Ok(cells)
}
