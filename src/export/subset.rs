//! The part of the font that a page's text needs.

use std::collections::BTreeSet;

use anyhow::{Result, anyhow};

use crate::drawing::{Form, Page};
use crate::scene::font::FONT;
use crate::scene::{Lettering, Scene};

pub struct Subset {
    /// Every character of the page, also those that the font lacks.
    pub characters: BTreeSet<char>,
    /// A TrueType file.
    pub bytes: Vec<u8>,
}

impl Subset {
    /// `None` if the page has no live text.
    pub fn of(page: &Page, scene: &Scene) -> Result<Option<Self>> {
        let mut characters = BTreeSet::new();
        for (form, _) in &page.drawing.shapes {
            if let Form::Text { text, .. } = form {
                characters.extend(text.chars());
            }
        }
        if characters.is_empty() || scene.figure.text == Lettering::Outlines {
            return Ok(None);
        }
        let subset = font_subset::Font::opentype(*FONT).and_then(|font| {
            let known = characters.iter().copied().chain([' ']).filter(|&symbol| font.contains_char(symbol));
            font.subset(&known.collect())
        });
        let bytes = subset.map_err(|error| anyhow!("cannot embed the font: {error}"))?.to_opentype();
        Ok(Some(Self { characters, bytes }))
    }
}
