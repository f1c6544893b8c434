//! The latest layers of a maze, which backtracking may still change or read. Threads share them in a ring buffer.
//!
//! Each layer has the outside cells that contexts read: two rows before it, one after it, and a word at each end of a
//! row. No two threads are ever at the same rows, so relaxed loads and stores are enough; the relay orders them.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::method::{LAYERS_UP, REACH};
use super::search::{CENTRE_BIT, RowChange, Surroundings, Window};
use crate::error::Result;
use crate::maze::bit_volume::inside_mask;
use crate::maze::border::Border;
use crate::maze::generate::relay::Claim;
use crate::maze::generate::totals::CellTotals;
use crate::maze::recipe::Fill;
use crate::memory;

const ROWS_BEFORE: i64 = 2;
const ROWS_AFTER: i64 = 1;
/// A thread reads its own layer, those that a trial may change, and one above those.
const LAYERS_IN_USE: usize = LAYERS_UP as usize + 2;

/// A trial makes rows again up to two beyond its reach, and reads one more.
pub type TrialRows = Claim<{ REACH as u32 + 3 }>;

/// The words of a thread's own layer, and of those above it.
pub type LayersInUse<'a> = [&'a [Word]; LAYERS_IN_USE];

pub struct LayerRing {
    pub border: Border,
    layers: Vec<Vec<Word>>,
    /// The number of words from one row to the next.
    pub stride: usize,
}

/// 64 cells of a row. The fields are those of a [`Window`].
#[derive(Default)]
pub struct Word {
    pub walls: Bits,
    pub coins: Bits,
    pub conflicts: Bits,
    pub free: Bits,
    /// The coins that are the opposite of the seed's.
    pub flipped: Bits,
}

#[derive(Default)]
pub struct Bits(AtomicU64);

impl Bits {
    #[inline]
    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }

    #[inline]
    pub fn set(&self, bits: u64) {
        self.0.store(bits, Relaxed);
    }
}

impl LayerRing {
    /// A ring for this many threads, which holds the lid.
    pub fn new(border: Border, threads: usize) -> Result<Self> {
        let stride = border.words_per_row() + 2;
        let word_count = stride * (border.rows_per_layer + (ROWS_BEFORE + ROWS_AFTER) as usize);
        let layer_count = LAYERS_IN_USE + threads - 1;
        let bytes = layer_count * word_count * size_of::<Word>();
        memory::check_available(bytes as u64, "the layers that backtracking keeps")?;
        let new_layer = |_| (0..word_count).map(|_| Word::default()).collect();
        let ring = Self { border, layers: (0..layer_count).map(new_layer).collect(), stride };
        ring.start_layer(-1);
        for y in 0..border.rows_per_layer as i64 {
            for (column, word) in ring.start_row(y, -1).iter().enumerate() {
                word.walls.set(border.extend(border.above(column, y, -1), column as i64, y, -1));
                word.free.set(if border.top == Fill::Random { inside_mask(border.width, column) } else { 0 });
            }
        }
        Ok(ring)
    }

    #[inline]
    fn layer(&self, z: i64) -> &[Word] {
        &self.layers[z.rem_euclid(self.layers.len() as i64) as usize]
    }

    /// The index of the outside word before a row.
    #[inline]
    pub fn row_start(&self, y: i64) -> usize {
        (y + ROWS_BEFORE) as usize * self.stride
    }

    /// A row with its two outside words.
    #[inline]
    pub fn row(&self, y: i64, z: i64) -> &[Word] {
        &self.layer(z)[self.row_start(y)..][..self.stride]
    }

    /// Fills in the rows beside a new layer.
    pub fn start_layer(&self, z: i64) {
        let height = self.border.rows_per_layer as i64;
        for y in (-ROWS_BEFORE..0).chain(height..height + ROWS_AFTER) {
            for (word, column) in self.row(y, z).iter().zip(-1..) {
                word.walls.set(self.border.beside(column, y, z));
            }
        }
    }

    /// Gives a new row its coins and the words at its ends, and returns the words between those.
    #[inline]
    pub fn start_row(&self, y: i64, z: i64) -> &[Word] {
        let row = self.row(y, z);
        let columns = self.stride - 2;
        row[0].walls.set(self.border.beside(-1, y, z));
        row[columns + 1].walls.set(self.border.beside(columns as i64, y, z));
        for (word, column) in row[1..=columns].iter().zip(0..) {
            word.coins.set(self.border.coins(column, y, z));
            word.flipped.set(0);
        }
        &row[1..=columns]
    }

    /// The walls, the conflicts and the flipped coins of each word of a layer.
    pub fn read_layer(&self, z: i64) -> impl Iterator<Item = [u64; 3]> {
        let rows = self.layer(z).chunks(self.stride).skip(ROWS_BEFORE as usize).take(self.border.rows_per_layer);
        rows.flat_map(|row| {
            row[1..row.len() - 1].iter().enumerate().map(|(column, word)| {
                let walls = word.walls.get() & inside_mask(self.border.width, column);
                [walls, word.conflicts.get(), word.free.get() & word.flipped.get()]
            })
        })
    }

    /// Copies a layer's walls, conflicts and flipped coins.
    pub fn copy_layer(&self, z: i64, mut planes: [&mut [u64]; 3]) {
        for (index, words) in self.read_layer(z).enumerate() {
            for (plane, word) in planes.iter_mut().zip(words) {
                plane[index] = word;
            }
        }
    }

    #[inline(always)]
    pub fn totals(&self, z: i64) -> CellTotals {
        let mut totals = CellTotals::default();
        for y in 0..self.border.rows_per_layer as i64 {
            for (column, word) in self.row(y, z)[1..self.stride - 1].iter().enumerate() {
                totals.walls += u64::from((word.walls.get() & inside_mask(self.border.width, column)).count_ones());
                totals.conflicts += u64::from(word.conflicts.get().count_ones());
                totals.flipped_coins += u64::from((word.free.get() & word.flipped.get()).count_ones());
            }
        }
        totals
    }

    /// The layers that the thread which makes layer `z` uses, from that one up.
    pub fn layers_in_use(&self, z: i64) -> LayersInUse<'_> {
        std::array::from_fn(|up| self.layer(z - up as i64))
    }
}

/// The rows around one cell of a ring.
pub struct RingSurroundings<'a> {
    layers: &'a LayersInUse<'a>,
    stride: isize,
    /// The index of the first of the two words that the cell's own window spans.
    index: usize,
    /// Where in that word a window starts.
    shift: u32,
    claim: TrialRows,
}

impl<'a> RingSurroundings<'a> {
    #[inline]
    pub fn new(ring: &LayerRing, layers: &'a LayersInUse<'a>, x: usize, y: i64, claim: TrialRows) -> Self {
        let first_bit = 64 + x - CENTRE_BIT as usize;
        Self {
            layers,
            stride: ring.stride as isize,
            index: ring.row_start(y) + first_bit / 64,
            shift: first_bit as u32 % 64,
            claim,
        }
    }

    #[inline]
    fn words(&self, dy: i32, dz: i32) -> (&Word, &Word) {
        self.claim.assert_holds(dy);
        let pair = &self.layers[-dz as usize][self.index.wrapping_add_signed(dy as isize * self.stride)..][..2];
        (&pair[0], &pair[1])
    }

    #[inline(always)]
    fn read(&self, dy: i32, dz: i32, field: impl Fn(&Word) -> &Bits) -> u32 {
        let (low, high) = self.words(dy, dz);
        let both = (u128::from(field(high).get()) << 64) | u128::from(field(low).get());
        (both >> (self.shift % 64)) as u32
    }

    /// Keeps a trial's changes to a row.
    #[inline(always)]
    pub fn apply(&self, RowChange { dy, dz, inverted }: RowChange) {
        let (low, high) = self.words(dy, dz);
        let invert = |field: fn(&Word) -> &Bits, bits: u32| {
            let wide = u128::from(bits) << self.shift;
            field(low).set(field(low).get() ^ wide as u64);
            field(high).set(field(high).get() ^ (wide >> 64) as u64);
        };
        invert(|word| &word.walls, inverted.walls);
        invert(|word| &word.conflicts, inverted.conflicts);
        invert(|word| &word.free, inverted.free);
        invert(|word| &word.coins, inverted.coins);
        invert(|word| &word.flipped, inverted.coins);
    }
}

/// An atomic load is not optimised away, so the fields that are often needed alone are read alone.
impl Surroundings for RingSurroundings<'_> {
    #[inline(always)]
    fn window(&self, dy: i32, dz: i32) -> Window {
        Window {
            walls: self.walls(dy, dz),
            coins: self.read(dy, dz, |word| &word.coins),
            conflicts: self.read(dy, dz, |word| &word.conflicts),
            free: self.free(dy, dz),
        }
    }

    #[inline(always)]
    fn walls(&self, dy: i32, dz: i32) -> u32 {
        self.read(dy, dz, |word| &word.walls)
    }

    #[inline(always)]
    fn free(&self, dy: i32, dz: i32) -> u32 {
        self.read(dy, dz, |word| &word.free)
    }
}
