//! Prints a checksum of a few mazes, which must be the same on every machine. `scripts/check-platforms` compares them.

use entombed::{Counts, Error, Fill, Maze, Recipe, Rules};

fn main() -> Result<(), Error> {
    for (rules, size, lookahead, repair) in [
        (Rules::Paper3d, [50, 50, 50], 0, None),
        (Rules::Paper3d, [130, 70, 40], 0, Some(1)),
        (Rules::Paper3d, [50, 50, 50], 5, None),
        (Rules::Paper3d, [600, 70, 9], 3, None),
        (Rules::Paper2d, [70, 200, 1], 0, None),
        (Rules::Atari, [20, 1000, 1], 0, None),
    ] {
        let mut recipe = Recipe::new(rules);
        (recipe.size, recipe.lookahead) = (size, lookahead);
        if size[0] > 64 && size[2] > 1 {
            recipe.sides = Fill::Random;
        }
        let counts = Counts::of(&recipe)?;
        recipe.repair = repair;
        let (maze, [width, height, depth]) = (Maze::generate(&recipe)?, size.map(|side| side as i32));
        let cells =
            (0..width * height * depth).map(|index| [index % width, index / width % height, index / width / height]);
        let value = |cell| u64::from(maze.is_wall(cell)) + 2 * u64::from(maze.is_conflict(cell));
        let checksum = cells.fold(0u64, |sum, cell| sum.wrapping_mul(1_000_003).wrapping_add(value(cell)));
        println!("{recipe}: {counts:?}, {checksum:016x}");
    }
    Ok(())
}
