//! The fonts that are installed on this machine. They are listed only when one is needed.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use fontdb::{Database, FaceInfo, ID, Source, Stretch, Style};
use parking_lot::Mutex;
use skrifa::{FontRef, MetadataProvider};

use super::typeface::Typeface;
use crate::error::{Result, invalid, quoted};

/// Free families that have the same metrics as those which journals ask for.
const LOOKALIKES: [(&str, &str); 6] = [
    ("arial", "Liberation Sans"),
    ("helvetica", "Nimbus Sans"),
    ("helvetica", "Liberation Sans"),
    ("times", "Liberation Serif"),
    ("timesnewroman", "Liberation Serif"),
    ("couriernew", "Liberation Mono"),
];

static INSTALLED: LazyLock<Mutex<InstalledFonts>> = LazyLock::new(|| Mutex::new(InstalledFonts::scan()));

struct InstalledFonts {
    database: Database,
    /// Every face, with regular sans-serif ones first. The order does not depend on that of the files.
    faces: Vec<FaceInfo>,
    loaded: HashMap<ID, Result<Arc<Typeface>>>,
    fallbacks: HashMap<char, Option<Arc<Typeface>>>,
    /// The fallbacks in the order in which they were first needed.
    fallbacks_in_use: Vec<Arc<Typeface>>,
}

/// The regular face of a family, or the face that has this PostScript name. Case and spaces do not matter.
pub fn find_family(name: &str) -> Result<Arc<Typeface>> {
    let mut fonts = INSTALLED.lock();
    if let Some(face) = fonts.named(name).cloned() {
        return fonts.load(&face).map_err(|error| invalid!("the font {} is installed, but {error}", quoted(name)));
    }
    let wanted = comparable(name);
    let lookalike = LOOKALIKES.iter().find(|(original, free)| *original == wanted && fonts.named(free).is_some());
    let hint = lookalike.map(|(_, free)| format!(" ('{free}' is, and has the same metrics)")).unwrap_or_default();
    Err(invalid!("the font {} is not installed{hint}", quoted(name)))
}

/// A face that has this character, if any does.
pub fn find_fallback(character: char) -> Option<Arc<Typeface>> {
    let mut fonts = INSTALLED.lock();
    if let Some(known) = fonts.fallbacks.get(&character) {
        return known.clone();
    }
    let found = fonts.search(character);
    fonts.fallbacks.insert(character, found.clone());
    found
}

impl InstalledFonts {
    fn scan() -> Self {
        let mut database = Database::new();
        database.load_system_fonts();
        let mut faces: Vec<_> = database.faces().cloned().collect();
        faces.sort_by_cached_key(|face| {
            let is_slanted = face.style != Style::Normal;
            let is_stretched = face.stretch != Stretch::Normal;
            let boldness = face.weight.0.abs_diff(fontdb::Weight::NORMAL.0);
            let is_sans = ["Sans", "Gothic"].iter().any(|word| face.post_script_name.contains(word));
            (is_slanted, is_stretched, boldness, face.monospaced, !is_sans, face.index, face.post_script_name.clone())
        });
        Self { database, faces, loaded: HashMap::new(), fallbacks: HashMap::new(), fallbacks_in_use: Vec::new() }
    }

    fn named(&self, name: &str) -> Option<&FaceInfo> {
        let wanted = comparable(name);
        let of_family = |face: &&FaceInfo| face.families.iter().any(|(family, _)| comparable(family) == wanted);
        let mut faces = self.faces.iter();
        faces.clone().find(of_family).or_else(|| faces.find(|face| comparable(&face.post_script_name) == wanted))
    }

    fn load(&mut self, face: &FaceInfo) -> Result<Arc<Typeface>> {
        let read = || match &face.source {
            Source::File(path) | Source::SharedFile(path, _) => Typeface::load(path, face.index),
            Source::Binary(_) => Err(invalid!("it has no file")),
        };
        self.loaded.entry(face.id).or_insert_with(read).clone()
    }

    fn search(&mut self, character: char) -> Option<Arc<Typeface>> {
        // The letters of a word should come from one font.
        if let Some(typeface) = self.fallbacks_in_use.iter().find(|typeface| typeface.has(character)) {
            return Some(typeface.clone());
        }
        let has_character = |bytes: &[u8], index| {
            FontRef::from_index(bytes, index).is_ok_and(|font| font.charmap().map(character).is_some())
        };
        for index in 0..self.faces.len() {
            if self.database.with_face_data(self.faces[index].id, has_character) == Some(true)
                && let Ok(typeface) = self.load(&self.faces[index].clone())
                && typeface.has(character)
                && typeface.may_be_embedded()
            {
                self.fallbacks_in_use.push(typeface.clone());
                return Some(typeface);
            }
        }
        None
    }
}

/// A name in lower case, with only its letters and digits.
pub fn comparable(name: &str) -> String {
    name.chars().filter(|symbol| symbol.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
