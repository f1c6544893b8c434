//! Opens files in the window. A background job reads the file, and its maze is then requested like any other.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};

use super::{Opening, State};
use crate::actionable::ActionableError;
use crate::app::values::{Job, warning_text};
use crate::maze::ReadOptions;
use crate::progress::Progress;
use crate::scene::io::{OpenedFile, load_rules};
use crate::scene::{Figure, Thickness, io};

/// The window waits this long for a file, so that a small one opens at once, with no progress bar.
const QUICK_READ_TIMEOUT: Duration = Duration::from_millis(50);

impl State {
    /// Opens a scene, a figure with a scene inside, a volume or a rule file.
    pub fn open_file(&mut self, path: &Path, options: ReadOptions) -> Result<()> {
        let file = path.to_path_buf();
        self.start_opening(Some(path.into()), move |progress| io::open_file(&file, &options, progress))
    }

    pub fn reopen_last_scene(&mut self) -> Result<()> {
        let text = self.last_scene.clone().context("there is no last scene")?;
        self.start_opening(None, move |progress| {
            let scene =
                io::from_toml_in(&text, Path::new("").into(), progress).context("cannot reopen the last scene")?;
            Ok(OpenedFile { scene, composition: None, is_volume: false, warnings: Vec::new() })
        })
    }

    fn start_opening(
        &mut self,
        path: Option<PathBuf>,
        read: impl FnOnce(&Progress) -> Result<OpenedFile> + Send + 'static,
    ) -> Result<()> {
        self.opening = Some(Opening { path, job: Job::start(&self.waker, read) });
        self.receive_opened(QUICK_READ_TIMEOUT)
    }

    /// Applies the file that is being read, if it is ready within `timeout`.
    pub(super) fn receive_opened(&mut self, timeout: Duration) -> Result<()> {
        let Some(opening) = &self.opening else { return Ok(()) };
        let Some(outcome) = opening.job.poll_within(timeout) else { return Ok(()) };
        match self.opening.take().and_then(|opening| opening.path) {
            Some(path) => self.apply_opened_file(&path, outcome),
            None => self.open(outcome?.scene.into_view()?),
        }
    }

    fn apply_opened_file(&mut self, path: &Path, outcome: Result<OpenedFile>) -> Result<()> {
        let mut message = format!("Opened {}", path.display());
        match outcome {
            Ok(OpenedFile { mut scene, is_volume, warnings, .. }) => {
                if is_volume {
                    message.extend(scene.source.volume().map(|volume| format!(": {}", volume.summary())));
                    // A volume brings no figure of its own, so the current one stays.
                    scene.figure = Figure { sections_at: [None; 3], ..self.scene.figure.clone() };
                    scene.style.thickness = Thickness::Auto;
                }
                self.open(scene.into_view()?)?;
                message.extend(warnings.iter().map(|warning| format!("; {}", warning_text(warning))));
            }
            Err(error) if matches!(ActionableError::within(&error), Some(ActionableError::RuleFileAsScene { .. })) => {
                let rules = load_rules(path)?;
                let source = self.pending_scene().source.with_rules(rules);
                self.set_source(source)?;
            }
            Err(error) => return Err(error),
        }
        self.show_message(message);
        self.add_recent(path);
        Ok(())
    }

    /// Puts a file at the top of the recent files.
    pub fn add_recent(&mut self, path: &Path) {
        const MAX_RECENT: usize = 10;
        let Ok(path) = std::path::absolute(path) else { return };
        self.recent_files.retain(|older| *older != path);
        self.recent_files.insert(0, path);
        self.recent_files.truncate(MAX_RECENT);
    }
}
