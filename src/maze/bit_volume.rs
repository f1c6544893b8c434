//! A 3D bit array, with one bit for each cell of a box, and helpers for its 64-bit words.

use super::cell::Cell;
use crate::axis::Axis;
use crate::error::Result;
use crate::memory;

/// Rows of 64-bit words, in the order cells are made. Cell x is bit `x % 64`; bits past a row's end are 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BitVolume {
    size: [usize; 3],
    words: Vec<u64>,
}

impl BitVolume {
    /// A volume with every bit clear. Fails if there is too little free memory.
    pub fn new(size: [usize; 3]) -> Result<Self> {
        let [x, y, z] = size;
        Ok(Self { size, words: memory::zeroed(x.div_ceil(64) * y * z, "the maze")? })
    }

    /// As [`Self::new`], for a caller that has checked the memory for the layers that it will write.
    pub fn reserved(size: [usize; 3]) -> Result<Self> {
        let [x, y, z] = size;
        Ok(Self { size, words: memory::reserve_zeroed(x.div_ceil(64) * y * z, "the maze")? })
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

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[u64]> {
        self.words.chunks(self.words_per_row())
    }

    /// The row with the number y + height · z.
    #[inline]
    pub fn row(&self, number: usize) -> &[u64] {
        &self.words[number * self.words_per_row()..][..self.words_per_row()]
    }

    #[inline]
    pub fn contains(&self, cell: Cell) -> bool {
        // A negative coordinate wraps to a large one.
        Axis::ALL.into_iter().all(|axis| (cell[axis] as u32 as usize) < self.size[axis])
    }

    /// Where the bit of a cell inside the volume is, counted through all words.
    #[inline]
    pub fn bit_index(&self, [x, y, z]: Cell) -> usize {
        (z as usize * self.size[1] + y as usize) * self.words_per_row() * 64 + x as usize
    }

    /// The inverse of [`Self::bit_index`].
    pub fn cell_at(&self, bit_index: usize) -> Cell {
        let bits_per_row = self.words_per_row() * 64;
        let row = bit_index / bits_per_row;
        [bit_index % bits_per_row, row % self.size[1], row / self.size[1]].map(|coordinate| coordinate as i32)
    }

    /// The cell's bit; `false` outside the volume.
    #[inline]
    pub fn get(&self, cell: Cell) -> bool {
        if !self.contains(cell) {
            return false;
        }
        let index = self.bit_index(cell);
        (self.words[index / 64] >> (index % 64)) & 1 != 0
    }

    /// Gives each byte the bit of one cell, from `first` on along an axis. All those cells must be inside the volume.
    pub fn unpack_line(&self, first: Cell, axis: Axis, bytes: &mut [u8]) {
        let start = self.bit_index(first);
        let stride = self.bit_index(axis.step(1));
        let bit = |index: usize| (self.words[index / 64] >> (index % 64)) as u8 & 1;
        // Along x, whole bytes of cells lie between the two ends.
        let head = if axis == Axis::X { start.next_multiple_of(8) - start } else { bytes.len() }.min(bytes.len());
        let (groups, tail) = bytes[head..].as_chunks_mut::<8>();
        let tail_start = head + 8 * groups.len();
        for (group, index) in groups.iter_mut().zip((start + head..).step_by(8)) {
            *group = bits_as_bytes((self.words[index / 64] >> (index % 64)) as u8);
        }
        for step in (0..head).chain(tail_start..tail_start + tail.len()) {
            bytes[step] = bit(start + step * stride);
        }
    }

    /// Sets the bit of a cell inside the volume.
    #[inline]
    pub fn set(&mut self, cell: Cell, value: bool) {
        let index = self.bit_index(cell);
        let bit = index % 64;
        let word = &mut self.words[index / 64];
        *word = (*word & !(1 << bit)) | (u64::from(value) << bit);
    }

    pub fn invert(&mut self) {
        let width = self.size[0];
        let columns = self.words_per_row();
        for row in self.words.chunks_mut(columns) {
            for (column, word) in row.iter_mut().enumerate() {
                *word ^= inside_mask(width, column);
            }
        }
    }

    /// The number of set cells.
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

    /// The first set cell after `cell`, or before it if not `forward`, wrapping round at the ends.
    ///
    /// Without a cell, this is the very first set cell, or the very last.
    pub fn next_set_cell(&self, cell: Option<Cell>, forward: bool) -> Option<Cell> {
        let start = cell.map(|cell| self.bit_index(cell));
        let found = if forward {
            self.next_set_bit(start.unwrap_or_else(|| self.words.len() * 64 - 1))
        } else {
            self.previous_set_bit(start.unwrap_or(0))
        };
        found.map(|bit_index| self.cell_at(bit_index))
    }

    /// The search ends in the word where it began, to see the bits that it skipped there.
    fn next_set_bit(&self, start: usize) -> Option<usize> {
        let word_count = self.words.len();
        let mut mask = !1 << (start % 64);
        for step in 0..=word_count {
            let index = (start / 64 + step) % word_count;
            let word = self.words[index] & mask;
            if word != 0 {
                return Some(index * 64 + word.trailing_zeros() as usize);
            }
            mask = !0;
        }
        None
    }

    /// The mirror image of [`Self::next_set_bit`].
    fn previous_set_bit(&self, start: usize) -> Option<usize> {
        let word_count = self.words.len();
        let mut mask = (1 << (start % 64)) - 1;
        for step in 0..=word_count {
            let index = (start / 64 + word_count - step) % word_count;
            let word = self.words[index] & mask;
            if word != 0 {
                return Some(index * 64 + word.ilog2() as usize);
            }
            mask = !0;
        }
        None
    }
}

/// The positions of the set bits of a word, lowest first.
pub fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        position
    })
}

/// Each bit as a byte, from the lowest.
#[inline]
pub fn bits_as_bytes(bits: u8) -> [u8; 8] {
    // Byte n of the product keeps only bit n, and adding 127 carries that to the byte's highest bit.
    let spread = (u64::from(bits) * 0x0101_0101_0101_0101) & 0x8040_2010_0804_0201;
    (((spread + 0x7F7F_7F7F_7F7F_7F7F) >> 7) & 0x0101_0101_0101_0101).to_le_bytes()
}

/// A word with a bit for each of up to 64 values, from the lowest. Testing them into bytes first is what vectorises.
#[inline]
pub fn pack_bits<T: Copy>(values: &[T], is_set: impl Fn(T) -> bool) -> u64 {
    let mut bytes = [0u8; 64];
    bytes.iter_mut().zip(values).for_each(|(byte, &value)| *byte = is_set(value).into());
    // The product gathers the lowest bit of each byte in its highest byte.
    let gather = |bytes: [u8; 8]| (u64::from_le_bytes(bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    u64::from_le_bytes(bytemuck::cast::<_, [[u8; 8]; 8]>(bytes).map(gather))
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
