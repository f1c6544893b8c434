//! What the window saves of itself from one run to the next, in the system's folder for settings: its layout and the
//! recent files. No command reads this file, and the window opens without it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use etcetera::BaseStrategy;
use toml::{Table, Value};

use crate::app::state::{Arrangement, Autosave, State, save_text};
use crate::error::{Context, Result, ensure};
use crate::named::Named;

const WINDOW_FILE: &str = "window.toml";
const SAVE_DELAY: Duration = Duration::from_secs(2);

const MAX_FILE_BYTES: u64 = 1 << 20;
/// A saved width or height outside this range, in points, is ignored.
const VALID_LENGTHS: Range<f64> = 100.0..1e5;
const VALID_ZOOMS: Range<f64> = 0.2..5.01;
const VALID_SPEEDS: Range<f64> = 0.1..10.01;

pub struct Preferences {
    folder: Option<PathBuf>,
    /// The contents of [`WINDOW_FILE`] when the window opened.
    loaded: Table,
    pub geometry: WindowGeometry,
    /// The contents that were last handed over for saving.
    saved: Table,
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
        let loaded =
            read_table(folder.as_deref()).inspect_err(|error| log::info!("preferences: {error}")).unwrap_or_default();
        let width = get_length(&loaded, "width");
        let height = get_length(&loaded, "height");
        let geometry = WindowGeometry {
            size: width.zip(height).map(Into::into),
            is_maximized: get_bool(&loaded, "maximized").unwrap_or(false),
        };
        Self { folder, loaded, geometry, saved: Table::new() }
    }

    /// Puts the saved layout, recent files and last scene into the state.
    pub fn restore(&self, state: &mut State) {
        state.layout.shows_panels = get_bool(&self.loaded, "panels").unwrap_or(true);
        state.layout.shows_sections = get_bool(&self.loaded, "sections").unwrap_or(true);
        state.layout.shows_key = get_bool(&self.loaded, "key").unwrap_or(true);
        state.layout.zoom = get_number(&self.loaded, "zoom", VALID_ZOOMS).unwrap_or(1.0) as f32;
        state.flight.settings.has_solid_walls = get_bool(&self.loaded, "solid_walls").unwrap_or(false);
        state.flight.settings.speed = get_number(&self.loaded, "speed", VALID_SPEEDS).unwrap_or(1.0);
        if let Some(width) = get_length(&self.loaded, "sections_width") {
            state.layout.sections_width = width as f32;
        }
        let arrangement_name = self.loaded.get("layout").and_then(Value::as_str);
        let arrangement = arrangement_name.and_then(|name| Arrangement::from_name(name).ok());
        state.layout.arrangement = arrangement.unwrap_or(Arrangement::Beside);
        if let Some(recent) = self.loaded.get("recent").and_then(Value::as_array) {
            for path in recent.iter().filter_map(Value::as_str).rev() {
                state.add_recent(Path::new(path));
            }
        }
        if let Some(folder) = self.folder.clone() {
            state.start_autosave(Autosave::start(folder, state.waker.clone()));
        }
    }

    /// Has the file written in the background, if it has changed.
    pub fn save(&mut self, state: &State) {
        let table = self.window_table(state);
        if let Some(autosave) = state.autosave.as_ref().filter(|_| table != self.saved) {
            self.saved = table.clone();
            autosave.schedule(WINDOW_FILE, SAVE_DELAY, move |path| save_text(path, &table.to_string()));
        }
    }

    /// The contents for [`WINDOW_FILE`].
    fn window_table(&self, state: &State) -> Table {
        let layout = &state.layout;
        let recent: Vec<_> = state.recent_files.iter().filter_map(|path| path.to_str()).collect();
        let mut table = Table::new();
        if let Some([width, height]) = self.geometry.size {
            table.insert("width".into(), width.into());
            table.insert("height".into(), height.into());
        }
        table.insert("maximized".into(), self.geometry.is_maximized.into());
        table.insert("panels".into(), layout.shows_panels.into());
        table.insert("sections".into(), layout.shows_sections.into());
        table.insert("key".into(), layout.shows_key.into());
        table.insert("zoom".into(), ((100.0 * f64::from(layout.zoom)).round() / 100.0).into());
        table.insert("solid_walls".into(), state.flight.settings.has_solid_walls.into());
        table.insert("speed".into(), state.flight.settings.speed.into());
        table.insert("sections_width".into(), layout.sections_width.round().into());
        table.insert("layout".into(), layout.arrangement.name().into());
        table.insert("recent".into(), recent.into());
        table
    }
}

/// Reads only an ordinary file of a sane size, since reading a pipe could hang.
fn read_table(folder: Option<&Path>) -> Result<Table> {
    let path = folder.context("there is no home folder")?.join(WINDOW_FILE);
    let is_readable = path.metadata().is_ok_and(|file| file.is_file() && file.len() <= MAX_FILE_BYTES);
    ensure!(is_readable, "{} cannot be read", path.display());
    Ok(std::fs::read_to_string(path)?.parse()?)
}

fn get_bool(table: &Table, key: &str) -> Option<bool> {
    table.get(key)?.as_bool()
}

fn get_length(table: &Table, key: &str) -> Option<f64> {
    get_number(table, key, VALID_LENGTHS)
}

fn get_number(table: &Table, key: &str, valid: Range<f64>) -> Option<f64> {
    let number = match *table.get(key)? {
        Value::Float(number) => number,
        Value::Integer(number) => number as f64,
        _ => return None,
    };
    valid.contains(&number).then_some(number)
}
