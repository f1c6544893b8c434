//! [`Font`], the setting that chooses the typeface of a figure's text.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use parking_lot::Mutex;

use super::installed::{comparable, find_family};
use super::shaping::{ShapedText, shape};
use super::typeface::Typeface;
use crate::error::{Failure, Result, invalid, quoted};

const FILE_EXTENSIONS: [&str; 6] = ["ttf", "otf", "ttc", "otc", "woff", "woff2"];
const MAX_CACHED_WIDTHS: usize = 4096;

static DEFAULT: LazyLock<Font> = LazyLock::new(|| {
    let typeface = Typeface::built_in().clone();
    Font::new(FontName::Family(typeface.family.clone()), Ok(typeface))
});

/// A font as the user named it. It is cheap to clone, and equal to any other of the same name.
#[derive(Clone)]
pub struct Font {
    name: FontName,
    /// The CRC-32 of a font file that is named without its folder, as in a figure.
    pub checksum: Option<u32>,
    loaded: Arc<LoadedFont>,
}

#[derive(Clone, Debug, PartialEq)]
enum FontName {
    Family(String),
    File(PathBuf),
}

struct LoadedFont {
    /// The typeface, or the reason why the built-in one stands in for it.
    typeface: Result<Arc<Typeface>>,
    /// Layout measures the same few labels many times in each frame.
    widths: Mutex<HashMap<String, f64>>,
}

impl Font {
    fn new(name: FontName, typeface: Result<Arc<Typeface>>) -> Self {
        Self { name, checksum: None, loaded: Arc::new(LoadedFont { typeface, widths: Mutex::default() }) }
    }

    /// The installed family or the font file that a user asks for.
    pub fn parse(text: &str) -> Result<Self> {
        let font = Self::stored(text, Path::new(""));
        font.problem().cloned().map_or(Ok(font), Err)
    }

    /// The font that a scene in `folder` names. One that cannot be loaded keeps its name, and draws as the default.
    pub fn stored(text: &str, folder: &Path) -> Self {
        let text = text.trim();
        let is_default =
            text.is_empty() || ["auto", "default", &comparable(&DEFAULT.to_string())].contains(&&*comparable(text));
        if Self::names_file(text) {
            // Collecting the components drops the "./" that a scene puts before a bare name.
            Self::of_file(folder.join(text).components().collect())
        } else if is_default {
            Self::default()
        } else {
            Self::new(FontName::Family(text.into()), find_family(text))
        }
    }

    /// Whether a font's text is the path of a file, and not the name of a family.
    pub fn names_file(text: &str) -> bool {
        text.contains(['/', '\\']) || has_font_extension(text.trim().as_ref())
    }

    fn of_file(path: PathBuf) -> Self {
        let typeface =
            Typeface::load(&path, 0).map_err(|error| invalid!("the font {} is unusable: {error}", path.display()));
        Self::new(FontName::File(path.canonicalize().unwrap_or(path)), typeface)
    }

    /// The font file that a figure names: the first of the candidates that has this checksum.
    pub fn find(name: &str, checksum: u32, candidates: Vec<PathBuf>) -> Self {
        let name = base_name(name.as_ref());
        let is_likely = |path: &PathBuf| has_font_extension(path) || path.ends_with(&name);
        let mut fonts = candidates.into_iter().filter(is_likely).map(Self::of_file);
        fonts.find(|font| font.file_checksum() == Some(checksum)).unwrap_or_else(|| {
            let problem =
                invalid!("the font file {} is neither beside the figure nor in the working folder", name.display());
            Self { checksum: Some(checksum), ..Self::new(FontName::File(name), Err(problem)) }
        })
    }

    fn file_checksum(&self) -> Option<u32> {
        self.path()?;
        self.loaded.typeface.as_ref().ok().map(|typeface| crc32fast::hash(&typeface.bytes)).or(self.checksum)
    }

    /// Why the default font stands in for this one, if it does.
    pub fn problem(&self) -> Option<&Failure> {
        self.loaded.typeface.as_ref().err()
    }

    pub fn typeface(&self) -> &Arc<Typeface> {
        self.loaded.typeface.as_ref().unwrap_or(Typeface::built_in())
    }

    /// The path of a font that was given as a file.
    pub fn path(&self) -> Option<&Path> {
        match &self.name {
            FontName::File(path) => Some(path),
            FontName::Family(_) => None,
        }
    }

    /// This font under another path, if it was given as a file.
    pub fn with_path(&self, change: impl FnOnce(&Path) -> PathBuf) -> Self {
        let name = self.path().map_or(self.name.clone(), |path| FontName::File(change(path)));
        Self { name, ..self.clone() }
    }

    /// This font as a figure names it: a file has its checksum in place of its folder.
    pub fn with_base_name(&self) -> Self {
        Self { checksum: self.file_checksum(), ..self.with_path(base_name) }
    }

    pub fn shape(&self, text: &str) -> ShapedText {
        shape(self.typeface(), text)
    }

    /// The width of one line of text, in ems.
    pub fn width(&self, text: &str) -> f64 {
        if let Some(&width) = self.loaded.widths.lock().get(text) {
            return width;
        }
        let width = self.shape(text).width;
        let mut widths = self.loaded.widths.lock();
        if widths.len() >= MAX_CACHED_WIDTHS {
            widths.clear();
        }
        widths.insert(text.into(), width);
        width
    }

    /// Fails if no font can draw some character. Returns notes on those that a chosen font leaves to another.
    pub fn check_coverage<'a>(&self, texts: impl IntoIterator<Item = &'a str>) -> Result<Vec<String>> {
        let mut missing = BTreeSet::new();
        let mut borrowed: BTreeMap<String, BTreeSet<char>> = BTreeMap::new();
        for run in texts.into_iter().flat_map(|text| self.shape(text).runs) {
            let is_fallback = !Arc::ptr_eq(&run.typeface, self.typeface());
            for cluster in &run.clusters {
                if cluster.is_missing() {
                    missing.extend(
                        cluster
                            .text
                            .chars()
                            .filter(|&symbol| cluster.text.chars().count() == 1 || !run.typeface.has(symbol)),
                    );
                } else if is_fallback && *self != *DEFAULT {
                    borrowed.entry(run.typeface.family.clone()).or_default().extend(cluster.text.chars());
                }
            }
        }
        let list = |characters: &BTreeSet<char>| quoted(&String::from_iter(characters));
        if let Some(&first) = missing.first() {
            return Err(invalid!(
                "no installed font has an outline for {} (U+{:04X}); choose a font that has, or change the text",
                list(&missing),
                u32::from(first)
            ));
        }
        let mut notes = Vec::new();
        for (family, characters) in &borrowed {
            notes.push(format!(
                "{} lacks {}, so the figure also uses {family}",
                self.typeface().family,
                list(characters)
            ));
        }
        Ok(notes)
    }
}

fn has_font_extension(path: &Path) -> bool {
    FILE_EXTENSIONS.iter().any(|known| path.extension().unwrap_or_default().eq_ignore_ascii_case(known))
}

/// The last part of a path, which a stored scene may have from any system.
fn base_name(path: &Path) -> PathBuf {
    path.to_string_lossy().rsplit(['/', '\\']).next().unwrap_or_default().into()
}

impl Default for Font {
    fn default() -> Self {
        DEFAULT.clone()
    }
}

impl PartialEq for Font {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Font {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(out)
    }
}

/// The text that [`Font::parse`] reads.
impl fmt::Display for Font {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            FontName::Family(family) => out.write_str(family),
            // A bare name might be taken for a family.
            FontName::File(path) if path.parent() == Some(Path::new("")) => write!(out, "./{}", path.display()),
            FontName::File(path) => path.display().fmt(out),
        }
    }
}
