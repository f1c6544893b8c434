//! A figure of the 3D view, of any size, drawn in tiles and handed on in strips.

use std::path::PathBuf;

use anyhow::Result;
use glam::DVec2;

use super::Output;
use super::page::{clear, save_pixels};
use super::png::RowSink;
use crate::drawing::{Drawing, draw_annotations, draw_overlay, legend_of, rasterise};
use crate::progress::Progress;
use crate::render::{Painter, PreparedScene, Target, Tile};
use crate::scene::View;

/// Every adapter has textures this large. The pixels do not depend on it.
const LARGEST_TILE: [u32; 2] = [2048, 512];

pub fn save_figure(
    output: Output,
    painter: &mut Painter,
    prepared: &PreparedScene,
    progress: &Progress,
) -> Result<PathBuf> {
    let size = prepared.scene.figure.checked_pixels(prepared.scene.height_per_width())?;
    progress.begin("Drawing", size[1].into());
    save_pixels(output, size, &prepared.scene, |sink| draw_figure(painter, prepared, progress, sink))
}

/// Draws the figure, counting each row as a step of progress.
pub fn draw_figure(
    painter: &mut Painter,
    prepared: &PreparedScene,
    progress: &Progress,
    sink: RowSink<'_>,
) -> Result<()> {
    draw_in_tiles(painter, prepared, LARGEST_TILE, progress, sink)
}

fn draw_in_tiles(
    painter: &mut Painter,
    prepared: &PreparedScene,
    largest: [u32; 2],
    progress: &Progress,
    sink: RowSink<'_>,
) -> Result<()> {
    let PreparedScene { scene, gpu_maze, maze, route } = prepared;
    let ([width, height], view) = (scene.pixels(), View::of_figure(scene));
    let (mut overlay, mut annotations) = (Drawing::default(), Drawing::default());
    if let Some(maze) = maze {
        draw_overlay(&mut overlay, scene, maze, route, &view);
    }
    let legend = maze.as_ref().map(|maze| legend_of(scene, maze, route)).unwrap_or_default();
    draw_annotations(&mut annotations, scene, &legend, &view);
    let (overlay, annotations) = (overlay.paths(), annotations.paths());
    let footer_top = view.stage[1].y.ceil() as u32;

    // Equal tiles waste the least at the picture's edges.
    let size = [(width, largest[0]), (height, largest[1])].map(|(pixels, most)| pixels.div_ceil(pixels.div_ceil(most)));
    let target = Target::new(&painter.gpu, size);
    let row_bytes = 4 * width as usize;
    let mut strip = vec![0; row_bytes * size[1] as usize];
    for top in (0..height).step_by(size[1] as usize) {
        let rows = size[1].min(height - top);
        let strip = &mut strip[..row_bytes * rows as usize];
        for left in (0..width).step_by(size[0] as usize) {
            painter.draw(
                scene,
                gpu_maze,
                &view,
                Tile { origin: [left, top], size, samples: scene.figure.samples },
                &target,
                progress,
            )?;
            let columns = size[0].min(width - left);
            let pixels = target.read(&painter.gpu, [columns, rows])?;
            for (row, drawn) in strip.chunks_mut(row_bytes).zip(pixels.chunks(4 * columns as usize)) {
                row[4 * left as usize..][..drawn.len()].copy_from_slice(drawn);
            }
        }
        rasterise(&overlay, DVec2::ONE, strip, width, top);
        clear(&mut strip[row_bytes * footer_top.saturating_sub(top).min(rows) as usize..], scene.figure.background);
        rasterise(&annotations, DVec2::ONE, strip, width, top);
        sink(strip)?;
        progress.advance(rows.into())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{gpu, scene, share_that_differs};

    #[test]
    fn tiles_leave_no_seam() {
        for (renderer, annotate) in [("rays", "none"), ("cubes", "none"), ("rays", "axes,legend,caption")] {
            let scene = scene(&[("size", "15x11x9"), ("width", "301"), ("renderer", renderer), ("annotate", annotate)]);
            let prepared = PreparedScene::make(gpu(), &scene, &Progress::default()).unwrap();
            let mut painter = Painter::new(gpu());
            let [whole, tiled] = [[512, 512], [67, 41]].map(|largest| {
                let mut pixels = Vec::new();
                let mut collect = |rows: &mut [u8]| {
                    pixels.extend_from_slice(rows);
                    Ok(())
                };
                draw_in_tiles(&mut painter, &prepared, largest, &Progress::default(), &mut collect).unwrap();
                pixels
            });
            assert_eq!(whole.len(), 4 * 301 * 226);
            assert!(whole == tiled, "{renderer}: {}", share_that_differs(&whole, &tiled));
        }
    }
}
