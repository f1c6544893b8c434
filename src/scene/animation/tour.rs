//! A flight through a scene's views, which keeps to open cells wherever it is inside the maze.
//!
//! A leg leads from one view to the next. Outside the maze it is a direct camera transition, and inside it follows the
//! shortest route. A leg that enters or leaves the maze has one segment of each kind.

use glam::FloatExt;

use super::flight_path::{APPROACH_CELLS, route_out};
use super::interpolation::ease_in_out;
use super::segment::{Segment, join_smoothly};
use crate::analysis::{nearest_free, shortest_route_to};
use crate::error::{Result, invalid, quoted};
use crate::geometry::centre_of;
use crate::maze::{Cell, Maze};
use crate::progress::Progress;
use crate::scene::camera::{Camera, Pose, Projection};
use crate::scene::cut::ClipRegion;
use crate::scene::named_view::NamedView;
use crate::scene::style::Show;
use crate::scene::thickness::Thickness;
use crate::scene::{Scene, layout};

/// The fraction of its time that a leg which enters or leaves the maze spends inside.
const INSIDE_FRACTION: f64 = 0.65;

pub struct Tour {
    /// The scene's views, with their cameras placed, and with all their settings. A pause is a second stop.
    stops: Vec<NamedView>,
    /// The one or two segments of each leg.
    legs: Vec<Vec<Segment>>,
    /// A message for each leg that has to pass through walls.
    pub notes: Vec<String>,
}

impl Tour {
    /// Plans the tour of a scene, which must have at least one view.
    pub fn new(scene: &Scene, maze: &Maze, progress: &Progress) -> Result<Self> {
        let stops =
            with_pauses(&scene.views).iter().map(|view| resolve_view(view, scene, maze)).collect::<Result<Vec<_>>>()?;
        let mut legs = Vec::new();
        let mut notes = Vec::new();
        for [from, to] in stops.array_windows() {
            let mut segments = plan_leg([from, to], scene, maze, progress)?.unwrap_or_else(|| {
                let [first, second] = [from, to].map(|view| quoted(&view.name));
                notes.push(format!(
                    "no open way leads from {first} to {second}, so the tour passes through walls there"
                ));
                vec![Segment::direct([from.camera, to.camera])]
            });
            share_time(&mut segments, to.leg_seconds());
            legs.push(segments);
        }
        join_smoothly(&mut legs.iter_mut().flatten().collect::<Vec<_>>(), |cell| maze.walls.get(cell));
        Ok(Self { stops, legs, notes })
    }

    /// The scene of one frame out of `frames`. Each leg takes a whole number of them, so that each view is a frame.
    pub fn frame(&self, scene: &Scene, frame: u32, frames: u32) -> Scene {
        let frames_per_second = f64::from((frames - 1).max(1)) / tour_seconds(&self.stops);
        let frame = f64::from(frame);
        let mut seconds = 0.0;
        let mut first_frame = 0.0;
        for ([from, to], segments) in self.stops.array_windows().zip(&self.legs) {
            seconds += to.leg_seconds();
            let end_frame = (seconds * frames_per_second).round();
            if frame == 0.0 || (frame == first_frame && frame < end_frame) {
                return scene.with_view(from);
            }
            if frame < end_frame {
                let fraction = (frame - first_frame) / (end_frame - first_frame);
                let camera = camera_on_leg(segments, fraction * to.leg_seconds());
                return scene_between(scene, [from, to], camera, ease_in_out(fraction));
            }
            first_frame = end_frame;
        }
        scene.with_view(&self.stops[self.stops.len() - 1])
    }
}

/// How long a tour of these views takes.
pub fn tour_seconds(views: &[NamedView]) -> f64 {
    leg_seconds(views).into_iter().sum()
}

/// The time of each leg and each pause.
pub fn leg_seconds(views: &[NamedView]) -> Vec<f64> {
    with_pauses(views).iter().skip(1).map(NamedView::leg_seconds).collect()
}

/// The views, with a leg from each to itself for its pause.
fn with_pauses(views: &[NamedView]) -> Vec<NamedView> {
    let stop = |view: &NamedView, seconds| NamedView { seconds, pause: None, ..view.clone() };
    let stops_at = |view| [Some(stop(view, view.seconds)), view.pause.map(|pause| stop(view, Some(pause)))];
    views.iter().flat_map(stops_at).flatten().collect()
}

/// Divides the time of a leg between its segments.
fn share_time(segments: &mut [Segment], seconds: f64) {
    let is_shared = segments.len() > 1;
    for segment in segments {
        let fraction = if segment.is_inside() { INSIDE_FRACTION } else { 1.0 - INSIDE_FRACTION };
        segment.seconds = if is_shared { fraction * seconds } else { seconds };
    }
}

fn camera_on_leg(segments: &[Segment], seconds: f64) -> Camera {
    match segments {
        [first, second] if seconds >= first.seconds => second.camera(seconds - first.seconds),
        _ => segments[0].camera(seconds),
    }
}

/// The scene from this camera, with the rest `fraction` of the way from one view to the next.
fn scene_between(scene: &Scene, [from, to]: [&NamedView; 2], camera: Camera, fraction: f64) -> Scene {
    let cut = from.cut.interpolate(&to.cut, fraction, scene.extent());
    let [start, end] = [from, to].map(|view| Scene { camera, cut, ..scene.with_view(view) });
    let thickness = if start.style.thickness == end.style.thickness {
        start.style.thickness
    } else {
        let between = layout::thickness(&start).lerp(layout::thickness(&end), fraction);
        Thickness::Fixed(between.clamp(Thickness::MIN, 1.0))
    };
    // The way to an isolated cell is clear only while it is isolated.
    let is_like_start = match [&start, &end].map(|scene| scene.isolated_cell().is_some()) {
        [true, false] => fraction < 0.85,
        [false, true] => fraction < 0.15,
        _ => fraction < 0.5,
    };
    let mut between = if is_like_start { start } else { end };
    between.style.thickness = thickness;
    between
}

/// The view with its camera placed.
fn resolve_view(view: &NamedView, scene: &Scene, maze: &Maze) -> Result<NamedView> {
    let mut viewed = scene.with_view(view);
    layout::resolve_camera(&mut viewed, Some(maze))
        .map_err(|error| invalid!("view {}: {error}", quoted(&view.name)))?;
    Ok(NamedView { seconds: view.seconds, ..viewed.as_styled_view(&view.name) })
}

/// The segments from one view to the next, or `None` if no route joins them.
fn plan_leg(views: [&NamedView; 2], scene: &Scene, maze: &Maze, progress: &Progress) -> Result<Option<Vec<Segment>>> {
    let cameras = views.map(|view| view.camera);
    if views.iter().any(|view| scene.with_view(view).isolated_cell().is_some()) {
        return Ok(Some(vec![Segment::direct(cameras)]));
    }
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
    if clip.bounds().nearest_point(outer_eye) == outer_eye {
        return Ok(Some(vec![Segment::direct([from, to])]));
    }
    let Some(mut route) = route_out(maze, inner_cell, clip, outer_eye, progress)? else { return Ok(None) };

    // The two segments meet outside the maze, where the camera looks at the opening.
    let outside = route[route.len() - 1];
    let opening = route[route.len() - 1 - APPROACH_CELLS];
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
    let viewed = scene.with_view(view);
    let clip = viewed.clip_region();
    let is_inside = view.camera.projection == Projection::Perspective && clip.contains(cell);
    let needs_route = is_inside && (maze.is_open(cell) || viewed.style.show == Show::Walls);
    if !needs_route {
        return None;
    }
    nearest_free(cell, |cell| !maze.is_open(cell) || !clip.contains(cell))
}
