//! Reads a maze that is written as text: a line for each row, and an empty line between two layers.
//!
//! `header` sets aside what is not a row, `grid` splits the rows into cells, and `wall` finds the one symbol that is wall.

mod frame;
mod grid;
mod header;
mod json;
#[cfg(test)]
mod tests;
mod wall;

use rayon::prelude::*;

use super::binarise::Binariser;
use super::reading::Reading;
use crate::error::Result;
use crate::maze::{BitVolume, pack_bits};
use crate::memory;
use frame::Frame;
use grid::{Grid, Line};
use header::Header;

/// Also takes the threshold out of the options unless it applies, which it does to a table of numbers.
pub fn read(text: &str, reading: &mut Reading<'_>) -> Result<BitVolume> {
    const BYTES_PER_LINE: u64 = 64;
    let table = json::as_table(text)?;
    let text = table.as_deref().unwrap_or(text);
    memory::check_available(BYTES_PER_LINE * text.lines().count() as u64, "reading it")?;
    let lines: Vec<_> = text.lines().zip(1..).map(|(text, number)| Line { number, text }).collect();

    let reads_every_line = reading.conventions.reads_every_line;
    let chosen = reading.options.wall_chars.clone().or(reads_every_line.then(|| "#".into()));
    let (header, rows) = if reads_every_line {
        (Header::default(), &lines[..])
    } else {
        header::split(&lines, chosen.as_deref().unwrap_or_default())?
    };
    let grid = Grid::split(rows, chosen.as_deref().unwrap_or_default(), reads_every_line, reading.progress)?;
    reading.options.threshold.take_if(|_| chosen.is_some() || !grid.is_numeric());

    let tight = grid.frame(true)?;
    let is_wall = match (chosen.as_deref(), reading.options.threshold) {
        (Some(walls), _) => grid.symbols_among(walls),
        (None, Some(threshold)) => grid.symbols.iter().map(|symbol| symbol.value() > threshold).collect(),
        (None, None) if header.is_moving_ai => wall::of_moving_ai(&grid)?,
        (None, None) if let Some(walls) = reading.conventions.wall_chars => {
            grid.symbols_among(walls(grid.count('#') + grid.count('.') > 0))
        }
        (None, None) => wall::detect(&tight, text)?,
    };
    // Blanks are cells, unless open cells have a symbol of their own, or a border of walls shows where the maze ends.
    let is_bordered = !reading.conventions.is_literal && tight.has_border(|symbol| is_wall[symbol]);
    let frame = if is_bordered || grid.writes_open_cells && !reads_every_line { tight } else { grid.frame(false)? };
    let size = if reading.conventions.is_literal { frame.size } else { checked_size(&frame, &header, is_bordered)? };
    fill(&frame, size, &is_wall, reading)
}

fn checked_size(frame: &Frame<'_>, header: &Header, is_bordered: bool) -> Result<[u64; 3]> {
    frame.check_rows()?;
    let size = match frame.size {
        // An empty line after every row is spacing too.
        [width, 1, depth] if is_bordered => [width, depth, 1],
        size => header.split_into_layers(size),
    };
    header.check(size)?;
    Ok(size)
}

fn fill(frame: &Frame<'_>, size: [u64; 3], is_wall: &[bool], reading: &Reading<'_>) -> Result<BitVolume> {
    let rows = 0..(size[1] * size[2]) as usize;
    // A survey shows the numbers themselves.
    if let Some(threshold) = reading.options.threshold {
        let mut binariser = Binariser::new(size, Some(threshold), reading)?;
        for row in rows {
            let values: Vec<_> = frame.row(row).map(|symbol| frame.grid.symbols[symbol].value()).collect();
            binariser.add_row(row, &values)?;
        }
        return Ok(binariser.finish());
    }
    let mut cells = reading.allocate(size)?;
    let columns = cells.words_per_row();
    cells.words_mut().par_chunks_mut(columns).enumerate().for_each(|(row, words)| {
        let walls: Vec<_> = frame.row(row).map(|symbol| is_wall[symbol]).collect();
        words.iter_mut().zip(walls.chunks(64)).for_each(|(word, walls)| *word = pack_bits(walls, |is_wall| is_wall));
    });
    Ok(cells)
}
