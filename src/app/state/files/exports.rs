//! The files that the window is writing in the background, and the file dialog that it has open.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use crate::app::state::{FigureKind, Job};
use crate::drawing::{Image, Plot};
use crate::error::{Cause, Interface, Result};
use crate::export::{DataOptions, FigureFormat, Written};
use crate::named::named_enum;
use crate::progress::Progress;

named_enum! {
    /// Every format that "Save as" can write.
    pub enum SaveFormat {
        Png = "png", Pdf = "pdf", Svg = "svg", Tif = "tif", Tiff = "tiff",
        Toml = "toml",
        Npy = "npy", Vti = "vti", Vox = "vox", Glb = "glb", Stl = "stl", Csv = "csv",
        Gif = "gif", Mp4 = "mp4", Apng = "apng",
    }
}

impl SaveFormat {
    pub fn is_figure(self) -> bool {
        matches!(self, Self::Png | Self::Pdf | Self::Svg | Self::Tif | Self::Tiff)
    }

    /// The formats for the maze's data, each with what it is meant for.
    pub const DATA: [(Self, &str); 6] = [
        (Self::Npy, "NumPy"),
        (Self::Vti, "ParaView"),
        (Self::Vox, "MagicaVoxel"),
        (Self::Glb, "Blender"),
        (Self::Stl, "3D printing"),
        (Self::Csv, "a table of the conflicts"),
    ];

    /// The formats for videos, each with its label.
    pub const VIDEOS: [(Self, &str); 3] = [(Self::Mp4, "MP4"), (Self::Gif, "GIF"), (Self::Apng, "APNG")];
}

/// The choices for a mesh that are not part of the scene.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeshSettings {
    pub is_largest_piece_only: bool,
    pub cell_millimetres: f64,
}

impl Default for MeshSettings {
    fn default() -> Self {
        Self { is_largest_piece_only: false, cell_millimetres: DataOptions::DEFAULT_CELL_MILLIMETRES }
    }
}

impl MeshSettings {
    /// Those that apply to a format.
    pub fn options_for(self, format: SaveFormat) -> DataOptions {
        DataOptions {
            is_largest_piece_only: self.is_largest_piece_only && matches!(format, SaveFormat::Glb | SaveFormat::Stl),
            cell_millimetres: (format == SaveFormat::Stl).then_some(self.cell_millimetres),
            ..DataOptions::default()
        }
    }
}

/// What to save, and where. Without a path, the file takes the next free number in the working folder.
#[derive(Clone, Debug, PartialEq)]
pub enum SaveRequest {
    Numbered(SaveFormat),
    As(PathBuf),
    /// A figure of another kind than the one on screen.
    Figure(FigureKind, FigureFormat),
    Plot(Arc<Plot>, FigureFormat),
    /// What was on screen.
    Screenshot(Arc<Image>),
    /// The rules, as a rule file.
    Rules,
}

/// Where a picture of the view, as it is on screen, goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScreenshotTarget {
    Clipboard,
    File,
}

/// What a file dialog was closed with.
pub enum DialogResult {
    Open(PathBuf),
    /// Where the volume is that the window has asked for.
    Locate(PathBuf),
    Save(PathBuf),
    Nothing,
}

/// The jobs that are writing files.
pub struct Exports {
    /// Where numbered files go.
    pub folder: PathBuf,
    jobs: Vec<(SaveRequest, Job<Written>)>,
    /// The job that waits for the file dialog, while one is open.
    pub dialog: Option<Job<DialogResult>>,
    /// The window that file dialogs belong to.
    pub dialog_parent: std::sync::Weak<winit::window::Window>,
}

impl Default for Exports {
    fn default() -> Self {
        Self {
            folder: std::env::current_dir().unwrap_or_default(),
            jobs: Vec::new(),
            dialog: None,
            dialog_parent: Default::default(),
        }
    }
}

/// An export whose job has ended.
pub struct FinishedExport {
    pub request: SaveRequest,
    /// The file that was written, if any was.
    pub path: Option<PathBuf>,
    /// The message for the user, or the error.
    pub outcome: Result<String>,
}

impl Exports {
    /// The file that a typed or pasted path stands for.
    pub fn typed_path(&self, text: &str) -> PathBuf {
        self.folder.join(crate::export::expand_home(text.trim().trim_matches('"').into()))
    }

    pub fn start(&mut self, request: SaveRequest, job: Job<Written>) {
        self.jobs.push((request, job));
    }

    /// The progress of the oldest export, if any is running.
    pub fn progress(&self) -> Option<&Progress> {
        self.jobs.first().map(|(_, job)| &*job.progress)
    }

    /// Cancels the export whose progress is shown. It stays in the list until it has removed what it wrote.
    pub fn cancel_oldest(&self) {
        if let Some(progress) = self.progress() {
            progress.cancel();
        }
    }

    /// Cancels every export, so that the window can close.
    pub fn cancel_all(&self) {
        for (_, job) in &self.jobs {
            job.progress.cancel();
        }
    }

    /// Removes one export that has ended, if there is one.
    pub fn take_finished(&mut self) -> Option<FinishedExport> {
        let (index, outcome) = self.jobs.iter().enumerate().find_map(|(index, (_, job))| Some((index, job.poll()?)))?;
        let (request, _) = self.jobs.remove(index);
        let path = outcome.as_ref().ok().map(|written| written.path.clone());
        let outcome = describe_outcome(outcome);
        print_outcome(&outcome);
        Some(FinishedExport { request, path, outcome })
    }
}

/// However the window ends, its files are finished first.
impl Drop for Exports {
    fn drop(&mut self) {
        for (_, job) in &self.jobs {
            print_outcome(&describe_outcome(job.wait()));
        }
    }
}

/// Turns the outcome of an export into a message. A cancellation is not an error.
fn describe_outcome(outcome: Result<Written>) -> Result<String> {
    match outcome {
        Ok(Written { path, notes }) => {
            let notes: String = notes.iter().map(|note| format!("; note: {note}")).collect();
            let path = std::path::absolute(&path).unwrap_or(path);
            Ok(format!("Saved {}{notes}", path.display()))
        }
        Err(error) if *error.cause() == Cause::Cancelled => Ok("Cancelled; no file was written".into()),
        Err(error) => Err(error),
    }
}

/// Prints on standard error how an export ended, since the window may be gone by then.
fn print_outcome(outcome: &Result<String>) {
    let _ = match outcome {
        Ok(text) => writeln!(std::io::stderr(), "{text}"),
        Err(error) => writeln!(std::io::stderr(), "error: {}", error.text(Interface::Window)),
    };
}
