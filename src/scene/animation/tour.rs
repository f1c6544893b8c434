//! A flight through a scene's views, which keeps to open cells wherever it is inside the maze.

use glam::{DVec3, FloatExt};

use super::flight_path::FlightPath;
use super::interpolation::{direction_of, ease_in_out, heading_of, unwrap_heading};
use crate::analysis::{nearest_free, shortest_route_to};
use crate::axis::Axis;
use crate::error::{Result, invalid, quoted};
use crate::geometry::{Aabb, centre_of};
use crate::maze::{Cell, Maze};
use crate::progress::Progress;
use crate::scene::camera::{Camera, Pose, Projection};
use crate::scene::cut::Cut;
use crate::scene::named_view::NamedView;
use crate::scene::style::Show;
use crate::scene::{Scene, layout};

/// The share of a way through the maze over which the camera turns from a view, or to one.
const TURNING_FRACTION: f64 = 0.4;
/// The share of a leg that goes in or out which is spent within the maze.
const WAY_FRACTION: f64 = 0.65;

/// A leg, or where that goes in or out, one of its two parts. It starts and ends at rest.
struct Stretch {
    cameras: [Camera; 2],
    way: Option<FlightPath>,
}

pub struct Tour {
    /// With their cameras placed.
    stops: Vec<NamedView>,
    legs: Vec<Vec<Stretch>>,
    extent: Cell,
    /// Of the legs that have to pass through walls.
    pub notes: Vec<String>,
}

impl Stretch {
    fn camera(&self, fraction: f64) -> Camera {
        let [from, to] = &self.cameras;
        let Some(way) = self.way.as_ref().filter(|_| fraction > 0.0 && fraction < 1.0) else {
            return from.interpolate(to, ease_in_out(fraction));
        };
        let ([start, end], length) = ([from, to].map(Camera::placed), way.length());
        // Half a step at each end takes the eye between its own place in the cell and the way's.
        let travelled = ease_in_out(fraction) * (length + 1.0) - 0.5;
        let on_way = travelled.clamp(0.0, length);
        let eye = way.position(on_way)
            + (start.eye - way.position(0.0)) * (-2.0 * travelled).max(0.0)
            + (end.eye - way.position(length)) * (2.0 * (travelled - length)).max(0.0);
        let eye = if length == 0.0 { start.eye.lerp(end.eye, ease_in_out(fraction)) } else { eye };

        let first = unwrap_heading(heading_of(start.forward()), way.heading(0.0));
        let last = unwrap_heading(heading_of(end.forward()), if length < 3.0 { first } else { way.heading(length) });
        let heading = if length < 3.0 {
            first.lerp(last, ease_in_out(fraction))
        } else {
            first
                .lerp(way.heading(on_way), ease_in_out(fraction / TURNING_FRACTION))
                .lerp(last, 1.0 - ease_in_out((1.0 - fraction) / TURNING_FRACTION))
        };
        let look_at = eye + direction_of(heading) * start.distance().lerp(end.distance(), fraction);
        let fov = from.fov_degrees().lerp(to.fov_degrees(), ease_in_out(fraction));
        Camera { eye: Some(eye), look_at: Some(look_at), fov: Some(fov), ..*from }
    }
}

/// The open cell that a view's eye is in, if it is among the cells that are shown. Flying passes through walls, so for an
/// eye that was left in one it is the nearest open cell.
fn cell_within(view: &NamedView, scene: &Scene, maze: &Maze) -> Option<Cell> {
    let (cell, kept) = (view.camera.placed().eye.floor().as_ivec3().to_array(), view.cut.clip_region(scene.extent()));
    let is_within = view.camera.projection == Projection::Perspective && kept.contains(cell);
    let needs_way = is_within && (maze.is_open(cell) || scene.style.show == Show::Walls);
    needs_way.then(|| nearest_free(cell, |cell| !maze.is_open(cell) || !kept.contains(cell)))?
}

/// The stretches from one view to the next, or `None` if walls are in the way.
fn leg([from, to]: [&NamedView; 2], scene: &Scene, maze: &Maze, progress: &Progress) -> Result<Option<Vec<Stretch>>> {
    let [mut room, other] = [from, to].map(|view| view.cut.clip_region(scene.extent()));
    room.cells = room.cells.union(other.cells);
    let along = |route: &[Cell], cameras| Stretch {
        cameras,
        way: Some(FlightPath::new(route, &room, (route.len() / 6).clamp(2, 24))),
    };
    let direct = |cameras| Stretch { cameras, way: None };

    let (cell, inner, outer, goes_in) = match [from, to].map(|view| cell_within(view, scene, maze)) {
        [None, None] => return Ok(Some(vec![direct([from.camera, to.camera])])),
        [Some(start), Some(end)] => {
            let route = shortest_route_to(maze, start, end.map(Some), progress)?;
            return Ok(route.map(|route| vec![along(&route, [from.camera, to.camera])]));
        }
        [Some(cell), None] => (cell, from.camera, to.camera, false),
        [None, Some(cell)] => (cell, to.camera, from.camera, true),
    };

    // The way in or out is through the face that the outer eye is furthest beyond.
    let (Aabb { min: low, max: high }, eye) = (room.bounds(), outer.placed().eye);
    let beyond = eye - eye.clamp(low, high);
    if beyond == DVec3::ZERO {
        return Ok(Some(vec![direct([from.camera, to.camera])]));
    }
    let (axis, mut goal) = (Axis::dominant(beyond), [None; 3]);
    let outward = beyond[axis].signum() as i32;
    goal[axis] = Some(if outward > 0 { room.cells.end[axis] - 1 } else { room.cells.start[axis] });
    let Some(mut route) = shortest_route_to(maze, cell, goal, progress)? else { return Ok(None) };
    let (door, mut porch) = (route[route.len() - 1], route[route.len() - 1]);
    for _ in 0..3 {
        porch[axis] += outward;
        route.push(porch);
    }
    let mut gate = inner;
    gate.place(Pose { eye: centre_of(porch), look_at: centre_of(door) });
    Ok(Some(if goes_in {
        route.reverse();
        vec![direct([outer, gate]), along(&route, [gate, inner])]
    } else {
        vec![along(&route, [inner, gate]), direct([gate, outer])]
    }))
}

impl Tour {
    /// Of a scene that has views.
    pub fn new(scene: &Scene, maze: &Maze, progress: &Progress) -> Result<Self> {
        let place = |view: &NamedView| {
            let mut seen = scene.with_view(view);
            layout::resolve_camera(&mut seen, Some(maze))
                .map_err(|error| invalid!("view {}: {error}", quoted(&view.name)))?;
            Ok(seen.as_view(&view.name))
        };
        let stops = scene.views.iter().map(place).collect::<Result<Vec<_>>>()?;
        let (extent, mut legs, mut notes) = (scene.extent(), Vec::new(), Vec::new());
        for [from, to] in stops.array_windows() {
            legs.push(leg([from, to], scene, maze, progress)?.unwrap_or_else(|| {
                let [first, second] = [from, to].map(|view| quoted(&view.name));
                notes.push(format!(
                    "no open way leads from {first} to {second}, so the tour passes through walls there"
                ));
                vec![Stretch { cameras: [from.camera, to.camera], way: None }]
            }));
        }
        Ok(Self { stops, legs, extent, notes })
    }

    /// The camera and the cuts after this share of the time. Each leg takes as long as any other.
    pub fn at(&self, fraction: f64) -> (Camera, Cut) {
        if self.legs.is_empty() {
            return (self.stops[0].camera, self.stops[0].cut);
        }
        let index = ((fraction * self.legs.len() as f64) as usize).min(self.legs.len() - 1);
        let fraction = fraction * self.legs.len() as f64 - index as f64;
        let (stretch, within) = match &self.legs[index][..] {
            [first, second] => {
                let change = if first.way.is_some() { WAY_FRACTION } else { 1.0 - WAY_FRACTION };
                if fraction < change {
                    (first, fraction / change)
                } else {
                    (second, (fraction - change) / (1.0 - change))
                }
            }
            whole => (&whole[0], fraction),
        };
        let cut = self.stops[index].cut.interpolate(&self.stops[index + 1].cut, ease_in_out(fraction), self.extent);
        (stretch.camera(within), cut)
    }
}
