//! The conflicts as a table, one to a row.

use std::collections::HashMap;
use std::io::Write;

use anyhow::Result;

use crate::analysis::invariants_against;
use crate::maze::{Maze, cell_text};
use crate::progress::Progress;
use crate::rules::Context;

pub fn write(out: &mut dyn Write, maze: &Maze, progress: &Progress) -> Result<()> {
    let stencil = maze.table.stencil();
    let against = |context, is_wall| {
        let numbers =
            invariants_against(&maze.table, context, is_wall).into_iter().filter_map(|group| group.invariant());
        numbers.map(|number| number.to_string()).collect::<Vec<_>>().join("+")
    };
    let describe =
        |context: [Context; 2]| (stencil.format_context(context[0]), [against(context, false), against(context, true)]);
    let mut known = HashMap::new();

    progress.begin("Writing", maze.conflicts.count());
    writeln!(out, "x,y,z,value,context,kept,broken")?;
    for (cell, context) in
        maze.conflicts.set_cells().filter_map(|cell| Some((cell, [maze.context(cell)?, maze.unknown_bits(cell)])))
    {
        if known.len() > 1 << 16 {
            known.clear();
        }
        let ((bits, against), made) =
            (known.entry(context).or_insert_with(|| describe(context)), maze.value_before_cleanup(cell));
        let (kept, broken) = (&against[usize::from(!made)], &against[usize::from(made)]);
        writeln!(out, "{},{},{bits},{kept},{broken}", cell_text(cell), u8::from(maze.is_wall(cell)))?;
        progress.advance(1)?;
    }
    Ok(())
}
