//! Checks and opens a file for the whole maze, and picks the writer for its format.

use std::ops::RangeInclusive;

use anyhow::Result;

use super::field::Field;
use super::solid::{MeshShape, Solid};
use super::{csv, glb, npy, stl, vox, vti};
use crate::analysis::RouteEnds;
use crate::error::require;
use crate::export::output::{Output, Written};
use crate::export::paths::format_of;
use crate::maze::Maze;
use crate::named::{Named, named_enum};
use crate::progress::Progress;
use crate::scene::{Scene, io};

named_enum! {
    pub enum DataFormat { Npy = "npy", Vti = "vti", Vox = "vox", Glb = "glb", Stl = "stl", Csv = "csv" }
}

const MAX_MESH_CELLS: u64 = 1 << 24;
/// A thin mesh has several times as many faces for each cell.
const MAX_THIN_MESH_CELLS: u64 = 1 << 21;
const NOT_PRINTABLE: &str =
    "whole cells can touch along an edge alone, which slicers may refuse; any --thickness below 1 avoids that";
const CELL_MILLIMETRES: RangeInclusive<f64> = 0.001..=1000.0;

/// The choices that apply to some formats only.
#[derive(Clone, Copy, Debug, Default)]
pub struct DataOptions {
    pub field: Option<Field>,
    pub shape: MeshShape,
    /// The side of a cell in an STL.
    pub cell_millimetres: Option<f64>,
    /// The route whose cells a CSV lists in place of the conflicts.
    pub route: Option<RouteEnds>,
}

/// A file for the whole maze, checked and opened before the maze is generated.
pub struct DataFile {
    output: Output,
    format: DataFormat,
    options: DataOptions,
}

impl DataFile {
    pub fn new(output: Output, options: DataOptions, scene: &Scene) -> Result<Self> {
        let format = format_of(output.path())?;
        options.check(format)?;
        scene.source.check()?;
        if options.field == Some(Field::Decisions) {
            scene.source.recipe_for("--field decisions")?;
        }
        let limit = match format {
            DataFormat::Vox => Some((vox::MAX_CELLS, "512³")),
            DataFormat::Glb | DataFormat::Stl if options.shape.is_thin() => {
                Some((MAX_THIN_MESH_CELLS, "128³, at a thickness below 1"))
            }
            DataFormat::Glb | DataFormat::Stl => Some((MAX_MESH_CELLS, "256³")),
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
        Ok(Self { output, format, options })
    }

    pub fn save(self, scene: &Scene, maze: &Maze, progress: &Progress) -> Result<Written> {
        let DataOptions { field, shape, cell_millimetres, route } = self.options;
        let scene_text = io::to_toml(scene, io::Destination::Figure(self.output.path()));
        let mut notes = Vec::new();
        match self.format {
            DataFormat::Vox => notes.extend(vox::note_on_size(maze)),
            DataFormat::Stl if !shape.is_thin() => notes.push(NOT_PRINTABLE.into()),
            _ => {}
        }
        let mut solid = || -> Result<Solid> {
            let mut solid = Solid::new(maze, shape);
            // A plain .glb is for looking at, where loose pieces do not matter.
            if self.format == DataFormat::Stl || shape != MeshShape::default() {
                notes.extend(solid.handle_loose_pieces(progress)?);
            }
            Ok(solid)
        };
        let cell_millimetres = cell_millimetres.unwrap_or(stl::DEFAULT_CELL_MILLIMETRES);
        let path = self.output.save(|out| match self.format {
            DataFormat::Npy => npy::write(out, maze, field.unwrap_or(Field::Walls), progress),
            DataFormat::Vti => vti::write(out, maze, progress),
            DataFormat::Vox => vox::write(out, maze, scene, progress),
            DataFormat::Glb => glb::write(out, maze, &solid()?, scene, scene_text, progress),
            DataFormat::Stl => stl::write(out, &solid()?, cell_millimetres, progress),
            DataFormat::Csv => match route {
                Some(ends) => csv::write_route(out, maze, ends, progress),
                None => csv::write_conflicts(out, maze, progress),
            },
        })?;
        Ok(Written { path, notes })
    }
}

impl DataOptions {
    fn check(&self, format: DataFormat) -> Result<()> {
        require!(self.field.is_none() || format == DataFormat::Npy, "--field applies only to .npy files");
        require!(self.route.is_none() || format == DataFormat::Csv, "--route applies only to .csv files");
        require!(
            self.shape == MeshShape::default() || matches!(format, DataFormat::Glb | DataFormat::Stl),
            "--thickness, --show and --largest-piece apply only to .glb and .stl files"
        );
        if let Some(millimetres) = self.cell_millimetres {
            require!(format == DataFormat::Stl, "--cell-size applies only to .stl files");
            let (min, max) = CELL_MILLIMETRES.into_inner();
            require!(CELL_MILLIMETRES.contains(&millimetres), "--cell-size must be from {min} to {max} millimetres");
        }
        self.shape.check()
    }
}
