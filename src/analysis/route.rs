//! Shortest open paths, found by A*.

use super::flood::flood;
use super::memory_needs::Analysis;
use super::regions::regions;
use crate::axis::Axis;
use crate::error::{Result, invalid, require};
use crate::maze::{BitVolume, Cell, FACE_STEPS, Maze, cell_text, offset};
use crate::memory;
use crate::progress::Progress;

/// Where a route starts and ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RouteEnds {
    Cells([Cell; 2]),
    /// The cells of the largest region nearest the first and the last corner.
    Corners,
}

impl RouteEnds {
    /// The analyses that finding this route runs.
    pub fn analyses(self) -> &'static [Analysis] {
        match self {
            Self::Cells(_) => &[Analysis::Path],
            Self::Corners => &[Analysis::Regions, Analysis::Path],
        }
    }
}

/// The cells of a shortest open path, both ends included. At an end that is a wall, the path stops beside it.
pub fn find_route(maze: &Maze, ends: RouteEnds, progress: &Progress) -> Result<Vec<Cell>> {
    let [start, end] = match ends {
        RouteEnds::Cells(cells) => cells,
        RouteEnds::Corners => corner_ends(maze, progress)?,
    };
    for (name, cell) in [("start", start), ("end", end)] {
        let at = cell_text(cell);
        let size = maze.grid().size_text();
        require!(maze.walls.contains(cell), "the route's {name} {at} is outside the maze, which is {size}");
        let touches_open = FACE_STEPS.iter().any(|&step| maze.is_open(offset(cell, step)));
        require!(
            maze.is_open(cell) || touches_open,
            "the route's {name} {at} is in a wall, with no open cell beside it"
        );
    }
    route_between(maze, [start, end], progress)?.ok_or_else(|| {
        invalid!(
            "there is no route: the end {} is in another region than the start {}",
            cell_text(end),
            cell_text(start)
        )
    })
}

/// As [`find_route`] between two cells of the maze, but gives `None` where there is no route.
pub fn route_between(maze: &Maze, [start, end]: [Cell; 2], progress: &Progress) -> Result<Option<Vec<Cell>>> {
    progress.begin("Finding the route", 0);
    // Two walls that touch must not count as joined, so a path starts beside its wall.
    let beside_start = FACE_STEPS.map(|step| offset(start, step)).into_iter().filter(|&cell| maze.is_open(cell));
    let starts = if maze.is_open(start) { vec![start] } else { beside_start.collect() };
    let Some(mut route) = shortest_path(maze, starts.into_iter(), end.map(Some), progress)? else { return Ok(None) };
    route.pop_if(|&mut last| !maze.is_open(last));
    Ok(Some(route))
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
    let width = maze.size()[0] as i32;
    let rows = maze.grid().rows_per_layer() as i32;
    let first_layer = (0..rows).flat_map(|y| (0..width).map(move |x| [x, y, 0]));
    let mut goal = [None; 3];
    goal[maze.grid().descent_axis()] = Some(maze.grid().layer_count() as i32 - 1);
    let path = shortest_path(maze, first_layer.filter(|&cell| maze.is_open(cell)), goal, progress)?;
    Ok(path.map(|path| path.len() as u64))
}

/// The two cells that [`RouteEnds::Corners`] stands for.
fn corner_ends(maze: &Maze, progress: &Progress) -> Result<[Cell; 2]> {
    let largest = regions(maze, progress)?.largest;
    require!(largest.cells > 0, "there is no route: the maze has no open cell");
    let seed = maze.walls.cell_at(largest.first);
    let region = flood(maze, seed, progress)?;
    let last_corner = maze.size().map(|side| side as i32 - 1);
    Ok([[0; 3], last_corner].map(|corner| nearest_to_corner(&region, corner).unwrap_or(seed)))
}

/// The set cell at the least straight-line distance from a corner; among equals, the one generated first.
fn nearest_to_corner(region: &BitVolume, corner: Cell) -> Option<Cell> {
    let occupied_words = region.words().iter().enumerate().filter(|(_, word)| **word != 0);
    // Of the cells in a word, only the one at the corner's end can be the nearest.
    let candidates = occupied_words.map(|(index, word)| {
        let bit = if corner[Axis::X] == 0 { word.trailing_zeros() } else { word.ilog2() };
        region.cell_at(index * 64 + bit as usize)
    });
    let squared_distance =
        |cell: &Cell| Axis::ALL.into_iter().map(|axis| i64::from(cell[axis] - corner[axis]).pow(2)).sum::<i64>();
    candidates.min_by_key(squared_distance)
}

/// A* from `starts` to any cell with the coordinates that `goal` fixes. If it fixes all three, that cell may be a wall.
/// The starts must be at most two steps further from the goal than each other.
///
/// A step lengthens the best possible path by 0, 1 or 2, so three stacks serve as the priority queue. Mazes are porous
/// and the newest cell is tried first, so the search usually heads straight for the goal.
fn shortest_path(
    maze: &Maze,
    starts: impl Iterator<Item = Cell> + Clone,
    goal: [Option<i32>; 3],
    progress: &Progress,
) -> Result<Option<Vec<Cell>>> {
    let gap = |cell: Cell, axis: usize| goal[axis].map_or(0, |goal| (goal - cell[axis]).abs());
    // The heuristic is the Manhattan distance.
    let remaining = |cell: Cell| gap(cell, 0) + gap(cell, 1) + gap(cell, 2);
    let mut arrivals = Arrivals::new(maze)?;
    let goal_cell = if let [Some(x), Some(y), Some(z)] = goal { Some([x, y, z]) } else { None };
    let nearest = starts.clone().map(remaining).min().unwrap_or(0);
    let mut stacks: [Vec<Candidate>; 3] = Default::default();
    for cell in starts.clone().filter(|&cell| remaining(cell) > nearest) {
        stacks[(remaining(cell) - nearest) as usize].push(Candidate::new(cell, Arrivals::START));
    }
    // There may be a whole layer of nearest starts, so they are taken as they are needed.
    let mut starts =
        starts.filter(|&cell| remaining(cell) == nearest).map(|cell| Candidate::new(cell, Arrivals::START));
    loop {
        let Some(candidate) = stacks[0].pop().or_else(|| starts.next()) else {
            if stacks.iter().all(Vec::is_empty) {
                return Ok(None);
            }
            stacks.rotate_left(1);
            continue;
        };
        let cell = candidate.cell.map(i32::from);
        if arrivals.is_reached(cell) {
            continue;
        }
        progress.check()?;
        arrivals.set(cell, candidate.arrival);
        if remaining(cell) == 0 {
            return Ok(Some(arrivals.path_to(cell)));
        }
        // The axis with the furthest to go is pushed last, which keeps a route near the straight line.
        let last_axis = (0..3).max_by_key(|&axis| gap(cell, axis)).unwrap_or(0);
        let first_step = 2 * (last_axis + 1);
        for turn in 0..FACE_STEPS.len() {
            let step = (first_step + turn) % FACE_STEPS.len();
            let next = offset(cell, FACE_STEPS[step]);
            if (maze.is_open(next) || Some(next) == goal_cell) && !arrivals.is_reached(next) {
                let detour = 1 + remaining(next) - remaining(cell);
                stacks[detour as usize].push(Candidate::new(next, step as u8 + 1));
            }
        }
    }
}

/// A cell in the open set of the search. Its coordinates are narrow to keep the stacks small.
struct Candidate {
    cell: [u16; 3],
    /// The code to store in [`Arrivals`] if the cell is reached from here.
    arrival: u8,
}

impl Candidate {
    #[inline]
    fn new(cell: Cell, arrival: u8) -> Self {
        Self { cell: cell.map(|coordinate| coordinate as u16), arrival }
    }
}

/// How the search reached each cell, in four bits a cell.
///
/// The code is 0 until the cell is reached, and then one more than the index in [`FACE_STEPS`] of the step that led
/// to it.
struct Arrivals<'a> {
    /// The volume whose bit indices give the order of the codes.
    walls: &'a BitVolume,
    codes: Vec<u8>,
}

impl<'a> Arrivals<'a> {
    /// The code of a cell where a path starts. It names no step.
    const START: u8 = 7;

    fn new(maze: &'a Maze) -> Result<Self> {
        let bytes = Analysis::Path.bytes(maze.grid());
        let codes = memory::zeroed(bytes as usize, Analysis::Path.purpose())?;
        Ok(Self { walls: &maze.walls, codes })
    }

    /// The byte that holds a cell's code, and the code's shift within it.
    #[inline]
    fn slot(&self, cell: Cell) -> (usize, i32) {
        (self.walls.bit_index(cell) / 2, (cell[0] % 2) * 4)
    }

    #[inline]
    fn get(&self, cell: Cell) -> u8 {
        let (byte, shift) = self.slot(cell);
        (self.codes[byte] >> shift) & 0xF
    }

    #[inline]
    fn is_reached(&self, cell: Cell) -> bool {
        self.get(cell) != 0
    }

    /// Stores the code of a cell that was not reached before.
    #[inline]
    fn set(&mut self, cell: Cell, code: u8) {
        let (byte, shift) = self.slot(cell);
        self.codes[byte] |= code << shift;
    }

    /// The path from a start to a reached cell, found by walking backwards.
    fn path_to(&self, mut cell: Cell) -> Vec<Cell> {
        let mut path = vec![cell];
        while let Some(step) = FACE_STEPS.get(usize::from(self.get(cell)) - 1) {
            cell = offset(cell, step.map(|along| -along));
            path.push(cell);
        }
        path.reverse();
        path
    }
}
