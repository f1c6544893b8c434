//! What an adapter's limits mean for mazes.

pub fn fold_bits(limits: &wgpu::Limits) -> u32 {
    limits.max_texture_dimension_3d.ilog2().min(10)
}

/// The most cells of a maze on an adapter with these limits, counting x rounded up to a multiple of 64.
pub fn max_cells(limits: &wgpu::Limits) -> u64 {
    u64::from(limits.max_texture_dimension_3d) << (2 * fold_bits(limits) + 5)
}
