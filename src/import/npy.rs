//! NumPy's `.npy`, of any boolean, integer or float type, byte order and memory order.

use std::fmt::Display;
use std::io::Read;

use anyhow::{Context, Result, bail, ensure};

use crate::actionable::ActionableError;
use crate::maze::{BitVolume, set_bits};
use crate::progress::Progress;

pub const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER_BYTES: usize = 1 << 16;

struct Header {
    kind: char,
    item_bytes: usize,
    is_big_endian: bool,
    is_fortran: bool,
    /// Along x, y and z.
    size: [u64; 3],
    /// Of all that comes before the values.
    bytes: u64,
}

impl Header {
    fn read(source: &mut impl Read) -> Result<Self> {
        let mut take = |count: usize| {
            let mut bytes = vec![0; count];
            source.read_exact(&mut bytes).ok().context("it is cut short within its header").map(|()| bytes)
        };
        let version = take(8)?[6];
        ensure!((1..=3).contains(&version), "it is of .npy version {version}, and the newest known is 3");
        let length = take(if version == 1 { 2 } else { 4 })?;
        let text_bytes = length.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte));
        ensure!(
            text_bytes <= MAX_HEADER_BYTES,
            "its header claims {text_bytes} bytes, past the limit of {MAX_HEADER_BYTES}"
        );
        let text = String::from_utf8_lossy(&take(text_bytes)?).replace('"', "'").replace(char::is_whitespace, "");
        let after = |key: &str| Some(text.split_once(&format!("'{key}':"))?.1);
        let broken = || "its header is broken";

        let descr = after("descr").with_context(broken)?;
        let descr = descr.strip_prefix('\'').context("it holds records, and not plain numbers; save one field")?;
        let descr = descr.split('\'').next().unwrap_or_default();
        let mut symbols = descr.trim_start_matches(['<', '>', '|', '=']).chars();
        let (kind, item_bytes) = (symbols.next().with_context(broken)?, symbols.as_str().parse().unwrap_or(0));
        match (kind, item_bytes) {
            ('b', 1) | ('i' | 'u', 1 | 2 | 4 | 8) | ('f', 2 | 4 | 8) => {}
            ('O', _) => bail!("it holds Python objects, and not plain numbers; save it with astype(bool)"),
            ('f', _) => bail!("it holds long doubles, which differ between machines; save it with astype(float)"),
            _ => bail!("its type {} is not boolean, integer or float", crate::error::quoted(descr)),
        }

        let sides = after("shape").and_then(|rest| rest.strip_prefix('(')?.split_once(')')).with_context(broken)?.0;
        let sides = sides.split_terminator(',').map(|side| side.trim_end_matches('L').parse());
        let size = match sides.collect::<Result<Vec<u64>, _>>().ok().with_context(broken)?[..] {
            [y, x] => [x, y, 1],
            [z, y, x] => [x, y, z],
            ref other => bail!("it has {} dimensions, and a volume has the shape (z, y, x) or (y, x)", other.len()),
        };
        let is_fortran = after("fortran_order").with_context(broken)?.starts_with("True");
        let bytes = (8 + length.len() + text_bytes) as u64;
        Ok(Self { kind, item_bytes, is_big_endian: descr.starts_with('>'), is_fortran, size, bytes })
    }
}

trait Number: Copy + PartialOrd + Default + Display {
    fn as_float(self) -> f64;
}

macro_rules! numbers {
    ($($type:ty),+) => {$(
        impl Number for $type {
            fn as_float(self) -> f64 {
                self as f64
            }
        }
    )+};
}

numbers!(u8, u16, u32, u64, i8, i16, i32, i64, f32, f64);

fn half_float(bytes: [u8; 2]) -> f32 {
    let bits = u32::from(u16::from_le_bytes(bytes));
    // Moved into an f32, it only has the wrong bias, unless its exponent is full.
    let full_exponent = if bits & 0x7C00 == 0x7C00 { 0x7F80_0000 } else { 0 };
    f32::from_bits((bits & 0x8000) << 16 | (bits & 0x7FFF) << 13 | full_exponent) * 2f32.powi(112)
}

/// Turns values into bits: above the threshold, or else different from the first value.
struct Sorter<T> {
    threshold: Option<f64>,
    seen: Vec<T>,
}

impl<T: Number> Sorter<T> {
    #[inline]
    fn word(&mut self, values: &[T]) -> Result<u64> {
        #[inline]
        fn bits<T: Copy>(values: &[T], test: impl Fn(T) -> bool) -> u64 {
            values.iter().enumerate().fold(0, |word, (bit, &value)| word | u64::from(test(value)) << bit)
        }
        if let Some(threshold) = self.threshold {
            return Ok(bits(values, |value| value.as_float() > threshold));
        }
        let is_among = |[first, second]: [T; 2]| {
            values.iter().fold(true, |all, &value| all & ((value == first) | (value == second)))
        };
        if !self.seen.first().zip(self.seen.last()).is_some_and(|(&first, &second)| is_among([first, second])) {
            for &value in values {
                ensure!(!value.as_float().is_nan(), ActionableError::ArrayHasNan);
                self.seen.extend((!self.seen.contains(&value)).then_some(value));
                if let [first, second, third] = self.seen[..] {
                    let examples = [first, second, third].map(|value| value.to_string());
                    bail!(ActionableError::ArrayHasManyValues { examples });
                }
            }
        }
        let first = self.seen[0];
        Ok(bits(values, |value| value != first))
    }

    fn is_first_wall(&self) -> bool {
        match self.seen[..] {
            [lone] => lone != T::default(),
            [first, second] => first > second,
            _ => false,
        }
    }
}

struct Reader<'a, R> {
    source: R,
    header: Header,
    threshold: Option<f64>,
    progress: &'a Progress,
}

impl<R: Read> Reader<'_, R> {
    fn cells<T: Number, const N: usize>(
        mut self,
        mut cells: BitVolume,
        decode: impl Fn([u8; N]) -> T,
    ) -> Result<BitVolume> {
        let ([width, height, depth], columns) = (cells.size(), cells.words_per_row());
        let (length, lines) = if self.header.is_fortran { (depth, width * height) } else { (width, height * depth) };
        let (mut bytes, mut values) = (vec![0; length * N], Vec::new());
        let mut sorter = Sorter { threshold: self.threshold, seen: Vec::new() };
        self.progress.begin("Reading", lines as u64);
        for line in 0..lines {
            self.source.read_exact(&mut bytes)?;
            if self.header.is_big_endian {
                bytes.as_chunks_mut::<N>().0.iter_mut().for_each(|item| item.reverse());
            }
            values.clear();
            values.extend(bytes.as_chunks::<N>().0.iter().map(|&item| decode(item)));
            for (column, values) in values.chunks(64).enumerate() {
                let word = sorter.word(values)?;
                if self.header.is_fortran {
                    set_bits(word).for_each(|bit| {
                        cells.set([line / height, line % height, 64 * column + bit].map(|part| part as i32), true)
                    });
                } else {
                    cells.words_mut()[line * columns + column] = word;
                }
            }
            self.progress.advance(1)?;
        }
        if sorter.is_first_wall() {
            cells.invert();
        }
        Ok(cells)
    }
}

/// `length` is that of the whole file.
pub fn read(mut source: impl Read, length: u64, threshold: Option<f64>, progress: &Progress) -> Result<BitVolume> {
    let header = Header::read(&mut source)?;
    BitVolume::check_limits(header.size)?;
    let (needed, held) =
        (header.size.iter().product::<u64>() * header.item_bytes as u64, length.saturating_sub(header.bytes));
    ensure!(held >= needed, "it is cut short: its shape needs {needed} bytes, and it has {held}");
    let (cells, kind) = (BitVolume::within_limits(header.size)?, (header.kind, header.item_bytes));
    let reader = Reader { source, header, threshold, progress };
    match kind {
        ('b', _) => reader.cells(cells, |[byte]| u8::from(byte != 0)),
        ('u', 1) => reader.cells(cells, u8::from_le_bytes),
        ('u', 2) => reader.cells(cells, u16::from_le_bytes),
        ('u', 4) => reader.cells(cells, u32::from_le_bytes),
        ('u', _) => reader.cells(cells, u64::from_le_bytes),
        ('i', 1) => reader.cells(cells, i8::from_le_bytes),
        ('i', 2) => reader.cells(cells, i16::from_le_bytes),
        ('i', 4) => reader.cells(cells, i32::from_le_bytes),
        ('i', _) => reader.cells(cells, i64::from_le_bytes),
        (_, 2) => reader.cells(cells, half_float),
        (_, 4) => reader.cells(cells, f32::from_le_bytes),
        _ => reader.cells(cells, f64::from_le_bytes),
    }
}
