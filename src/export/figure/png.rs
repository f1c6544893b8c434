//! PNG, streamed strip by strip, with its resolution, its colour space and its scene.

use std::io::Write;

use anyhow::Result;

use crate::scene::animation::Animation;
use crate::scene::io::PNG_KEYWORD;
use crate::scene::{Background, Scene, io, layout};

/// Takes the next rows of a picture, as RGBA with straight alpha.
pub type RowSink<'a> = &'a mut dyn FnMut(&mut [u8]) -> Result<()>;

pub fn has_alpha(scene: &Scene) -> bool {
    scene.figure.background == Background::Transparent
}

fn encoder<'a>(
    out: &'a mut dyn Write,
    [width, height]: [u32; 2],
    scene: &Scene,
) -> Result<png::Encoder<'static, &'a mut dyn Write>> {
    let mut encoder = png::Encoder::new(out, width, height);
    let per_metre = (scene.figure.dpi / 0.0254).round() as u32;
    encoder.set_color(if has_alpha(scene) { png::ColorType::Rgba } else { png::ColorType::Rgb });
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder.add_itxt_chunk(PNG_KEYWORD.into(), io::to_toml(scene))?;
    // ImageMagick drops an iTXt chunk, and keeps this one.
    encoder.add_ztxt_chunk(PNG_KEYWORD.into(), io::to_ascii_toml(scene))?;
    Ok(encoder)
}

/// The rows as the file has them: in place, without alpha unless the background is transparent.
pub fn packed<'a>(rows: &'a mut [u8], scene: &Scene) -> &'a [u8] {
    if has_alpha(scene) {
        return rows;
    }
    let pixels = rows.len() / 4;
    (0..pixels).for_each(|pixel| rows.copy_within(4 * pixel..4 * pixel + 3, 3 * pixel));
    &rows[..3 * pixels]
}

pub fn write(
    out: &mut dyn Write,
    size: [u32; 2],
    scene: &Scene,
    draw: impl FnOnce(RowSink<'_>) -> Result<()>,
) -> Result<()> {
    let mut writer = encoder(out, size, scene)?.write_header()?;
    let mut stream = writer.stream_writer_with_size(1 << 16)?;
    draw(&mut |rows| Ok(stream.write_all(packed(rows, scene))?))?;
    stream.finish()?;
    Ok(writer.finish()?)
}

/// `draw` gives a frame's pixels as RGBA.
pub fn write_animated(
    out: &mut dyn Write,
    animation: Animation,
    scene: &Scene,
    mut draw: impl FnMut(u32) -> Result<Vec<u8>>,
) -> Result<()> {
    let mut encoder = encoder(out, layout::figure_pixels(scene), scene)?;
    encoder.set_animated(animation.frames, 0)?;
    encoder.set_frame_delay(1, animation.frames_per_second)?;
    let mut writer = encoder.write_header()?;
    for frame in 0..animation.frames {
        writer.write_image_data(packed(&mut draw(frame)?, scene))?;
    }
    Ok(writer.finish()?)
}
