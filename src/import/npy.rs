//! Reads NumPy's `.npy`, of any boolean, integer or float type, byte order and memory order.
//!
//! The format is parsed here, and not by a crate, so that a damaged or huge file gives an error that names the cause.
//! The header's length and the array's shape are checked against limits, and the shape against the file's length,
//! before memory is allocated for them. (`npyz` 0.9, which the tests use, allocates whatever length a header claims.)
//! The values are then streamed into bits a line at a time, so the array is never in memory, and each line reports
//! progress and can be cancelled.

use std::io::Read;

use super::array::{Array, DataType};
use super::reading::Reading;
use crate::error::{Context, Result, bail, ensure, quoted};
use crate::maze::BitVolume;

pub const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER_BYTES: usize = 1 << 16;

/// Reads an array as cells. `length` is that of the whole file, in bytes.
pub fn read(mut source: impl Read, length: u64, reading: &Reading<'_>) -> Result<BitVolume> {
    let Header { data_type, is_fortran, size, data_offset } = Header::read(&mut source)?;
    BitVolume::check_limits(size)?;
    let needed = size.iter().product::<u64>() * data_type.item_bytes as u64;
    let available = length.saturating_sub(data_offset);
    ensure!(available >= needed, "it is cut short: its shape needs {needed} bytes, and it has {available}");
    let may_be_picture = matches!(size, [1 | 3 | 4, _, depth] if depth > 1) && !reading.conventions.is_literal;
    Array { data_type, size, is_fortran, may_be_picture }.read(reading, &mut |line| Ok(source.read_exact(line)?))
}

const BROKEN_HEADER: &str = "its header is broken";

struct Header {
    data_type: DataType,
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
    let Ok(sides) = sides.collect::<Result<Vec<u64>, _>>() else { bail!("{BROKEN_HEADER}") };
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
