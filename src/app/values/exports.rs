//! The files that the window is writing, or asking the user for.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;

use super::advice::error_text;
use super::job::Job;
use crate::error::Error;
use crate::export::{FigureFormat, Written};
use crate::named::named_enum;
use crate::progress::Progress;
use crate::scene::{Cut, SliceSettings};

named_enum! {
    /// All that "Save as" can write.
    pub enum SaveFormat {
        Png = "png", Pdf = "pdf", Svg = "svg", Tif = "tif", Tiff = "tiff", Toml = "toml", Npy = "npy", Vti = "vti", Vox = "vox", Glb = "glb", Csv = "csv",
        Gif = "gif", Mp4 = "mp4", Apng = "apng",
    }
}

impl SaveFormat {
    pub fn is_figure(self) -> bool {
        matches!(self, Self::Png | Self::Pdf | Self::Svg | Self::Tif | Self::Tiff)
    }

    pub const DATA: [(Self, &str); 5] = [
        (Self::Npy, "NumPy"),
        (Self::Vti, "ParaView"),
        (Self::Vox, "MagicaVoxel"),
        (Self::Glb, "Blender"),
        (Self::Csv, "a table of the conflicts"),
    ];
    pub const VIDEOS: [(Self, &str); 3] = [(Self::Mp4, "MP4"), (Self::Gif, "GIF"), (Self::Apng, "animated PNG")];
}

/// What to save, and where. Without a path, it goes to the next free number in the working folder.
#[derive(Clone, Debug, PartialEq)]
pub enum SaveRequest {
    Numbered(SaveFormat),
    As(PathBuf),
    /// The cuts are those of the slice.
    Section(Cut, SliceSettings, FigureFormat),
    Explanation(FigureFormat),
    Rules,
}

/// What a file dialog was closed with.
pub enum DialogResult {
    Open(PathBuf),
    Save(PathBuf),
    Nothing,
}

/// Files that are being written.
pub struct Exports {
    /// Where numbered files go.
    pub folder: PathBuf,
    jobs: Vec<(SaveRequest, Job<Written>)>,
    pub dialog: Option<Job<DialogResult>>,
}

impl Default for Exports {
    fn default() -> Self {
        Self { folder: std::env::current_dir().unwrap_or_default(), jobs: Vec::new(), dialog: None }
    }
}

/// Says on standard error, too, how an export ended, since the window may be gone by then.
fn announce(outcome: Result<Written>) -> Result<String> {
    let outcome = match outcome {
        Ok(Written { path, notes }) => {
            let notes: String = notes.iter().map(|note| format!("; note: {note}")).collect();
            Ok(format!("Saved {}{notes}", std::path::absolute(&path).unwrap_or(path).display()))
        }
        Err(error) if error.downcast_ref() == Some(&Error::Cancelled) => Ok("Cancelled; no file was written".into()),
        Err(error) => Err(error),
    };
    let _ = match &outcome {
        Ok(text) => writeln!(std::io::stderr(), "{text}"),
        Err(error) => writeln!(std::io::stderr(), "error: {}", error_text(error)),
    };
    outcome
}

impl Exports {
    pub fn start(&mut self, saving: SaveRequest, job: Job<Written>) {
        self.jobs.push((saving, job));
    }

    pub fn progress(&self) -> Option<&Progress> {
        self.jobs.first().map(|(_, job)| &*job.progress)
    }

    /// The jobs stay until they have removed what they wrote.
    pub fn cancel(&self) {
        self.jobs.iter().for_each(|(_, job)| job.progress.cancel());
    }

    pub fn take_finished(&mut self) -> Option<(SaveRequest, Option<PathBuf>, Result<String>)> {
        let (index, outcome) = self.jobs.iter().enumerate().find_map(|(index, (_, job))| Some((index, job.poll()?)))?;
        let path = outcome.as_ref().ok().map(|written| written.path.clone());
        Some((self.jobs.remove(index).0, path, announce(outcome)))
    }
}

/// However the window ends, its files are finished first.
impl Drop for Exports {
    fn drop(&mut self) {
        self.jobs.iter().for_each(|(_, job)| drop(announce(job.wait())));
    }
}
