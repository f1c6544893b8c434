//! Shortest open paths.

use super::regions::{flood, regions};
use crate::error::{Result, invalid, require};
use crate::maze::{BitVolume, Cell, FACE_STEPS, Maze, cell_text, offset};
use crate::memory;
use crate::progress::Progress;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RouteEnds {
    Cells([Cell; 2]),
    /// The cells of the largest region nearest the first and the last corner.
    Corners,
}

/// The cells of a shortest open path, both ends included.
pub fn find_route(maze: &Maze, ends: RouteEnds, progress: &Progress) -> Result<Vec<Cell>> {
    let [start, end] = match ends {
        RouteEnds::Cells(cells) => cells,
        RouteEnds::Corners => corners(maze, progress)?,
    };
    for (name, cell) in [("start", start), ("end", end)] {
        let (at, size) = (cell_text(cell), maze.grid().size_text());
        require!(maze.walls.contains(cell), "the route's {name} {at} is outside the maze, which is {size}");
        require!(!maze.is_wall(cell), "the route's {name} {at} is in a wall");
    }
    shortest_route_to(maze, start, end.map(Some), progress)?.ok_or_else(|| {
        invalid!(
            "there is no route: the end {} is in another region than the start {}",
            cell_text(end),
            cell_text(start)
        )
    })
}

/// A shortest open path from an open cell to any cell with the coordinates that `goal` fixes, if there is one.
pub fn shortest_route_to(
    maze: &Maze,
    start: Cell,
    goal: [Option<i32>; 3],
    progress: &Progress,
) -> Result<Option<Vec<Cell>>> {
    progress.begin("Finding the route", 0);
    shortest_path(maze, [start].into_iter(), goal, progress)
}

/// The number of cells on the shortest open path from the first layer to the last.
pub fn descent_length(maze: &Maze, progress: &Progress) -> Result<Option<u64>> {
    let (width, rows) = (maze.size()[0] as i32, maze.grid().rows_per_layer() as i32);
    let first_layer = (0..rows).flat_map(|y| (0..width).map(move |x| [x, y, 0]));
    let mut goal = [None; 3];
    goal[maze.grid().descent_axis()] = Some(maze.grid().layer_count() as i32 - 1);
    let path = shortest_path(maze, first_layer.filter(|&cell| maze.is_open(cell)), goal, progress)?;
    Ok(path.map(|path| path.len() as u64))
}

fn corners(maze: &Maze, progress: &Progress) -> Result<[Cell; 2]> {
    let largest = regions(maze, progress)?.largest;
    require!(largest.cells > 0, "there is no route: the maze has no open cell");
    let seed = maze.walls.cell_at(largest.first);
    let region = flood(maze, seed, progress)?;
    Ok([[0; 3], maze.size().map(|side| side as i32 - 1)].map(|corner| nearest(&region, corner).unwrap_or(seed)))
}

/// The set cell at the least straight-line distance from a corner; among equals, the one made first.
fn nearest(region: &BitVolume, corner: Cell) -> Option<Cell> {
    let candidates = region.words().iter().enumerate().filter(|(_, word)| **word != 0).map(|(index, word)| {
        region.cell_at(index * 64 + if corner[0] == 0 { word.trailing_zeros() } else { word.ilog2() } as usize)
    });
    candidates.min_by_key(|cell| (0..3).map(|axis| i64::from(cell[axis] - corner[axis]).pow(2)).sum::<i64>())
}

/// A* from `starts`, which are all equally far from the goal, to any cell with the coordinates that `goal` fixes.
///
/// A step lengthens the best possible path by 0, 1 or 2, so three stacks serve as the priority queue. Mazes are porous
/// and the newest cell is tried first, so the search usually heads straight for the goal.
fn shortest_path(
    maze: &Maze,
    starts: impl Iterator<Item = Cell>,
    goal: [Option<i32>; 3],
    progress: &Progress,
) -> Result<Option<Vec<Cell>>> {
    const START: u8 = 7;
    let remaining = |cell: Cell| (0..3).map(|axis| goal[axis].map_or(0, |goal| (goal - cell[axis]).abs())).sum::<i32>();
    // Four bits a cell: 0 until it is reached, then one more than the number of the step that led to it.
    let mut arrivals = memory::zeroed::<u8>(maze.walls.words().len() * 32, "finding a path")?;
    let slot = |cell: Cell| (maze.walls.bit_index(cell) / 2, cell[0] % 2 * 4);
    let arrival = |arrivals: &[u8], cell: Cell| arrivals[slot(cell).0] >> slot(cell).1 & 15;

    let mut starts = starts.map(|cell| (cell.map(|coordinate| coordinate as u16), START));
    let mut stacks: [Vec<([u16; 3], u8)>; 3] = Default::default();
    loop {
        let Some((cell, step)) = stacks[0].pop().or_else(|| starts.next()) else {
            if stacks.iter().all(Vec::is_empty) {
                return Ok(None);
            }
            stacks.rotate_left(1);
            continue;
        };
        let mut cell = cell.map(i32::from);
        if arrival(&arrivals, cell) != 0 {
            continue;
        }
        progress.check()?;
        arrivals[slot(cell).0] |= step << slot(cell).1;
        if remaining(cell) == 0 {
            let mut path = vec![cell];
            while let Some(step) = FACE_STEPS.get(usize::from(arrival(&arrivals, cell)) - 1) {
                cell = offset(cell, step.map(|along| -along));
                path.push(cell);
            }
            path.reverse();
            return Ok(Some(path));
        }
        // The axis with the longest way to go is pushed last, which keeps a route near the straight line.
        let gap = |axis: usize| goal[axis].map_or(0, |goal| (goal - cell[axis]).abs());
        let last_axis = (0..3).max_by_key(|&axis| gap(axis)).unwrap_or(0);
        for number in (2 * last_axis + 2..2 * last_axis + 8).map(|number| number % 6) {
            let next = offset(cell, FACE_STEPS[number]);
            if maze.is_open(next) && arrival(&arrivals, next) == 0 {
                let detour = 1 + remaining(next) - remaining(cell);
                stacks[detour as usize].push((next.map(|coordinate| coordinate as u16), number as u8 + 1));
            }
        }
    }
}
