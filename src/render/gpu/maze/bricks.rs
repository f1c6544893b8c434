//! Runs `shaders/pack_bricks.wgsl`, whose result lets a ray pass several cells in one step.

use super::bit_texture;
use super::bit_texture::BitTexture;
use crate::error::Result;
use crate::progress::Progress;
use crate::render::gpu::constants::BRICKS_WORKGROUP_SIZE;
use crate::render::gpu::device::{Gpu, ShaderDesc, buffer_binding};
use crate::render::gpu::shaders;
use crate::render::gpu::shaders::{padded, uniforms};

/// This keeps one dispatch short.
const WORDS_PER_DISPATCH: u32 = 1 << 17;

uniforms! {
    in PACK_BRICKS;

    struct BricksUniform {
        first_layer: u32,
        padding: [u32; 3],
        shape: [u32; 4],
    }
}

/// Packs a volume into bricks of 4x4x2 cells, one to a texel.
pub fn pack_into_bricks(gpu: &Gpu, cells: &BitTexture, progress: &Progress) -> Result<BitTexture> {
    let [columns, rows, layers] = cells.shape();
    let rows = rows.div_ceil(4);
    let layers = layers.div_ceil(2);
    // Each word of cells passes through eight bricks, of 32 bits each.
    let bricks = BitTexture::new(gpu, "bricks", [32 * 8 * columns, rows, layers].map(|side| side as usize))?;
    let types = [
        buffer_binding(wgpu::BufferBindingType::Uniform),
        bit_texture::VOLUME_BINDING,
        bit_texture::storage_binding(wgpu::StorageTextureAccess::WriteOnly),
    ];
    let layout = gpu.catch_errors(|| Ok(gpu.layout("bricks", wgpu::ShaderStages::COMPUTE, &types)))?;
    let shader_desc =
        ShaderDesc { shader: shaders::PACK_BRICKS, groups: &[&layout], constants: &[bit_texture::fold_constant(gpu)] };
    let pipeline = gpu.compute_pipeline(shader_desc, "cs_main")?;

    let layers_per_dispatch = (WORDS_PER_DISPATCH / (columns * rows)).max(1);
    for first_layer in (0..layers).step_by(layers_per_dispatch as usize) {
        let uniform = BricksUniform { first_layer, padding: [0; 3], shape: padded(cells.shape()) };
        gpu.run("bricks", |commands| {
            let uniform = gpu.buffer("bricks", wgpu::BufferUsages::UNIFORM, bytemuck::bytes_of(&uniform));
            let group = gpu.bind("bricks", &layout, [uniform.as_entire_binding(), cells.binding(), bricks.binding()]);
            commands.compute("bricks", |pass| {
                pass.set_pipeline(&pipeline);
                pass.set_bind_group(0, &group, &[]);
                pass.dispatch_workgroups(
                    rows.div_ceil(BRICKS_WORKGROUP_SIZE),
                    columns,
                    layers_per_dispatch.min(layers - first_layer),
                );
            })
        })?;
        progress.check()?;
    }
    Ok(bricks)
}
