//! TIFF with LZW, streamed strip by strip, with its resolution and its scene.

use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Result;
use tiff::encoder::compression::{CompressionAlgorithm, Lzw};
use tiff::encoder::{Rational, TiffEncoder};
use tiff::tags::{CompressionMethod, ExtraSamples, PhotometricInterpretation, Predictor, ResolutionUnit, Tag};

use super::png::{RowSink, has_alpha, packed};
use crate::scene::io::TIFF_PREFACE;
use crate::scene::{Scene, io};

const STRIP_BYTES: usize = 1 << 18;

/// Writes over a file that exists.
pub fn write(
    path: &Path,
    [width, height]: [u32; 2],
    scene: &Scene,
    draw: impl FnOnce(RowSink<'_>) -> Result<()>,
) -> Result<()> {
    let mut file = BufWriter::new(std::fs::File::options().write(true).open(path)?);
    // The crate's own picture encoder compresses only a picture that is held whole.
    let mut encoder = TiffEncoder::new(&mut file)?;
    let mut directory = encoder.image_directory()?;
    let channels = 3 + usize::from(has_alpha(scene));
    let row_bytes = channels * width as usize;
    let strip_rows = STRIP_BYTES.div_ceil(row_bytes);
    let (mut strip, mut offsets, mut lengths, mut rows_left) = (Vec::new(), Vec::new(), Vec::new(), height);
    draw(&mut |rows| {
        for row in packed(rows, scene).chunks(row_bytes) {
            strip.extend(&row[..channels]);
            strip.extend(row[channels..].iter().zip(row).map(|(value, left)| value.wrapping_sub(*left)));
            rows_left -= 1;
            if strip.len() == strip_rows * row_bytes || rows_left == 0 {
                let mut compressed = Vec::new();
                Lzw.write_to(&mut compressed, &std::mem::take(&mut strip))?;
                offsets.push(u32::try_from(directory.write_data(&compressed[..])?)?);
                lengths.push(compressed.len() as u32);
            }
        }
        Ok(())
    })?;

    for (tag, number) in [(Tag::ImageWidth, width), (Tag::ImageLength, height), (Tag::RowsPerStrip, strip_rows as u32)]
    {
        directory.write_tag(tag, number)?;
    }
    let codes = [
        (Tag::Compression, CompressionMethod::LZW.to_u16()),
        (Tag::Predictor, Predictor::Horizontal.to_u16()),
        (Tag::PhotometricInterpretation, PhotometricInterpretation::RGB.to_u16()),
        (Tag::SamplesPerPixel, channels as u16),
        (Tag::ResolutionUnit, ResolutionUnit::Inch.to_u16()),
    ];
    for (tag, code) in
        codes.into_iter().chain(has_alpha(scene).then(|| (Tag::ExtraSamples, ExtraSamples::UnassociatedAlpha.to_u16())))
    {
        directory.write_tag(tag, code)?;
    }
    for tag in [Tag::XResolution, Tag::YResolution] {
        directory.write_tag(tag, Rational { n: (1000.0 * scene.figure.dpi).round() as u32, d: 1000 })?;
    }
    directory.write_tag(Tag::BitsPerSample, &[8u16; 4][..channels])?;
    directory.write_tag(Tag::StripOffsets, &offsets[..])?;
    directory.write_tag(Tag::StripByteCounts, &lengths[..])?;
    directory.write_tag(Tag::ImageDescription, &*format!("{TIFF_PREFACE}{}", io::to_ascii_toml(scene)))?;
    directory.finish()?;
    file.flush()?;
    Ok(file.get_ref().sync_data()?)
}
