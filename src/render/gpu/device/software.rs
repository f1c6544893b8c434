//! The workarounds that keep `cubes` and the window quick on a software adapter. Hardware takes none of them.
//!
//! One more is in `shaders/draw/visibility_buffer.wgsl`. Its fragment shader gets the camera as varyings, which a
//! software adapter reads once, where it would read a uniform lane by lane at each use.
//!
//! No drawing shader branches on uniforms alone; it takes an override or a `select` instead. Mesa 22's software Vulkan
//! would compile such a shader again for each draw, and never free the result.

use anyhow::Result;

use super::context::Gpu;

impl Gpu {
    /// Whether shaders read bit volumes as storage textures.
    ///
    /// Mesa's software Vulkan calls a function for each read of a sampled texture, but reads a storage texture inline,
    /// which saves a quarter of a frame. Hardware may have too few storage textures.
    pub fn reads_as_storage(&self) -> bool {
        const VOLUMES_PER_SHADER: u32 = 10;
        let has_enough = self.device.limits().max_storage_textures_per_shader_stage >= VOLUMES_PER_SHADER;
        self.is_software() && self.adapter.get_info().backend == wgpu::Backend::Vulkan && has_enough
    }

    /// The device for a window's own frames, and the instance for its surface. A software driver compiles a shader when
    /// it is first drawn with, and holds up its queue meanwhile, so there the window gets a device of its own.
    pub fn for_window_frames(&self, instance: wgpu::Instance) -> Result<(Self, wgpu::Instance)> {
        let has_own_queue = self.is_software() && self.adapter.get_info().backend != wgpu::Backend::Gl;
        if has_own_queue { self.open_second_device(self.device.limits()) } else { Ok((self.clone(), instance)) }
    }

    /// How long a batch of drawing may hold up the window's frames.
    pub fn window_batch_secs(&self) -> f64 {
        if self.is_software() { 0.025 } else { 0.005 }
    }

    /// The time of a sample at its slowest, which sets the size of a first batch.
    pub fn worst_secs_per_sample(&self) -> f64 {
        if self.is_software() { 1e-5 } else { 1e-7 }
    }

    /// A software driver allocates megabytes for each frame. glibc would give them back to the system and fault them in
    /// again, which costs a fifth of a frame of cubes. Once it has seen a large block freed, it keeps up to twice
    /// that much.
    pub(super) fn keep_freed_memory(&self) {
        const BLOCK_BYTES: usize = 16 << 20;
        if self.is_software() {
            let block = std::hint::black_box(Vec::<u8>::with_capacity(BLOCK_BYTES));
            drop(block);
        }
    }
}
