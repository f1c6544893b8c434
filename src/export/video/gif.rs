//! Writes a looping GIF.
//!
//! All frames share one palette, so that still parts do not flicker. NeuQuant learns it from a few frames, which are
//! drawn beforehand.

use std::io::Write;

use color_quant::NeuQuant;

use crate::error::Result;
use crate::scene::animation::{Animation, FrameRate};
use crate::scene::{Background, Figure, Rgb, palette};

/// Viewers slow down a frame of less than two hundredths of a second.
pub const MAX_FRAMES_PER_SECOND: f64 = 50.0;
/// The palette's last entry is the exact background, and the quantiser chooses those before it.
const BACKGROUND_INDEX: u8 = 255;
/// A pixel with less alpha than this stays transparent.
const MIN_OPAQUE_ALPHA: u8 = 16;
const MAX_SAMPLED_FRAMES: u32 = 12;
const MAX_SAMPLES_PER_FRAME: usize = 1 << 16;
/// Colours that agree in this many high bits of each channel get the same entry of the palette.
const CACHE_BITS: u32 = 6;

/// The numbers of the frames that the palette is learnt from, which are evenly spaced from the first to the last.
pub fn palette_frames(animation: Animation) -> Vec<u32> {
    let count = MAX_SAMPLED_FRAMES.min(animation.frames);
    (0..count).map(|index| index * (animation.frames - 1) / (count - 1).max(1)).collect()
}

/// `next_frame` returns the RGBA pixels of each of the [`palette_frames`], and then of every frame. Returns notes
/// for the user.
pub fn write(
    out: &mut dyn Write,
    size: [u32; 2],
    animation: Animation,
    figure: &Figure,
    mut next_frame: impl FnMut() -> Result<Vec<u8>>,
) -> Result<Vec<String>> {
    let background = figure.background;
    let is_transparent = background == Background::Transparent;
    // Light text is meant for a dark page.
    let (matte_name, matte) =
        if figure.foreground().luminance() > 0.5 { ("a dark page", palette::DARK) } else { ("white", palette::WHITE) };
    let mut next_frame = || next_frame().map(|rgba| if is_transparent { blend_edges(rgba, matte) } else { rgba });

    let mut samples = Vec::new();
    for _ in palette_frames(animation) {
        sample_colors(&next_frame()?, &mut samples);
    }
    let mut palette = Palette::learn(&samples, background);

    let [width, height] = size.map(|side| side as u16);
    let mut encoder = gif::Encoder::new(out, width, height, &palette.color_table())?;
    encoder.set_repeat(gif::Repeat::Infinite)?;
    let transparent_index = is_transparent.then_some(BACKGROUND_INDEX);
    let dispose = if is_transparent { gif::DisposalMethod::Background } else { gif::DisposalMethod::Keep };
    for frame in 0..animation.frames {
        let indices = palette.quantise(&next_frame()?);
        encoder.write_frame(&gif::Frame {
            delay: delay_in_centiseconds(frame, animation.frame_rate),
            dispose,
            ..gif::Frame::from_indexed_pixels(width, height, indices, transparent_index)
        })?;
    }
    // This writes the trailer.
    encoder.into_inner()?;
    let note = format!(
        "a GIF has no partial transparency, so its edges are blended for {matte_name}; an animated PNG suits any page"
    );
    Ok(if is_transparent { vec![note] } else { Vec::new() })
}

/// Makes each translucent pixel opaque, as it would look over the matte. A threshold alone would break thin lines.
fn blend_edges(mut rgba: Vec<u8>, matte: Rgb) -> Vec<u8> {
    for pixel in rgba.as_chunks_mut::<4>().0 {
        let [red, green, blue, alpha] = *pixel;
        if alpha >= MIN_OPAQUE_ALPHA {
            let Rgb([red, green, blue]) = matte.mix(Rgb([red, green, blue]), f32::from(alpha) / 255.0);
            *pixel = [red, green, blue, u8::MAX];
        }
    }
    rgba
}

/// Rounding each frame's start, and not its length, keeps the whole animation as long as it should be.
fn delay_in_centiseconds(frame: u32, frame_rate: FrameRate) -> u16 {
    let start = |frame: u32| (100.0 * f64::from(frame) / frame_rate.per_second()).round() as u32;
    (start(frame + 1) - start(frame)) as u16
}

/// Appends some of a frame's pixels to `samples`, as opaque RGBA.
fn sample_colors(rgba: &[u8], samples: &mut Vec<u8>) {
    let (pixels, _) = rgba.as_chunks::<4>();
    let mut colors: Vec<_> = pixels.iter().map(|&[red, green, blue, _]| [red, green, blue, u8::MAX]).collect();
    // Flat areas need no more colours for being large.
    colors.dedup();
    let step = colors.len().div_ceil(MAX_SAMPLES_PER_FRAME);
    samples.extend(colors.iter().step_by(step).flatten());
}

struct Palette {
    quantiser: NeuQuant,
    background: Background,
    /// The index for each colour of [`CACHE_BITS`] bits a channel, once it has been looked up.
    cache: Vec<Option<u8>>,
}

impl Palette {
    fn learn(samples: &[u8], background: Background) -> Self {
        const USE_EVERY_SAMPLE: i32 = 1;
        // The quantiser learns little from a few pixels unless it sees them often.
        let repeats = (4 * MAX_SAMPLES_PER_FRAME).div_ceil(samples.len());
        let quantiser = NeuQuant::new(USE_EVERY_SAMPLE, BACKGROUND_INDEX.into(), &samples.repeat(repeats));
        Self { quantiser, background, cache: vec![None; 1 << (3 * CACHE_BITS)] }
    }

    /// The RGB of every entry.
    fn color_table(&self) -> Vec<u8> {
        let Rgb(background) = self.background.opaque_color();
        let mut table = self.quantiser.color_map_rgb();
        table.extend(background);
        table
    }

    /// The index of each pixel.
    fn quantise(&mut self, rgba: &[u8]) -> Vec<u8> {
        let background = self.background.rgba();
        let (pixels, _) = rgba.as_chunks();
        let index_of = |&pixel @ [red, green, blue, alpha]: &[u8; 4]| {
            if pixel == background || alpha < MIN_OPAQUE_ALPHA {
                BACKGROUND_INDEX
            } else {
                self.nearest_index([red, green, blue])
            }
        };
        pixels.iter().map(index_of).collect()
    }

    fn nearest_index(&mut self, color: [u8; 3]) -> u8 {
        const LOW_BITS: u32 = u8::BITS - CACHE_BITS;
        let high_bits = color.map(|channel| channel >> LOW_BITS);
        let slot = high_bits.iter().fold(0, |slot, &channel| (slot << CACHE_BITS) | usize::from(channel));
        *self.cache[slot].get_or_insert_with(|| {
            // This is the middle of the colours that share the slot.
            let [red, green, blue] = high_bits.map(|channel| (channel << LOW_BITS) | (1 << (LOW_BITS - 1)));
            self.quantiser.index_of(&[red, green, blue, u8::MAX]) as u8
        })
    }
}

#[test]
fn a_faint_edge_is_kept_in_the_colour_that_it_has_on_the_matte() {
    let blended = blend_edges(vec![0, 0, 0, 51, 9, 9, 9, 0, 7, 8, 9, 255], palette::WHITE);
    assert_eq!(blended, [204, 204, 204, 255, 9, 9, 9, 0, 7, 8, 9, 255]);
}
