//! The cells that a new cell depends on.

use crate::error::{Result, quoted, require};
use crate::named::named_enum;

/// The values of a cell's context variables, with `a` as the most significant bit: an index into the table.
pub type Context = u16;

pub const MOST_VARIABLES: usize = 10;

/// One context cell: the paper's letter for it, and where it lies from the new cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    pub letter: char,
    pub offset: [i32; 3],
}

const fn at(letter: char, offset: [i32; 3]) -> Variable {
    Variable { letter, offset }
}

const VARIABLES_2D: [Variable; 5] =
    [at('a', [-2, 0, 0]), at('b', [-1, 0, 0]), at('c', [-1, -1, 0]), at('d', [0, -1, 0]), at('e', [1, -1, 0])];

const VARIABLES_3D: [Variable; MOST_VARIABLES] = [
    at('a', [-1, 0, -1]),
    at('b', [0, 0, -1]),
    at('c', [1, 0, -1]),
    at('d', [0, 1, -1]),
    at('e', [0, -1, -1]),
    at('f', [0, -2, 0]),
    at('g', [0, -1, 0]),
    at('h', [1, -1, 0]),
    at('j', [-1, -1, 0]),
    at('k', [-1, 0, 0]),
];

named_enum! {
    pub enum Dimension { Two = "2d", Three = "3d" }
}

impl Dimension {
    pub fn variables(self) -> &'static [Variable] {
        match self {
            Self::Two => &VARIABLES_2D,
            Self::Three => &VARIABLES_3D,
        }
    }

    /// The bit of a [`Context`] that holds the variable at `index`.
    pub fn bit(self, index: usize) -> Context {
        1 << (self.variables().len() - 1 - index)
    }

    pub fn contexts(self) -> std::ops::Range<Context> {
        0..1 << self.variables().len()
    }

    pub fn letters(self) -> String {
        self.variables().iter().map(|variable| variable.letter).collect()
    }

    /// What the maze is made of along its direction of descent.
    pub fn layer_noun(self) -> &'static str {
        match self {
            Self::Two => "row",
            Self::Three => "layer",
        }
    }

    pub fn format_context(self, context: Context) -> String {
        format!("{context:0width$b}", width = self.variables().len())
    }

    pub fn parse_context(self, text: &str) -> Result<Context> {
        let length = self.variables().len();
        require!(
            text.len() == length && text.bytes().all(|digit| matches!(digit, b'0' | b'1')),
            "{} is not a context: write {length} bits, one for each of {}",
            quoted(text),
            self.letters()
        );
        Ok(text.bytes().fold(0, |context, digit| context << 1 | Context::from(digit - b'0')))
    }
}
