//! Work for the device, with proof that it was done.
//!
//! Metal reports a command buffer that failed as finished. So the last thing that each pass does is to add one to a
//! receipt, which is read back with the results.

use std::sync::mpsc;

use anyhow::{Context, Result, ensure};

use super::context::{Gpu, buffer_binding};
use super::pipeline_cache::{RenderPipelineDesc, ShaderDesc};
use crate::render::gpu::shaders;

/// Not 0, so that a receipt also vouches for the uploads before it, and for the copies after.
const BLANK_RECEIPT: u32 = 1982;
const RECEIPT_BYTES: u64 = 4;

pub struct CheckedEncoder<'a> {
    pub gpu: &'a Gpu,
    pub encoder: wgpu::CommandEncoder,
    layout: wgpu::BindGroupLayout,
    receipt: wgpu::BindGroup,
    signed: u32,
}

/// What a render pass draws to.
pub struct Attachments<'a> {
    pub color: &'a wgpu::TextureView,
    /// The colour to start from, unless the pass adds to what is there.
    pub clear: Option<[u8; 4]>,
    /// It starts at 0, and is not kept.
    pub depth: Option<&'a wgpu::TextureView>,
}

impl Attachments<'_> {
    pub fn begin<'e>(&self, label: &str, encoder: &'e mut wgpu::CommandEncoder) -> wgpu::RenderPass<'e> {
        let load = self.clear.map_or(wgpu::LoadOp::Load, |rgba| {
            let [r, g, b, a] = rgba.map(|channel| f64::from(channel) / 255.0);
            wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a })
        });
        let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
        let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard });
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

impl CheckedEncoder<'_> {
    pub fn compute(&mut self, label: &str, record: impl FnOnce(&mut wgpu::ComputePass<'_>)) -> Result<()> {
        let program = ShaderDesc { shader: shaders::RECEIPT, groups: &[&self.layout], constants: &[] };
        let signer = self.gpu.compute_pipeline(program, "sign_compute_pass")?;
        let mut pass = self
            .encoder
            .begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some(label), timestamp_writes: None });
        record(&mut pass);
        pass.set_pipeline(&signer);
        pass.set_bind_group(0, &self.receipt, &[]);
        pass.dispatch_workgroups(1, 1, 1);
        self.signed += 1;
        Ok(())
    }

    pub fn render(
        &mut self,
        label: &str,
        to: Attachments<'_>,
        record: impl FnOnce(&mut wgpu::RenderPass<'_>),
    ) -> Result<()> {
        let mut pass = to.begin(label, &mut self.encoder);
        record(&mut pass);
        if !can_sign_render_passes(self.gpu) {
            return Ok(());
        }
        let mut stages = RenderPipelineDesc::new(["cover_pixel", "sign_render_pass"], to.color.texture().format());
        stages.color.write_mask = wgpu::ColorWrites::empty();
        stages.depth = to.depth.map(|depth| depth_test(depth.texture().format(), wgpu::CompareFunction::Always));
        let program = ShaderDesc { shader: shaders::RECEIPT, groups: &[&self.layout], constants: &[] };
        pass.set_pipeline(&self.gpu.render_pipeline(program, stages)?);
        pass.set_bind_group(0, &self.receipt, &[]);
        pass.set_viewport(0.0, 0.0, 1.0, 1.0, 0.0, 1.0);
        pass.set_scissor_rect(0, 0, 1, 1);
        pass.draw(0..3, 0..1);
        self.signed += 1;
        Ok(())
    }
}

/// Only some drivers of OpenGL ES cannot.
fn can_sign_render_passes(gpu: &Gpu) -> bool {
    gpu.adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::FRAGMENT_WRITABLE_STORAGE)
}

pub fn depth_test(format: wgpu::TextureFormat, compare: wgpu::CompareFunction) -> wgpu::DepthStencilState {
    let (stencil, bias) = Default::default();
    wgpu::DepthStencilState { format, depth_write_enabled: Some(true), depth_compare: Some(compare), stencil, bias }
}

impl Gpu {
    /// Records commands, submits them and waits until they are done.
    pub fn run(&self, label: &str, record: impl FnOnce(&mut CheckedEncoder<'_>) -> Result<()>) -> Result<()> {
        self.run_and_read(label, 0, |commands, _| record(commands), |_| ())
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
            let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC;
            let counter = self.buffer("receipt", usage, &BLANK_RECEIPT.to_le_bytes());
            let results = self.empty_buffer("results", wgpu::BufferUsages::MAP_READ, bytes + RECEIPT_BYTES);
            let mut stages = wgpu::ShaderStages::COMPUTE;
            stages.set(wgpu::ShaderStages::FRAGMENT, can_sign_render_passes(self));
            let layout = self.layout(
                "receipt",
                stages,
                &[buffer_binding(wgpu::BufferBindingType::Storage { read_only: false })],
            );
            let mut commands = CheckedEncoder {
                gpu: self,
                encoder: self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) }),
                receipt: self.bind("receipt", &layout, [counter.as_entire_binding()]),
                layout,
                signed: 0,
            };
            record(&mut commands, &results)?;

            let CheckedEncoder { mut encoder, signed, .. } = commands;
            encoder.copy_buffer_to_buffer(&counter, 0, &results, bytes, RECEIPT_BYTES);
            self.submit_and_wait(encoder)?;
            let (sender, mapped) = mpsc::channel();
            results.map_async(wgpu::MapMode::Read, .., move |outcome| drop(sender.send(outcome)));
            self.device.poll(wgpu::PollType::Poll)?;
            self.catch_errors(|| Ok(()))?;
            // Another thread's poll may be the one that runs the callback.
            mapped.recv()?.context("the graphics device would not give its results back")?;
            let results = results.get_mapped_range(..)?;
            let (results, receipt) = results.split_at(bytes as usize);
            ensure!(
                receipt == (BLANK_RECEIPT + signed).to_le_bytes(),
                "the graphics device skipped some of its work ({label})"
            );
            Ok(read(results))
        })
    }

    /// The texels in the first rows of one slice of a texture.
    pub fn read_texels(&self, texture: &wgpu::Texture, slice: u32, [width, height]: [u32; 2]) -> Result<Vec<u8>> {
        let row_bytes = width * texture.format().block_copy_size(None).context("the texture cannot be read")?;
        let pitch = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let copy = |commands: &mut CheckedEncoder<'_>, buffer: &wgpu::Buffer| {
            let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(pitch), rows_per_image: None };
            commands.encoder.copy_texture_to_buffer(
                wgpu::TexelCopyTextureInfo {
                    origin: wgpu::Origin3d { x: 0, y: 0, z: slice },
                    ..texture.as_image_copy()
                },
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
