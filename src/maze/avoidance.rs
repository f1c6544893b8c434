//! Whether a conflict could have been avoided: the search of backtracking, run on a maze that was made without it.

use super::cell::{Cell, offset};
use super::generate::backtrack::{CENTRE_BIT, Limits, MAX_COINS, OFFSETS, Search, Surroundings, Window, WordRules};
use super::whole_maze::Maze;
use crate::error::{Failure, Result};
use crate::maze::bit_volume::{inside_mask, set_bits};
use crate::maze::recipe::Fill;
use crate::progress::Progress;

/// How far from a conflict a search reads along y, and how far up.
const ROWS_AROUND: i32 = 12;
const LAYERS_ABOVE: i32 = 4;

/// What would have avoided a conflict. Both lists are empty if nothing that the search tries would have.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Avoidance {
    /// The cells whose coins would have had to fall the other way, the nearest first. Some may be of the lid.
    pub coins: Vec<Cell>,
    /// The cells up to the conflict that would then have the other value.
    pub changed: Vec<Cell>,
}

impl Maze {
    /// What would have avoided a conflict. It is `None` for any other cell, and unless the table and the seed's coins
    /// alone made this maze, in 3D and on the paper's context.
    pub(crate) fn avoidance(&self, conflict: Cell, progress: &Progress) -> Result<Option<Avoidance>> {
        let is_plain = self.source.recipe().is_some_and(|recipe| {
            recipe.allows_backtracking()
                && recipe.backtrack.is_none()
                && recipe.lookahead == 0
                && recipe.repair.is_none()
        });
        if !is_plain || !self.is_conflict(conflict) {
            return Ok(None);
        }
        let [x, y, z] = conflict;
        let [width, height, _] = self.size().map(|side| side as i32);
        let limits = Limits::new([x, y], z as u64, [width, height]);
        let rules = WordRules::new(&self.table);
        let mut search = Search::new(&rules);
        progress.begin("Trying coins", 0);
        let outcome = search.run(&Patch::around(self, conflict), &limits, MAX_COINS, &|| progress.check().is_ok());
        if !outcome.ok_or(Failure::cancelled())? {
            return Ok(Some(Avoidance::default()));
        }

        let steps_to = |field: fn(Window) -> u32| -> Vec<Cell> {
            let rows = search.changes.iter().map(|row| (row, set_bits(field(row.inverted).into())));
            rows.flat_map(|(row, bits)| bits.map(|bit| [bit as i32 - CENTRE_BIT, row.dy, row.dz])).collect()
        };
        let flipped = steps_to(|inverted| inverted.coins);
        let coins = OFFSETS.iter().filter(|step| flipped.contains(step)).map(|&step| offset(conflict, step));
        let changed = steps_to(|inverted| inverted.walls).into_iter().map(|step| offset(conflict, step));
        Ok(Some(Avoidance { coins: coins.collect(), changed: changed.collect() }))
    }

    /// The walls, the coins, the conflicts and the free cells of a word in or beside the maze.
    fn search_planes(&self, column: i64, y: i32, z: i32) -> [u64; 4] {
        let walls = self.surrounded_word(column, y.into(), z.into());
        let coins = self.border.coins(column, y.into(), z.into());
        let first_cell = [64 * column as i32, y, z];
        if self.walls.contains(first_cell) {
            let index = self.walls.bit_index(first_cell) / 64;
            let (evaluation, present) = self.evaluate_word(index);
            return [walls, coins, self.conflicts.words()[index], evaluation.left_to_coin(present)];
        }
        let is_random_lid =
            z == -1 && self.border.top == Fill::Random && self.walls.contains(offset(first_cell, [0, 0, 1]));
        [walls, coins, 0, if is_random_lid { inside_mask(self.border.width, column as usize) } else { 0 }]
    }
}

/// A copy of the rows around a cell, layer by layer upward.
struct Patch(Vec<Vec<Window>>);

impl Patch {
    fn around(maze: &Maze, [x, y, z]: Cell) -> Self {
        let first = i64::from(x - CENTRE_BIT);
        let window = |y: i32, z: i32| {
            let [low, high] = [0, 1].map(|next| maze.search_planes((first >> 6) + next, y, z));
            let join =
                |plane: usize| (((u128::from(high[plane]) << 64) | u128::from(low[plane])) >> (first & 63)) as u32;
            Window { walls: join(0), coins: join(1), conflicts: join(2), free: join(3) }
        };
        let layer = |up: i32| (y - ROWS_AROUND..=y + ROWS_AROUND).map(|y| window(y, z - up)).collect();
        Self((0..=LAYERS_ABOVE).map(layer).collect())
    }
}

impl Surroundings for Patch {
    fn window(&self, dy: i32, dz: i32) -> Window {
        self.0[-dz as usize][(dy + ROWS_AROUND) as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::maze::{Recipe, Rules};
    use crate::testing::recipe_3d;

    #[test]
    fn one_coin_avoids_each_conflict_of_the_paper_s_maze() {
        let maze = Maze::generate(&recipe_3d([50; 3], 1)).unwrap();
        for conflict in maze.conflicts.set_cells() {
            let Avoidance { coins, changed } = maze.avoidance(conflict, &Progress::default()).unwrap().unwrap();
            assert!(coins.len() == 1 && changed[0] == coins[0], "{conflict:?}");
        }
    }

    #[test]
    fn the_cells_that_would_change_make_a_maze_without_the_conflict() {
        for seed in 0..40 {
            let recipe = Recipe { sides: Fill::Random, ..recipe_3d([70, 3, 5], seed) };
            let maze = Maze::generate(&recipe).unwrap();
            let conflict = maze.conflicts.set_cells().next().unwrap();
            let changed = maze.avoidance(conflict, &Progress::default()).unwrap().unwrap().changed;
            // With those changes, the conflict is gone, and every earlier cell still follows the table.
            let mut other = maze.clone();
            for cell @ [x, y, z] in changed {
                let (volume, cell) = if z < 0 { (&mut other.lid, [x, y, 0]) } else { (&mut other.walls, cell) };
                volume.set(cell, !volume.get(cell));
            }
            for cell in maze.walls.cells().take_while(|&cell| cell != conflict).chain([conflict]) {
                let entry = other.table.entry(other.context(cell).unwrap());
                assert!(
                    !entry.is_conflict() && entry.value().is_none_or(|value| value == other.is_wall(cell)),
                    "{seed}"
                );
            }
        }
    }

    #[test]
    fn nothing_avoids_a_conflict_that_every_context_has() {
        let rules = Rules::custom_3d([&["********** -> 1"], &["********** -> 0"], &[], &[]]).unwrap();
        let maze = Maze::generate(&Recipe { size: [3; 3], ..Recipe::new(rules) }).unwrap();
        assert_eq!(maze.avoidance([1; 3], &Progress::default()), Ok(Some(Avoidance::default())));
    }
}
