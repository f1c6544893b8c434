//! The map between the maze's space and a picture's pixels.

use glam::{DVec2, DVec3};

use super::framing::{camera_pose, figure_pixels, figure_size, maze_centre, viewport_size};
use crate::analysis::traverse_cells;
use crate::geometry::{Rect, clip_polygon};
use crate::maze::Cell;
use crate::scene::Scene;
use crate::scene::camera::Projection;
use crate::scene::cut::ClipRegion;

/// A camera, fitted to a picture. Pixel coordinates start at the top left corner of the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ViewTransform {
    /// Where the central ray starts: the eye, or for an orthographic view, whose rays have no start, the target.
    pub origin: DVec3,
    pub right: DVec3,
    pub up: DVec3,
    pub forward: DVec3,
    pub is_perspective: bool,
    /// The pixel that `forward` points at.
    pub centre: DVec2,
    /// The width of a pixel in cells; in perspective, at a depth of one cell.
    pub pixel_size: f64,
    /// Where the figure lies. A window shows more around it.
    pub figure_rect: Rect,
    /// The part of the figure that the maze may fill.
    pub viewport: Rect,
    /// The height of lettering. All line weights follow it, so that a figure looks the same at every size.
    pub text_size: f64,
}

impl ViewTransform {
    /// In perspective, nothing nearer than this is drawn.
    pub const NEAR: f64 = 0.02;

    /// The view of the scene's figure, as large as fits in a picture of `size` pixels.
    pub fn new(scene: &Scene, size: DVec2) -> Self {
        let figure = figure_size(scene);
        Self::with_frame(scene, size, figure * (size / figure).min_element())
    }

    /// The view in which the figure is as high as the picture, and loses its sides if the picture is narrower.
    pub fn filling_height(scene: &Scene, size: DVec2) -> Self {
        let figure = figure_size(scene);
        Self::with_frame(scene, size, figure * size.y / figure.y)
    }

    fn with_frame(scene: &Scene, size: DVec2, frame: DVec2) -> Self {
        let (corner, stage) = ((size - frame) / 2.0, viewport_size(scene, frame));
        let pose = camera_pose(scene);
        let [right, up, forward] = pose.axes();
        let is_perspective = scene.camera.projection == Projection::Perspective;
        let (origin, depth) = if is_perspective { (pose.eye, 1.0) } else { (pose.look_at, pose.distance()) };
        Self {
            origin,
            right,
            up,
            forward,
            is_perspective,
            centre: corner + stage / 2.0,
            pixel_size: 2.0 * depth * scene.camera.tan_half_fov() / stage.y,
            figure_rect: Rect::from_min_size(corner, frame),
            viewport: Rect::from_min_size(corner, stage),
            text_size: scene.figure.text_size(frame),
        }
    }

    pub fn of_figure(scene: &Scene) -> Self {
        let size = figure_pixels(scene).map(f64::from).into();
        Self::with_frame(scene, size, size)
    }

    /// The view of the figure on paper, in points.
    pub fn of_page(scene: &Scene) -> Self {
        let size = figure_size(scene) * 72.0 / scene.figure.dpi;
        Self::with_frame(scene, size, size)
    }

    /// The same view in a picture with `factor` times as many pixels a side.
    pub fn scaled(self, factor: f64) -> Self {
        Self {
            centre: self.centre * factor,
            figure_rect: self.figure_rect.scaled(factor),
            viewport: self.viewport.scaled(factor),
            pixel_size: self.pixel_size / factor,
            text_size: self.text_size * factor,
            ..self
        }
    }

    /// The origin and the direction of the ray through a pixel. A step of the direction goes one cell deeper.
    pub fn ray(&self, pixel: DVec2) -> (DVec3, DVec3) {
        let across = (pixel - self.centre) * self.pixel_size;
        let sideways = self.right * across.x - self.up * across.y;
        if self.is_perspective {
            (self.origin, self.forward + sideways)
        } else {
            (self.origin + sideways, self.forward)
        }
    }

    /// The depth from which a ray sees cells.
    pub fn ray_start(&self) -> f64 {
        if self.is_perspective { Self::NEAR } else { -1e9 }
    }

    /// The cells of the kept box that a pixel's ray crosses, each with the depth at which the ray enters it.
    pub fn cells_behind(&self, pixel: DVec2, kept: &ClipRegion) -> impl Iterator<Item = (Cell, f64)> {
        let (origin, direction) = self.ray(pixel);
        traverse_cells(origin.into(), direction.into(), self.ray_start(), kept.cells)
    }

    pub fn depth(&self, point: DVec3) -> f64 {
        (point - self.origin).dot(self.forward)
    }

    /// How many pixels a cell at this point spans.
    pub fn pixels_per_cell(&self, point: DVec3) -> f64 {
        1.0 / (self.pixel_size * if self.is_perspective { self.depth(point).max(Self::NEAR) } else { 1.0 })
    }

    /// Whether cells are so small that samples on a grid would make a moiré with them.
    pub fn needs_jitter(&self, scene: &Scene) -> bool {
        let (kept, is_inside) =
            (scene.clip_region(), self.is_perspective && scene.clip_region().distance_to(self.origin) == 0.0);
        !is_inside && self.pixels_per_cell(maze_centre(scene)) < if kept.is_thin() { 4.0 } else { 1.5 }
    }

    /// The samples along a pixel's side. The cells of a sheet do not fade to an average, so tiny ones need more.
    pub fn samples(&self, scene: &Scene) -> u32 {
        let usual = scene.figure.samples;
        let more = (2.0 * f64::from(usual) / self.pixels_per_cell(maze_centre(scene)).sqrt()).ceil().min(12.0) as u32;
        if scene.clip_region().is_thin() && self.needs_jitter(scene) { more } else { usual }
    }

    /// The pixel that shows a point, unless the point is behind the eye.
    pub fn project(&self, point: DVec3) -> Option<DVec2> {
        let relative = point - self.origin;
        let across = DVec2::new(relative.dot(self.right), -relative.dot(self.up));
        (self.depth(point) >= self.ray_start()).then(|| self.centre + across * self.pixels_per_cell(point))
    }

    /// The part of a convex polygon that is on the stage, in pixels.
    pub fn project_polygon(&self, corners: &[DVec3]) -> Vec<DVec2> {
        let ahead = clip_polygon(corners, |corner| self.depth(corner) - self.ray_start() - 1e-6);
        self.crop(ahead.into_iter().filter_map(|corner| self.project(corner)).collect())
    }

    /// The part of a convex polygon of pixels that is on the stage.
    pub fn crop(&self, mut outline: Vec<DVec2>) -> Vec<DVec2> {
        if !outline.iter().all(|&pixel| self.viewport.contains(pixel)) {
            for axis in 0..2 {
                outline = clip_polygon(&outline, |pixel| pixel[axis] - self.viewport.min[axis]);
                outline = clip_polygon(&outline, |pixel| self.viewport.max[axis] - pixel[axis]);
            }
        }
        outline
    }

    /// How bright the light at the eye is. It comes on over the last few cells before the maze.
    pub fn headlight(&self, scene: &Scene) -> f64 {
        const FADE_CELLS: f64 = 4.0;
        if self.is_perspective {
            (1.0 - scene.clip_region().distance_to(self.origin) / FADE_CELLS).max(0.0)
        } else {
            0.0
        }
    }

    /// The part of a line that is in front of the eye and near the picture, in pixels.
    pub fn project_line(&self, [from, to]: [DVec3; 2]) -> Option<[DVec2; 2]> {
        let reach = 2.0 * self.figure_rect.max.max_element() * self.pixel_size;
        let slack = |point: DVec3| {
            let (relative, depth) = (point - self.origin, self.depth(point));
            let limit = reach * if self.is_perspective { depth } else { 1.0 };
            let (x, y) = (relative.dot(self.right), relative.dot(self.up));
            [depth - self.ray_start() - Self::NEAR, limit - x, limit + x, limit - y, limit + y]
        };
        let (mut start, mut end) = (0.0f64, 1.0f64);
        for (at_from, at_to) in slack(from).into_iter().zip(slack(to)) {
            match (at_from < 0.0, at_to < 0.0) {
                (true, true) => return None,
                (true, false) => start = start.max(at_from / (at_from - at_to)),
                (false, true) => end = end.min(at_from / (at_from - at_to)),
                (false, false) => {}
            }
        }
        let ends = [self.project(from.lerp(to, start))?, self.project(from.lerp(to, end))?];
        (start <= end).then_some(ends)
    }
}
