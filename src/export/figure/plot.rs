//! Saves a plot. It holds no scene.

use glam::DVec2;

use super::metadata::Metadata;
use super::page::{FigureFormat, save_page};
use crate::drawing::{Page, Plot};
use crate::error::Result;
use crate::export::output::{Output, Written};
use crate::export::paths::format_of;
use crate::progress::Progress;
use crate::scene::Figure;

pub fn save_plot(output: Output, plot: &Plot, figure: &Figure, progress: &Progress) -> Result<Written> {
    let width = 1.0 / figure.text_size(DVec2::ONE);
    let shape = figure.inches(1.0);
    let fixed_height = figure.height.fixed().map(|_| width * shape.y / shape.x);
    let (drawing, height) = plot.draw(figure, width, fixed_height);
    let size = DVec2::new(width, fixed_height.unwrap_or(height));
    format_of::<FigureFormat>(output.path())?.check_size(figure, size.y / size.x)?;
    let description = format!("{} by {}", plot.y_label, plot.x_label);
    let metadata = Metadata { figure: figure.clone(), description, toml: String::new(), ascii_toml: String::new() };
    save_page(output, Page { drawing, size, inches: figure.inches(size.y / size.x) }, &metadata, progress)
}
