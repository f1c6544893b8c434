//! Decodes one page of a TIFF into its stored samples.

use tiff_reader::{ByteOrder, Ifd, RasterLayout, TiffFile, filters};

use super::file::broken;
use crate::error::{Context, Result, ensure};
use crate::import::array::DataType;
use crate::memory;

const UNCOMPRESSED: u16 = 1;
const FAX_GROUP_4: u16 = 4;
const YCBCR: u16 = 6;

/// The samples of each pixel lie together, and each fills whole bytes.
pub struct Page {
    pub data_type: DataType,
    layout: RasterLayout,
    bytes: Vec<u8>,
}

impl Page {
    /// Reads the page of a directory, or with `index`, that one of the pages that follow each other behind it.
    pub fn read(file: &TiffFile, directory: &Ifd, index: Option<usize>) -> Result<Self> {
        let layout = directory.raster_layout().map_err(broken)?;
        let length = layout.width * layout.height * layout.samples_per_pixel * layout.bytes_per_sample;
        // Asking the system takes longer than reading a small page.
        if length > 1 << 24 {
            memory::check_available(2 * length as u64, "reading a page of it")?;
        }
        let kind = ['u', 'i', 'f'][usize::from(layout.sample_format) - 1];
        let mut data_type =
            DataType { kind, item_bytes: layout.bytes_per_sample, is_big_endian: cfg!(target_endian = "big") };
        ensure!(layout.bytes_per_sample.is_power_of_two(), "it has {} bits to a sample", layout.bits_per_sample);
        // Some programs give a lone strip no length, or a wrong one.
        let is_one_strip =
            directory.strip_offsets().is_some_and(|offsets| matches!(offsets[..], [offset] if offset > 0))
                && !(1..layout.height).contains(&(directory.rows_per_strip() as usize));
        let index = index.or((is_one_strip && start_of_plain_pages(directory, &layout).is_ok()).then_some(0));
        let bytes = if let Some(index) = index {
            data_type.is_big_endian = file.byte_order() == ByteOrder::BigEndian;
            let start = start_of_plain_pages(directory, &layout)?.saturating_add((index * length) as u64);
            let holds_directory = (start..start.saturating_add(length as u64)).contains(&directory.offset());
            let page = file.source().read_exact_at(start, length).ok().filter(|_| !holds_directory);
            page.context("it is cut short: it has fewer pixels than it says")?
        } else if directory.compression() == FAX_GROUP_4 {
            decode_fax(file, directory, &layout).context("its fax compression cannot be read; save it with LZW")?
        } else {
            file.read_image_bytes_from_ifd(directory)
                .or_else(|error| decode_padded_strips(file, directory, &layout).ok_or_else(|| broken(error)))?
        };
        ensure!(bytes.len() == length, "its pixels do not match its size");
        Ok(Self { data_type, layout, bytes })
    }

    /// The highest level of a picture.
    pub fn white(&self) -> f64 {
        let bits = i32::from(self.layout.bits_per_sample);
        match self.data_type.kind {
            'u' => 2f64.powi(bits) - 1.0,
            'i' => 2f64.powi(bits - 1) - 1.0,
            _ => 1.0,
        }
    }

    fn row_bytes(&self) -> usize {
        self.bytes.len() / self.layout.height
    }

    pub fn rows(&self) -> impl Iterator<Item = Vec<f64>> {
        self.bytes.chunks(self.row_bytes()).map(|row| self.data_type.floats(row))
    }

    pub fn all_pixels(&self, holds: impl Fn(&[f64]) -> bool) -> bool {
        self.rows().all(|row| row.chunks(self.layout.samples_per_pixel).all(&holds))
    }

    /// Whether the first `colors` samples of every pixel are equal.
    pub fn is_grey(&self, colors: usize) -> bool {
        colors == 1 || self.all_pixels(|pixel| pixel[1..colors].iter().all(|&level| level == pixel[0]))
    }

    /// Copies one sample of each pixel in a row.
    pub fn copy_sample(&self, y: usize, sample: usize, line: &mut [u8]) {
        let row = &self.bytes[y * self.row_bytes()..][..self.row_bytes()];
        if self.layout.samples_per_pixel == 1 {
            return line.copy_from_slice(row);
        }
        let item_bytes = self.data_type.item_bytes;
        let items = row.chunks(item_bytes).skip(sample).step_by(self.layout.samples_per_pixel);
        for (target, item) in line.chunks_mut(item_bytes).zip(items) {
            target.copy_from_slice(item);
        }
    }
}

/// Whether the samples of a pixel are stored together, and not in planes.
fn is_interleaved(layout: &RasterLayout) -> bool {
    layout.samples_per_pixel == 1 || layout.planar_configuration == 1
}

/// Where the pages of a single directory start, if they are stored as they are, without a gap.
fn start_of_plain_pages(directory: &Ifd, layout: &RasterLayout) -> Result<u64> {
    let offsets = directory.strip_offsets().unwrap_or_default();
    let lengths = directory.strip_byte_counts().unwrap_or_default();
    let has_no_gap = offsets.windows(2).zip(lengths).all(|(pair, length)| pair[0].checked_add(length) == Some(pair[1]));
    let is_recoded =
        layout.predictor != 1 || directory.fill_order() != 1 || directory.photometric_interpretation() == Some(YCBCR);
    let is_plain = !is_recoded
        && directory.compression() == UNCOMPRESSED
        && !layout.is_bit_packed()
        && is_interleaved(layout)
        && has_no_gap;
    let start = offsets.first().copied().filter(|_| is_plain);
    start.context("its one directory stands for several tiled or compressed layers; save it with a page for each layer")
}

fn strips(file: &TiffFile, directory: &Ifd) -> Option<impl Iterator<Item = Option<Vec<u8>>>> {
    let places = directory.strip_offsets()?.into_iter().zip(directory.strip_byte_counts()?);
    Some(
        places
            .map(|(offset, length)| file.source().read_exact_at(offset, length.min(file.source().len()) as usize).ok()),
    )
}

/// Decodes a page whose last strip is filled up to the height of the others, which `tiff-reader` refuses.
fn decode_padded_strips(file: &TiffFile, directory: &Ifd, layout: &RasterLayout) -> Option<Vec<u8>> {
    let row_bytes = layout.width * layout.samples_per_pixel * layout.bytes_per_sample;
    let rows = directory.rows_per_strip() as usize;
    if !is_interleaved(layout) || layout.is_bit_packed() || !(1..layout.height).contains(&rows) {
        return None;
    }
    let mut bytes = Vec::new();
    for strip in strips(file, directory)?.take(layout.height.div_ceil(rows)) {
        let decoded = filters::decompress(directory.compression(), &strip?, 0, None, rows * row_bytes).ok()?;
        bytes.extend(Some(decoded).filter(|decoded| decoded.len() == rows * row_bytes)?);
    }
    bytes.truncate(layout.height * row_bytes);
    let (bits, samples) = (layout.bits_per_sample, layout.samples_per_pixel as u16);
    for row in bytes.chunks_mut(row_bytes) {
        filters::fix_endianness_and_predict(row, bits, samples, file.byte_order(), layout.predictor).ok()?;
    }
    Some(bytes)
}

/// Decodes strips of CCITT Group 4, which image editors choose for black and white.
fn decode_fax(file: &TiffFile, directory: &Ifd, layout: &RasterLayout) -> Option<Vec<u8>> {
    let width = u16::try_from(layout.width).ok()?;
    let mut bytes = Vec::new();
    for strip in strips(file, directory)? {
        let is_lowest_bit_first = directory.fill_order() == 2;
        let strip = strip?.into_iter().map(|byte| if is_lowest_bit_first { byte.reverse_bits() } else { byte });
        let rows = (layout.height - bytes.len() / layout.width).min(directory.rows_per_strip() as usize);
        fax::decoder::decode_g4(strip, width, Some(rows as u16), |changes| {
            bytes.extend(fax::decoder::pels(changes, width).map(|color| u8::from(color == fax::Color::Black)));
        })?;
    }
    Some(bytes)
}
