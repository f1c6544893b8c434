//! The obvious generator: one table look-up for each cell. Every fast path is tested against it.

use crate::maze::bit_volume::BitVolume;
use crate::maze::cell::offset;
use crate::maze::coin::coin_word;
use crate::maze::recipe::{Fill, Recipe};
use crate::rules::Table;

/// Makes layer `number` (2D: row) from the two above it, which for the first are the lid.
pub fn make_layer(
    recipe: &Recipe,
    seed: u64,
    table: &Table,
    number: i64,
    above: &[BitVolume; 2],
    [walls, conflicts]: [&mut BitVolume; 2],
) {
    let [width, height, _] = walls.size().map(|side| side as i32);
    let coin = |x: i32, y: i64, z: i64| coin_word(seed, (x >> 6).into(), y, z) >> (x & 63) & 1 != 0;
    let coin_3d = |[x, y, dz]: [i32; 3]| coin(x, y.into(), number + i64::from(dz));
    let coin_2d = |x: i32, dy: i32| coin(x, number + i64::from(dy), (number + i64::from(dy)).max(0) >> 22);
    let filled = |fill: Fill, coin: &dyn Fn() -> bool| fill == Fill::Wall || fill == Fill::Random && coin();
    let (preset_a, preset_b, right_edge) = recipe.edges.presets();

    // Positions count y (2D) or z (3D) from the layer being made.
    let value_2d = |walls: &BitVolume, [x, dy, _]: [i32; 3]| match (x, dy) {
        (-2, 0) => preset_a,
        (-1, 0) => preset_b,
        (-1, _) => coin_2d(x, dy),
        _ if x == width => filled(right_edge, &|| coin_2d(x, dy)),
        (_, 0) => walls.get([x, 0, 0]),
        _ => above[0].get([x, 0, 0]),
    };
    let value_3d = |walls: &BitVolume, [x, y, dz]: [i32; 3]| match dz {
        _ if x < 0 || x >= width || y < 0 || y >= height => filled(recipe.sides, &|| coin_3d([x, y, dz])),
        0 => walls.get([x, y, 0]),
        _ => above[(-1 - dz) as usize].get([x, y, 0]),
    };

    let is_flat = recipe.is_2d();
    for cell in walls.cells() {
        let mut context = 0;
        for variable in table.stencil().variables() {
            let position = offset(cell, variable.offset);
            let is_wall = if is_flat { value_2d(walls, position) } else { value_3d(walls, position) };
            context = context << 1 | u32::from(is_wall);
        }
        let entry = table.entry(context);
        let looked_ahead = || table.lookahead.first_match(|step| value_3d(walls, offset(cell, step)));
        let derived =
            if entry.demanded == [false; 2] { looked_ahead().map(|(_, rule)| rule.demands_wall) } else { None };
        walls.set(
            cell,
            derived.or(entry.value()).unwrap_or_else(|| if is_flat { coin_2d(cell[0], 0) } else { coin_3d(cell) }),
        );
        conflicts.set(cell, entry.is_conflict());
    }
}
