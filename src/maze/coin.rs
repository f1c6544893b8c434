//! The coin of each cell: Threefry-2x32 with 20 rounds (Salmon et al. 2011), keyed by the seed.
//!
//! A coin depends only on the seed and the position, so any order of evaluation gives the same maze.
//! `shaders/generate/generate.wgsl` has the GPU counterpart, which must match this file.

/// The low bits of the counter's first word hold the column, which is x >> 6.
pub const COLUMN_BITS: u32 = 10;
pub const COLUMN_MASK: u32 = (1 << COLUMN_BITS) - 1;
/// The other bits of that word hold y. The second word is z.
pub const ROW_BITS: u32 = 32 - COLUMN_BITS;

/// The coins of the 64 cells from x = 64 · `column`.
pub fn coin_word(seed: u64, column: i64, y: i64, z: i64) -> u64 {
    let position = ((y as u32) << COLUMN_BITS) | (column as u32 & COLUMN_MASK);
    let [low, high] = threefry([position, z as u32], seed);
    (u64::from(high) << 32) | u64::from(low)
}

/// One or many 32-bit lanes, so that the scalar and the vector generators share the cipher.
pub trait Lanes: Copy {
    fn add(self, other: Self) -> Self;
    fn add_to_each(self, value: u32) -> Self;
    fn rotate_then_xor(self, bits: u32, other: Self) -> Self;
}

impl Lanes for u32 {
    fn add(self, other: Self) -> Self {
        self.wrapping_add(other)
    }

    fn add_to_each(self, value: u32) -> Self {
        self.wrapping_add(value)
    }

    fn rotate_then_xor(self, bits: u32, other: Self) -> Self {
        self.rotate_left(bits) ^ other
    }
}

/// Encrypts `counter` with `seed` as the key.
#[inline(always)]
pub fn threefry<L: Lanes>(counter: [L; 2], seed: u64) -> [L; 2] {
    const ROTATIONS: [[u32; 4]; 2] = [[13, 15, 26, 6], [17, 29, 16, 24]];
    const KEY_PARITY: u32 = 0x1BD1_1BDA;

    /// Four rounds, and then key injection `NUMBER`, counted from 1.
    #[inline(always)]
    fn four_rounds<L: Lanes, const NUMBER: usize>([mut low, mut high]: [L; 2], keys: [u32; 3]) -> [L; 2] {
        for bits in ROTATIONS[(NUMBER - 1) % 2] {
            low = low.add(high);
            high = high.rotate_then_xor(bits, low);
        }
        [low.add_to_each(keys[NUMBER % 3]), high.add_to_each(keys[(NUMBER + 1) % 3].wrapping_add(NUMBER as u32))]
    }

    let low_key = seed as u32;
    let high_key = (seed >> 32) as u32;
    let keys = [low_key, high_key, low_key ^ high_key ^ KEY_PARITY];
    let state = [counter[0].add_to_each(low_key), counter[1].add_to_each(high_key)];
    let state = four_rounds::<L, 1>(state, keys);
    let state = four_rounds::<L, 2>(state, keys);
    let state = four_rounds::<L, 3>(state, keys);
    let state = four_rounds::<L, 4>(state, keys);
    four_rounds::<L, 5>(state, keys)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threefry_gives_the_published_answers() {
        assert_eq!(threefry([0u32, 0], 0), [0x6b20_0159, 0x99ba_4efe]);
        assert_eq!(threefry([0x243f_6a88u32, 0x85a3_08d3], 0x0370_7344_1319_8a2e), [0xc492_3a9c, 0x483d_f7a0]);
    }

    #[test]
    fn coins_are_the_specified_ones_outside_the_maze_too() {
        for (seed, [x0, y, z], expected) in [
            (1, [0, 0, 0], "0101111111100101"),
            (1, [56, 3, -1], "0110010011000101"),
            (u64::MAX, [-1, -2, 5], "0110010101010100"),
        ] {
            let coin = |x: i64| ((coin_word(seed, x >> 6, y, z) >> (x & 63)) & 1).to_string();
            assert_eq!((x0..x0 + 16).map(coin).collect::<String>(), expected);
        }
    }
}
