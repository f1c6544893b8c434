//! These tests need the fonts that `scripts/test` installs.

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

/// The characters of a line in the order in which they stand on the page.
fn left_to_right(text: &str) -> String {
    let runs = Font::default().shape(text).runs;
    runs.iter().flat_map(|run| &run.clusters).map(|cluster| cluster.text.as_str()).collect()
}

#[test]
fn hebrew_runs_from_the_right_and_an_english_caption_from_the_left() {
    assert_eq!(left_to_right("אבג.npy, 12 cells"), "גבא.npy, 12 cells");
    assert_eq!(left_to_right("אבג דה 12."), ".12 הד גבא");
}

#[test]
fn arabic_letters_are_joined() {
    let first_glyph = |text| Font::default().shape(text).runs[0].clusters.last().unwrap().glyphs[0].id;
    assert_ne!(first_glyph("ب"), first_glyph("بب"));
}

#[test]
fn a_missing_character_comes_from_an_installed_font_or_is_refused() {
    let font = Font::default();
    let runs = font.shape("a迷路b").runs;
    let is_built_in: Vec<_> = runs.iter().map(|run| run.typeface.family == "DejaVu Sans").collect();
    assert_eq!(is_built_in, [true, false, true]);
    assert!(font.check_coverage(["a迷路b", "a\u{200d}\u{ad}\u{2003}\u{2764}\u{fe0f}"]).unwrap().is_empty());
    assert!(font.check_coverage(["a\u{10fffd}"]).unwrap_err().to_string().contains("U+10FFFD"));

    let notes = Font::parse("liberation sans").unwrap().check_coverage(["a⊕"]).unwrap();
    assert_eq!(notes, ["Liberation Sans lacks '⊕', so the figure also uses DejaVu Sans"]);
}

#[test]
fn a_character_with_no_outline_is_left_to_another_font() {
    use skrifa::MetadataProvider;
    use skrifa::raw::TableProvider;
    let tables = Typeface::built_in().tables();
    let glyph = tables.charmap().map('Ж').unwrap().to_u32() as usize;
    let loca = tables.table_directory.table_records().iter().find(|record| record.tag() == "loca").unwrap();
    let entry_bytes = 2 << tables.head().unwrap().index_to_loc_format();
    let entry = loca.offset() as usize + glyph * entry_bytes;
    // The glyph now starts where it ends, as in a colour font.
    let mut bytes = Typeface::built_in().bytes.to_vec();
    bytes.copy_within(entry + entry_bytes..entry + 2 * entry_bytes, entry);
    let blank = Typeface::parse(bytes.into(), 0).unwrap();
    let is_own = |run: &GlyphRun| std::sync::Arc::ptr_eq(&run.typeface, &blank);
    assert_eq!(shaping::shape(&blank, "Д Ж").runs.iter().map(is_own).collect::<Vec<_>>(), [true, false]);
}

#[test]
fn a_stored_font_that_is_missing_keeps_its_name_and_draws_as_the_default() {
    let font = Font::stored("No Such Sans", "".as_ref());
    assert_eq!(font.to_string(), "No Such Sans");
    assert_eq!(font.width("maze"), Font::default().width("maze"));
    assert_eq!(Font::parse("No Such Sans").as_ref().err(), font.problem());
    assert!(font.problem().is_some());
}

#[test]
fn wrapping_keeps_a_number_with_the_word_before_it() {
    let font = Font::default();
    assert_eq!(
        font.wrap("That breaks invariant 3.", font.width("That breaks invariant ")),
        ["That breaks", "invariant 3."]
    );
}

#[test]
fn a_caption_breaks_between_its_phrases() {
    let font = Font::default();
    let caption = "24×24×24, paper-3d rules, seed 1, repaired; z = 10 to 12";
    for width in 9..40 {
        let lines = font.wrap_phrases(caption, width.into());
        assert_eq!(lines.join(" "), caption);
        assert!(lines[..lines.len() - 1].iter().all(|line| line.ends_with([',', ';'])), "{lines:?}");
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_damaged_font_is_refused_or_shapes_without_a_panic(
        damage in prop::collection::vec((0..12_000usize, any::<u8>()), 1..400),
        is_cut_short: bool,
    ) {
        let mut bytes = Typeface::built_in().bytes.to_vec();
        for (position, value) in damage {
            bytes[position] = value;
        }
        if is_cut_short {
            bytes.truncate(100_000);
        }
        if let Ok(typeface) = Typeface::parse(bytes.into(), 0) {
            prop_assert!(!is_cut_short);
            prop_assert!(shaping::shape(&typeface, "maze מבוך متاهة").width.is_finite());
        }
    }
}

#[test]
fn text_is_kerned() {
    let font = Font::default();
    assert!(font.width("AV") < font.width("A") + font.width("V") - 0.03);
}
