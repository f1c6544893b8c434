//! Saves the figures that are text and diagrams: the explanation of a cell, and the table.

use super::metadata::Metadata;
use super::page::{FigureFormat, save_page};
use super::units::POINTS_PER_INCH;
use crate::analysis::Explanation;
use crate::drawing::{Page, draw_explanation, draw_table};
use crate::error::{Context, Result};
use crate::export::output::{Output, Written};
use crate::export::paths::format_of;
use crate::maze::Maze;
use crate::progress::Progress;
use crate::rules::Table;
use crate::scene::{Scene, Subject, layout};

pub fn save_explanation(output: Output, scene: &Scene, maze: &Maze, progress: &Progress) -> Result<Written> {
    let cell = scene.style.select.context("select a cell to explain")?;
    let explanation = Explanation::with_avoidance(maze, cell, progress)?;
    let mut scene = layout::resolve_defaults(scene, Some(maze))?;
    scene.figure.subject = Subject::Explanation;
    save_diagram(output, &scene, draw_explanation(&scene, maze, &explanation), progress)
}

pub fn save_table(output: Output, scene: &Scene, table: &Table, progress: &Progress) -> Result<Written> {
    let mut scene = scene.clone();
    scene.figure.subject = Subject::Table;
    save_diagram(output, &scene, draw_table(&scene, table), progress)
}

fn save_diagram(output: Output, scene: &Scene, page: Page, progress: &Progress) -> Result<Written> {
    let format: FigureFormat = format_of(output.path())?;
    format.check(scene, page.size.y / page.size.x)?;
    let metadata = Metadata::of_scene(scene, output.path());
    let note = note_on_shrunk_text(scene, &page);
    let mut written = save_page(output, page, &metadata, progress)?;
    written.notes.extend(note);
    Ok(written)
}

/// Says so if a diagram had to shrink below the chosen font size, or the least for print, to fit a fixed height.
pub(super) fn note_on_shrunk_text(scene: &Scene, page: &Page) -> Option<String> {
    /// The least difference that the note's one decimal shows.
    const TOLERANCE: f64 = 0.05;
    // One unit of the page is one em.
    let size = page.points_per_unit();
    let wanted = scene.figure.font_size.unwrap_or(scene.figure.min_text_size(POINTS_PER_INCH * page.inches.x));
    (size + TOLERANCE < wanted)
        .then(|| format!("the diagram needs a greater height, so its text shrinks to {size:.1}pt"))
}
