//! Writes a still or animated PNG, with its resolution, its colour space and its scene.

use std::io::Write;
use std::path::PathBuf;

use super::channels::Channels;
use super::metadata::Metadata;
use super::units::METRES_PER_INCH;
use crate::drawing::Image;
use crate::error::Result;
use crate::export::output::Output;
use crate::scene::animation::Animation;
use crate::scene::io::PNG_KEYWORD;

const STREAM_BUFFER_BYTES: usize = 1 << 16;

/// Takes the next rows of an image, as RGBA with straight alpha. It may overwrite them.
pub type RowSink<'a> = &'a mut dyn FnMut(&mut [u8]) -> Result<()>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    Small,
    /// Several times as fast, for files that only pass on to a video editor.
    Quick,
}

/// Streams the rows that `draw` passes to its sink, so that the whole image is never in memory.
pub fn write(
    out: &mut dyn Write,
    size: [u32; 2],
    metadata: &Metadata,
    packing: Packing,
    draw: impl FnOnce(RowSink<'_>) -> Result<()>,
) -> Result<()> {
    let mut encoder = encoder(out, size, metadata)?;
    if packing == Packing::Quick {
        encoder.set_compression(png::Compression::Fast);
        encoder.set_filter(png::Filter::Up);
    }
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer_with_size(STREAM_BUFFER_BYTES)?;
    draw(&mut |rows| Ok(stream.write_all(Channels::of(&metadata.figure).pack(rows))?))?;
    stream.finish()?;
    Ok(writer.finish()?)
}

/// Writes an animation that loops. `next_frame` returns the RGBA pixels of each frame in turn.
pub fn write_animated(
    out: &mut dyn Write,
    size: [u32; 2],
    animation: Animation,
    metadata: &Metadata,
    mut next_frame: impl FnMut() -> Result<Vec<u8>>,
) -> Result<()> {
    const LOOP_FOREVER: u32 = 0;
    let mut encoder = encoder(out, size, metadata)?;
    encoder.set_animated(animation.frames, LOOP_FOREVER)?;
    encoder.set_frame_delay(animation.frame_rate.seconds, animation.frame_rate.frames)?;
    let mut writer = encoder.write_header()?;
    for _ in 0..animation.frames {
        let mut rgba = next_frame()?;
        writer.write_image_data(Channels::of(&metadata.figure).pack(&mut rgba))?;
    }
    Ok(writer.finish()?)
}

/// Saves an image as it is, with no scene.
pub fn save_screenshot(output: Output, image: &Image) -> Result<PathBuf> {
    output.write(|out| {
        let mut encoder = png::Encoder::new(out, image.size[0], image.size[1]);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&image.rgba)?;
        Ok(writer.finish()?)
    })?;
    output.commit()
}

fn encoder<'a>(
    out: &'a mut dyn Write,
    [width, height]: [u32; 2],
    metadata: &Metadata,
) -> Result<png::Encoder<'static, &'a mut dyn Write>> {
    let mut encoder = png::Encoder::new(out, width, height);
    let per_metre = (metadata.figure.dpi / METRES_PER_INCH).round() as u32;
    encoder.set_color(match Channels::of(&metadata.figure).count() {
        1 => png::ColorType::Grayscale,
        2 => png::ColorType::GrayscaleAlpha,
        3 => png::ColorType::Rgb,
        _ => png::ColorType::Rgba,
    });
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    if metadata.toml.is_empty() {
        return Ok(encoder);
    }
    encoder.add_itxt_chunk(PNG_KEYWORD.into(), metadata.toml.clone())?;
    // ImageMagick drops an iTXt chunk, and keeps this one.
    encoder.add_ztxt_chunk(PNG_KEYWORD.into(), metadata.ascii_toml.clone())?;
    Ok(encoder)
}
