//! The fields of the Export tab that say how to read a volume. Each shows only for a file that it could apply to.

use std::path::Path;

use egui::Ui;

use crate::app::panels::widgets::{row, text_edit};
use crate::error::Result;
use crate::maze::ReadOptions;
use crate::scene::io::parse_number;

#[derive(Default)]
pub struct ReadingForm {
    threshold: String,
    wall_chars: String,
    array: String,
}

/// Which fields apply to a file, to judge by its name.
#[derive(Default)]
struct Fields {
    threshold: bool,
    wall_chars: bool,
    array: bool,
}

impl Fields {
    fn of(path: &Path) -> Self {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            _ if !path.is_file() => Self::default(),
            "npz" => Self { threshold: true, array: true, ..Self::default() },
            "npy" | "png" | "tif" | "tiff" => Self { threshold: true, ..Self::default() },
            "toml" | "pdf" | "svg" | "vox" => Self::default(),
            _ => Self { wall_chars: true, ..Self::default() },
        }
    }
}

impl ReadingForm {
    pub fn show(&mut self, ui: &mut Ui, path: &Path) {
        let fields = Fields::of(path);
        for (applies, label, hint, text) in [
            (fields.threshold, "Threshold", "to open more than two values", &mut self.threshold),
            (fields.array, "Array", "its name, if there are several", &mut self.array),
            (fields.wall_chars, "Walls are", "characters, if not # or 1", &mut self.wall_chars),
        ] {
            if applies {
                row(ui, label, |ui, label_id| ui.add(text_edit(text, hint)).labelled_by(label_id));
            }
        }
    }

    /// Fails if the threshold is not a number.
    pub fn options(&self, path: &Path) -> Result<ReadOptions> {
        let fields = Fields::of(path);
        let typed = |applies: bool, text: &str| (applies && !text.is_empty()).then(|| text.to_string());
        let threshold = typed(fields.threshold, self.threshold.trim());
        Ok(ReadOptions {
            threshold: threshold.as_deref().map(parse_number).transpose()?,
            wall_chars: typed(fields.wall_chars, &self.wall_chars),
            array: typed(fields.array, self.array.trim()),
            as_version_2: false,
        })
    }
}
