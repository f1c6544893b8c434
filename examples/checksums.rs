//! Prints a checksum of a few mazes, which must be the same on every machine. `scripts/check-platforms` compares them.

use entombed::{Counts, Error, Fill, Maze, Recipe, Rules};

struct Case {
    rules: Rules,
    size: [u64; 3],
    lookahead: u8,
    repair: Option<u32>,
}

fn main() -> Result<(), Error> {
    let cases = [
        Case { rules: Rules::Paper3d, size: [50, 50, 50], lookahead: 0, repair: None },
        Case { rules: Rules::Paper3d, size: [130, 70, 40], lookahead: 0, repair: Some(1) },
        Case { rules: Rules::Paper3d, size: [50, 50, 50], lookahead: 5, repair: None },
        Case { rules: Rules::Paper3d, size: [600, 70, 9], lookahead: 3, repair: None },
        Case { rules: Rules::Paper2d, size: [70, 200, 1], lookahead: 0, repair: None },
        Case { rules: Rules::Atari, size: [20, 1000, 1], lookahead: 0, repair: None },
    ];
    for case in cases {
        let mut recipe = Recipe::new(case.rules);
        recipe.size = case.size;
        recipe.lookahead = case.lookahead;
        let [width, _, depth] = case.size;
        if width > 64 && depth > 1 {
            recipe.sides = Fill::Random;
        }
        // `Counts` does not store the maze, so it cannot take a recipe with repair.
        let counts = Counts::of(&recipe)?;
        recipe.repair = case.repair;
        let checksum = checksum(&Maze::generate(&recipe)?);
        println!("{recipe}: {counts:?}, {checksum:016x}");
    }
    Ok(())
}

/// A polynomial hash of every cell's wall and conflict bits.
fn checksum(maze: &Maze) -> u64 {
    let [width, height, depth] = maze.size().map(|side| side as i32);
    let mut sum = 0u64;
    for z in 0..depth {
        for y in 0..height {
            for x in 0..width {
                let wall = if maze.is_wall([x, y, z]) { 1 } else { 0 };
                let conflict = if maze.is_conflict([x, y, z]) { 2 } else { 0 };
                sum = sum.wrapping_mul(1_000_003).wrapping_add(wall + conflict);
            }
        }
    }
    sum
}
