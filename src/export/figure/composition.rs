//! Saves a composed figure. Each panel is drawn as it would be on its own, and placed on one page.

use super::explanation::note_on_shrunk_text;
use super::metadata::Metadata;
use super::page::{FigureFormat, save_page};
use super::slice::check_sections;
use super::units::POINTS_PER_INCH;
use super::view::draw_view_page;
use crate::analysis::Explanation;
use crate::drawing::{
    Drawing, Page, Panel, PanelGrid, draw_explanation, draw_sections, has_vector_faces, rectangle, sheet_size,
};
use crate::error::{Context, Result};
use crate::export::output::{Output, Written};
use crate::export::paths::format_of;
use crate::progress::Progress;
use crate::render::{MazeRenderer, PreparedScene};
use crate::scene::{Background, Composition, FaceMode, Scene, Show, io};

/// The corners of a vector panel are rounded to this many points, since short numbers make a small file.
const VECTOR_STEP: f64 = 0.01;

/// A file for a composed figure, checked and opened before any maze is generated.
pub struct CompositionFile {
    output: Output,
    format: FigureFormat,
    composition: Composition,
}

impl CompositionFile {
    pub fn new(output: Output, composition: Composition) -> Result<Self> {
        /// The height is not known yet, so the limits are first checked for a page this low.
        const MIN_HEIGHT_PER_WIDTH: f64 = 0.01;
        let format: FigureFormat = format_of(output.path())?;
        composition.check()?;
        format.check_size(&composition.figure, MIN_HEIGHT_PER_WIDTH)?;
        for (index, scene) in composition.panels.iter().enumerate() {
            scene.source.check().with_context(|| panel_name(index))?;
            if scene.is_slice() {
                check_sections(scene).with_context(|| panel_name(index))?;
            }
        }
        Ok(Self { output, format, composition })
    }

    /// `prepare` gives the maze of a panel's scene. Returns the composition too, with its cameras resolved.
    pub fn save(
        self,
        renderer: &mut MazeRenderer,
        mut prepare: impl FnMut(&Scene) -> Result<PreparedScene>,
        progress: &Progress,
    ) -> Result<(Written, Composition)> {
        let Self { output, format, mut composition } = self;
        let mut prepared = Vec::new();
        for (index, scene) in composition.panels.iter_mut().enumerate() {
            let panel =
                prepare(scene).and_then(|panel| panel.with_maze(progress)).with_context(|| panel_name(index))?;
            scene.clone_from(&panel.scene);
            prepared.push(panel);
        }
        let metadata = Metadata::of_composition(&composition, output.path());
        io::check_fits(&metadata.xml())?;
        let (page, notes) = draw_page(renderer, &composition, &prepared, format, progress)?;
        let mut written = save_page(output, page, &metadata, progress)?;
        written.notes.extend(notes);
        Ok((written, composition))
    }
}

fn panel_name(index: usize) -> String {
    format!("panel {}", Composition::letter(index))
}

/// Returns the page, with notes on the panels that had too little room.
fn draw_page(
    renderer: &mut MazeRenderer,
    composition: &Composition,
    prepared: &[PreparedScene],
    format: FigureFormat,
    progress: &Progress,
) -> Result<(Page, Vec<String>)> {
    let figure = &composition.figure;
    let mut prepared = prepared.to_vec();
    for style in prepared.iter_mut().map(|panel| &mut panel.scene.style).filter(|style| style.show != Show::Paths) {
        style.wall_color = style.wall_color.or(composition.shared_wall_color());
    }
    let panels = prepared.iter().map(|prepared| panel_of(prepared, progress)).collect::<Result<Vec<_>>>()?;
    let step = if format.has_pixels() { POINTS_PER_INCH / figure.dpi } else { VECTOR_STEP };
    let PanelGrid { places, text, mut size } = PanelGrid::new(composition, &panels, step)?;
    if format.has_pixels() {
        size = (size / step).round() * step;
    }
    format.check_size(figure, size.y / size.x)?;

    let mut drawing = Drawing::default();
    let mut notes = Vec::new();
    for (index, (rect, mut scene)) in places.into_iter().enumerate() {
        if let Background::Solid(color) = scene.figure.background
            && scene.figure.background != figure.background
        {
            drawing.fill(vec![rectangle(rect.min, rect.size())], color);
        }
        let Panel { maze, route, ref explanation, .. } = panels[index];
        let (panel_drawing, panel_size) = if let Some(explanation) = explanation {
            let page = draw_explanation(&scene, maze, explanation);
            notes.extend(
                note_on_shrunk_text(&scene, &page)
                    .with_context(|| panel_name(index))?
                    .map(|note| format!("{}: {note}", panel_name(index))),
            );
            (page.drawing, page.size)
        } else if scene.is_slice() {
            (draw_sections(&scene, maze, route), sheet_size(&scene))
        } else {
            if format.has_pixels() {
                scene.figure.faces = FaceMode::Raster;
            } else if scene.figure.faces == FaceMode::Auto && has_vector_faces(panels[index].scene, maze, progress)? {
                // Vectors stay vectors, however small the panel makes the cells.
                scene.figure.faces = FaceMode::Vector;
            }
            let fitted = PreparedScene { scene, ..prepared[index].clone() };
            let (page, _) = draw_view_page(renderer, &fitted, true, progress).with_context(|| panel_name(index))?;
            (page.drawing, page.size)
        };
        drawing.append(&panel_drawing, rect.min, rect.size().x / panel_size.x);
    }
    drawing.shapes.extend(text.shapes);
    Ok((Page { drawing, size, inches: size / POINTS_PER_INCH }, notes))
}

fn panel_of<'a>(prepared: &'a PreparedScene, progress: &Progress) -> Result<Panel<'a>> {
    let PreparedScene { scene, route, .. } = prepared;
    let maze = prepared.maze.as_deref().context("the maze is missing")?;
    let explanation =
        scene.explained_cell().map(|cell| Explanation::with_avoidance(maze, cell, progress)).transpose()?;
    Ok(Panel { scene, maze, route, explanation })
}
