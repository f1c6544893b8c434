//! Changing a scene by the texts of its settings, and giving those texts back.

use super::io::normalize_punctuation;
use super::settings::{Key, SETTINGS, Scope};
use super::{Scene, io};
use crate::error::{Error, Result};
use crate::maze::{ImportedVolume, MazeSource, Recipe};
#[cfg(any(test, feature = "probe"))]
use crate::named::Named;

/// A change that could not be made.
#[derive(Debug)]
pub struct SettingError {
    /// The setting at fault.
    pub key: Key,
    pub error: Error,
}

impl Scene {
    /// This scene with some settings changed, each given as its key and the text of its value.
    pub fn apply(&self, changes: &[(Key, &str)]) -> Result<Self, SettingError> {
        let mut scene = self.clone();
        let mut unsound: Option<SettingError> = None;
        for setting in SETTINGS {
            for (_, value) in changes.iter().filter(|(key, _)| *key == setting.key) {
                let key = setting.key;
                if key.needs_recipe() {
                    scene.source.recipe_for("it").map_err(|error| SettingError { key, error })?;
                }
                (setting.read)(
                    &mut scene,
                    &if key == Key::Rules { value.trim().into() } else { normalize_punctuation(value) },
                )
                .map_err(|error| SettingError { key, error })?;
                // A later setting may make the scene sound again, as a height does after a huge width.
                unsound = scene.check().err().map(|error| SettingError {
                    key: unsound.filter(|earlier| earlier.error == error).map_or(key, |earlier| earlier.key),
                    error,
                });
            }
        }
        unsound.map_or(Ok(scene), Err)
    }

    /// As [`Scene::apply`], with keys by name. An unknown one is an error.
    #[cfg(any(test, feature = "probe"))]
    pub fn apply_named(&self, changes: &[(&str, &str)]) -> Result<Self> {
        let changes = changes.iter().map(|&(name, value)| Ok((Key::from_name(name)?, value)));
        self.apply(&changes.collect::<Result<Vec<_>>>()?).map_err(|refusal| refusal.error)
    }

    pub fn setting_text(&self, key: Key) -> String {
        key.setting().text(self).unwrap_or_default()
    }

    /// The flags that turn the default scene, or that of its volume, into this one.
    pub fn flags(&self) -> Vec<String> {
        let mut usual = Self::default();
        usual.set_source(MazeSource::Generated(Recipe::new(self.source.rules().clone())));
        let given = self.source.volume().cloned().map(|given| ImportedVolume { is_inverted: false, ..given });
        let first = given.map_or_else(Self::default, |given| io::scene_of_volume(given).0);
        if self.source.is_imported() {
            usual = first.clone();
        }
        let mut flags = Vec::new();
        for setting in SETTINGS.iter().filter(|setting| !matches!(setting.scope, Scope::File | Scope::Slice)) {
            let usual = if setting.key == Key::Rules { setting.text(&first) } else { setting.text(&usual) };
            match setting.text(self).filter(|value| Some(value) != usual.as_ref()) {
                Some(value) if !setting.is_switch() => flags.extend([format!("--{}", setting.key.flag()), value]),
                Some(value) => {
                    flags.push(format!("--{}{}", if value == "true" { "" } else { "no-" }, setting.key.flag()))
                }
                None => {}
            }
        }
        // On its own, --at would switch the sections on.
        if self.figure.sections_at != [None; 3] && !self.figure.has_annotations() {
            flags.extend(["--annotate".into(), "none".into()]);
        }
        flags
    }
}
