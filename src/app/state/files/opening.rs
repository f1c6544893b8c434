//! Opens files in the window. A background job reads the file, and its maze is then requested like any other.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use crate::app::state::{Document, Job, Need, Opening, Question, RecoveryFile, State};
use crate::error::{Cause, Context, Interface, Result};
use crate::import::{Input, Survey};
use crate::maze::ReadOptions;
use crate::progress::Progress;
use crate::scene::io::{OpenOptions, OpenedFile, load_rules};
use crate::scene::{Composition, ConflictMode, Figure, Scene, Thickness, io};

/// The window waits this long for a file, so that a small one opens at once, with no progress bar.
const QUICK_READ_TIMEOUT: Duration = Duration::from_millis(50);

impl State {
    /// Opens a scene, a figure with a scene inside, a volume or a rule file.
    pub fn open_file(&mut self, path: &Path, options: OpenOptions) -> Result<()> {
        let (file, job_options) = (path.to_path_buf(), options.clone());
        let job = Job::start(&self.waker, move |progress| io::open_file(&file, &job_options, progress));
        self.question = None;
        self.opening = Some(Opening { path: path.into(), options, job });
        self.receive_opened(QUICK_READ_TIMEOUT)
    }

    /// Opens the file whose volume was missing, with one more place to look for that.
    pub fn locate_volume(&mut self, place: PathBuf) -> Result<()> {
        let Question { path, mut options, .. } = self.question.take().context("no volume is missing")?;
        options.search_paths.push(place);
        self.open_file(&path, options)
    }

    /// Asks how to read the volume on screen.
    pub fn ask_how_to_read(&mut self) -> Result<()> {
        let origin = self.scene.source.volume().map(|volume| volume.origin.clone()).unwrap_or_default();
        let path = origin.path.context("this volume has no file of its own")?;
        let need = Need::Reading { cause: None, survey: None, job: None };
        self.question = Some(Question { path, options: OpenOptions::default(), need });
        self.survey(origin.options);
        Ok(())
    }

    /// Starts to look through the volume in question, read in this way.
    pub fn survey(&mut self, reading: ReadOptions) {
        if let Some(Question { path, need: Need::Reading { job, .. }, .. }) = &mut self.question {
            let path = path.clone();
            let work = move |progress: &Progress| Ok(Survey::of(&mut Input::open(&path, progress)?, reading, progress));
            *job = Some(Job::start(&self.waker, work));
        }
        let outcome = self.receive_survey(QUICK_READ_TIMEOUT);
        self.report(outcome);
    }

    pub fn receive_survey(&mut self, timeout: Duration) -> Result<()> {
        if let Some(Question { need: Need::Reading { survey, job, .. }, .. }) = &mut self.question
            && let Some(outcome) = job.as_ref().and_then(|job| job.poll_within(timeout))
        {
            *job = None;
            match outcome {
                Ok(found) => *survey = Some(Arc::new(found)),
                Err(error) => {
                    self.question = None;
                    return Err(error);
                }
            }
        }
        Ok(())
    }

    /// Reads the volume on screen again, or else the file that was last opened.
    pub fn reload(&mut self) -> Result<()> {
        let origin = self.scene.source.volume().map(|volume| volume.origin.clone()).unwrap_or_default();
        let path =
            origin.path.or(self.document.file.clone()).context("no file is open, so there is nothing to reload")?;
        self.open_file(&path, OpenOptions { reading: origin.options, ..OpenOptions::default() })
    }

    /// Applies the file that is being read, if it is ready within `timeout`.
    pub fn receive_opened(&mut self, timeout: Duration) -> Result<()> {
        let Some(opening) = &self.opening else { return Ok(()) };
        let Some(outcome) = opening.job.poll_within(timeout) else { return Ok(()) };
        let Some(Opening { path, options, .. }) = self.opening.take() else { return Ok(()) };
        let need = match outcome.as_ref().map_err(|error| (error.cause(), error.to_string())) {
            Err((Cause::VolumeNotFound { name }, cause)) => Need::Volume { name: name.clone(), cause },
            // A pipe could not be read a second time.
            Err((Cause::Needs(_), cause)) if path.is_file() => {
                Need::Reading { cause: Some(cause), survey: None, job: None }
            }
            _ => return self.apply_opened_file(&path, outcome.map(OpenedFile::unmarked_if_foreign)),
        };
        let reading = options.reading.clone();
        self.question = Some(Question { path, options, need });
        self.survey(reading);
        Ok(())
    }

    fn apply_opened_file(&mut self, path: &Path, outcome: Result<OpenedFile>) -> Result<()> {
        // A recovery file is not one of the user's own, to list, to reload or to save over.
        let file = RecoveryFile::at(path.into()).is_none().then(|| path.to_path_buf());
        let mut message =
            file.as_ref().map_or("Recovered the scene".into(), |file| format!("Opened {}", file.display()));
        match outcome {
            Ok(OpenedFile { mut scene, content, warnings, composition, panel }) => {
                if content == io::Content::Data {
                    message.extend(scene.source.volume().map(|volume| format!(": {}", volume.summary())));
                    scene = self.scene_for_volume(scene);
                } else if let Some(file) = scene.source.volume().and_then(|volume| volume.origin.path.as_ref()) {
                    message += &format!(", with the volume {}", file.display());
                }
                message.extend(composition.as_ref().map(|composition| format!(", {}", panels_hint(composition))));
                let (document, scene) = Document::new(file.clone(), composition, panel, scene)?;
                self.open(scene, Arc::new(document))?;
                message.extend(warnings.iter().map(|warning| format!("; {}", warning.text(Interface::Window))));
            }
            Err(error) if *error.cause() == Cause::RuleFileAsScene => {
                self.set_rules(load_rules(path)?)?;
            }
            Err(error) => return Err(error),
        }
        self.show_message(message);
        if let Some(file) = file {
            self.add_recent(&file);
        }
        Ok(())
    }

    /// A changed volume keeps the camera, the cuts, the style and the views. Any other keeps only the figure's settings.
    fn scene_for_volume(&self, mut opened: Scene) -> Scene {
        let path_of = |scene: &Scene| scene.source.volume().and_then(|volume| volume.origin.path.clone());
        let is_same_file = path_of(&opened).is_some() && path_of(&opened) == path_of(&self.scene);
        if is_same_file && opened.grid().dimension == self.scene.grid().dimension {
            opened.source = opened.source.with_rules(self.scene.source.rules().clone());
            if let Some((new, old)) = opened.source.volume_mut().zip(self.scene.source.volume()) {
                new.is_inverted = old.is_inverted;
            }
        }
        if is_same_file || opened.grid() == self.scene.grid() {
            let grid = opened.grid();
            let mut scene = self.scene.showing(opened.source);
            if is_same_file && scene.source != self.scene.source {
                scene.figure.title.clone_from(&self.scene.figure.title);
                scene.labels.extend(self.scene.labels.iter().filter(|label| grid.contains(label.cell)).cloned());
            } else if !is_same_file && opened.style.conflicts == ConflictMode::Off {
                scene.style.conflicts = ConflictMode::Off;
            }
            return scene;
        }
        opened.figure =
            Figure { sections_at: [None; 3], title: String::new(), embeds_cells: false, ..self.scene.figure.clone() };
        opened.style.thickness = Thickness::Auto;
        opened
    }

    /// Notes what the window was started with.
    pub fn note_first_document(&mut self, document: Document) {
        if let Some(path) = &document.file {
            self.add_recent(path);
            self.offers_last_scene = false;
        }
        if let Some(composition) = &document.composition {
            self.show_message(format!("This is {}", panels_hint(composition)));
        }
        self.layout.show_as_what_it_is(&document);
        self.document = Arc::new(document);
        self.history.document = self.document.clone();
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

fn panels_hint(composition: &Composition) -> String {
    format!("a figure with the panels {}; click one to edit it", composition.letters())
}
