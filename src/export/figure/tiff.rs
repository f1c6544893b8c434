//! Writes a TIFF with LZW compression, strip by strip, with its resolution and its scene.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use tiff::encoder::compression::{CompressionAlgorithm, Lzw};
use tiff::encoder::{DirectoryEncoder, Rational, TiffEncoder, TiffKindStandard};
use tiff::tags::{CompressionMethod, ExtraSamples, PhotometricInterpretation, Predictor, ResolutionUnit, Tag};

use super::channels::Channels;
use super::metadata::Metadata;
use super::png::RowSink;
use crate::error::Result;
use crate::scene::io::TIFF_PREFACE;

/// About the size of a strip before compression.
const STRIP_BYTES: usize = 1 << 18;

type Directory<'a, 'file> = DirectoryEncoder<'a, &'file mut BufWriter<File>, TiffKindStandard>;

/// Where the compressed strips are in the file.
struct Strips {
    rows_per_strip: usize,
    offsets: Vec<u32>,
    byte_counts: Vec<u32>,
}

/// Streams the rows that `draw` passes to its sink into a file that already exists.
pub fn write(
    path: &Path,
    size: [u32; 2],
    metadata: &Metadata,
    draw: impl FnOnce(RowSink<'_>) -> Result<()>,
) -> Result<()> {
    let mut file = BufWriter::new(File::options().write(true).open(path)?);
    // The crate's own image encoder compresses only an image that is whole in memory, so this writes the strips.
    let mut encoder = TiffEncoder::new(&mut file)?;
    let mut directory = encoder.image_directory()?;
    let strips = write_strips(&mut directory, size, metadata, draw)?;
    write_tags(&mut directory, size, metadata, &strips)?;
    directory.finish()?;
    file.flush()?;
    Ok(file.get_ref().sync_data()?)
}

fn write_strips(
    directory: &mut Directory<'_, '_>,
    [width, height]: [u32; 2],
    metadata: &Metadata,
    draw: impl FnOnce(RowSink<'_>) -> Result<()>,
) -> Result<Strips> {
    let channels = Channels::of(&metadata.figure);
    let row_bytes = channels.count() * width as usize;
    let rows_per_strip = STRIP_BYTES.div_ceil(row_bytes);
    let mut strips = Strips { rows_per_strip, offsets: Vec::new(), byte_counts: Vec::new() };
    let mut strip = Vec::new();
    let mut rows_left = height;
    draw(&mut |rows| {
        for row in channels.pack(rows).chunks(row_bytes) {
            push_differences(&mut strip, row, channels.count());
            rows_left -= 1;
            if strip.len() == rows_per_strip * row_bytes || rows_left == 0 {
                let mut compressed = Vec::new();
                Lzw.write_to(&mut compressed, &strip)?;
                strip.clear();
                let offset = directory.write_data(&compressed[..])?;
                strips.offsets.push(u32::try_from(offset)?);
                strips.byte_counts.push(compressed.len() as u32);
                pad_to_word(directory, compressed.len())?;
            }
        }
        Ok(())
    })?;
    Ok(strips)
}

/// Applies the horizontal predictor: each pixel but the first is stored as its difference from the one to its left.
fn push_differences(strip: &mut Vec<u8>, row: &[u8], channels: usize) {
    let (first_pixel, rest) = row.split_at(channels);
    strip.extend(first_pixel);
    strip.extend(rest.iter().zip(row).map(|(value, left)| value.wrapping_sub(*left)));
}

fn write_tags(
    directory: &mut Directory<'_, '_>,
    [width, height]: [u32; 2],
    metadata: &Metadata,
    strips: &Strips,
) -> Result<()> {
    let channels = Channels::of(&metadata.figure);
    let colors = if channels.is_grey { PhotometricInterpretation::BlackIsZero } else { PhotometricInterpretation::RGB };
    directory.write_tag(Tag::ImageWidth, width)?;
    directory.write_tag(Tag::ImageLength, height)?;
    directory.write_tag(Tag::RowsPerStrip, strips.rows_per_strip as u32)?;
    directory.write_tag(Tag::Compression, CompressionMethod::LZW.to_u16())?;
    directory.write_tag(Tag::Predictor, Predictor::Horizontal.to_u16())?;
    directory.write_tag(Tag::PhotometricInterpretation, colors.to_u16())?;
    directory.write_tag(Tag::SamplesPerPixel, channels.count() as u16)?;
    directory.write_tag(Tag::ResolutionUnit, ResolutionUnit::Inch.to_u16())?;
    if channels.has_alpha {
        directory.write_tag(Tag::ExtraSamples, ExtraSamples::UnassociatedAlpha.to_u16())?;
    }
    for tag in [Tag::XResolution, Tag::YResolution] {
        directory.write_tag(tag, Rational { n: (1000.0 * metadata.figure.dpi).round() as u32, d: 1000 })?;
    }
    directory.write_tag(Tag::BitsPerSample, &[8u16; 4][..channels.count()])?;
    directory.write_tag(Tag::StripOffsets, &strips.offsets[..])?;
    directory.write_tag(Tag::StripByteCounts, &strips.byte_counts[..])?;
    if metadata.toml.is_empty() {
        return Ok(());
    }
    let description = format!("{TIFF_PREFACE}{}", metadata.ascii_toml);
    directory.write_tag(Tag::ImageDescription, description.as_str())?;
    // The text ends with a NUL. Every other value is a whole number of words.
    pad_to_word(directory, description.len() + 1)
}

/// Adds a byte after data of an odd length. TIFF 6.0 requires even offsets, and the encoder does not see to that.
fn pad_to_word(directory: &mut Directory<'_, '_>, bytes_written: usize) -> Result<()> {
    if !bytes_written.is_multiple_of(2) {
        directory.write_data(0u8)?;
    }
    Ok(())
}
