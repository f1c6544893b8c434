//! Breaks text into lines.

use super::font::Font;

impl Font {
    /// Breaks text into lines no wider than `width` ems: at its own breaks, between words, or within one that is wider.
    pub fn wrap(&self, text: &str, width: f64) -> Vec<String> {
        text.split('\n').flat_map(|line| self.fill_lines(self.pieces(line, width), width)).collect()
    }

    /// As [`Self::wrap`], but a phrase that ends in a comma or a semicolon stays whole if it fits on a line.
    pub fn wrap_phrases(&self, text: &str, width: f64) -> Vec<String> {
        let mut pieces = Vec::new();
        for phrase in text.split_inclusive("; ").flat_map(|clause| clause.split_inclusive(", ")) {
            if self.width(phrase.trim_end()) <= width {
                pieces.push(phrase.into());
            } else {
                pieces.extend(self.pieces(phrase, width));
            }
        }
        self.fill_lines(pieces, width)
    }

    /// The words of the text. One that is too wide is split after every character.
    fn pieces(&self, text: &str, width: f64) -> Vec<String> {
        let mut pieces = Vec::new();
        for word in unbreakable_words(text) {
            if self.width(word.trim_end()) <= width {
                pieces.push(word);
            } else {
                pieces.extend(word.chars().map(String::from));
            }
        }
        pieces
    }

    fn fill_lines(&self, pieces: Vec<String>, width: f64) -> Vec<String> {
        let mut lines = Vec::new();
        let mut line = String::new();
        for piece in pieces {
            if !line.is_empty() && self.width(&line) + self.width(piece.trim_end()) > width {
                lines.push(line.trim_end().into());
                line.clear();
            }
            line += &piece;
        }
        lines.push(line.trim_end().into());
        lines
    }
}

/// Splits text after its spaces. A short number or a sign stays with the word before it, as in "invariant 3".
fn unbreakable_words(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for word in text.split_inclusive(' ') {
        let bare = word.trim_end_matches([' ', ',', '.', ';', ')']);
        let is_attached = matches!(bare, "->" | "=") || bare.parse::<u16>().is_ok();
        match words.last_mut() {
            Some(previous) if is_attached && !previous.ends_with(", ") => *previous += word,
            _ => words.push(word.into()),
        }
    }
    words
}
