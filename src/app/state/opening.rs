//! Opening files in the window.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};

use super::State;
use crate::actionable::ActionableError;
use crate::app::values::{Job, warning_text};
use crate::progress::Progress;
use crate::scene::io::{OpenedFile, load_rules};
use crate::scene::{Figure, io};

/// What is read within this time opens at once, with no progress bar.
const MOMENT: Duration = Duration::from_millis(50);

impl State {
    /// Opens a scene, a figure with a scene inside, a volume or a rule file.
    pub fn open_file(&mut self, path: &Path, threshold: Option<f64>) -> Result<()> {
        let file = path.to_path_buf();
        self.start_opening(Some(path.into()), move |progress| io::open_file(&file, threshold, progress))
    }

    pub fn reopen_last_scene(&mut self) -> Result<()> {
        let text = self.last_scene.clone().context("there is no last scene")?;
        self.start_opening(None, move |progress| {
            let scene = io::from_toml_in(&text, Path::new(""), progress).context("cannot reopen the last scene")?;
            Ok(OpenedFile { scene, is_volume: false, warnings: Vec::new() })
        })
    }

    fn start_opening(
        &mut self,
        path: Option<PathBuf>,
        read: impl FnOnce(&Progress) -> Result<OpenedFile> + Send + 'static,
    ) -> Result<()> {
        self.opening = Some((path, Job::start(&self.waker, read)));
        self.receive_opened(MOMENT)
    }

    pub(super) fn receive_opened(&mut self, patience: Duration) -> Result<()> {
        let Some(opened) = self.opening.as_ref().and_then(|(_, job)| job.poll_within(patience)) else { return Ok(()) };
        match self.opening.take().and_then(|(path, _)| path) {
            Some(path) => self.take_opened(&path, opened),
            None => self.open(opened?.scene.into_view()?),
        }
    }

    fn take_opened(&mut self, path: &Path, opened: Result<OpenedFile>) -> Result<()> {
        let mut message = format!("Opened {}", path.display());
        match opened {
            Ok(OpenedFile { mut scene, is_volume, warnings: notes }) => {
                if is_volume {
                    scene.figure = Figure { sections_at: [None; 3], ..self.scene.figure.clone() };
                }
                self.open(scene.into_view()?)?;
                message.extend(notes.iter().map(|note| format!("; {}", warning_text(note))));
            }
            Err(error) if matches!(ActionableError::within(&error), Some(ActionableError::RuleFileAsScene { .. })) => {
                self.set_source(self.pending_scene().source.with_rules(load_rules(path)?))?
            }

            Err(error) => return Err(error),
        }
        self.show_message(message);
        self.add_recent(path);
        Ok(())
    }

    pub fn add_recent(&mut self, path: &Path) {
        const MAX_RECENT: usize = 10;
        let Ok(path) = std::path::absolute(path) else { return };
        self.recent.retain(|older| *older != path);
        self.recent.insert(0, path);
        self.recent.truncate(MAX_RECENT);
    }
}
