//! A smooth flight along a route.

use glam::{DVec3, IVec3};

use super::{Pose, UP};
use crate::maze::Cell;

pub fn centre_of(cell: Cell) -> DVec3 {
    IVec3::from(cell).as_dvec3() + 0.5
}

/// A quadratic B-spline through the route, which rounds each bend without leaving the route's cells.
fn position(route: &[Cell], travelled: f64) -> DVec3 {
    let last = (route.len() - 1) as f64;
    let nearest = travelled.round();
    let along = travelled - nearest + 0.5;
    let [before, here, after] =
        [-1.0, 0.0, 1.0].map(|step| centre_of(route[(nearest + step).clamp(0.0, last) as usize]));
    before.midpoint(here).lerp(here, along).lerp(here.lerp(here.midpoint(after), along), along)
}

/// The pose after `travelled` cells of a route that is not empty.
pub fn flight_pose(route: &[Cell], travelled: f64) -> Pose {
    // Above the route's line, so that the line can be seen.
    let eye = position(route, travelled) + 0.17 * UP;
    // Near the end there is no way ahead to look along, so the last heading is kept.
    let from = travelled.min(route.len() as f64 - 3.0).max(0.0);
    let towards = |ahead: f64| (position(route, from + ahead) - position(route, from)) / ahead;
    let course: DVec3 = [1.0, 1.5, 2.0, 3.0, 4.0].into_iter().map(towards).sum();
    // A lean towards the goal keeps the horizon from spinning in a vertical shaft.
    let lean = (centre_of(route[route.len() - 1]) - centre_of(route[0])).with_z(0.0).normalize_or(DVec3::X);
    Pose { eye, look_at: eye + 3.0 * (course + 0.9 * lean).normalize_or(lean) }
}
