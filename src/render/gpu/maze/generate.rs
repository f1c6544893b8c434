//! Generates a maze straight into GPU textures, with the shaders in `shaders/generate/`.
//!
//! A word of 64 cells depends on the words before it in its row, in earlier rows and in the layer above. Those with
//! equal column + 2y + `layer_lag` · z do not depend on each other, and form a wavefront. Wavefronts run in order.

use super::bit_texture;
use super::bit_texture::BitTexture;
use super::rules::GpuRules;
use crate::error::Result;
use crate::maze::Recipe;
use crate::progress::Progress;
use crate::render::gpu::constants::GENERATE_WORKGROUP_SIZE;
use crate::render::gpu::device::{CompletionCounter, Gpu, ShaderDesc, buffer_binding};
use crate::render::gpu::shaders;
use crate::render::gpu::shaders::{padded, uniforms};
use crate::rules::{Context, Table};

/// One submission has no more wavefronts or words than this, which keeps it far from any driver's watchdog and lets
/// the window's frames in between.
const WAVEFRONTS_PER_BATCH: usize = 256;
const WORDS_PER_BATCH: u32 = 1 << 19;

uniforms! {
    in GENERATE;

    struct RecipeUniform {
        size: [u32; 4],
        seed: [u32; 2],
        top: u32,
        sides: u32,
        table_2d: [u32; 4],
        layer_lag: u32,
        row_count: u32,
        passes: u32,
        rule_word_count: u32,
    }

    struct Wavefront {
        number: u32,
        first_layer: u32,
        invocations: u32,
        padding: u32,
    }
}

/// The walls and the conflicts of a checked recipe that is not the cartridge's, before any repair.
pub fn generate(gpu: &Gpu, recipe: &Recipe, progress: &Progress) -> Result<[BitTexture; 2]> {
    let size = recipe.size.map(|side| side as usize);
    let volumes = [BitTexture::new(gpu, "walls", size)?, BitTexture::new(gpu, "conflicts", size)?];
    let table = recipe.table_with_lookahead(progress)?;
    let rules = if recipe.has_wide_context() {
        GpuRules::for_wide_context(&table)?
    } else {
        GpuRules::for_paper_context(&table)
    };
    let cost_per_word = cost_per_word(recipe, &rules);
    let mut dispatcher = gpu.guard(gpu.catch_errors(|| Dispatcher::new(gpu, recipe, &table, &rules, &volumes))?);

    progress.begin("Generating", wavefront_count(recipe, rules.layer_lag).into());
    let mut remaining = wavefronts(recipe, rules.layer_lag).peekable();
    let mut unchecked = gpu.guard(None);
    while remaining.peek().is_some() {
        let batch = next_batch(&mut remaining, cost_per_word);
        dispatcher.submit(gpu, &batch, &mut unchecked)?;
        progress.advance(batch.len() as u64)?;
    }
    gpu.check_completed("generate", &mut unchecked)?;
    Ok(volumes)
}

/// The generator's pipeline for a recipe, and the layout of its bind group.
pub fn compile(gpu: &Gpu, recipe: &Recipe) -> Result<(wgpu::BindGroupLayout, wgpu::ComputePipeline)> {
    let types = [
        buffer_binding(wgpu::BufferBindingType::Uniform),
        wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: true,
            min_binding_size: None,
        },
        buffer_binding(wgpu::BufferBindingType::Storage { read_only: true }),
        bit_texture::storage_binding(wgpu::StorageTextureAccess::ReadWrite),
        bit_texture::storage_binding(wgpu::StorageTextureAccess::WriteOnly),
    ];
    let layout = gpu.layout("generate", wgpu::ShaderStages::COMPUTE, &types);
    let shader_desc =
        ShaderDesc { shader: shaders::GENERATE, groups: &[&layout], constants: &[bit_texture::fold_constant(gpu)] };
    let entry = if recipe.is_2d() {
        "generate_2d"
    } else if recipe.has_wide_context() {
        "generate_wide"
    } else {
        "generate_3d"
    };
    let pipeline = gpu.compute_pipeline(shader_desc, entry)?;
    Ok((layout, pipeline))
}

impl RecipeUniform {
    fn new(recipe: &Recipe, table: &Table, rules: &GpuRules) -> Self {
        let (a, b, right_edge) = recipe.edges.presets();
        let sides = if recipe.is_2d() { right_edge } else { recipe.sides };
        Self {
            size: padded(recipe.size.map(|side| side as u32)),
            rule_word_count: rules.words.len() as u32,
            seed: [recipe.seed as u32, (recipe.seed >> 32) as u32],
            top: recipe.top as u32,
            sides: sides as u32,
            table_2d: [
                mask_of_2d_contexts(|context| table.entry(context).value() == Some(true)),
                mask_of_2d_contexts(|context| table.entry(context).value().is_none()),
                mask_of_2d_contexts(|context| table.entry(context).is_conflict()),
                (u32::from(a) << 1) | u32::from(b),
            ],
            layer_lag: rules.layer_lag,
            row_count: rules.row_count,
            passes: rules.passes,
        }
    }
}

/// A bit for each of the 32 contexts of a 2D table, set where `test` holds.
fn mask_of_2d_contexts(test: impl Fn(Context) -> bool) -> u32 {
    (0..32).map(|context| u32::from(test(context)) << context).sum()
}

pub fn wavefront_count(recipe: &Recipe, layer_lag: u32) -> u32 {
    let [x, y, z] = recipe.size.map(|side| side as u32);
    x.div_ceil(64) + 2 * (y - 1) + layer_lag * (z - 1)
}

fn wavefronts(recipe: &Recipe, layer_lag: u32) -> impl Iterator<Item = Wavefront> {
    let [x, y, z] = recipe.size.map(|side| side as u32);
    let columns = x.div_ceil(64);
    let last_of_top_layer = columns - 1 + 2 * (y - 1);
    // Only every other column of a layer is on a wavefront.
    let words_per_layer = columns.div_ceil(2);
    (0..wavefront_count(recipe, layer_lag)).map(move |number| {
        let first_layer = number.saturating_sub(last_of_top_layer).div_ceil(layer_lag);
        let layers = (number / layer_lag + 1).min(z).saturating_sub(first_layer);
        Wavefront { number, first_layer, invocations: layers * words_per_layer, padding: 0 }
    })
}

/// About how many words over the paper's context take as long as one word of this recipe.
fn cost_per_word(recipe: &Recipe, rules: &GpuRules) -> u32 {
    if recipe.has_wide_context() { rules.dispatches * (1 + rules.words.len() as u32 / 16) } else { 1 }
}

/// Takes the wavefronts of one submission.
fn next_batch(wavefronts: &mut impl Iterator<Item = Wavefront>, cost_per_word: u32) -> Vec<Wavefront> {
    let mut batch = Vec::new();
    let mut words = 0u32;
    while batch.len() < WAVEFRONTS_PER_BATCH && words < WORDS_PER_BATCH {
        let Some(wavefront) = wavefronts.next() else { break };
        let cost = wavefront.invocations.max(GENERATE_WORKGROUP_SIZE).saturating_mul(cost_per_word);
        words = words.saturating_add(cost);
        batch.push(wavefront);
    }
    batch
}

/// The generator's pipeline, bound to one maze.
struct Dispatcher {
    pipeline: wgpu::ComputePipeline,
    group: wgpu::BindGroup,
    /// The wavefronts of a batch, `stride` bytes apart. A dynamic offset selects one.
    batch_buffer: wgpu::Buffer,
    batch_bytes: Vec<u8>,
    stride: usize,
    dispatches_per_wavefront: u32,
}

impl Dispatcher {
    fn new(gpu: &Gpu, recipe: &Recipe, table: &Table, rules: &GpuRules, volumes: &[BitTexture; 2]) -> Result<Self> {
        let uniform = RecipeUniform::new(recipe, table, rules);
        let recipe_buffer = gpu.buffer("recipe", wgpu::BufferUsages::UNIFORM, bytemuck::bytes_of(&uniform));
        let stride = gpu.device.limits().min_uniform_buffer_offset_alignment as usize;
        let batch_bytes = vec![0; WAVEFRONTS_PER_BATCH * stride];
        let batch_buffer = gpu.buffer("wavefronts", wgpu::BufferUsages::UNIFORM, &batch_bytes);
        // A binding cannot be empty.
        let rule_words = [&rules.words[..], &[0]].concat();
        let rule_buffer = gpu.buffer("table", wgpu::BufferUsages::STORAGE, bytemuck::cast_slice(&rule_words));

        let (layout, pipeline) = compile(gpu, recipe)?;
        let size = wgpu::BufferSize::new(size_of::<Wavefront>() as u64);
        let [walls, conflicts] = volumes;
        let resources = [
            recipe_buffer.as_entire_binding(),
            wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: &batch_buffer, offset: 0, size }),
            rule_buffer.as_entire_binding(),
            walls.binding(),
            conflicts.binding(),
        ];
        let group = gpu.bind("generate", &layout, resources);
        Ok(Self { pipeline, group, batch_buffer, batch_bytes, stride, dispatches_per_wavefront: rules.dispatches })
    }

    fn submit(&mut self, gpu: &Gpu, batch: &[Wavefront], unchecked: &mut Option<CompletionCounter>) -> Result<()> {
        for (slot, wavefront) in self.batch_bytes.chunks_mut(self.stride).zip(batch) {
            slot[..size_of::<Wavefront>()].copy_from_slice(bytemuck::bytes_of(wavefront));
        }
        gpu.run_unchecked("generate", unchecked, |commands| {
            gpu.queue.write_buffer(&self.batch_buffer, 0, &self.batch_bytes);
            commands.compute("generate", |pass| self.record(pass, batch))
        })
    }

    fn record(&self, pass: &mut wgpu::ComputePass<'_>, batch: &[Wavefront]) {
        pass.set_pipeline(&self.pipeline);
        for (index, wavefront) in batch.iter().enumerate() {
            if wavefront.invocations == 0 {
                continue;
            }
            pass.set_bind_group(0, &self.group, &[(index * self.stride) as u32]);
            for _ in 0..self.dispatches_per_wavefront {
                pass.dispatch_workgroups(wavefront.invocations.div_ceil(GENERATE_WORKGROUP_SIZE), 1, 1);
            }
        }
    }
}
