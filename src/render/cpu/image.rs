//! Draws an image on all cores, a packet of neighbouring pixels at a time. It is the counterpart of
//! `shaders/draw/image.wgsl`.
//!
//! Where cells are large, most blocks of pixels lie within one quadrant of a face. The rays through a block's corners
//! prove that, and its pixels are then shaded without being traced (beam tracing). Among thin cells, the other blocks
//! start their rays where those through the corners parted.

use std::ops::Range;

use fearless_simd::Level;
use fearless_simd::prelude::*;
use glam::UVec2;
use rayon::prelude::*;

use super::colors::linear;
use super::ground::ground_color;
use super::near_markers::NearMarkers;
use super::shading::{Material, Shader};
use super::simd::{
    Float, Float3, Int, LANES, Mask, Uint, large_step, masked, per_axis, saturate, srgb_from_linear, vectorize,
};
use super::thin_traversal::Beam;
use super::volumes::CpuVolumes;
use crate::error::{Context, Result};
use crate::geometry::Rect;
use crate::progress::Progress;
use crate::render::atmosphere::Atmosphere;
use crate::render::silhouette::{Silhouette, Tile};
use crate::scene::layout::ViewTransform;
use crate::scene::{Background, Scene};

/// A packet is nearly square, so that its rays stay together.
const PACKET_WIDTH: u32 = 4;
const PACKET_HEIGHT: u32 = LANES as u32 / PACKET_WIDTH;
/// A thread draws a row of blocks at a time.
const BLOCK_WIDTH: u32 = 16;
const BLOCK_HEIGHT: u32 = 8;
/// Beams are not tried unless the nearest cells are at least this many pixels wide.
const MIN_CELL_SIZE_FOR_BEAMS: f64 = 4.0 * BLOCK_WIDTH as f64;

/// An RGBA pixel, in sRGB with straight alpha.
type Pixel = [u8; 4];

pub struct RayCaster {
    vectors: Level,
    /// The threads are the caster's own, so that an image never waits behind a long analysis.
    threads: rayon::ThreadPool,
}

impl RayCaster {
    pub fn new() -> Result<Self> {
        Self::with(Level::new(), rayon::current_num_threads())
    }

    pub fn with(vectors: Level, thread_count: usize) -> Result<Self> {
        let threads = rayon::ThreadPoolBuilder::new().num_threads(thread_count).build();
        Ok(Self { vectors, threads: threads.context("the threads that draw could not be started")? })
    }

    /// Replaces `rgba` by the rows of a tile.
    pub fn draw(
        &self,
        scene: &Scene,
        volumes: &CpuVolumes,
        view: &ViewTransform,
        tile: Tile,
        rgba: &mut Vec<u8>,
        progress: &Progress,
    ) -> Result<()> {
        let nearest_point = view.origin + view.forward * scene.clip_region().distance_to(view.origin);
        let shader = Shader::new(scene, &volumes.maze, Some(volumes), &volumes.highlights.surface, view, tile.samples);
        let tracer = &shader.tracer;
        let has_thin_beams =
            tracer.is_thin() && !tracer.has_cuts && view.is_perspective && nearest_point == view.origin;
        // A block may reach a little past the tile.
        let image_end = (UVec2::from(tile.origin) + UVec2::from(tile.size) + BLOCK_WIDTH).as_dvec2();
        let marks = if has_thin_beams { tracer.cells.marks } else { None };
        let context = TileContext {
            near_markers: marks.map(|marks| NearMarkers::new(marks, view, image_end)),
            shader,
            silhouette: Silhouette::new(scene, view, tile),
            has_jitter: view.needs_jitter(scene),
            tries_beams: view.pixels_per_cell(nearest_point) >= MIN_CELL_SIZE_FOR_BEAMS,
            background: scene.figure.background,
            background_color: linear(scene.figure.background.opaque_color()),
            ground_opacity: Atmosphere::new(scene, view).ground_opacity,
        };
        let [width, height] = tile.size.map(|side| side as usize);
        rgba.resize(size_of::<Pixel>() * width * height, 0);
        let (pixels, _) = rgba.as_chunks_mut();
        let bands = pixels.par_chunks_mut(width * BLOCK_HEIGHT as usize).enumerate().with_max_len(1);
        self.threads.install(|| {
            bands.try_for_each(|(number, band)| {
                let top = tile.origin[1] + number as u32 * BLOCK_HEIGHT;
                if context.shader.tracer.is_thin() {
                    vectorize!(self.vectors, simd => context.draw_band::<_, true>(simd, top, band));
                } else {
                    vectorize!(self.vectors, simd => context.draw_band::<_, false>(simd, top, band));
                }
                progress.check()
            })
        })?;
        Ok(())
    }
}

/// All that is the same for every pixel of a tile.
struct TileContext<'a> {
    shader: Shader<'a>,
    silhouette: Silhouette,
    has_jitter: bool,
    tries_beams: bool,
    /// Thin cells get beams only if there are these.
    near_markers: Option<NearMarkers>,
    background: Background,
    background_color: glam::Vec3,
    ground_opacity: f32,
}

/// All that is the same for every pixel of a block.
struct Block<S: Simd> {
    /// The material that every sample sees, if the rays through the corners prove that there is one.
    material: Option<Material<S>>,
    beam: Beam<S>,
}

impl TileContext<'_> {
    /// Draws whole rows of the tile, from the image's row `top` on.
    #[inline(always)]
    fn draw_band<S: Simd, const IS_THIN: bool>(&self, simd: S, top: u32, band: &mut [Pixel]) {
        let Tile { origin: [left, _], size: [width, _], .. } = self.silhouette.tile;
        band.fill(self.background.rgba());
        let row_count = band.len() as u32 / width;
        let Range { start, end } = self.silhouette.columns(top..top + row_count);
        let near_markers = self.near_markers.as_ref().map(|markers| markers.in_rows(top..top + BLOCK_HEIGHT));
        let mut block = Block { material: None, beam: Beam::UNKNOWN };
        for block_left in (start..end).step_by(BLOCK_WIDTH as usize) {
            let corner = [block_left, top];
            large_step!(simd, self.trace_block::<S, IS_THIN>(simd, corner, near_markers.as_ref(), &mut block));
            for x in (block_left..end.min(block_left + BLOCK_WIDTH)).step_by(PACKET_WIDTH as usize) {
                for row in (0..row_count).step_by(PACKET_HEIGHT as usize) {
                    let packet = self.draw_packet::<S, IS_THIN>(simd, x, top + row, &block);
                    let first = (row * width + x - left) as usize;
                    store_packet(&packet, &mut band[first..], width as usize, (end - x) as usize);
                }
            }
        }
    }

    /// Traces the rays through the corners of a block. It fills in `block`, which is too large to copy each time.
    #[inline(always)]
    fn trace_block<S: Simd, const IS_THIN: bool>(
        &self,
        simd: S,
        [left, top]: [u32; 2],
        near_markers: Option<&NearMarkers>,
        block: &mut Block<S>,
    ) {
        if !self.tries_beams {
            return;
        }
        block.material = None;
        let tracer = &self.shader.tracer;
        let samples = self.silhouette.tile.samples;
        let lane = lane_numbers(simd);
        let x = ((lane & 1) * BLOCK_WIDTH + left) * samples;
        let y = (((lane >> 1) & 1) * BLOCK_HEIGHT + top) * samples;
        let ray = tracer.camera.ray(to_float(x), to_float(y));
        let span = tracer.camera.clip_span(&ray, &tracer.cells.clip);
        let mut hit = None;
        if !IS_THIN {
            hit = tracer.common_hit(&ray, &span);
        } else if let Some(near_markers) = near_markers {
            let [corner, size] =
                [[left, top], [BLOCK_WIDTH, BLOCK_HEIGHT]].map(|pixels| UVec2::from(pixels).as_dvec2());
            (block.beam, hit) =
                tracer.trace_beam(&ray, &span, near_markers.free_depth(Rect::from_min_size(corner, size)));
        }
        let Some(hit) = hit else { return };
        let material = self.shader.material_along::<S, IS_THIN>(&ray, hit);
        let [u, v] = material.quadrant.toward_edges;
        let fades = self.shader.distant_fraction(&material, hit.depth(&ray), &span).simd_gt(0.0).any_true();
        if (u + v).is_uniform() && !fades {
            block.material = Some(material);
        }
    }

    /// Draws the pixels of the packet whose top left one is at `left` and `top`, by supersampling.
    #[inline(always)]
    fn draw_packet<S: Simd, const IS_THIN: bool>(
        &self,
        simd: S,
        left: u32,
        top: u32,
        block: &Block<S>,
    ) -> [Pixel; LANES] {
        let samples = self.silhouette.tile.samples;
        let lane = lane_numbers(simd);
        let x = ((lane & (PACKET_WIDTH - 1)) + left) * samples;
        let y = ((lane >> PACKET_WIDTH.ilog2()) + top) * samples;
        let mut sum = Float3::splat(simd, glam::Vec3::ZERO);
        let mut hit_count = Float::splat(simd, 0.0);
        for row in 0..samples {
            for column in 0..samples {
                if let Some((is_hit, color)) = self.sample::<S, IS_THIN>(x + column, y + row, block) {
                    sum = sum + per_axis!(|channel| masked(is_hit, saturate(color[channel])));
                    hit_count += masked(is_hit, Float::splat(simd, 1.0));
                }
            }
        }
        self.resolve(sum, hit_count, (samples * samples) as f32)
    }

    /// Which samples of a packet hit the maze, and their colours, unless none does.
    #[inline(always)]
    fn sample<S: Simd, const IS_THIN: bool>(
        &self,
        x: Uint<S>,
        y: Uint<S>,
        block: &Block<S>,
    ) -> Option<(Mask<S>, Float3<S>)> {
        let tracer = &self.shader.tracer;
        let [across, down] = if self.has_jitter { jitter(x, y) } else { [Float::splat(x.simd, 0.5); 2] };
        let ray = tracer.camera.ray(to_float(x) + across, to_float(y) + down);
        if let Some(material) = &block.material {
            return Some((material.quadrant.hit.is_hit, self.shader.shade::<S, IS_THIN>(&ray, None, material)));
        }
        let span = tracer.camera.clip_span(&ray, &tracer.cells.clip);
        let meets_clip_region = span.start.simd_lt(span.end);
        if !meets_clip_region.any_true() {
            return None;
        }
        let hit = large_step!(x.simd, tracer.first_hit::<S, IS_THIN>(&ray, &span, &block.beam, meets_clip_region));
        let mut result = None;
        if hit.is_hit.any_true() {
            let material = self.shader.material_along::<S, IS_THIN>(&ray, hit);
            result = Some((hit.is_hit, self.shader.shade::<S, IS_THIN>(&ray, Some(&span), &material)));
        }
        if self.ground_opacity > 0.0 {
            let ground = ground_color(&tracer.camera, &ray, self.ground_opacity, self.background_color);
            let (is_hit, color) = result.unwrap_or((hit.is_hit, ground));
            result = Some((meets_clip_region, Float3::select(is_hit, color, ground)));
        }
        result
    }

    /// Averages the samples of each pixel, given the sum of those that hit the maze. A transparent background adds
    /// nothing to the colour, which leaves no fringe.
    #[inline(always)]
    fn resolve<S: Simd>(&self, sum: Float3<S>, hit_count: Float<S>, sample_count: f32) -> [Pixel; LANES] {
        let simd = hit_count.simd;
        let mut alpha = Float::splat(simd, 1.0);
        let color = if self.background == Background::Transparent {
            alpha = hit_count / sample_count;
            sum * hit_count.max(1.0).recip()
        } else {
            let background = Float3::splat(simd, self.background_color) * (-hit_count + sample_count);
            (sum + background) * Float::splat(simd, sample_count.recip())
        };
        let levels = per_axis!(|channel| to_level(srgb_from_linear(color[channel])));
        let packed = levels[0] | (levels[1] << 8) | (levels[2] << 16) | (to_level(alpha) << 24);
        bytemuck::cast(packed.to_array())
    }
}

/// Copies a packet to the start of `rows`, which are `width` apart, without the pixels past `columns` or the last row.
#[inline(always)]
fn store_packet(packet: &[Pixel; LANES], rows: &mut [Pixel], width: usize, columns: usize) {
    const WIDTH: usize = PACKET_WIDTH as usize;
    for (pixels, row) in packet.as_chunks::<WIDTH>().0.iter().zip(rows.chunks_mut(width)) {
        // A copy of constant length is a single instruction.
        if columns >= WIDTH {
            row[..WIDTH].copy_from_slice(pixels);
        } else {
            row[..columns].copy_from_slice(&pixels[..columns]);
        }
    }
}

#[inline(always)]
fn lane_numbers<S: Simd>(simd: S) -> Uint<S> {
    Uint::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7])
}

/// A position within a sample's square, from a hash. It follows no pattern, and so makes no moiré with the cells. It
/// must match `jitter` in `shaders/draw/ray.wgsl`.
#[inline(always)]
fn jitter<S: Simd>(x: Uint<S>, y: Uint<S>) -> [Float<S>; 2] {
    let mut hash = (x * 0x9E37_79B1) ^ (y * 0x85EB_CA6B);
    hash = (hash ^ (hash >> 15)) * 0xC2B2_AE35;
    hash = (hash ^ (hash >> 13)) * 0x27D4_EB2F;
    [to_float(hash >> 22) / 1024.0, to_float((hash >> 12) & 1023) / 1024.0]
}

/// Converts numbers below 2³¹, for which there is a quicker instruction.
#[inline(always)]
fn to_float<S: Simd>(number: Uint<S>) -> Float<S> {
    number.cast_signed().to_float()
}

/// The nearest 8-bit level to a value from 0 to 1.
#[inline(always)]
fn to_level<S: Simd>(value: Float<S>) -> Int<S> {
    (value * 255.0 + 0.5).to_int()
}
