//! One rule: a pattern of context values, and the value it demands.

use std::fmt;

use super::context::{Condition, Context, Stencil};
use crate::error::{Result, invalid, quoted, require};

/// A rule such as `00*******0 -> 1`: 1 is a wall, 0 an open cell, and `*` either.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    /// The number of variables.
    pub length: usize,
    /// The variables that must be walls.
    pub walls: Context,
    /// The variables that must be open.
    pub opens: Context,
    pub demands_wall: bool,
}

impl Rule {
    /// Reads `00*******0 -> 1`, also as it comes out of a PDF: with spaces, `⋆` or `★`, and `→`.
    pub fn parse(text: &str, stencil: &Stencil) -> Result<Self> {
        let error = |cause: String| invalid!("rule {}: {cause}", quoted(text));
        let plain = normalise(text);
        let Some((pattern, value)) = plain.split_once('→') else {
            return Err(error("it has no arrow; end it with -> 0 or -> 1".into()));
        };
        if let Some(stray) = pattern.chars().find(|symbol| !matches!(symbol, '0' | '1' | '*')) {
            return Err(error(format!("{} is not 0, 1 or *", quoted(&stray.to_string()))));
        }
        let length = stencil.len();
        if pattern.len() != length {
            let letters = stencil.letters();
            return Err(error(format!("it has {} symbols, but needs {length}, for {letters}", pattern.len())));
        }
        require!(matches!(value, "0" | "1"), "rule {}: after the arrow comes 0 or 1", quoted(text));
        let mask_of = |wanted| pattern.chars().fold(0, |bits, symbol| (bits << 1) | Context::from(symbol == wanted));
        Ok(Self { length, walls: mask_of('1'), opens: mask_of('0'), demands_wall: value == "1" })
    }

    pub fn matches(&self, context: Context) -> bool {
        context & self.walls == self.walls && context & self.opens == 0
    }

    /// The offset and the value of each variable that it reads.
    pub fn conditions(self, stencil: &Stencil) -> impl Iterator<Item = Condition> {
        let read = stencil.variables().iter().enumerate().filter(move |&(index, _)| self.reads(index));
        read.map(move |(index, variable)| (variable.offset, self.walls & self.bit(index) != 0))
    }

    fn bit(&self, index: usize) -> Context {
        1 << (self.length - 1 - index)
    }

    /// Whether the pattern says anything about the variable at `index`.
    pub fn reads(&self, index: usize) -> bool {
        (self.walls | self.opens) & self.bit(index) != 0
    }

    /// The lowest context in which the two rules demand different values.
    pub fn opposes_at(&self, other: &Self) -> Option<Context> {
        let context = self.walls | other.walls;
        let opposes = self.demands_wall != other.demands_wall && self.matches(context) && other.matches(context);
        opposes.then_some(context)
    }
}

/// The text without spaces, and with one spelling for each symbol and for the arrow.
fn normalise(text: &str) -> String {
    let plain: String = text.chars().filter_map(plain_symbol).collect();
    plain.replace("-→", "→").replace("->", "→").replace("=>", "→")
}

/// The plain form of a look-alike character, or `None` for one that is invisible.
fn plain_symbol(symbol: char) -> Option<char> {
    match symbol {
        '⋆' | '★' | '☆' | '∗' | '＊' => Some('*'),
        '⟶' | '⇒' | '➔' => Some('→'),
        '−' | '–' | '—' | '‐' | '‑' => Some('-'),
        '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => None,
        _ if symbol.is_whitespace() => None,
        _ => Some(symbol),
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for index in 0..self.length {
            let is_wall = self.walls & self.bit(index) != 0;
            out.write_str(match (self.reads(index), is_wall) {
                (false, _) => "*",
                (true, true) => "1",
                (true, false) => "0",
            })?;
        }
        write!(out, " -> {}", u8::from(self.demands_wall))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::context::Dimension;

    #[test]
    fn a_rule_pasted_from_a_pdf_reads_like_a_typed_one() {
        for text in ["*0100->0", "⋆ 0 1 0 0 → 0", "★\u{a0}0\t1 0 0 −→ 0", " ∗0100 –> 0\u{200b}"] {
            assert_eq!(Rule::parse(text, &Stencil::paper(Dimension::Two)).unwrap().to_string(), "*0100 -> 0");
        }
    }

    #[test]
    fn the_error_for_an_invalid_rule_names_the_cause() {
        for (text, cause) in
            [("*0100", "no arrow"), ("*010 -> 1", "4 symbols"), ("*01x0 -> 1", "'x'"), ("*0100 -> R", "0 or 1")]
        {
            let message = Rule::parse(text, &Stencil::paper(Dimension::Two)).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
