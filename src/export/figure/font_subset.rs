//! Makes fonts of only the glyphs that a page's text needs, for embedding in a PDF or an SVG.

use std::collections::BTreeMap;
use std::sync::Arc;

use skrifa::instance::Size;
use skrifa::{FontRef, MetadataProvider, Tag};
use subsetter::GlyphRemapper;

use crate::drawing::Page;
use crate::error::{Result, ensure, failed};
use crate::scene::{Figure, TextMode};
use crate::text::{Cluster, GlyphRun, REGULAR_INSTANCE, Typeface};

/// The part of one typeface that a page uses.
pub struct FontSubset {
    pub typeface: Arc<Typeface>,
    /// The number that each glyph has in the subset.
    pub glyphs: GlyphRemapper,
    /// The text that a glyph of the subset stands for, if it ever stands for one on its own.
    pub texts: BTreeMap<u16, String>,
    /// The glyph of the subset for each character that a viewer can draw without shaping.
    characters: BTreeMap<char, u16>,
    /// The change of distance between two of those glyphs, in font units.
    kerning: BTreeMap<[u16; 2], i16>,
    /// The subset as an OpenType file.
    pub bytes: Vec<u8>,
}

impl FontSubset {
    /// A subset of each typeface on the page. There are none if text is drawn as outlines.
    pub fn all_of(page: &Page, figure: &Figure) -> Result<Vec<Self>> {
        let mut subsets: Vec<Self> = Vec::new();
        if figure.text == TextMode::Outlines {
            return Ok(subsets);
        }
        for run in page.drawing.texts().flat_map(|text| figure.font.shape(text).runs) {
            let index = Self::position(&subsets, &run).unwrap_or(subsets.len());
            if index == subsets.len() {
                subsets.push(Self::empty(run.typeface.clone()));
            }
            subsets[index].add(&run);
        }
        for subset in &mut subsets {
            let family = &subset.typeface.family;
            let advice = "draw the text as outlines, or choose another font";
            ensure!(subset.typeface.may_be_embedded(), "the licence of {family} forbids embedding it; {advice}");
            subset.bytes = subset.encode().map_err(|error| failed!("cannot embed {family}: {error}; {advice}"))?;
        }
        Ok(subsets)
    }

    /// Which of the subsets has the glyphs of a run.
    pub fn position(subsets: &[Self], run: &GlyphRun) -> Option<usize> {
        subsets.iter().position(|subset| Arc::ptr_eq(&subset.typeface, &run.typeface))
    }

    fn empty(typeface: Arc<Typeface>) -> Self {
        let glyphs = GlyphRemapper::new();
        Self {
            typeface,
            glyphs,
            texts: BTreeMap::new(),
            characters: BTreeMap::new(),
            kerning: BTreeMap::new(),
            bytes: Vec::new(),
        }
    }

    fn add(&mut self, run: &GlyphRun) {
        for cluster in &run.clusters {
            for glyph in &cluster.glyphs {
                let id = self.glyphs.remap(glyph.id);
                if cluster.glyphs.len() == 1 && !cluster.is_missing() {
                    self.texts.entry(id).or_insert_with(|| cluster.text.clone());
                }
            }
        }
        let metrics = run.typeface.tables().glyph_metrics(Size::unscaled(), &run.typeface.location);
        for pair in run.clusters.windows(2) {
            if let ([first], [second]) = (&pair[0].glyphs[..], &pair[1].glyphs[..]) {
                let distance = (second.position.x - first.position.x) * run.typeface.units_per_em;
                let change = distance - f64::from(metrics.advance_width(first.id.into()).unwrap_or_default());
                self.kerning.insert([first, second].map(|glyph| self.glyphs.remap(glyph.id)), change.round() as i16);
            }
        }
        self.kerning.retain(|_, change| *change != 0);
        // The subset has no tables for shaping, so a viewer must take a script such as Arabic from a font of its own.
        let charmap = run.typeface.tables().charmap();
        let plain_glyph = |character| charmap.map(character).map(|glyph| glyph.to_u32() as u16);
        let is_plain = |cluster: &Cluster| {
            let glyphs = cluster.glyphs.iter().map(|glyph| Some(glyph.id));
            cluster.is_missing()
                || !cluster.text.contains(char::is_alphabetic)
                || glyphs.eq(cluster.text.chars().map(plain_glyph))
        };
        let needs_shaping = !run.clusters.iter().all(is_plain);
        for character in run.clusters.iter().flat_map(|cluster| cluster.text.chars()) {
            if let Some(glyph) = plain_glyph(character)
                && (character.is_ascii() || !needs_shaping)
            {
                self.characters.insert(character, self.glyphs.remap(glyph));
            }
        }
    }

    fn encode(&self) -> Result<Vec<u8>> {
        let Typeface { bytes, index, .. } = &*self.typeface;
        let subset = if self.typeface.is_varied() {
            let instance = REGULAR_INSTANCE.map(|(tag, value)| (subsetter::Tag::new(tag), value));
            subsetter::subset_with_variations(bytes, *index, &instance, &self.glyphs)?
        } else {
            subsetter::subset(bytes, *index, &self.glyphs)?
        };
        let subset = FontRef::new(&subset)?;
        let mut tables = BTreeMap::new();
        for record in subset.table_directory.table_records() {
            if let Some(table) = subset.table_data(record.tag()) {
                tables.insert(record.tag(), table.as_bytes());
            }
        }
        // The subsetter keeps the tables that a PDF needs. A browser needs three more.
        if let Some(table) = self.typeface.tables().table_data(Tag::new(b"OS/2")) {
            tables.insert(Tag::new(b"OS/2"), table.as_bytes());
        }
        let cmap = cmap_table(&self.characters);
        tables.insert(Tag::new(b"cmap"), &cmap);
        let kern = kern_table(&self.kerning);
        tables.insert(Tag::new(b"kern"), &kern);
        Ok(font_file(subset.table_directory.sfnt_version(), &tables))
    }
}

/// A `cmap` table with one Unicode subtable of format 12, which has one group for each character.
fn cmap_table(glyphs: &BTreeMap<char, u16>) -> Vec<u8> {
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
    for (&character, &glyph) in glyphs {
        // A group is its first character, its last character and its first glyph.
        push_u32s(&mut table, &[character.into(), character.into(), glyph.into()]);
    }
    table
}

/// A `kern` table with one horizontal subtable of format 0, which lists pairs of glyphs in order.
fn kern_table(pairs: &BTreeMap<[u16; 2], i16>) -> Vec<u8> {
    const VERSION: u16 = 0;
    const SUBTABLE_COUNT: u16 = 1;
    const HORIZONTAL: u16 = 1;
    const SUBTABLE_HEADER_BYTES: u16 = 14;
    const PAIR_BYTES: u16 = 6;
    const MAX_PAIRS: usize = 10_000;

    let count = pairs.len().min(MAX_PAIRS) as u16;
    let mut table = Vec::new();
    push_u16s(&mut table, &[VERSION, SUBTABLE_COUNT, VERSION, SUBTABLE_HEADER_BYTES + PAIR_BYTES * count, HORIZONTAL]);
    push_u16s(&mut table, &search_header(count, PAIR_BYTES));
    for (&[first, second], &change) in pairs.iter().take(MAX_PAIRS) {
        push_u16s(&mut table, &[first, second, change as u16]);
    }
    table
}

/// The number of some records, and the three parameters of a binary search of them that the format asks for.
fn search_header(count: u16, record_bytes: u16) -> [u16; 4] {
    let entry_selector = count.max(1).ilog2() as u16;
    let search_range = record_bytes << entry_selector;
    [count, search_range, entry_selector, (record_bytes * count).saturating_sub(search_range)]
}

/// Joins tables into an OpenType file: a header, a record for each table, and then the tables, padded to four bytes.
fn font_file(version: u32, tables: &BTreeMap<Tag, &[u8]>) -> Vec<u8> {
    const HEADER_BYTES: usize = 12;
    const RECORD_BYTES: u16 = 16;

    let mut file = Vec::new();
    push_u32s(&mut file, &[version]);
    push_u16s(&mut file, &search_header(tables.len() as u16, RECORD_BYTES));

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
