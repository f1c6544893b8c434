//! The one font of all lettering, and how wide text is in it.

use std::sync::LazyLock;

use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};

/// DejaVu Sans.
pub static FONT: LazyLock<&[u8]> = LazyLock::new(dejavu::sans::regular);

pub fn font() -> skrifa::FontRef<'static> {
    skrifa::FontRef::new(*FONT).expect("the embedded font is valid")
}

/// Each glyph of the text with its advance, in text sizes.
pub fn glyphs(text: &str) -> impl Iterator<Item = (skrifa::GlyphId, f64)> {
    const PROBE_SIZE: f32 = 1000.0;
    let (characters, metrics) = (font().charmap(), font().glyph_metrics(Size::new(PROBE_SIZE), LocationRef::default()));
    let glyphs = text.chars().map(move |symbol| characters.map(symbol).unwrap_or_default());
    glyphs.map(move |glyph| (glyph, f64::from(metrics.advance_width(glyph).unwrap_or(0.0) / PROBE_SIZE)))
}

/// In text sizes.
pub fn text_width(text: &str) -> f64 {
    glyphs(text).map(|(_, advance)| advance).sum()
}

/// The words with their spaces. A short number or an arrow stays with the word before it, as in "invariant 3".
fn unbroken(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for word in text.split_inclusive(' ') {
        let bare = word.trim_end_matches([' ', ',', '.', ';', ')']);
        let is_attached = bare == "->" || bare.parse::<u16>().is_ok();
        match words.last_mut().filter(|before| is_attached && !before.ends_with(", ")) {
            Some(before) => *before += word,
            None => words.push(word.into()),
        }
    }
    words
}

/// Breaks text into lines no wider than `width` text sizes: between words, or within one that is wider.
pub fn wrap_text(text: &str, width: f64) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for word in unbroken(text) {
        let is_too_wide = text_width(word.trim_end()) > width;
        for piece in word.split_inclusive(|_| is_too_wide) {
            if !line.is_empty() && text_width(&line) + text_width(piece.trim_end()) > width {
                lines.push(std::mem::take(&mut line).trim_end().into());
            }
            line += piece;
        }
    }
    lines.push(line.trim_end().into());
    lines
}

#[test]
fn a_number_is_not_parted_from_what_it_counts() {
    assert_eq!(
        wrap_text("That breaks invariant 3.", text_width("That breaks invariant ")),
        ["That breaks", "invariant 3."]
    );
}
