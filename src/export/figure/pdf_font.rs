//! Embeds a font subset in a PDF, as a composite (Type 0) font.
//!
//! A character's code is its position among the subset's characters, counted from 1. Two maps lead from a code to its
//! glyph, for drawing, and back to Unicode, for searching and copying.

use anyhow::Result;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Finish, Name, Pdf, Rect, Ref, Str};
use skrifa::instance::{LocationRef, Size};
use skrifa::{FontRef, MetadataProvider};

use super::font_subset::FontSubset;
use crate::scene::layout::text_width;

const SYSTEM_INFO: SystemInfo<'_> = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// A PDF gives font metrics in thousandths of an em.
const UNITS_PER_EM: f32 = 1000.0;
const CAP_HEIGHT: f32 = 729.0;
const STEM_WIDTH: f32 = 90.0;

impl FontSubset {
    /// The text as two-byte character codes.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let code = |character| self.characters.range(..=character).count() as u16;
        text.chars().map(code).flat_map(u16::to_be_bytes).collect()
    }

    /// Writes the font's objects, and returns the one that a page refers to.
    pub fn embed(&self, pdf: &mut Pdf, next_id: &mut Ref) -> Result<Ref> {
        let font_id = next_id.bump();
        let cid_font_id = next_id.bump();
        let descriptor_id = next_id.bump();
        let file_id = next_id.bump();
        let glyph_map_id = next_id.bump();
        let unicode_map_id = next_id.bump();
        let name = self.tagged_name();
        let name = Name(name.as_bytes());

        pdf.type0_font(font_id)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(cid_font_id)
            .to_unicode(unicode_map_id);

        let widths = self.characters.iter().map(|character| UNITS_PER_EM * text_width(&character.to_string()) as f32);
        let mut cid_font = pdf.cid_font(cid_font_id);
        cid_font.subtype(CidFontType::Type2).base_font(name).system_info(SYSTEM_INFO).font_descriptor(descriptor_id);
        cid_font.cid_to_gid_map_stream(glyph_map_id);
        cid_font.widths().consecutive(1, widths);
        cid_font.finish();

        let font = FontRef::new(&self.bytes)?;
        write_descriptor(pdf, descriptor_id, name, &font, file_id);
        pdf.stream(file_id, &deflate(&self.bytes))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), self.bytes.len() as i32);
        pdf.stream(glyph_map_id, &self.glyph_map(&font));
        pdf.stream(unicode_map_id, &self.unicode_map().finish());
        Ok(font_id)
    }

    /// The font's name after a tag of six letters. Two subsets in one document must have different tags, so the tag
    /// is a checksum in base 26.
    fn tagged_name(&self) -> String {
        let checksum = crc32fast::hash(&self.bytes);
        let letter = |place| char::from(b'A' + (checksum / 26u32.pow(place) % 26) as u8);
        let tag: String = (0..6).map(letter).collect();
        format!("{tag}+DejaVuSans")
    }

    /// The glyph of each code, in two bytes.
    fn glyph_map(&self, font: &FontRef<'_>) -> Vec<u8> {
        let charmap = font.charmap();
        // Code 0 is not used.
        let mut map = vec![0; 2];
        for &character in &self.characters {
            let glyph = charmap.map(character).unwrap_or_default().to_u32() as u16;
            map.extend(glyph.to_be_bytes());
        }
        map
    }

    fn unicode_map(&self) -> UnicodeCmap<u16> {
        let mut map = UnicodeCmap::new(Name(b"Custom"), SYSTEM_INFO);
        for (code, &character) in (1..).zip(&self.characters) {
            map.pair(code, character);
        }
        map
    }
}

fn write_descriptor(pdf: &mut Pdf, id: Ref, name: Name<'_>, font: &FontRef<'_>, file_id: Ref) {
    let metrics = font.metrics(Size::new(UNITS_PER_EM), LocationRef::default());
    let bounds = metrics.bounds.unwrap_or_default();
    pdf.font_descriptor(id)
        .name(name)
        .flags(FontFlags::SYMBOLIC)
        .bbox(Rect::new(bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max))
        .italic_angle(0.0)
        .ascent(metrics.ascent)
        .descent(metrics.descent)
        .cap_height(CAP_HEIGHT)
        .stem_v(STEM_WIDTH)
        .font_file2(file_id);
}

/// Compresses a stream for the `FlateDecode` filter.
pub fn deflate(bytes: &[u8]) -> Vec<u8> {
    const LEVEL: u8 = 4;
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, LEVEL)
}
