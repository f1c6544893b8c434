//! Descriptors of pipelines, and a cache of the pipelines that have been compiled from them.

use std::sync::{Arc, Mutex};

use crate::render::gpu::shaders::Shader;

/// A shader with its bind group layouts and the values of its overrides.
#[derive(Clone, Copy)]
pub struct ShaderDesc<'a> {
    pub shader: Shader,
    pub groups: &'a [&'a wgpu::BindGroupLayout],
    pub constants: &'a [(&'static str, f64)],
}

/// What a render pipeline needs beside its [`ShaderDesc`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RenderPipelineDesc {
    pub vertex_entry: &'static str,
    pub fragment_entry: &'static str,
    pub instances: Option<wgpu::VertexBufferLayout<'static>>,
    pub color: wgpu::ColorTargetState,
    pub depth: Option<wgpu::DepthStencilState>,
}

impl RenderPipelineDesc {
    /// A pipeline with no vertex buffer, blending or depth test.
    pub fn new([vertex_entry, fragment_entry]: [&'static str; 2], format: wgpu::TextureFormat) -> Self {
        Self { vertex_entry, fragment_entry, instances: None, color: format.into(), depth: None }
    }
}

/// What a compute pipeline needs beside its [`ShaderDesc`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ComputePipelineDesc {
    pub entry: &'static str,
}

/// Identifies a pipeline. It leaves out the bind group layouts, which are the same in every use of a shader.
#[derive(Debug, PartialEq, Eq)]
pub struct PipelineKey<Desc> {
    shader_label: &'static str,
    /// The name of each override, and the bits of its value, which compare exactly.
    constants: Vec<(&'static str, u64)>,
    desc: Desc,
}

impl<Desc> PipelineKey<Desc> {
    pub fn new(shader_desc: ShaderDesc<'_>, desc: Desc) -> Self {
        let constants = shader_desc.constants.iter().map(|&(name, value)| (name, value.to_bits())).collect();
        Self { shader_label: shader_desc.shader.label, constants, desc }
    }
}

/// The most recently used pipelines of one kind. Clones share them.
#[derive(Clone, Debug)]
pub struct PipelineCache<Desc, Pipeline> {
    /// The one that was last used is at the end.
    entries: Arc<Mutex<Vec<Entry<Desc, Pipeline>>>>,
}

type Entry<Desc, Pipeline> = (PipelineKey<Desc>, Pipeline);

/// The overrides allow thousands of pipelines, and a software adapter needs megabytes for each.
const CAPACITY: usize = 48;

impl<Desc: Eq, Pipeline: Clone> PipelineCache<Desc, Pipeline> {
    pub fn new() -> Self {
        Self { entries: Arc::default() }
    }

    pub fn get(&self, key: &PipelineKey<Desc>) -> Option<Pipeline> {
        let mut entries = self.entries.lock().ok()?;
        let index = entries.iter().position(|(other, _)| other == key)?;
        entries[index..].rotate_left(1);
        entries.last().map(|(_, pipeline)| pipeline.clone())
    }

    pub fn insert(&self, key: PipelineKey<Desc>, pipeline: Pipeline) {
        let Ok(mut entries) = self.entries.lock() else { return };
        if entries.len() == CAPACITY {
            entries.remove(0);
        }
        entries.push((key, pipeline));
    }
}

#[test]
fn a_full_cache_drops_the_pipeline_that_was_used_longest_ago() {
    let key = |desc| PipelineKey { shader_label: "", constants: Vec::new(), desc };
    let cache = PipelineCache::new();
    for number in 0..=CAPACITY {
        cache.insert(key(number), number);
        assert_eq!(cache.get(&key(0)), Some(0));
    }
    assert_eq!([1, 2, CAPACITY].map(|number| cache.get(&key(number))), [None, Some(2), Some(CAPACITY)]);
}
