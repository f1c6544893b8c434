//! What the window keeps from one run to the next, in the system's folder for settings. No command reads it, and a fault
//! there is only logged.

use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use anyhow::{Context, Result, ensure};
use etcetera::BaseStrategy;
use toml::{Table, Value};

use crate::app::state::State;
use crate::app::values::Arrangement;
use crate::export::Output;
use crate::maze::MazeSource;
use crate::named::Named;
use crate::scene::io;

const WINDOW_FILE: &str = "window.toml";
const SCENE_FILE: &str = "last-scene.toml";
const EARLIER_SCENE_FILE: &str = "scene-before-last.toml";

/// Of the window, in points.
#[derive(Clone, Copy)]
pub struct WindowGeometry {
    /// When it is neither maximised nor full screen.
    pub size: Option<[f64; 2]>,
    pub is_maximized: bool,
}

pub struct Preferences {
    folder: Option<PathBuf>,
    recalled: Table,
    pub geometry: WindowGeometry,
    /// The names and the texts of the files, as they were last written.
    written: Vec<(&'static str, String)>,
    writer: Option<JoinHandle<()>>,
}

/// Only an ordinary file of a sane size, since reading a pipe could hang.
fn readable(folder: Option<&Path>, name: &str) -> Result<PathBuf> {
    let path = folder.context("there is no home folder")?.join(name);
    ensure!(
        path.metadata().is_ok_and(|file| file.is_file() && file.len() <= 1 << 20),
        "{} cannot be read",
        path.display()
    );
    Ok(path)
}

fn logged<T>(outcome: Result<T>) -> Option<T> {
    outcome.inspect_err(|error| log::info!("preferences: {error:#}")).ok()
}

fn number(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64)).filter(|number| (100.0..1e5).contains(number))
}

impl Preferences {
    pub fn load() -> Self {
        let folder =
            etcetera::base_strategy::choose_native_strategy().ok().map(|system| system.config_dir().join("entombed"));
        let read = |path| Ok(std::fs::read_to_string(path)?.parse::<Table>()?);
        let recalled = logged(readable(folder.as_deref(), WINDOW_FILE).and_then(read)).unwrap_or_default();
        let [width, height] = ["width", "height"].map(|key| recalled.get(key).and_then(number));
        let is_maximized = recalled.get("maximized").and_then(Value::as_bool).unwrap_or(false);
        Self {
            folder,
            recalled,
            geometry: WindowGeometry { size: width.zip(height).map(Into::into), is_maximized },
            written: Vec::new(),
            writer: None,
        }
    }

    pub fn restore(&self, state: &mut State) {
        let switch = |key| self.recalled.get(key).and_then(Value::as_bool).unwrap_or(true);
        (state.layout.shows_panels, state.layout.shows_sections) = (switch("panels"), switch("sections"));
        if let Some(width) = self.recalled.get("sections_width").and_then(number) {
            state.layout.sections_width = width as f32;
        }
        let arrangement =
            self.recalled.get("layout").and_then(Value::as_str).and_then(|name| Arrangement::from_name(name).ok());
        state.layout.arrangement = arrangement.unwrap_or(Arrangement::Beside);
        let recent = self.recalled.get("recent").and_then(Value::as_array).into_iter().flatten();
        recent.filter_map(Value::as_str).rev().for_each(|path| state.add_recent(Path::new(path)));
        state.last_scene =
            logged(readable(self.folder.as_deref(), SCENE_FILE).and_then(|path| Ok(std::fs::read_to_string(path)?)));
    }

    /// Writes what has changed, in the background.
    pub fn save(&mut self, state: &State) {
        let (layout, mut window) = (&state.layout, Table::new());
        let recent: Vec<_> = state.recent.iter().filter_map(|path| path.to_str()).collect();
        let size = self
            .geometry
            .size
            .into_iter()
            .flat_map(|[width, height]| [("width", width.into()), ("height", height.into())]);
        let rest: [(_, Value); 6] = [
            ("maximized", self.geometry.is_maximized.into()),
            ("panels", layout.shows_panels.into()),
            ("sections", layout.shows_sections.into()),
            ("sections_width", layout.sections_width.round().into()),
            ("layout", layout.arrangement.name().into()),
            ("recent", recent.into()),
        ];
        window.extend(size.chain(rest).map(|(key, value)| (key.into(), value)));
        let mut files = vec![(WINDOW_FILE, window.to_string())];
        // A window that was only opened and closed must not take the place of real work.
        if state.history.can_undo() || state.scene.source != MazeSource::default() || !state.scene.views.is_empty() {
            files.extend(state.last_scene.clone().map(|text| (EARLIER_SCENE_FILE, text)));
            files.extend(logged(state.scene_to_save()).map(|scene| (SCENE_FILE, io::to_toml(&scene))));
        }
        let Some(folder) = self.folder.clone().filter(|_| files != self.written) else { return };
        self.written.clone_from(&files);
        let earlier = self.writer.take();
        let write = move || {
            earlier.into_iter().for_each(|writer| drop(writer.join()));
            for (name, text) in files {
                let made = std::fs::create_dir_all(&folder).context("its folder cannot be made");
                logged(made.and_then(|()| Output::create(&folder.join(name))?.save_text(&text)));
            }
        };
        self.writer = std::thread::Builder::new().spawn(write).ok();
    }
}

impl Drop for Preferences {
    fn drop(&mut self) {
        self.writer.take().into_iter().for_each(|writer| drop(writer.join()));
    }
}
