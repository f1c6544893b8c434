//! Reads a PNG or a TIFF as a maze: a cell for each pixel, a layer for each page, and dark for a wall.

use std::io::{BufRead, Seek};

use anyhow::{Context, Result, anyhow, bail, ensure};
use tiff::ColorType;
use tiff::decoder::Decoder;

use super::ImportWarning;
use super::binarise::{Binariser, round_to_float};
use crate::actionable::ActionableError;
use crate::maze::{BitVolume, set_bits};
use crate::memory;
use crate::progress::Progress;

pub const PNG_MAGIC: &[u8] = b"\x89PNG";
/// Little-endian and big-endian, each as TIFF and as BigTIFF.
pub const TIFF_MAGICS: [&[u8]; 4] = [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"];

/// The default colours of our own sections: dark walls, the dark background, light walls, and paths. A section without
/// marks has only two tones, so these are what tells one that lost its scene from a maze.
pub const FIGURE_COLORS: [[u8; 3]; 4] =
    [[0x20, 0x24, 0x2c], [0x14, 0x17, 0x1d], [0xe6, 0xe2, 0xd8], [0xa9, 0xd9, 0xa0]];

/// A volume has no more layers than this, so there is no need to count further pages.
const MAX_PAGES: u64 = 32_768;

/// Turns rows of pixels into the cells of a volume.
struct Converter {
    cells: BitVolume,
    binariser: Binariser<f64>,
    has_threshold: bool,
    /// The number of rows that have been added, through all layers.
    rows: usize,
    greys: Vec<f64>,
}

impl Converter {
    fn new(size: [u64; 3], threshold: Option<f64>) -> Result<Self> {
        let cells = BitVolume::within_limits(size)?;
        Ok(Self {
            cells,
            binariser: Binariser::new(threshold),
            has_threshold: threshold.is_some(),
            rows: 0,
            greys: Vec::new(),
        })
    }

    /// Adds the next row. A pixel has one to four channels: grey or RGB, and perhaps alpha, which is opaque at `white`.
    fn add_row(&mut self, samples: &[f64], channels: usize, white: f64) -> Result<()> {
        let pixels = || samples.chunks_exact(channels).take(self.cells.size()[0]);
        let is_figure_color = |pixel: &[f64]| FIGURE_COLORS.iter().any(|color| pixel[..3] == color.map(f64::from));
        let is_figure = !self.has_threshold && channels >= 3 && pixels().any(is_figure_color);
        ensure!(!is_figure, ActionableError::FigureWithoutScene);

        self.greys.clear();
        self.greys.extend(pixels().map(|pixel| grey(pixel, white)));
        let first_word = self.rows * self.cells.words_per_row();
        for (column, greys) in self.greys.chunks(64).enumerate() {
            let word = self.binariser.word(greys).map_err(|_| ActionableError::ImageHasManyTones)?;
            self.cells.words_mut()[first_word + column] = word;
        }
        self.rows += 1;
        Ok(())
    }

    fn finish(mut self, warnings: &mut Vec<ImportWarning>) -> Result<BitVolume> {
        ensure!(
            self.has_threshold || self.binariser.has_two_values(),
            "it holds no scene, and is all of one tone, so it shows no maze"
        );
        // In an array the higher value is a wall, and in a picture the lower one.
        if !self.binariser.needs_inverting() {
            self.cells.invert();
        }
        let pixels = square_side(&self.cells);
        if pixels > 1 {
            warnings.push(ImportWarning::CellsSpanPixels { pixels });
        }
        Ok(self.cells)
    }
}

/// The grey level of a pixel, with the weights of ITU-R BT.601. What is transparent counts as white.
fn grey(pixel: &[f64], white: f64) -> f64 {
    let luma = |red: f64, green: f64, blue: f64| {
        if red == green && green == blue { red } else { 0.299 * red + 0.587 * green + 0.114 * blue }
    };
    let over_white = |grey: f64, alpha: f64| if alpha == white { grey } else { white + (grey - white) * alpha / white };
    match *pixel {
        [grey, alpha] => over_white(grey, alpha),
        [red, green, blue] => luma(red, green, blue),
        [red, green, blue, alpha] => over_white(luma(red, green, blue), alpha),
        _ => pixel[0],
    }
}

/// The side of the largest squares that the first layer is made of, if it has several of them each way, and else 1.
fn square_side(cells: &BitVolume) -> usize {
    fn gcd(first: usize, second: usize) -> usize {
        if second == 0 { first } else { gcd(second, first % second) }
    }
    let [width, height, _] = cells.size();
    let mut side = gcd(width, height);
    for y in 0..height {
        if y > 0 && cells.row(y) != cells.row(y - 1) {
            side = gcd(side, y);
        }
        let mut last_bit = cells.row(y)[0] & 1;
        for (column, &word) in cells.row(y).iter().enumerate() {
            let edges = word ^ ((word << 1) | last_bit);
            side = set_bits(edges).fold(side, |side, bit| gcd(side, 64 * column + bit));
            last_bit = word >> 63;
        }
        if side == 1 {
            break;
        }
    }
    if width.min(height) >= 3 * side { side } else { 1 }
}

pub fn broken_png(error: png::DecodingError) -> anyhow::Error {
    anyhow!("it is a broken PNG ({error})")
}

pub fn read_png(
    source: impl BufRead + Seek,
    threshold: Option<f64>,
    warnings: &mut Vec<ImportWarning>,
    progress: &Progress,
) -> Result<BitVolume> {
    let mut decoder = png::Decoder::new(source);
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(broken_png)?;
    let (width, height) = reader.info().size();
    let mut converter = Converter::new([width.into(), height.into(), 1], threshold)?;
    if reader.info().is_animated() {
        warnings.push(ImportWarning::OnlyFirstFrame);
    }

    let (color_type, bit_depth) = reader.output_color_type();
    let mut samples = Vec::new();
    let mut add_row = |bytes: &[u8]| {
        samples.clear();
        let white = if bit_depth == png::BitDepth::Sixteen {
            samples.extend(bytes.as_chunks().0.iter().map(|&pair| f64::from(u16::from_be_bytes(pair))));
            u16::MAX
        } else {
            samples.extend(bytes.iter().map(|&byte| f64::from(byte)));
            u8::MAX.into()
        };
        converter.add_row(&samples, color_type.samples(), white.into())?;
        anyhow::Ok(progress.advance(1)?)
    };
    progress.begin("Reading", height.into());
    if reader.info().interlaced {
        // The rows of an interlaced file are complete only at its end.
        let mut bytes = memory::zeroed(reader.output_buffer_size().context("it is too large")?, "reading it")?;
        let frame = reader.next_frame(&mut bytes).map_err(broken_png)?;
        ensure!((frame.width, frame.height) == (width, height), "its first frame is smaller than the picture");
        bytes.chunks(frame.line_size).try_for_each(&mut add_row)?;
    } else {
        for _ in 0..height {
            add_row(reader.next_row().map_err(broken_png)?.context("it is cut short")?.data())?;
        }
    }
    converter.finish(warnings)
}

fn broken_tiff(error: tiff::TiffError) -> anyhow::Error {
    match error {
        tiff::TiffError::UnsupportedError(cause) => {
            anyhow!("this kind of TIFF cannot be read ({cause}); save it as greyscale, with LZW or no compression")
        }
        error => anyhow!("it is a broken TIFF ({error})"),
    }
}

pub fn read_tiff(
    source: impl BufRead + Seek,
    threshold: Option<f64>,
    warnings: &mut Vec<ImportWarning>,
    progress: &Progress,
) -> Result<BitVolume> {
    let mut decoder = Decoder::new(source).map_err(broken_tiff)?;
    let size = stack_size(&mut decoder, progress)?;
    let is_float =
        decoder.image_buffer_layout().map_err(broken_tiff)?.sample_format == tiff::tags::SampleFormat::IEEEFP;
    let is_f32 = is_float && decoder.colortype().map_err(broken_tiff)?.bit_depth() == 32;
    let threshold = threshold.map(|threshold| if is_f32 { round_to_float(threshold, 4) } else { threshold });
    let mut converter = Converter::new(size, threshold)?;
    progress.begin("Reading", size[2]);
    decoder.seek_to_image(0).map_err(broken_tiff)?;
    for page in 0..size[2] {
        if page > 0 {
            decoder.next_image().map_err(broken_tiff)?;
        }
        read_page(&mut decoder, &mut converter, progress)?;
        progress.advance(1)?;
    }
    converter.finish(warnings)
}

/// The width and the height that all pages share, and their number.
fn stack_size(decoder: &mut Decoder<impl BufRead + Seek>, progress: &Progress) -> Result<[u64; 3]> {
    let (width, height) = decoder.dimensions().map_err(broken_tiff)?;
    let mut pages = 1;
    while decoder.more_images() && pages <= MAX_PAGES {
        progress.check()?;
        decoder.next_image().map_err(broken_tiff)?;
        pages += 1;
        let (other_width, other_height) = decoder.dimensions().map_err(broken_tiff)?;
        ensure!(
            (other_width, other_height) == (width, height),
            "page {pages} is {other_width}x{other_height}, and the first is {width}x{height}; layers must be of one size"
        );
    }
    Ok([width.into(), height.into(), pages])
}

fn read_page(decoder: &mut Decoder<impl BufRead + Seek>, converter: &mut Converter, progress: &Progress) -> Result<()> {
    let (channels, bits) = match decoder.colortype().map_err(broken_tiff)? {
        ColorType::Gray(bits) => (1, bits),
        ColorType::GrayA(bits) | ColorType::Multiband { bit_depth: bits, num_samples: 2 } => (2, bits),
        ColorType::RGB(bits) => (3, bits),
        ColorType::RGBA(bits) => (4, bits),
        other => bail!("its pixels are {other:?}, which cannot be read; save it as greyscale"),
    };
    ensure!(matches!(bits, 1 | 2 | 4 | 8 | 16 | 32 | 64), "it has {bits} bits to a sample; save it with 8 or 16");
    let layout = decoder.image_buffer_layout().map_err(broken_tiff)?;
    let mut bytes: Vec<u8> = memory::zeroed(layout.complete_len, "reading a page of it")?;
    decoder.read_image_bytes(&mut bytes).map_err(broken_tiff)?;

    let format = SampleFormat::new(layout.sample_format, bits)?;
    let [width, height, _] = converter.cells.size();
    let row_stride = layout.row_stride.context("it has no pixels")?.get();
    let plane_stride = layout.plane_stride.map_or(0, |stride| stride.get());
    let mut samples = Vec::new();
    for y in 0..height {
        samples.clear();
        for x in 0..width {
            for channel in 0..channels {
                // A planar file holds each channel as a picture of its own.
                let (plane, index) = if layout.planes > 1 { (channel, x) } else { (0, x * channels + channel) };
                let row = bytes.get(plane * plane_stride + y * row_stride..).unwrap_or_default();
                samples.push(format.sample(row, index).context("its pixels do not match its size")?);
            }
        }
        converter.add_row(&samples, channels, format.white())?;
        progress.check()?;
    }
    Ok(())
}

/// How a TIFF stores one channel of a pixel.
#[derive(Clone, Copy)]
enum SampleFormat {
    Unsigned { bits: u8 },
    Signed { bits: u8 },
    Float32,
    Float64,
}

impl SampleFormat {
    fn new(format: tiff::tags::SampleFormat, bits: u8) -> Result<Self> {
        match (format, bits) {
            (tiff::tags::SampleFormat::Uint, _) => Ok(Self::Unsigned { bits }),
            (tiff::tags::SampleFormat::Int, 8..) => Ok(Self::Signed { bits }),
            (tiff::tags::SampleFormat::IEEEFP, 32) => Ok(Self::Float32),
            (tiff::tags::SampleFormat::IEEEFP, 64) => Ok(Self::Float64),
            _ => bail!("its kind of sample cannot be read; save it with integers, or with floats of 32 bits"),
        }
    }

    fn white(self) -> f64 {
        match self {
            Self::Unsigned { bits } => 2f64.powi(bits.into()) - 1.0,
            Self::Signed { bits } => 2f64.powi(i32::from(bits) - 1) - 1.0,
            Self::Float32 | Self::Float64 => 1.0,
        }
    }

    /// Sample number `index` of a row that the decoder has put into this machine's byte order.
    fn sample(self, row: &[u8], index: usize) -> Option<f64> {
        fn item<const N: usize>(row: &[u8], index: usize) -> Option<[u8; N]> {
            row.as_chunks().0.get(index).copied()
        }
        Some(match self {
            Self::Unsigned { bits: bits @ ..=8 } => {
                let first_bit = index * usize::from(bits);
                ((row.get(first_bit / 8)? << (first_bit % 8)) >> (8 - bits)).into()
            }
            Self::Unsigned { bits: 16 } => u16::from_ne_bytes(item(row, index)?).into(),
            Self::Unsigned { bits: 32 } => u32::from_ne_bytes(item(row, index)?).into(),
            Self::Unsigned { .. } => u64::from_ne_bytes(item(row, index)?) as f64,
            Self::Signed { bits: 8 } => i8::from_ne_bytes(item(row, index)?).into(),
            Self::Signed { bits: 16 } => i16::from_ne_bytes(item(row, index)?).into(),
            Self::Signed { bits: 32 } => i32::from_ne_bytes(item(row, index)?).into(),
            Self::Signed { .. } => i64::from_ne_bytes(item(row, index)?) as f64,
            Self::Float32 => f32::from_ne_bytes(item(row, index)?).into(),
            Self::Float64 => f64::from_ne_bytes(item(row, index)?),
        })
    }
}
