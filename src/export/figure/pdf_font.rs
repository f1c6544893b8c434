//! The font of a PDF. A character's code is its place among those of the subset, from 1.

use anyhow::Result;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Finish, Name, Pdf, Rect, Ref, Str};
use skrifa::MetadataProvider;

use super::font_subset::FontSubset;
use crate::scene::layout::text_width;

const SYSTEM: SystemInfo<'_> = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

pub fn deflated(bytes: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, 4)
}

impl FontSubset {
    pub fn codes(&self, text: &str) -> Vec<u8> {
        text.chars().flat_map(|symbol| (self.characters.range(..=symbol).count() as u16).to_be_bytes()).collect()
    }

    pub fn embed(&self, pdf: &mut Pdf, next: &mut Ref) -> Result<Ref> {
        let [font, descendant, descriptor, file, glyph_map, unicode_map] = [(); 6].map(|()| next.bump());
        // Two subsets in one document must have different tags.
        let checksum = crc32fast::hash(&self.bytes);
        let tag: String = (0..6).map(|place| char::from(b'A' + (checksum / 26u32.pow(place) % 26) as u8)).collect();
        let name = format!("{tag}+DejaVuSans");
        let name = Name(name.as_bytes());
        let mut writer = pdf.type0_font(font);
        writer
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(unicode_map);
        writer.finish();

        let mut writer = pdf.cid_font(descendant);
        writer.subtype(CidFontType::Type2).base_font(name).system_info(SYSTEM).font_descriptor(descriptor);
        let widths = self.characters.iter().map(|symbol| 1000.0 * text_width(&symbol.to_string()) as f32);
        writer.cid_to_gid_map_stream(glyph_map).widths().consecutive(1, widths);
        writer.finish();

        let subset = skrifa::FontRef::new(&self.bytes)?;
        let metrics = subset.metrics(skrifa::instance::Size::new(1000.0), skrifa::instance::LocationRef::default());
        let bounds = metrics.bounds.unwrap_or_default();
        let mut writer = pdf.font_descriptor(descriptor);
        writer.name(name).flags(FontFlags::SYMBOLIC).bbox(Rect::new(
            bounds.x_min,
            bounds.y_min,
            bounds.x_max,
            bounds.y_max,
        ));
        writer.italic_angle(0.0).ascent(metrics.ascent).descent(metrics.descent).cap_height(729.0).stem_v(90.0);
        writer.font_file2(file);
        writer.finish();
        pdf.stream(file, &deflated(&self.bytes))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), self.bytes.len() as i32);

        let (mut glyphs, mut unicode) = (vec![0; 2], UnicodeCmap::<u16>::new(Name(b"Custom"), SYSTEM));
        for (&symbol, code) in self.characters.iter().zip(1..) {
            glyphs.extend((subset.charmap().map(symbol).unwrap_or_default().to_u32() as u16).to_be_bytes());
            unicode.pair(code, symbol);
        }
        pdf.stream(glyph_map, &glyphs);
        pdf.stream(unicode_map, &unicode.finish());
        Ok(font)
    }
}
