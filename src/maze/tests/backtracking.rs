//! Tests of backtracking: the fast generator against the reference, and both against the table.

use proptest::prelude::*;

use super::generate;
use crate::analysis::Counts;
use crate::maze::border::Border;
use crate::maze::generate::backtrack::{LAYERS_UP, ReferenceBacktracker};
use crate::maze::{CpuBackend, CpuGenerator, Fill, Layers, Recipe, Rules};
use crate::progress::Progress;
use crate::testing::{any_recipe, recipe_3d, seeded, vector_levels};

fn backtracking(recipe: Recipe) -> Recipe {
    Recipe { backtrack: Some(1), lookahead: 0, ..recipe }
}

/// Any recipe that can backtrack. Random rules may fail every search, which is slow, so their mazes are small.
fn any_backtracking_recipe() -> impl Strategy<Value = Recipe> {
    let recipes = any_recipe().prop_filter("backtracking needs the paper's 3D context", Recipe::allows_backtracking);
    (recipes, prop_oneof![Just(None), (50..150u64).prop_map(Some)]).prop_map(|(recipe, height)| {
        let [x, y, z] = recipe.size;
        let size = match (&recipe.rules, height) {
            (Rules::Custom(_), _) => [x.min(4), y.min(3), z.min(4)],
            // Only a tall layer is shared between threads.
            (_, Some(height)) => [x.min(70), height, z.min(7)],
            (_, None) => [x, y, z.min(12)],
        };
        backtracking(Recipe { size, ..recipe })
    })
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_fast_generator_equals_the_reference_and_every_cell_follows_the_table(recipe in any_backtracking_recipe()) {
        let expected = generate(&recipe, CpuBackend::Reference);
        for (vectors, threads) in vector_levels().into_iter().cycle().zip(1..=4) {
            let backend = CpuBackend::Simd { vectors, threads };
            let maze = generate(&recipe, backend);
            prop_assert!(maze.walls == expected.walls && maze.conflicts == expected.conflicts, "on {threads}");
            prop_assert!(maze.flipped_coins == expected.flipped_coins && maze.lid == expected.lid, "on {threads}");
            let generator = CpuGenerator::new(&recipe, backend, &Progress::default())?;
            prop_assert_eq!(Counts::streamed(&recipe, &generator, &Progress::default())?, Counts::of_maze(&expected));
        }

        let layers: Vec<_> = Layers::new(&recipe)?.take(recipe.size[2] as usize).collect();
        for cell @ [x, y, z] in expected.walls.cells() {
            let entry = expected.table.entry(expected.context(cell).unwrap());
            let coin = (expected.border.coins((x >> 6).into(), y.into(), z.into()) >> (x & 63)) & 1 != 0;
            let is_flipped = expected.flipped_coins.as_ref().unwrap().get(cell);
            prop_assert_eq!(entry.value().unwrap_or(coin != is_flipped), expected.is_wall(cell));
            prop_assert!(entry.is_conflict() == expected.is_conflict(cell) && !(is_flipped && entry.value().is_some()));
            prop_assert_eq!(layers[z as usize].is_wall([x, y]), expected.is_wall(cell));
        }
    }
}

#[test]
fn many_threads_make_the_maze_that_one_does() {
    let recipe = backtracking(recipe_3d([130, 400, 60], 3));
    let [one, many] =
        [1, 8].map(|threads| generate(&recipe, CpuBackend::Simd { vectors: vector_levels()[0], threads }));
    assert!(one.walls == many.walls && one.flipped_coins == many.flipped_coins);
}

#[test]
fn searches_fail_and_flip_sets_of_coins_as_often_as_specified() {
    for (size, seed, searches) in [([2, 2, 1500], 13, [8, 124, 7, 1]), ([32768, 1, 2], 1, [57, 3049, 87, 14])] {
        let recipe = Recipe { sides: Fill::Random, prevention: false, ..recipe_3d(size, seed) };
        let table = recipe.table();
        let mut backtracker = ReferenceBacktracker::new(Border::new(&recipe));
        for _ in 0..size[2] + LAYERS_UP as u64 {
            backtracker.make_layer(&table);
        }
        assert_eq!(backtracker.searches, searches);
    }
}

#[test]
fn a_search_that_cannot_succeed_can_be_cancelled() {
    let rules = Rules::custom_3d([&["********** -> 1"], &["********** -> 0"], &[], &[]]).unwrap();
    let recipe = backtracking(Recipe { size: [2000; 3], ..Recipe::new(rules) });
    let progress = Progress::default();
    let generator = CpuGenerator::new(&recipe, CpuBackend::fastest(), &progress).unwrap();
    std::thread::scope(|scope| {
        let counting = scope.spawn(|| Counts::streamed(&recipe, &generator, &progress));
        std::thread::sleep(std::time::Duration::from_millis(50));
        progress.cancel();
        assert_eq!(counting.join().unwrap(), Err(crate::error::Failure::cancelled()));
    });
}
