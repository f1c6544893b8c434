//! One face of a font file, checked and held in memory.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use harfrust::{ShaperData, ShaperInstance};
use skrifa::attribute::Style;
use skrifa::instance::{Location, LocationRef, Size};
use skrifa::outline::pen::{ControlBoundsPen, NullPen};
use skrifa::raw::TableProvider;
use skrifa::string::StringId;
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};
use unicode_bidi::{BidiClass, bidi_class};

use crate::error::{Result, invalid, require};

const MAX_FILE_MIB: u64 = 128;
/// The weight and the width of a variable font's regular instance. Its default instance may be any other, such as Thin.
pub const REGULAR_INSTANCE: [(&[u8; 4], f32); 2] = [(b"wght", 400.0), (b"wdth", 100.0)];

static BUILT_IN: LazyLock<Arc<Typeface>> =
    LazyLock::new(|| Typeface::parse(dejavu::sans::regular().into(), 0).expect("the built-in font is valid"));

pub struct Typeface {
    /// The whole file.
    pub bytes: Cow<'static, [u8]>,
    /// The number of the face, if the file is a collection.
    pub index: u32,
    pub family: String,
    pub units_per_em: f64,
    /// Where the regular instance lies along the axes of a variable font.
    pub location: Location,
    pub(super) shaper_data: ShaperData,
    pub(super) shaper_instance: ShaperInstance,
}

impl Typeface {
    /// DejaVu Sans, which the program contains.
    pub fn built_in() -> &'static Arc<Self> {
        &BUILT_IN
    }

    /// Reads a face of a file. An error speaks of the file as "it".
    pub fn load(path: &Path, index: u32) -> Result<Arc<Self>> {
        let unreadable = |error: std::io::Error| invalid!("it cannot be read: {error}");
        let metadata = path.metadata().map_err(unreadable)?;
        // Opening a pipe could wait for ever.
        require!(metadata.is_file(), "it is not a file");
        require!(metadata.len() <= MAX_FILE_MIB << 20, "it is past the limit of {MAX_FILE_MIB} MiB for a font");
        let mut bytes = Vec::new();
        let file = std::fs::File::open(path).map_err(unreadable)?;
        file.take(metadata.len()).read_to_end(&mut bytes).map_err(unreadable)?;
        Self::parse(bytes.into(), index)
    }

    pub(super) fn parse(bytes: Cow<'static, [u8]>, index: u32) -> Result<Arc<Self>> {
        require!(!bytes.starts_with(b"wOF"), "it is a web font (WOFF); use its .ttf or .otf file");
        let font = FontRef::from_index(&bytes, index).map_err(|_| invalid!("it is not a TrueType or OpenType font"))?;
        check_tables(&font)?;
        let family = [StringId::TYPOGRAPHIC_FAMILY_NAME, StringId::FAMILY_NAME];
        let family = family.into_iter().find_map(|id| name_of(&font, id)).unwrap_or_else(|| "Unnamed".into());
        let units_per_em = font.metrics(Size::unscaled(), LocationRef::default()).units_per_em.into();
        let shaper_data = ShaperData::new(&font);
        let location = font.axes().location(REGULAR_INSTANCE.map(|(tag, value)| (Tag::new(tag), value)));
        let shaper_instance = ShaperInstance::from_coords(&font, location.coords().iter().copied());
        Ok(Arc::new(Self { bytes, index, family, units_per_em, location, shaper_data, shaper_instance }))
    }

    pub fn tables(&self) -> FontRef<'_> {
        FontRef::from_index(&self.bytes, self.index).expect("the font was checked when it was read")
    }

    /// Whether the font can draw a character. A colour font lists many for which it has no outline.
    pub fn has(&self, character: char) -> bool {
        const BLANK_BRAILLE_PATTERN: char = '\u{2800}';
        let font = self.tables();
        let Some(glyph) = font.charmap().map(character).filter(|&glyph| glyph != GlyphId::NOTDEF) else { return false };
        let has_no_width =
            || font.glyph_metrics(Size::unscaled(), LocationRef::default()).advance_width(glyph) == Some(0.0);
        let has_outline = || {
            let mut pen = ControlBoundsPen::new();
            let is_read = font
                .outline_glyphs()
                .get(glyph)
                .is_some_and(|outline| outline.draw(Size::unscaled(), &mut pen).is_ok());
            is_read && pen.bounding_box().is_some_and(|bounds| bounds.x_min < bounds.x_max)
        };
        let is_invisible =
            character.is_whitespace() || character == BLANK_BRAILLE_PATTERN || bidi_class(character) == BidiClass::BN;
        is_invisible || has_outline() || has_no_width()
    }

    /// Whether this is a variable font whose default instance is not the regular one that is drawn.
    pub fn is_varied(&self) -> bool {
        !LocationRef::from(&self.location).is_default()
    }

    /// Whether the outlines are in the Compact Font Format rather than TrueType's.
    pub fn is_cff(&self) -> bool {
        self.tables().glyf().is_err()
    }

    /// Whether the font's licence lets a document embed a subset of its outlines.
    pub fn may_be_embedded(&self) -> bool {
        const PERMISSION_BITS: u16 = 0xf;
        const RESTRICTED: u16 = 2;
        const NO_SUBSETTING: u16 = 0x100;
        const BITMAPS_ONLY: u16 = 0x200;
        let flags = self.tables().os2().map_or(0, |table| table.fs_type());
        flags & PERMISSION_BITS != RESTRICTED && flags & (NO_SUBSETTING | BITMAPS_ONLY) == 0
    }

    /// The name by which a PDF knows the face. It has only letters, digits and hyphens.
    pub fn postscript_name(&self) -> String {
        const MAX_LENGTH: usize = 63;
        let name = match name_of(&self.tables(), StringId::POSTSCRIPT_NAME) {
            // That is the name of the default instance.
            Some(name) if self.is_varied() => {
                let style = if self.tables().attributes().style == Style::Normal { "Regular" } else { "Italic" };
                format!("{}-{style}", name.split('-').next().unwrap_or_default())
            }
            name => name.unwrap_or_else(|| self.family.clone()),
        };
        name.chars().filter(|&symbol| symbol.is_ascii_alphanumeric() || symbol == '-').take(MAX_LENGTH).collect()
    }
}

/// Fails unless the font has all that is needed to shape, draw and embed text.
fn check_tables(font: &FontRef<'_>) -> Result<()> {
    const UNITS_PER_EM: std::ops::RangeInclusive<u16> = 16..=16_384;
    let has_table = |tag: &[u8; 4]| font.table_data(Tag::new(tag)).is_some();
    let fits_in_file = |record: &skrifa::raw::TableRecord| font.table_data(record.tag()).is_some();
    require!(font.table_directory.table_records().iter().all(fits_in_file), "it is damaged or cut short");
    require!(!has_table(b"CFF2"), "it is a variable CFF2 font, which cannot be embedded; use a static version of it");
    require!(has_table(b"glyf") || has_table(b"CFF "), "it has no outlines, so it cannot be scaled");
    let has_metrics = font.head().is_ok_and(|head| UNITS_PER_EM.contains(&head.units_per_em())) && font.hmtx().is_ok();
    require!(has_metrics, "it is damaged: its metrics cannot be read");
    require!(font.charmap().has_map(), "it is damaged: it has no map of Unicode characters");

    let outlines = font.outline_glyphs();
    for glyph in (' '..='~').filter_map(|character| font.charmap().map(character)) {
        let is_drawn = outlines.get(glyph).is_some_and(|outline| outline.draw(Size::unscaled(), &mut NullPen).is_ok());
        require!(is_drawn, "it is damaged: its outlines cannot be read");
    }
    Ok(())
}

fn name_of(font: &FontRef<'_>, id: StringId) -> Option<String> {
    const MAX_LENGTH: usize = 100;
    let name = font.localized_strings(id).english_or_first()?;
    Some(name.chars().filter(|symbol| !symbol.is_control()).take(MAX_LENGTH).collect())
}
