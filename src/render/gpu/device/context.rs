//! A device and its queue, with helpers that create resources on it and report its errors.

use std::sync::{Arc, OnceLock, RwLock};
use std::time::{Duration, Instant};

use super::counter::CounterPool;
use super::errors;
use super::lock::{DeviceLock, Guarded};
use super::pipeline_cache::{ComputePipelineDesc, PipelineCache, RenderPipelineDesc};
use crate::error::{Context, Failure, Result, bail, failed};

/// A device and its queue. Clones share them.
#[derive(Clone, Debug)]
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// Why each better adapter could not be used.
    pub rejected_adapters: Vec<String>,
    /// Why the device was lost, once it is.
    lost_reason: Arc<OnceLock<String>>,
    /// Each thread that submits or waits holds this for reading, and [`Gpu::while_idle`] holds it for writing.
    busy: Arc<RwLock<()>>,
    lock: DeviceLock,
    overhead_secs: Arc<OnceLock<f64>>,
    pub(super) counters: CounterPool,
    pub compute_pipelines: PipelineCache<ComputePipelineDesc, wgpu::ComputePipeline>,
    pub render_pipelines: PipelineCache<RenderPipelineDesc, wgpu::RenderPipeline>,
}

/// An adapter's name and backend, as the user sees them.
pub fn title(adapter: &wgpu::Adapter) -> String {
    let info = adapter.get_info();
    let backend = if info.backend == wgpu::Backend::Gl { "OpenGL".into() } else { format!("{:?}", info.backend) };
    format!("{} on {backend}", info.name)
}

impl Gpu {
    /// Opens a device on the adapter.
    pub fn with_limits(adapter: &wgpu::Adapter, required_limits: wgpu::Limits) -> Result<Self> {
        let memory_hints = wgpu::MemoryHints::MemoryUsage;
        let descriptor =
            wgpu::DeviceDescriptor { label: Some("entombed"), required_limits, memory_hints, ..Default::default() };
        let (device, queue) =
            pollster::block_on(adapter.request_device(&descriptor)).context("it could not be opened")?;
        let lost_reason = Arc::new(OnceLock::new());
        let reason_slot = lost_reason.clone();
        device.on_uncaptured_error(Arc::new(errors::record));
        device.set_device_lost_callback(move |_, reason| {
            reason_slot.get_or_init(|| reason);
        });
        Ok(Self {
            adapter: adapter.clone(),
            device,
            queue,
            rejected_adapters: Vec::new(),
            lost_reason,
            busy: Arc::default(),
            overhead_secs: Arc::default(),
            lock: DeviceLock::new(adapter.get_info().backend),
            counters: CounterPool::default(),
            compute_pipelines: PipelineCache::new(),
            render_pipelines: PipelineCache::new(),
        })
    }

    /// Whether two values are clones of each other. wgpu's own handles may compare equal across instances.
    pub fn is_same_device(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.lost_reason, &other.lost_reason)
    }

    pub fn title(&self) -> String {
        title(&self.adapter)
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    /// Fails if the device has been lost, after which nothing works.
    pub fn check_alive(&self) -> Result<()> {
        if let Some(reason) = self.lost_reason.get() {
            log::error!("device lost: {reason}");
            bail!("the graphics device was lost");
        }
        Ok(())
    }

    /// Runs calls to wgpu, and fails if one of them, or an earlier one on this thread, did. The device stays usable.
    /// Every use of the device must be inside this, since it also holds the [`DeviceLock`].
    pub fn catch_errors<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.check_alive()?;
        let outcome = self.lock.hold(|| errors::catch_panics(work));
        let reported = errors::take();
        // The cause nearest to the root comes first.
        self.check_alive()?;
        reported?;
        outcome
    }

    /// Wraps a resource that may be dropped outside [`Gpu::catch_errors`].
    pub fn guard<T>(&self, resource: T) -> Guarded<T> {
        self.lock.guard(resource)
    }

    pub(super) fn submit(&self, encoder: wgpu::CommandEncoder) -> wgpu::SubmissionIndex {
        let _busy = self.busy.read();
        self.queue.submit([encoder.finish()])
    }

    pub(super) fn wait(&self, submission: wgpu::SubmissionIndex) -> Result<()> {
        let _busy = self.busy.read();
        let wait = wgpu::PollType::Wait { submission_index: Some(submission), timeout: None };
        poll_until_done(|| self.device.poll(wait.clone()))
    }

    /// The time of a submission that does nothing, which is milliseconds on a shared or virtual GPU.
    pub fn overhead_secs(&self) -> Result<f64> {
        if let Some(&secs) = self.overhead_secs.get() {
            return Ok(secs);
        }
        let time = || {
            let start = Instant::now();
            self.wait(self.submit(self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default())))?;
            Ok::<_, Failure>(start.elapsed().as_secs_f64())
        };
        // The first may wait for other work.
        let secs = time()?.min(time()?);
        Ok(*self.overhead_secs.get_or_init(|| secs))
    }

    /// Does something that fails if any thread submits work meanwhile, as configuring a surface does.
    pub fn while_idle(&self, action: impl FnOnce()) {
        let _idle = self.busy.write();
        action();
    }

    /// Creates something large, failing cleanly if the adapter has no room for it.
    pub fn allocate<T>(&self, purpose: &str, bytes: u64, create: impl FnOnce(&wgpu::Device) -> T) -> Result<T> {
        if self.is_software() {
            crate::memory::check_available(bytes, purpose)?;
        }
        self.catch_errors(|| Ok(create(&self.device))).or_else(|_| {
            self.check_alive()?;
            Err(failed!("{purpose} needs {} MiB, more than the adapter could give; choose a smaller size", bytes >> 20))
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

    /// A buffer that starts with these contents.
    pub fn buffer(&self, label: &str, usage: wgpu::BufferUsages, contents: &[u8]) -> wgpu::Buffer {
        let buffer = self.empty_buffer(label, usage, contents.len() as u64);
        self.queue.write_buffer(&buffer, 0, contents);
        buffer
    }

    /// A bind group layout with the bindings numbered from 0.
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

    /// A bind group with the resources numbered from 0.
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

/// On OpenGL, a wait without a time limit still gives up after 2.1 seconds, though the work goes on.
fn poll_until_done(mut poll: impl FnMut() -> Result<wgpu::PollStatus, wgpu::PollError>) -> Result<()> {
    // A lost context gives up at once, and for ever.
    const MIN_REAL_WAIT: Duration = Duration::from_millis(1);
    const MAX_INSTANT_TIMEOUTS: u32 = 1000;
    let mut instant_timeouts = 0;
    while instant_timeouts < MAX_INSTANT_TIMEOUTS {
        let start = Instant::now();
        match poll() {
            Ok(_) => return Ok(()),
            Err(wgpu::PollError::Timeout) if start.elapsed() < MIN_REAL_WAIT => instant_timeouts += 1,
            Err(wgpu::PollError::Timeout) => {}
            Err(error) => return Err(error.into()),
        }
    }
    Err(failed!("the graphics device has stopped answering"))
}

#[cfg(test)]
mod tests {
    use wgpu::{PollError, PollStatus};

    use super::*;

    #[test]
    fn a_wait_that_times_out_is_retried_unless_it_never_waits() {
        let mut answers = [Err(PollError::Timeout), Err(PollError::Timeout), Ok(PollStatus::QueueEmpty)].into_iter();
        assert!(poll_until_done(|| answers.next().unwrap()).is_ok());
        assert!(answers.next().is_none());
        assert!(poll_until_done(|| Err(PollError::Timeout)).is_err());
    }

    #[test]
    fn an_error_fails_only_the_work_that_caused_it() {
        let gpu = crate::testing::gpu();
        let unwritable = gpu.buffer("test", wgpu::BufferUsages::UNIFORM, &[0; 4]);
        gpu.queue.write_buffer(&unwritable, 64, &[0; 4]);
        std::thread::scope(|scope| {
            scope.spawn(|| gpu.catch_errors(|| Ok(())).unwrap());
        });
        let error = gpu.catch_errors(|| Ok(())).unwrap_err();
        assert!(error.to_string().contains("the graphics device failed"));
        let error = gpu.catch_errors(|| -> Result<()> { panic!("in the driver") }).unwrap_err();
        assert!(error.to_string().contains("in the driver"));
        gpu.catch_errors(|| Ok(())).unwrap();
    }
}
