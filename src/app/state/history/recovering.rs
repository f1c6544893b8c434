//! Keeps the scene and the user's own rules on disk, for the next window.

use std::sync::Arc;
use std::time::Duration;

use crate::app::state::{Autosave, Effort, RecoveryFile, State, save_text};
use crate::maze::{MazeSource, Rules};
use crate::named::Named;
use crate::rules::Dimension;
use crate::scene::Scene;
use crate::scene::io::{self, Destination};

/// An edit is saved almost at once, since a display that goes away ends the program without any notice.
const EDIT_DELAY: Duration = Duration::from_millis(200);
/// Saving as often in flight would slow the frames.
const CAMERA_DELAY: Duration = Duration::from_secs(2);

impl State {
    /// Takes up what earlier windows have left in the settings folder, and saves there from now on.
    pub fn start_autosave(&mut self, autosave: Autosave) {
        for &dimension in Dimension::ALL {
            let path = Some(autosave.folder().join(own_rules_name(dimension))).filter(|path| path.is_file());
            let rules = path.and_then(|path| io::load_rules(&path).ok());
            self.own_rules[dimension as usize] =
                rules.filter(|rules| matches!(rules, Rules::Custom(_)) && rules.dimension() == dimension);
        }
        let last = RecoveryFile::list(autosave.folder()).into_iter().next();
        self.offers_last_scene = last.is_some() && self.scene.source == MazeSource::default();
        self.last_scene = last.map(|file| (file.title(), file.path));
        self.autosave = Some(autosave);
    }

    pub fn autosave_failure(&self) -> Option<String> {
        self.autosave.as_ref()?.failure()
    }

    /// The recovery files, the newest first, without the one that holds the scene on screen.
    pub fn recovery_files(&self) -> Vec<RecoveryFile> {
        let current = self.document.effort(&self.scene).file_name(self.document.id);
        let files = self.autosave.iter().flat_map(|autosave| RecoveryFile::list(autosave.folder()));
        files.filter(|file| !file.path.ends_with(&current)).collect()
    }

    /// Has the document's recovery file written again, if the scene has changed.
    pub fn save_for_recovery(&mut self) {
        let Some(autosave) = &self.autosave else { return };
        let delay = match self.autosaved.as_ref().filter(|(_, document)| Arc::ptr_eq(document, &self.document)) {
            Some((saved, _)) if *saved == self.scene => return,
            Some((saved, _)) if *saved == (Scene { camera: saved.camera, ..self.scene.clone() }) => CAMERA_DELAY,
            _ => EDIT_DELAY,
        };
        let (scene, document) = (self.scene.clone(), self.document.clone());
        self.autosaved = Some((scene.clone(), document.clone()));
        let effort = document.effort(&scene);
        // A window that was only opened has nothing to carry on with.
        if effort == Effort::Opened && scene.source == MazeSource::default() && !self.history.can_undo() {
            return;
        }
        let page = self.page();
        if document.panel.is_none() {
            // A scene that is no panel of the page has a file of its own.
            let id = document.id.wrapping_add(page.is_some().into());
            autosave.schedule(&effort.file_name(id), delay, move |path| {
                let text = io::to_toml(&scene, Destination::SceneFile(path));
                RecoveryFile::save(path, id, effort, &format!("{:#}", scene.source), &text)
            });
        }
        if let Some(page) = page {
            autosave.schedule(&effort.file_name(document.id), delay, move |path| {
                let text = io::composition_to_toml(&page, Destination::SceneFile(path));
                RecoveryFile::save(path, document.id, effort, &format!("the panels {}", page.letters()), &text)
            });
        }
    }

    /// Saves rules that the user has just edited, so that they outlast a change of algorithm and the window itself.
    pub fn save_own_rules(&self, rules: &Rules) {
        if let Some(autosave) = &self.autosave {
            let text = io::rule_file_text(&rules.set());
            autosave.schedule(&own_rules_name(rules.dimension()), EDIT_DELAY, move |path| save_text(path, &text));
        }
    }
}

fn own_rules_name(dimension: Dimension) -> String {
    format!("own-rules-{}.toml", dimension.name())
}
