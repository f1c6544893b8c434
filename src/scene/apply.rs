//! Changes a scene through the text of its settings, and turns a scene back into such text.

use super::io::normalize_punctuation;
use super::settings::{Key, SETTINGS, Scope, Setting};
use super::{Figure, Scene, io};
use crate::error::{Failure, Result, invalid};
use crate::maze::{ImportedVolume, MazeSource, Recipe};
use crate::named::Named;

/// A change that could not be made.
#[derive(Debug)]
pub struct SettingError {
    /// The setting that caused the error.
    pub key: Key,
    pub error: Failure,
}

impl Scene {
    /// This scene with some settings changed, each given as its key and the text of its value.
    ///
    /// The changes are applied in the order of [`SETTINGS`]. The scene may be invalid in between, since a later setting
    /// can make it valid again, as a height does after a huge width.
    pub fn apply(&self, changes: &[(Key, &str)]) -> Result<Self, SettingError> {
        let mut scene = self.clone();
        let mut pending_error: Option<SettingError> = None;
        for setting in SETTINGS {
            for &(key, text) in changes.iter().filter(|(key, _)| *key == setting.key) {
                scene.read_setting(setting, text).map_err(|error| SettingError { key, error })?;
                pending_error = match (scene.check(), pending_error) {
                    (Ok(()), _) => None,
                    // An error that persists belongs to the setting that first caused it.
                    (Err(error), Some(earlier)) if earlier.error == error => Some(earlier),
                    (Err(error), _) => Some(SettingError { key, error }),
                };
            }
        }
        let text_color = scene.figure.text_color;
        scene.figure.fit_page_to_palette();
        // A colour that comes with the palette is meant for the white page.
        if self.figure.text_color != text_color && changes.iter().all(|&(key, _)| key != Key::Background) {
            scene.figure.text_color = text_color;
        }
        match pending_error {
            Some(error) => Err(error),
            None => Ok(scene),
        }
    }

    /// Sets one setting from its text, without checking the scene as a whole.
    fn read_setting(&mut self, setting: &Setting, text: &str) -> Result<()> {
        if setting.key.needs_recipe() {
            self.source.recipe_for("it")?;
        }
        // Rules may be inline TOML, which has its own clean-up.
        let is_verbatim = setting.key == Key::Rules || setting.key.is_verbatim();
        let text = if is_verbatim { text.trim().into() } else { normalize_punctuation(text) };
        (setting.read)(self, &text)
    }

    /// As [`Scene::apply`], with keys by name. An unknown one is an error.
    pub fn apply_named(&self, changes: &[(&str, &str)]) -> Result<Self> {
        let changes = changes.iter().map(|&(name, value)| Ok((Key::from_name(name)?, value)));
        self.apply(&changes.collect::<Result<Vec<_>>>()?).map_err(|failure| failure.error)
    }

    /// A setting's value as it would be typed after its flag. It is empty if the setting does not apply.
    pub fn setting_text(&self, key: Key) -> String {
        key.setting().text(self).unwrap_or_default()
    }

    /// The arguments that make `render` draw this scene: the file of its volume, if it has one, and the flags.
    ///
    /// They are made to be copied and sent, so they name files without their folders.
    pub fn arguments(&self) -> Result<Vec<String>> {
        let mut arguments = match self.source.volume() {
            Some(volume) => volume_arguments(volume)?,
            None => Vec::new(),
        };
        let figure = Figure { font: self.figure.font.with_base_name(), ..self.figure.clone() };
        arguments.extend(Self { figure, ..self.clone() }.flags());
        arguments.extend(self.figure.embeds_cells.then(|| "--embed-cells".into()));
        Ok(arguments)
    }

    /// The flags that turn the default scene, or that of its volume, into this one.
    pub fn flags(&self) -> Vec<String> {
        let initial = self.initial_scene();
        // The other defaults depend on the rules, so only the rules are compared with the initial scene.
        let mut defaults = initial.clone();
        if !self.source.is_imported() {
            defaults.set_source(MazeSource::Generated(Recipe::new(self.source.rules().clone())));
        }

        let mut flags = Vec::new();
        for setting in SETTINGS.iter().filter(|setting| !matches!(setting.scope, Scope::File | Scope::Slice)) {
            let baseline = if setting.key == Key::Rules { &initial } else { &defaults };
            // Whether a volume is marked by default depends on its cells, and on which other flags are given.
            let has_no_default = setting.key == Key::Conflicts && self.source.is_imported();
            if let Some(text) = setting.text(self)
                && (has_no_default || setting.text(baseline).as_ref() != Some(&text))
            {
                flags.extend(flag_arguments(setting, text));
            }
        }
        flags.extend(self.labels.iter().flat_map(|label| flag_arguments(Key::Label.setting(), label.to_string())));
        // On its own, --at would switch the sections on.
        if self.figure.sections_at != [None; 3] && !self.figure.has_annotations() {
            flags.extend(["--annotate".into(), "none".into()]);
        }
        flags
    }

    /// The scene before any flag is applied: the default one, or the one that opening this scene's volume gives.
    fn initial_scene(&self) -> Self {
        let Some(volume) = self.source.volume() else { return Self::default() };
        let (scene, _warning) = io::scene_of_volume(ImportedVolume { is_inverted: false, ..volume.clone() });
        scene
    }
}

/// The command-line arguments that read a volume from its file.
fn volume_arguments(ImportedVolume { origin, .. }: &ImportedVolume) -> Result<Vec<String>> {
    let Some(path) = origin.path.as_ref().filter(|_| !origin.needs_its_scene) else {
        return Err(invalid!("this volume has no file of its own; save the scene, and give that to render"));
    };
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    // A name that starts with a dash would be taken for a flag.
    let mut arguments = vec![if name.starts_with('-') { format!("./{name}") } else { name.into() }];
    if let Some(threshold) = origin.options.threshold {
        arguments.push(format!("--threshold={threshold}"));
    }
    if let Some(wall_chars) = &origin.options.wall_chars {
        arguments.push(format!("--wall-chars={wall_chars}"));
    }
    if let Some(array) = &origin.options.array {
        arguments.push(format!("--array={array}"));
    }
    arguments.extend(origin.options.channel.map(|channel| format!("--channel={channel}")));
    arguments.extend(origin.options.pixels_per_cell.map(|side| format!("--pixels-per-cell={side}")));
    Ok(arguments)
}

/// The command-line arguments that give a setting this value.
fn flag_arguments(setting: &Setting, text: String) -> Vec<String> {
    let flag = setting.key.flag();
    if !setting.is_switch() {
        vec![format!("--{flag}"), text]
    } else if text == "true" {
        vec![format!("--{flag}")]
    } else {
        vec![format!("--no-{flag}")]
    }
}
