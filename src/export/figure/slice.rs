//! Cross-sections: one drawing in any figure format, or text.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use glam::IVec2;

use super::page::{FigureFormat, save_page};
use crate::actionable::ActionableError;
use crate::analysis::stranded_cells;
use crate::drawing::{Page, Passage, draw_sections, oblique_plane, section_planes, section_window, sheet_size};
use crate::error::require;
use crate::export::output::Output;
use crate::export::paths::format_of;
use crate::maze::{Cell, Maze};
use crate::progress::Progress;
use crate::scene::{Scene, layout};

const MAX_CELLS: u64 = 1 << 24;
/// Where each cell may have a shape of its own, at some hundred bytes.
const MAX_SHAPED_CELLS: u64 = 1 << 21;

/// A file for the scene's sections, checked and opened before the maze is made.
pub struct SliceFile {
    output: Output,
}

impl SliceFile {
    pub fn new(output: Output, scene: &Scene) -> Result<Self> {
        let format: FigureFormat = format_of(output.path())?;
        scene.source.check()?;
        let cells =
            section_planes(scene).map(|plane| section_window(scene, plane.axis).size().element_product() as u64).sum();
        let (bounds, oblique) = (scene.clip_region().bounds(), oblique_plane(scene));
        require!(
            oblique.is_none_or(|oblique| oblique.page_bounds(bounds).is_some()),
            "the plane misses the maze, so there is no section to draw"
        );
        let cells = oblique.map_or(cells, |oblique| oblique.cells_met(bounds));
        let most = if oblique.is_some() || scene.style.ways { MAX_SHAPED_CELLS } else { MAX_CELLS };
        ensure!(cells <= most, ActionableError::SectionsTooLarge { cells, limit: most });
        let size = sheet_size(scene);
        format.check(scene, size.y / size.x)?;
        Ok(Self { output })
    }

    pub fn save(self, scene: &Scene, maze: &Maze, route: &[Cell], progress: &Progress) -> Result<PathBuf> {
        let scene = layout::resolve_defaults(scene, Some(maze))?;
        if scene.style.show_stranded {
            stranded_cells(maze, progress)?;
        }
        let (drawing, size) = (draw_sections(&scene, maze, route), sheet_size(&scene));
        save_page(self.output, Page { drawing, size, inches: scene.figure.inches(size.y / size.x) }, &scene, progress)
    }
}

/// Writes rows of `#` for walls and `.` for open cells.
pub fn write_grid(out: &mut dyn Write, size: IVec2, is_wall: impl Fn(IVec2) -> bool) -> std::io::Result<()> {
    write_signs(out, size, |position| if is_wall(position) { b'#' } else { b'.' })
}

fn write_signs(out: &mut dyn Write, size: IVec2, sign: impl Fn(IVec2) -> u8) -> std::io::Result<()> {
    (0..size.y).try_for_each(|y| {
        out.write_all(&(0..size.x).map(|x| sign(IVec2::new(x, y))).chain([b'\n']).collect::<Vec<_>>())
    })
}

/// The scene's sections, with an empty line between two.
pub fn write_sections_as_text(out: &mut dyn Write, scene: &Scene, maze: &Maze) -> Result<()> {
    let style = &scene.style;
    let stranded = style.show_stranded.then(|| stranded_cells(maze, &Progress::default())).transpose()?;
    let sign = |cell: Cell, axis| match Passage::of(maze, cell, axis).filter(|_| style.ways) {
        _ if maze.is_wall(cell) => b'#',
        _ if stranded.is_some_and(|stranded| stranded.get(cell)) => b'!',
        way => way.map_or(b'.', |way| b"<>x"[way as usize]),
    };
    for (number, plane) in section_planes(scene).enumerate() {
        let window = section_window(scene, plane.axis);
        if number > 0 {
            writeln!(out)?;
        }
        write_signs(out, window.size(), |position| sign(plane.cell(window.start + position), plane.axis))?;
    }
    Ok(())
}
