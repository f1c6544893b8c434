//! What an adapter's limits mean for mazes.

const MAX_FOLD_BITS: u32 = 10;
const CELLS_PER_TEXEL: u64 = 32;

/// The base-2 logarithm of the width and of the max height of a bit texture.
pub fn fold_bits(limits: &wgpu::Limits) -> u32 {
    limits.max_texture_dimension_3d.ilog2().min(MAX_FOLD_BITS)
}

/// The max number of cells in a maze on an adapter with these limits, counting x rounded up to a multiple of 64.
pub fn max_cells(limits: &wgpu::Limits) -> u64 {
    let max_texels = u64::from(limits.max_texture_dimension_3d) << (2 * fold_bits(limits));
    max_texels * CELLS_PER_TEXEL
}
