//! Writes the scene's cross-sections, as a figure or as text.

use std::io::Write;

use glam::IVec2;

use super::metadata::Metadata;
use super::page::{FigureFormat, save_page};
use crate::analysis::stranded_cells;
use crate::axis::Axis;
use crate::drawing::{Page, Passage, draw_sections, oblique_plane, section_planes, section_window, sheet_size};
use crate::error::{Result, invalid, require};
use crate::export::output::{Output, Written};
use crate::export::paths::format_of;
use crate::maze::{Cell, Maze, is_made_before};
use crate::progress::Progress;
use crate::scene::{Scene, layout};

const MAX_CELLS: u64 = 1 << 24;
/// The limit where each cell may have a shape of its own, which takes some hundred bytes.
const MAX_SHAPED_CELLS: u64 = 1 << 21;

/// A file for the scene's sections, checked and opened before the maze is generated.
pub struct SliceFile {
    output: Output,
}

impl SliceFile {
    pub fn new(output: Output, scene: &Scene) -> Result<Self> {
        let format: FigureFormat = format_of(output.path())?;
        scene.source.check()?;
        check_sections(scene)?;
        let size = sheet_size(scene);
        format.check(scene, size.y / size.x)?;
        Ok(Self { output })
    }

    pub fn save(self, scene: &Scene, maze: &Maze, route: &[Cell], progress: &Progress) -> Result<Written> {
        let scene = layout::resolve_defaults(scene, Some(maze))?;
        if scene.style.show_stranded {
            // The maze caches the result. Finding it here shows progress, and can be cancelled.
            stranded_cells(maze, progress)?;
        }
        let metadata = Metadata::of_scene(&scene, self.output.path());
        save_page(self.output, draw_slice_page(&scene, maze, route), &metadata, progress)
    }
}

pub(super) fn draw_slice_page(scene: &Scene, maze: &Maze, route: &[Cell]) -> Page {
    let size = sheet_size(scene);
    Page { drawing: draw_sections(scene, maze, route), size, inches: scene.figure.inches(size.y / size.x) }
}

/// Fails if there is no section to draw, or if the sections have too many cells.
pub(super) fn check_sections(scene: &Scene) -> Result<()> {
    let oblique = oblique_plane(scene);
    let cells = if let Some(plane) = oblique {
        let bounds = scene.clip_region().bounds();
        require!(plane.page_bounds(bounds).is_some(), "the plane misses the maze, so there is no section to draw");
        plane.cells_met(bounds)
    } else {
        section_planes(scene).map(|plane| section_window(scene, plane.axis).size().element_product() as u64).sum()
    };
    let limit = if oblique.is_some() || scene.style.passages { MAX_SHAPED_CELLS } else { MAX_CELLS };
    if cells > limit {
        return Err(invalid!("these sections have {cells} cells, past the limit of {limit} for a drawing")
            .flag_hint("choose fewer, or crop them with --clip")
            .window_hint("zoom in, and save only what is in sight"));
    }
    Ok(())
}

/// Writes the scene's sections as text, with empty lines between them.
pub fn write_sections_as_text(out: &mut dyn Write, scene: &Scene, maze: &Maze) -> Result<()> {
    let style = &scene.style;
    let stranded = if style.show_stranded { Some(stranded_cells(maze, &Progress::default())?) } else { None };
    let growth_limit = scene.growth_limit();
    let symbol = |cell: Cell, axis: Axis| {
        if growth_limit.is_some_and(|limit| !is_made_before(cell, limit)) {
            b'?'
        } else if maze.is_wall(cell) {
            b'#'
        } else if stranded.is_some_and(|stranded| stranded.get(cell)) {
            b'!'
        } else if style.passages {
            passage_symbol(Passage::of(maze, cell, axis, growth_limit))
        } else {
            b'.'
        }
    };
    for (index, plane) in section_planes(scene).enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        let window = section_window(scene, plane.axis);
        write_symbols(out, window.size(), |position| symbol(plane.cell(window.start + position), plane.axis))?;
    }
    Ok(())
}

/// Writes rows of `#` for walls and `.` for open cells.
pub fn write_grid(out: &mut dyn Write, size: IVec2, is_wall: impl Fn(IVec2) -> bool) -> std::io::Result<()> {
    write_symbols(out, size, |position| if is_wall(position) { b'#' } else { b'.' })
}

fn passage_symbol(passage: Option<Passage>) -> u8 {
    match passage {
        None => b'.',
        Some(Passage::Before) => b'<',
        Some(Passage::After) => b'>',
        Some(Passage::Both) => b'x',
    }
}

fn write_symbols(out: &mut dyn Write, size: IVec2, symbol_at: impl Fn(IVec2) -> u8) -> std::io::Result<()> {
    let mut line = Vec::new();
    for y in 0..size.y {
        line.clear();
        line.extend((0..size.x).map(|x| symbol_at(IVec2::new(x, y))));
        line.push(b'\n');
        out.write_all(&line)?;
    }
    Ok(())
}
