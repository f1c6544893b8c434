//! Fits a scene to its figure: finds the viewport that the text leaves, and the camera pose that fills it.
//!
//! To frame the maze, the corners of the clip region are taken into the camera's basis, and the camera backs away until
//! the sides of its frustum just touch them.
//!
//! Saved cameras depend on the exact results, so the order of the floating-point operations here must not change.

use glam::{DVec2, DVec3, IVec3};

use super::legend::footer_height;
use crate::analysis::longest_corridor;
use crate::axis::Axis;
use crate::error::{Result, invalid};
use crate::geometry::{Rect, centre_of};
use crate::maze::{Cell, Maze};
use crate::scene::Scene;
use crate::scene::camera::{Pose, Preset, Projection, UP};
use crate::scene::cut::{Cut, Cutaway, LayerRange};
use crate::scene::figure::{Annotation, Figure, Height};

/// The size of the inset's text, in ems. It is small, so that the inset hides little of the maze.
pub const INSET_SCALE: f64 = 0.72;

/// This scene with an explicit camera, so that no later change of defaults can alter it.
///
/// `maze` is needed only if [`crate::scene::Camera::needs_maze`].
pub fn resolve_defaults(scene: &Scene, maze: Option<&Maze>) -> Result<Scene> {
    let mut scene = scene.clone();
    resolve_camera(&mut scene, maze)?;
    Ok(scene)
}

/// Replaces the camera's preset by an explicit position, target and field of view.
pub fn resolve_camera(scene: &mut Scene, maze: Option<&Maze>) -> Result<()> {
    resolve_cutaway(scene);
    let pose = match maze {
        Some(maze) if scene.camera.needs_maze() => corridor_pose(scene, maze)?,
        _ => camera_pose(scene),
    };
    scene.camera.place(pose);
    scene.camera.check()
}

/// Replaces a cutaway of the nearest corner by that box, so that it stays where it is when the camera moves.
pub fn resolve_cutaway(scene: &mut Scene) {
    /// This settles the corner for a camera that is level with the centre: it is the one of the default view.
    const BIAS: DVec3 = DVec3::new(1e-6, 1e-6, -1e-6);
    if scene.cut.cutaway == Some(Cutaway::Corner) {
        let ranges = scene.cut.octant(camera_pose(scene).eye - maze_centre(scene) + BIAS, scene.extent());
        scene.cut.cutaway = (ranges != <[LayerRange; 3]>::default()).then_some(Cutaway::Box(ranges));
    }
}

/// The pose of the `inside` preset, which looks along a corridor near the middle of the clip region.
fn corridor_pose(scene: &Scene, maze: &Maze) -> Result<Pose> {
    // The camera stands a little off the middle of its cell, which shows the corridor's depth. All are in cells.
    const BACK: f64 = 0.25;
    const RIGHT: f64 = 0.14;
    const RAISED: f64 = 0.08;
    const TARGET_DISTANCE: f64 = 3.0;

    let clip = scene.clip_region();
    let (cell, step) = longest_corridor(maze, clip.cells, |cell| clip.contains(cell))
        .ok_or_else(|| invalid!("there is no open cell to stand in near the middle of what is shown"))?;
    let centre = centre_of(cell);
    let ahead = IVec3::from(step).as_dvec3();
    Ok(Pose {
        eye: scene.camera.eye.unwrap_or(centre - BACK * ahead + RIGHT * ahead.cross(UP) + RAISED * UP),
        look_at: scene.camera.look_at.unwrap_or(centre + TARGET_DISTANCE * ahead),
    })
}

/// The camera's pose. Until [`resolve_camera`] has seen the maze, the `inside` preset stands at its centre.
pub fn camera_pose(scene: &Scene) -> Pose {
    match (scene.camera.eye, scene.camera.look_at) {
        (Some(eye), Some(look_at)) => Pose { eye, look_at },
        (Some(eye), None) => Pose { eye, look_at: maze_centre(scene) },
        (None, Some(look_at)) => Pose { look_at, ..preset_pose(scene) },
        (None, None) => preset_pose(scene),
    }
}

/// The thickness of the solid cells, from where the camera is.
pub fn thickness(scene: &Scene) -> f64 {
    scene.thickness_from((scene.camera.projection == Projection::Perspective).then(|| camera_pose(scene).eye))
}

/// The centre of the part of the maze that is framed.
pub fn maze_centre(scene: &Scene) -> DVec3 {
    scene.fully_grown_region().bounds().centre()
}

fn preset_pose(scene: &Scene) -> Pose {
    match preset_forward(scene) {
        Some(forward) => framing_pose(scene, &[forward]),
        None if let Some(cell) = scene.marked_cell().filter(|_| scene.camera.preset == Some(Preset::Cell)) => {
            scene.pose_facing(cell)
        }
        None => {
            let centre = maze_centre(scene);
            Pose { eye: centre, look_at: centre + DVec3::X }
        }
    }
}

/// The direction that the preset looks in, if it frames the maze.
fn preset_forward(scene: &Scene) -> Option<DVec3> {
    let default_preset = if scene.grid().is_2d() { Preset::Top } else { Preset::Iso };
    let backward = match scene.camera.preset.unwrap_or(default_preset) {
        Preset::Iso if scene.camera.projection == Projection::Orthographic => DVec3::new(1.0, 1.0, -1.0),
        // This is off the diagonal, along which near and far edges would line up.
        Preset::Iso => DVec3::new(0.76, 1.0, -0.74),
        Preset::Top => UP,
        Preset::Front => DVec3::Y,
        Preset::Side => DVec3::NEG_X,
        Preset::Inside | Preset::Cell => return None,
    };
    Some(-backward)
}

/// The direction that the camera looks in, if it looks at the maze from outside.
fn forward_from_outside(scene: &Scene) -> Option<DVec3> {
    let Some(eye) = scene.camera.eye else { return preset_forward(scene) };
    let is_outside = scene.fully_grown_region().distance_to(eye) > 0.0;
    is_outside.then(|| camera_pose(scene).forward())
}

/// The layers of the sections beside the view: those chosen, else the selected cell's, else at a cut, else the middle.
pub fn section_layers(scene: &Scene) -> Cell {
    let clip = scene.fully_grown_region();
    let forward = camera_pose(scene).forward();
    Axis::ALL.map(|axis| {
        let range = clip.cells.range(axis);
        let at_start_cut = (range.start > 0).then_some(range.start);
        let at_end_cut = (range.end < scene.extent()[axis]).then_some(range.end - 1);
        // The cut that faces the camera comes first.
        let at_cut = if forward[axis] < 0.0 { at_end_cut.or(at_start_cut) } else { at_start_cut.or(at_end_cut) };
        let at_cutaway = clip.cutaway.and_then(|cutaway| {
            let beside = [cutaway.start[axis] - 1, cutaway.end[axis]];
            beside.into_iter().find(|layer| range.contains(layer))
        });
        let at_selection = scene.marked_cell().map(|cell| cell[axis]);
        let middle = (range.start + range.end) / 2;
        scene.figure.sections_at[axis].or(at_selection).or(at_cutaway).or(at_cut).unwrap_or(middle)
    })
}

/// The part of a figure of this size that the 3D view fills: all but the footer and the column of sections.
pub fn viewport_size(scene: &Scene, size: DVec2) -> DVec2 {
    // Both are fractions of the figure's size.
    const MAX_COLUMN_WIDTH: f64 = 0.3;
    const MIN_VIEWPORT_SIZE: f64 = 0.01;

    let text_size = scene.figure.text_size(size);
    let height = size.y - footer_height(scene) * text_size;
    // The column holds three square sections, one above another.
    let column_width =
        if scene.figure.has(Annotation::Sections) { (height / 3.0).min(MAX_COLUMN_WIDTH * size.x) } else { 0.0 };
    DVec2::new(size.x - column_width, height).max(MIN_VIEWPORT_SIZE * size)
}

/// The shape of a figure of the 3D view whose height is not fixed.
pub fn height_per_width(scene: &Scene) -> f64 {
    if scene.figure.height == Height::Fit
        && scene.isolated_cell().is_none()
        && let Some(forward) = forward_from_outside(scene)
    {
        fitted_height_per_width(scene, forward)
    } else {
        Figure::HEIGHT_PER_WIDTH
    }
}

/// Bisects, on a logarithmic scale, for the shape in which the maze fills the width and the height at one distance.
fn fitted_height_per_width(scene: &Scene, forward: DVec3) -> f64 {
    const MIN_RATIO: f64 = 0.05;
    const MIN_RATIO_WITH_SECTIONS: f64 = 0.6;
    const MAX_RATIO: f64 = 20.0;
    const BISECTIONS: usize = 14;

    let mut low = if scene.figure.has(Annotation::Sections) { MIN_RATIO_WITH_SECTIONS } else { MIN_RATIO };
    let mut high = MAX_RATIO;
    for _ in 0..BISECTIONS {
        let middle = (low * high).sqrt();
        let distances = fit(scene, forward, DVec2::new(1.0, middle), Target::MayShift).distances;
        if distances.y > distances.x {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

/// The size of the figure of the 3D view, in pixels that need not be whole.
pub fn figure_size(scene: &Scene) -> DVec2 {
    scene.figure.inches(height_per_width(scene)) * scene.figure.dpi
}

/// The size of the figure of the 3D view, in whole pixels.
pub fn figure_pixels(scene: &Scene) -> [u32; 2] {
    scene.figure.whole_pixels(height_per_width(scene)).map(|side| side.max(1.0) as u32)
}

/// The camera looks down on a layer that is being made, a little from the side, so that no context hides its cell.
pub const CURSOR_FORWARD: DVec3 = DVec3::new(-0.42, -0.72, 0.62);

/// A close view of a point of the layer that is being made.
pub fn cursor_pose(scene: &Scene, look_at: DVec3) -> Pose {
    /// Half the height of the view there, in cells.
    const HALF_HEIGHT: f64 = 5.0;
    Pose { eye: look_at - CURSOR_FORWARD.normalize() * HALF_HEIGHT / scene.camera.tan_half_fov(), look_at }
}

/// Reframes a camera that is outside the maze, keeping its direction, so that the maze fills the figure.
pub fn fill_frame(scene: &mut Scene) {
    if let Some(forward) = forward_from_outside(scene).filter(|_| scene.isolated_cell().is_none()) {
        scene.camera.place(framing_pose(scene, &[forward]));
    }
}

/// A pose that looks along the first of `forwards`, from a distance at which the clip region fits along all of them.
pub fn framing_pose(scene: &Scene, forwards: &[DVec3]) -> Pose {
    /// The shortest distance from the camera to its target, in cells.
    const MIN_DISTANCE: f64 = 0.5;
    /// The fraction of the width that is used however the pixels round.
    const MIN_WIDTH_FRACTION: f64 = 0.95;

    let target = if forwards.len() == 1 { Target::MayShift } else { Target::Centred };
    // Rounding to whole pixels may make the image a little narrower for its height.
    let mut size = figure_size(scene);
    let [width, height] = figure_pixels(scene).map(f64::from);
    size.x = size.x.min(size.y * width / height).max(MIN_WIDTH_FRACTION * size.x);

    let fits: Vec<_> = forwards.iter().map(|&forward| fit(scene, forward, size, target)).collect();
    let distance = fits.iter().map(|fit| fit.distances.max_element()).fold(MIN_DISTANCE, f64::max);
    let look_at = maze_centre(scene) + fits[0].shift;
    let distance = distance.max(distance_to_clear_corners(scene, look_at, forwards[0]));
    Pose { eye: look_at - forwards[0].normalize() * distance, look_at }
}

/// The least distance from a target at which no corner is behind a perspective camera's near plane. It matters only
/// for a sliver, which fits in the view from almost no distance.
fn distance_to_clear_corners(scene: &Scene, look_at: DVec3, forward: DVec3) -> f64 {
    /// This is a little more than the depth of the near plane, in cells.
    const MIN_DEPTH: f64 = 0.03;
    if scene.camera.projection == Projection::Orthographic {
        return 0.0;
    }
    let ahead_of_target = corners_to_frame(scene).into_iter().map(|corner| (corner - look_at).dot(forward.normalize()));
    MIN_DEPTH - ahead_of_target.fold(f64::INFINITY, f64::min)
}

/// Where the camera's target may lie.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    /// An animation turns about the centre of the maze.
    Centred,
    /// A still image may look off centre, to use all of its viewport.
    MayShift,
}

/// How the clip region fits in the viewport when it is seen along one direction.
struct Fit {
    /// The offset of the target from the centre of the maze.
    shift: DVec3,
    /// The distances from the target at which the region just fills the width (x) and the height (y).
    distances: DVec2,
}

/// The part of the view frustum that the maze may fill, as the tangents of the angles from its axis to its sides.
struct Frustum {
    left_bottom: DVec2,
    right_top: DVec2,
}

fn fit(scene: &Scene, forward: DVec3, size: DVec2, target: Target) -> Fit {
    let Frustum { left_bottom, right_top } = usable_frustum(scene, forward, size, target);
    let [right, up, forward] = Pose { eye: DVec3::ZERO, look_at: forward }.axes();
    let centre = maze_centre(scene);
    // Depth makes no difference to an orthographic view.
    let depth_weight = if scene.camera.projection == Projection::Perspective { 1.0 } else { 0.0 };

    // Each corner slides, parallel to the sides of the frustum, to the depth of the centre.
    let mut bounds = Rect { min: DVec2::INFINITY, max: DVec2::NEG_INFINITY };
    for corner in corners_to_frame(scene) {
        let offset = corner - centre;
        let across = DVec2::new(offset.dot(right), offset.dot(up));
        let depth = depth_weight * offset.dot(forward);
        bounds.min = bounds.min.min(across + left_bottom * depth);
        bounds.max = bounds.max.max(across - right_top * depth);
    }

    match target {
        Target::Centred => Fit { shift: DVec3::ZERO, distances: bounds.max.max(-bounds.min) / left_bottom },
        Target::MayShift => {
            let distances = bounds.size() / (left_bottom + right_top);
            let shift = bounds.min.midpoint(bounds.max) + (left_bottom - right_top) / 2.0 * distances.max_element();
            Fit { shift: right * shift.x + up * shift.y, distances }
        }
    }
}

/// The points that must be in view. They are those of the whole box if it has axes, or if the plane leaves nothing.
fn corners_to_frame(scene: &Scene) -> Vec<DVec3> {
    let corners = scene.fully_grown_region().corners();
    if corners.is_empty() || scene.figure.has(Annotation::Axes) {
        Cut { clip: scene.cut.clip, ..Cut::default() }.clip_region(scene.extent()).corners()
    } else {
        corners
    }
}

/// The frustum of the viewport of a figure of this size, less the margins and the inset.
fn usable_frustum(scene: &Scene, forward: DVec3, size: DVec2, target: Target) -> Frustum {
    /// The margins leave at least this fraction of the viewport.
    const MIN_USABLE_FRACTION: f64 = 0.2;
    const MAX_LABEL_FRACTION: f64 = 0.22;
    const TRIPOD_WIDTH_IN_EMS: f64 = 3.0;

    let viewport = viewport_size(scene, size);
    let text_size = scene.figure.text_size(size);
    let tan_half_fov = scene.camera.tan_half_fov();
    // Seen at a slant, the maze leaves the corners of the viewport free.
    let label_margin = scene.label_width() * if forward.x * forward.y == 0.0 { 1.1 } else { 0.45 };
    let label_margin = (text_size * label_margin).min(MAX_LABEL_FRACTION * viewport.x);
    let margin = (text_size * margin_in_ems(scene, forward, target)).max(DVec2::X * label_margin);
    let usable_size = (viewport - 2.0 * margin).max(MIN_USABLE_FRACTION * viewport);
    let left_bottom = tan_half_fov * usable_size / viewport.y;

    let inset = match target {
        Target::MayShift => room_for_inset(scene, text_size, viewport.x, margin.x),
        Target::Centred => 0.0,
    };
    let inset_tangent = (2.0 * tan_half_fov * inset / viewport.y).min(left_bottom.x);
    // A narrow panel has a tripod at its left in place of axes.
    let has_tripod = scene.figure.has(Annotation::Axes) && !scene.figure.has_rulers() && target == Target::MayShift;
    let tripod = if has_tripod { TRIPOD_WIDTH_IN_EMS * text_size } else { 0.0 };
    let tripod_tangent = (2.0 * tan_half_fov * tripod / viewport.y).min(left_bottom.x);
    Frustum { left_bottom: left_bottom - DVec2::X * tripod_tangent, right_top: left_bottom - DVec2::X * inset_tangent }
}

/// The margin on each side of the maze (x), and above and below it (y).
fn margin_in_ems(scene: &Scene, forward: DVec3, target: Target) -> DVec2 {
    const WITHOUT_AXES: DVec2 = DVec2::splat(1.1);
    const WITH_LEVEL_AXES: DVec2 = DVec2::new(4.5, 3.1);
    const WITH_SLANTED_AXES: DVec2 = DVec2::new(4.5, 1.9);
    /// The first layer's contexts lie above the maze, and above those is the key.
    const WITH_CURSOR: DVec2 = DVec2::new(4.5, 5.0);

    if scene.style.cursor {
        return WITH_CURSOR;
    }
    if !scene.figure.has_rulers() {
        return WITHOUT_AXES;
    }
    // Axes lie along the silhouette, so they need room below only where that is level, as it is at times in an orbit.
    let may_be_level = target == Target::Centred || forward.x * forward.y == 0.0;
    if may_be_level { WITH_LEVEL_AXES } else { WITH_SLANTED_AXES }
}

/// The width that the inset of the selected cell takes from the right of the viewport, besides the margin.
fn room_for_inset(scene: &Scene, text_size: f64, viewport_width: f64, margin: f64) -> f64 {
    // The inset's width in ems, for the paper's context and for a wider one.
    const WIDTH: f64 = 12.5;
    const WIDTH_FOR_WIDE_CONTEXT: f64 = 17.5;
    const MAX_VIEWPORT_FRACTION: f64 = 0.48;
    /// The fraction of the margin that the inset may cover.
    const MARGIN_OVERLAP: f64 = 0.6;

    // An inset needs room only if it does not scale down, or if it shares a narrow viewport.
    let is_large = scene.figure.font_size.is_some() || scene.figure.has(Annotation::Sections);
    if !scene.has_inset() || !is_large {
        return 0.0;
    }
    let ems = if scene.source.has_wide_context() { WIDTH_FOR_WIDE_CONTEXT } else { WIDTH };
    let width = (ems * INSET_SCALE * text_size).min(MAX_VIEWPORT_FRACTION * viewport_width);
    (width - MARGIN_OVERLAP * margin).max(0.0)
}
