//! The fast generator for any 3D context: the user's own, or the paper's with lookahead.
//!
//! A band is a single layer here. It is made row by row, and each row in runs of `N` words, which `wide_rules.rs` turns
//! into cells. The rows within reach, of this layer and the two above it, are cached together with the outside cells
//! around them, so that reading a context never has to test for an edge.

use fearless_simd::{Level, dispatch};

use super::band::Band;
use super::relay::Turn;
use super::totals::CellTotals;
use super::wide_rules::{LiveRuleFinder, Planes, WideRules, settle};
use crate::maze::bit_volume::inside_mask;
use crate::maze::border::Border;
use crate::rules::REACH;

/// The number of rows that are cached for each layer.
const CACHED_ROWS: usize = 32;
/// The number of words in a run, unless the maze is narrow.
const LONG_RUN: usize = 8;
/// A maze of up to this many words in a row is made a word at a time.
const MAX_NARROW_COLUMNS: usize = 2;
/// The layers above are read this many rows ahead of the row being made.
const READ_AHEAD: i64 = REACH as i64;

/// Makes a band of one layer and returns its totals, or `None` if it gave up.
pub fn make_band(band: Band<'_>, rules: &WideRules, level: Level, turn: &Turn<'_>) -> Option<CellTotals> {
    if band.border.words_per_row() <= MAX_NARROW_COLUMNS {
        return make_layer::<1>(band, rules, turn);
    }
    dispatch!(level, _simd => make_layer::<LONG_RUN>(band, rules, turn))
}

/// This and its steps must be inlined to get the vector instructions that `dispatch!` chose.
#[inline(always)]
fn make_layer<const N: usize>(mut band: Band<'_>, rules: &WideRules, turn: &Turn<'_>) -> Option<CellTotals> {
    let border = band.border;
    let layer = band.first_layer;
    let z = layer as i64;
    let columns = border.words_per_row();
    let mut cache = RowCache::new(columns, N);
    let mut planes = Planes::<N>::new(rules);
    let mut finder = LiveRuleFinder::new(rules);
    let mut row_walls = vec![0; columns];
    let mut totals = CellTotals::default();

    // The turns before row 0 only fill the cache with the rows that it reads.
    for y in -2 * READ_AHEAD..border.rows_per_layer as i64 {
        cache.read_layers_above(&band, y + READ_AHEAD, turn)?;
        if y < 0 {
            cache.fill_outside_row(border, y, z);
        } else {
            cache.fill_left_end(border, y, z);
            for first_column in (0..columns).step_by(N) {
                let run = Run::<N>::new(border, first_column, y, z);
                planes.load_other_rows(|dy, dz| cache.words_from(-dz, y + i64::from(dy), first_column));
                let live_rules = finder.find(run.inside, &planes);
                let words = &mut cache.words_from_mut(0, y, first_column)[..N + 2];
                let conflicts = settle(live_rules, &mut planes, run.coins, words);
                totals += run.store(&words[1..], conflicts, &mut row_walls, &mut band);
            }
            cache.fill_right_end(border, y, z, row_walls[columns - 1]);
            band.buffers[(layer % 2) as usize].write(y as usize, &row_walls, turn);
        }
        turn.go_on(totals.conflicts)?;
    }
    Some(totals)
}

/// `N` consecutive words of a row, which are made at once.
struct Run<const N: usize> {
    first_column: usize,
    y: usize,
    /// A mask of the cells that lie inside the maze.
    inside: [u64; N],
    coins: [u64; N],
}

impl<const N: usize> Run<N> {
    #[inline(always)]
    fn new(border: &Border, first_column: usize, y: i64, z: i64) -> Self {
        let mut inside = [0; N];
        let mut coins = [0; N];
        for index in 0..N {
            inside[index] = inside_mask(border.width, first_column + index);
            coins[index] = border.coins((first_column + index) as i64, y, z);
        }
        Self { first_column, y: y as usize, inside, coins }
    }

    /// Copies the run's cells inside the maze to `row_walls` and to the band's output, and returns their totals.
    #[inline(always)]
    fn store(&self, cells: &[u64], conflicts: [u64; N], row_walls: &mut [u64], band: &mut Band<'_>) -> CellTotals {
        let columns = row_walls.len();
        let mut totals = CellTotals::default();
        for index in 0..N.min(columns - self.first_column) {
            let column = self.first_column + index;
            let walls = cells[index] & self.inside[index];
            row_walls[column] = walls;
            totals += CellTotals::without_flips(walls.count_ones().into(), conflicts[index].count_ones().into());
            if let Some(output) = &mut band.output {
                output.walls[self.y * columns + column] = walls;
                output.conflicts[self.y * columns + column] = conflicts[index];
            }
        }
        totals
    }
}

/// Ring buffers of the latest rows of the own layer and the two above it.
///
/// A row has an outside word at each end, so the maze's word `column` is at index `column + 1`.
struct RowCache {
    words: Vec<u64>,
    columns: usize,
    /// The number of words from one row to the next, which leaves room for a whole last run.
    pitch: usize,
}

impl RowCache {
    #[inline(always)]
    fn new(columns: usize, run_length: usize) -> Self {
        let pitch = columns.next_multiple_of(run_length) + 2;
        Self { words: vec![0; 3 * CACHED_ROWS * pitch], columns, pitch }
    }

    #[inline(always)]
    fn row_start(&self, layers_up: i32, y: i64) -> usize {
        let slot = y.rem_euclid(CACHED_ROWS as i64) as usize;
        (layers_up as usize * CACHED_ROWS + slot) * self.pitch
    }

    /// The words of a row from the one before `column` on.
    #[inline(always)]
    fn words_from(&self, layers_up: i32, y: i64, column: usize) -> &[u64] {
        &self.words[self.row_start(layers_up, y) + column..]
    }

    #[inline(always)]
    fn words_from_mut(&mut self, layers_up: i32, y: i64, column: usize) -> &mut [u64] {
        let start = self.row_start(layers_up, y) + column;
        &mut self.words[start..]
    }

    /// Loads row `y` of the two layers above the band. Returns `None` if the wait for them was given up.
    #[inline(always)]
    fn read_layers_above(&mut self, band: &Band<'_>, y: i64, turn: &Turn<'_>) -> Option<()> {
        let length = self.columns + 2;
        for layers_up in 1..3 {
            // Layer n is handed on in buffer n modulo 2, where it replaces layer n - 2 once that has been read.
            let buffer = &band.buffers[((band.first_layer + layers_up as u64) % 2) as usize];
            let layer_beneath = band.first_layer.wrapping_sub(layers_up as u64 - 1);
            let row = &mut self.words_from_mut(layers_up, y, 0)[..length];
            buffer.read(band.border, layer_beneath, y, row, turn)?;
        }
        Some(())
    }

    /// Fills a row of the own layer that lies before the maze's first.
    #[inline(always)]
    fn fill_outside_row(&mut self, border: &Border, y: i64, z: i64) {
        let length = self.columns + 2;
        for (word, column) in self.words_from_mut(0, y, 0)[..length].iter_mut().zip(-1..) {
            *word = border.beside(column, y, z);
        }
    }

    /// Fills in the outside cells before a row of the own layer.
    #[inline(always)]
    fn fill_left_end(&mut self, border: &Border, y: i64, z: i64) {
        self.words_from_mut(0, y, 0)[0] = border.beside(-1, y, z);
    }

    /// Fills in the outside cells after a finished row, which later rows read. `last_word` is the row's last.
    #[inline(always)]
    fn fill_right_end(&mut self, border: &Border, y: i64, z: i64, last_word: u64) {
        let columns = self.columns;
        let row = self.words_from_mut(0, y, 0);
        row[columns] = border.extend(last_word, columns as i64 - 1, y, z);
        row[columns + 1] = border.beside(columns as i64, y, z);
    }
}
