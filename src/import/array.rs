//! Reads raw numbers of any type as cells, so that an `.npy` and a TIFF stack of the same values give the same maze.

use super::binarise::{Binariser, Number};
use super::reading::Reading;
use crate::error::{Result, ensure};
use crate::maze::BitVolume;

/// The type of an array's values, which NumPy calls its dtype.
#[derive(Clone, Copy, PartialEq)]
pub struct DataType {
    /// `b` for boolean, `i` for signed, `u` for unsigned or `f` for float.
    pub kind: char,
    /// 1, 2, 4 or 8.
    pub item_bytes: usize,
    pub is_big_endian: bool,
}

/// Calls a generic function with one more argument, which decodes the little-endian bytes of a value of this type.
macro_rules! with_decoder {
    ($data_type:expr, $function:path, $($argument:expr),+) => {
        match ($data_type.kind, $data_type.item_bytes) {
            ('b', _) => $function($($argument),+, |[byte]| u8::from(byte != 0)),
            ('u', 1) => $function($($argument),+, u8::from_le_bytes),
            ('u', 2) => $function($($argument),+, u16::from_le_bytes),
            ('u', 4) => $function($($argument),+, u32::from_le_bytes),
            ('u', _) => $function($($argument),+, u64::from_le_bytes),
            ('i', 1) => $function($($argument),+, i8::from_le_bytes),
            ('i', 2) => $function($($argument),+, i16::from_le_bytes),
            ('i', 4) => $function($($argument),+, i32::from_le_bytes),
            ('i', _) => $function($($argument),+, i64::from_le_bytes),
            (_, 2) => $function($($argument),+, f16_from_le_bytes),
            (_, 4) => $function($($argument),+, f32::from_le_bytes),
            _ => $function($($argument),+, f64::from_le_bytes),
        }
    };
}

impl DataType {
    /// The threshold as NumPy would compare it with these values.
    pub fn threshold(self, reading: &Reading<'_>) -> Option<f64> {
        let is_rounded = self.kind == 'f' && !reading.conventions.keeps_threshold_exact;
        let threshold = reading.options.threshold?;
        Some(if is_rounded { round_to_float(threshold, self.item_bytes) } else { threshold })
    }

    pub fn floats(self, bytes: &[u8]) -> Vec<f64> {
        fn floats<T: Number, const N: usize>(from: DataType, bytes: &[u8], decode: impl Fn([u8; N]) -> T) -> Vec<f64> {
            let mut values = Vec::new();
            from.decode_into(&mut values, bytes, |item| decode(item).as_float());
            values
        }
        with_decoder!(self, floats, self, bytes)
    }

    fn decode_into<T, const N: usize>(self, values: &mut Vec<T>, bytes: &[u8], decode: impl Fn([u8; N]) -> T) {
        let items = bytes.as_chunks::<N>().0.iter();
        values.clear();
        if self.is_big_endian {
            values.extend(items.map(|item| decode(std::array::from_fn(|index| item[N - 1 - index]))));
        } else {
            values.extend(items.map(|&item| decode(item)));
        }
    }
}

pub struct Array {
    pub data_type: DataType,
    /// The number of cells along x, y and z.
    pub size: [u64; 3],
    /// Whether z changes fastest in the file, and not x.
    pub is_fortran: bool,
    /// Whether the last axis could be colour. The array is then a volume only if it holds nothing but 0 and 1.
    pub may_be_picture: bool,
}

/// Fills its argument with the next line of an array, which runs along the axis that changes fastest.
type NextLine<'a> = &'a mut dyn FnMut(&mut [u8]) -> Result<()>;

impl Array {
    /// Values above the threshold are walls. Without one, there may be at most two values, and the higher is wall.
    pub fn read(&self, reading: &Reading<'_>, next_line: NextLine<'_>) -> Result<BitVolume> {
        with_decoder!(self.data_type, Self::read_as, self, reading, next_line)
    }

    fn read_as<T: Number, const N: usize>(
        &self,
        reading: &Reading<'_>,
        next_line: NextLine<'_>,
        decode: impl Fn([u8; N]) -> T,
    ) -> Result<BitVolume> {
        let mut binariser = Binariser::new(self.size, self.data_type.threshold(reading), reading)?;
        let [width, height, depth] = self.size.map(|side| side as usize);
        let line_length = if self.is_fortran { depth } else { width };
        let mut bytes = vec![0; line_length * N];
        let mut values = Vec::new();
        for line in 0..width * height * depth / line_length {
            next_line(&mut bytes)?;
            self.data_type.decode_into(&mut values, &bytes, &decode);
            ensure!(
                !self.may_be_picture || values.iter().all(|value| matches!(value.as_float(), 0.0 | 1.0)),
                "its last axis of length {width} may be the colours of a picture. If so, open the picture itself; if it is a \
                 volume, save its walls as booleans"
            );
            if self.is_fortran {
                binariser.add_pillar([line / height, line % height], &values)?;
            } else {
                binariser.add_row(line, &values)?;
            }
        }
        Ok(binariser.finish())
    }
}

/// Rounds a threshold to a float type of this many bytes, as NumPy does before it compares. Otherwise a stored 0.1,
/// which is a little more than a tenth, would be above a threshold of 0.1.
fn round_to_float(threshold: f64, float_bytes: usize) -> f64 {
    const F16_FRACTION_BITS: f64 = 10.0;
    const F16_MIN_EXPONENT: f64 = -14.0;
    const F16_MAX: f64 = 65_504.0;
    match float_bytes {
        2 => {
            let exponent = threshold.abs().log2().floor().max(F16_MIN_EXPONENT);
            let step = (exponent - F16_FRACTION_BITS).exp2();
            let rounded = (threshold / step).round_ties_even() * step;
            if rounded.abs() > F16_MAX { f64::INFINITY.copysign(threshold) } else { rounded }
        }
        4 => (threshold as f32).into(),
        _ => threshold,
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
