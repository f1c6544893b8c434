//! A smooth camera path along a route of open cells.
//!
//! The position follows a spline through the cells' centres. The heading looks a few cells ahead, and is low-pass
//! filtered so that the camera does not snap round at every bend.

use glam::{DVec2, DVec3};

use super::interpolation::{direction_of, heading_of, unwrap_heading};
use crate::analysis::shortest_route_to;
use crate::axis::Axis;
use crate::error::Result;
use crate::geometry::{Aabb, centre_of};
use crate::maze::{Cell, Maze};
use crate::progress::Progress;
use crate::scene::camera::{Pose, UP};
use crate::scene::cut::ClipRegion;

/// A route that leaves the maze runs on straight for this many cells.
pub const APPROACH_CELLS: usize = 3;

/// The camera's position and heading along a route, as functions of the number of steps travelled.
#[derive(Debug, PartialEq)]
pub struct FlightPath {
    centres: Vec<DVec3>,
    /// The heading at each cell, padded to three components for [`spline`].
    ///
    /// The yaw is unwrapped, so that neighbours can be interpolated.
    headings: Vec<DVec3>,
}

impl FlightPath {
    /// The path along a route, which must not be empty. A turn is spread over about `turn_cells` cells.
    pub fn new(route: &[Cell], clip: &ClipRegion, turn_cells: usize) -> Self {
        let centres: Vec<_> = route.iter().copied().map(centre_of).collect();
        let mut headings = headings_along(&centres, clip.bounds());
        for _ in 0..turn_cells * turn_cells / 2 {
            smooth(&mut headings);
        }
        Self { centres, headings }
    }

    /// The length of the path, in steps from cell to cell.
    pub fn length(&self) -> f64 {
        (self.centres.len() - 1) as f64
    }

    pub fn position(&self, travelled: f64) -> DVec3 {
        spline(&self.centres, travelled)
    }

    /// The yaw and the pitch, in radians.
    pub fn heading(&self, travelled: f64) -> DVec2 {
        spline(&self.headings, travelled).truncate()
    }

    pub fn pose(&self, travelled: f64) -> Pose {
        /// The camera flies this many cells above the route's line, so that the line can be seen.
        const HEIGHT: f64 = 0.17;
        const TARGET_DISTANCE: f64 = 3.0;
        let eye = self.position(travelled) + HEIGHT * UP;
        Pose { eye, look_at: eye + TARGET_DISTANCE * direction_of(self.heading(travelled)) }
    }
}

/// The shortest route from a cell to the side of the clip box that a camera outside is furthest beyond. It runs on
/// straight for [`APPROACH_CELLS`].
pub fn route_out(
    maze: &Maze,
    start: Cell,
    clip: &ClipRegion,
    eye: DVec3,
    progress: &Progress,
) -> Result<Option<Vec<Cell>>> {
    let beyond = eye - clip.bounds().nearest_point(eye);
    let axis = Axis::dominant(beyond);
    let outward = beyond[axis].signum() as i32;
    let mut goal = [None; 3];
    goal[axis] = Some(if outward > 0 { clip.cells.end[axis] - 1 } else { clip.cells.start[axis] });
    let Some(mut route) = shortest_route_to(maze, start, goal, progress)? else { return Ok(None) };
    let mut outside = route[route.len() - 1];
    for _ in 0..APPROACH_CELLS {
        outside[axis] += outward;
        route.push(outside);
    }
    Ok(Some(route))
}

/// The heading at each cell, before smoothing.
fn headings_along(centres: &[DVec3], bounds: Aabb) -> Vec<DVec3> {
    /// The course is the sum of the directions to the points that lie this many steps ahead.
    const STEPS_AHEAD: [f64; 5] = [1.0, 1.5, 2.0, 3.0, 4.0];
    /// A bias towards the goal keeps the horizon from spinning in a vertical shaft.
    const GOAL_WEIGHT: f64 = 0.9;

    let last = centres.len() - 1;
    let to_goal = (centres[last] - centres[0]).with_z(0.0).normalize_or(DVec3::X);
    let mut headings = Vec::with_capacity(centres.len());
    let mut heading = DVec2::ZERO;
    for (index, &centre) in centres.iter().enumerate() {
        // Near the end there is no route ahead to look along, so the last course is kept.
        let from = index.min(last.saturating_sub(2)) as f64;
        let towards = |steps: f64| (spline(centres, from + steps) - spline(centres, from)) / steps;
        let course: DVec3 = STEPS_AHEAD.into_iter().map(towards).sum();
        let forward = turn_inward((course + GOAL_WEIGHT * to_goal).normalize_or(to_goal), centre, bounds);
        heading = unwrap_heading(heading_of(forward.normalize_or(to_goal)), heading);
        headings.push(heading.extend(0.0));
    }
    headings
}

/// Applies one pass of the binomial filter (1, 2, 1). The ends stay, since they were turned to face the maze.
fn smooth(headings: &mut [DVec3]) {
    let old = headings.to_vec();
    for index in 1..old.len() - 1 {
        headings[index] = old[index - 1].midpoint(old[index + 1]).midpoint(old[index]);
    }
}

/// Turns a direction away from the faces of a box as the camera nears them, since there is nothing to see beyond.
fn turn_inward(direction: DVec3, eye: DVec3, bounds: Aabb) -> DVec3 {
    /// The distance at which a face starts to repel, in cells. It does so fully at the centres of the outermost cells.
    const REACH: f64 = 3.5;
    /// A face cancels the outward part of the direction, and pushes this much more.
    const EXTRA_PUSH: f64 = 0.35;
    let push = |distance: DVec3, outward: DVec3| {
        let nearness = ((REACH - distance) / (REACH - 0.5)).max(DVec3::ZERO);
        outward.max(DVec3::ZERO) * nearness.min(DVec3::ONE) + EXTRA_PUSH * nearness
    };
    direction + push(eye - bounds.min, -direction) - push(bounds.max - eye, direction)
}

/// Evaluates a uniform quadratic B-spline, which rounds each bend of a route without leaving its cells.
fn spline(points: &[DVec3], travelled: f64) -> DVec3 {
    let last = (points.len() - 1) as f64;
    let nearest = travelled.round();
    let [before, here, after] = [-1.0, 0.0, 1.0].map(|step| points[(nearest + step).clamp(0.0, last) as usize]);
    // This is de Casteljau's algorithm on the segment between the two midpoints.
    let fraction = travelled - nearest + 0.5;
    let entering = before.midpoint(here).lerp(here, fraction);
    let leaving = here.lerp(here.midpoint(after), fraction);
    entering.lerp(leaving, fraction)
}
