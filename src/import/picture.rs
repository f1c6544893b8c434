//! Reads a picture as a maze, with dark for a wall and a cell for each pixel or each square of pixels.

use std::io::{BufRead, Seek};

use super::array::DataType;
use super::binarise::Binariser;
use super::reading::Reading;
use crate::error::{Cause, Choice, Context, Failure, Result, ensure, failed};
use crate::maze::{BitVolume, Reduction, set_bits};
use crate::memory;

pub const PNG_MAGIC: &[u8] = b"\x89PNG";

/// The default colours of our own sections: dark walls, the dark background, light walls, and paths. A section without
/// marks has only two tones, so these are what tells one that lost its scene from a maze.
pub const FIGURE_COLORS: [[u8; 3]; 4] =
    [[0x20, 0x24, 0x2c], [0x14, 0x17, 0x1d], [0xe6, 0xe2, 0xd8], [0xa9, 0xd9, 0xa0]];

/// Turns rows of pixels into the cells of a volume.
pub struct Picture<'a> {
    binariser: Binariser<'a, f64>,
    reading: &'a Reading<'a>,
    /// The number of rows that have been added.
    rows: usize,
    greys: Vec<f64>,
}

impl<'a> Picture<'a> {
    pub fn new(size: [u64; 3], threshold: Option<f64>, reading: &'a Reading<'a>) -> Result<Self> {
        let binariser = Binariser::new(size, threshold, reading)?;
        if let Some(values) = &reading.values {
            values.borrow_mut().is_dark_wall = true;
        }
        Ok(Self { binariser, reading, rows: 0, greys: Vec::new() })
    }

    /// Adds the next row. A pixel has one to four samples: grey or RGB, and perhaps alpha, which is opaque at `white`.
    pub fn add_row(&mut self, samples: &[f64], samples_per_pixel: usize, white: f64) -> Result<()> {
        let pixels = samples.chunks_exact(samples_per_pixel);
        let is_figure_color = |pixel: &[f64]| FIGURE_COLORS.iter().any(|color| pixel[..3] == color.map(f64::from));
        let may_be_figure = self.reading.options.threshold.is_none() && samples_per_pixel >= 3;
        if may_be_figure && pixels.clone().any(is_figure_color) {
            return Err(needs_threshold(
                "it holds no scene, but has the colours of one of our figures; an image editor may have dropped its scene",
            ));
        }

        self.greys.clear();
        self.greys.extend(pixels.map(|pixel| grey(pixel, white)));
        self.rows += 1;
        self.binariser.add_row(self.rows - 1, &self.greys).map_err(|error| match error.cause() {
Cause::Needs(Choice::Threshold) => needs_threshold("it holds no scene, and has more than two grey levels. If it is one of our figures, an image editor has dropped its scene"),
            _ => error,
        })
    }

    pub fn finish(self) -> Result<BitVolume> {
        ensure!(self.binariser.seen().len() != 1, "it holds no scene, and is all of one tone, so it shows no maze");
        let mut pixels = self.binariser.finish();
        // In an array the higher value is a wall, and in a picture the lower one.
        pixels.invert();
        let side = match self.reading.options.pixels_per_cell {
            _ if self.reading.conventions.is_literal => 1,
            Some(side) => side,
            None => square_side(&pixels),
        };
        if side == 1 {
            return Ok(pixels);
        }
        self.reading.reduction.set(Some(Reduction::Squares(side)));
        centres_of_squares(&pixels, side)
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

/// The side of the largest squares that the picture is made of, if it has several of them each way, and else 1.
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
    let has_two_tones = (1..(width * height) as u64).contains(&cells.count());
    if has_two_tones && width.min(height) >= 3 * side { side } else { 1 }
}

/// A cell for each square. Its centre decides, since its edges may be blurred or ruled.
fn centres_of_squares(pixels: &BitVolume, side: usize) -> Result<BitVolume> {
    let [width, height, _] = pixels.size();
    ensure!(
        width % side == 0 && height % side == 0,
        "its {width}x{height} pixels do not divide into squares of {side}"
    );
    let mut cells = BitVolume::new([width / side, height / side, 1])?;
    let centre = |coordinate: i32| coordinate * side as i32 + side as i32 / 2;
    for cell @ [x, y, _] in cells.cells() {
        cells.set(cell, pixels.get([centre(x), centre(y), 0]));
    }
    Ok(cells)
}

pub fn broken_png(error: png::DecodingError) -> Failure {
    failed!("it is a broken PNG ({error})")
}

pub fn read_png(source: impl BufRead + Seek, reading: &Reading<'_>) -> Result<BitVolume> {
    let mut decoder = png::Decoder::new(source);
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(broken_png)?;
    ensure!(!reader.info().is_animated() || reading.conventions.is_literal, "it is an animation; save one frame of it");
    let (width, height) = reader.info().size();
    let mut picture = Picture::new([width.into(), height.into(), 1], reading.options.threshold, reading)?;

    let (color_type, bit_depth) = reader.output_color_type();
    let is_wide = bit_depth == png::BitDepth::Sixteen;
    let data_type = DataType { kind: 'u', item_bytes: if is_wide { 2 } else { 1 }, is_big_endian: true };
    let white = if is_wide { u16::MAX.into() } else { u8::MAX.into() };
    let mut add_row = |bytes: &[u8]| picture.add_row(&data_type.floats(bytes), color_type.samples(), white);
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
    picture.finish()
}

fn needs_threshold(message: &str) -> Failure {
    Failure::new(Cause::Needs(Choice::Threshold), message)
        .flag_hint("to read it as a maze, give the lightest grey of a wall with --threshold")
}
