//! The one font of all text, with functions that measure and wrap text in it.

use std::sync::LazyLock;

use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};

/// The font file of DejaVu Sans.
pub static FONT: LazyLock<&[u8]> = LazyLock::new(dejavu::sans::regular);

pub fn font() -> skrifa::FontRef<'static> {
    skrifa::FontRef::new(*FONT).expect("the embedded font is valid")
}

/// Each glyph of the text with its advance, in ems.
pub fn glyphs(text: &str) -> impl Iterator<Item = (skrifa::GlyphId, f64)> {
    const MEASURING_SIZE: f32 = 1000.0;
    let charmap = font().charmap();
    let metrics = font().glyph_metrics(Size::new(MEASURING_SIZE), LocationRef::default());
    text.chars().map(move |symbol| {
        let glyph = charmap.map(symbol).unwrap_or_default();
        let advance = metrics.advance_width(glyph).unwrap_or(0.0) / MEASURING_SIZE;
        (glyph, f64::from(advance))
    })
}

/// The width of the text, in ems.
pub fn text_width(text: &str) -> f64 {
    glyphs(text).map(|(_, advance)| advance).sum()
}

/// Breaks text into lines no wider than `width` ems: between words, or within one that is wider.
pub fn wrap_text(text: &str, width: f64) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    for word in unbreakable_words(text) {
        let is_too_wide = text_width(word.trim_end()) > width;
        // A word that is too wide is split after every character, and any other stays whole.
        for piece in word.split_inclusive(|_| is_too_wide) {
            if !line.is_empty() && text_width(&line) + text_width(piece.trim_end()) > width {
                lines.push(line.trim_end().into());
                line.clear();
            }
            line += piece;
        }
    }
    lines.push(line.trim_end().into());
    lines
}

/// Splits text after its spaces. A short number or an arrow stays with the word before it, as in "invariant 3".
fn unbreakable_words(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for word in text.split_inclusive(' ') {
        let bare = word.trim_end_matches([' ', ',', '.', ';', ')']);
        let is_attached = bare == "->" || bare.parse::<u16>().is_ok();
        match words.last_mut() {
            Some(previous) if is_attached && !previous.ends_with(", ") => *previous += word,
            _ => words.push(word.into()),
        }
    }
    words
}

#[test]
fn wrapping_keeps_a_number_with_the_word_before_it() {
    assert_eq!(
        wrap_text("That breaks invariant 3.", text_width("That breaks invariant ")),
        ["That breaks", "invariant 3."]
    );
}
