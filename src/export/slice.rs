//! Cross-sections: one drawing in any figure format, or text.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use glam::{DVec2, IVec2};

use super::figure::{clear, save_pixels};
use super::{Output, format_of, pdf, svg};
use crate::analysis::stranded_cells;
use crate::drawing::{Drawing, Page, Plane, Way, draw_sections, rasterise, rectangle};
use crate::error::{invalid, require};
use crate::maze::{Cell, Maze};
use crate::named::named_enum;
use crate::progress::Progress;
use crate::scene::{Background, Scene};

const MOST_CELLS: u64 = 1 << 24;
/// Where each cell may have a shape of its own, at some hundred bytes.
const MOST_SHAPED_CELLS: u64 = 1 << 21;
const STRIP_ROWS: u32 = 256;

named_enum! {
    pub enum SliceFormat { Svg = "svg", Pdf = "pdf", Png = "png", Tif = "tif", Tiff = "tiff" }
}

impl SliceFormat {
    fn has_pixels(self) -> bool {
        !matches!(self, Self::Svg | Self::Pdf)
    }
}

/// A file for the scene's sections, checked and opened before the maze is made.
pub struct SliceFile {
    output: Output,
    format: SliceFormat,
}

fn pixels(scene: &Scene) -> crate::error::Result<[u32; 2]> {
    let size = scene.sheet_size();
    scene.figure.checked_pixels(size.y / size.x).map_err(|error| invalid!("{error}; give a smaller width, or a height"))
}

fn inches(scene: &Scene) -> DVec2 {
    let size = scene.sheet_size();
    size * scene.figure.width.inches(scene.figure.dpi) / size.x
}

impl SliceFile {
    pub fn new(output: Output, scene: &Scene) -> Result<Self> {
        let format: SliceFormat = format_of(output.path())?;
        scene.recipe.check()?;
        let sections = scene.sections().layers(scene.extent()).len() as u64;
        let cells = scene.section_window()[1].as_uvec2().to_array().map(u64::from).iter().product::<u64>() * sections;
        let (bounds, oblique) = (scene.kept().bounds(), scene.oblique());
        require!(
            oblique.is_none_or(|oblique| oblique.window(bounds).is_some()),
            "the plane misses the maze, so there is no section to draw"
        );
        let cells = oblique.map_or(cells, |oblique| oblique.cells_met(bounds));
        let most = if oblique.is_some() || scene.style.ways { MOST_SHAPED_CELLS } else { MOST_CELLS };
        require!(
            cells <= most,
            "these sections have {cells} cells, past the limit of {most} for a drawing; choose fewer, or crop them with --clip"
        );
        if format.has_pixels() {
            pixels(scene)?;
        }
        scene.check_room(inches(scene))?;
        let longest = inches(scene).max_element();
        require!(
            format != SliceFormat::Pdf || longest <= 200.0,
            "a page of {longest:.0} inches is past PDF's limit of 200; give a smaller width, or a height"
        );
        Ok(Self { output, format })
    }

    pub fn save(self, scene: &Scene, maze: &Maze, route: &[Cell], progress: &Progress) -> Result<PathBuf> {
        let scene = scene.resolved(Some(maze))?;
        if scene.style.show_stranded {
            stranded_cells(maze, progress)?;
        }
        let (mut drawing, size, figure) = (draw_sections(&scene, maze, route), scene.sheet_size(), &scene.figure);
        if self.format.has_pixels() {
            return save_picture(self.output, &drawing, &scene, progress);
        }
        if let Background::Solid(color) = figure.background {
            drawing.shapes.insert(0, (crate::drawing::Form::Fill(vec![rectangle(DVec2::ZERO, size)]), color.into()));
        }
        let page = Page { drawing, size, inches: inches(&scene), title: scene.caption() };
        self.output
            .save(|out| if self.format == SliceFormat::Svg { svg::write(out, &page) } else { pdf::write(out, &page) })
    }
}

fn save_picture(output: Output, drawing: &Drawing, scene: &Scene, progress: &Progress) -> Result<PathBuf> {
    let ([width, height], paths) = (pixels(scene)?, drawing.paths());
    let scale = DVec2::new(width.into(), height.into()) / scene.sheet_size();
    progress.begin("Drawing", height.into());
    save_pixels(output, [width, height], scene, |sink| {
        for top in (0..height).step_by(STRIP_ROWS as usize) {
            let rows = STRIP_ROWS.min(height - top);
            let mut strip = vec![0; (4 * width * rows) as usize];
            clear(&mut strip, scene.figure.background);
            rasterise(&paths, scale, &mut strip, width, top);
            sink(&mut strip)?;
            progress.advance(rows.into())?;
        }
        Ok(())
    })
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
    let (sections, [first, size], style) = (scene.sections(), scene.section_window(), &scene.style);
    let stranded = style.show_stranded.then(|| stranded_cells(maze, &Progress::default())).transpose()?;
    let sign = |cell: Cell| match Way::of(maze, cell, sections.axis).filter(|_| style.ways) {
        _ if maze.is_wall(cell) => b'#',
        _ if stranded.is_some_and(|stranded| stranded.get(cell)) => b'!',
        way => way.map_or(b'.', |way| b"<>x"[way as usize]),
    };
    for (number, layer) in sections.layers(scene.extent()).enumerate() {
        if number > 0 {
            writeln!(out)?;
        }
        write_signs(out, size, |position| sign(Plane { axis: sections.axis, layer }.cell(first + position)))?;
    }
    Ok(())
}
