//! Compiles each pipeline for a device, on whichever thread first needs it.

use super::context::Gpu;
use super::pipeline_cache::{ComputePipelineDesc, PipelineCache, PipelineKey, RenderPipelineDesc, ShaderDesc};
use crate::error::{Context, Result};

impl Gpu {
    pub fn compute_pipeline(&self, shader_desc: ShaderDesc<'_>, entry: &'static str) -> Result<wgpu::ComputePipeline> {
        self.get_or_compile(&self.compute_pipelines, shader_desc, ComputePipelineDesc { entry }, |module, layout| {
            self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(shader_desc.shader.label),
                layout: Some(layout),
                module,
                entry_point: Some(entry),
                compilation_options: compilation_options(shader_desc),
                cache: None,
            })
        })
    }

    pub fn render_pipeline(
        &self,
        shader_desc: ShaderDesc<'_>,
        desc: RenderPipelineDesc,
    ) -> Result<wgpu::RenderPipeline> {
        self.get_or_compile(&self.render_pipelines, shader_desc, desc.clone(), |module, layout| {
            let buffers = match desc.instances {
                Some(instances) => vec![Some(instances)],
                None => Vec::new(),
            };
            self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(shader_desc.shader.label),
                layout: Some(layout),
                vertex: wgpu::VertexState {
                    module,
                    entry_point: Some(desc.vertex_entry),
                    compilation_options: compilation_options(shader_desc),
                    buffers: &buffers,
                },
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: Some(desc.fragment_entry),
                    compilation_options: compilation_options(shader_desc),
                    targets: &[Some(desc.color)],
                }),
                primitive: wgpu::PrimitiveState::default(),
                depth_stencil: desc.depth,
                multisample: wgpu::MultisampleState::default(),
                multiview_mask: None,
                cache: None,
            })
        })
    }

    /// The cache is not locked while a shader compiles, so that other threads can go on using it.
    fn get_or_compile<Desc: Eq, Pipeline: Clone>(
        &self,
        cache: &PipelineCache<Desc, Pipeline>,
        shader_desc: ShaderDesc<'_>,
        desc: Desc,
        create: impl FnOnce(&wgpu::ShaderModule, &wgpu::PipelineLayout) -> Pipeline,
    ) -> Result<Pipeline> {
        let key = PipelineKey::new(shader_desc, desc);
        if let Some(pipeline) = cache.get(&key) {
            return Ok(pipeline);
        }
        // An earlier error must not be blamed on the shader.
        self.catch_errors(|| Ok(()))?;
        let ShaderDesc { shader, groups, constants } = shader_desc;
        log::debug!("compiling {} {constants:?}", shader.label);
        let pipeline = self.catch_errors(|| {
            let label = Some(shader.label);
            let source = wgpu::ShaderSource::Wgsl(shader.source().into());
            let bind_group_layouts = &groups.iter().copied().map(Some).collect::<Vec<_>>();
            let layout = wgpu::PipelineLayoutDescriptor { label, bind_group_layouts, immediate_size: 0 };
            let module = self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
            Ok(create(&module, &self.device.create_pipeline_layout(&layout)))
        });
        let pipeline = pipeline.context("a shader could not be compiled")?;
        cache.insert(key, pipeline.clone());
        Ok(pipeline)
    }
}

fn compilation_options(shader_desc: ShaderDesc<'_>) -> wgpu::PipelineCompilationOptions<'_> {
    wgpu::PipelineCompilationOptions { constants: shader_desc.constants, ..Default::default() }
}
