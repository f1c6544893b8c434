//! The fast generator for any 3D context: one layer, a run of words at a time.
//!
//! Each rule's conditions on other rows are evaluated once, and the rules that leave nothing are dropped. The cell just
//! before is then settled exactly, as in `band.rs`, and any others of the own row by repeating until nothing changes.

use fearless_simd::{Level, dispatch};

use super::simd_3d::Band;
use super::totals::CellTotals;
use crate::maze::bit_volume::{inside_mask, set_bits};
use crate::rules::{Clause, REACH, RuleMatchTree, Table};

/// The rows of a layer that are held, by y modulo this.
const HELD_ROWS: usize = 32;
/// The words that are made at once, unless the maze is narrow.
const LONG_RUN: usize = 8;

struct Gate {
    /// The conditions on the own row, but for the cell just before, as indices of planes.
    own: Vec<u16>,
    /// Whether the rule can match after an open cell, and after a wall.
    applies: [bool; 2],
    demands_wall: bool,
    is_invariant: bool,
}

/// Plane 2n is the open cells at offset n, and plane 2n + 1 the walls.
pub struct WideKernel {
    offsets: Vec<[i32; 3]>,
    /// Weakest first, so that each may overwrite the ones before it.
    gates: Vec<Gate>,
    /// The conditions of each gate on other rows.
    sieve: RuleMatchTree,
}

fn is_own_row(offset: [i32; 3]) -> bool {
    offset[1..] == [0, 0]
}

impl WideKernel {
    pub fn new(table: &Table) -> Self {
        let mut offsets = Vec::new();
        let gate = |Clause { conditions, demands_wall, is_invariant }| {
            let (mut gate, mut others) =
                (Gate { own: Vec::new(), applies: [true; 2], demands_wall, is_invariant }, Vec::new());
            for (offset, is_wall) in conditions {
                if offset == [-1, 0, 0] {
                    gate.applies[usize::from(!is_wall)] = false;
                    continue;
                }
                let index = offsets.iter().position(|&known| known == offset).unwrap_or(offsets.len());
                offsets.extend((index == offsets.len()).then_some(offset));
                if is_own_row(offset) { &mut gate.own } else { &mut others }
                    .push(2 * index as u16 + u16::from(is_wall));
            }
            (gate, others)
        };
        let (gates, others): (_, Vec<_>) = table.clauses().rev().map(gate).unzip();
        Self { gates, offsets, sieve: RuleMatchTree::new(others) }
    }

    /// Makes a band of one layer, or gives up as soon as `keep_going`, which sees the counts so far, says no.
    pub fn make(&self, band: Band<'_>, level: Level, keep_going: &dyn Fn(&CellTotals) -> bool) -> Option<CellTotals> {
        if band.border.words_per_row() <= 2 {
            return make_layer::<1>(self, band, keep_going);
        }
        dispatch!(level, _simd => make_layer::<LONG_RUN>(self, band, keep_going))
    }
}

/// Plain loops over a fixed length, which the compiler turns into the vectors of the caller.
#[inline(always)]
fn combine<const N: usize>(mut first: [u64; N], second: &[u64; N], with: impl Fn(u64, u64) -> u64) -> [u64; N] {
    for index in 0..N {
        first[index] = with(first[index], second[index]);
    }
    first
}

#[inline(always)]
fn narrowed<const N: usize>(mut cells: [u64; N], conditions: &[u16], planes: &[[u64; N]]) -> [u64; N] {
    for &plane in conditions {
        cells = combine(cells, &planes[usize::from(plane)], |cells, plane| cells & plane);
    }
    cells
}

/// The cells `dx` to the right of the `N` words from `row[1]` on.
#[inline(always)]
fn shifted<const N: usize>(row: &[u64], dx: i32) -> [u64; N] {
    let (start, bits) = (usize::from(dx >= 0), dx & 63);
    let (mut low, mut high) = ([0; N], [0; N]);
    low.copy_from_slice(&row[start..][..N]);
    high.copy_from_slice(&row[start + 1..][..N]);
    combine(low, &high, |low, high| low >> bits | high << 1 << (63 - bits))
}

/// The cells that follow from their values after an open cell and after a wall, and from the word before.
#[inline(always)]
fn chain<const N: usize>([mut base, after_wall]: [[u64; N]; 2], mut before: u64) -> [u64; N] {
    let mut settled = combine(base, &after_wall, |open, wall| !(open ^ wall));
    for distance in [1, 2, 4, 8, 16, 32] {
        base = combine(base, &settled, |base, settled| base ^ base << distance & !settled);
        settled = combine(settled, &settled, |settled, _| settled | settled << distance);
    }
    for index in 0..N {
        base[index] ^= (before >> 63).wrapping_neg() & !settled[index];
        before = base[index];
    }
    base
}

/// Makes `N` words in `row[1..]`, after the one in `row[0]`, and returns their conflicts.
#[inline(always)]
fn settle<const N: usize>(
    circuit: &WideKernel,
    live: &[(&Gate, [u64; N])],
    planes: &mut [[u64; N]],
    coins: [u64; N],
    row: &mut [u64],
) -> [u64; N] {
    let mut made = coins;
    loop {
        row[1..=N].copy_from_slice(&made);
        let mut is_final = true;
        for (index, &offset) in circuit.offsets.iter().enumerate() {
            if is_own_row(offset) {
                set_planes(planes, index, shifted(row, offset[0]));
                is_final = false;
            }
        }
        let mut values = [coins; 2];
        for (gate, cells) in live {
            let (matched, demand) = (narrowed(*cells, &gate.own, planes), u64::from(gate.demands_wall).wrapping_neg());
            for (value, applies) in values.iter_mut().zip(gate.applies) {
                let mask = u64::from(applies).wrapping_neg();
                *value = combine(*value, &matched, |value, matched| value ^ (value ^ demand) & matched & mask);
            }
        }
        let guess = std::mem::replace(&mut made, chain(values, row[0]));
        if is_final || guess == made {
            break;
        }
    }
    row[1..=N].copy_from_slice(&made);

    let (before, mut wanted) = (shifted::<N>(row, -1), [[0; N]; 2]);
    for (gate, cells) in live.iter().rev().take_while(|(gate, _)| gate.is_invariant) {
        let [after_open, after_wall] = gate.applies.map(|applies| u64::from(applies).wrapping_neg());
        let matched = combine(narrowed(*cells, &gate.own, planes), &before, |cells, before| {
            cells & (before & after_wall | !before & after_open)
        });
        let wanted = &mut wanted[usize::from(gate.demands_wall)];
        *wanted = combine(*wanted, &matched, |wanted, matched| wanted | matched);
    }
    combine(wanted[0], &wanted[1], |open, wall| open & wall)
}

#[inline(always)]
fn set_planes<const N: usize>(planes: &mut [[u64; N]], offset: usize, walls: [u64; N]) {
    (planes[2 * offset], planes[2 * offset + 1]) = (combine(walls, &walls, |walls, _| !walls), walls);
}

#[inline(always)]
fn make_layer<const N: usize>(
    circuit: &WideKernel,
    mut band: Band<'_>,
    keep_going: &dyn Fn(&CellTotals) -> bool,
) -> Option<CellTotals> {
    let (border, layer, reach) = (band.border, band.first_layer, i64::from(REACH));
    let (columns, z) = (border.words_per_row(), layer as i64);
    // A row has an outside word at each end, and room for a whole last run.
    let pitch = columns.next_multiple_of(N) + 2;
    let start_of = |up: i32, y: i64| (up as usize * HELD_ROWS + y.rem_euclid(HELD_ROWS as i64) as usize) * pitch;
    let (mut rows, mut walls) = (vec![0; 3 * HELD_ROWS * pitch], vec![0; columns]);
    let (mut planes, mut tally) = (vec![[0; N]; 2 * circuit.offsets.len()], CellTotals::default());
    let (mut matched, mut is_live) = (vec![[0; N]; circuit.gates.len()], vec![0; circuit.gates.len().div_ceil(64)]);
    let (mut live, mut stack) = (Vec::new(), Vec::new());

    for y in -2 * reach..border.rows_per_layer as i64 {
        // Layer n is handed on in relay n modulo 2, and takes the place of layer n - 2 there once that has been read.
        for up in 1..=2 {
            let (beneath, row) =
                (layer.wrapping_sub(up as u64 - 1), &mut rows[start_of(up, y + reach)..][..columns + 2]);
            band.relays[((layer + up as u64) % 2) as usize]
                .read(border, beneath, y + reach, row, &|| keep_going(&tally))?;
        }
        let own = start_of(0, y);
        rows[own] = border.beside(-1, y, z);
        walls.fill(0);
        for first in (0..columns).step_by(N).filter(|_| y >= 0) {
            let (mut inside, mut coins) = ([0; N], [0; N]);
            for index in 0..N {
                inside[index] = inside_mask(border.width, first + index);
                coins[index] = border.coins((first + index) as i64, y, z);
            }
            for (index, &offset @ [dx, dy, dz]) in circuit.offsets.iter().enumerate() {
                if !is_own_row(offset) {
                    set_planes(&mut planes, index, shifted(&rows[start_of(-dz, y + i64::from(dy)) + first..], dx));
                }
            }
            live.clear();
            circuit.sieve.for_each_match(inside, &planes, &mut stack, |gate, cells| {
                matched[gate] = cells;
                is_live[gate / 64] |= 1 << (gate % 64);
            });
            for (word, first) in is_live.iter_mut().zip((0..).step_by(64)) {
                // `extend` would not be inlined, and so would copy without the wide vectors.
                for bit in set_bits(std::mem::take(word)) {
                    live.push((&circuit.gates[first + bit], matched[first + bit]));
                }
            }
            let conflicts = settle(circuit, &live, &mut planes, coins, &mut rows[own + first..][..N + 2]);
            for index in 0..N.min(columns - first) {
                walls[first + index] = rows[own + first + index + 1] & inside[index];
                tally += CellTotals {
                    walls: walls[first + index].count_ones().into(),
                    conflicts: conflicts[index].count_ones().into(),
                };
                if let Some([wall_words, conflict_words]) = &mut band.output {
                    let word = y as usize * columns + first + index;
                    (wall_words[word], conflict_words[word]) = (walls[first + index], conflicts[index]);
                }
            }
        }
        // The outside cells that later rows see: the whole row if it lies before the first.
        for column in if y < 0 { 0 } else { columns - 1 }..=columns {
            let (inside, place) = (walls.get(column).copied().unwrap_or(0), column as i64);
            rows[own + column + 1] =
                if y < 0 { border.beside(place, y, z) } else { border.extend(inside, place, y, z) };
        }
        if y >= 0 {
            band.relays[(layer % 2) as usize].write(layer + 1, y as usize, &walls);
        }
        keep_going(&tally).then_some(())?;
    }
    Some(tally)
}
