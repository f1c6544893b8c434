//! Writes files. Each format has a module, and all of them write through [`Output`], so that a failure never leaves a
//! half-written file.

mod data;
mod figure;
mod inputs;
mod output;
mod paths;
mod signals;
mod video;

pub use data::{DataFile, DataFormat, DataOptions, Field};
pub use figure::{
    AnyFigure, CompositionFile, FigureFormat, FigurePicture, SliceFile, collect_rows, draw_figure, save_explanation,
    save_figure, save_plot, save_screenshot, save_table, write_layer, write_sections_as_text,
};
pub use inputs::Inputs;
pub use output::{Output, Written};
pub use paths::{expand_home, format_of};
pub use signals::{remove_partial_files_on_signals, run_before_dying};
pub use video::AnimationFile;

use crate::named::named_enum;

named_enum! {
    pub enum TomlFormat { Toml = "toml" }
}
