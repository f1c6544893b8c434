//! Files: one module for each format, and one way to write any of them safely.

mod data;
mod figure;
mod output;
mod video;

pub use data::{DataFile, DataFormat, Field};
pub use figure::{FigureFormat, SliceFile, save_explanation, save_figure, write_grid, write_sections_as_text};
pub use output::{Output, Written, expand_home, format_of, remove_partial_files_on_signals};
pub use video::AnimationFile;

use std::path::Path;

use anyhow::Result;

use crate::named::named_enum;

named_enum! {
    pub enum TomlFormat { Toml = "toml" }
}

/// Opens a file for a scene or for rules.
pub fn create_toml(path: &Path) -> Result<Output> {
    format_of::<TomlFormat>(path)?;
    Output::create(path)
}
