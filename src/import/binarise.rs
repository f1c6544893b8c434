//! Turns the numbers of an array or a picture into walls and open cells.

use std::fmt::Display;

use super::reading::Reading;
use crate::error::{Cause, Choice, Failure, Result};
use crate::maze::{BitVolume, pack_bits, set_bits};

/// Fills a volume with walls where values are above the threshold, or without one, are the higher of two.
pub struct Binariser<'a, T> {
    /// Without a threshold, these start as the cells that differ from the first. Which is higher is known only later.
    cells: BitVolume,
    threshold: Option<f64>,
    /// The distinct values so far, in the order in which they occur. It stays empty if there is a threshold.
    seen: Vec<T>,
    reading: &'a Reading<'a>,
}

impl<'a, T: Number> Binariser<'a, T> {
    pub fn new(size: [u64; 3], threshold: Option<f64>, reading: &'a Reading<'a>) -> Result<Self> {
        let cells = reading.allocate(size)?;
        if let Some(values) = &reading.values {
            values.borrow_mut().begin(cells.size());
        }
        reading.progress.begin("Reading", size.iter().product());
        Ok(Self { cells, threshold, seen: Vec::new(), reading })
    }

    /// The distinct values, if there is no threshold.
    pub fn seen(&self) -> &[T] {
        &self.seen
    }

    /// Adds the values of a whole row. Rows are numbered through all layers.
    pub fn add_row(&mut self, row: usize, values: &[T]) -> Result<()> {
        let first_word = row * self.cells.words_per_row();
        let test = self.test_for(values)?;
        for (word, values) in self.cells.words_mut()[first_word..].iter_mut().zip(values.chunks(64)) {
            *word = test.word(values);
        }
        let height = self.cells.size()[1];
        self.report(values, |x| [x, row % height, row / height])
    }

    /// Adds the values of all layers at one x and y.
    pub fn add_pillar(&mut self, [x, y]: [usize; 2], values: &[T]) -> Result<()> {
        let test = self.test_for(values)?;
        for (column, values) in values.chunks(64).enumerate() {
            for bit in set_bits(test.word(values)) {
                self.cells.set([x, y, 64 * column + bit].map(|coordinate| coordinate as i32), true);
            }
        }
        self.report(values, |z| [x, y, z])
    }

    fn report(&self, values: &[T], cell_at: impl Fn(usize) -> [usize; 3]) -> Result<()> {
        if let Some(survey) = &self.reading.values {
            let mut survey = survey.borrow_mut();
            for (index, value) in values.iter().enumerate() {
                survey.add(cell_at(index), value.as_float());
            }
        }
        self.reading.progress.advance(values.len() as u64)
    }

    fn test_for(&mut self, values: &[T]) -> Result<Test<T>> {
        if let Some(threshold) = self.threshold {
            return Ok(Test::Above(threshold));
        }
        if !self.has_seen_all(values) {
            self.record_new_values(values)?;
        }
        Ok(Test::DiffersFrom(self.seen[0]))
    }

    #[inline]
    fn has_seen_all(&self, values: &[T]) -> bool {
        let (Some(&first), Some(&last)) = (self.seen.first(), self.seen.last()) else { return false };
        // This has no branch, so that it can be vectorised.
        values.iter().fold(0, |others, &value| others | u8::from((value != first) & (value != last))) == 0
    }

    /// Fails on NaN, or on a third distinct value.
    fn record_new_values(&mut self, values: &[T]) -> Result<()> {
        for &value in values {
            if value.as_float().is_nan() {
                return Err(needs_threshold("it holds NaN".into()));
            }
            if !self.seen.contains(&value) {
                self.seen.push(value);
            }
            if let [first, second, third] = self.seen[..] {
                let [first, second, third] = [first, second, third].map(|value| value.to_string());
                return Err(needs_threshold(format!(
                    "it has more than two values, such as {first}, {second} and {third}"
                )));
            }
        }
        Ok(())
    }

    /// The walls. A lone value is wall unless it is zero.
    pub fn finish(mut self) -> BitVolume {
        let is_first_wall = match self.seen[..] {
            [lone] => lone != T::default(),
            [first, second] => first > second,
            _ => false,
        };
        if is_first_wall {
            self.cells.invert();
        }
        self.cells
    }
}

/// Which values get a bit.
#[derive(Clone, Copy)]
enum Test<T> {
    Above(f64),
    DiffersFrom(T),
}

impl<T: Number> Test<T> {
    /// The bits of up to 64 values.
    #[inline]
    fn word(self, values: &[T]) -> u64 {
        match self {
            Self::Above(threshold) => pack_bits(values, |value| value.as_float() > threshold),
            Self::DiffersFrom(first) => pack_bits(values, |value| value != first),
        }
    }
}

/// A type that an array's values are decoded to.
pub trait Number: Copy + PartialOrd + Default + Display {
    fn as_float(self) -> f64;
}

macro_rules! impl_number {
    ($($type:ty),+) => {$(
        impl Number for $type {
            fn as_float(self) -> f64 {
                self as f64
            }
        }
    )+};
}

impl_number!(u8, u16, u32, u64, i8, i16, i32, i64, f32, f64);

fn needs_threshold(message: String) -> Failure {
    Failure::new(Cause::Needs(Choice::Threshold), message).flag_hint("say what is wall with --threshold")
}
