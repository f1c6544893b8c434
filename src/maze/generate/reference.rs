//! The obvious generator: one table look-up for each cell. Every fast path is tested against it.

use crate::maze::bit_volume::BitVolume;
use crate::maze::cell::{Cell, offset};
use crate::maze::coin::{ROW_BITS, coin_word};
use crate::maze::recipe::{Fill, Recipe};
use crate::rules::{Context, Table};

/// Makes a layer (in 2D, a row) from the two above it, which for the first are the lid.
pub fn make_layer(
    recipe: &Recipe,
    seed: u64,
    table: &Table,
    layer: i64,
    above: &[BitVolume; 2],
    walls: &mut BitVolume,
    conflicts: &mut BitVolume,
) {
    let surroundings = Surroundings { recipe, is_2d: recipe.is_2d(), seed, layer, above };
    for cell in walls.cells() {
        let is_wall_at = |step: Cell| surroundings.is_wall(walls, offset(cell, step));
        let mut context = 0;
        for variable in table.stencil().variables() {
            context = (context << 1) | Context::from(is_wall_at(variable.offset));
        }
        let entry = table.entry(context);

        // The invariants come first, then the derived rules, then prevention, and last the coin.
        let is_wall = if !entry.is_decided_by_invariant()
            && let Some((_, derived)) = table.lookahead.first_match(is_wall_at)
        {
            derived.demands_wall
        } else {
            entry.value().unwrap_or_else(|| surroundings.coin(cell))
        };
        walls.set(cell, is_wall);
        conflicts.set(cell, entry.is_conflict());
    }
}

/// What the cells of a layer can read besides each other. Positions count z (in 2D, y) from that layer.
struct Surroundings<'a> {
    recipe: &'a Recipe,
    is_2d: bool,
    seed: u64,
    layer: i64,
    above: &'a [BitVolume; 2],
}

impl Surroundings<'_> {
    /// The value of any earlier cell. `walls` is the layer being made.
    fn is_wall(&self, walls: &BitVolume, position: Cell) -> bool {
        if self.is_2d { self.is_wall_2d(walls, position) } else { self.is_wall_3d(walls, position) }
    }

    fn is_wall_2d(&self, walls: &BitVolume, position @ [x, dy, _]: Cell) -> bool {
        let (preset_a, preset_b, right_edge) = self.recipe.edges.presets();
        match (x, dy) {
            (-2, 0) => preset_a,
            (-1, 0) => preset_b,
            (-1, _) => self.coin(position),
            _ if x == walls.size()[0] as i32 => self.filled(right_edge, position),
            (_, 0) => walls.get([x, 0, 0]),
            _ => self.above[0].get([x, 0, 0]),
        }
    }

    fn is_wall_3d(&self, walls: &BitVolume, position @ [x, y, dz]: Cell) -> bool {
        if !walls.contains([x, y, 0]) {
            return self.filled(self.recipe.sides, position);
        }
        let layer = if dz == 0 { walls } else { &self.above[(-1 - dz) as usize] };
        layer.get([x, y, 0])
    }

    fn filled(&self, fill: Fill, position: Cell) -> bool {
        match fill {
            Fill::Wall => true,
            Fill::Open => false,
            Fill::Random => self.coin(position),
        }
    }

    fn coin(&self, position: Cell) -> bool {
        let [x, y, z] = position.map(i64::from);
        let word = if self.is_2d {
            let row = self.layer + y;
            coin_word(self.seed, x >> 6, row, row.max(0) >> ROW_BITS)
        } else {
            coin_word(self.seed, x >> 6, y, self.layer + z)
        };
        (word >> (x & 63)) & 1 != 0
    }
}
