//! A bit volume on the GPU. Its layout must match `shaders/common/bit_texture.wgsl`.
//!
//! It is a 3D texture of 32-bit words, so it is not bound by the size of a storage binding. The words are numbered so
//! that neighbours along y and z share a cache line: by layer within a stack of eight, then by y, by x and by stack.
//! The numbers are folded into the texture, so that a maze of any shape fits.

use crate::error::{Result, ensure};
use crate::maze::BitVolume;
use crate::progress::Progress;
use crate::render::gpu::constants::{MIN_LAYERS_TO_STACK, STACK_BITS};
use crate::render::gpu::device::{Gpu, Guarded, fold_bits, max_cells};

/// A texture with one bit for each cell. Clones share the texture, and are equal.
#[derive(Clone, Debug, PartialEq)]
pub struct BitTexture {
    view: Guarded<wgpu::TextureView>,
    size: [usize; 3],
}

impl BitTexture {
    /// Fails if a volume of this size cannot be on the adapter.
    pub fn check_fits(gpu: &Gpu, size: [u64; 3]) -> Result<()> {
        let limit = max_cells(&gpu.device.limits());
        ensure!(
            8 * texture_bytes(size) <= limit,
            "this maze is past the limit of {limit} cells that {} can hold",
            gpu.title()
        );
        Ok(())
    }

    pub fn new(gpu: &Gpu, label: &str, size: [usize; 3]) -> Result<Self> {
        Self::check_fits(gpu, size.map(|side| side as u64))?;
        let bytes = texture_bytes(size.map(|side| side as u64));
        let width = 1 << fold_bits(&gpu.device.limits());
        let rows = ((bytes / 4) as u32).div_ceil(width);
        let descriptor = wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width, height: rows.min(width), depth_or_array_layers: rows.div_ceil(width) },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D3,
            format: wgpu::TextureFormat::R32Uint,
            usage: wgpu::TextureUsages::TEXTURE_BINDING
                | wgpu::TextureUsages::STORAGE_BINDING
                | wgpu::TextureUsages::COPY_DST
                | wgpu::TextureUsages::COPY_SRC,
            view_formats: &[],
        };
        let view = gpu.allocate("this maze", bytes, |device| {
            device.create_texture(&descriptor).create_view(&Default::default())
        })?;
        Ok(Self { view: gpu.guard(view), size })
    }

    /// The 32-bit words per row, rows per layer, and layers.
    pub fn shape(&self) -> [u32; 3] {
        [2 * self.size[0].div_ceil(64), self.size[1], self.size[2]].map(|count| count as u32)
    }

    pub fn binding(&self) -> wgpu::BindingResource<'_> {
        wgpu::BindingResource::TextureView(&self.view)
    }

    /// Calls `visit` for each texel that holds cells, among the `count` texels from number `first` on.
    fn visit_texels(&self, first: usize, count: usize, mut visit: impl FnMut(Texel)) {
        let [columns, rows, layers] = self.shape().map(|count| count as usize);
        let stack = stack_layers(layers);
        // A strip is the texels of one column in one stack, which are numbered consecutively.
        let strip_texels = rows * stack;
        for strip in first / strip_texels..(first + count).div_ceil(strip_texels) {
            let top = strip / columns * stack;
            let column = strip % columns;
            for z in top..layers.min(top + stack) {
                for y in 0..rows {
                    let index = (strip * strip_texels + y * stack + z - top).wrapping_sub(first);
                    if index < count {
                        let word = ((z * rows + y) * columns + column) / 2;
                        visit(Texel { index, word, shift: column % 2 * 32 });
                    }
                }
            }
        }
    }

    /// Uploads one depth slice of the texture at a time, so that the staging memory stays small.
    pub fn upload(gpu: &Gpu, label: &str, volume: &BitVolume, progress: &Progress) -> Result<Self> {
        let bits = Self::new(gpu, label, volume.size())?;
        let texture = bits.view.texture();
        let slice_size = wgpu::Extent3d { depth_or_array_layers: 1, ..texture.size() };
        let mut texels = vec![0u32; (slice_size.width * slice_size.height) as usize];
        progress.begin("Uploading", texture.depth_or_array_layers().into());
        for z in 0..texture.depth_or_array_layers() {
            bits.visit_texels(z as usize * texels.len(), texels.len(), |Texel { index, word, shift }| {
                texels[index] = (volume.words()[word] >> shift) as u32;
            });
            gpu.run("upload", |_| {
                gpu.queue.write_texture(
                    wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x: 0, y: 0, z }, ..texture.as_image_copy() },
                    bytemuck::cast_slice(&texels),
                    wgpu::TexelCopyBufferLayout {
                        offset: 0,
                        bytes_per_row: Some(4 * slice_size.width),
                        rows_per_image: None,
                    },
                    slice_size,
                );
                Ok(())
            })?;
            progress.advance(1)?;
        }
        Ok(bits)
    }

    pub fn download(&self, gpu: &Gpu, progress: &Progress) -> Result<BitVolume> {
        let mut volume = BitVolume::new(self.size)?;
        let texture = self.view.texture();
        progress.begin("Reading back", texture.depth_or_array_layers().into());
        for z in 0..texture.depth_or_array_layers() {
            let bytes = gpu.read_texels(texture, z, [texture.width(), texture.height()])?;
            let texels = bytes.as_chunks().0;
            self.visit_texels(z as usize * texels.len(), texels.len(), |Texel { index, word, shift }| {
                volume.words_mut()[word] |= u64::from(u32::from_le_bytes(texels[index])) << shift;
            });
            progress.advance(1)?;
        }
        Ok(volume)
    }
}

/// Where a texel lies in a run of texels, and in a [`BitVolume`].
struct Texel {
    index: usize,
    /// The index of the volume's 64-bit word that the texel is half of.
    word: usize,
    /// The first bit of that half: 0 or 32.
    shift: usize,
}

/// The number of layers in each stack of a volume.
fn stack_layers(layers: usize) -> usize {
    if layers >= MIN_LAYERS_TO_STACK { 1 << STACK_BITS } else { 1 }
}

fn texture_bytes([x, y, z]: [u64; 3]) -> u64 {
    BitVolume::bytes_for([x, y, z.next_multiple_of(stack_layers(z as usize) as u64)])
}

/// The override that every shader with a bit texture takes.
pub fn fold_constant(gpu: &Gpu) -> (&'static str, f64) {
    ("FOLD_BITS", fold_bits(&gpu.device.limits()).into())
}

/// The binding of a shader's `Volume`.
pub const VOLUME_BINDING: wgpu::BindingType = wgpu::BindingType::Texture {
    sample_type: wgpu::TextureSampleType::Uint,
    view_dimension: wgpu::TextureViewDimension::D3,
    multisampled: false,
};

/// The binding of a bit texture as a storage texture.
pub const fn storage_binding(access: wgpu::StorageTextureAccess) -> wgpu::BindingType {
    wgpu::BindingType::StorageTexture {
        access,
        format: wgpu::TextureFormat::R32Uint,
        view_dimension: wgpu::TextureViewDimension::D3,
    }
}
