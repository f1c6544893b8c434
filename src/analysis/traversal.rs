//! Moving through cells: along a ray, along walls, and down a corridor.

use crate::maze::{Cell, CellBox, FACE_STEPS, Maze, offset};

/// The cells of the box from `low` up to `high` that a ray crosses from distance `from` on, each with the distance at
/// which the ray enters it.
pub fn traverse_cells(
    origin: [f64; 3],
    direction: [f64; 3],
    from: f64,
    bounds: CellBox,
) -> impl Iterator<Item = (Cell, f64)> {
    let CellBox { start: low, end: high } = bounds;
    let crossing = move |axis: usize, plane: i32| (f64::from(plane) - origin[axis]) / direction[axis];
    let moving = move || (0..3).filter(move |&axis| direction[axis] != 0.0);
    let entry = moving().map(|axis| crossing(axis, low[axis]).min(crossing(axis, high[axis]))).fold(from, f64::max);
    let first = std::array::from_fn(|axis| (origin[axis] + direction[axis] * (entry + 1e-7)).floor() as i32);
    let steps = std::iter::successors(Some((first, entry)), move |&(mut cell, _): &(Cell, f64)| {
        let exit = |axis: usize| crossing(axis, cell[axis].saturating_add(i32::from(direction[axis] > 0.0)));
        let (axis, distance) = moving().map(|axis| (axis, exit(axis))).min_by(|a, b| a.1.total_cmp(&b.1))?;
        cell[axis] = cell[axis].saturating_add(direction[axis].signum() as i32);
        Some((cell, distance))
    });
    steps.take_while(move |&(cell, _)| bounds.contains(cell))
}

/// Half the side of the cube that stands for the eye, which keeps the near plane out of walls.
const EYE_RADIUS: f64 = 0.2;

/// Where the eye ends up if it tries to move by `motion`, sliding along solid cells.
///
/// Each axis is swept through every cell on the way, so no speed carries it through a wall. Cells that it already
/// overlaps do not hold it, so an eye inside a wall can leave.
pub fn slide_along_walls(mut eye: [f64; 3], motion: [f64; 3], is_solid: impl Fn(Cell) -> bool) -> [f64; 3] {
    const GAP: f64 = 1e-6;
    let span = |centre: f64| (centre - EYE_RADIUS).floor() as i32..=(centre + EYE_RADIUS).floor() as i32;
    // Short legs keep a diagonal move diagonal.
    let legs = motion.iter().fold(1.0f64, |legs, along| legs.max(along.abs() * 2.0)).min(4096.0).ceil();
    for axis in (0..3).cycle().take(3 * legs as usize) {
        let (along, sign) = (motion[axis] / legs, motion[axis].signum());
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        let front = eye[axis] + sign * EYE_RADIUS;
        let (first, planes) = (front.floor() as i32, ((front + along).floor() - front.floor()).abs() as i32);
        let obstacle = (1..=planes).map(|count| first.saturating_add(count * sign as i32)).find(|&layer| {
            span(eye[u]).flat_map(|a| span(eye[v]).map(move |b| (a, b))).any(|(a, b)| {
                let mut cell = [layer; 3];
                (cell[u], cell[v]) = (a, b);
                is_solid(cell)
            })
        });
        eye[axis] =
            obstacle.map_or(eye[axis] + along, |layer| f64::from(layer) + 0.5 - sign * (0.5 + EYE_RADIUS + GAP));
    }
    eye
}

/// This cell if it is not solid, or else the nearest one that is not, within a few cells.
pub fn nearest_free(cell: Cell, is_solid: impl Fn(Cell) -> bool) -> Option<Cell> {
    [0, 1, 2, 4, 8, 16].into_iter().find_map(|reach| {
        let steps =
            (-reach..=reach).flat_map(|z| (-reach..=reach).flat_map(move |y| (-reach..=reach).map(move |x| [x, y, z])));
        let free = steps.filter(|&step| !is_solid(offset(cell, step)));
        free.min_by_key(|step| step.iter().map(|along| along * along).sum::<i32>()).map(|step| offset(cell, step))
    })
}

/// An open cell near the middle of a box, and the step along the longest corridor that starts there.
///
/// Level corridors are preferred, then those away from the box's surface, then those that pass conflicts.
pub fn longest_corridor(
    maze: &Maze,
    CellBox { start: low, end: high }: CellBox,
    is_kept: impl Fn(Cell) -> bool,
) -> Option<(Cell, Cell)> {
    const LONGEST_USEFUL: usize = 12;
    let is_free = |cell: Cell| maze.is_open(cell) && is_kept(cell) && !maze.is_conflict(cell);
    let score = |&(cell, step): &(Cell, Cell)| {
        let ahead = std::iter::successors(Some(cell), |&cell| Some(offset(cell, step))).take(LONGEST_USEFUL);
        let corridor: Vec<_> = ahead.take_while(|&cell| is_free(cell)).collect();
        let beside = corridor.iter().skip(2).take(3).flat_map(|&cell| FACE_STEPS.map(|step| offset(cell, step)));
        let passes_conflict = beside.into_iter().any(|cell| maze.is_conflict(cell));
        let on_surface = |axis: usize| step[axis] == 0 && (cell[axis] == low[axis] || cell[axis] == high[axis] - 1);
        let enclosure = if corridor.len() > 2 { (0..3).filter(|&axis| !on_surface(axis)).count() } else { 0 };
        (step[2] == 0 && corridor.len() > 1, enclosure, corridor.len() + 3 * usize::from(passes_conflict))
    };
    [6, 48].into_iter().find_map(|reach| {
        let range = |axis: usize| {
            let middle = (low[axis] + high[axis]) / 2;
            (middle - reach).max(low[axis])..(middle + reach).min(high[axis])
        };
        let cells = range(2).flat_map(|z| range(1).flat_map(move |y| range(0).map(move |x| [x, y, z])));
        cells.filter(|&cell| is_free(cell)).flat_map(|cell| FACE_STEPS.map(|step| (cell, step))).max_by_key(score)
    })
}
