//! Opening files, and exporting them.

mod command_line;
mod exports;
mod opening;
mod question;
mod saving;

pub use exports::{DialogResult, Exports, FinishedExport, MeshSettings, SaveFormat, SaveRequest, ScreenshotTarget};
pub use question::{Need, Question};
