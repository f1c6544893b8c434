//! What the window saves of itself from one run to the next, in the system's folder for settings: its layout and the
//! recent files. No command reads this file, and the window opens without it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use etcetera::BaseStrategy;
use serde::{Deserialize, Serialize};

use crate::app::state::{Arrangement, Autosave, State, save_text};
use crate::error::{Context, Result, ensure};
use crate::named::Named;

const WINDOW_FILE: &str = "window.toml";
const SAVE_DELAY: Duration = Duration::from_secs(2);

const MAX_FILE_BYTES: u64 = 1 << 20;

pub struct Preferences {
    folder: Option<PathBuf>,
    /// What was loaded, or was last handed over for saving.
    file: WindowFile,
    pub geometry: WindowGeometry,
}

/// The contents of [`WINDOW_FILE`]. Lengths are in points.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct WindowFile {
    width: Option<f64>,
    height: Option<f64>,
    maximized: bool,
    panels: Option<bool>,
    sections: Option<bool>,
    key: Option<bool>,
    zoom: Option<f32>,
    solid_walls: bool,
    speed: Option<f64>,
    sections_width: Option<f32>,
    layout: String,
    recent: Vec<String>,
}

#[derive(Clone, Copy)]
pub struct WindowGeometry {
    /// The window's size in points when it is neither maximised nor full screen.
    pub size: Option<[f64; 2]>,
    pub is_maximized: bool,
}

impl Preferences {
    pub fn load() -> Self {
        let system = etcetera::base_strategy::choose_native_strategy().ok();
        let folder = system.map(|system| system.config_dir().join("entombed"));
        let file = read(folder.as_deref()).inspect_err(|error| log::info!("preferences: {error}")).unwrap_or_default();
        let size = file.width.zip(file.height).map(<[f64; 2]>::from).filter(|size| size.iter().copied().all(is_length));
        Self { folder, geometry: WindowGeometry { size, is_maximized: file.maximized }, file }
    }

    /// Puts the saved layout, recent files and last scene into the state. A number that makes no sense is ignored.
    pub fn restore(&self, state: &mut State) {
        let file = &self.file;
        let layout = &mut state.layout;
        layout.shows_panels = file.panels.unwrap_or(true);
        layout.shows_sections = file.sections.unwrap_or(true);
        layout.shows_key = file.key.unwrap_or(true);
        layout.zoom = file.zoom.filter(|zoom| (0.2..=5.0).contains(zoom)).unwrap_or(1.0);
        layout.sections_width =
            file.sections_width.filter(|&width| is_length(width.into())).unwrap_or(layout.sections_width);
        layout.arrangement = Arrangement::from_name(&file.layout).unwrap_or(Arrangement::Beside);
        state.flight.settings.has_solid_walls = file.solid_walls;
        state.flight.settings.speed = file.speed.filter(|speed| (0.1..=10.0).contains(speed)).unwrap_or(1.0);
        for path in file.recent.iter().rev() {
            state.add_recent(Path::new(path));
        }
        if let Some(folder) = self.folder.clone() {
            state.start_autosave(Autosave::start(folder, state.waker.clone()));
        }
    }

    /// Has the file written in the background, if it has changed.
    pub fn save(&mut self, state: &State) {
        let layout = &state.layout;
        let file = WindowFile {
            width: self.geometry.size.map(|[width, _]| width),
            height: self.geometry.size.map(|[_, height]| height),
            maximized: self.geometry.is_maximized,
            panels: Some(layout.shows_panels),
            sections: Some(layout.shows_sections),
            key: Some(layout.shows_key),
            zoom: Some((100.0 * layout.zoom).round() / 100.0),
            solid_walls: state.flight.settings.has_solid_walls,
            speed: Some(state.flight.settings.speed),
            sections_width: Some(layout.sections_width.round()),
            layout: layout.arrangement.name().into(),
            recent: state.recent_files.iter().filter_map(|path| path.to_str()).map(String::from).collect(),
        };
        if let Some(autosave) = state.autosave.as_ref().filter(|_| file != self.file) {
            self.file = file.clone();
            autosave.schedule(WINDOW_FILE, SAVE_DELAY, move |path| save_text(path, &toml::to_string(&file)?));
        }
    }
}

/// Reads only an ordinary file of a sane size, since reading a pipe could hang.
fn read(folder: Option<&Path>) -> Result<WindowFile> {
    let path = folder.context("there is no home folder")?.join(WINDOW_FILE);
    let is_readable = path.metadata().is_ok_and(|file| file.is_file() && file.len() <= MAX_FILE_BYTES);
    ensure!(is_readable, "{} cannot be read", path.display());
    Ok(toml::from_str(&std::fs::read_to_string(path)?)?)
}

fn is_length(points: f64) -> bool {
    (100.0..1e5).contains(&points)
}
