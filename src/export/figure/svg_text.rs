//! Writes the live text of an SVG, and the fonts that it needs.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use glam::DVec2;
use skrifa::MetadataProvider;
use skrifa::attribute::{Style, Weight};

use super::font_subset::FontSubset;
use super::units::rounded;
use crate::drawing::baseline_start;
use crate::scene::Rgb;
use crate::scene::io::escape_xml;
use crate::text::{Font, Typeface};

pub struct TextWriter<'a> {
    pub font: &'a Font,
    pub subsets: &'a [FontSubset],
    /// The name from which the embedded fonts and the class of the text take theirs.
    pub figure_id: &'a str,
    pub points_per_unit: f64,
}

impl TextWriter<'_> {
    pub fn write_fonts(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write!(out, "<style>")?;
        for (index, subset) in self.subsets.iter().enumerate() {
            let name = self.subset_name(index);
            let format = if subset.typeface.is_cff() { "otf" } else { "ttf" };
            let style = css_style(&subset.typeface);
            let data = STANDARD.encode(&subset.bytes);
            writeln!(out, "@font-face{{font-family:{name};{style}src:url(data:font/{format};base64,{data})}}")?;
        }
        let style = css_style(self.font.typeface());
        writeln!(out, ".{}{{{style}font-variant-ligatures:none}}</style>", self.figure_id)
    }

    /// Writes a `<text>`. It is anchored at its middle, so that it keeps its place in an editor that substitutes the font.
    pub fn write_text(
        &self,
        out: &mut dyn Write,
        text: &str,
        centre: DVec2,
        size: f64,
        color: Rgb,
    ) -> std::io::Result<()> {
        let shaped = self.font.shape(text);
        let x = rounded(centre.x);
        let y = rounded(baseline_start(&shaped, centre, size).y);
        let points = rounded(size * self.points_per_unit);
        let scale = 1.0 / self.points_per_unit;
        write!(out, r#"<text transform="translate({x} {y}) scale({scale:.5e})" text-anchor="middle" "#)?;
        if shaped.is_right_to_left {
            write!(out, r#"direction="rtl" "#)?;
        }

        // A whole font is named before its embedded subset, since an editor looks for the first name among those installed.
        let mut used: Vec<_> = shaped.runs.iter().filter_map(|run| FontSubset::position(self.subsets, run)).collect();
        used.sort_by_key(|&index| (self.subsets[index].typeface.family != self.font.typeface().family, index));
        used.dedup();
        let family =
            |&index: &usize| format!("'{}', {}, ", css_name(&self.subsets[index].typeface), self.subset_name(index));
        let families: String = used.iter().map(family).collect();
        write!(out, r#"class="{}" font-family="{families}Verdana, sans-serif" font-size="{points}" "#, self.figure_id)?;
        writeln!(out, r#"fill="{color}">{}</text>"#, escape_xml(text))
    }

    fn subset_name(&self, index: usize) -> String {
        if index == 0 { self.figure_id.into() } else { format!("{}-font{index}", self.figure_id) }
    }
}

/// The name of a family, without anything that CSS or XML would take for syntax.
fn css_name(typeface: &Typeface) -> String {
    typeface.family.chars().filter(|&symbol| symbol.is_alphanumeric() || " -_.".contains(symbol)).collect()
}

/// The declarations that choose a face which is not the regular one of its family.
fn css_style(typeface: &Typeface) -> String {
    let attributes = typeface.tables().attributes();
    let mut style = String::new();
    if attributes.weight != Weight::NORMAL && !typeface.is_varied() {
        style += &format!("font-weight:{};", attributes.weight.value());
    }
    if attributes.style != Style::Normal {
        style += "font-style:italic;";
    }
    style
}
