//! Writes still figures as PNG, TIFF, SVG or PDF.

mod any_figure;
mod channels;
mod composition;
mod diagram;
mod font_subset;
mod metadata;
mod page;
mod pdf;
mod pdf_font;
mod plot;
pub mod png;
mod slice;
mod svg;
mod svg_split;
mod svg_text;
mod tiff;
mod units;
mod view;

pub use any_figure::{AnyFigure, FigurePicture};
pub use composition::CompositionFile;
pub use diagram::{save_explanation, save_table};
pub use metadata::Metadata;
pub use page::FigureFormat;
pub use plot::save_plot;
pub use png::save_screenshot;
pub use slice::{SliceFile, write_layer, write_sections_as_text};
pub use view::{check_text, collect_rows, draw_figure, save_figure};
