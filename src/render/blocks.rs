//! Runs `shaders/blocks.wgsl`, whose result lets rays leap over empty space.

use anyhow::Result;

use super::Gpu;
use super::bits::{self, BitTexture};
use super::gpu::buffer_binding;
use super::pipelines::Program;
use super::shaders::{self, uniforms};
use crate::progress::Progress;

const BLOCK_SIDE: u32 = 8;
const WORKGROUP_SIZE: u32 = 32;
const WORDS_PER_DISPATCH: u32 = 1 << 16;

uniforms! {
    in BLOCKS;

    struct Blocks {
        shape: [u32; 3],
        first_layer: u32,
    }
}

pub fn merge_into_blocks(gpu: &Gpu, cells: &BitTexture, progress: &Progress) -> Result<BitTexture> {
    let [x, y, z] = cells.size();
    let blocks = BitTexture::new(gpu, "blocks", [x, y.div_ceil(BLOCK_SIDE as usize), z.div_ceil(BLOCK_SIDE as usize)])?;
    let types = [
        buffer_binding(wgpu::BufferBindingType::Uniform),
        bits::SAMPLED,
        bits::stored(wgpu::StorageTextureAccess::WriteOnly),
    ];
    let layout = gpu.layout("blocks", wgpu::ShaderStages::COMPUTE, &types);
    let program = Program { shader: shaders::BLOCKS, groups: &[&layout], constants: &[bits::fold_constant(gpu)] };
    let pipeline = gpu.compute_pipeline(program, "merge")?;

    let [columns, rows, layers] = blocks.shape();
    let layers_per_dispatch = (WORDS_PER_DISPATCH / (columns * rows)).max(1);
    for first_layer in (0..layers).step_by(layers_per_dispatch as usize) {
        let job = Blocks { shape: cells.shape(), first_layer };
        let job = gpu.buffer("blocks", wgpu::BufferUsages::UNIFORM, bytemuck::bytes_of(&job));
        let group = gpu.bind("blocks", &layout, [job.as_entire_binding(), cells.binding(), blocks.binding()]);
        gpu.run("blocks", |commands| {
            commands.compute("blocks", |pass| {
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
    Ok(blocks)
}
