//! A smooth camera path along a route of open cells.
//!
//! The position follows a spline through the cells' centres. The heading looks a few cells ahead, and is low-pass
//! filtered so that the camera does not snap round at every bend. The autopilot's is then turned back toward its way
//! wherever that has left it facing a wall.

use std::cmp::Reverse;

use glam::{DVec2, DVec3};

use super::interpolation::{direction_of, ease_in_out, heading_of, unwrap_heading};
use crate::analysis::shortest_route_to;
use crate::axis::Axis;
use crate::error::Result;
use crate::geometry::{Aabb, centre_of};
use crate::maze::{Cell, Maze};
use crate::progress::Progress;
use crate::scene::camera::{Pose, UP};
use crate::scene::cut::ClipRegion;
use crate::scene::{Scene, Show, ShownSolid};

/// A route that leaves the maze runs on straight for this many cells.
pub const APPROACH_CELLS: usize = 3;

/// The camera's position and heading along a route, as functions of the number of steps travelled.
#[derive(Debug, PartialEq)]
pub struct FlightPath {
    centres: Vec<DVec3>,
    /// The headings at evenly spaced points, padded to three components for [`spline`].
    ///
    /// The yaw is unwrapped, so that neighbours can be interpolated.
    headings: Vec<DVec3>,
    headings_per_step: f64,
    /// Where the autopilot's camera is, relative to the route's line.
    eye_offset: DVec3,
}

impl FlightPath {
    /// The path along a route, which must not be empty. A turn is spread over about `turn_cells` cells.
    pub fn new(route: &[Cell], clip: &ClipRegion, turn_cells: usize) -> Self {
        let centres: Vec<_> = route.iter().copied().map(centre_of).collect();
        let mut headings = headings_along(&centres, clip.bounds());
        for _ in 0..turn_cells * turn_cells / 2 {
            smooth(&mut headings, |_, _| true);
        }
        Self { centres, headings, headings_per_step: 1.0, eye_offset: DVec3::ZERO }
    }

    /// The path along a route on which the camera always looks along its way, and never at a wall just ahead.
    pub fn for_autopilot(route: &[Cell], scene: &Scene, maze: &Maze) -> Self {
        /// A turn is spread over about this many cells, where the walls allow.
        const TURN_CELLS: usize = 2;
        const HEADINGS_PER_STEP: f64 = 4.0;
        const MAX_PASSES: usize = 24;
        /// A very long route is smoothed less, so that all passes together move no more headings than this.
        const MAX_MOVES: usize = 200_000;

        let solid = ShownSolid::new(scene, maze, scene.thickness_inside());
        let path = Self { eye_offset: eye_offset(&solid), ..Self::new(route, &scene.clip_region(), TURN_CELLS) };
        let places = (0..=(path.length() * HEADINGS_PER_STEP) as usize).map(|index| index as f64 / HEADINGS_PER_STEP);
        let outlooks: Vec<_> = places.map(|travelled| Outlook::new(&path, &solid, travelled)).collect();
        let mut headings = Vec::with_capacity(outlooks.len());
        let mut last = DVec2::ZERO;
        for outlook in &outlooks {
            last = unwrap_heading(outlook.best_heading(), last);
            headings.push(last.extend(0.0));
        }
        let required: Vec<_> =
            outlooks.iter().zip(&headings).map(|(outlook, best)| outlook.score(best.truncate())).collect();
        for _ in 0..(MAX_MOVES / headings.len()).min(MAX_PASSES) {
            smooth(&mut headings, |index, heading| outlooks[index].score(heading.truncate()) >= required[index]);
        }
        Self { headings, headings_per_step: HEADINGS_PER_STEP, ..path }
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
        spline(&self.headings, travelled * self.headings_per_step).truncate()
    }

    pub fn pose(&self, travelled: f64) -> Pose {
        const TARGET_DISTANCE: f64 = 3.0;
        let eye = self.position(travelled) + self.eye_offset;
        Pose { eye, look_at: eye + TARGET_DISTANCE * direction_of(self.heading(travelled)) }
    }
}

/// The offset from a route's line from which it can be seen.
fn eye_offset(solid: &ShownSolid<'_>) -> DVec3 {
    /// Among walls, the camera flies this many cells above the line.
    const HEIGHT: f64 = 0.17;
    /// Among thin paths, it keeps this far from every pipe along each axis, if there is room.
    const CLEARANCE: f64 = 0.22;
    let beside_pipe = solid.thickness / 2.0 + CLEARANCE;
    match solid.scene.style.show {
        Show::Paths if beside_pipe <= 0.5 => DVec3::new(1.0, 1.0, -1.0) * beside_pipe,
        _ => HEIGHT * UP,
    }
}

/// What the autopilot may look at from one point of its path.
struct Outlook<'a> {
    solid: &'a ShownSolid<'a>,
    eye: DVec3,
    /// The direction to a point of the path that is near enough to be in sight round any bend.
    way: DVec3,
    smooth_heading: DVec2,
    /// From 0 to 1 over the last steps, where no way is left to look along, and the smooth heading faces the maze.
    arrival: f64,
}

impl<'a> Outlook<'a> {
    /// A line of sight is tested at this many points, this many cells apart.
    const POINTS: usize = 15;
    const SPACING: f64 = 0.1;

    fn new(path: &FlightPath, solid: &'a ShownSolid<'a>, travelled: f64) -> Self {
        const STEPS_AHEAD: f64 = 1.5;
        const ARRIVAL_STEPS: f64 = 2.5;
        let from = travelled.min(path.length() - STEPS_AHEAD).max(0.0);
        let way = path.position((from + STEPS_AHEAD).min(path.length())) - path.position(from);
        let smooth_heading = path.heading(travelled);
        Self {
            solid,
            eye: path.pose(travelled).eye,
            way: way.normalize_or(direction_of(smooth_heading)),
            smooth_heading,
            arrival: ease_in_out((travelled + ARRIVAL_STEPS - path.length()) / STEPS_AHEAD),
        }
    }

    /// The heading with the best score that is nearest to the smooth one.
    fn best_heading(&self) -> DVec2 {
        /// In a shaft, the way leans this much toward the smooth heading, which keeps the horizon from spinning.
        const LEAN: f64 = 0.3;
        const TURNING_STEPS: u8 = 6;
        /// Round a tight bend, a heading that is this many radians off the way may see further.
        const SPREAD: f64 = 0.35;
        let level = direction_of(self.smooth_heading.with_y(0.0));
        let along_way = unwrap_heading(heading_of(self.way + level * LEAN * self.way.z.abs()), self.smooth_heading);
        let turned = (0..=TURNING_STEPS)
            .map(|step| self.smooth_heading.lerp(along_way, f64::from(step) / f64::from(TURNING_STEPS)));
        let around_way = [DVec2::X, DVec2::NEG_X, DVec2::Y, DVec2::NEG_Y].map(|step| along_way + step * SPREAD);
        let best = turned.chain(around_way).min_by_key(|&heading| Reverse(self.free_points(heading)));
        best.unwrap_or(along_way).lerp(self.smooth_heading, self.arrival)
    }

    /// How good a heading is. On arrival, any is as good as another.
    fn score(&self, heading: DVec2) -> Option<usize> {
        if self.arrival > 0.0 { Some(Self::POINTS) } else { self.free_points(heading) }
    }

    /// How many points of the line of sight are in front of the first wall, unless the heading is far off the way.
    fn free_points(&self, heading: DVec2) -> Option<usize> {
        const MAX_ANGLE: f64 = 45.0f64.to_radians();
        let forward = direction_of(heading);
        // A camera that is inside the paths sees out of them.
        let sees_out = self.solid.contains(self.eye);
        let is_free =
            |&point: &usize| sees_out || !self.solid.contains(self.eye + forward * Self::SPACING * point as f64);
        (forward.dot(self.way) >= MAX_ANGLE.cos()).then(|| (1..=Self::POINTS).take_while(is_free).count())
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

/// Applies one pass of the binomial filter (1, 2, 1), to each heading whose index and new value `accepts` allows. The
/// ends stay, since they were turned to face the maze.
fn smooth(headings: &mut [DVec3], accepts: impl Fn(usize, DVec3) -> bool) {
    let old = headings.to_vec();
    for index in 1..old.len() - 1 {
        let smoothed = old[index - 1].midpoint(old[index + 1]).midpoint(old[index]);
        if accepts(index, smoothed) {
            headings[index] = smoothed;
        }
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
