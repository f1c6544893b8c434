//! A device, and keeping its faults from becoming panics.

use std::sync::{Arc, OnceLock, RwLock};

use anyhow::{Context, Result, anyhow};

/// A device and its queue. Clones share them.
#[derive(Clone, Debug)]
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// The first error or loss of the device.
    fault: Arc<OnceLock<String>>,
    /// Shared by whoever has work on the queue.
    busy: Arc<RwLock<()>>,
}

pub fn title(adapter: &wgpu::Adapter) -> String {
    let info = adapter.get_info();
    let backend = if info.backend == wgpu::Backend::Gl { "OpenGL".into() } else { format!("{:?}", info.backend) };
    format!("{} on {backend}", info.name)
}

impl Gpu {
    pub fn with_limits(adapter: &wgpu::Adapter, required_limits: wgpu::Limits) -> Result<Self> {
        let memory_hints = wgpu::MemoryHints::MemoryUsage;
        let descriptor =
            wgpu::DeviceDescriptor { label: Some("entombed"), required_limits, memory_hints, ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .with_context(|| format!("{} could not be opened", title(adapter)))?;
        let fault = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.get_or_init(|| format!("the graphics device failed: {error}"));
        }));
        device.set_device_lost_callback(move |_, reason| {
            on_loss.get_or_init(|| format!("the graphics device was lost {reason}").trim_end().into());
        });
        Ok(Self { adapter: adapter.clone(), device, queue, fault, busy: Arc::default() })
    }

    pub fn title(&self) -> String {
        title(&self.adapter)
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    /// Fails if the device has failed or been lost.
    pub fn check(&self) -> Result<()> {
        self.fault.get().map_or(Ok(()), |fault| Err(anyhow!("{fault}")))
    }

    /// Records commands, submits them and waits until they are done.
    pub fn run(&self, label: &str, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> Result<()> {
        self.check()?;
        let mut encoder = self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) });
        record(&mut encoder);
        let _busy = self.busy.read();
        let submission_index = Some(self.queue.submit([encoder.finish()]));
        if self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None }).is_err() {
            self.fault.get_or_init(|| "the graphics device was lost".into());
        }
        self.check()
    }

    /// Does something that fails if any thread submits work meanwhile, as configuring a surface does.
    pub fn while_idle(&self, action: impl FnOnce()) {
        let _idle = self.busy.write();
        action();
    }

    /// Makes something large, failing cleanly if the adapter has no room for it.
    pub fn allocate<T>(&self, purpose: &str, bytes: u64, make: impl FnOnce(&wgpu::Device) -> T) -> Result<T> {
        if self.is_software() {
            crate::memory::reserve(bytes, purpose)?;
        }
        let scopes = [wgpu::ErrorFilter::OutOfMemory, wgpu::ErrorFilter::Validation]
            .map(|filter| self.device.push_error_scope(filter));
        let made = make(&self.device);
        let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        anyhow::ensure!(
            errors.is_empty(),
            "{purpose} needs {} MiB, more than the adapter could give; choose a smaller size",
            bytes >> 20
        );
        Ok(made)
    }

    pub fn shader(&self, label: &str, sources: &[&str]) -> wgpu::ShaderModule {
        let source =
            wgpu::ShaderSource::Wgsl([include_str!("../../shaders/bits.wgsl"), &sources.concat()].concat().into());
        self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(label), source })
    }

    pub fn buffer(&self, label: &str, usage: wgpu::BufferUsages, contents: &[u8]) -> wgpu::Buffer {
        let (size, usage) = (contents.len() as u64, usage | wgpu::BufferUsages::COPY_DST);
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size,
            usage,
            mapped_at_creation: false,
        });
        self.queue.write_buffer(&buffer, 0, contents);
        buffer
    }

    /// A layout with the bindings numbered from 0.
    pub fn layout(
        &self,
        label: &str,
        visibility: wgpu::ShaderStages,
        types: &[wgpu::BindingType],
    ) -> wgpu::BindGroupLayout {
        let entry = |(&ty, binding)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
        let entries: Vec<_> = types.iter().zip(0..).map(entry).collect();
        self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(label), entries: &entries })
    }

    pub fn bind<'a>(
        &self,
        label: &str,
        layout: &wgpu::BindGroupLayout,
        resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let entry = |(resource, binding)| wgpu::BindGroupEntry { binding, resource };
        let entries: Vec<_> = resources.into_iter().zip(0..).map(entry).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some(label), layout, entries: &entries })
    }

    pub fn pipeline_layout(&self, label: &str, groups: &[&wgpu::BindGroupLayout]) -> wgpu::PipelineLayout {
        let bind_group_layouts = &groups.iter().copied().map(Some).collect::<Vec<_>>();
        self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some(label),
            bind_group_layouts,
            immediate_size: 0,
        })
    }

    pub fn compute_pipeline(
        &self,
        entry_point: &str,
        source: &[&str],
        groups: &[&wgpu::BindGroupLayout],
        constants: &[(&str, f64)],
    ) -> wgpu::ComputePipeline {
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(entry_point),
            layout: Some(&self.pipeline_layout(entry_point, groups)),
            module: &self.shader(entry_point, source),
            entry_point: Some(entry_point),
            compilation_options: wgpu::PipelineCompilationOptions { constants, ..Default::default() },
            cache: None,
        })
    }

    /// The texels, of four bytes each, in the first rows of one slice of a texture.
    pub fn read_texels(&self, texture: &wgpu::Texture, slice: u32, [width, height]: [u32; 2]) -> Result<Vec<u8>> {
        let pitch = (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("read-back"),
            size: u64::from(pitch) * u64::from(height),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let (sender, mapped) = std::sync::mpsc::channel();
        self.run("read-back", |encoder| {
            let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(pitch), rows_per_image: None };
            encoder.copy_texture_to_buffer(
                wgpu::TexelCopyTextureInfo {
                    origin: wgpu::Origin3d { x: 0, y: 0, z: slice },
                    ..texture.as_image_copy()
                },
                wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
                wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            );
            encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        })?;
        // Another thread's poll may be the one that runs the callback.
        mapped.recv()?.context("the graphics device would not give its results back")?;
        let rows = buffer.get_mapped_range(..)?;
        Ok(rows.chunks(pitch as usize).map(|row| &row[..4 * width as usize]).collect::<Vec<_>>().concat())
    }
}

pub fn buffer_binding(ty: wgpu::BufferBindingType) -> wgpu::BindingType {
    wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
}
