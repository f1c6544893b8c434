//! Saves a figure of the 3D view.
//!
//! A raster figure may be of any size: it is rendered in tiles, and each row of tiles is passed on as a strip. A
//! vector figure has the maze's faces as polygons, or else an embedded image of them.

use glam::DVec2;

use super::metadata::Metadata;
use super::page::{FigureFormat, clear, save_page, save_pixels};
use super::png::RowSink;
use super::units::{POINTS_PER_INCH, RGBA_BYTES};
use crate::analysis::Explanation;
use crate::drawing::{
    Annotations, Drawing, Emphasis, Image, Page, draw_faces, draw_marked_cell, draw_overlay, rasterise, rectangle,
};
use crate::error::{Result, invalid};
use crate::export::output::{Output, Written};
use crate::export::paths::format_of;
use crate::maze::Maze;
use crate::memory;
use crate::progress::Progress;
use crate::render::{MazeRenderer, PreparedScene, Tile, TileRequest};
use crate::scene::layout::ViewTransform;
use crate::scene::{Background, Scene, layout};

/// Every adapter has textures this large. The pixels do not depend on the size of the tiles.
const MAX_TILE_SIZE: [u32; 2] = [2048, 512];
/// A section beside the view is drawn as an image if it has more cells than this.
const MAX_OUTLINED_CELLS: i32 = 128 * 128;
/// The width of such an image in pixels, as a multiple of the width beside the viewport.
const SECTION_IMAGE_SCALE: f64 = 1.5;
/// The maze is drawn only in pixels that are wholly in the viewport, to within this fraction of one.
const ROUNDING_SLACK: f64 = 1e-6;
/// An estimate of the memory that an embedded image takes until it is written.
const EMBEDDED_BYTES_PER_PIXEL: u64 = 10;

pub struct SavedFigure {
    pub written: Written,
    /// Whether the maze was drawn as polygons, with no renderer and no pixels.
    pub has_vector_faces: bool,
}

/// Saves the 3D view in the format that the file's name asks for.
pub fn save_figure(
    output: Output,
    renderer: &mut MazeRenderer,
    prepared: &PreparedScene,
    progress: &Progress,
) -> Result<SavedFigure> {
    let scene = &prepared.scene;
    let format: FigureFormat = format_of(output.path())?;
    format.check(scene, layout::height_per_width(scene))?;
    let metadata = &Metadata::of_scene(scene, output.path());
    if format.has_pixels() {
        let notes = check_text(prepared)?;
        let [width, height] = layout::figure_pixels(scene);
        progress.begin("Drawing", height.into());
        let path =
            save_pixels(output, [width, height], metadata, |sink| draw_figure(renderer, prepared, progress, sink))?;
        let written = Written { path, notes };
        return Ok(SavedFigure { written, has_vector_faces: false });
    }

    let (page, has_vector_faces) = draw_view_page(renderer, &prepared.with_maze(progress)?, false, progress)?;
    let written = save_page(output, page, metadata, progress)?;
    Ok(SavedFigure { written, has_vector_faces })
}

/// Draws the figure as a page in points, and says whether its faces are polygons. It is nested if it is a panel.
pub(super) fn draw_view_page(
    renderer: &mut MazeRenderer,
    prepared: &PreparedScene,
    is_nested: bool,
    progress: &Progress,
) -> Result<(Page, bool)> {
    let view = ViewTransform::of_page(&prepared.scene);
    let maze = prepared.maze()?;
    let faces = draw_faces(&prepared.scene, maze, &view, progress)?;
    let has_vector_faces = faces.is_some();
    let mut drawing = match faces {
        Some(faces) => faces,
        None => draw_maze_as_image(renderer, prepared, &view, progress)?,
    };
    if has_vector_faces
        && prepared.scene.isolated_cell().is_some()
        && let Background::Solid(color) = prepared.scene.figure.background
    {
        // Readers would show a line where the veil and the faces end together.
        drawing.stroke(vec![rectangle(view.viewport.min, view.viewport.size())], 0.12 * view.text_size, color);
    }
    drawing.append(&overlay_and_annotations(prepared, &view, is_nested), DVec2::ZERO, 1.0);
    let size = view.figure_rect.size();
    Ok((Page { drawing, size, inches: size / POINTS_PER_INCH }, has_vector_faces))
}

/// Draws the whole figure as pixels, and passes them to `sink` in strips. Each row counts as a step of progress.
pub fn draw_figure(
    renderer: &mut MazeRenderer,
    prepared: &PreparedScene,
    progress: &Progress,
    sink: RowSink<'_>,
) -> Result<()> {
    let scene = &prepared.scene;
    let view = ViewTransform::of_figure(scene);
    let size @ [width, _] = layout::figure_pixels(scene);
    let drawing = overlay_and_annotations(prepared, &view, false);
    let paths = drawing.paths(&scene.figure.font);
    let viewport_end = (view.viewport.max + ROUNDING_SLACK).as_uvec2().min(size.into());
    let mut y = 0;
    render_in_tiles(renderer, prepared, &view, size, MAX_TILE_SIZE, progress, &mut |strip| {
        let strip_top = y;
        for row in strip.chunks_mut(RGBA_BYTES * width as usize) {
            // The renderer fills the whole image, so what lies outside the viewport is cleared.
            let viewport_columns = if y < viewport_end.y { viewport_end.x as usize } else { 0 };
            clear(&mut row[RGBA_BYTES * viewport_columns..], scene.figure.background);
            y += 1;
        }
        rasterise(&paths, DVec2::ONE, strip, width, strip_top);
        sink(strip)
    })
}

/// Fails if a figure's text cannot be drawn. Returns notes on the characters that its font leaves to another.
pub fn check_text(prepared: &PreparedScene) -> Result<Vec<String>> {
    let drawing = overlay_and_annotations(prepared, &ViewTransform::of_figure(&prepared.scene), false);
    prepared.scene.figure.font.check_coverage(drawing.texts())
}

/// Draws the maze as one image that fills the viewport of a page.
fn draw_maze_as_image(
    renderer: &mut MazeRenderer,
    prepared: &PreparedScene,
    page_view: &ViewTransform,
    progress: &Progress,
) -> Result<Drawing> {
    let scene = &prepared.scene;
    scene.figure.checked_pixels(layout::height_per_width(scene)).map_err(|error| {
        invalid!("the maze is embedded as pixels, and {error}")
            .flag_hint("choose another --dpi")
            .window_hint("change Resolution in the Export tab")
    })?;
    let view = page_view.scaled(scene.figure.dpi / POINTS_PER_INCH);
    let extent_in_pixels = (view.viewport.max + ROUNDING_SLACK).floor().max(DVec2::ONE);
    let size @ [_, height] = extent_in_pixels.as_uvec2().to_array();
    memory::check_available(EMBEDDED_BYTES_PER_PIXEL * extent_in_pixels.element_product() as u64, "this picture")?;

    progress.begin("Drawing", height.into());
    let rgba = collect_rows(|sink| render_in_tiles(renderer, prepared, &view, size, MAX_TILE_SIZE, progress, sink))?;
    let extent_in_points = extent_in_pixels * POINTS_PER_INCH / scene.figure.dpi;
    let mut drawing = Drawing::default();
    drawing.image(DVec2::ZERO, extent_in_points, Image { size, rgba });
    Ok(drawing)
}

/// Everything that is drawn over the maze and beside it.
fn overlay_and_annotations(prepared: &PreparedScene, view: &ViewTransform, is_nested: bool) -> Drawing {
    let PreparedScene { scene, maze, route, .. } = prepared;
    let mut drawing = Drawing::default();
    let mut annotations = Annotations::default();
    let explanation = maze.as_deref().and_then(|maze| explain_marked_cell(scene, maze));
    if let Some(maze) = maze {
        draw_overlay(&mut drawing, scene, maze, route, view);
        if let Some(explanation) = &explanation {
            draw_marked_cell(&mut drawing, scene, maze, explanation, view, Emphasis::None);
        }
        drawing.crop(view);
        let figure_size = layout::figure_size(scene);
        let width_beside_viewport = figure_size.x - layout::viewport_size(scene, figure_size).x;
        let section_pixels = SECTION_IMAGE_SCALE * width_beside_viewport;
        annotations = Annotations::new(scene, maze, route, MAX_OUTLINED_CELLS, section_pixels);
    }
    annotations.is_nested = is_nested;
    annotations.draw(&mut drawing, scene, maze.as_deref(), explanation.as_ref(), view);
    drawing.enlarge_text(scene.figure.min_text_size(view.figure_rect.size().x));
    drawing.apply_palette(scene.figure.palette);
    drawing
}

/// Only an isolated cell is shown with the coin that would have avoided it.
fn explain_marked_cell(scene: &Scene, maze: &Maze) -> Option<Explanation> {
    match scene.isolated_cell() {
        Some(cell) => Explanation::with_avoidance(maze, cell, &Progress::default()).ok(),
        None => Explanation::of(maze, scene.marked_cell()?).ok(),
    }
}

/// Renders the maze alone, and passes each row of tiles to `sink`.
fn render_in_tiles(
    renderer: &mut MazeRenderer,
    prepared: &PreparedScene,
    view: &ViewTransform,
    [width, height]: [u32; 2],
    [max_tile_width, max_tile_height]: [u32; 2],
    progress: &Progress,
    sink: RowSink<'_>,
) -> Result<()> {
    let PreparedScene { scene, volumes, .. } = prepared;
    let tile_width = even_tile_side(width, max_tile_width);
    let tile_height = even_tile_side(height, max_tile_height);
    let row_bytes = RGBA_BYTES * width as usize;
    let mut strip = vec![0; row_bytes * tile_height as usize];
    for top in (0..height).step_by(tile_height as usize) {
        let rows = tile_height.min(height - top);
        let strip = &mut strip[..row_bytes * rows as usize];
        for left in (0..width).step_by(tile_width as usize) {
            let tile = Tile { origin: [left, top], size: [tile_width, tile_height], samples: view.samples(scene) };
            let pixels = renderer.pixels(TileRequest { scene, volumes, view, tile }, progress)?;
            let used_bytes = RGBA_BYTES * tile_width.min(width - left) as usize;
            let tile_rows = pixels.chunks(RGBA_BYTES * tile_width as usize);
            for (strip_row, tile_row) in strip.chunks_mut(row_bytes).zip(tile_rows) {
                strip_row[RGBA_BYTES * left as usize..][..used_bytes].copy_from_slice(&tile_row[..used_bytes]);
            }
        }
        sink(strip)?;
        progress.advance(rows.into())?;
    }
    Ok(())
}

/// The side of the fewest equal tiles that cover a length. Equal tiles waste the least at the image's edges.
fn even_tile_side(length: u32, max_side: u32) -> u32 {
    let tile_count = length.div_ceil(max_side);
    length.div_ceil(tile_count)
}

/// Joins all the rows that `draw` passes to its sink.
pub fn collect_rows(draw: impl FnOnce(RowSink<'_>) -> Result<()>) -> Result<Vec<u8>> {
    let mut rgba = Vec::new();
    draw(&mut |rows| {
        rgba.extend_from_slice(rows);
        Ok(())
    })?;
    Ok(rgba)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::Backend;
    use crate::testing::{fraction_that_differs, gpu, scene};

    #[test]
    fn tiles_leave_no_seam() {
        let shaders = &Backend::on(gpu());
        for (backend, renderer, annotate) in [
            (shaders, "rays", "none"),
            (shaders, "cubes", "none"),
            (shaders, "rays", "axes,legend,caption"),
            (&Backend::CPU, "rays", "none"),
        ] {
            let scene = scene(&[("size", "15x11x9"), ("width", "301"), ("renderer", renderer), ("annotate", annotate)]);
            let prepared = PreparedScene::new(backend, &scene, &Progress::default()).unwrap();
            let mut maze_renderer = MazeRenderer::new(backend.clone());
            let view = ViewTransform::of_figure(&prepared.scene);
            let size = layout::figure_pixels(&scene);
            let progress = Progress::default();
            let [whole, tiled] = [[512, 512], [67, 41]].map(|max_tile| {
                collect_rows(|sink| {
                    render_in_tiles(&mut maze_renderer, &prepared, &view, size, max_tile, &progress, sink)
                })
                .unwrap()
            });
            assert_eq!(whole.len(), 4 * 301 * 226);
            assert!(whole == tiled, "{renderer}: {}", fraction_that_differs(&whole, &tiled));
        }
    }
}
