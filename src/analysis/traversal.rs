//! Moving through cells: along a ray, out of a wall, and down a corridor.

use crate::axis::Axis;
use crate::maze::{Cell, CellBox, FACE_STEPS, Maze, offset};

/// DDA traversal: the cells of `bounds` that a ray crosses from distance `from` on, each with the distance at which the
/// ray enters it.
pub fn traverse_cells(
    origin: [f64; 3],
    direction: [f64; 3],
    from: f64,
    bounds: CellBox,
) -> impl Iterator<Item = (Cell, f64)> {
    /// The first cell is sampled this far past the entry, since the entry itself may lie on a face.
    const NUDGE: f64 = 1e-7;
    let distance_to = move |axis: Axis, plane: i32| (f64::from(plane) - origin[axis]) / direction[axis];
    let moving_axes = move || Axis::ALL.into_iter().filter(move |&axis| direction[axis] != 0.0);

    // This is the slab method: the ray is in the box once it has entered the slab of every axis.
    let slab_entry = |axis: Axis| distance_to(axis, bounds.start[axis]).min(distance_to(axis, bounds.end[axis]));
    let entry = moving_axes().map(slab_entry).fold(from, f64::max);
    let first = Axis::ALL.map(|axis| (origin[axis] + direction[axis] * (entry + NUDGE)).floor() as i32);

    let next_cell = move |&(mut cell, _): &(Cell, f64)| {
        let exit = |axis: Axis| {
            let far_plane = if direction[axis] > 0.0 { cell[axis].saturating_add(1) } else { cell[axis] };
            distance_to(axis, far_plane)
        };
        let (axis, distance) = moving_axes().map(|axis| (axis, exit(axis))).min_by(|a, b| a.1.total_cmp(&b.1))?;
        cell[axis] = cell[axis].saturating_add(direction[axis].signum() as i32);
        Some((cell, distance))
    };
    std::iter::successors(Some((first, entry)), next_cell).take_while(move |&(cell, _)| bounds.contains(cell))
}

/// This cell if it is not solid, or else the nearest one that is not, within a few cells.
pub fn nearest_free(cell: Cell, is_solid: impl Fn(Cell) -> bool) -> Option<Cell> {
    let squared_length = |step: &Cell| step.iter().map(|along| along * along).sum::<i32>();
    [0, 1, 2, 4, 8, 16].into_iter().find_map(|reach| {
        let steps = cells_of(CellBox { start: [-reach; 3], end: [reach + 1; 3] });
        let shortest = steps.filter(|&step| !is_solid(offset(cell, step))).min_by_key(squared_length)?;
        Some(offset(cell, shortest))
    })
}

/// An open cell near the middle of a box, and the step along the longest corridor that starts there.
///
/// Level corridors are preferred, then those away from the box's surface, then those that pass conflicts.
pub fn longest_corridor(maze: &Maze, bounds: CellBox, is_in_clip: impl Fn(Cell) -> bool) -> Option<(Cell, Cell)> {
    let is_free = |cell: Cell| maze.is_open(cell) && is_in_clip(cell) && !maze.is_conflict(cell);
    let middle = Axis::ALL.map(|axis| (bounds.start[axis] + bounds.end[axis]) / 2);
    [6, 48].into_iter().find_map(|reach| {
        let near_middle = CellBox {
            start: Axis::ALL.map(|axis| (middle[axis] - reach).max(bounds.start[axis])),
            end: Axis::ALL.map(|axis| (middle[axis] + reach).min(bounds.end[axis])),
        };
        let free_cells = cells_of(near_middle).filter(|&cell| is_free(cell));
        let corridors = free_cells.flat_map(|cell| FACE_STEPS.map(|step| (cell, step)));
        corridors.max_by_key(|&(cell, step)| CorridorScore::of(maze, bounds, cell, step, is_free))
    })
}

/// How good a corridor is to stand in. Greater is better, and the fields are compared in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct CorridorScore {
    is_level: bool,
    /// The number of axes on which the corridor is not at the surface of the box. It is 0 for a very short corridor.
    enclosure: usize,
    /// The length in cells, plus a bonus for passing a conflict.
    weighted_length: usize,
}

impl CorridorScore {
    fn of(maze: &Maze, bounds: CellBox, start: Cell, step: Cell, is_free: impl Fn(Cell) -> bool) -> Self {
        const MAX_USEFUL_LENGTH: usize = 12;
        const CONFLICT_BONUS: usize = 3;
        let ahead = std::iter::successors(Some(start), |&cell| Some(offset(cell, step))).take(MAX_USEFUL_LENGTH);
        let corridor: Vec<_> = ahead.take_while(|&cell| is_free(cell)).collect();
        let length = corridor.len();

        let is_beside_conflict = |&cell: &Cell| FACE_STEPS.iter().any(|&side| maze.is_conflict(offset(cell, side)));
        let passes_conflict = corridor.iter().skip(2).take(3).any(is_beside_conflict);
        let is_on_surface =
            |axis: Axis| step[axis] == 0 && (start[axis] == bounds.start[axis] || start[axis] == bounds.end[axis] - 1);
        Self {
            is_level: step[Axis::Z] == 0 && length > 1,
            enclosure: if length > 2 { Axis::ALL.into_iter().filter(|&axis| !is_on_surface(axis)).count() } else { 0 },
            weighted_length: if passes_conflict { length + CONFLICT_BONUS } else { length },
        }
    }
}

/// The cells of a box, with x changing fastest.
fn cells_of(bounds: CellBox) -> impl Iterator<Item = Cell> {
    let rows = bounds.range(Axis::Z).flat_map(move |z| bounds.range(Axis::Y).map(move |y| (y, z)));
    rows.flat_map(move |(y, z)| bounds.range(Axis::X).map(move |x| [x, y, z]))
}
