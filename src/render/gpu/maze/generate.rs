//! Runs `shaders/generate.wgsl`, which fills the GPU's own volumes.

use anyhow::Result;

use super::bit_texture;
use super::bit_texture::BitTexture;
use super::rules::GpuRules;
use crate::maze::Recipe;
use crate::progress::Progress;
use crate::render::gpu::device::{Gpu, ShaderDesc, buffer_binding};
use crate::render::gpu::shaders;
use crate::render::gpu::shaders::uniforms;
use crate::rules::{Context, Group, Table};

pub const PAPER_LAG: u32 = 3;
const WORKGROUP_SIZE: u32 = 32;
/// One submission has no more wavefronts or words than this, which keeps it far from any driver's watchdog and lets
/// the window's frames in between.
const WAVEFRONTS_PER_BATCH: usize = 256;
const WORDS_PER_BATCH: u32 = 1 << 17;

uniforms! {
    in GENERATE;

    struct RecipeUniform {
        size: [u32; 3],
        term_count: u32,
        seed: [u32; 2],
        top: u32,
        sides: u32,
        flat: [u32; 4],
        layer_lag: u32,
        row_count: u32,
        passes: u32,
        padding: u32,
    }

    struct Wavefront {
        number: u32,
        first_layer: u32,
        invocations: u32,
        padding: u32,
    }
}

impl RecipeUniform {
    fn new(recipe: &Recipe, table: &Table, clauses: &GpuRules) -> Self {
        let contexts_where =
            |test: &dyn Fn(Context) -> bool| (0..32).map(|context| u32::from(test(context)) << context).sum();
        let (a, b, right_edge) = recipe.edges.presets();
        Self {
            size: recipe.size.map(|side| side as u32),
            term_count: clauses.numbers.len() as u32,
            layer_lag: clauses.layer_lag,
            row_count: clauses.row_count,
            passes: clauses.passes,
            padding: 0,
            seed: [recipe.seed as u32, (recipe.seed >> 32) as u32],
            top: recipe.top as u32,
            sides: if recipe.is_2d() { right_edge } else { recipe.sides } as u32,
            flat: [
                contexts_where(&|context| table.entry(context).value() == Some(true)),
                contexts_where(&|context| table.entry(context).value().is_none()),
                contexts_where(&|context| table.entry(context).is_conflict()),
                u32::from(a) << 1 | u32::from(b),
            ],
        }
    }
}

/// The rules over the paper's context, which need one pass.
fn packed_terms(table: &Table) -> GpuRules {
    let terms = table.essential_rules().iter().rev().map(|term| {
        let flags = u32::from(term.rule.demands_wall) | u32::from(term.group != Group::Prevention) << 1;
        term.rule.walls | term.rule.opens << 10 | flags << 20
    });
    GpuRules { numbers: terms.collect(), row_count: 0, passes: 1, dispatches: 1, layer_lag: PAPER_LAG }
}

/// Words with equal column + 2y + `lag` · z do not depend on each other.
pub fn wavefront_count(recipe: &Recipe, lag: u32) -> u32 {
    let [x, y, z] = recipe.size.map(|side| side as u32);
    x.div_ceil(64) + 2 * (y - 1) + lag * (z - 1)
}

fn wavefronts(recipe: &Recipe, lag: u32) -> impl Iterator<Item = Wavefront> {
    let [x, y, z] = recipe.size.map(|side| side as u32);
    let last_in_a_layer = x.div_ceil(64) - 1 + 2 * (y - 1);
    (0..wavefront_count(recipe, lag)).map(move |number| {
        let first_layer = number.saturating_sub(last_in_a_layer).div_ceil(lag);
        let layers = (number / lag + 1).min(z).saturating_sub(first_layer);
        Wavefront { number, first_layer, invocations: layers * x.div_ceil(128), padding: 0 }
    })
}

pub fn compile(gpu: &Gpu, recipe: &Recipe) -> Result<(wgpu::BindGroupLayout, wgpu::ComputePipeline)> {
    let types = [
        buffer_binding(wgpu::BufferBindingType::Uniform),
        wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: true,
            min_binding_size: None,
        },
        buffer_binding(wgpu::BufferBindingType::Storage { read_only: true }),
        bit_texture::stored(wgpu::StorageTextureAccess::ReadWrite),
        bit_texture::stored(wgpu::StorageTextureAccess::WriteOnly),
    ];
    let layout = gpu.layout("generate", wgpu::ShaderStages::COMPUTE, &types);
    let program =
        ShaderDesc { shader: shaders::GENERATE, groups: &[&layout], constants: &[bit_texture::fold_constant(gpu)] };
    let entry = match () {
        () if recipe.is_2d() => "generate_2d",
        () if recipe.has_wide_context() => "generate_wide",
        () => "generate_3d",
    };
    let pipeline = gpu.compute_pipeline(program, entry)?;
    Ok((layout, pipeline))
}

/// The walls and the conflicts of a checked recipe that is not the cartridge's, before any repair.
pub fn generate(gpu: &Gpu, recipe: &Recipe, progress: &Progress) -> Result<[BitTexture; 2]> {
    let size = recipe.size.map(|side| side as usize);
    let [walls, conflicts] = [BitTexture::new(gpu, "walls", size)?, BitTexture::new(gpu, "conflicts", size)?];
    let table = recipe.table_with_lookahead(progress)?;
    let clauses = if recipe.has_wide_context() { GpuRules::new(&table)? } else { packed_terms(&table) };
    let cost = if recipe.has_wide_context() { clauses.dispatches * (1 + clauses.numbers.len() as u32 / 16) } else { 1 };
    let stride = gpu.device.limits().min_uniform_buffer_offset_alignment as usize;
    let mut batch_bytes = vec![0; WAVEFRONTS_PER_BATCH * stride];
    let recipe_buffer = gpu.buffer(
        "recipe",
        wgpu::BufferUsages::UNIFORM,
        bytemuck::bytes_of(&RecipeUniform::new(recipe, &table, &clauses)),
    );
    let batch_buffer = gpu.buffer("wavefronts", wgpu::BufferUsages::UNIFORM, &batch_bytes);
    // A binding cannot be empty.
    let terms = [&clauses.numbers[..], &[0]].concat();
    let term_buffer = gpu.buffer("table", wgpu::BufferUsages::STORAGE, bytemuck::cast_slice(&terms));

    let (layout, pipeline) = compile(gpu, recipe)?;
    let size = wgpu::BufferSize::new(size_of::<Wavefront>() as u64);
    let one_wavefront = wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: &batch_buffer, offset: 0, size });
    let resources = [
        recipe_buffer.as_entire_binding(),
        one_wavefront,
        term_buffer.as_entire_binding(),
        walls.binding(),
        conflicts.binding(),
    ];
    let group = gpu.bind("generate", &layout, resources);

    progress.begin("Generating", wavefront_count(recipe, clauses.layer_lag).into());
    let mut remaining = wavefronts(recipe, clauses.layer_lag).peekable();
    while remaining.peek().is_some() {
        let (mut batch, mut words) = (Vec::new(), 0u32);
        while let Some(wavefront) = remaining.next_if(|_| batch.len() < WAVEFRONTS_PER_BATCH && words < WORDS_PER_BATCH)
        {
            batch_bytes[batch.len() * stride..][..size_of::<Wavefront>()]
                .copy_from_slice(bytemuck::bytes_of(&wavefront));
            words = words.saturating_add(wavefront.invocations.max(WORKGROUP_SIZE).saturating_mul(cost));
            batch.push(wavefront);
        }
        gpu.queue.write_buffer(&batch_buffer, 0, &batch_bytes);
        gpu.run("generate", |commands| {
            commands.compute("generate", |pass| {
                pass.set_pipeline(&pipeline);
                for (index, wavefront) in batch.iter().enumerate().filter(|(_, wavefront)| wavefront.invocations > 0) {
                    pass.set_bind_group(0, &group, &[(index * stride) as u32]);
                    (0..clauses.dispatches)
                        .for_each(|_| pass.dispatch_workgroups(wavefront.invocations.div_ceil(WORKGROUP_SIZE), 1, 1));
                }
            })
        })?;
        progress.advance(batch.len() as u64)?;
    }
    Ok([walls, conflicts])
}
