//! Writes still figures as PNG, TIFF, SVG or PDF.

mod channels;
mod composition;
mod explanation;
mod font_subset;
mod metadata;
mod page;
mod pdf;
mod pdf_font;
pub mod png;
mod slice;
mod svg;
mod svg_split;
mod svg_text;
mod tiff;
mod units;
mod view;

pub use composition::CompositionFile;
pub use explanation::save_explanation;
pub use metadata::Metadata;
pub use page::FigureFormat;
pub use png::save_screenshot;
pub use slice::{SliceFile, write_grid, write_sections_as_text};
pub use view::{check_text, collect_rows, draw_figure, save_figure};
