//! A flight through a scene's views, which keeps to open cells wherever it is inside the maze.
//!
//! A leg leads from one view to the next. Outside the maze it is a direct camera transition, and inside it follows the
//! shortest route. A leg that enters or leaves the maze has one segment of each kind.

use glam::{DVec2, DVec3, FloatExt};

use super::flight_path::FlightPath;
use super::interpolation::{direction_of, ease_in_out, heading_of, unwrap_heading};
use crate::analysis::{nearest_free, shortest_route_to};
use crate::axis::Axis;
use crate::error::{Result, invalid, quoted};
use crate::geometry::centre_of;
use crate::maze::{Cell, Maze};
use crate::progress::Progress;
use crate::scene::camera::{Camera, Pose, Projection};
use crate::scene::cut::{ClipRegion, Cut};
use crate::scene::named_view::NamedView;
use crate::scene::style::Show;
use crate::scene::{Scene, layout};

/// The fraction of a path's time over which the camera turns away from a view, or towards one.
const TURNING_FRACTION: f64 = 0.4;
/// The fraction of its time that a leg which enters or leaves the maze spends inside.
const INSIDE_FRACTION: f64 = 0.65;
/// On a path of fewer steps than this, the camera turns straight from one view to the next.
const MIN_STEPS_TO_FACE_PATH: f64 = 3.0;
/// A route that leaves the maze runs on straight for this many cells.
const APPROACH_CELLS: usize = 3;

pub struct Tour {
    /// The scene's views, with their cameras placed.
    stops: Vec<NamedView>,
    /// The one or two segments of each leg.
    legs: Vec<Vec<Segment>>,
    extent: Cell,
    /// A message for each leg that has to pass through walls.
    pub notes: Vec<String>,
}

impl Tour {
    /// Plans the tour of a scene, which must have at least one view.
    pub fn new(scene: &Scene, maze: &Maze, progress: &Progress) -> Result<Self> {
        let stops = scene.views.iter().map(|view| resolve_view(view, scene, maze)).collect::<Result<Vec<_>>>()?;
        let mut legs = Vec::new();
        let mut notes = Vec::new();
        for [from, to] in stops.array_windows() {
            if let Some(segments) = plan_leg([from, to], scene, maze, progress)? {
                legs.push(segments);
            } else {
                let [first, second] = [from, to].map(|view| quoted(&view.name));
                notes.push(format!(
                    "no open way leads from {first} to {second}, so the tour passes through walls there"
                ));
                legs.push(vec![Segment::direct([from.camera, to.camera])]);
            }
        }
        Ok(Self { stops, legs, extent: scene.extent(), notes })
    }

    /// The camera and the cuts after this fraction of the time. Each leg takes as long as any other.
    pub fn at(&self, fraction: f64) -> (Camera, Cut) {
        if self.legs.is_empty() {
            return (self.stops[0].camera, self.stops[0].cut);
        }
        let legs_done = fraction * self.legs.len() as f64;
        let index = (legs_done as usize).min(self.legs.len() - 1);
        let leg_fraction = legs_done - index as f64;
        let cut = self.stops[index].cut.interpolate(&self.stops[index + 1].cut, ease_in_out(leg_fraction), self.extent);
        (camera_on_leg(&self.legs[index], leg_fraction), cut)
    }
}

fn camera_on_leg(segments: &[Segment], fraction: f64) -> Camera {
    let [first, second] = segments else { return segments[0].camera(fraction) };
    let handover = if first.path.is_some() { INSIDE_FRACTION } else { 1.0 - INSIDE_FRACTION };
    if fraction < handover {
        first.camera(fraction / handover)
    } else {
        second.camera((fraction - handover) / (1.0 - handover))
    }
}

/// The view with its camera placed.
fn resolve_view(view: &NamedView, scene: &Scene, maze: &Maze) -> Result<NamedView> {
    let mut viewed = scene.with_view(view);
    layout::resolve_camera(&mut viewed, Some(maze))
        .map_err(|error| invalid!("view {}: {error}", quoted(&view.name)))?;
    Ok(viewed.as_view(&view.name))
}

/// The segments from one view to the next, or `None` if no route joins them.
fn plan_leg(views: [&NamedView; 2], scene: &Scene, maze: &Maze, progress: &Progress) -> Result<Option<Vec<Segment>>> {
    let cameras = views.map(|view| view.camera);
    let [start_clip, end_clip] = views.map(|view| view.cut.clip_region(scene.extent()));
    let clip = ClipRegion { cells: start_clip.cells.union(end_clip.cells), ..start_clip };

    let (inner_cell, crossing) = match views.map(|view| open_cell_of(view, scene, maze)) {
        [None, None] => return Ok(Some(vec![Segment::direct(cameras)])),
        [Some(start), Some(end)] => {
            let route = shortest_route_to(maze, start, end.map(Some), progress)?;
            return Ok(route.map(|route| vec![Segment::along(&route, &clip, cameras)]));
        }
        [Some(cell), None] => (cell, Crossing::Leaving),
        [None, Some(cell)] => (cell, Crossing::Entering),
    };
    plan_crossing(cameras, crossing, inner_cell, &clip, maze, progress)
}

/// The direction in which a leg passes through the surface of the maze.
#[derive(Clone, Copy)]
enum Crossing {
    Entering,
    Leaving,
}

/// As [`plan_leg`], for a leg that has one end in `inner_cell` and the other outside the maze.
fn plan_crossing(
    [from, to]: [Camera; 2],
    crossing: Crossing,
    inner_cell: Cell,
    clip: &ClipRegion,
    maze: &Maze,
    progress: &Progress,
) -> Result<Option<Vec<Segment>>> {
    let (inner, outer) = match crossing {
        Crossing::Entering => (to, from),
        Crossing::Leaving => (from, to),
    };
    let outer_eye = outer.placed_pose().eye;
    let beyond = outer_eye - clip.bounds().nearest_point(outer_eye);
    if beyond == DVec3::ZERO {
        return Ok(Some(vec![Segment::direct([from, to])]));
    }

    // The route leads to the face of the box that the outer camera is furthest beyond.
    let axis = Axis::dominant(beyond);
    let outward = beyond[axis].signum() as i32;
    let mut goal = [None; 3];
    goal[axis] = Some(if outward > 0 { clip.cells.end[axis] - 1 } else { clip.cells.start[axis] });
    let Some(mut route) = shortest_route_to(maze, inner_cell, goal, progress)? else { return Ok(None) };

    // The two segments meet outside that face, where the camera looks at the opening.
    let opening = route[route.len() - 1];
    let mut outside = opening;
    for _ in 0..APPROACH_CELLS {
        outside[axis] += outward;
        route.push(outside);
    }
    let mut handover = inner;
    handover.place(Pose { eye: centre_of(outside), look_at: centre_of(opening) });

    Ok(Some(match crossing {
        Crossing::Entering => {
            route.reverse();
            vec![Segment::direct([outer, handover]), Segment::along(&route, clip, [handover, inner])]
        }
        Crossing::Leaving => vec![Segment::along(&route, clip, [inner, handover]), Segment::direct([handover, outer])],
    }))
}

/// The open cell that a view's camera is in, if it is in the clip region.
///
/// Flying passes through walls, so for a camera that was left in one this is the nearest open cell.
fn open_cell_of(view: &NamedView, scene: &Scene, maze: &Maze) -> Option<Cell> {
    let cell = view.camera.placed_pose().eye.floor().as_ivec3().to_array();
    let clip = view.cut.clip_region(scene.extent());
    let is_inside = view.camera.projection == Projection::Perspective && clip.contains(cell);
    let needs_route = is_inside && (maze.is_open(cell) || scene.style.show == Show::Walls);
    if !needs_route {
        return None;
    }
    nearest_free(cell, |cell| !maze.is_open(cell) || !clip.contains(cell))
}

/// A move between two cameras, which starts and ends at rest.
struct Segment {
    cameras: [Camera; 2],
    /// The path through the maze. Without one, the move is a direct camera transition.
    path: Option<FlightPath>,
}

impl Segment {
    fn direct(cameras: [Camera; 2]) -> Self {
        Self { cameras, path: None }
    }

    fn along(route: &[Cell], clip: &ClipRegion, cameras: [Camera; 2]) -> Self {
        // A longer route is flown faster, so its turns are spread over more cells.
        let turn_cells = (route.len() / 6).clamp(2, 24);
        Self { cameras, path: Some(FlightPath::new(route, clip, turn_cells)) }
    }

    fn camera(&self, fraction: f64) -> Camera {
        let [from, to] = &self.cameras;
        let eased = ease_in_out(fraction);
        let path = match &self.path {
            Some(path) if fraction > 0.0 && fraction < 1.0 => path,
            _ => return from.interpolate(to, eased),
        };
        let poses @ [start, end] = [from, to].map(Camera::placed_pose);
        // An extra half step at each end takes the camera between its own place in the cell and the path's.
        let travelled = eased * (path.length() + 1.0) - 0.5;
        let eye =
            if path.length() == 0.0 { start.eye.lerp(end.eye, eased) } else { eye_on_path(path, poses, travelled) };
        let heading = heading_on_path(path, poses, travelled, fraction);
        let look_at = eye + direction_of(heading) * start.distance().lerp(end.distance(), fraction);
        let fov = from.fov_degrees().lerp(to.fov_degrees(), eased);
        Camera { eye: Some(eye), look_at: Some(look_at), fov: Some(fov), ..*from }
    }
}

/// The position after `travelled` steps. In the half step beyond either end, it blends into that end's pose.
fn eye_on_path(path: &FlightPath, [start, end]: [Pose; 2], travelled: f64) -> DVec3 {
    let length = path.length();
    let start_weight = (-2.0 * travelled).max(0.0);
    let end_weight = (2.0 * (travelled - length)).max(0.0);
    path.position(travelled.clamp(0.0, length))
        + (start.eye - path.position(0.0)) * start_weight
        + (end.eye - path.position(length)) * end_weight
}

/// The heading after `fraction` of the time. It turns from the start's to the path's, and then to the end's.
fn heading_on_path(path: &FlightPath, [start, end]: [Pose; 2], travelled: f64, fraction: f64) -> DVec2 {
    let length = path.length();
    let start_heading = unwrap_heading(heading_of(start.forward()), path.heading(0.0));
    if length < MIN_STEPS_TO_FACE_PATH {
        let end_heading = unwrap_heading(heading_of(end.forward()), start_heading);
        return start_heading.lerp(end_heading, ease_in_out(fraction));
    }
    let end_heading = unwrap_heading(heading_of(end.forward()), path.heading(length));
    let path_weight = ease_in_out(fraction / TURNING_FRACTION);
    let end_weight = 1.0 - ease_in_out((1.0 - fraction) / TURNING_FRACTION);
    start_heading.lerp(path.heading(travelled.clamp(0.0, length)), path_weight).lerp(end_heading, end_weight)
}
