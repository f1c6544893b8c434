//! Opening files in the window.

use std::path::Path;

use anyhow::Result;

use super::State;
use crate::app::values::Job;
use crate::progress::Progress;
use crate::scene::{Figure, Opened, RULE_FILE_HINT, Scene, load_rules};

/// A larger file is read in the background.
const MOST_READ_AT_ONCE: u64 = 1 << 22;

impl State {
    /// Opens a scene, a figure with a scene inside, a volume or a rule file.
    pub fn open_file(&mut self, path: &Path, threshold: Option<f64>) -> Result<()> {
        self.opening = None;
        if path.metadata().is_ok_and(|file| file.len() > MOST_READ_AT_ONCE) {
            let file = path.to_path_buf();
            self.opening =
                Some((path.into(), Job::start(&self.waker, move |progress| Scene::open(&file, threshold, progress))));
            return Ok(());
        }
        self.take_opened(path, Scene::open(path, threshold, &Progress::default()))
    }

    pub(super) fn receive_opened(&mut self) {
        if let Some(outcome) = self.opening.as_ref().and_then(|(_, job)| job.poll())
            && let Some((path, _)) = self.opening.take()
        {
            let taken = self.take_opened(&path, outcome);
            self.report(taken);
        }
    }

    fn take_opened(&mut self, path: &Path, opened: Result<Opened>) -> Result<()> {
        let mut message = format!("Opened {}", path.display());
        match opened {
            Ok(Opened { mut scene, is_volume, notes }) => {
                if is_volume {
                    scene.figure = Figure { sections_at: [None; 3], ..self.scene.figure.clone() };
                }
                self.open(scene.into_view()?)?;
                message.extend(
                    notes.iter().map(|note| format!("; {}", note.replace("--conflicts surface", "the Look tab"))),
                );
            }
            Err(error) if error.to_string().contains(RULE_FILE_HINT) => {
                self.set_recipe(self.wanted().recipe.with_rules(load_rules(path)?))?
            }
            Err(error) if error.to_string().ends_with("--threshold") => {
                anyhow::bail!("{error}, or with Threshold in the Export tab")
            }
            Err(error) => return Err(error),
        }
        self.say(message);
        self.add_recent(path);
        Ok(())
    }

    pub fn add_recent(&mut self, path: &Path) {
        const MOST_RECENT: usize = 10;
        let Ok(path) = std::path::absolute(path) else { return };
        self.recent.retain(|older| *older != path);
        self.recent.insert(0, path);
        self.recent.truncate(MOST_RECENT);
    }
}
