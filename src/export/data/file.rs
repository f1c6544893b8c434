//! Checks and opens a file for the whole maze, and picks the writer for its format.

use anyhow::Result;

use super::field::Field;
use super::{csv, glb, npy, vox, vti};
use crate::error::require;
use crate::export::output::{Output, Written};
use crate::export::paths::format_of;
use crate::maze::Maze;
use crate::named::{Named, named_enum};
use crate::progress::Progress;
use crate::scene::Scene;

named_enum! {
    pub enum DataFormat { Npy = "npy", Vti = "vti", Vox = "vox", Glb = "glb", Csv = "csv" }
}

/// A file for the whole maze, checked and opened before the maze is generated.
pub struct DataFile {
    output: Output,
    format: DataFormat,
    field: Field,
}

impl DataFile {
    pub fn new(output: Output, field: Option<Field>, scene: &Scene) -> Result<Self> {
        let format = format_of(output.path())?;
        require!(field.is_none() || format == DataFormat::Npy, "--field applies only to .npy files");
        scene.source.check()?;
        if field == Some(Field::Decisions) {
            scene.source.recipe_for("--field decisions")?;
        }
        let limit = match format {
            DataFormat::Vox => Some((vox::MAX_CELLS, "512³")),
            DataFormat::Glb => Some((glb::MAX_CELLS, "256³")),
            _ => None,
        };
        if let Some((max_cells, as_cube)) = limit {
            let size = scene.grid().size_text();
            let extension = format.name();
            require!(
                scene.grid().cell_count() <= max_cells,
                "size {size} is past the limit of {max_cells} cells ({as_cube}) for .{extension}"
            );
        }
        Ok(Self { output, format, field: field.unwrap_or(Field::Walls) })
    }

    pub fn save(self, scene: &Scene, maze: &Maze, progress: &Progress) -> Result<Written> {
        let mut notes = Vec::new();
        if self.format == DataFormat::Vox {
            notes.extend(vox::note_on_size(maze));
        }
        let path = self.output.save(|out| match self.format {
            DataFormat::Npy => npy::write(out, maze, self.field, progress),
            DataFormat::Vti => vti::write(out, maze, progress),
            DataFormat::Vox => vox::write(out, maze, scene, progress),
            DataFormat::Glb => glb::write(out, maze, scene, progress),
            DataFormat::Csv => csv::write(out, maze, progress),
        })?;
        Ok(Written { path, notes })
    }
}
