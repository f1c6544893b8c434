//! A copy of a bit volume in which the neighbours along y and z share a cache line. A long ray through a large volume
//! would otherwise miss the cache at nearly every step.

use fearless_simd::prelude::*;
use rayon::prelude::*;

use super::simd::{Int, Int3};
use crate::error::Result;
use crate::maze::BitVolume;
use crate::memory;

/// Layers are stored in stacks of two to this power.
const STACK_BITS: u32 = 3;
const STACK_LAYERS: usize = 1 << STACK_BITS;
/// A smaller volume stays in the cache anyway.
const MIN_WORDS: usize = 1 << 18;

/// Words of 32 cells along x, in the order of their layer within a stack, then of y, of x and of the stack.
#[derive(Debug)]
pub struct TiledVolume {
    /// Each item holds two words.
    pairs: Vec<u64>,
    /// The number of words from one column to the next, and from one stack to the next.
    strides: [i32; 2],
}

impl TiledVolume {
    /// Whether a volume is large enough to gain from tiling, and has enough layers to fill its stacks.
    pub fn is_worthwhile(volume: &BitVolume) -> bool {
        volume.words().len() >= MIN_WORDS && volume.size()[2] >= 4 * STACK_LAYERS
    }

    pub fn new(volume: &BitVolume) -> Result<Self> {
        let [_, height, depth] = volume.size();
        let columns = 2 * volume.words_per_row();
        let column_words = height * STACK_LAYERS;
        let stack_words = columns * column_words;
        let mut pairs = memory::zeroed(depth.div_ceil(STACK_LAYERS) * stack_words / 2, "the marks")?;
        let source: &[u32] = bytemuck::cast_slice(volume.words());
        let stacks = bytemuck::cast_slice_mut::<u64, u32>(&mut pairs).par_chunks_mut(stack_words);
        stacks.zip(source.par_chunks(stack_words)).for_each(|(stack, layers)| {
            for y in 0..height {
                for (z, layer) in layers.chunks(height * columns).enumerate() {
                    for (column, &word) in layer[y * columns..][..columns].iter().enumerate() {
                        stack[column * column_words + y * STACK_LAYERS + z] = word;
                    }
                }
            }
        });
        Ok(Self { pairs, strides: [column_words as i32, stack_words as i32] })
    }

    #[inline(always)]
    pub fn words(&self) -> &[i32] {
        bytemuck::cast_slice(&self.pairs)
    }

    /// The index of the word that holds a cell.
    #[inline(always)]
    pub fn word_index<S: Simd>(&self, cell: Int3<S>) -> Int<S> {
        let [column_stride, stack_stride] = self.strides;
        let within_column = (cell[1] << STACK_BITS) + (cell[2] & (STACK_LAYERS as i32 - 1));
        (cell[0] >> 5) * column_stride + (cell[2] >> STACK_BITS) * stack_stride + within_column
    }
}
