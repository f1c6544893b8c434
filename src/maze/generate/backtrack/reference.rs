//! Backtracking one cell at a time, as plainly as it can be said. The fast generator is tested against it.

use std::collections::{BTreeSet, HashMap, VecDeque};

use super::method::{LAYERS_UP, OFFSETS, REACH, max_coins, pairs_and_triples};
use crate::maze::bit_volume::BitVolume;
use crate::maze::border::Border;
use crate::maze::cell::{Cell, offset};
use crate::maze::recipe::Fill;
use crate::rules::{Context, Table};

/// The latest layers of a maze. A cell's z is counted from the newest.
pub struct ReferenceBacktracker {
    border: Border,
    /// The newest layer comes first. At the start, that is the lid.
    layers: VecDeque<Vec<CellState>>,
    newest_layer: i64,
    /// How many searches have failed, and how many have flipped one, two and three coins.
    pub searches: [u64; 4],
}

#[derive(Clone, Copy, Default)]
struct CellState {
    is_wall: bool,
    is_conflict: bool,
    /// Whether the cell's coin decides it.
    is_free: bool,
    /// Whether its coin is the opposite of the seed's.
    is_flipped: bool,
}

/// The cells that a trial has made again.
type Trial = HashMap<Cell, CellState>;

impl ReferenceBacktracker {
    pub fn new(border: Border) -> Self {
        let mut backtracker = Self { border, layers: VecDeque::new(), newest_layer: -1, searches: [0; 4] };
        let lid = backtracker.cells_of_layer().map(|cell| CellState {
            is_wall: backtracker.filled(border.top, cell),
            is_free: border.top == Fill::Random,
            ..CellState::default()
        });
        backtracker.layers = VecDeque::from([lid.collect()]);
        backtracker
    }

    /// Makes the next layer.
    pub fn make_layer(&mut self, table: &Table) {
        self.newest_layer += 1;
        self.layers.push_front(vec![CellState::default(); self.border.width * self.border.rows_per_layer]);
        self.layers.truncate(LAYERS_UP as usize + 2);
        let mut failures = 0;
        for cell in self.cells_of_layer() {
            let state = self.decide(table, &Trial::new(), cell, false);
            self.store(cell, state);
            if state.is_conflict {
                let coins = self.search(table, cell, max_coins(failures));
                self.searches[coins] += 1;
                if coins == 0 {
                    failures += 1;
                }
            }
        }
    }

    /// Writes the walls, the conflicts and the flipped coins of a recent layer, or of the lid.
    pub fn read_layer(&self, z: i64, [walls, conflicts, flipped]: [&mut BitVolume; 3]) {
        for (cell, state) in self.cells_of_layer().zip(&self.layers[(self.newest_layer - z) as usize]) {
            walls.set(cell, state.is_wall);
            conflicts.set(cell, state.is_conflict);
            flipped.set(cell, state.is_free && state.is_flipped);
        }
    }

    /// Keeps the first trial that succeeds, and returns how many coins it flipped.
    fn search(&mut self, table: &Table, conflict: Cell, max_coins: usize) -> usize {
        let nearby = OFFSETS.iter().map(|&step| offset(conflict, step));
        let candidates: Vec<_> = nearby.filter(|&cell| self.stored(cell).is_some_and(|state| state.is_free)).collect();
        let sets = candidates.iter().map(|&cell| vec![cell]).chain(pairs_and_triples(&candidates));
        for coins in sets.take_while(|coins| coins.len() <= max_coins) {
            if let Some(trial) = self.try_flipping(table, conflict, &coins) {
                for (cell, state) in trial {
                    self.store(cell, state);
                }
                return coins.len();
            }
        }
        0
    }

    /// Makes every cell up to the conflict again whose coin or context has changed, unless the trial fails.
    fn try_flipping(&self, table: &Table, conflict: Cell, coins: &[Cell]) -> Option<Trial> {
        // This turns a cell into its place in the order of generation, and back.
        let reversed = |[x, y, z]: Cell| [z, y, x];
        let mut pending: BTreeSet<_> = coins.iter().map(|&cell| reversed(cell)).collect();
        let mut trial = Trial::new();
        while let Some(cell) = pending.pop_first().filter(|&place| place <= reversed(conflict)).map(reversed) {
            let Some(before) = self.stored(cell) else { continue };
            let is_flipped = before.is_flipped != coins.contains(&cell);
            let after = if self.newest_layer + i64::from(cell[2]) < 0 {
                CellState { is_wall: !before.is_wall, is_flipped, ..before }
            } else {
                self.decide(table, &trial, cell, is_flipped)
            };
            let has_changed = after.is_wall != before.is_wall;
            let is_far = (cell[0] - conflict[0]).abs() > REACH || (cell[1] - conflict[1]).abs() > REACH;
            if (after.is_conflict && !before.is_conflict) || (has_changed && is_far) {
                return None;
            }
            trial.insert(cell, after);
            if has_changed {
                let readers =
                    table.stencil().variables().iter().map(|read| offset(cell, read.offset.map(|step| -step)));
                pending.extend(readers.filter(|reader| self.newest_layer + i64::from(reader[2]) >= 0).map(reversed));
            }
        }
        trial.get(&conflict).is_some_and(|state| !state.is_conflict).then_some(trial)
    }

    /// Looks a cell's context up in the table.
    fn decide(&self, table: &Table, trial: &Trial, cell: Cell, is_flipped: bool) -> CellState {
        let mut context = 0;
        for variable in table.stencil().variables() {
            let read = offset(cell, variable.offset);
            let state = trial.get(&read).copied().or_else(|| self.stored(read));
            let is_wall = state.map_or_else(|| self.filled(self.border.sides, read), |state| state.is_wall);
            context = (context << 1) | Context::from(is_wall);
        }
        let entry = table.entry(context);
        let is_wall = entry.value().unwrap_or_else(|| self.filled(Fill::Random, cell) != is_flipped);
        CellState { is_wall, is_conflict: entry.is_conflict(), is_free: entry.value().is_none(), is_flipped }
    }

    fn filled(&self, fill: Fill, cell: Cell) -> bool {
        let [x, y, dz] = cell.map(i64::from);
        match fill {
            Fill::Wall => true,
            Fill::Open => false,
            Fill::Random => (self.border.coins(x >> 6, y, self.newest_layer + dz) >> (x & 63)) & 1 != 0,
        }
    }

    fn cells_of_layer(&self) -> impl Iterator<Item = Cell> + use<> {
        let width = self.border.width as i32;
        (0..self.border.rows_per_layer as i32).flat_map(move |y| (0..width).map(move |x| [x, y, 0]))
    }

    /// The state of a cell of the maze or of its lid.
    fn stored(&self, [x, y, dz]: Cell) -> Option<CellState> {
        let x = usize::try_from(x).ok().filter(|&x| x < self.border.width)?;
        let y = usize::try_from(y).ok()?;
        self.layers.get(-dz as usize)?.get(y * self.border.width + x).copied()
    }

    fn store(&mut self, [x, y, dz]: Cell, state: CellState) {
        self.layers[-dz as usize][y as usize * self.border.width + x as usize] = state;
    }
}
