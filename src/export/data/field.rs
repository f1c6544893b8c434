//! Writes one value for each cell as raw bytes, with x changing fastest and z slowest.

use std::io::Write;

use crate::analysis::RegionLabels;
use crate::error::Result;
use crate::maze::{Maze, bits_as_bytes};
use crate::memory;
use crate::named::named_enum;
use crate::progress::Progress;

named_enum! {
    /// Which value of each cell to write.
    pub enum Field {
        Walls = "walls",
        Conflicts = "conflicts",
        Contexts = "contexts",
        Decisions = "decisions",
        Regions = "regions",
    }
}

impl Field {
    /// The size of a value: two or four bytes for a context, four for a region, and one byte for anything else.
    pub fn bytes_per_cell(self, maze: &Maze) -> usize {
        match self {
            Self::Contexts => 2 * maze.table.stencil().len().div_ceil(16),
            Self::Regions => size_of::<u32>(),
            Self::Walls | Self::Conflicts | Self::Decisions => 1,
        }
    }
}

/// Writes the field's value for every cell, in little-endian order.
pub fn write_field(out: &mut dyn Write, maze: &Maze, field: Field, progress: &Progress) -> Result<()> {
    let bytes_per_cell = field.bytes_per_cell(maze);
    let mut write = |append: &dyn Fn(usize, &mut Vec<u8>)| write_words(out, maze, bytes_per_cell, append, progress);
    match field {
        Field::Walls => write(&|index, bytes| bytes.extend(unpack(&[maze.walls.words()[index]]))),
        Field::Conflicts => write(&|index, bytes| bytes.extend(unpack(&[maze.conflicts.words()[index]]))),
        Field::Contexts => write(&|index, bytes| {
            let word = maze.context_word(index);
            let start = bytes.len();
            bytes.resize(start + 64 * bytes_per_cell, 0);
            for (place, planes) in word.planes().chunks(8).enumerate() {
                for (value, byte) in bytes[start..].chunks_mut(bytes_per_cell).zip(unpack(planes)) {
                    value[place] = byte;
                }
            }
        }),
        Field::Decisions => write(&|index, bytes| bytes.extend(unpack(&maze.decision_word(index)))),
        Field::Regions => write_regions(out, maze, progress),
    }
}

fn write_regions(out: &mut dyn Write, maze: &Maze, progress: &Progress) -> Result<()> {
    let regions = RegionLabels::of(maze, progress)?;
    let cells = maze.grid().cell_count() as usize;
    let mut batch = memory::zeroed(regions.batch_cells().min(cells), "labelling a layer")?;
    progress.begin("Writing", cells as u64);
    for first in (0..cells).step_by(regions.batch_cells()) {
        let labels = &mut batch[..regions.batch_cells().min(cells - first)];
        regions.fill(first / regions.layer_cells(), labels);
        for label in labels.iter_mut() {
            *label = label.to_le();
        }
        out.write_all(bytemuck::cast_slice(labels))?;
        progress.advance(labels.len() as u64)?;
    }
    Ok(())
}

/// Writes a field row by row. `append` adds the values of the 64 cells of the word with a given index.
fn write_words(
    out: &mut dyn Write,
    maze: &Maze,
    bytes_per_cell: usize,
    append: &dyn Fn(usize, &mut Vec<u8>),
    progress: &Progress,
) -> Result<()> {
    let [width, height, depth] = maze.size();
    let words_per_row = maze.walls.words_per_row();
    let mut bytes = Vec::new();

    progress.begin("Writing", (height * depth) as u64);
    for row in 0..height * depth {
        bytes.clear();
        for index in row * words_per_row..(row + 1) * words_per_row {
            append(index, &mut bytes);
        }
        // The row's last word may reach past its last cell.
        out.write_all(&bytes[..width * bytes_per_cell])?;
        progress.advance(1)?;
    }
    Ok(())
}

/// A byte for each of 64 cells, whose bit `n` is that cell's in plane `n`. There are at most eight planes.
#[inline]
fn unpack(planes: &[u64]) -> [u8; 64] {
    let eight_cells = |group: usize| {
        let spread = |plane: &u64| u64::from_le_bytes(bits_as_bytes(plane.to_le_bytes()[group]));
        planes.iter().rev().fold(0, |bytes, plane| (bytes << 1) | spread(plane)).to_le_bytes()
    };
    bytemuck::cast(std::array::from_fn::<_, 8, _>(eight_cells))
}
