//! Descriptors of pipelines, and a cache of the pipelines that have been compiled from them.

use std::collections::HashMap;
use std::hash::Hash;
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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ComputePipelineDesc {
    pub entry: &'static str,
}

/// Identifies a pipeline. It leaves out the bind group layouts, which are the same in every use of a shader.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct PipelineKey<Desc> {
    shader_label: &'static str,
    /// The name of each override, and the bits of its value, since a float cannot be hashed.
    constants: Vec<(&'static str, u64)>,
    desc: Desc,
}

impl<Desc> PipelineKey<Desc> {
    pub fn new(shader_desc: ShaderDesc<'_>, desc: Desc) -> Self {
        let constants = shader_desc.constants.iter().map(|&(name, value)| (name, value.to_bits())).collect();
        Self { shader_label: shader_desc.shader.label, constants, desc }
    }
}

/// The pipelines of one kind, stored for as long as the device lives. Clones share them.
#[derive(Clone, Debug)]
pub struct PipelineCache<Desc, Pipeline> {
    pipelines: Arc<Mutex<HashMap<PipelineKey<Desc>, Pipeline>>>,
}

impl<Desc: Eq + Hash, Pipeline: Clone> PipelineCache<Desc, Pipeline> {
    pub fn new() -> Self {
        Self { pipelines: Arc::default() }
    }

    pub fn get(&self, key: &PipelineKey<Desc>) -> Option<Pipeline> {
        self.pipelines.lock().ok()?.get(key).cloned()
    }

    pub fn insert(&self, key: PipelineKey<Desc>, pipeline: Pipeline) {
        if let Ok(mut pipelines) = self.pipelines.lock() {
            pipelines.insert(key, pipeline);
        }
    }
}
