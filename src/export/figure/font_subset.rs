//! Makes a TrueType font of only the glyphs that a page's text needs, for embedding in a PDF or an SVG.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, anyhow};
use skrifa::{FontRef, MetadataProvider, Tag};

use crate::drawing::{Page, Shape};
use crate::scene::layout::{FONT, font};
use crate::scene::{Scene, TextMode};

pub struct FontSubset {
    /// Every character of the page, including those that the font lacks.
    pub characters: BTreeSet<char>,
    /// The subset as a TrueType file.
    pub bytes: Vec<u8>,
}

impl FontSubset {
    /// Returns `None` if the page has no text, or its text is drawn as outlines.
    pub fn of(page: &Page, scene: &Scene) -> Result<Option<Self>> {
        let mut characters = BTreeSet::new();
        for (shape, _) in &page.drawing.shapes {
            if let Shape::Text { text, .. } = shape {
                characters.extend(text.chars());
            }
        }
        if characters.is_empty() || scene.figure.text == TextMode::Outlines {
            return Ok(None);
        }
        let bytes = subset_font(&characters)?;
        Ok(Some(Self { characters, bytes }))
    }
}

fn subset_font(characters: &BTreeSet<char>) -> Result<Vec<u8>> {
    let full_font = font();
    let charmap = full_font.charmap();
    let mut remapper = subsetter::GlyphRemapper::new();
    let mut glyphs = Vec::new();
    for &character in characters {
        if let Some(glyph) = charmap.map(character) {
            glyphs.push((character, remapper.remap(glyph.to_u32() as u16)));
        }
    }
    let subset = subsetter::subset(*FONT, 0, &remapper).map_err(|error| anyhow!("cannot embed the font: {error}"))?;
    let subset = FontRef::new(&subset)?;

    let mut tables = BTreeMap::new();
    for record in subset.table_directory.table_records() {
        if let Some(table) = subset.table_data(record.tag()) {
            tables.insert(record.tag(), table.as_bytes());
        }
    }
    // The subsetter keeps the tables that a PDF needs. A browser needs two more.
    if let Some(table) = full_font.table_data(Tag::new(b"OS/2")) {
        tables.insert(Tag::new(b"OS/2"), table.as_bytes());
    }
    let cmap = cmap_table(&glyphs);
    tables.insert(Tag::new(b"cmap"), &cmap);
    Ok(truetype_file(&tables))
}

/// A `cmap` table with one Unicode subtable of format 12, which has one group for each character.
fn cmap_table(glyphs: &[(char, u16)]) -> Vec<u8> {
    const VERSION: u16 = 0;
    const SUBTABLE_COUNT: u16 = 1;
    const PLATFORM_WINDOWS: u16 = 3;
    const ENCODING_FULL_UNICODE: u16 = 10;
    const SUBTABLE_OFFSET: u32 = 12;
    const FORMAT: u16 = 12;
    const RESERVED: u16 = 0;
    const ANY_LANGUAGE: u32 = 0;
    const SUBTABLE_HEADER_BYTES: u32 = 16;
    const GROUP_BYTES: u32 = 12;

    let group_count = glyphs.len() as u32;
    let subtable_bytes = SUBTABLE_HEADER_BYTES + GROUP_BYTES * group_count;
    let mut table = Vec::new();
    push_u16s(&mut table, &[VERSION, SUBTABLE_COUNT, PLATFORM_WINDOWS, ENCODING_FULL_UNICODE]);
    push_u32s(&mut table, &[SUBTABLE_OFFSET]);
    push_u16s(&mut table, &[FORMAT, RESERVED]);
    push_u32s(&mut table, &[subtable_bytes, ANY_LANGUAGE, group_count]);
    for &(character, glyph) in glyphs {
        // A group is its first character, its last character and its first glyph.
        push_u32s(&mut table, &[character.into(), character.into(), glyph.into()]);
    }
    table
}

/// Joins tables into a TrueType file: a header, a record for each table, and then the tables, padded to four bytes.
fn truetype_file(tables: &BTreeMap<Tag, &[u8]>) -> Vec<u8> {
    const VERSION: u32 = 0x0001_0000;
    const HEADER_BYTES: usize = 12;
    const RECORD_BYTES: u16 = 16;

    let table_count = tables.len() as u16;
    // The format asks for these three parameters of a binary search of the records.
    let entry_selector = table_count.ilog2() as u16;
    let search_range = RECORD_BYTES << entry_selector;
    let range_shift = RECORD_BYTES * table_count - search_range;
    let mut file = Vec::new();
    push_u32s(&mut file, &[VERSION]);
    push_u16s(&mut file, &[table_count, search_range, entry_selector, range_shift]);

    let body_offset = HEADER_BYTES + usize::from(RECORD_BYTES) * tables.len();
    let mut body = Vec::new();
    for (tag, table) in tables {
        let start = body.len();
        body.extend(*table);
        body.resize(body.len().next_multiple_of(4), 0);
        file.extend(tag.to_be_bytes());
        push_u32s(&mut file, &[checksum(&body[start..]), (body_offset + start) as u32, table.len() as u32]);
    }
    file.extend(body);
    file
}

fn checksum(padded_table: &[u8]) -> u32 {
    let (words, _) = padded_table.as_chunks();
    words.iter().map(|&word| u32::from_be_bytes(word)).fold(0, u32::wrapping_add)
}

fn push_u16s(bytes: &mut Vec<u8>, numbers: &[u16]) {
    bytes.extend(numbers.iter().flat_map(|number| number.to_be_bytes()));
}

fn push_u32s(bytes: &mut Vec<u8>, numbers: &[u32]) {
    bytes.extend(numbers.iter().flat_map(|number| number.to_be_bytes()));
}
