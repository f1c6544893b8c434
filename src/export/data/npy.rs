//! NumPy's `.npy`, version 1.0, with shape (z, y, x).

use std::io::Write;

use anyhow::Result;

use super::field::{Field, write_field};
use crate::maze::Maze;
use crate::progress::Progress;

pub fn write(out: &mut dyn Write, maze: &Maze, field: Field, progress: &Progress) -> Result<()> {
    const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
    /// With the magic and the length before it, the header ends on a multiple of 64 bytes.
    const HEADER_BYTES: u16 = 118;
    let [x, y, z] = maze.size();
    let dtype = ["|u1", "<u2", "<u4"][field.bytes_per_cell(maze) / 2];
    let header = format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({z}, {y}, {x}), }}");
    out.write_all(&[MAGIC, &HEADER_BYTES.to_le_bytes()].concat())?;
    writeln!(out, "{header:<0$}", usize::from(HEADER_BYTES) - 1)?;
    write_field(out, maze, field, progress)
}
