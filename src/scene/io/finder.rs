//! Finds the volumes and the font files that a scene names: at their paths, or else by their checksums.

use std::cell::RefCell;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::destination::folder_of;
use super::embedded::scene_text;
use super::migrate;
use super::toml_document::Document;
use super::volume_section::{StoredVolume, VOLUME_KEY};
use crate::error::{Cause, Failure, Result, bail, ensure, failed};
use crate::import::{Input, STANDARD_INPUT};
use crate::maze::{BitVolume, ImportedVolume, Provenance, ReadOptions, VolumeOrigin};
use crate::progress::Progress;
use crate::scene::Composition;
use crate::text::Font;

pub const PANEL_KEY: &str = "panel";

/// How to open a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct OpenOptions {
    /// How to read the file if it is a volume, or the volume of a scene that does not say.
    pub reading: ReadOptions,
    /// The files and folders in which to look for what a scene names, before its own folder and the working folder.
    pub search_paths: Vec<PathBuf>,
    pub needed_volumes: NeededVolumes,
}

/// The volumes that must be found. An empty one of the same size stands in for any other.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum NeededVolumes {
    #[default]
    All,
    /// That of the panel with this letter or number, or that of a single scene.
    OfPanel(String),
    None,
}

/// Looks for the files of one scene or composed figure.
pub struct Finder<'a> {
    /// The real path of the scene's file, unless it came through a pipe.
    file: Option<PathBuf>,
    folder: PathBuf,
    options: &'a OpenOptions,
    progress: &'a Progress,
    /// The volumes of earlier panels, which later ones name by their checksums.
    found: RefCell<Vec<ImportedVolume>>,
}

impl<'a> Finder<'a> {
    pub fn new(file: Option<PathBuf>, options: &'a OpenOptions, progress: &'a Progress) -> Self {
        let folder = folder_of(file.as_deref().unwrap_or(STANDARD_INPUT.as_ref())).unwrap_or_default();
        Self { file, folder, options, progress, found: RefCell::default() }
    }

    /// The font that a scene names. A figure gives the checksum of a font file, and a scene file its path.
    pub fn font(&self, text: &str, checksum: Option<u32>) -> Font {
        match checksum {
            Some(checksum) if Font::names_file(text) => Font::find(text, checksum, self.candidates(text)),
            _ => Font::stored(text, &self.folder),
        }
    }

    /// The volume of a scene, or of the panel with this index.
    pub fn volume(&self, stored: &StoredVolume, panel: Option<usize>) -> Result<ImportedVolume> {
        let is_needed = match &self.options.needed_volumes {
            NeededVolumes::All => true,
            NeededVolumes::OfPanel(name) => panel.is_none_or(|index| Composition::names_panel(name, index)),
            NeededVolumes::None => false,
        };
        let mut volume = if let Some(volume) = self.embedded_volume(stored)? {
            volume
        } else if let Some(size) = stored.size.filter(|_| !is_needed) {
            return stand_in(stored, size);
        } else {
            match stored.path.as_ref().map(|path| self.read_at_path(stored, path)) {
                // The volume keeps its real name, whatever the scene calls it.
                Some(Ok(volume)) => return Ok(volume),
                Some(Err(error)) if stored.checksum.is_none() => return Err(error),
                Some(Err(error)) => self.search(stored, Some(error))?,
                None => self.search(stored, None)?,
            }
        };
        volume.origin.name = stored.name.clone().unwrap_or(volume.origin.name);
        self.found.borrow_mut().push(volume.clone());
        Ok(volume)
    }

    fn embedded_volume(&self, stored: &StoredVolume) -> Result<Option<ImportedVolume>> {
        let provenance = Provenance::Embedded(self.file.clone());
        let options = stored.options.clone();
        let origin = VolumeOrigin { name: VOLUME_KEY.into(), options, provenance, ..VolumeOrigin::default() };
        Ok(stored.embedded_cells()?.map(|cells| ImportedVolume::new(cells, origin)))
    }

    fn read_at_path(&self, stored: &StoredVolume, path: &str) -> Result<ImportedVolume> {
        let path = self.folder.join(path);
        let path = &path.canonicalize().unwrap_or(path);
        ensure!(path.exists(), "the volume {} is gone", path.display());
        // Opening a pipe could wait for ever.
        ensure!(path.is_file(), "the volume {} is not a file", path.display());
        self.read_matching(stored, path, Input::open(path, self.progress)?)
    }

    /// Looks for the volume with the stored checksum. `failure` is why it was not at its path.
    fn search(&self, stored: &StoredVolume, mut failure: Option<Failure>) -> Result<ImportedVolume> {
        if let Some(volume) = self.found.borrow().iter().find(|volume| Some(volume.checksum) == stored.checksum) {
            return Ok(volume.clone());
        }
        let name = stored.name.clone().unwrap_or(VOLUME_KEY.into());
        for path in self.candidates(&name) {
            match self.read_candidate(stored, &path) {
                Ok(volume) => return Ok(volume),
                // Only the failure of a likely file is worth reporting.
                Err(error) if self.options.search_paths.contains(&path) => failure = Some(error),
                Err(error) if failure.is_none() && path.file_name() == Some(OsStr::new(&name)) => failure = Some(error),
                Err(_) => {}
            }
            self.progress.check()?;
        }
        let cause = match failure {
            Some(error) => format!("{error}"),
            None => format!("it needs the volume {name}, which is neither beside it nor in the working folder"),
        };
        let hint = format!("add --volume PATH/TO/{name}, or take only the look for another maze with --scene");
        Err(Failure::new(Cause::VolumeNotFound { name }, cause).flag_hint(hint))
    }

    /// The files that may be the one with this name, the likeliest first. Subfolders are never searched.
    fn candidates(&self, name: &str) -> Vec<PathBuf> {
        let (folders, mut files): (Vec<_>, Vec<_>) =
            self.options.search_paths.iter().cloned().partition(|path| path.is_dir());
        let working_folder = std::env::current_dir().ok().filter(|folder| *folder != self.folder);
        let mut in_folders = Vec::new();
        for folder in folders.iter().chain([&self.folder]).chain(&working_folder) {
            let entries = folder.read_dir().into_iter().flatten().flatten();
            let mut paths: Vec<_> = entries.map(|entry| entry.path()).filter(|path| path.is_file()).collect();
            paths.sort();
            in_folders.extend(paths);
        }
        let name = Path::new(name);
        in_folders.sort_by_key(|path| (path.file_name() != name.file_name(), path.extension() != name.extension()));
        files.extend(in_folders);
        files
    }

    /// Reads the wanted volume from a file, which may also be a scene or a figure that holds it or has its path.
    fn read_candidate(&self, wanted: &StoredVolume, path: &Path) -> Result<ImportedVolume> {
        let mut input = Input::open(path, self.progress)?;
        let Some(text) = scene_text(&mut input).map_err(|error| error.in_file(path))? else {
            return self.read_matching(wanted, path, input);
        };
        let finder = Finder::new(input.path, self.options, self.progress);
        for stored in stored_volumes(&text).map_err(|error| error.in_file(path))? {
            let volume = match &stored.path {
                Some(path) if stored.checksum == wanted.checksum => finder.read_at_path(&stored, path).ok(),
                _ => finder.embedded_volume(&stored)?,
            };
            if let Some(volume) = volume.filter(|volume| Some(volume.checksum) == wanted.checksum) {
                return Ok(volume);
            }
        }
        bail!("{} does not hold the cells of its volume", path.display())
    }

    /// Reads a volume in whichever way gives the stored checksum.
    fn read_matching(&self, stored: &StoredVolume, path: &Path, mut input: Input) -> Result<ImportedVolume> {
        let mut ways: Vec<_> = migrate::readings(stored).iter().map(|&reading| (&stored.options, reading)).collect();
        if stored.checksum.is_some() && self.options.reading != ReadOptions::default() {
            ways.insert(1, (&self.options.reading, migrate::CURRENT_READING));
        }
        let changed = || failed!("the volume {} has changed, or is another one", path.display());
        let wanted_size = stored.size.filter(|_| stored.checksum.is_some());
        let mut failure = None;
        for (options, conventions) in ways {
            let error = match input.volume(options, conventions, wanted_size, self.progress) {
                Ok(mut volume) if stored.checksum.is_none_or(|checksum| checksum == volume.checksum) => {
                    volume.origin.provenance = Provenance::Named;
                    return Ok(volume);
                }
                Ok(_) => changed(),
                Err(error) if *error.cause() == Cause::OtherSize => changed(),
                Err(error) => failed!("its volume is unusable: {}", error.in_file(path)),
            };
            self.progress.check()?;
            failure.get_or_insert(error);
        }
        Err(failure.expect("there is always one way to try"))
    }
}

/// An empty volume that compares equal to the stored one.
fn stand_in(stored: &StoredVolume, size: [u64; 3]) -> Result<ImportedVolume> {
    let origin = VolumeOrigin { name: stored.name.clone().unwrap_or_default(), ..VolumeOrigin::default() };
    let volume = ImportedVolume::new(BitVolume::within_limits(size)?, origin);
    Ok(ImportedVolume { checksum: stored.checksum.unwrap_or_default(), ..volume })
}

/// The `[volume]` of a scene, or those of a composed figure's panels.
fn stored_volumes(text: &str) -> Result<Vec<StoredVolume>> {
    let document = Document::new(text);
    let root = document.parse()?;
    let mut fields = document.fields(&root)?;
    let panels = fields.iter().find(|field| field.key == PANEL_KEY).and_then(|field| field.value.get_ref().as_array());
    for panel in panels.into_iter().flat_map(|panels| panels.iter()).filter_map(|panel| panel.get_ref().as_table()) {
        fields.extend(document.fields(panel)?);
    }
    let sections = fields.iter().filter(|field| field.key == VOLUME_KEY);
    sections.map(|section| StoredVolume::read(&document, section)).collect()
}
