//! Fitting a scene to its figure: the room that the lettering leaves, and the pose that fills that room.

use glam::{DVec2, DVec3, IVec3};

use super::legend::footer_height;
use crate::analysis::longest_corridor;
use crate::axis::Axis;
use crate::error::{Result, invalid};
use crate::maze::{Cell, Maze};
use crate::scene::Scene;
use crate::scene::camera::{Pose, Preset, Projection, UP};
use crate::scene::cut::Cut;
use crate::scene::figure::{Annotation, Figure, Height};

/// In text sizes, for the paper's context and for a wider one.
const INSET_WIDTHS: [f64; 2] = [12.5, 17.5];

/// This scene with the camera and the renderer spelt out, so that no later change of defaults can alter it.
///
/// `maze` is needed only if [`Camera::needs_maze`].
pub fn resolve_defaults(scene: &Scene, maze: Option<&Maze>) -> Result<Scene> {
    let mut scene = scene.clone();
    resolve_camera(&mut scene, maze)?;
    scene.style.renderer = scene.renderer();
    Ok(scene)
}

/// The part of a picture of this size that the 3D view fills: all but the footer and the sections.
pub fn viewport_size(scene: &Scene, size: DVec2) -> DVec2 {
    let text_size = scene.figure.text_size(size);
    let height = size.y - footer_height(scene) * text_size;
    let column = (height / 3.0).min(0.3 * size.x) * f64::from(scene.figure.has(Annotation::Sections));
    DVec2::new(size.x - column, height).max(0.01 * size)
}

/// The layers of the sections beside the view: those chosen, else the selected cell's, else at a cut, else the middle.
pub fn section_layers(scene: &Scene) -> Cell {
    let (kept, forward) = (scene.clip_region(), camera_pose(scene).forward());
    Axis::ALL.map(|axis| {
        let (low, high) = (kept.cells.start[axis], kept.cells.end[axis]);
        let mut faces = [(low > 0).then_some(low), (high < scene.extent()[axis]).then_some(high - 1)];
        faces.rotate_left(usize::from(forward[axis] < 0.0));
        let chosen = scene.figure.sections_at[axis].or(scene.style.select.map(|cell| cell[axis]));
        chosen.or(faces[0]).or(faces[1]).unwrap_or((low + high) / 2)
    })
}

/// The camera's pose. Until [`Scene::resolve_camera`] has seen the maze, `inside` stands at its centre.
pub fn camera_pose(scene: &Scene) -> Pose {
    match (scene.camera.eye, scene.camera.look_at) {
        (Some(eye), Some(look_at)) => Pose { eye, look_at },
        (Some(eye), None) => Pose { eye, look_at: maze_centre(scene) },
        (None, look_at) => {
            let framed = framed_pose(scene);
            Pose { look_at: look_at.unwrap_or(framed.look_at), ..framed }
        }
    }
}

pub fn maze_centre(scene: &Scene) -> DVec3 {
    Cut { grown: None, ..scene.cut }.clip_region(scene.extent()).bounds().centre()
}

fn framed_pose(scene: &Scene) -> Pose {
    let inside = Pose { eye: maze_centre(scene), look_at: maze_centre(scene) + DVec3::X };
    preset_forward(scene).map_or(inside, |forward| framing_pose(scene, &[forward]))
}

/// The way that the preset looks, unless it is `inside`.
fn preset_forward(scene: &Scene) -> Option<DVec3> {
    let usual = if scene.grid().is_2d() { Preset::Top } else { Preset::Iso };
    let backward = match scene.camera.preset.unwrap_or(usual) {
        Preset::Iso if scene.camera.projection == Projection::Orthographic => DVec3::new(1.0, 1.0, -1.0),
        // Off the diagonal, where near and far edges would line up.
        Preset::Iso => DVec3::new(0.76, 1.0, -0.74),
        Preset::Top => UP,
        Preset::Front => DVec3::Y,
        Preset::Side => DVec3::NEG_X,
        Preset::Inside => return None,
    };
    Some(-backward)
}

/// The way that the camera looks, if it looks at the maze from outside.
fn forward_from_outside(scene: &Scene) -> Option<DVec3> {
    let Some(eye) = scene.camera.eye else { return preset_forward(scene) };
    let is_outside = Cut { grown: None, ..scene.cut }.clip_region(scene.extent()).distance_to(eye) > 0.0;
    is_outside.then(|| Pose { eye, look_at: scene.camera.look_at.unwrap_or(maze_centre(scene)) }.forward())
}

/// The shape of a figure of the 3D view whose height is not fixed.
pub fn height_per_width(scene: &Scene) -> f64 {
    let fitted = (scene.figure.height == Height::Fit).then(|| forward_from_outside(scene)).flatten();
    let Some(forward) = fitted else { return Figure::HEIGHT_PER_WIDTH };
    // At the right height, the maze reaches the sides from the very distance at which it reaches the top.
    let (mut low, mut high) = (if scene.figure.has(Annotation::Sections) { 0.6f64 } else { 0.05 }, 20.0);
    for _ in 0..14 {
        let middle = (low * high).sqrt();
        let (_, distances) = fit(scene, forward, DVec2::new(1.0, middle), true);
        (low, high) = if distances.y > distances.x { (middle, high) } else { (low, middle) };
    }
    high
}

/// The size of the figure of the 3D view, in pixels that need not be whole.
pub fn figure_size(scene: &Scene) -> DVec2 {
    scene.figure.inches(height_per_width(scene)) * scene.figure.dpi
}

pub fn figure_pixels(scene: &Scene) -> [u32; 2] {
    scene.figure.whole_pixels(height_per_width(scene)).map(|side| side.max(1.0) as u32)
}

/// Moves a camera that is outside the maze along its line of sight, until the maze fills the figure.
pub fn fill_frame(scene: &mut Scene) {
    if let Some(forward) = forward_from_outside(scene) {
        scene.camera.place(framing_pose(scene, &[forward]));
    }
}

/// A pose that looks along the first of `forwards`, from where the kept cells fill the figure along any of them.
pub fn framing_pose(scene: &Scene, forwards: &[DVec3]) -> Pose {
    // An animation turns about the centre; a still picture may shift to use its room.
    let (mut size, may_shift) = (figure_size(scene), forwards.len() == 1);
    // Whole pixels may make the picture a little narrower for its height.
    let [width, height] = figure_pixels(scene).map(f64::from);
    size.x = size.x.min(size.y * width / height).max(0.95 * size.x);
    let fits: Vec<_> = forwards.iter().map(|&forward| fit(scene, forward, size, may_shift)).collect();
    let distance = fits.iter().map(|(_, distances)| distances.max_element()).fold(0.5, f64::max);
    let look_at = maze_centre(scene) + fits[0].0;
    Pose { eye: look_at - forwards[0].normalize() * distance, look_at }
}

/// How far the target shifts from the centre, and from how far away the kept cells then fill the width and the height.
fn fit(scene: &Scene, forward: DVec3, size: DVec2, may_shift: bool) -> (DVec3, DVec2) {
    let mut corners = Cut { grown: None, ..scene.cut }.clip_region(scene.extent()).corners();
    if corners.is_empty() || scene.figure.has(Annotation::Axes) {
        corners = Cut { clip: scene.cut.clip, ..Cut::default() }.clip_region(scene.extent()).corners();
    }
    let stage = viewport_size(scene, size);
    // Axes lie along the silhouette, so they need room below only where that is level.
    let margin = scene.figure.text_size(size)
        * match (scene.figure.has(Annotation::Axes), !may_shift || forward.x * forward.y == 0.0) {
            (false, _) => DVec2::splat(1.1),
            (true, true) => DVec2::new(4.5, 3.1),
            (true, false) => DVec2::new(4.5, 1.9),
        };
    let tan_half = scene.camera.tan_half_fov() * (stage - 2.0 * margin).max(0.2 * stage) / stage.y;
    // An inset that does not scale down, or shares a narrow stage, takes its room from the right.
    let has_large_inset =
        scene.style.select.is_some() && (scene.figure.font_size.is_some() || scene.figure.has(Annotation::Sections));
    let width = INSET_WIDTHS[usize::from(scene.source.has_wide_context())] * scene.figure.text_size(size);
    let inset = (width.min(0.48 * stage.x) - 0.6 * margin.x).max(0.0) * f64::from(has_large_inset && may_shift);
    let tan_high = tan_half - DVec2::X * (2.0 * scene.camera.tan_half_fov() * inset / stage.y).min(tan_half.x);
    let spread = f64::from(scene.camera.projection == Projection::Perspective);

    let ([right, up, forward], centre) = (Pose { eye: DVec3::ZERO, look_at: forward }.axes(), maze_centre(scene));
    let (mut low, mut high) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
    for corner in corners.iter().map(|corner| corner - centre) {
        let (across, depth) = (DVec2::new(corner.dot(right), corner.dot(up)), spread * corner.dot(forward));
        (low, high) = (low.min(across + tan_half * depth), high.max(across - tan_high * depth));
    }
    if !may_shift {
        return (DVec3::ZERO, high.max(-low) / tan_half);
    }
    let distances = (high - low) / (tan_half + tan_high);
    let shift = low.midpoint(high) + (tan_half - tan_high) / 2.0 * distances.max_element();
    (right * shift.x + up * shift.y, distances)
}

/// Replaces the preset by an eye, a target and a field of view.
pub fn resolve_camera(scene: &mut Scene, maze: Option<&Maze>) -> Result<()> {
    let pose = match maze.filter(|_| scene.camera.needs_maze()) {
        Some(maze) => {
            let kept = scene.clip_region();
            let (cell, step) = longest_corridor(maze, kept.cells, |cell| kept.contains(cell))
                .ok_or_else(|| invalid!("there is no open cell to stand in near the middle of what is shown"))?;
            let (centre, ahead) = (IVec3::from(cell).as_dvec3() + 0.5, IVec3::from(step).as_dvec3());
            // A little off the middle, which shows the corridor's depth.
            let eye = scene.camera.eye.unwrap_or(centre - 0.25 * ahead + 0.14 * ahead.cross(UP) + 0.08 * UP);
            Pose { eye, look_at: scene.camera.look_at.unwrap_or(centre + 3.0 * ahead) }
        }
        None => camera_pose(scene),
    };
    scene.camera.place(pose);
    scene.camera.check()
}
