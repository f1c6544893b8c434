//! Records and submits work for the device, with a check that it was completed.
//!
//! Metal reports a command buffer that failed as finished. So a submission's work ends by adding one to a counter, which
//! is read back with the results, or once for a whole maze or image.

use std::ops::Range;
use std::sync::mpsc;

use super::context::{Gpu, buffer_binding};
use super::counter::CompletionCounter;
use super::pipeline_cache::ShaderDesc;
use crate::error::{Context, Result, ensure};
use crate::render::gpu::shaders;

/// The counter does not start at 0, so that it also vouches for the uploads before it, and for the copies after.
const COUNTER_START: u32 = 1982;
const COUNTER_BYTES: u64 = 4;
const SLOT_BYTES: u64 = wgpu::MAP_ALIGNMENT;

/// A command encoder whose passes count themselves when they complete.
pub struct CheckedEncoder<'a> {
    pub gpu: &'a Gpu,
    pub encoder: wgpu::CommandEncoder,
    counter: &'a mut CompletionCounter,
}

/// What a render pass draws to.
pub struct Attachments<'a> {
    pub color: &'a wgpu::TextureView,
    /// The colour to start from, unless the pass adds to what is there.
    pub clear: Option<[u8; 4]>,
    /// The depth buffer, which is cleared to 0 if the colour is cleared.
    pub depth: Option<&'a wgpu::TextureView>,
}

impl Attachments<'_> {
    pub fn begin<'e>(&self, label: &str, encoder: &'e mut wgpu::CommandEncoder) -> wgpu::RenderPass<'e> {
        let load = self.clear.map_or(wgpu::LoadOp::Load, |rgba| {
            let [r, g, b, a] = rgba.map(|channel| f64::from(channel) / 255.0);
            wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a })
        });
        let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
        let load_depth = self.clear.map_or(wgpu::LoadOp::Load, |_| wgpu::LoadOp::Clear(0.0));
        let depth_ops = Some(wgpu::Operations { load: load_depth, store: wgpu::StoreOp::Store });
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(label),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: self.color,
                depth_slice: None,
                resolve_target: None,
                ops,
            })],
            depth_stencil_attachment: self.depth.map(|view| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops,
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }
}

impl<'a> CheckedEncoder<'a> {
    fn new(gpu: &'a Gpu, label: &str, counter: &'a mut CompletionCounter) -> Self {
        let encoder = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) });
        Self { gpu, encoder, counter }
    }

    /// Records a compute pass that ends with the completion check.
    pub fn compute(&mut self, label: &str, record: impl FnOnce(&mut wgpu::ComputePass<'_>)) -> Result<()> {
        let shader_desc =
            ShaderDesc { shader: shaders::COMPLETION_CHECK, groups: &[&self.counter.layout], constants: &[] };
        let check = self.gpu.compute_pipeline(shader_desc, "cs_main")?;
        let mut pass = self
            .encoder
            .begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some(label), timestamp_writes: None });
        record(&mut pass);
        pass.set_pipeline(&check);
        pass.set_bind_group(0, &self.counter.group, &[]);
        pass.dispatch_workgroups(1, 1, 1);
        self.counter.counted_passes += 1;
        Ok(())
    }
}

impl Gpu {
    /// Records commands, submits them, waits until they are done, and checks that they were completed.
    pub fn run(&self, label: &str, record: impl FnOnce(&mut CheckedEncoder<'_>) -> Result<()>) -> Result<()> {
        self.catch_errors(|| {
            let mut counter = self.start_counter();
            self.run_and_check(label, &mut counter, record)?;
            self.counters.put_back(counter);
            Ok(())
        })
    }

    /// As [`Gpu::run`], with a buffer of `bytes` for the commands to fill and for `read` to see.
    pub fn run_and_read<T>(
        &self,
        label: &str,
        bytes: u64,
        record: impl FnOnce(&mut CheckedEncoder<'_>, &wgpu::Buffer) -> Result<()>,
        read: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        self.catch_errors(|| {
            let mut counter = self.start_counter();
            let results = match counter.results.take() {
                Some(results) if results.size() >= bytes => results,
                _ => self.empty_buffer("results", wgpu::BufferUsages::MAP_READ, bytes),
            };
            self.run_and_check(label, &mut counter, |commands| record(commands, &results))?;
            let value = self.read_buffer(&results, 0..bytes, read)?;
            counter.results = Some(results);
            self.counters.put_back(counter);
            Ok(value)
        })
    }

    /// As [`Gpu::run`], but waits only for the submission before, so that the device always has the next one queued.
    /// The passes add up in `pending`, until [`Gpu::check_completed`].
    pub fn run_unchecked(
        &self,
        label: &str,
        pending: &mut Option<CompletionCounter>,
        record: impl FnOnce(&mut CheckedEncoder<'_>) -> Result<()>,
    ) -> Result<()> {
        self.catch_errors(|| {
            let mut counter = pending.take().unwrap_or_else(|| self.start_counter());
            let mut commands = CheckedEncoder::new(self, label, &mut counter);
            record(&mut commands)?;
            let submission = self.submit(commands.encoder);
            let earlier = counter.in_flight.replace(submission);
            *pending = Some(counter);
            earlier.map_or(Ok(()), |earlier| self.wait(earlier))
        })
    }

    /// Waits for the last submission of [`Gpu::run_unchecked`].
    pub fn wait_for(&self, pending: &mut Option<CompletionCounter>) -> Result<()> {
        let last = pending.as_mut().and_then(|counter| counter.in_flight.take());
        self.catch_errors(|| last.map_or(Ok(()), |last| self.wait(last)))
    }

    /// Fails unless all the passes that [`Gpu::run_unchecked`] counted were completed.
    pub fn check_completed(&self, label: &str, pending: &mut Option<CompletionCounter>) -> Result<()> {
        self.catch_errors(|| {
            if let Some(mut counter) = pending.take() {
                self.run_and_check(label, &mut counter, |_| Ok(()))?;
                self.counters.put_back(counter);
            }
            Ok(())
        })
    }

    /// A counter that the next submission sets to [`COUNTER_START`].
    fn start_counter(&self) -> CompletionCounter {
        let mut counter = self.counters.take().unwrap_or_else(|| self.create_counter());
        counter.counted_passes = 0;
        self.queue.write_buffer(&counter.buffer, 0, &COUNTER_START.to_le_bytes());
        counter
    }

    fn create_counter(&self) -> CompletionCounter {
        let binding = buffer_binding(wgpu::BufferBindingType::Storage { read_only: false });
        let layout = self.layout("completion counter", wgpu::ShaderStages::COMPUTE, &[binding]);
        let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC;
        let buffer = self.empty_buffer("completion counter", usage, COUNTER_BYTES);
        CompletionCounter {
            group: self.bind("completion counter", &layout, [buffer.as_entire_binding()]),
            buffer,
            layout,
            counted_passes: 0,
            slots: self.empty_buffer("completion counts", wgpu::BufferUsages::MAP_READ, 2 * SLOT_BYTES),
            next_slot: 0,
            results: None,
            in_flight: None,
        }
    }

    fn run_and_check(
        &self,
        label: &str,
        counter: &mut CompletionCounter,
        record: impl FnOnce(&mut CheckedEncoder<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut commands = CheckedEncoder::new(self, label, counter);
        record(&mut commands)?;
        let mut encoder = commands.encoder;
        let offset = counter.next_slot * SLOT_BYTES;
        counter.next_slot = 1 - counter.next_slot;
        encoder.copy_buffer_to_buffer(&counter.buffer, 0, &counter.slots, offset, COUNTER_BYTES);
        encoder.clear_buffer(&counter.slots, counter.next_slot * SLOT_BYTES, Some(SLOT_BYTES));
        encoder.clear_buffer(&counter.buffer, 0, None);
        counter.in_flight = None;
        self.wait(self.submit(encoder))?;
        let count: u32 =
            self.read_buffer(&counter.slots, offset..offset + COUNTER_BYTES, bytemuck::pod_read_unaligned)?;
        ensure!(
            count == COUNTER_START + counter.counted_passes,
            "the graphics device skipped some of its work ({label})"
        );
        Ok(())
    }

    /// Reads part of a buffer that the device has finished with.
    fn read_buffer<T>(&self, buffer: &wgpu::Buffer, range: Range<u64>, read: impl FnOnce(&[u8]) -> T) -> Result<T> {
        let (sender, receiver) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, range.clone(), move |outcome| {
            // The receiver is gone if an error has ended the wait.
            let _ = sender.send(outcome);
        });
        self.device.poll(wgpu::PollType::Poll)?;
        self.catch_errors(|| Ok(()))?;
        // Another thread's poll may be the one that runs the callback.
        receiver.recv()?.context("the graphics device would not give its results back")?;
        let value = read(&buffer.get_mapped_range(range)?);
        buffer.unmap();
        Ok(value)
    }

    /// Reads back the top left `width` by `height` texels of a texture, at one depth.
    pub fn read_texels(&self, texture: &wgpu::Texture, z: u32, [width, height]: [u32; 2]) -> Result<Vec<u8>> {
        let row_bytes = width * texture.format().block_copy_size(None).context("the texture cannot be read")?;
        let pitch = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let copy = |commands: &mut CheckedEncoder<'_>, buffer: &wgpu::Buffer| {
            let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(pitch), rows_per_image: None };
            commands.encoder.copy_texture_to_buffer(
                wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x: 0, y: 0, z }, ..texture.as_image_copy() },
                wgpu::TexelCopyBufferInfo { buffer, layout },
                wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            );
            Ok(())
        };
        self.run_and_read("read-back", u64::from(pitch) * u64::from(height), copy, |rows| {
            rows.chunks(pitch as usize).map(|row| &row[..row_bytes as usize]).collect::<Vec<_>>().concat()
        })
    }
}
