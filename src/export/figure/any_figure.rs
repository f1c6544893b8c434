//! A figure of any kind, as the window saves it and shows it beforehand.

use glam::DVec2;

use super::composition::{CompositionFile, draw_composition, draw_scene, panel_of, prepare_panels};
use super::diagram::{save_explanation, save_table};
use super::page::{FigureFormat, rasterise_page};
use super::slice::{SliceFile, check_sections};
use super::view::{collect_rows, save_figure};
use crate::drawing::{Drawing, Image, LabelBox, Page, PanelGrid, sheet_size};
use crate::error::Result;
use crate::export::output::{Output, Written};
use crate::geometry::Rect;
use crate::progress::Progress;
use crate::render::{MazeCache, MazeRenderer};
use crate::scene::io::Content;
use crate::scene::{Composition, FaceMode, Figure, Height, Length, Scene};

#[derive(Clone, Debug, PartialEq)]
pub enum AnyFigure {
    Single(Box<Scene>),
    Composed(Box<Composition>),
}

/// A picture of a figure. Rectangles are in its pixels.
pub struct FigurePicture {
    pub image: Image,
    pub panels: Vec<Rect>,
    pub labels: Vec<LabelBox>,
}

impl AnyFigure {
    pub fn scenes(&self) -> &[Scene] {
        match self {
            Self::Single(scene) => std::slice::from_ref(scene),
            Self::Composed(composition) => &composition.panels,
        }
    }

    pub fn content(&self) -> Content {
        if let Self::Single(scene) = self { Content::of(scene) } else { Content::Composition }
    }

    pub fn save(
        self,
        output: Output,
        renderer: &mut MazeRenderer,
        mazes: &MazeCache,
        progress: &Progress,
    ) -> Result<Written> {
        let scene = match self {
            Self::Composed(composition) => {
                return Ok(CompositionFile::new(output, *composition)?.save(renderer, mazes, progress)?.0);
            }
            Self::Single(scene) => scene,
        };
        let prepared = mazes.prepare(&scene, progress)?;
        let maze = prepared.maze()?;
        match Content::of(&scene) {
            Content::Sections => SliceFile::new(output, &scene)?.save(&scene, maze, &prepared.route, progress),
            Content::Explanation => save_explanation(output, &scene, maze, progress),
            Content::Table => save_table(output, &scene, &maze.table, progress),
            _ => Ok(save_figure(output, renderer, &prepared, progress)?.written),
        }
    }

    /// Draws the figure as it would be saved, at the resolution that fits it in `room` pixels.
    pub fn picture(
        self,
        room: DVec2,
        renderer: &mut MazeRenderer,
        mazes: &MazeCache,
        progress: &Progress,
    ) -> Result<FigurePicture> {
        let (mut page, panels, figure) = match self {
            Self::Composed(mut composition) => {
                composition.check()?;
                let prepared = prepare_panels(&mut composition, mazes, progress)?;
                let panels =
                    prepared.iter().map(|prepared| panel_of(prepared, progress)).collect::<Result<Vec<_>>>()?;
                let size = PanelGrid::new(&composition, &panels, 0.01)?.size;
                fit_resolution(&mut composition.figure, size, room);
                let composed = draw_composition(renderer, &composition, &prepared, FigureFormat::Png, progress)?;
                (composed.page, composed.places, composition.figure)
            }
            Self::Single(mut scene) => {
                if scene.is_slice() {
                    check_sections(&scene)?;
                    let size = sheet_size(&scene);
                    fit_resolution(&mut scene.figure, size, room);
                }
                scene.figure.faces = FaceMode::Raster;
                let prepared = mazes.prepare(&scene, progress)?;
                let (page, _) = draw_scene(renderer, &prepared, &panel_of(&prepared, progress)?, false, progress)?;
                (page, Vec::new(), scene.figure)
            }
        };
        page.drawing.apply_palette(figure.palette);
        figure.font.check_coverage(page.drawing.texts())?;
        let extent = (page.size * (room / page.size).min_element()).round().max(DVec2::ONE);
        let scale = extent.x / page.size.x;
        let size = extent.as_uvec2().into();
        let rgba = collect_rows(|sink| rasterise_page(&page, &figure, size, progress, sink))?;
        let Page { drawing: Drawing { labels, .. }, .. } = page;
        Ok(FigurePicture {
            image: Image { size, rgba },
            panels: panels.into_iter().map(|rect| rect.scaled(scale)).collect(),
            labels: labels.into_iter().map(|label| label.transformed(DVec2::ZERO, scale)).collect(),
        })
    }
}

/// Changes the resolution so that a page of this shape fits in `room` pixels, and keeps its size on paper.
fn fit_resolution(figure: &mut Figure, shape: DVec2, room: DVec2) {
    let pixels = (shape.x * (room / shape).min_element()).round().max(1.0);
    let factor = pixels / (figure.width.inches(figure.dpi) * figure.dpi);
    let scaled = |length| match length {
        Length::Pixels(pixels) => Length::Pixels((pixels as f64 * factor).round() as u64),
        physical => physical,
    };
    figure.width = scaled(figure.width);
    figure.height = figure.height.fixed().map_or(figure.height, |height| Height::Fixed(scaled(height)));
    figure.dpi *= factor;
}
