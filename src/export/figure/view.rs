//! A figure of the 3D view: as a page, or of any size in pixels, drawn in tiles and handed on in strips.

use std::path::PathBuf;

use anyhow::{Context, Result};
use glam::DVec2;

use super::page::{FigureFormat, clear, save_page, save_pixels};
use super::png::RowSink;
use crate::actionable::ActionableError;
use crate::drawing::{Annotations, Drawing, Image, Page, draw_faces, draw_overlay, rasterise};
use crate::export::output::Output;
use crate::export::paths::format_of;
use crate::memory;
use crate::progress::Progress;
use crate::render::gpu::{GpuRenderer, PreparedScene, RenderTarget, Tile};
use crate::scene::layout;
use crate::scene::layout::ViewTransform;

/// Every adapter has textures this large. The pixels do not depend on it.
const LARGEST_TILE: [u32; 2] = [2048, 512];
/// A larger section beside the view is a picture.
const MAX_OUTLINED_CELLS: i32 = 128 * 128;

pub struct SavedFigure {
    pub path: PathBuf,
    /// No renderer drew the maze, and it has no pixels.
    pub has_vector_faces: bool,
}

pub fn save_figure(
    output: Output,
    painter: &mut GpuRenderer,
    prepared: &PreparedScene,
    progress: &Progress,
) -> Result<SavedFigure> {
    let (scene, format) = (&prepared.scene, format_of::<FigureFormat>(output.path())?);
    format.check(scene, layout::height_per_width(scene))?;
    if format.has_pixels() {
        progress.begin("Drawing", layout::figure_pixels(scene)[1].into());
        let path = save_pixels(output, layout::figure_pixels(scene), scene, |sink| {
            draw_figure(painter, prepared, progress, sink)
        })?;
        return Ok(SavedFigure { path, has_vector_faces: false });
    }
    let (prepared, view) = (&prepared.with_maze(&painter.gpu, progress)?, ViewTransform::of_page(scene));
    let faces = draw_faces(scene, prepared.maze.as_deref().context("the maze is missing")?, &view, progress)?;
    let has_vector_faces = faces.is_some();
    let mut drawing = faces.map_or_else(|| draw_as_picture(painter, prepared, &view, progress), Ok)?;
    drawing.shapes.append(&mut lines_and_lettering(prepared, &view).shapes);
    let page = Page { drawing, size: view.figure_rect.size(), inches: view.figure_rect.size() / 72.0 };
    Ok(SavedFigure { path: save_page(output, page, scene, progress)?, has_vector_faces })
}

/// The maze as one picture that fills the stage of a page.
fn draw_as_picture(
    painter: &mut GpuRenderer,
    prepared: &PreparedScene,
    page: &ViewTransform,
    progress: &Progress,
) -> Result<Drawing> {
    let scene = &prepared.scene;
    (scene.figure.checked_pixels(layout::height_per_width(scene))).map_err(ActionableError::EmbeddedImageTooLarge)?;
    let view = page.scaled(scene.figure.dpi / 72.0);
    let size = view.viewport.max.round().max(DVec2::ONE);
    let (pixels, mut rgba, mut drawing) = (size.as_uvec2().to_array(), Vec::new(), Drawing::default());
    memory::reserve(10 * size.element_product() as u64, "this picture")?;
    progress.begin("Drawing", pixels[1].into());
    draw_in_tiles(painter, prepared, (&view, pixels), LARGEST_TILE, progress, &mut |rows| {
        rgba.extend_from_slice(rows);
        Ok(())
    })?;
    drawing.image(DVec2::ZERO, size * 72.0 / scene.figure.dpi, Image { size: pixels, rgba });
    Ok(drawing)
}

/// All that lies over the maze and beside it.
fn lines_and_lettering(PreparedScene { scene, maze, route, .. }: &PreparedScene, view: &ViewTransform) -> Drawing {
    let mut drawing = Drawing::default();
    if let Some(maze) = maze {
        draw_overlay(&mut drawing, scene, maze, route, view);
        drawing.crop(view);
    }
    let side = layout::figure_size(scene).x - layout::viewport_size(scene, layout::figure_size(scene)).x;
    let annotations = maze.as_ref().map(|maze| Annotations::new(scene, maze, route, MAX_OUTLINED_CELLS, 1.5 * side));
    annotations.unwrap_or_default().draw(&mut drawing, scene, maze.as_deref(), view);
    drawing
}

/// Draws the figure, counting each row as a step of progress.
pub fn draw_figure(
    painter: &mut GpuRenderer,
    prepared: &PreparedScene,
    progress: &Progress,
    sink: RowSink<'_>,
) -> Result<()> {
    let (scene, view) = (&prepared.scene, ViewTransform::of_figure(&prepared.scene));
    let (size, drawing) = (layout::figure_pixels(scene), lines_and_lettering(prepared, &view));
    let (paths, stage, mut top) = (drawing.paths(), view.viewport.max.ceil().as_uvec2().min(size.into()), 0);
    draw_in_tiles(painter, prepared, (&view, size), LARGEST_TILE, progress, &mut |strip| {
        let first = top;
        for row in strip.chunks_mut(4 * size[0] as usize) {
            clear(&mut row[if top < stage.y { 4 * stage.x as usize } else { 0 }..], scene.figure.background);
            top += 1;
        }
        rasterise(&paths, DVec2::ONE, strip, size[0], first);
        sink(strip)
    })
}

/// The maze alone, in a picture of so many pixels.
fn draw_in_tiles(
    painter: &mut GpuRenderer,
    PreparedScene { scene, gpu_maze, .. }: &PreparedScene,
    (view, [width, height]): (&ViewTransform, [u32; 2]),
    largest: [u32; 2],
    progress: &Progress,
    sink: RowSink<'_>,
) -> Result<()> {
    // Equal tiles waste the least at the picture's edges.
    let size = [(width, largest[0]), (height, largest[1])].map(|(pixels, most)| pixels.div_ceil(pixels.div_ceil(most)));
    let target = RenderTarget::new(&painter.gpu, size);
    let row_bytes = 4 * width as usize;
    let mut strip = vec![0; row_bytes * size[1] as usize];
    for top in (0..height).step_by(size[1] as usize) {
        let rows = size[1].min(height - top);
        let strip = &mut strip[..row_bytes * rows as usize];
        for left in (0..width).step_by(size[0] as usize) {
            painter.draw(
                scene,
                gpu_maze,
                view,
                Tile { origin: [left, top], size, samples: view.samples(scene) },
                &target,
                progress,
            )?;
            let columns = size[0].min(width - left);
            let pixels = target.read(&painter.gpu, [columns, rows])?;
            for (row, drawn) in strip.chunks_mut(row_bytes).zip(pixels.chunks(4 * columns as usize)) {
                row[4 * left as usize..][..drawn.len()].copy_from_slice(drawn);
            }
        }
        sink(strip)?;
        progress.advance(rows.into())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{fraction_that_differs, gpu, scene};

    #[test]
    fn tiles_leave_no_seam() {
        for (renderer, annotate) in [("rays", "none"), ("cubes", "none"), ("rays", "axes,legend,caption")] {
            let scene = scene(&[("size", "15x11x9"), ("width", "301"), ("renderer", renderer), ("annotate", annotate)]);
            let prepared = PreparedScene::make(gpu(), &scene, &Progress::default()).unwrap();
            let mut painter = GpuRenderer::new(gpu());
            let [whole, tiled] = [[512, 512], [67, 41]].map(|largest| {
                let mut pixels = Vec::new();
                let mut collect = |rows: &mut [u8]| {
                    pixels.extend_from_slice(rows);
                    Ok(())
                };
                draw_in_tiles(
                    &mut painter,
                    &prepared,
                    (&ViewTransform::of_figure(&prepared.scene), layout::figure_pixels(&scene)),
                    largest,
                    &Progress::default(),
                    &mut collect,
                )
                .unwrap();
                pixels
            });
            assert_eq!(whole.len(), 4 * 301 * 226);
            assert!(whole == tiled, "{renderer}: {}", fraction_that_differs(&whole, &tiled));
        }
    }
}
