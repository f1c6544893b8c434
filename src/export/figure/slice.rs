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
use crate::maze::{BitVolume, Cell, Maze, is_made_before};
use crate::progress::Progress;
use crate::scene::{FaceMode, Scene, layout};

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
        let mut scene = layout::resolve_defaults(scene, Some(maze))?;
        if scene.style.show_stranded {
            // The maze caches the result. Finding it here shows progress, and can be cancelled.
            stranded_cells(maze, progress)?;
        }
        let metadata = Metadata::of_scene(&scene, self.output.path());
        let has_pixels = format_of::<FigureFormat>(self.output.path())?.has_pixels();
        scene.figure.faces = if has_pixels { FaceMode::Raster } else { FaceMode::Vector };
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
    let has_signs = growth_limit.is_some() || stranded.is_some() || style.passages;
    let sign = |cell: Cell, axis: Axis| {
        if growth_limit.is_some_and(|limit| !is_made_before(cell, limit)) {
            Some(b'?')
        } else if stranded.is_some_and(|stranded| stranded.get(cell)) {
            Some(b'!')
        } else {
            style.passages.then(|| Passage::of(maze, cell, axis, growth_limit)).flatten().map(passage_symbol)
        }
    };
    for (index, plane) in section_planes(scene).enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        let window = section_window(scene, plane.axis);
        let cell = |x: usize, y| plane.cell(IVec2::new(window.start.x + x as i32, y));
        let mut line = vec![b'\n'; window.size().x as usize + 1];
        for y in window.start.y..window.end.y {
            let symbols = &mut line[..window.size().x as usize];
            unpack_symbols(&maze.walls, cell(0, y), plane.page_axes()[0], symbols);
            if has_signs {
                for (x, symbol) in symbols.iter_mut().enumerate() {
                    *symbol = sign(cell(x, y), plane.axis).unwrap_or(*symbol);
                }
            }
            out.write_all(&line)?;
        }
    }
    Ok(())
}

/// Writes one layer as rows of `#` for walls and `.` for open cells.
pub fn write_layer(out: &mut dyn Write, walls: &BitVolume) -> std::io::Result<()> {
    let [width, height, _] = walls.size();
    let mut line = vec![b'\n'; width + 1];
    (0..height as i32).try_for_each(|y| {
        unpack_symbols(walls, [0, y, 0], Axis::X, &mut line[..width]);
        out.write_all(&line)
    })
}

fn unpack_symbols(walls: &BitVolume, first: Cell, axis: Axis, symbols: &mut [u8]) {
    walls.unpack_line(first, axis, symbols);
    for symbol in symbols {
        *symbol = if *symbol == 0 { b'.' } else { b'#' };
    }
}

fn passage_symbol(passage: Passage) -> u8 {
    match passage {
        Passage::Before => b'<',
        Passage::After => b'>',
        Passage::Both => b'x',
    }
}
