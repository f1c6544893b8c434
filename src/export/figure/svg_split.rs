//! Splits images and paths that are too large for one attribute of an SVG into parts that together look the same.
//!
//! Neighbouring parts overlap, since a viewer antialiases each one's edge, and would let the background through.

use glam::{DVec2, UVec2};

use super::units::RGBA_BYTES;
use crate::drawing::Image;
use crate::error::Result;
use crate::geometry::{Rect, clip_polygon};

/// Cairo, which librsvg draws with, has no larger images.
const MAX_TILE_SIDE: u32 = 32_767;
/// A tile reaches under the next by its own side divided by this, which hides the join even in a thumbnail.
const TILE_OVERLAP_DIVISOR: u32 = 16;
/// Parts of a fill reach past a cut by this fraction of the whole one's size, which hides the join once the detail can
/// be seen. More would show as a dark line from afar, since edges in the overlap are painted twice.
const FILL_OVERLAP: f64 = 1e-4;

/// A rectangle of an image's pixels, as a PNG.
pub struct Tile {
    pub start: UVec2,
    pub size: UVec2,
    pub png: Vec<u8>,
}

/// Encodes an image as one tile if that has at most `max_bytes`, or else as several, in the order of painting.
pub fn image_tiles(image: &Image, max_bytes: usize) -> Result<Vec<Tile>> {
    let mut tiles = Vec::new();
    let mut stack = vec![(UVec2::ZERO, UVec2::from(image.size))];
    while let Some((start, size)) = stack.pop() {
        let tile = encode_tile(image, start, size)?;
        if tile.png.len() <= max_bytes && tile.size.max_element() <= MAX_TILE_SIDE {
            tiles.push(tile);
            continue;
        }
        // Cut across the longer side. The parts aim at half the limit, so that few need cutting again.
        let along = if size.x > size.y { UVec2::X } else { UVec2::Y };
        let length = size.max_element();
        let part_count = (2 * tile.png.len()).div_ceil(max_bytes).max(2) as u32;
        let part_length = length.div_ceil(part_count);
        for offset in (0..length).step_by(part_length as usize).rev() {
            let part_size = size - along * length + along * part_length.min(length - offset);
            stack.push((start + along * offset, part_size));
        }
    }
    Ok(tiles)
}

/// Encodes a rectangle of an image, with an overlap to its right and below it.
fn encode_tile(image: &Image, start: UVec2, own_size: UVec2) -> Result<Tile> {
    let overlap = own_size / TILE_OVERLAP_DIVISOR + 1;
    let size = (own_size + overlap).min(UVec2::from(image.size) - start);
    let rows = image.rgba.chunks(RGBA_BYTES * image.size[0] as usize).skip(start.y as usize);
    let mut rgba = Vec::with_capacity(RGBA_BYTES * size.x as usize * size.y as usize);
    for (y, row) in (0..size.y).zip(rows) {
        let (pixels, _) = row.as_chunks::<RGBA_BYTES>();
        for (x, &[red, green, blue, alpha]) in (0..size.x).zip(&pixels[start.x as usize..]) {
            // A translucent pixel must be painted only once.
            let is_left_to_neighbour = alpha < u8::MAX && (x >= own_size.x || y >= own_size.y);
            rgba.extend([red, green, blue, if is_left_to_neighbour { 0 } else { alpha }]);
        }
    }

    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, size.x, size.y);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder.write_header()?.write_image_data(&rgba)?;
    Ok(Tile { start, size, png })
}

/// Splits lines into groups of at most `max_points`. Their ends and joins are both round, so the cuts do not show.
pub fn split_lines(lines: &[Vec<DVec2>], max_points: usize) -> Vec<Vec<Vec<DVec2>>> {
    let mut groups = Vec::new();
    let mut group = Vec::new();
    let mut points_in_group = 0;
    for line in lines {
        // Each run starts at the last point of the one before.
        for start in (0..line.len().saturating_sub(1)).step_by(max_points - 1) {
            let run = &line[start..line.len().min(start + max_points)];
            if points_in_group + run.len() > max_points {
                groups.push(std::mem::take(&mut group));
                points_in_group = 0;
            }
            group.push(run.to_vec());
            points_in_group += run.len();
        }
    }
    groups.push(group);
    groups
}

/// Halves a filled area until each part has at most `max_points`. The outlines cannot just be shared out, since a hole
/// must stay with the outline around it, and a single outline may be too long.
pub fn split_fill(outlines: Vec<Vec<DVec2>>, max_points: usize) -> Vec<Vec<Vec<DVec2>>> {
    let overlap = FILL_OVERLAP * bounds_of(&outlines).size();
    halve_fill(outlines, max_points, overlap)
}

fn halve_fill(outlines: Vec<Vec<DVec2>>, max_points: usize, overlap: DVec2) -> Vec<Vec<Vec<DVec2>>> {
    /// Horizontal cuts are preferred up to this aspect ratio, since rasterisers ignore the edges that they leave.
    const MAX_WIDTH_PER_HEIGHT: f64 = 64.0;
    let point_count = |outlines: &[Vec<DVec2>]| outlines.iter().map(Vec::len).sum::<usize>();
    let points = point_count(&outlines);
    if points <= max_points {
        return vec![outlines];
    }
    let bounds = bounds_of(&outlines);
    let size = bounds.size();
    let across = if size.x > MAX_WIDTH_PER_HEIGHT * size.y { DVec2::X } else { DVec2::Y };
    let middle = bounds.min + size / 2.0;
    let halves = [across, -across].map(|normal| {
        let limit = normal.dot(middle) + across.dot(overlap);
        let clipped = outlines.iter().map(|outline| clip_polygon(outline, |point| limit - normal.dot(point)));
        clipped.filter(|outline| !outline.is_empty()).collect::<Vec<_>>()
    });
    // Outlines that all cross the middle cannot be made simpler by cutting there.
    if halves.iter().any(|half| point_count(half) >= points) {
        return vec![outlines];
    }
    drop(outlines);
    halves.into_iter().flat_map(|half| halve_fill(half, max_points, overlap)).collect()
}

fn bounds_of(outlines: &[Vec<DVec2>]) -> Rect {
    Rect::bounding(outlines.iter().flatten().copied()).unwrap_or_default()
}
