//! A looping GIF. All frames share one palette, so that still parts do not flicker.

use std::io::Write;

use anyhow::Result;
use color_quant::NeuQuant;

use crate::progress::Progress;
use crate::scene::animation::Animation;
use crate::scene::{Background, Rgb};

/// Viewers slow down a frame of less than two hundredths of a second.
pub const MAX_FRAMES_PER_SECOND: u16 = 50;
/// The last colour is the background, exactly.
const BACKGROUND: u8 = 255;
const SAMPLED_FRAMES: u32 = 12;
const MAX_SAMPLES_A_FRAME: usize = 1 << 16;

struct Palette {
    colors: NeuQuant,
    background: [u8; 4],
    /// The index for each colour of six bits a channel, once it has been looked for.
    found: Vec<Option<u8>>,
}

impl Palette {
    fn index(&mut self, &pixel @ [red, green, blue, alpha]: &[u8; 4]) -> u8 {
        if pixel == self.background || alpha < 128 {
            return BACKGROUND;
        }
        let slot = [red, green, blue].iter().fold(0, |slot, &channel| slot << 6 | usize::from(channel >> 2));
        *self.found[slot]
            .get_or_insert_with(|| self.colors.index_of(&[red & !3 | 2, green & !3 | 2, blue & !3 | 2, 255]) as u8)
    }
}

/// `draw` gives a frame's pixels as RGBA, and counts each row as a step of progress.
pub fn write(
    out: &mut dyn Write,
    size: [u32; 2],
    animation: Animation,
    background: Background,
    progress: &Progress,
    mut draw: impl FnMut(u32) -> Result<Vec<u8>>,
) -> Result<()> {
    let (mut samples, count) = (Vec::new(), SAMPLED_FRAMES.min(animation.frames));
    progress.begin("Drawing frames", u64::from(size[1]) * u64::from(animation.frames + count));
    for sample in 0..count {
        let pixels = draw(sample * (animation.frames - 1) / (count - 1).max(1))?;
        let mut pixels: Vec<_> =
            pixels.as_chunks::<4>().0.iter().map(|&[red, green, blue, _]| [red, green, blue, 255]).collect();
        // Flat areas need no more colours for being large.
        pixels.dedup();
        samples.extend(pixels.iter().step_by(pixels.len().div_ceil(MAX_SAMPLES_A_FRAME)).flatten());
    }
    // The quantiser learns little from a few pixels unless it sees them often.
    let samples = samples.repeat((4 * MAX_SAMPLES_A_FRAME).div_ceil(samples.len()));
    let colors = NeuQuant::new(1, BACKGROUND.into(), &samples);
    let Rgb(paper) = background.opaque_color();
    let [width, height] = size.map(|side| side as u16);
    let mut encoder = gif::Encoder::new(out, width, height, &[&colors.color_map_rgb()[..], &paper].concat())?;
    encoder.set_repeat(gif::Repeat::Infinite)?;

    let mut palette = Palette { colors, background: background.rgba(), found: vec![None; 1 << 18] };
    let is_transparent = background == Background::Transparent;
    // Rounding each frame's start, and not its length, keeps the whole as long as it should be.
    let start = |frame: u32| (100.0 * f64::from(frame) / f64::from(animation.frames_per_second)).round() as u32;
    for frame in 0..animation.frames {
        let indices: Vec<_> = draw(frame)?.as_chunks().0.iter().map(|pixel| palette.index(pixel)).collect();
        encoder.write_frame(&gif::Frame {
            delay: (start(frame + 1) - start(frame)) as u16,
            dispose: if is_transparent { gif::DisposalMethod::Background } else { gif::DisposalMethod::Keep },
            ..gif::Frame::from_indexed_pixels(width, height, indices, is_transparent.then_some(BACKGROUND))
        })?;
    }
    Ok(encoder.into_inner().map(drop)?)
}
