//! Writes the conflicts, or the cells of a route, as a CSV table with one to a row.

use std::collections::HashMap;
use std::io::Write;

use crate::analysis::{RouteEnds, find_route, invariants_against};
use crate::error::Result;
use crate::maze::{Maze, cell_text};
use crate::progress::Progress;
use crate::rules::Context;

/// Wide contexts have too many values to cache them all, so the cache is emptied when it grows past this.
const MAX_CACHED_CONTEXTS: usize = 1 << 16;

pub fn write_route(out: &mut dyn Write, maze: &Maze, ends: RouteEnds, progress: &Progress) -> Result<()> {
    writeln!(out, "x,y,z")?;
    for cell in find_route(maze, ends, progress)? {
        writeln!(out, "{}", cell_text(cell))?;
    }
    Ok(())
}

pub fn write_conflicts(out: &mut dyn Write, maze: &Maze, progress: &Progress) -> Result<()> {
    let mut cache = HashMap::new();

    progress.begin("Writing", maze.conflicts.count());
    writeln!(out, "x,y,z,value,context,kept,broken")?;
    for cell in maze.conflicts.set_cells() {
        let Some(context) = maze.context(cell) else { continue };
        let unknown_bits = maze.unknown_bits(cell);
        if cache.len() > MAX_CACHED_CONTEXTS {
            cache.clear();
        }
        let ContextColumns { bits, against_open, against_wall } =
            cache.entry([context, unknown_bits]).or_insert_with(|| ContextColumns::new(maze, context, unknown_bits));
        let (kept, broken) =
            if maze.value_before_cleanup(cell) { (against_open, against_wall) } else { (against_wall, against_open) };
        writeln!(out, "{},{},{bits},{kept},{broken}", cell_text(cell), u8::from(maze.is_wall(cell)))?;
        progress.advance(1)?;
    }
    Ok(())
}

/// The columns that depend only on a cell's context.
struct ContextColumns {
    bits: String,
    /// The numbers of the invariants that an open cell would break, joined by `+`.
    against_open: String,
    /// The numbers of the invariants that a wall would break, joined by `+`.
    against_wall: String,
}

impl ContextColumns {
    fn new(maze: &Maze, context: Context, unknown_bits: Context) -> Self {
        let against = |is_wall| {
            let groups = invariants_against(&maze.table, [context, unknown_bits], is_wall);
            let numbers = groups.into_iter().filter_map(|group| group.invariant());
            numbers.map(|number| number.to_string()).collect::<Vec<_>>().join("+")
        };
        Self {
            bits: maze.table.stencil().format_context(context),
            against_open: against(false),
            against_wall: against(true),
        }
    }
}
