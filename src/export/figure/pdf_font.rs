//! Embeds font subsets in a PDF as composite (Type 0) fonts, and shows text in them.
//!
//! A glyph's code is its number in the subset. A map leads from there back to Unicode, for searching and copying.

use glam::DVec2;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use skrifa::instance::Size;
use skrifa::{FontRef, MetadataProvider, Tag};

use super::font_subset::FontSubset;
use crate::error::{Context, Result};
use crate::text::{Cluster, GlyphRun};

const SYSTEM_INFO: SystemInfo<'_> = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// A PDF gives font metrics in thousandths of an em.
const UNITS_PER_EM: f32 = 1000.0;
const DEFAULT_CAP_HEIGHT: f32 = 729.0;
const STEM_WIDTH: f32 = 90.0;

impl FontSubset {
    /// Shows a run in the current font. `matrix_at` gives the text matrix for a position in the line.
    pub fn show(&self, content: &mut Content, run: &GlyphRun, matrix_at: impl Fn(DVec2) -> [f32; 6]) {
        /// A glyph is placed anew if it is further than this above or below the one before, in ems.
        const TOLERANCE: f64 = 1e-3;
        let mut codes = Vec::new();
        let mut pen = DVec2::INFINITY;
        for cluster in &run.clusters {
            let needs_actual_text = self.needs_actual_text(cluster);
            if needs_actual_text {
                flush(content, &mut codes);
                content
                    .begin_marked_content_with_properties(Name(b"Span"))
                    .properties()
                    .actual_text(TextStr(&cluster.text));
            }
            for glyph in &cluster.glyphs {
                if (pen.y - glyph.position.y).abs() > TOLERANCE {
                    flush(content, &mut codes);
                    content.set_text_matrix(matrix_at(glyph.position));
                    pen = glyph.position;
                }
                // Kerning stays within one operator, so that an editor keeps the line in one piece.
                let kerning = ((pen.x - glyph.position.x) * f64::from(UNITS_PER_EM)).round();
                codes.push((kerning as f32, self.code(glyph.id)));
                pen.x -= kerning / f64::from(UNITS_PER_EM);
                pen.x += f64::from(self.advance(glyph.id) / UNITS_PER_EM);
            }
            if needs_actual_text {
                flush(content, &mut codes);
                content.end_marked_content();
            }
        }
        flush(content, &mut codes);
    }

    /// Whether the map from glyphs to Unicode cannot give the cluster's text, so that it must be spelt out.
    pub fn needs_actual_text(&self, cluster: &Cluster) -> bool {
        match &cluster.glyphs[..] {
            [glyph] => self.texts.get(&self.code(glyph.id)) != Some(&cluster.text),
            _ => true,
        }
    }

    fn code(&self, glyph: u16) -> u16 {
        self.glyphs.get(glyph).unwrap_or_default()
    }

    fn advance(&self, glyph: u16) -> f32 {
        let metrics = self.typeface.tables().glyph_metrics(Size::new(UNITS_PER_EM), &self.typeface.location);
        metrics.advance_width(glyph.into()).unwrap_or_default()
    }

    /// Writes the font's objects, and returns the one that a page refers to.
    pub fn embed(&self, pdf: &mut Pdf, next_id: &mut Ref) -> Result<Ref> {
        let font_id = next_id.bump();
        let cid_font_id = next_id.bump();
        let descriptor_id = next_id.bump();
        let file_id = next_id.bump();
        let unicode_map_id = next_id.bump();
        let name = self.tagged_name();
        let name = Name(name.as_bytes());

        pdf.type0_font(font_id)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(cid_font_id)
            .to_unicode(unicode_map_id);

        let mut cid_font = pdf.cid_font(cid_font_id);
        cid_font.base_font(name).system_info(SYSTEM_INFO).font_descriptor(descriptor_id);
        if self.typeface.is_cff() {
            cid_font.subtype(CidFontType::Type0);
        } else {
            cid_font.subtype(CidFontType::Type2).cid_to_gid_map_predefined(Name(b"Identity"));
        }
        cid_font.widths().consecutive(0, self.glyphs.remapped_gids().map(|glyph| self.advance(glyph)));
        cid_font.finish();

        self.write_descriptor(pdf, descriptor_id, name, file_id);
        self.write_file(pdf, file_id)?;
        pdf.stream(unicode_map_id, &self.unicode_map().finish());
        Ok(font_id)
    }

    /// The font's name after a tag of six letters. Two subsets in one document must have different tags, so the tag
    /// is a checksum in base 26.
    fn tagged_name(&self) -> String {
        let checksum = crc32fast::hash(&self.bytes);
        let letter = |place| char::from(b'A' + (checksum / 26u32.pow(place) % 26) as u8);
        let tag: String = (0..6).map(letter).collect();
        format!("{tag}+{}", self.typeface.postscript_name())
    }

    fn unicode_map(&self) -> UnicodeCmap<u16> {
        let mut map = UnicodeCmap::new(Name(b"Custom"), SYSTEM_INFO);
        for (&code, text) in &self.texts {
            map.pair_with_multiple(code, text.chars());
        }
        map
    }

    fn write_descriptor(&self, pdf: &mut Pdf, id: Ref, name: Name<'_>, file_id: Ref) {
        let metrics = self.typeface.tables().metrics(Size::new(UNITS_PER_EM), &self.typeface.location);
        let bounds = metrics.bounds.unwrap_or_default();
        let mut descriptor = pdf.font_descriptor(id);
        descriptor
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max))
            .italic_angle(metrics.italic_angle)
            .ascent(metrics.ascent)
            .descent(metrics.descent)
            .cap_height(metrics.cap_height.unwrap_or(DEFAULT_CAP_HEIGHT))
            .stem_v(STEM_WIDTH);
        if self.typeface.is_cff() {
            descriptor.font_file3(file_id);
        } else {
            descriptor.font_file2(file_id);
        }
    }

    /// Before version 1.6, a PDF takes a CFF font only as its bare table.
    fn write_file(&self, pdf: &mut Pdf, id: Ref) -> Result<()> {
        if self.typeface.is_cff() {
            let table = FontRef::new(&self.bytes)?.table_data(Tag::new(b"CFF ")).context("the font has no outlines")?;
            let compressed = deflate(table.as_bytes());
            pdf.stream(id, &compressed).filter(Filter::FlateDecode).pair(Name(b"Subtype"), Name(b"CIDFontType0C"));
        } else {
            let compressed = deflate(&self.bytes);
            pdf.stream(id, &compressed).filter(Filter::FlateDecode).pair(Name(b"Length1"), self.bytes.len() as i32);
        }
        Ok(())
    }
}

/// Shows the glyphs that have been collected, each moved to the left by its kerning.
fn flush(content: &mut Content, codes: &mut Vec<(f32, u16)>) {
    if codes.is_empty() {
        return;
    }
    let mut operation = content.show_positioned();
    let mut items = operation.items();
    for glyphs in std::mem::take(codes).chunk_by(|_, &(kerning, _)| kerning == 0.0) {
        if glyphs[0].0 != 0.0 {
            items.adjust(glyphs[0].0);
        }
        items.show(Str(&glyphs.iter().flat_map(|(_, code)| code.to_be_bytes()).collect::<Vec<_>>()));
    }
}

/// Compresses a stream for the `FlateDecode` filter.
pub fn deflate(bytes: &[u8]) -> Vec<u8> {
    const LEVEL: u8 = 4;
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, LEVEL)
}
