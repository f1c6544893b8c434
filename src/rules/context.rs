//! The cells that a new cell depends on.

use std::sync::Arc;

use crate::error::{Result, quoted, require};
use crate::named::named_enum;

/// The values of a cell's context variables, with `a` as the most significant bit: an index into the table.
pub type Context = u32;

/// A cell's offset from the new cell, and whether it must be a wall.
pub type Condition = ([i32; 3], bool);

pub const MAX_VARIABLES: usize = 32;
/// How far a context may reach along x and y, in cells.
pub const REACH: i32 = 8;
/// How far a context may reach upward.
pub const MAX_LAYERS_UP: i32 = 2;
/// Going through every context is practical up to this many variables.
const MAX_LISTED_VARIABLES: usize = 16;
/// The names of the variables. As in the paper, there is no i, and x is the new cell.
const LETTERS: &str = "abcdefghjklmnopqrstuvwyzABCDEFGH";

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

const VARIABLES_3D: [Variable; 10] = [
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
    /// What the maze is made of along its direction of descent.
    pub fn layer_noun(self) -> &'static str {
        match self {
            Self::Two => "row",
            Self::Three => "layer",
        }
    }
}

/// Which cells make up a context: the paper's, or the user's own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stencil {
    pub dimension: Dimension,
    variables: Arc<[Variable]>,
}

impl Stencil {
    pub fn paper(dimension: Dimension) -> Self {
        let variables = match dimension {
            Dimension::Two => VARIABLES_2D.into(),
            Dimension::Three => VARIABLES_3D.into(),
        };
        Self { dimension, variables }
    }

    /// A 3D context of the user's own.
    pub fn of_offsets(offsets: &[[i32; 3]]) -> Result<Self> {
        let count = offsets.len();
        require!(
            (1..=MAX_VARIABLES).contains(&count),
            "a context has 1 to {MAX_VARIABLES} cells, and this has {}",
            if count == 0 { "none" } else { "more" }
        );
        for (index, &offset @ [x, y, z]) in offsets.iter().enumerate() {
            require!(
                [z, y, x] < [0; 3],
                "the offset {offset:?} is not earlier than the new cell: cells are made along x, then y, then z"
            );
            require!(
                is_within_reach(offset),
                "the offset {offset:?} is too far: the limit is {REACH} cells along x and y, and {MAX_LAYERS_UP} layers up"
            );
            require!(!offsets[..index].contains(&offset), "the offset {offset:?} is repeated");
        }
        let variables = LETTERS.chars().zip(offsets).map(|(letter, &offset)| at(letter, offset)).collect();
        Ok(Self { dimension: Dimension::Three, variables })
    }

    pub fn is_paper(&self) -> bool {
        *self == Self::paper(self.dimension)
    }

    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    pub fn len(&self) -> usize {
        self.variables.len()
    }

    /// The bit of a [`Context`] that holds the variable at `index`.
    pub fn bit(&self, index: usize) -> Context {
        1 << (self.len() - 1 - index)
    }

    /// Whether there are few enough contexts to go through them all.
    pub fn can_be_listed(&self) -> bool {
        self.len() <= MAX_LISTED_VARIABLES
    }

    /// Every context, or none if they cannot be listed.
    pub fn contexts(&self) -> std::ops::Range<Context> {
        if self.can_be_listed() { 0..1 << self.len() } else { 0..0 }
    }

    pub fn letters(&self) -> String {
        self.variables.iter().map(|variable| variable.letter).collect()
    }

    pub fn format_context(&self, context: Context) -> String {
        format!("{context:0width$b}", width = self.len())
    }

    /// Reads a context written as bits. Leading zeros may be missing, since spreadsheets drop them.
    pub fn parse_context(&self, text: &str) -> Result<Context> {
        let length = self.len();
        require!(
            (1..=length).contains(&text.len()) && text.bytes().all(|digit| matches!(digit, b'0' | b'1')),
            "{} is not a context: write {length} bits, one for each of {}",
            quoted(text),
            self.letters()
        );
        Ok(text.bytes().fold(0, |context, digit| (context << 1) | Context::from(digit - b'0')))
    }
}

/// Whether a context may read the earlier cell at this offset.
#[inline]
pub fn is_within_reach([x, y, z]: [i32; 3]) -> bool {
    x.unsigned_abs().max(y.unsigned_abs()) <= REACH as u32 && z >= -MAX_LAYERS_UP
}
