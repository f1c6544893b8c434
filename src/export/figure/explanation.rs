//! The figure that explains the selected cell.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::page::{FigureFormat, save_page};
use crate::analysis::Explanation;
use crate::drawing::draw_explanation;
use crate::export::output::Output;
use crate::export::paths::format_of;
use crate::maze::Maze;
use crate::progress::Progress;
use crate::scene::{Scene, layout};

pub fn save_explanation(output: Output, scene: &Scene, maze: &Maze, progress: &Progress) -> Result<PathBuf> {
    let explanation = Explanation::of(maze, scene.style.select.context("select a cell to explain")?)?;
    let (scene, page) = (layout::resolve_defaults(scene, Some(maze))?, draw_explanation(scene, maze, &explanation));
    format_of::<FigureFormat>(output.path())?.check(&scene, page.size.y / page.size.x)?;
    save_page(output, page, &scene, progress)
}
