//! What an adapter's limits mean for mazes.

pub const INSTANCE_BYTES: u64 = 8;

pub fn fold_bits(limits: &wgpu::Limits) -> u32 {
    limits.max_texture_dimension_3d.ilog2().min(10)
}

/// The most cells of a maze on an adapter with these limits, counting x rounded up to a multiple of 64.
pub fn most_cells(limits: &wgpu::Limits) -> u64 {
    u64::from(limits.max_texture_dimension_3d) << (2 * fold_bits(limits) + 5)
}

/// The most cells in the clipped box, each of which might be an instance.
pub fn most_cube_cells(limits: &wgpu::Limits) -> u64 {
    (limits.max_storage_buffer_binding_size.min(limits.max_buffer_size) / INSTANCE_BYTES).min(1 << 24)
}
