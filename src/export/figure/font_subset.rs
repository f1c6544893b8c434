//! The part of the font that a page's text needs.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, anyhow};
use skrifa::{FontRef, MetadataProvider, Tag};

use crate::drawing::{Page, Shape};
use crate::scene::layout::{FONT, font};
use crate::scene::{Scene, TextMode};

pub struct FontSubset {
    /// Every character of the page, also those that the font lacks.
    pub characters: BTreeSet<char>,
    /// A TrueType file.
    pub bytes: Vec<u8>,
}

/// A `cmap` table with one Unicode subtable of format 12, and one group for each character.
fn character_map(glyphs: &[(char, u16)]) -> Vec<u8> {
    let count = glyphs.len() as u32;
    // One subtable, for Windows and all of Unicode, 12 bytes on; then its format, length, language and count.
    let header = [1, 3 << 16 | 10, 12, 12 << 16, 16 + 12 * count, 0, count];
    let groups = glyphs.iter().flat_map(|&(symbol, glyph)| [symbol.into(), symbol.into(), glyph.into()]);
    header.into_iter().chain(groups).flat_map(u32::to_be_bytes).collect()
}

fn font_file(tables: &BTreeMap<Tag, &[u8]>) -> Vec<u8> {
    let count = tables.len() as u16;
    let (levels, range) = (count.ilog2() as u16, 16 << count.ilog2());
    let mut file = [1, 0, count, range, levels, 16 * count - range].map(u16::to_be_bytes).concat();
    let mut body = Vec::new();
    for (tag, table) in tables {
        let start = body.len();
        body.extend(*table);
        body.resize(body.len().next_multiple_of(4), 0);
        let checksum =
            body[start..].as_chunks().0.iter().map(|&word| u32::from_be_bytes(word)).fold(0, u32::wrapping_add);
        file.extend(tag.to_be_bytes());
        file.extend(
            [checksum, (12 + 16 * tables.len() + start) as u32, table.len() as u32].map(u32::to_be_bytes).concat(),
        );
    }
    [file, body].concat()
}

impl FontSubset {
    /// `None` if the page has no live text.
    pub fn of(page: &Page, scene: &Scene) -> Result<Option<Self>> {
        let mut characters = BTreeSet::new();
        for (form, _) in &page.drawing.shapes {
            if let Shape::Text { text, .. } = form {
                characters.extend(text.chars());
            }
        }
        if characters.is_empty() || scene.figure.text == TextMode::Outlines {
            return Ok(None);
        }
        let (mut remapper, known) = (subsetter::GlyphRemapper::new(), font().charmap());
        let renumbered = |&symbol: &char| Some((symbol, remapper.remap(known.map(symbol)?.to_u32() as u16)));
        let glyphs: Vec<_> = characters.iter().filter_map(renumbered).collect();
        let bare = subsetter::subset(*FONT, 0, &remapper).map_err(|error| anyhow!("cannot embed the font: {error}"))?;

        // The subsetter keeps what a PDF needs. A browser needs two more tables.
        let (bare, map) = (FontRef::new(&bare)?, character_map(&glyphs));
        let tags = bare.table_directory.table_records().iter().map(|record| (&bare, record.tag()));
        let whole = font();
        let tables = tags
            .chain([(&whole, Tag::new(b"OS/2"))])
            .filter_map(|(source, tag)| Some((tag, source.table_data(tag)?.as_bytes())));
        let bytes = font_file(&tables.chain([(Tag::new(b"cmap"), &map[..])]).collect());
        Ok(Some(Self { characters, bytes }))
    }
}
