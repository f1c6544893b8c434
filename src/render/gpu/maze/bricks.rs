//! Runs `shaders/bricks.wgsl`, whose result lets a ray pass several cells in one step.

use anyhow::Result;

use super::bit_texture;
use super::bit_texture::BitTexture;
use crate::progress::Progress;
use crate::render::gpu::device::{Gpu, ShaderDesc, buffer_binding};
use crate::render::gpu::shaders;
use crate::render::gpu::shaders::uniforms;

const WORKGROUP_SIZE: u32 = 32;
const WORDS_PER_DISPATCH: u32 = 1 << 17;

uniforms! {
    in BRICKS;

    struct Bricks {
        shape: [u32; 3],
        first_layer: u32,
    }
}

pub fn pack_into_bricks(gpu: &Gpu, cells: &BitTexture, progress: &Progress) -> Result<BitTexture> {
    let [columns, rows, layers] = cells.shape();
    let (rows, layers) = (rows.div_ceil(4), layers.div_ceil(2));
    let bricks = BitTexture::new(gpu, "bricks", [32 * 8 * columns, rows, layers].map(|side| side as usize))?;
    let types = [
        buffer_binding(wgpu::BufferBindingType::Uniform),
        bit_texture::readable(gpu),
        bit_texture::stored(wgpu::StorageTextureAccess::WriteOnly),
    ];
    let layout = gpu.layout("bricks", wgpu::ShaderStages::COMPUTE, &types);
    let program =
        ShaderDesc { shader: shaders::BRICKS, groups: &[&layout], constants: &[bit_texture::fold_constant(gpu)] };
    let pipeline = gpu.compute_pipeline(program, "pack")?;

    let layers_per_dispatch = (WORDS_PER_DISPATCH / (columns * rows)).max(1);
    for first_layer in (0..layers).step_by(layers_per_dispatch as usize) {
        let job = Bricks { shape: cells.shape(), first_layer };
        let job = gpu.buffer("bricks", wgpu::BufferUsages::UNIFORM, bytemuck::bytes_of(&job));
        let group = gpu.bind("bricks", &layout, [job.as_entire_binding(), cells.binding(), bricks.binding()]);
        gpu.run("bricks", |commands| {
            commands.compute("bricks", |pass| {
                pass.set_pipeline(&pipeline);
                pass.set_bind_group(0, &group, &[]);
                pass.dispatch_workgroups(
                    rows.div_ceil(WORKGROUP_SIZE),
                    columns,
                    layers_per_dispatch.min(layers - first_layer),
                );
            })
        })?;
        progress.check()?;
    }
    Ok(bricks)
}
