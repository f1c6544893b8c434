//! Writes one field as NumPy's `.npy`, version 1.0, with shape (z, y, x).

use std::io::Write;

use super::field::{Field, write_field};
use crate::error::Result;
use crate::maze::Maze;
use crate::progress::Progress;

const MAGIC_AND_VERSION: &[u8] = b"\x93NUMPY\x01\x00";
/// With the magic and the length before it, a header of this size ends on a multiple of 64 bytes.
const HEADER_BYTES: u16 = 118;

pub fn write(out: &mut dyn Write, maze: &Maze, field: Field, progress: &Progress) -> Result<()> {
    let [x, y, z] = maze.size();
    let dtype = match field.bytes_per_cell(maze) {
        1 => "|u1",
        2 => "<u2",
        _ => "<u4",
    };
    let header = format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({z}, {y}, {x}), }}");
    out.write_all(MAGIC_AND_VERSION)?;
    out.write_all(&HEADER_BYTES.to_le_bytes())?;
    // The header is padded with spaces, and its last byte is the newline.
    writeln!(out, "{header:<width$}", width = usize::from(HEADER_BYTES) - 1)?;
    write_field(out, maze, field, progress)
}
