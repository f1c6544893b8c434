//! Turns a line of text into positioned glyphs.
//!
//! The Unicode bidirectional algorithm orders the line. Each stretch of one direction is split where its script or its
//! font changes, and HarfRust shapes the parts.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec2;
use harfrust::{Direction, Feature, ShapeOptions, Tag, UnicodeBuffer};
use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};
use unicode_script::{Script, UnicodeScript};

use super::installed::find_fallback;
use super::typeface::Typeface;

/// The subset in an SVG has no optional ligatures, and they would only make text harder to edit.
const UNUSED_FEATURES: [&[u8; 4]; 2] = [b"liga", b"clig"];

/// One line of glyphs. Lengths are in ems, from the left end of the baseline, with y running up.
pub struct ShapedText {
    /// The runs from left to right.
    pub runs: Vec<GlyphRun>,
    pub width: f64,
    /// Whether the line as a whole reads from the right.
    pub is_right_to_left: bool,
}

/// Glyphs of one typeface, from left to right.
pub struct GlyphRun {
    pub typeface: Arc<Typeface>,
    pub clusters: Vec<Cluster>,
}

/// Characters that cannot be parted, with their glyphs. Mostly it is one of each.
pub struct Cluster {
    pub text: String,
    pub glyphs: Vec<Glyph>,
}

pub struct Glyph {
    pub id: u16,
    pub position: DVec2,
}

impl Cluster {
    /// Whether the font's box for a missing character is drawn.
    pub fn is_missing(&self) -> bool {
        self.glyphs.iter().any(|glyph| glyph.id == 0)
    }
}

/// A stretch of text of one typeface and one script.
struct Item {
    bytes: Range<usize>,
    typeface: Arc<Typeface>,
    script: Option<Script>,
}

pub fn shape(typeface: &Arc<Typeface>, text: &str) -> ShapedText {
    let mut line = ShapedText { runs: Vec::new(), width: 0.0, is_right_to_left: is_mostly_right_to_left(text) };
    if text.is_empty() {
        return line;
    }
    let base_level = if line.is_right_to_left { Level::rtl() } else { Level::ltr() };
    let (levels, stretches) = ParagraphBidiInfo::new(text, Some(base_level)).visual_runs(0..text.len());
    for stretch in stretches {
        let direction = if levels[stretch.start].is_rtl() { Direction::RightToLeft } else { Direction::LeftToRight };
        let text = &text[stretch];
        let mut items = itemise(typeface, text);
        if direction == Direction::RightToLeft {
            items.reverse();
        }
        for item in items {
            line.append(item.typeface, &text[item.bytes], direction);
        }
    }
    line
}

/// The first letter would be a poor guide, since an English caption may start with a Hebrew file name.
fn is_mostly_right_to_left(text: &str) -> bool {
    let count = |classes: &[BidiClass]| text.chars().filter(|&symbol| classes.contains(&bidi_class(symbol))).count();
    count(&[BidiClass::R, BidiClass::AL]) > count(&[BidiClass::L])
}

fn itemise(preferred: &Arc<Typeface>, text: &str) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::new();
    for (start, character) in text.char_indices() {
        let end = start + character.len_utf8();
        let script = Some(character.script()).filter(|script| !matches!(script, Script::Common | Script::Inherited));
        let typeface = match items.last() {
            // A combining mark is placed by the font of its letter.
            Some(last) if character.script() == Script::Inherited && last.typeface.has(character) => {
                last.typeface.clone()
            }
            _ => typeface_for(preferred, character),
        };
        let has_other_script = |item: &Item| item.script.zip(script).is_some_and(|(old, new)| old != new);
        match items.last_mut() {
            Some(last) if Arc::ptr_eq(&last.typeface, &typeface) && !has_other_script(last) => {
                last.bytes.end = end;
                last.script = last.script.or(script);
            }
            _ => items.push(Item { bytes: start..end, typeface, script }),
        }
    }
    items
}

fn typeface_for(preferred: &Arc<Typeface>, character: char) -> Arc<Typeface> {
    let at_hand = [preferred, Typeface::built_in()].into_iter().find(|typeface| typeface.has(character));
    // The built-in font has a box for a missing character, where some others have a blank.
    at_hand.cloned().or_else(|| find_fallback(character)).unwrap_or_else(|| Typeface::built_in().clone())
}

impl ShapedText {
    fn append(&mut self, typeface: Arc<Typeface>, text: &str, direction: Direction) {
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(text);
        buffer.set_direction(direction);
        buffer.guess_segment_properties();
        let features = UNUSED_FEATURES.map(|tag| Feature::new(Tag::new(tag), 0, ..));
        let shaper = typeface.shaper_data.shaper(&typeface.tables()).instance(Some(&typeface.shaper_instance)).build();
        let shaped = shaper.shape(buffer, ShapeOptions::new().features(&features));

        let mut starts: Vec<_> = shaped.glyph_infos().iter().map(|info| info.cluster as usize).collect();
        starts.sort_unstable();
        let mut positions = shaped.glyph_positions().iter();
        let mut clusters = Vec::new();
        for infos in shaped.glyph_infos().chunk_by(|first, second| first.cluster == second.cluster) {
            let start = infos[0].cluster as usize;
            let end = starts.get(starts.partition_point(|&other| other <= start)).copied().unwrap_or(text.len());
            let mut glyphs = Vec::new();
            for (info, position) in infos.iter().zip(&mut positions) {
                let offset = DVec2::new(position.x_offset.into(), position.y_offset.into()) / typeface.units_per_em;
                glyphs.push(Glyph { id: info.glyph_id as u16, position: offset + DVec2::X * self.width });
                self.width += f64::from(position.x_advance) / typeface.units_per_em;
            }
            clusters.push(Cluster { text: text[start..end].into(), glyphs });
        }
        self.runs.push(GlyphRun { typeface, clusters });
    }
}
