//! Compiles each pipeline once for a device, on whichever thread first needs it.

use anyhow::{Context, Result};

use super::context::{Compiled, Gpu};
use crate::render::gpu::maze::reads_as_storage;
use crate::render::gpu::shaders::Shader;

/// A shader with all that it is compiled for.
#[derive(Clone, Copy)]
pub struct ShaderDesc<'a> {
    pub shader: Shader,
    pub groups: &'a [&'a wgpu::BindGroupLayout],
    pub constants: &'a [(&'a str, f64)],
}

/// The rest of a render pipeline.
#[derive(Debug)]
pub struct RenderPipelineDesc<'a> {
    /// The entry points for vertices and for fragments.
    pub entries: [&'a str; 2],
    pub instances: Option<wgpu::VertexBufferLayout<'a>>,
    pub color: wgpu::ColorTargetState,
    pub depth: Option<wgpu::DepthStencilState>,
}

impl<'a> RenderPipelineDesc<'a> {
    pub fn new(entries: [&'a str; 2], format: wgpu::TextureFormat) -> Self {
        Self { entries, instances: None, color: format.into(), depth: None }
    }
}

impl ShaderDesc<'_> {
    fn options(&self) -> wgpu::PipelineCompilationOptions<'_> {
        wgpu::PipelineCompilationOptions { constants: self.constants, ..Default::default() }
    }
}

impl Gpu {
    pub fn compute_pipeline(&self, program: ShaderDesc<'_>, entry: &str) -> Result<wgpu::ComputePipeline> {
        self.compile(&self.compute_pipelines, program, entry, |module, layout| {
            self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(entry),
                layout: Some(layout),
                module,
                entry_point: Some(entry),
                compilation_options: program.options(),
                cache: None,
            })
        })
    }

    pub fn render_pipeline(
        &self,
        program: ShaderDesc<'_>,
        stages: RenderPipelineDesc<'_>,
    ) -> Result<wgpu::RenderPipeline> {
        self.compile(&self.render_pipelines, program, &format!("{stages:?}"), |module, layout| {
            let [vertex, fragment] = stages.entries.map(Some);
            self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: fragment,
                layout: Some(layout),
                vertex: wgpu::VertexState {
                    module,
                    entry_point: vertex,
                    compilation_options: program.options(),
                    buffers: &Vec::from_iter(stages.instances.map(Some)),
                },
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: fragment,
                    compilation_options: program.options(),
                    targets: &[Some(stages.color)],
                }),
                primitive: wgpu::PrimitiveState::default(),
                depth_stencil: stages.depth,
                multisample: wgpu::MultisampleState::default(),
                multiview_mask: None,
                cache: None,
            })
        })
    }

    fn compile<T: Clone>(
        &self,
        compiled: &Compiled<T>,
        ShaderDesc { shader, groups, constants }: ShaderDesc<'_>,
        rest: &str,
        create: impl FnOnce(&wgpu::ShaderModule, &wgpu::PipelineLayout) -> T,
    ) -> Result<T> {
        let (label, key) = (Some(shader.label), format!("{} {constants:?} {rest}", shader.label));
        if let Some(pipeline) = compiled.lock().ok().and_then(|compiled| compiled.get(&key).cloned()) {
            return Ok(pipeline);
        }
        // No lock is held meanwhile, so that one slow shader holds up no other thread.
        self.catch_errors(|| Ok(()))?;
        log::debug!("compiling {} {constants:?}", shader.label);
        let pipeline = self.catch_errors(|| {
            let source = wgpu::ShaderSource::Wgsl(shader.source(reads_as_storage(self)).into());
            let bind_group_layouts = &groups.iter().copied().map(Some).collect::<Vec<_>>();
            let layout = wgpu::PipelineLayoutDescriptor { label, bind_group_layouts, immediate_size: 0 };
            let module = self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
            Ok(create(&module, &self.device.create_pipeline_layout(&layout)))
        });
        let pipeline = pipeline.context("a shader could not be compiled")?;
        compiled.lock().into_iter().for_each(|mut compiled| drop(compiled.insert(key.clone(), pipeline.clone())));
        Ok(pipeline)
    }
}
