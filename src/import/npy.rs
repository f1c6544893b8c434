//! Reads NumPy's `.npy`, of any boolean, integer or float type, byte order and memory order.
//!
//! The format is parsed here, and not by a crate, so that a damaged or huge file gives an error that names the cause.
//! The header's length and the array's shape are checked against limits, and the shape against the file's length,
//! before memory is allocated for them. (`npyz` 0.9, which the tests use, allocates whatever length a header claims.)
//! The values are then streamed into bits a line at a time, so the array is never in memory, and each line reports
//! progress and can be cancelled.

use std::io::Read;

use anyhow::{Context, Result, bail, ensure};

use super::binarise::{Binariser, Number, round_to_float};
use super::warning::ImportWarning;
use crate::error::quoted;
use crate::maze::{BitVolume, ReadOptions, set_bits};
use crate::progress::Progress;

pub const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER_BYTES: usize = 1 << 16;

/// Reads an array as cells. `length` is that of the whole file, in bytes.
///
/// Values above the threshold are walls. Without one, the array may have at most two values, and the higher is wall.
pub fn read(
    mut source: impl Read,
    length: u64,
    options: &ReadOptions,
    warnings: &mut Vec<ImportWarning>,
    progress: &Progress,
) -> Result<BitVolume> {
    let header = Header::read(&mut source)?;
    let DataType { kind, item_bytes, .. } = header.data_type;
    BitVolume::check_limits(header.size)?;
    let needed = header.size.iter().product::<u64>() * item_bytes as u64;
    let available = length.saturating_sub(header.data_offset);
    ensure!(available >= needed, "it is cut short: its shape needs {needed} bytes, and it has {available}");
    warnings.extend(header.picture_warning());
    let mut threshold = options.threshold;
    if kind == 'f' && !options.as_version_2 {
        threshold = threshold.map(|threshold| round_to_float(threshold, item_bytes));
    }

    let cells = BitVolume::within_limits(header.size)?;
    let reader = Reader { source, header, threshold, progress };
    // `DataType::parse` lets only these pairs through.
    match (kind, item_bytes) {
        ('b', _) => reader.fill(cells, |[byte]| u8::from(byte != 0)),
        ('u', 1) => reader.fill(cells, u8::from_le_bytes),
        ('u', 2) => reader.fill(cells, u16::from_le_bytes),
        ('u', 4) => reader.fill(cells, u32::from_le_bytes),
        ('u', _) => reader.fill(cells, u64::from_le_bytes),
        ('i', 1) => reader.fill(cells, i8::from_le_bytes),
        ('i', 2) => reader.fill(cells, i16::from_le_bytes),
        ('i', 4) => reader.fill(cells, i32::from_le_bytes),
        ('i', _) => reader.fill(cells, i64::from_le_bytes),
        (_, 2) => reader.fill(cells, f16_from_le_bytes),
        (_, 4) => reader.fill(cells, f32::from_le_bytes),
        _ => reader.fill(cells, f64::from_le_bytes),
    }
}

const BROKEN_HEADER: &str = "its header is broken";

struct Header {
    data_type: DataType,
    /// Whether z changes fastest in the file, and not x.
    is_fortran: bool,
    /// The number of cells along x, y and z.
    size: [u64; 3],
    /// The number of bytes before the first value.
    data_offset: u64,
}

impl Header {
    /// Reads the magic, the version, a length, and a Python dictionary of that length, such as
    /// `{'descr': '<i4', 'fortran_order': False, 'shape': (2, 3), }`.
    fn read(source: &mut impl Read) -> Result<Self> {
        const MAGIC_AND_VERSION_BYTES: usize = MAGIC.len() + 2;
        let version = read_header_bytes(source, MAGIC_AND_VERSION_BYTES)?[MAGIC.len()];
        ensure!((1..=3).contains(&version), "it is of .npy version {version}, and the newest known is 3");
        let length_field = read_header_bytes(source, if version == 1 { 2 } else { 4 })?;
        let text_bytes = length_field.iter().rev().fold(0, |number, &byte| (number << 8) | usize::from(byte));
        ensure!(
            text_bytes <= MAX_HEADER_BYTES,
            "its header claims {text_bytes} bytes, past the limit of {MAX_HEADER_BYTES}"
        );
        let text = read_header_bytes(source, text_bytes)?;
        let dictionary = String::from_utf8_lossy(&text).replace('"', "'").replace(char::is_whitespace, "");
        let text_after = |key: &str| -> Result<&str> {
            let (_, rest) = dictionary.split_once(&format!("'{key}':")).context(BROKEN_HEADER)?;
            Ok(rest)
        };
        let shape = parse_shape(text_after("shape")?)?;
        Ok(Self {
            data_type: DataType::parse(text_after("descr")?)?,
            size: size_of_shape(&shape)?,
            is_fortran: text_after("fortran_order")?.starts_with("True"),
            data_offset: (MAGIC_AND_VERSION_BYTES + length_field.len() + text_bytes) as u64,
        })
    }

    /// An array of shape (y, x, channels) from an image library would be read as a thin slab.
    fn picture_warning(&self) -> Option<ImportWarning> {
        let [channels, width, height] = self.size;
        let is_like_picture = matches!(channels, 1 | 3 | 4) && width.min(height) > channels;
        is_like_picture.then_some(ImportWarning::MayBeImage { channels })
    }
}

fn read_header_bytes(source: &mut impl Read, count: usize) -> Result<Vec<u8>> {
    let mut bytes = vec![0; count];
    if source.read_exact(&mut bytes).is_err() {
        bail!("it is cut short within its header");
    }
    Ok(bytes)
}

/// Parses the tuple that `text` starts with.
fn parse_shape(text: &str) -> Result<Vec<u64>> {
    let text = text.strip_prefix('(').context(BROKEN_HEADER)?;
    let (tuple, _) = text.split_once(')').context(BROKEN_HEADER)?;
    // Python 2 wrote an L after a long integer.
    let sides = tuple.split_terminator(',').map(|side| side.trim_end_matches('L').parse());
    let Ok(sides) = sides.collect::<Result<Vec<u64>, _>>() else { bail!(BROKEN_HEADER) };
    Ok(sides)
}

/// The size along x, y and z. Of more than three axes, those of length 1 are dropped.
fn size_of_shape(shape: &[u64]) -> Result<[u64; 3]> {
    let mut sides = shape.to_vec();
    if sides.len() > 3 {
        sides.retain(|&side| side != 1);
        while sides.len() < 2 {
            sides.insert(0, 1);
        }
    }
    match sides[..] {
        [y, x] => Ok([x, y, 1]),
        [z, y, x] => Ok([x, y, z]),
        _ => bail!("it has {} dimensions, and a volume has the shape (z, y, x) or (y, x)", shape.len()),
    }
}

/// The type of an array's values, which NumPy calls its dtype.
#[derive(Clone, Copy)]
struct DataType {
    /// `b` for boolean, `i` for signed, `u` for unsigned or `f` for float.
    kind: char,
    item_bytes: usize,
    is_big_endian: bool,
}

impl DataType {
    /// Parses the string that `text` starts with, such as `'<i4'`.
    fn parse(text: &str) -> Result<Self> {
        let text = text.strip_prefix('\'').context("it holds records, and not plain numbers; save one field")?;
        let descr = text.split('\'').next().unwrap_or_default();
        let mut symbols = descr.trim_start_matches(['<', '>', '|', '=']).chars();
        let kind = symbols.next().context(BROKEN_HEADER)?;
        let item_bytes = symbols.as_str().parse().unwrap_or(0);
        match (kind, item_bytes) {
            ('b', 1) | ('i' | 'u', 1 | 2 | 4 | 8) | ('f', 2 | 4 | 8) => {}
            ('O', _) => bail!("it holds Python objects, and not plain numbers; save it with astype(bool)"),
            ('f', _) => bail!("it holds long doubles, which differ between machines; save it with astype(float)"),
            _ => bail!("its type {} is not boolean, integer or float", quoted(descr)),
        }
        Ok(Self { kind, item_bytes, is_big_endian: descr.starts_with('>') })
    }
}

/// A source whose header has been read.
struct Reader<'a, R> {
    source: R,
    header: Header,
    threshold: Option<f64>,
    progress: &'a Progress,
}

impl<R: Read> Reader<'_, R> {
    /// Reads all values into `cells`, which starts empty. `decode` takes the little-endian bytes of one value.
    fn fill<T: Number, const N: usize>(
        mut self,
        mut cells: BitVolume,
        decode: impl Fn([u8; N]) -> T,
    ) -> Result<BitVolume> {
        let [width, height, depth] = cells.size();
        let columns = cells.words_per_row();
        // A line runs along the axis that changes fastest in the file.
        let line_length = if self.header.is_fortran { depth } else { width };
        let line_count = if self.header.is_fortran { width * height } else { height * depth };
        let mut bytes = vec![0; line_length * N];
        let mut values = Vec::new();
        let mut binariser = Binariser::new(self.threshold);
        self.progress.begin("Reading", line_count as u64);
        for line in 0..line_count {
            self.source.read_exact(&mut bytes)?;
            let (items, _) = bytes.as_chunks_mut::<N>();
            if self.header.data_type.is_big_endian {
                for item in items.iter_mut() {
                    item.reverse();
                }
            }
            values.clear();
            values.extend(items.iter().map(|&item| decode(item)));
            for (column, values) in values.chunks(64).enumerate() {
                let word = binariser.word(values)?;
                if self.header.is_fortran {
                    for bit in set_bits(word) {
                        let cell = [line / height, line % height, 64 * column + bit];
                        cells.set(cell.map(|coordinate| coordinate as i32), true);
                    }
                } else {
                    cells.words_mut()[line * columns + column] = word;
                }
            }
            self.progress.advance(1)?;
        }
        if binariser.needs_inverting() {
            cells.invert();
        }
        Ok(cells)
    }
}

/// Widens an IEEE 754 half-precision float.
fn f16_from_le_bytes(bytes: [u8; 2]) -> f32 {
    const F16_EXPONENT_MASK: u32 = 0x7C00;
    const F32_EXPONENT_MASK: u32 = 0x7F80_0000;
    const BIAS_DIFFERENCE: i32 = 127 - 15;
    let bits = u32::from(u16::from_le_bytes(bytes));
    let sign = (bits & 0x8000) << 16;
    let magnitude = (bits & 0x7FFF) << 13;
    // Moved into an f32, it only has the wrong bias, unless its exponent is full, which means infinity or NaN.
    let full_exponent = if (bits & F16_EXPONENT_MASK) == F16_EXPONENT_MASK { F32_EXPONENT_MASK } else { 0 };
    f32::from_bits(sign | magnitude | full_exponent) * 2f32.powi(BIAS_DIFFERENCE)
}
