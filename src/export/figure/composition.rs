//! Saves a composed figure. Each panel is drawn as it would be on its own, and placed on one page.

use super::diagram::note_on_shrunk_text;
use super::metadata::Metadata;
use super::page::{FigureFormat, save_page};
use super::slice::{check_sections, draw_slice_page};
use super::units::POINTS_PER_INCH;
use super::view::draw_view_page;
use crate::drawing::{Drawing, Page, Panel, PanelGrid, draw_links, has_vector_faces, rectangle};
use crate::error::{Context, Result};
use crate::export::output::{Output, Written};
use crate::export::paths::format_of;
use crate::geometry::Rect;
use crate::progress::Progress;
use crate::render::{MazeCache, MazeRenderer, PreparedScene};
use crate::scene::io::Content;
use crate::scene::{Background, Composition, FaceMode, Show, io};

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

    /// Returns the composition too, with its cameras resolved.
    pub fn save(
        self,
        renderer: &mut MazeRenderer,
        mazes: &MazeCache,
        progress: &Progress,
    ) -> Result<(Written, Composition)> {
        let Self { output, format, mut composition } = self;
        let prepared = prepare_panels(&mut composition, mazes, progress)?;
        let metadata = Metadata::of_composition(&composition, output.path());
        io::check_fits(&metadata.xml())?;
        let ComposedPage { page, notes, .. } = draw_composition(renderer, &composition, &prepared, format, progress)?;
        let mut written = save_page(output, page, &metadata, progress)?;
        written.notes.extend(notes);
        Ok((written, composition))
    }
}

fn panel_name(index: usize) -> String {
    format!("panel {}", Composition::letter(index))
}

/// Makes the maze of each panel, and resolves its camera. The prepared scenes have the figure's colour of wall.
pub(super) fn prepare_panels(
    composition: &mut Composition,
    mazes: &MazeCache,
    progress: &Progress,
) -> Result<Vec<PreparedScene>> {
    let wall_color = composition.shared_wall_color();
    let mut prepared = Vec::new();
    for (index, scene) in composition.panels.iter_mut().enumerate() {
        let mut panel = mazes.prepare(scene, progress).with_context(|| panel_name(index))?;
        scene.clone_from(&panel.scene);
        if scene.style.show != Show::Paths {
            panel.scene.style.wall_color = scene.style.wall_color.or(wall_color);
        }
        prepared.push(panel);
    }
    Ok(prepared)
}

pub(super) struct ComposedPage {
    pub page: Page,
    /// Where each panel is on it.
    pub places: Vec<Rect>,
    /// Remarks on the panels that had too little room.
    pub notes: Vec<String>,
}

pub(super) fn draw_composition(
    renderer: &mut MazeRenderer,
    composition: &Composition,
    prepared: &[PreparedScene],
    format: FigureFormat,
    progress: &Progress,
) -> Result<ComposedPage> {
    let figure = &composition.figure;
    let panels = prepared.iter().map(|prepared| panel_of(prepared, progress)).collect::<Result<Vec<_>>>()?;
    let step = if format.has_pixels() { POINTS_PER_INCH / figure.dpi } else { VECTOR_STEP };
    let PanelGrid { places, text, mut size } = PanelGrid::new(composition, &panels, step)?;
    if format.has_pixels() {
        size = (size / step).round() * step;
    }
    format.check_size(figure, size.y / size.x)?;

    let mut drawing = Drawing::default();
    let mut notes = Vec::new();
    for (index, (rect, scene)) in places.iter().enumerate() {
        let panel = &panels[index];
        let mut fitted = PreparedScene { scene: scene.clone(), ..prepared[index].clone() };
        if let Background::Solid(color) = scene.figure.background
            && scene.figure.background != figure.background
        {
            drawing.fill(vec![rectangle(rect.min, rect.size())], color);
        }
        let faces = &mut fitted.scene.figure.faces;
        if format.has_pixels() {
            *faces = FaceMode::Raster;
        } else if Content::of(scene) != Content::View
            || *faces == FaceMode::Auto && has_vector_faces(panel.scene, panel.maze, progress)?
        {
            // Vectors stay vectors, however small the panel makes the cells.
            *faces = FaceMode::Vector;
        }
        let (mut page, note) =
            draw_scene(renderer, &fitted, panel, true, progress).with_context(|| panel_name(index))?;
        notes.extend(note.map(|note| format!("{}: {note}", panel_name(index))));
        if composition.is_linked {
            draw_links(&mut page.drawing, &panels, index, scene);
        }
        drawing.append(&page.drawing, rect.min, rect.size().x / page.size.x);
    }
    drawing.shapes.extend(text.shapes);
    let places = places.into_iter().map(|(rect, _)| rect).collect();
    Ok(ComposedPage { page: Page { drawing, size, inches: size / POINTS_PER_INCH }, places, notes })
}

/// The page of a scene of any kind, with a note if its text had to shrink. It is nested if it is a panel.
pub(super) fn draw_scene(
    renderer: &mut MazeRenderer,
    prepared: &PreparedScene,
    panel: &Panel<'_>,
    is_nested: bool,
    progress: &Progress,
) -> Result<(Page, Option<String>)> {
    let scene = &prepared.scene;
    if let Some(page) = panel.draw_diagram(scene) {
        let note = note_on_shrunk_text(scene, &page);
        Ok((page, note))
    } else if scene.is_slice() {
        Ok((draw_slice_page(scene, panel.maze, panel.route), None))
    } else {
        Ok((draw_view_page(renderer, prepared, is_nested, progress)?.0, None))
    }
}

pub(super) fn panel_of<'a>(prepared: &'a PreparedScene, progress: &Progress) -> Result<Panel<'a>> {
    Panel::new(&prepared.scene, prepared.maze()?, &prepared.route, progress)
}
