//! A device and its queue.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, RwLock};

use anyhow::{Context, Result, anyhow};

use super::errors;

/// Pipelines by their description, kept as long as the device.
pub type Compiled<T> = Arc<Mutex<HashMap<String, T>>>;

/// A device and its queue. Clones share them.
#[derive(Clone, Debug)]
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// Why each better adapter could not be used.
    pub rejected_adapters: Vec<String>,
    /// Why the device was lost, once it is.
    loss: Arc<OnceLock<String>>,
    /// Shared by whoever has work on the queue.
    busy: Arc<RwLock<()>>,
    pub compute_pipelines: Compiled<wgpu::ComputePipeline>,
    pub render_pipelines: Compiled<wgpu::RenderPipeline>,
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
        let (device, queue) =
            pollster::block_on(adapter.request_device(&descriptor)).context("it could not be opened")?;
        if adapter.get_info().device_type == wgpu::DeviceType::Cpu {
            keep_freed_memory();
        }
        let loss = Arc::new(OnceLock::new());
        let on_loss = loss.clone();
        device.on_uncaptured_error(Arc::new(errors::record));
        device.set_device_lost_callback(move |_, reason| {
            on_loss.get_or_init(|| reason);
        });
        Ok(Self {
            adapter: adapter.clone(),
            device,
            queue,
            rejected_adapters: Vec::new(),
            loss,
            busy: Arc::default(),
            compute_pipelines: Arc::default(),
            render_pipelines: Arc::default(),
        })
    }

    /// wgpu's own handles may compare equal across instances.
    pub fn is_same_device(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.loss, &other.loss)
    }

    pub fn title(&self) -> String {
        title(&self.adapter)
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    /// Fails if the device has been lost, after which nothing works.
    pub fn check_alive(&self) -> Result<()> {
        self.loss.get().map_or(Ok(()), |reason| {
            log::error!("device lost: {reason}");
            Err(anyhow!("the graphics device was lost"))
        })
    }

    /// Runs calls to wgpu, and fails if one of them, or an earlier one on this thread, did. The device stays usable.
    pub fn catch_errors<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.check_alive()?;
        let outcome = errors::guarded(work);
        let reported = errors::take();
        self.check_alive().and(reported).and(outcome)
    }

    pub fn submit_and_wait(&self, encoder: wgpu::CommandEncoder) -> Result<()> {
        let _busy = self.busy.read();
        let wait =
            wgpu::PollType::Wait { submission_index: Some(self.queue.submit([encoder.finish()])), timeout: None };
        wait_out(|| self.device.poll(wait.clone()))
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
        self.catch_errors(|| Ok(make(&self.device))).or_else(|_| {
            self.check_alive()?;
            Err(anyhow!("{purpose} needs {} MiB, more than the adapter could give; choose a smaller size", bytes >> 20))
        })
    }

    pub fn empty_buffer(&self, label: &str, usage: wgpu::BufferUsages, size: u64) -> wgpu::Buffer {
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    pub fn buffer(&self, label: &str, usage: wgpu::BufferUsages, contents: &[u8]) -> wgpu::Buffer {
        let buffer = self.empty_buffer(label, usage, contents.len() as u64);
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
}

pub fn buffer_binding(ty: wgpu::BufferBindingType) -> wgpu::BindingType {
    wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
}

/// A software driver allocates megabytes for each frame. glibc would give them back to the system and fault them in again,
/// a fifth of a frame of cubes, until it has seen a large block freed; it then keeps up to twice that much.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
}

/// On OpenGL, a wait without a time limit still gives up after 2.1 seconds, though the work goes on.
fn wait_out(mut poll: impl FnMut() -> Result<wgpu::PollStatus, wgpu::PollError>) -> Result<()> {
    // A lost context gives up at once, and for ever.
    const MIN_REAL_WAIT: std::time::Duration = std::time::Duration::from_millis(1);
    const MAX_IDLE_TRIES: u32 = 1000;
    let mut idle_tries = 0;
    while idle_tries < MAX_IDLE_TRIES {
        let start = std::time::Instant::now();
        match poll() {
            Err(wgpu::PollError::Timeout) => idle_tries += u32::from(start.elapsed() < MIN_REAL_WAIT),
            done => return Ok(done.map(drop)?),
        }
    }
    Err(anyhow!("the graphics device has stopped answering"))
}

#[cfg(test)]
mod tests {
    use wgpu::{PollError, PollStatus};

    use super::*;

    #[test]
    fn a_wait_that_times_out_is_taken_up_again_unless_it_never_waits() {
        let mut answers = [Err(PollError::Timeout), Err(PollError::Timeout), Ok(PollStatus::QueueEmpty)].into_iter();
        assert!(wait_out(|| answers.next().unwrap()).is_ok() && answers.next().is_none());
        assert!(wait_out(|| Err(PollError::Timeout)).is_err());
    }

    #[test]
    fn an_error_fails_only_the_work_that_caused_it() {
        let gpu = crate::testing::gpu();
        let unwritable = gpu.buffer("test", wgpu::BufferUsages::UNIFORM, &[0; 4]);
        gpu.queue.write_buffer(&unwritable, 64, &[0; 4]);
        std::thread::scope(|scope| drop(scope.spawn(|| gpu.catch_errors(|| Ok(())).unwrap())));
        assert!(gpu.catch_errors(|| Ok(())).unwrap_err().to_string().contains("the graphics device failed"));
        assert!(
            gpu.catch_errors(|| -> Result<()> { panic!("in the driver") })
                .unwrap_err()
                .to_string()
                .contains("in the driver")
        );
        gpu.catch_errors(|| Ok(())).unwrap();
    }
}
