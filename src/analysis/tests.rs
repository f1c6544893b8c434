//! Checks the analyses against plain implementations that take one cell at a time.

use std::collections::{HashMap, HashSet, VecDeque};

use proptest::prelude::*;

use super::*;
use crate::axis::Axis;
use crate::maze::{Cell, CellBox, CpuBackend, Edges, FACE_STEPS, Fill, Maze, Recipe, Rules, offset};
use crate::named::Named;
use crate::progress::Progress;
use crate::rules::{Decision, Group};
use crate::testing::{any_recipe, recipe_3d, seeded};

/// A plain breadth-first search: the number of cells on the shortest path to each cell that can be reached.
fn path_lengths(maze: &Maze, starts: &[Cell], steps: &[Cell]) -> HashMap<Cell, u64> {
    let mut lengths: HashMap<_, _> = starts.iter().map(|&cell| (cell, 1)).collect();
    let mut queue: VecDeque<_> = starts.iter().copied().collect();
    while let Some(cell) = queue.pop_front() {
        for next in steps.iter().map(|&step| offset(cell, step)) {
            if maze.is_open(next) && !lengths.contains_key(&next) {
                lengths.insert(next, lengths[&cell] + 1);
                queue.push_back(next);
            }
        }
    }
    lengths
}

fn open_cells(maze: &Maze) -> Vec<Cell> {
    maze.walls.cells().filter(|&cell| maze.is_open(cell)).collect()
}

fn connected_sets(maze: &Maze, steps: &[Cell]) -> Vec<Vec<Cell>> {
    let mut seen = HashSet::new();
    let mut sets = Vec::new();
    for cell in open_cells(maze) {
        if !seen.contains(&cell) {
            let set: Vec<_> = path_lengths(maze, &[cell], steps).into_keys().collect();
            seen.extend(set.iter().copied());
            sets.push(set);
        }
    }
    sets
}

fn count_uniform_squares(maze: &Maze) -> u64 {
    let mut squares = 0;
    for cell in maze.walls.cells() {
        for normal in Axis::ALL {
            let [u, v] = normal.others().map(|axis| axis.step(1));
            let corners = [offset(cell, u), offset(cell, v), offset(offset(cell, u), v)];
            if corners.iter().all(|&corner| maze.walls.contains(corner) && maze.is_wall(corner) == maze.is_wall(cell)) {
                squares += 1;
            }
        }
    }
    squares
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn stats_equal_their_definitions(recipe in any_recipe()) {
        let maze = Maze::generate(&recipe)?;
        let stats = Stats::of(&maze)?;
        let open = open_cells(&maze);
        let down = recipe.grid().descent_axis();
        let last = recipe.grid().layer_count() as i32 - 1;

        let regions = connected_sets(&maze, &FACE_STEPS);
        prop_assert_eq!(stats.regions, regions.len() as u64);
        prop_assert_eq!(stats.largest_region, regions.iter().map(Vec::len).max().unwrap_or(0) as u64);

        let is_stranded = |patch: &&Vec<Cell>| {
            patch.iter().all(|&cell| cell[down] < last && maze.is_wall(offset(cell, down.step(1))))
        };
        let steps_within_layer = &FACE_STEPS[..2 * down as usize];
        let patches = connected_sets(&maze, steps_within_layer);
        prop_assert_eq!(stats.stranded_patches, patches.iter().filter(is_stranded).count() as u64);

        let exits = |cell: Cell| FACE_STEPS.iter().filter(|&&step| maze.is_open(offset(cell, step))).count();
        prop_assert_eq!(stats.dead_ends, open.iter().filter(|&&cell| exits(cell) == 1).count() as u64);

        let exit_sum = |is_counted: fn(usize) -> bool| open.iter().map(|&cell| exits(cell)).filter(|&count| is_counted(count)).sum::<usize>();
        let link_ends = exit_sum(|_| true);
        prop_assert_eq!(stats.loops as usize, link_ends / 2 + regions.len() - open.len());
        prop_assert_eq!(stats.junctions as usize, open.iter().filter(|&&cell| exits(cell) >= 3).count());
        let corridor_ends = exit_sum(|count| count != 2);
        prop_assert_eq!(stats.corridor_length(), (corridor_ends > 0).then(|| link_ends as f64 / corridor_ends as f64));
        let lines = Axis::ALL.into_iter().flat_map(|axis| connected_sets(&maze, &[axis.step(1), axis.step(-1)]));
        let lengths: Vec<_> = lines.map(|line| line.len()).filter(|&length| length > 1).collect();
        let mean = (!lengths.is_empty()).then(|| lengths.iter().sum::<usize>() as f64 / lengths.len() as f64);
        prop_assert_eq!(stats.straight_length(), mean);

        let top: Vec<_> = open.iter().copied().filter(|cell| cell[down] == 0).collect();
        let arrivals = path_lengths(&maze, &top, &FACE_STEPS).into_iter().filter(|(cell, _)| cell[down] == last);
        prop_assert_eq!(stats.descent_length, arrivals.map(|(_, length)| length).min());

        prop_assert_eq!(stats.uniform_squares, count_uniform_squares(&maze));

        let tossed = maze.walls.cells().filter(|&cell| maze.decision(cell) == Decision::Coin);
        prop_assert_eq!(stats.random_choices, tossed.count() as u64);
        let by_context = conflicts_by_context(&maze, &Progress::default())?;
        prop_assert_eq!(by_context.iter().map(|(_, count)| count).sum::<u64>(), stats.counts.conflicts);
    }

    #[test]
    fn routes_are_as_short_as_a_breadth_first_search(recipe in any_recipe(), picks: [prop::sample::Index; 2]) {
        let maze = Maze::generate(&recipe)?;
        let open = open_cells(&maze);
        prop_assume!(!open.is_empty());
        let [start, end] = picks.map(|pick| *pick.get(&open));
        let route = find_route(&maze, RouteEnds::Cells([start, end]), &Progress::default());
        let expected = path_lengths(&maze, &[start], &FACE_STEPS).get(&end).copied();
        prop_assert_eq!(route.as_ref().ok().map(|route| route.len() as u64), expected);
        if let Ok(route) = route {
            prop_assert_eq!([route[0], route[route.len() - 1]], [start, end]);
            let is_step = |pair: &[Cell]| FACE_STEPS.iter().any(|&step| offset(pair[0], step) == pair[1]);
            prop_assert!(route.windows(2).all(is_step) && route.iter().all(|&cell| maze.is_open(cell)));
        }

        let mut largest = connected_sets(&maze, &FACE_STEPS).into_iter().rev().max_by_key(Vec::len).unwrap();
        largest.sort_by_key(|&[x, y, z]| [z, y, x]);
        let squared_distance = |from: Cell, to: Cell| (0..3).map(|axis| (from[axis] - to[axis]).pow(2)).sum::<i32>();
        let nearest = |corner: Cell| *largest.iter().min_by_key(|&&cell| squared_distance(cell, corner)).unwrap();
        let route = find_route(&maze, RouteEnds::Corners, &Progress::default())?;
        let corners = [[0; 3], maze.size().map(|side| side as i32 - 1)];
        prop_assert_eq!([route[0], route[route.len() - 1]], corners.map(nearest));
    }
}

#[test]
fn a_route_between_walls_is_the_shortest_between_the_cells_beside_them() {
    let maze = Maze::generate(&recipe_3d([9; 3], 1)).unwrap();
    let beside = |wall: Cell| FACE_STEPS.map(|step| offset(wall, step)).into_iter().filter(|&cell| maze.is_open(cell));
    for start in maze.walls.set_cells().step_by(37) {
        let lengths = path_lengths(&maze, &beside(start).collect::<Vec<_>>(), &FACE_STEPS);
        for end in maze.walls.set_cells() {
            let route = route_between(&maze, [start, end], &Progress::default()).unwrap();
            assert_eq!(
                route.as_ref().map(|route| route.len() as u64),
                beside(end).filter_map(|cell| lengths.get(&cell).copied()).min()
            );
            assert!(route.into_iter().flatten().all(|cell| maze.is_open(cell)));
        }
    }
}

#[test]
fn the_error_for_an_impossible_route_names_the_cause() {
    let mut maze = Maze::generate(&recipe_3d([15; 3], 1)).unwrap();
    let regions = connected_sets(&maze, &FACE_STEPS);
    let wall = maze.walls.set_cells().nth(900).unwrap();
    for step in FACE_STEPS.map(|step| offset(wall, step)) {
        if maze.walls.contains(step) {
            maze.walls.set(step, true);
        }
    }
    for (end, cause) in [(wall, "in a wall"), ([15, 0, 0], "outside the maze"), (regions[1][0], "another region")] {
        let error = find_route(&maze, RouteEnds::Cells([regions[0][0], end]), &Progress::default()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn the_edge_presets_are_passable_as_often_as_specified() {
    for (edges, expected) in [(Edges::Easy, 500), (Edges::Paper, 260), (Edges::Game, 68)] {
        let is_passable = |&seed: &u64| {
            let recipe = Recipe { size: [8, 60, 1], seed, edges, ..Recipe::new(Rules::Paper2d) };
            Stats::of(&Maze::generate(&recipe).unwrap()).unwrap().descent_length.is_some()
        };
        assert_eq!((0..500).filter(is_passable).count(), expected, "{edges:?}");
    }
}

#[test]
fn search_finds_the_lowest_best_seed_on_any_number_of_threads() {
    let seeds = SeedRange { start: 3, end: 400, step: 2 };
    let recipes =
        [recipe_3d([7; 3], 0), recipe_3d([12, 12, 40], 0), Recipe::new(Rules::Paper2d), Recipe::new(Rules::Atari)];
    for recipe in recipes {
        let candidates = (3..400).step_by(2).map(|seed| BestSeed {
            conflicts: Maze::generate(&Recipe { seed, ..recipe.clone() }).unwrap().conflicts.count(),
            seed,
        });
        let expected = candidates.min().unwrap();
        for threads in [1, 2, 7] {
            let best = search(&recipe, seeds, CpuBackend::fastest(), threads, &Progress::default());
            assert_eq!(best, Ok(expected), "{recipe} on {threads} threads");
        }
    }
}

#[test]
fn a_conflict_is_explained_by_the_invariant_kept_and_the_one_broken() {
    let maze = Maze::generate(&recipe_3d([15; 3], 1)).unwrap();
    let cell = maze.conflicts.set_cells().find(|&cell| maze.context(cell) == Some(0b10_1100_1001)).unwrap();
    let explanation = Explanation::of(&maze, cell).unwrap();
    assert_eq!(explanation.satisfied, [Group::Invariant2]);
    assert_eq!(explanation.broken, [Group::Invariant3]);
    let read: String = explanation.context_cells.iter().filter(|c| c.is_in_broken_rule).map(|c| c.letter).collect();
    assert_eq!(read, "abcdeg");
    assert!(explanation.sentences[0].starts_with("It breaks invariant 3"));
}

#[test]
fn a_maze_that_used_no_coin_has_a_warning() {
    let walled = Maze::generate(&Recipe { top: Fill::Wall, ..recipe_3d([15; 3], 1) }).unwrap();
    assert!(walled.warning().unwrap().contains("every seed gives the same"));
    assert_eq!(Maze::generate(&recipe_3d([15; 3], 1)).unwrap().warning(), None);
}

#[test]
fn the_corridor_to_stand_in_is_not_on_the_surface_of_a_small_maze() {
    let maze = Maze::generate(&recipe_3d([5; 3], 1)).unwrap();
    let (cell, step) = longest_corridor(&maze, CellBox { start: [0; 3], end: [5; 3] }, |_| true).unwrap();
    assert!(maze.is_open(cell) && maze.is_open(offset(cell, step)));
    assert!((0..3).all(|axis| step[axis] != 0 || (1..4).contains(&cell[axis])), "{cell:?} along {step:?}");
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn stranded_cells_are_those_of_patches_with_nothing_open_beneath(recipe in any_recipe()) {
        let maze = Maze::generate(&recipe).unwrap();
        let axis = recipe.grid().descent_axis();
        let marked = stranded_cells(&maze, &Progress::default()).unwrap();
        let mut seen = HashSet::new();
        let mut firsts = Vec::new();
        for start in open_cells(&maze) {
            let mut patch = Vec::new();
            let mut stack = vec![start];
            while let Some(cell) = stack.pop() {
                if maze.is_open(cell) && cell[axis] == start[axis] && seen.insert(cell) {
                    patch.push(cell);
                    stack.extend(FACE_STEPS.map(|step| offset(cell, step)));
                }
            }
            let leads_down = patch.iter().any(|&cell| maze.is_open(offset(cell, axis.step(1))));
            let is_stranded = !leads_down && start[axis] + 1 < recipe.grid().layer_count() as i32;
            prop_assert!(patch.iter().all(|&cell| marked.get(cell) == is_stranded), "{start:?}");
            if is_stranded && let Some(&first) = patch.first() {
                firsts.push(first);
            }
        }
        prop_assert!(marked.set_cells().all(|cell| maze.is_open(cell)));
        prop_assert_eq!(firsts.len() as u64, Stats::of(&maze).unwrap().stranded_patches);
        if firsts.len() > 1 {
            for (&first, &next) in firsts.iter().zip(firsts.iter().cycle().skip(1)) {
                prop_assert_eq!(stranded_patch_after(&maze, first), Some(next));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn imported_cells_are_checked_against_the_rules_of_the_invariants(recipe in any_recipe()) {
        let source = Maze::generate(&recipe)?;
        let maze = Maze::from_cells(source.size(), recipe.rules.clone(), |cell| !source.is_wall(cell))?;
        let set = recipe.rules.set();
        let invariants = &Group::ALL[..3];
        let mut violations = 0;
        for cell in maze.walls.cells() {
            let holds = |(step, value)| {
                let other = offset(cell, step);
                maze.walls.contains(other) && maze.is_wall(other) == value
            };
            let demands = |value| {
                let mut rules = invariants.iter().flat_map(|&group| set.group(group));
                rules.any(|rule| rule.demands_wall == value && rule.conditions(set.stencil()).all(holds))
            };
            let is_violation = demands(!maze.is_wall(cell));
            prop_assert_eq!(maze.is_conflict(cell), demands(true) && demands(false));
            if cell[1] == cell[2] {
                prop_assert_eq!(!Explanation::of(&maze, cell)?.broken.is_empty(), is_violation);
            }
            if is_violation {
                violations += 1;
            }
        }
        prop_assert_eq!(Stats::of(&maze)?.violations, Some(violations));
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn region_labels_number_the_connected_sets_by_their_first_cells(recipe in any_recipe()) {
        let maze = Maze::generate(&recipe)?;
        let mut label_of = HashMap::new();
        for (set, label) in connected_sets(&maze, &FACE_STEPS).into_iter().zip(1..) {
            label_of.extend(set.into_iter().map(|cell| (cell, label)));
        }
        let expected: Vec<u32> = maze.walls.cells().map(|cell| label_of.get(&cell).copied().unwrap_or(0)).collect();
        prop_assert_eq!(maze.region_labels().unwrap(), expected);
        prop_assert_eq!(maze.walls().unwrap(), maze.walls.cells().map(|cell| maze.is_wall(cell)).collect::<Vec<_>>());
    }
}

#[test]
fn the_paper_s_invariants_are_checked_whatever_made_the_maze() {
    let [first, second, third, _] = crate::rules::PAPER_3D;
    let paper = Maze::generate(&recipe_3d([20; 3], 1)).unwrap();
    assert_eq!(Stats::of(&paper).unwrap().paper_violations, None);
    // As prevention, invariant 3 gives the same maze with fewer conflicts, and the same cells break it.
    let rules = Rules::custom_3d([first, second, &[], third]).unwrap();
    let unprevented = Recipe { prevention: false, ..recipe_3d([20; 3], 1) };
    let [expected, demoted] = [unprevented, Recipe { rules, ..recipe_3d([20; 3], 1) }]
        .map(|recipe| Stats::of(&Maze::generate(&recipe).unwrap()).unwrap());
    assert!(demoted.counts.conflicts < expected.counts.conflicts);
    assert_eq!(demoted.paper_violations, Some(expected.counts.conflicts));
}
