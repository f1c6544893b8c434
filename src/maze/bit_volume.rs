//! One bit for each cell of a box.

use super::cell::Cell;
use crate::error::Result;
use crate::memory;

/// The positions of the set bits of a word, lowest first.
pub fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        position
    })
}

pub fn count_bits(words: &[u64]) -> u64 {
    words.iter().map(|word| u64::from(word.count_ones())).sum()
}

/// The bits of the word at `column` that lie within a row of `width` cells.
#[inline]
pub fn inside_mask(width: usize, column: usize) -> u64 {
    match width.saturating_sub(column * 64) {
        64.. => !0,
        cells => (1 << cells) - 1,
    }
}

/// Rows of 64-bit words, in the order cells are made. Cell x is bit `x % 64`; bits past a row's end are 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BitVolume {
    size: [usize; 3],
    words: Vec<u64>,
}

impl BitVolume {
    pub fn new(size: [usize; 3]) -> Result<Self> {
        let [x, y, z] = size;
        Ok(Self { size, words: memory::zeroed(x.div_ceil(64) * y * z, "the maze")? })
    }

    pub fn bytes_for([x, y, z]: [u64; 3]) -> u64 {
        x.div_ceil(64) * y * z * 8
    }

    pub fn size(&self) -> [usize; 3] {
        self.size
    }

    pub fn words_per_row(&self) -> usize {
        self.size[0].div_ceil(64)
    }

    pub fn words(&self) -> &[u64] {
        &self.words
    }

    pub fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words
    }

    /// The row with the number y + height · z.
    #[inline]
    pub fn row(&self, number: usize) -> &[u64] {
        &self.words[number * self.words_per_row()..][..self.words_per_row()]
    }

    #[inline]
    pub fn contains(&self, cell: Cell) -> bool {
        (0..3).all(|axis| (cell[axis] as u32 as usize) < self.size[axis])
    }

    /// Where the bit of a cell inside the volume is, counted through all words.
    #[inline]
    pub fn bit_index(&self, [x, y, z]: Cell) -> usize {
        (z as usize * self.size[1] + y as usize) * self.words_per_row() * 64 + x as usize
    }

    pub fn cell_at(&self, bit_index: usize) -> Cell {
        let bits_per_row = self.words_per_row() * 64;
        let row = bit_index / bits_per_row;
        [bit_index % bits_per_row, row % self.size[1], row / self.size[1]].map(|coordinate| coordinate as i32)
    }

    /// The cell's bit; `false` outside the volume.
    #[inline]
    pub fn get(&self, cell: Cell) -> bool {
        self.contains(cell) && {
            let index = self.bit_index(cell);
            self.words[index / 64] >> (index % 64) & 1 != 0
        }
    }

    #[inline]
    pub fn set(&mut self, cell: Cell, value: bool) {
        let index = self.bit_index(cell);
        let word = &mut self.words[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(value) << (index % 64);
    }

    pub fn invert(&mut self) {
        let (width, columns) = (self.size[0], self.words_per_row());
        for row in self.words.chunks_mut(columns) {
            row.iter_mut().enumerate().for_each(|(column, word)| *word ^= inside_mask(width, column));
        }
    }

    pub fn count(&self) -> u64 {
        count_bits(&self.words)
    }

    /// Every cell, in the order cells are made.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        let [width, height, depth] = self.size.map(|side| side as i32);
        (0..depth).flat_map(move |z| (0..height).flat_map(move |y| (0..width).map(move |x| [x, y, z])))
    }

    /// The cells whose bit is set, in the order cells are made.
    pub fn set_cells(&self) -> impl Iterator<Item = Cell> {
        let words = self.words.iter().enumerate();
        words.flat_map(move |(index, &word)| set_bits(word).map(move |bit| self.cell_at(index * 64 + bit)))
    }

    /// The first set cell after `cell`, or before it if not `forward`, going round at the ends.
    pub fn next_set_cell(&self, cell: Option<Cell>, forward: bool) -> Option<Cell> {
        let count = self.words.len();
        let from = cell.map_or(if forward { count * 64 - 1 } else { 0 }, |cell| self.bit_index(cell));
        let beyond = if forward { !1 << (from % 64) } else { (1 << (from % 64)) - 1 };
        (0..=count).find_map(|step| {
            let index = (if forward { from / 64 + step } else { from / 64 + count - step }) % count;
            let word = self.words[index] & if step == 0 { beyond } else { !0 };
            let bit = if forward { word.trailing_zeros() } else { word.checked_ilog2()? };
            (word != 0).then(|| self.cell_at(index * 64 + bit as usize))
        })
    }
}
