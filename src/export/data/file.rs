//! Checks and opens a file for the whole maze, and picks the writer for its format.

use std::ops::RangeInclusive;

use super::field::Field;
use super::solid::Solid;
use super::surface::{Surface, narrowest_gap};
use super::{csv, glb, npy, stl, vox, vti};
use crate::analysis::RouteEnds;
use crate::error::{Result, require};
use crate::export::output::{Output, Written};
use crate::export::paths::format_of;
use crate::maze::Maze;
use crate::named::{Named, named_enum};
use crate::progress::Progress;
use crate::scene::{Scene, Show, io, layout};

named_enum! {
    pub enum DataFormat { Npy = "npy", Vti = "vti", Vox = "vox", Glb = "glb", Stl = "stl", Csv = "csv" }
}

impl DataFormat {
    pub fn is_mesh(self) -> bool {
        matches!(self, Self::Glb | Self::Stl)
    }
}

const MAX_MESH_CELLS: u64 = 1 << 24;
/// A thin mesh has several times as many faces for each cell, and a .glb must stay below 4 GiB.
const MAX_THIN_GLB_CELLS: u64 = 1 << 21;

/// The choices that apply to some formats only.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DataOptions {
    pub field: Option<Field>,
    /// Whether a mesh leaves out its loose pieces.
    pub is_largest_piece_only: bool,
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
            DataFormat::Glb if scene.thickness_from(None) < 1.0 => {
                Some((MAX_THIN_GLB_CELLS, "128³, at a thickness below 1"))
            }
            DataFormat::Glb | DataFormat::Stl => Some((MAX_MESH_CELLS, "256³")),
            _ => None,
        };
        if let Some((max_cells, as_cube)) = limit {
            let [x, y, z] = if format.is_mesh() { scene.clip_region().cells.size() } else { scene.extent() }
                .map(|side| side as u64);
            require!(
                x * y * z <= max_cells,
                "size {x}x{y}x{z} is past the limit of {max_cells} cells ({as_cube}) for .{}",
                format.name()
            );
        }
        Ok(Self { output, format, options })
    }

    pub fn save(self, scene: &Scene, maze: &Maze, progress: &Progress) -> Result<Written> {
        let DataOptions { field, is_largest_piece_only, cell_millimetres, route } = self.options;
        let scene = &mut scene.clone();
        layout::resolve_cutaway(scene);
        let scene_text = io::to_toml(scene, io::Destination::Figure(self.output.path()));
        let is_stl = self.format == DataFormat::Stl;
        let thickness = scene.thickness_from(None);
        let mut notes = Vec::new();
        if self.format == DataFormat::Vox {
            notes.extend(vox::note_on_size(maze));
        }
        let mut solid = || -> Result<Solid> {
            let has_plate = is_stl && scene.grid().is_2d() && scene.grid().size[2] == 1;
            let mut solid = Solid::new(scene, maze, has_plate, progress)?;
            // A plain .glb is for looking at, where loose pieces do not matter.
            if is_stl || is_largest_piece_only || thickness < 1.0 || scene.style.show == Show::Paths {
                notes.extend(solid.handle_loose_pieces(is_largest_piece_only, progress)?);
            }
            Ok(solid)
        };
        let path = self.output.save(|out| match self.format {
            DataFormat::Npy => npy::write(out, maze, field.unwrap_or(Field::Walls), progress),
            DataFormat::Vti => vti::write(out, maze, progress),
            DataFormat::Vox => vox::write(out, maze, scene, progress),
            DataFormat::Glb => glb::write(out, maze, &solid()?, scene, scene_text, progress),
            DataFormat::Stl => {
                let solid = solid()?;
                // Whole cells can touch along an edge alone, which no printer can make.
                let thickness = thickness.min(1.0 - narrowest_gap(solid.extent));
                let surface = Surface::new(&solid, &scene.clip_region(), thickness, progress)?;
                stl::write(
                    out,
                    &surface,
                    solid.extent,
                    cell_millimetres.unwrap_or(DataOptions::DEFAULT_CELL_MILLIMETRES),
                    progress,
                )
            }
            DataFormat::Csv => match route {
                Some(ends) => csv::write_route(out, maze, ends, progress),
                None => csv::write_conflicts(out, maze, progress),
            },
        })?;
        Ok(Written { path, notes })
    }
}

impl DataOptions {
    pub const CELL_MILLIMETRES: RangeInclusive<f64> = 0.001..=1000.0;
    pub const DEFAULT_CELL_MILLIMETRES: f64 = 4.0;

    fn check(&self, format: DataFormat) -> Result<()> {
        require!(self.field.is_none() || format == DataFormat::Npy, "--field applies only to .npy files");
        require!(self.route.is_none() || format == DataFormat::Csv, "--route applies only to .csv files");
        require!(
            !self.is_largest_piece_only || format.is_mesh(),
            "--largest-piece applies only to .glb and .stl files"
        );
        if let Some(millimetres) = self.cell_millimetres {
            require!(format == DataFormat::Stl, "--cell-size applies only to .stl files");
            let (min, max) = Self::CELL_MILLIMETRES.into_inner();
            require!(
                Self::CELL_MILLIMETRES.contains(&millimetres),
                "--cell-size must be from {min} to {max} millimetres"
            );
        }
        Ok(())
    }
}
