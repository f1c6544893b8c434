//! The data type of the SIMD generator: 64 cells of each layer of a band, in four vectors of 32-bit lanes.
//!
//! Everything here is `#[inline(always)]` or a macro. A closure or a call that is not inlined might not inherit the
//! vector instructions that `dispatch!` chose for its caller.

use fearless_simd::prelude::*;

use crate::maze::coin::Lanes;

/// One word of 64 cells in every lane of a band. A band has two vectors' worth of lanes.
///
/// Parts 0 and 1 hold the low halves of the words, and parts 2 and 3 the high halves.
pub type Block<S> = [<S as Simd>::u32s; 4];

/// Builds a [`Block`] from an expression for each part, like `std::array::from_fn` without its closure.
macro_rules! block {
    ($part:ident => $value:expr) => {
        [block!($part = 0, $value), block!($part = 1, $value), block!($part = 2, $value), block!($part = 3, $value)]
    };
    ($part:ident = $number:literal, $value:expr) => {{
        let $part = $number;
        $value
    }};
}

pub(super) use block;

/// Each cell's neighbour at x - 1.
#[inline(always)]
pub fn left_neighbours<S: Simd>(left: &Block<S>, here: &Block<S>) -> Block<S> {
    let before = [left[2], left[3], here[0], here[1]];
    block!(n => (here[n] << 1) | (before[n] >> 31))
}

/// Each cell's neighbour at x + 1.
#[inline(always)]
pub fn right_neighbours<S: Simd>(here: &Block<S>, right: &Block<S>) -> Block<S> {
    let after = [here[2], here[3], right[0], right[1]];
    block!(n => (here[n] >> 1) | (after[n] << 31))
}

/// Moves each lane's word to the next lane, and gives lane 0 `first_word`.
#[inline(always)]
pub fn shift_lanes<S: Simd>(block: &Block<S>, first_word: u64) -> Block<S> {
    let last_element = S::u32s::LEN - 1;
    [
        block[0].shift_elements_right::<1>(first_word as u32),
        block[1].shift_elements_right::<1>(block[0][last_element]),
        block[2].shift_elements_right::<1>((first_word >> 32) as u32),
        block[3].shift_elements_right::<1>(block[2][last_element]),
    ]
}

/// One lane's 64 cells.
#[inline(always)]
pub fn lane_word<S: Simd>(block: &Block<S>, lane: usize) -> u64 {
    let part = lane / S::u32s::LEN % 2;
    let element = lane % S::u32s::LEN;
    (u64::from(block[part + 2][element]) << 32) | u64::from(block[part][element])
}

/// One 32-bit number in every lane of a band, in the form that the coin's cipher takes.
pub struct VectorPair<S: Simd>(pub [S::u32s; 2]);

impl<S: Simd> Clone for VectorPair<S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: Simd> Copy for VectorPair<S> {}

impl<S: Simd> Lanes for VectorPair<S> {
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1]])
    }

    #[inline(always)]
    fn add_to_each(self, value: u32) -> Self {
        Self([self.0[0] + value, self.0[1] + value])
    }

    #[inline(always)]
    fn rotate_then_xor(self, bits: u32, other: Self) -> Self {
        let [first, second] = self.0;
        let first = (first << bits) | (first >> (32 - bits));
        let second = (second << bits) | (second >> (32 - bits));
        Self([first ^ other.0[0], second ^ other.0[1]])
    }
}
