//! Tests of the generators against the reference one, and of repair.

mod backtracking;

use fearless_simd::Level;
use proptest::prelude::*;
use sha2::{Digest, Sha256};

use super::border::Border;
use super::*;
use crate::analysis::{Counts, Stats};
use crate::progress::Progress;
use crate::rules::{Decision, Group};
use crate::testing::{any_recipe, recipe_3d, seeded, vector_levels};

fn generate(recipe: &Recipe, backend: CpuBackend) -> Maze {
    Maze::build(&MazeSource::Generated(recipe.clone()), backend, &Progress::default()).unwrap()
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn every_vector_path_equals_the_reference(recipe in any_recipe()) {
        let expected = generate(&recipe, CpuBackend::Reference);
        for vectors in vector_levels() {
            let backend = CpuBackend::Simd { vectors, threads: 1 };
            let maze = generate(&recipe, backend);
            prop_assert!(maze.walls == expected.walls && maze.conflicts == expected.conflicts, "{vectors:?}");
            let generator = CpuGenerator::new(&recipe, backend, &Progress::default())?;
            prop_assert_eq!(Counts::streamed(&recipe, &generator, &Progress::default())?, Counts::of_maze(&expected));
        }
    }

    #[test]
    fn streamed_layers_are_the_layers_of_the_whole_maze(recipe in any_recipe()) {
        let maze = Maze::generate(&recipe)?;
        let layers: Vec<_> = Layers::new(&recipe)?.take(recipe.grid().layer_count() as usize).collect();
        for [x, y, z] in maze.walls.cells() {
            let (layer, row) = if recipe.is_2d() { (&layers[y as usize], 0) } else { (&layers[z as usize], y) };
            prop_assert_eq!(layer.is_wall([x, row]), maze.is_wall([x, y, z]));
            prop_assert_eq!(layer.is_conflict([x, row]), maze.is_conflict([x, y, z]));
        }
    }

    #[test]
    fn contexts_read_back_explain_every_cell(recipe in any_recipe()) {
        let maze = generate(&recipe, CpuBackend::Reference);
        for cell in maze.walls.cells() {
            let entry = maze.table.entry(maze.context(cell).unwrap());
            let [x, y, z] = cell.map(i64::from);
            let coin = (maze.border.coins(x >> 6, y, z) >> (x & 63)) & 1 != 0;
            let derived_match = if entry.is_decided_by_invariant() { None } else { maze.derived_match(cell) };
            let derived = derived_match.map(|(_, rule)| rule.demands_wall);
            prop_assert_eq!(derived.or(entry.value()).unwrap_or(coin), maze.is_wall(cell));
            prop_assert_eq!(entry.is_conflict(), maze.is_conflict(cell));
            let decision = if derived.is_some() { Decision::Derived } else { entry.decision() };
            prop_assert_eq!(decision, maze.decision(cell));
        }
    }
}

fn assert_threads_match_the_reference(recipe: &Recipe) {
    let expected = generate(recipe, CpuBackend::Reference);
    for vectors in vector_levels() {
        for threads in [2, 5] {
            let maze = generate(recipe, CpuBackend::Simd { vectors, threads });
            assert!(maze.walls == expected.walls && maze.conflicts == expected.conflicts, "{vectors:?} on {threads}");
        }
    }
}

#[test]
fn threads_do_not_change_the_maze() {
    assert_threads_match_the_reference(&Recipe { sides: Fill::Random, ..recipe_3d([70, 200, 130], 9) });
}

#[test]
fn threads_do_not_change_a_maze_that_looks_ahead() {
    assert_threads_match_the_reference(&Recipe { sides: Fill::Random, lookahead: 3, ..recipe_3d([530, 140, 6], 9) });
}

#[test]
fn a_maze_that_looks_ahead_needs_little_repair() {
    let stats = Stats::of(&repaired(&Recipe { lookahead: 5, ..recipe_3d([30; 3], 1) })).unwrap();
    assert!(stats.violations == Some(0) && stats.repaired_cells < Some(27_000 / 200), "{stats:?}");
}

#[test]
fn generating_stops_in_the_middle_on_every_thread_when_it_is_cancelled() {
    let threaded = CpuBackend::Simd { vectors: Level::new(), threads: 4 };
    let flat = Recipe { size: [256, 256, 1], ..Recipe::new(Rules::Paper2d) };
    for (recipe, backend) in [
        (recipe_3d([64, 256, 1024], 1), threaded),
        (recipe_3d([8, 8, 256], 1), CpuBackend::Reference),
        (flat, threaded),
    ] {
        let progress = Progress::default();
        progress.begin("Generating", recipe.grid().layer_count());
        let cancel_early = |_| {
            if progress.fraction() > 0.1 {
                progress.cancel();
            }
            false
        };
        let generator = CpuGenerator::new(&recipe, backend, &Progress::default()).unwrap();
        let outcome = generator.run(1, None, &cancel_early, &progress);
        assert_eq!(outcome, Err(crate::error::Failure::cancelled()));
        assert!((0.1..0.5).contains(&progress.fraction()), "{recipe}: {}", progress.fraction());
    }
}

#[test]
fn an_endless_2d_maze_does_not_repeat_its_coins() {
    let border = Border::new(&Recipe::new(Rules::Paper2d));
    assert_eq!(border.coins(0, (1 << 22) + 5, 0), coin::coin_word(1, 0, 5, 1));
    assert_eq!(border.coins(0, -1, 0), coin::coin_word(1, 0, -1, 0));
}

#[test]
fn the_cartridge_cleans_up_as_often_as_the_game() {
    for (rules, seed, first_rows, fires) in [
        (Rules::Atari, 23130, 0x7642_da0a_da52_5b4a_5ad2_1a62_2ee0_4e64_u128, [2, 16]),
        (Rules::Atari, 0, 0xdb00_db00_db0a_ea8b_ea8a_ea4a_5a4a_50db, [1, 17]),
        (Rules::Atari, 1835, 0xdd11_7602_6ec0_7ec4_76c2_1ac2_90db_5157, [1, 12]),
        (Rules::AtariEasy, 23130, 0xb622_6e08_6b2a_aa2a_6a4a_5a40_5d49_6d44, [29, 33]),
        (Rules::AtariEasy, 0, 0x6d00_6d00_6d05_b4a6_b4a5_b525_6c29_6c45, [28, 39]),
    ] {
        let maze = Maze::generate(&Recipe { size: [20, 1000, 1], seed, ..Recipe::new(rules) }).unwrap();
        let rows = &maze.cartridge_rows;
        assert_eq!(rows[..16].iter().map(|row| row.cleaned).collect::<Vec<_>>(), first_rows.to_be_bytes());
        assert_eq!([0, 1].map(|pass| rows.iter().filter(|row| row.passes[pass]).count()), fires);
        assert_eq!(maze.decision([0, 0, 0]), Decision::FixedWall);
        let changed = maze.changed.as_ref().unwrap().set_cells().next().unwrap();
        assert_eq!(maze.decision(changed), Decision::Changed);
        assert!(!maze.is_wall(changed));
    }
}

/// Counts the cells that go against an invariant, from the rules' text and single cells: none of repair's code.
fn violations_by_hand(maze: &Maze) -> u64 {
    let set = maze.source.rules().set();
    let rules: Vec<_> =
        Group::INVARIANTS.into_iter().flat_map(|group| set.group(group)).map(|rule| rule.to_string()).collect();
    let [width, height, _] = maze.size().map(|side| side as i32);
    let symbol = |[x, y, z]: Cell| {
        let is_wall = match z {
            _ if !(0..width).contains(&x) || !(0..height).contains(&y) => maze.recipe().unwrap().sides == Fill::Wall,
            -1 => maze.lid.get([x, y, 0]),
            _ => maze.is_wall([x, y, z]),
        };
        if is_wall { b'1' } else { b'0' }
    };
    let is_broken = |&cell: &Cell| {
        let context: Vec<_> =
            set.stencil().variables().iter().map(|variable| symbol(offset(cell, variable.offset))).collect();
        rules.iter().any(|rule| {
            let matches = rule.bytes().zip(&context).all(|(wanted, &actual)| wanted == b'*' || wanted == actual);
            let demanded = rule.bytes().last();
            matches && demanded != Some(symbol(cell))
        })
    };
    maze.walls.cells().filter(is_broken).count() as u64
}

fn repaired(recipe: &Recipe) -> Maze {
    Maze::generate(&Recipe { repair: Some(1), ..recipe.clone() }).unwrap()
}

#[test]
fn repair_leaves_no_broken_rule_and_changes_few_cells() {
    for (side, seed) in (1..=20).map(|seed| (50, seed)).chain([(128, 1)]) {
        let recipe = recipe_3d([side; 3], seed);
        let before = Maze::generate(&recipe).unwrap();
        let after = repaired(&recipe);
        let stats = Stats::of(&after).unwrap();
        let changed = before.walls.cells().filter(|&cell| before.is_wall(cell) != after.is_wall(cell)).count() as u64;
        assert_eq!(violations_by_hand(&after), 0, "{recipe}");
        assert_eq!(stats.violations, Some(0));
        assert_eq!(stats.counts.conflicts, 0);
        assert_eq!(stats.uniform_squares, 0);
        assert_eq!(stats.stranded_patches, 0);
        assert_eq!(stats.repaired_cells, Some(changed));
        assert!(changed * 20 <= recipe.grid().cell_count(), "{changed} cells changed in {recipe}");
    }
    let unrepaired = Maze::generate(&recipe_3d([15; 3], 1)).unwrap();
    assert_eq!(violations_by_hand(&unrepaired), 32, "the checker must be able to find a violation");
}

#[test]
fn repair_says_how_many_remain_where_there_is_no_solution() {
    let rules = Rules::custom_3d([&["********** -> 1"], &["*1******** -> 0"], &[], &[]]).unwrap();
    let maze = repaired(&Recipe { size: [6, 5, 4], top: Fill::Wall, ..Recipe::new(rules) });
    let remaining = violations_by_hand(&maze);
    assert!(remaining >= 30, "the first layer lies under walls");
    assert_eq!(Stats::of(&maze).unwrap().violations, Some(remaining));
    assert!(maze.warning().unwrap().contains(&format!("left {remaining} cells")));
    assert_eq!(maze.lid.count(), 30, "a fixed lid stays");
}

#[test]
fn repair_version_1_never_changes() {
    let flat = Recipe { size: [70, 200, 1], ..Recipe::new(Rules::Paper2d) };
    for (recipe, expected) in [(recipe_3d([50, 40, 30], 1), "1b2cd4d723c34615"), (flat, "50a912200e451007")] {
        let maze = repaired(&recipe);
        let bytes: Vec<u8> = maze.walls.cells().map(|cell| u8::from(maze.is_wall(cell))).collect();
        assert_eq!(&format!("{:x}", Sha256::digest(bytes))[..16], expected);
        assert_eq!(Stats::of(&maze).unwrap().violations, Some(0));
    }
}

#[test]
fn the_next_set_cell_goes_round_in_both_directions() {
    let mut volume = BitVolume::new([130, 2, 2]).unwrap();
    assert_eq!(volume.next_set_cell(None, true), None);
    let cells = [[0, 0, 0], [63, 0, 0], [64, 0, 0], [129, 1, 1]];
    for cell in cells {
        volume.set(cell, true);
    }
    for (index, &cell) in cells.iter().enumerate() {
        assert_eq!(volume.next_set_cell(Some(cell), true), Some(cells[(index + 1) % 4]));
        assert_eq!(volume.next_set_cell(Some(cell), false), Some(cells[(index + 3) % 4]));
    }
    assert_eq!(volume.next_set_cell(None, true), Some(cells[0]));
    assert_eq!(volume.next_set_cell(None, false), Some(cells[3]));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn some_layers_of_a_maze_are_explained_as_in_the_whole(mut recipe in any_recipe(), first in 0..40u64, backtracks: bool, uses_reference: bool) {
        if backtracks && recipe.allows_backtracking() && recipe.rules == Rules::Paper3d {
            recipe = Recipe { backtrack: Some(Recipe::NEWEST_BACKTRACK), lookahead: 0, size: [20, 9, recipe.size[2]], ..recipe };
        }
        let backend = if uses_reference { CpuBackend::Reference } else { CpuBackend::fastest() };
        let whole = Maze::generate(&recipe)?;
        let first = first % recipe.grid().layer_count();
        let part = Maze::build_layers(&whole.source, first..first + 1, backend, &Progress::default())?;
        let layer = whole.walls.cells().filter(|cell| cell[recipe.grid().descent_axis()] == first as i32);
        for cell in layer.step_by(7) {
            let [in_part, in_whole] = [&part, &whole].map(|maze| format!("{:?}", crate::analysis::Explanation::of(maze, cell)));
            prop_assert_eq!(in_part, in_whole);
        }
    }
}
