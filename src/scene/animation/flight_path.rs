//! A smooth flight along a row of open cells.

use glam::{DVec2, DVec3};

use super::interpolation::{direction_of, heading_of, unwrap_heading};
use crate::geometry::{Aabb, centre_of};
use crate::maze::Cell;
use crate::scene::camera::{Pose, UP};
use crate::scene::cut::ClipRegion;

/// A quadratic B-spline, which rounds each bend of a route without leaving its cells.
fn spline(points: &[DVec3], travelled: f64) -> DVec3 {
    let (last, nearest) = ((points.len() - 1) as f64, travelled.round());
    let along = travelled - nearest + 0.5;
    let [before, here, after] = [-1.0, 0.0, 1.0].map(|step| points[(nearest + step).clamp(0.0, last) as usize]);
    before.midpoint(here).lerp(here, along).lerp(here.lerp(here.midpoint(after), along), along)
}

/// Turns a direction away from the faces of a box as the eye nears them, since there is nothing to see beyond.
fn inward(direction: DVec3, eye: DVec3, Aabb { min: low, max: high }: Aabb) -> DVec3 {
    const REACH: f64 = 3.5;
    let pull = |distance: DVec3, outward: DVec3| {
        let nearness = ((REACH - distance) / (REACH - 0.5)).max(DVec3::ZERO);
        outward.max(DVec3::ZERO) * nearness.min(DVec3::ONE) + 0.35 * nearness
    };
    direction + pull(eye - low, -direction) - pull(high - eye, direction)
}

#[derive(Debug, PartialEq)]
pub struct FlightPath {
    centres: Vec<DVec3>,
    /// At each cell. The turn is counted on past a full circle, so that neighbours can be mixed.
    headings: Vec<DVec3>,
}

impl FlightPath {
    /// Along a route that is not empty. `calm` says over about how many cells a turn is spread.
    pub fn new(route: &[Cell], kept: &ClipRegion, calm: usize) -> Self {
        let (centres, last): (Vec<_>, _) = (route.iter().copied().map(centre_of).collect(), route.len() - 1);
        // A lean towards the goal keeps the horizon from spinning in a vertical shaft.
        let lean = (centres[last] - centres[0]).with_z(0.0).normalize_or(DVec3::X);
        let mut before = DVec2::ZERO;
        let heading = |index: usize| {
            // Near the end there is no way ahead to look along, so the last course is kept.
            let from = index.min(last.saturating_sub(2)) as f64;
            let towards = |ahead: f64| (spline(&centres, from + ahead) - spline(&centres, from)) / ahead;
            let course: DVec3 = [1.0, 1.5, 2.0, 3.0, 4.0].into_iter().map(towards).sum();
            let forward = inward((course + 0.9 * lean).normalize_or(lean), centres[index], kept.bounds());
            before = unwrap_heading(heading_of(forward.normalize_or(lean)), before);
            before.extend(0.0)
        };
        let mut headings: Vec<_> = (0..=last).map(heading).collect();
        // The ends stay, since they were turned to face the maze.
        for _ in 0..calm * calm / 2 {
            let old = headings.clone();
            (1..last).for_each(|index| headings[index] = old[index - 1].midpoint(old[index + 1]).midpoint(old[index]));
        }
        Self { centres, headings }
    }

    /// In steps from cell to cell.
    pub fn length(&self) -> f64 {
        (self.centres.len() - 1) as f64
    }

    pub fn position(&self, travelled: f64) -> DVec3 {
        spline(&self.centres, travelled)
    }

    pub fn heading(&self, travelled: f64) -> DVec2 {
        spline(&self.headings, travelled).truncate()
    }

    pub fn pose(&self, travelled: f64) -> Pose {
        // Above the route's line, so that the line can be seen.
        let eye = self.position(travelled) + 0.17 * UP;
        Pose { eye, look_at: eye + 3.0 * direction_of(self.heading(travelled)) }
    }
}
