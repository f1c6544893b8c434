//! Keeps the camera out of the solid: it slides along walls, and in flight is eased round corners and into corridors.
//!
//! The camera is a small cube. Along each axis, the parts of cells form layers, three to a cell.

use std::ops::RangeInclusive;

use glam::{DVec2, DVec3, IVec3};

use crate::axis::Axis;
use crate::geometry::centre_of;
use crate::scene::{CellPart, ShownSolid};

/// Half the side of the cube that stands for the camera, in cells. It keeps the near plane out of walls.
const CAMERA_RADIUS: f64 = 0.2;

/// Where the camera ends up if it tries to move from `eye` by `motion`, sliding along the solid.
///
/// Each axis is swept through every layer that it passes, so no speed carries the camera through a wall. What it
/// already overlaps does not stop it, so a camera inside a wall can leave.
pub fn slide(solid: &ShownSolid<'_>, mut eye: DVec3, motion: DVec3) -> DVec3 {
    const SUBSTEPS_PER_CELL: f64 = 2.0;
    const MAX_SUBSTEPS: f64 = 4096.0;
    // Short substeps keep a diagonal move diagonal.
    let substeps = (motion.abs().max_element() * SUBSTEPS_PER_CELL).clamp(1.0, MAX_SUBSTEPS).ceil();
    for _ in 0..substeps as usize {
        for axis in Axis::ALL {
            eye[axis] = sweep(solid, eye, axis, motion[axis] / substeps);
        }
    }
    eye
}

/// As [`slide`], for a short step of flight. A turn into an opening then succeeds without exact aim.
pub fn glide(solid: &ShownSolid<'_>, eye: DVec3, motion: DVec3) -> DVec3 {
    let ahead = Axis::dominant(motion);
    let moved = slide(solid, eye, motion);
    let is_blocked = (moved - eye)[ahead].abs() < motion[ahead].abs() / 2.0;
    let sideways = if is_blocked {
        way_round(solid, moved, motion).clamp_length_max(motion[ahead].abs())
    } else {
        toward_middle(solid, moved, motion)
    };
    slide(solid, moved, sideways)
}

/// The shortest move sideways after which the camera could go on, or none if there is no such move nearby.
fn way_round(solid: &ShownSolid<'_>, eye: DVec3, motion: DVec3) -> DVec3 {
    /// The moves that are tried are up to this many times this many cells long.
    const DISTANCES: u8 = 6;
    const SPACING: f64 = 0.1;
    /// The way must be free for this many cells ahead.
    const CLEARANCE: f64 = 0.3;
    /// A move is not tried if the cosine between it and the motion is below this, since the user is steering away.
    const MIN_COSINE: f64 = -0.25;
    const DIRECTIONS: [[f64; 2]; 8] =
        [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]];

    let ahead = Axis::dominant(motion);
    let [u, v] = ahead.others().map(Axis::unit_vector);
    let onward = ahead.unit_vector() * CLEARANCE * motion[ahead].signum();
    let directions = DIRECTIONS.map(DVec2::from).map(|direction| u * direction.x + v * direction.y);
    let wanted = directions.into_iter().filter(|direction| direction.dot(motion) >= MIN_COSINE * motion.length());
    let moves = (1..=DISTANCES).flat_map(|step| wanted.clone().map(move |unit| unit * SPACING * f64::from(step)));
    let is_free = |from: DVec3, step: DVec3| slide(solid, from, step).abs_diff_eq(from + step, 1e-9);
    moves.into_iter().find(|&aside| is_free(eye + aside, onward) && is_free(eye, aside)).unwrap_or(DVec3::ZERO)
}

/// The move that eases the camera away from a whole wall beside it, toward the middle of its cell.
fn toward_middle(solid: &ShownSolid<'_>, eye: DVec3, motion: DVec3) -> DVec3 {
    /// The fraction of the way to the middle that is made up for each cell flown.
    const RATE: f64 = 1.2;
    if solid.is_thin() {
        return DVec3::ZERO;
    }
    let ahead = Axis::dominant(motion);
    let cell = eye.floor().as_ivec3();
    let from_middle = eye - centre_of(cell.into());
    let mut pull = DVec3::ZERO;
    for axis in ahead.others() {
        let beside = cell + (axis.unit_vector() * from_middle[axis].signum()).as_ivec3();
        if solid.has_cell(beside.into()) {
            pull[axis] = -from_middle[axis] * (RATE * motion[ahead].abs()).min(1.0);
        }
    }
    pull
}

/// The camera's coordinate on `axis` after it has moved `distance` along that axis, or up to the solid.
fn sweep(solid: &ShownSolid<'_>, eye: DVec3, axis: Axis, distance: f64) -> f64 {
    /// The camera stops this far short of a wall, in cells.
    const GAP: f64 = 1e-6;
    let [u, v] = axis.others();
    let layer_at = |coordinate: f64| layer_at(coordinate, solid.thickness);
    let overlapped = |axis: Axis| layer_at(eye[axis] - CAMERA_RADIUS)..=layer_at(eye[axis] + CAMERA_RADIUS);
    let blocking_part = |layer: i32| {
        let across = overlapped(u).flat_map(|along_u| overlapped(v).map(move |along_v| (along_u, along_v)));
        let mut parts = across.map(|(along_u, along_v)| {
            let mut layers = IVec3::splat(layer);
            layers[u as usize] = along_u;
            layers[v as usize] = along_v;
            part_at(layers)
        });
        parts.find(|&part| solid.has_part(part))
    };

    let radius = CAMERA_RADIUS.copysign(distance);
    let [front, goal] = [eye[axis] + radius, eye[axis] + radius + distance].map(layer_at);
    // The outer layers of a whole cell have no width, so the camera is in those of its cell already.
    let first_step = if solid.is_thin() { 1 } else { 2 };
    // Only the layers of the clip box can be solid, however far the move goes.
    let kept = solid.clip.cells.range(axis);
    let within_box =
        |layers: RangeInclusive<i32>| (3 * kept.start).max(*layers.start())..(3 * kept.end).min(layers.end() + 1);
    if distance > 0.0 {
        let part = within_box(front + first_step..=goal).find_map(blocking_part);
        part.map_or(eye[axis] + distance, |part| part.bounds(solid.thickness).min[axis] - radius - GAP)
    } else {
        let part = within_box(goal..=front - first_step).rev().find_map(blocking_part);
        part.map_or(eye[axis] + distance, |part| part.bounds(solid.thickness).max[axis] - radius + GAP)
    }
}

/// The layer of parts that holds a coordinate.
fn layer_at(coordinate: f64, thickness: f64) -> i32 {
    /// This is far outside any maze, and three times it is still an `i32`.
    const MAX_COORDINATE: f64 = 1e8;
    let part = CellPart::at(DVec3::splat(coordinate.clamp(-MAX_COORDINATE, MAX_COORDINATE)), thickness);
    3 * part.cell[0] + part.side.x + 1
}

fn part_at(layers: IVec3) -> CellPart {
    let three = IVec3::splat(3);
    CellPart { cell: layers.div_euclid(three).into(), side: layers.rem_euclid(three) - 1 }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::maze::{BitVolume, Cell, Maze};
    use crate::scene::Scene;
    use crate::testing::{imported, scene, seeded};

    /// A volume of 9³ cells, which are walls where `is_wall` says so.
    fn volume(is_wall: impl Fn(Cell) -> bool) -> (Scene, Maze) {
        let mut cells = BitVolume::new([9; 3]).unwrap();
        for cell in cells.cells() {
            cells.set(cell, is_wall(cell));
        }
        let scene = Scene { source: imported(cells), ..Scene::default() };
        let maze = Maze::of(&scene.source).unwrap();
        (scene, maze)
    }

    /// Where the camera is after it has flown this far in short steps.
    fn fly(solid: &ShownSolid<'_>, eye: DVec3, motion: DVec3) -> DVec3 {
        (0..500).fold(eye, |eye, _| glide(solid, eye, motion / 500.0))
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn the_camera_never_enters_the_solid(
            thickness in prop::sample::select(&[1.0, 0.9, 0.35, 0.1][..]),
            moves in prop::collection::vec((prop::array::uniform3(-1.0..1.0f64), -2.0..0.5f64), 1..100),
        ) {
            let scene = scene(&[("size", "12"), ("plane", "1,1,1,27")]);
            let maze = Maze::of(&scene.source).unwrap();
            let solid = ShownSolid::new(&scene, &maze, thickness);
            let mut eye = centre_of(maze.walls.cells().skip(800).find(|&cell| maze.is_open(cell)).unwrap());
            for (direction, magnitude) in moves {
                eye = glide(&solid, eye, DVec3::from(direction) * 10f64.powf(magnitude));
                let around = CellPart::all([0; 3]).map(|part| eye + part.side.as_dvec3() * CAMERA_RADIUS);
                prop_assert!(!around.into_iter().any(|point| solid.contains(point)), "{}", eye);
            }
        }
    }

    #[test]
    fn a_wall_stops_any_speed_and_leaves_the_motion_along_it() {
        let (scene, maze) = volume(|[x, _, _]| x == 2);
        for (thickness, stop) in [(1.0, 1.8), (0.2, 2.2)] {
            let eye = slide(&ShownSolid::new(&scene, &maze, thickness), DVec3::splat(0.9), DVec3::new(1e6, 3.0, 0.0));
            assert!(eye.abs_diff_eq(DVec3::new(stop, 3.9, 0.9), 1e-3), "{eye}");
        }
        let from_inside = slide(&ShownSolid::new(&scene, &maze, 1.0), DVec3::splat(2.5), DVec3::X * 2.0);
        assert_eq!(from_inside.x, 4.5);
    }

    #[test]
    fn the_camera_passes_between_thin_beams_and_round_one_in_its_way() {
        let (scene, maze) = volume(|[x, y, _]| x == 4 && y % 2 == 0);
        let solid = ShownSolid::new(&scene, &maze, 0.35);
        assert!(slide(&solid, DVec3::new(2.0, 4.9, 4.0), DVec3::X * 5.0).x > 6.9);
        assert!(slide(&solid, DVec3::new(2.0, 4.5, 4.0), DVec3::X * 5.0).x < 4.2);
        assert!(fly(&solid, DVec3::new(2.0, 4.5, 4.0), DVec3::X * 5.0).x > 6.0);
    }

    #[test]
    fn a_flight_at_an_opening_finds_it_without_exact_aim_and_eases_to_its_middle() {
        // A corridor leads along x from a hall.
        let (scene, maze) = volume(|[x, y, z]| x >= 3 && [y, z] != [4, 4]);
        let solid = ShownSolid::new(&scene, &maze, 1.0);
        for start in [[1.5, 3.9, 4.5], [1.5, 5.1, 5.1], [2.5, 4.5, 3.8]].map(DVec3::from) {
            assert!(slide(&solid, start, DVec3::X * 6.0).x < 3.0);
            let eye = fly(&solid, start, DVec3::X * 6.0);
            assert!(eye.x > 6.0 && (eye.y - 4.5).abs() < 0.02 && (eye.z - 4.5).abs() < 0.02, "{start} to {eye}");
        }
        // Further off, the wall is only a wall.
        assert_eq!(fly(&solid, DVec3::new(1.5, 2.5, 4.5), DVec3::X * 6.0).y, 2.5);
    }
}
