//! Reads a TIFF: several layers as an array, and a single one as a picture.

mod file;
mod page;
mod stack;

use tiff_reader::{ColorModel, ExtraSample, TiffFile};

use super::array::Array;
use super::picture::Picture;
use super::reading::Reading;
use crate::error::{Cause, Choice, Failure, Result, bail, ensure};
use crate::maze::BitVolume;
pub use file::{broken, description, open_options};
use page::Page;
use stack::Stack;

/// Little-endian and big-endian, each as TIFF and as BigTIFF.
pub const MAGICS: [&[u8]; 4] = [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"];
const JPEG: u16 = 7;
const ORIENTATION_TAG: u16 = 274;

pub fn read(file: &TiffFile, reading: &Reading<'_>) -> Result<BitVolume> {
    let stack = if reading.conventions.is_literal { Stack::of_all_pages(file)? } else { Stack::described(file)? };
    BitVolume::check_limits(stack.size())?;
    let meaning = Samples::of(&stack, reading)?;
    let channels = stack.channels * meaning.channels();
    let channel = reading.options.channel;
    if channel.is_none() && stack.channels != 1 {
        return Err(needs_channel(channels));
    }
    ensure!(channel.is_none_or(|channel| channel < channels), "its last channel is {}", channels - 1);
    let page_channel = channel.map_or(0, |channel| channel / meaning.channels());
    let sample = channel.filter(|_| meaning.channels() > 1).map(|channel| channel % meaning.channels());
    if sample.is_none() && !meaning.may_be_combined {
        return Err(needs_channel(channels));
    }

    let reader = Reader { stack: &stack, meaning, page_channel, sample, reading };
    if reading.conventions.is_literal {
        return reader.read_picture();
    }
    let cells = if stack.layers > 1 { reader.read_array()? } else { reader.read_single_page()? };
    upright(cells, stack.first.tag(ORIENTATION_TAG).and_then(|tag| tag.value.as_u16()).unwrap_or(1))
}

/// What the samples of a pixel stand for.
struct Samples {
    model: ColorModel,
    /// The number of samples that give the colour, or that are channels of their own. They come first.
    colors: usize,
    /// The index of alpha, and whether the colours are multiplied by it.
    alpha: Option<(usize, bool)>,
    /// Whether the samples make one grey level. Those of unspecified meaning do not.
    may_be_combined: bool,
}

impl Samples {
    fn of(stack: &Stack<'_>, reading: &Reading<'_>) -> Result<Self> {
        let model = match stack.first.color_model().map_err(broken)? {
            // The decoder of JPEG gives RGB.
            ColorModel::YCbCr { extra_samples, .. } if stack.first.compression() == JPEG => {
                ColorModel::Rgb { extra_samples }
            }
            model => model,
        };
        let count = stack.layout.samples_per_pixel;
        let colors = match model {
            ColorModel::Rgb { .. } | ColorModel::YCbCr { .. } | ColorModel::CieLab { .. } => 3,
            ColorModel::Cmyk { .. } => 4,
            _ => 1,
        };
        let extra_samples = stack.first.extra_samples().map_err(broken)?;
        let alpha = match extra_samples.first() {
            _ if count == colors => None,
            _ if reading.conventions.is_literal => Some((colors, false)),
            Some(ExtraSample::AssociatedAlpha) => Some((colors, true)),
            // Some programs write RGBA without saying what the fourth sample is.
            None if colors == 3 => Some((colors, false)),
            Some(ExtraSample::UnassociatedAlpha) => Some((colors, false)),
            _ => None,
        };
        let has_channels = colors == 1 && count > 1 + usize::from(alpha.is_some());
        Ok(if has_channels {
            Self { model, colors: count, alpha: None, may_be_combined: false }
        } else {
            Self { model, colors, alpha, may_be_combined: true }
        })
    }

    fn channels(&self) -> usize {
        self.colors + usize::from(self.alpha.is_some())
    }

    /// Appends a pixel as it looks: grey or RGB, and then any alpha.
    fn push_look(&self, pixel: &[f64], white: f64, samples: &mut Vec<f64>) {
        let start = samples.len();
        match &self.model {
            ColorModel::Grayscale { white_is_zero: true, .. } => samples.push(white - pixel[0]),
            ColorModel::Palette { color_map, .. } => {
                let levels = [color_map.red(), color_map.green(), color_map.blue()];
                samples.extend(levels.map(|levels| f64::from(levels[pixel[0] as usize] >> 8)));
            }
            ColorModel::Cmyk { .. } => {
                samples.extend(pixel[..3].iter().map(|ink| (white - ink) * (white - pixel[3]) / white));
            }
            // The first sample of these is the lightness.
            ColorModel::YCbCr { .. } | ColorModel::CieLab { .. } => samples.push(pixel[0]),
            _ => samples.extend(&pixel[..self.colors]),
        }
        match self.alpha {
            Some((index, true)) => samples[start..].iter_mut().for_each(|level| *level += white - pixel[index]),
            Some((index, false)) => samples.push(pixel[index]),
            None => {}
        }
    }
}

struct Reader<'a> {
    stack: &'a Stack<'a>,
    meaning: Samples,
    /// The chosen one of the channels that have pages of their own.
    page_channel: usize,
    /// The chosen sample of each pixel, if one was chosen.
    sample: Option<usize>,
    reading: &'a Reading<'a>,
}

impl Reader<'_> {
    fn page(&self, layer: usize) -> Result<Page> {
        self.stack.read_page(layer, self.page_channel)
    }

    /// The stored values count, whatever a palette or an inverted look-up table makes of them.
    fn read_array(&self) -> Result<BitVolume> {
        let mut page = self.page(0)?;
        let height = self.stack.layout.height;
        let mut row = 0;
        self.array(&page, self.stack.size()).read(self.reading, &mut |line| {
            if row % height == 0 {
                if row > 0 {
                    page = self.page(row / height)?;
                }
                let is_clear = self.sample.is_some() || page.is_grey(self.meaning.colors) && self.is_opaque(&page);
                if !is_clear {
                    return Err(needs_channel(self.meaning.channels()));
                }
            }
            page.copy_sample(row % height, self.sample.unwrap_or(0), line);
            row += 1;
            Ok(())
        })
    }

    fn array(&self, page: &Page, size: [u64; 3]) -> Array {
        Array { data_type: page.data_type, size, is_fortran: false, may_be_picture: false }
    }

    fn is_opaque(&self, page: &Page) -> bool {
        self.meaning.alpha.is_none_or(|(index, _)| page.all_pixels(|pixel| pixel[index] == page.white()))
    }

    /// tifffile stores an array of three or four layers, or of as many columns, as if it were a picture in colour.
    fn read_single_page(&self) -> Result<BitVolume> {
        if !self.stack.has_unnamed_axes || self.meaning.colors != 3 || self.sample.is_some() {
            return self.read_picture();
        }
        let page = self.page(0)?;
        let is_mask = page.all_pixels(|pixel| pixel.iter().all(|value| matches!(value, 0.0 | 1.0)));
        let is_planar = self.stack.layout.planar_configuration == 2;
        if is_mask && is_planar {
            let [width, height, _] = self.stack.size();
            let mut row = 0;
            let size = [width, height, self.stack.layout.samples_per_pixel as u64];
            return self.array(&page, size).read(self.reading, &mut |line| {
                page.copy_sample(row % height as usize, row / height as usize, line);
                row += 1;
                Ok(())
            });
        }
        if is_mask || is_planar && !page.is_grey(3) {
            bail!(
                "its colours may be an axis of an array; write it again with photometric='minisblack', or as an .npy"
            );
        }
        self.read_picture()
    }

    fn read_picture(&self) -> Result<BitVolume> {
        let mut page = self.page(0)?;
        let mut picture = Picture::new(self.stack.size(), page.data_type.threshold(self.reading), self.reading)?;
        let white = if matches!(self.meaning.model, ColorModel::Palette { .. }) { 255.0 } else { page.white() };
        let mut samples = Vec::new();
        for layer in 0..self.stack.layers {
            if layer > 0 {
                page = self.page(layer)?;
            }
            for row in page.rows() {
                samples.clear();
                for pixel in row.chunks_exact(self.stack.layout.samples_per_pixel) {
                    match self.sample {
                        Some(index) => samples.push(pixel[index]),
                        None => self.meaning.push_look(pixel, white, &mut samples),
                    }
                }
                picture.add_row(&samples, samples.len() / self.stack.layout.width, white)?;
            }
        }
        picture.finish()
    }
}

/// Turns and mirrors the layers so that their first row is the top one, and their first column the left one.
fn upright(stored: BitVolume, orientation: u16) -> Result<BitVolume> {
    if !(2..=8).contains(&orientation) {
        return Ok(stored);
    }
    let [width, height, depth] = stored.size();
    let is_transposed = orientation >= 5;
    let mut cells = BitVolume::new(if is_transposed { [height, width, depth] } else { stored.size() })?;
    for [x, y, z] in stored.set_cells() {
        let x = if matches!(orientation, 2 | 3 | 7 | 8) { width as i32 - 1 - x } else { x };
        let y = if matches!(orientation, 3 | 4 | 6 | 7) { height as i32 - 1 - y } else { y };
        cells.set(if is_transposed { [y, x, z] } else { [x, y, z] }, true);
    }
    Ok(cells)
}

fn needs_channel(count: usize) -> Failure {
    Failure::new(Cause::Needs(Choice::Channel { count }), format!("it has {count} channels"))
        .flag_hint("choose one with --channel, counting from 0, or if they are layers, save them as slices along z")
}
