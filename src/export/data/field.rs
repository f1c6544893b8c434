//! A value for each cell as raw bytes, in the order cells are made.

use std::io::Write;

use anyhow::Result;

use crate::maze::{Maze, decision_at};
use crate::named::named_enum;
use crate::progress::Progress;

named_enum! {
    pub enum Field { Walls = "walls", Conflicts = "conflicts", Contexts = "contexts", Decisions = "decisions" }
}

impl Field {
    pub fn bytes_per_cell(self, maze: &Maze) -> usize {
        if self == Self::Contexts { 2 * maze.table.stencil().len().div_ceil(16) } else { 1 }
    }
}

/// Writes `field`, little-endian.
pub fn write_field(out: &mut dyn Write, maze: &Maze, field: Field, progress: &Progress) -> Result<()> {
    let ([width, height, depth], columns) = (maze.size(), maze.walls.words_per_row());
    progress.begin("Writing", (height * depth) as u64);
    let (mut bytes, each) = (Vec::new(), field.bytes_per_cell(maze));
    for row in 0..height * depth {
        bytes.clear();
        for index in row * columns..(row + 1) * columns {
            let bits_of = |word: u64| (0..64).map(move |bit| (word >> bit & 1) as u8);
            match field {
                Field::Walls => bytes.extend(bits_of(maze.walls.words()[index])),
                Field::Conflicts => bytes.extend(bits_of(maze.conflicts.words()[index])),
                Field::Contexts => {
                    let word = maze.context_word(index);
                    bytes.extend((0..64).flat_map(|bit| word.context(bit).to_le_bytes().into_iter().take(each)));
                }
                Field::Decisions => {
                    let planes = maze.decision_word(index);
                    bytes.extend((0..64).map(|bit| decision_at(planes, bit) as u8));
                }
            }
        }
        out.write_all(&bytes[..width * each])?;
        progress.advance(1)?;
    }
    Ok(())
}
