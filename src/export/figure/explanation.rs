//! Saves the figure that explains the selected cell.

use anyhow::{Context, Result};

use super::metadata::Metadata;
use super::page::{FigureFormat, save_page};
use crate::analysis::Explanation;
use crate::drawing::draw_explanation;
use crate::export::output::{Output, Written};
use crate::export::paths::format_of;
use crate::maze::Maze;
use crate::progress::Progress;
use crate::scene::{Scene, layout};

pub fn save_explanation(output: Output, scene: &Scene, maze: &Maze, progress: &Progress) -> Result<Written> {
    let cell = scene.style.select.context("select a cell to explain")?;
    let explanation = Explanation::with_avoidance(maze, cell, progress)?;
    let mut resolved_scene = layout::resolve_defaults(scene, Some(maze))?;
    resolved_scene.figure.is_explanation = true;
    let page = draw_explanation(scene, maze, &explanation);
    let format: FigureFormat = format_of(output.path())?;
    format.check(&resolved_scene, page.size.y / page.size.x)?;
    let metadata = Metadata::of_scene(&resolved_scene, output.path());
    save_page(output, page, &metadata, progress)
}
