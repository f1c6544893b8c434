//! The transform between the maze's space and an image's pixels: projection one way, and primary rays the other.

use glam::{DVec2, DVec3};

use super::framing::{camera_pose, figure_pixels, figure_size, maze_centre, viewport_size};
use crate::analysis::traverse_cells;
use crate::geometry::{Rect, clip_polygon};
use crate::maze::Cell;
use crate::scene::Scene;
use crate::scene::camera::Projection;
use crate::scene::cut::ClipRegion;
use crate::scene::figure::POINTS_PER_INCH;

/// A camera, fitted to an image. Pixel coordinates start at the top left corner of the image.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ViewTransform {
    /// The camera's position, or its target if the view is orthographic, since parallel rays have no common start.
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
    /// The size of one em, in pixels. All line weights follow it, so that a figure looks the same at every size.
    pub text_size: f64,
}

impl ViewTransform {
    /// The depth of the near plane of a perspective view, in cells.
    pub const NEAR: f64 = 0.02;

    /// The view of the scene's figure, as large as fits in an image of `size` pixels.
    pub fn new(scene: &Scene, size: DVec2) -> Self {
        let figure = figure_size(scene);
        Self::centred(scene, size, figure * (size / figure).min_element())
    }

    /// The view in which the figure is as high as the image, and loses its sides if the image is narrower.
    pub fn filling_height(scene: &Scene, size: DVec2) -> Self {
        let figure = figure_size(scene);
        Self::centred(scene, size, figure * size.y / figure.y)
    }

    /// The view of a figure of `figure_size` pixels, centred in an image of `image_size` pixels.
    fn centred(scene: &Scene, image_size: DVec2, figure_size: DVec2) -> Self {
        let corner = (image_size - figure_size) / 2.0;
        let viewport = viewport_size(scene, figure_size);
        let pose = camera_pose(scene);
        let [right, up, forward] = pose.axes();
        let is_perspective = scene.camera.projection == Projection::Perspective;
        let origin = if is_perspective { pose.eye } else { pose.look_at };
        let reference_depth = if is_perspective { 1.0 } else { pose.distance() };
        Self {
            origin,
            right,
            up,
            forward,
            is_perspective,
            centre: corner + viewport / 2.0,
            pixel_size: 2.0 * reference_depth * scene.camera.tan_half_fov() / viewport.y,
            figure_rect: Rect::from_min_size(corner, figure_size),
            viewport: Rect::from_min_size(corner, viewport),
            text_size: scene.figure.text_size(figure_size),
        }
    }

    /// The view of the figure in an image of its own size.
    pub fn of_figure(scene: &Scene) -> Self {
        let size = figure_pixels(scene).map(f64::from).into();
        Self::centred(scene, size, size)
    }

    /// The view of the figure on a page, in points.
    pub fn of_page(scene: &Scene) -> Self {
        let size = figure_size(scene) * POINTS_PER_INCH / scene.figure.dpi;
        Self::centred(scene, size, size)
    }

    /// Whether all of the clip region is in the viewport, as it is for a camera that frames the maze.
    pub fn shows_all_of(&self, clip: &ClipRegion) -> bool {
        let viewport = self.viewport.expanded(self.text_size);
        clip.corners().into_iter().all(|corner| self.project(corner).is_some_and(|pixel| viewport.contains(pixel)))
    }

    /// The same view in an image with `factor` times as many pixels a side.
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

    /// The cells of the clip box that a pixel's ray crosses, each with the depth at which the ray enters it.
    pub fn cells_behind(&self, pixel: DVec2, clip: &ClipRegion) -> impl Iterator<Item = (Cell, f64)> {
        let (origin, direction) = self.ray(pixel);
        traverse_cells(origin.into(), direction.into(), self.ray_start(), clip.cells)
    }

    /// How far a point is from `origin` along the view direction, in cells.
    pub fn depth(&self, point: DVec3) -> f64 {
        (point - self.origin).dot(self.forward)
    }

    /// How many pixels a cell at this point spans.
    pub fn pixels_per_cell(&self, point: DVec3) -> f64 {
        let depth = if self.is_perspective { self.depth(point).max(Self::NEAR) } else { 1.0 };
        1.0 / (self.pixel_size * depth)
    }

    /// Whether cells are so small that samples on a grid would make a moiré with them.
    pub fn needs_jitter(&self, scene: &Scene) -> bool {
        // Jitter starts below these sizes of a cell, in pixels.
        const MIN_CELL_SIZE: f64 = 1.5;
        const MIN_CELL_SIZE_IN_SHEET: f64 = 4.0;
        let clip = scene.clip_region();
        let min_cell_size = if clip.is_sheet() { MIN_CELL_SIZE_IN_SHEET } else { MIN_CELL_SIZE };
        eye_inside(scene).is_none() && self.pixels_per_cell(maze_centre(scene)) < min_cell_size
    }

    /// The samples along a pixel's side. The cells of a sheet do not fade to an average, so tiny ones need more.
    pub fn samples(&self, scene: &Scene) -> u32 {
        const MAX_SAMPLES_IN_SHEET: f64 = 12.0;
        let samples = scene.figure.samples;
        if scene.clip_region().is_sheet() && self.needs_jitter(scene) {
            let cell_size = self.pixels_per_cell(maze_centre(scene));
            (2.0 * f64::from(samples) / cell_size.sqrt()).ceil().min(MAX_SAMPLES_IN_SHEET) as u32
        } else {
            samples
        }
    }

    /// The pixel that shows a point, unless the point is behind the near plane.
    pub fn project(&self, point: DVec3) -> Option<DVec2> {
        let relative = point - self.origin;
        let across = DVec2::new(relative.dot(self.right), -relative.dot(self.up));
        (self.depth(point) >= self.ray_start()).then(|| self.centre + across * self.pixels_per_cell(point))
    }

    /// The part of a convex polygon that is in the viewport, in pixels.
    pub fn project_polygon(&self, corners: &[DVec3]) -> Vec<DVec2> {
        // The polygon is clipped just beyond the near plane, so that rounding cannot put a new corner behind it.
        const EPSILON: f64 = 1e-6;
        let ahead = clip_polygon(corners, |corner| self.depth(corner) - self.ray_start() - EPSILON);
        self.crop(ahead.into_iter().filter_map(|corner| self.project(corner)).collect())
    }

    /// Clips a convex polygon of pixels to the viewport (Sutherland-Hodgman).
    pub fn crop(&self, mut outline: Vec<DVec2>) -> Vec<DVec2> {
        if !outline.iter().all(|&pixel| self.viewport.contains(pixel)) {
            for axis in 0..2 {
                outline = clip_polygon(&outline, |pixel| pixel[axis] - self.viewport.min[axis]);
                outline = clip_polygon(&outline, |pixel| self.viewport.max[axis] - pixel[axis]);
            }
        }
        outline
    }

    /// The thickness of the solid cells in this view.
    pub fn thickness(&self, scene: &Scene) -> f64 {
        scene.thickness_from(self.is_perspective.then_some(self.origin))
    }

    /// The strength of the headlight, from 0 to 1. It comes on over the last few cells before the maze.
    pub fn headlight(&self, scene: &Scene) -> f64 {
        if self.is_perspective { scene.nearness(self.origin) } else { 0.0 }
    }

    /// The part of a line that is in front of the camera and near the image, in pixels (Liang-Barsky clipping).
    pub fn project_line(&self, [from, to]: [DVec3; 2]) -> Option<[DVec2; 2]> {
        let mut start = 0.0f64;
        let mut end = 1.0f64;
        for (at_from, at_to) in self.guard_band_distances(from).into_iter().zip(self.guard_band_distances(to)) {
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

    /// How far a point is inside the near plane and the four sides of a frustum that is well wider than the image.
    fn guard_band_distances(&self, point: DVec3) -> [f64; 5] {
        let depth = self.depth(point);
        let reach = 2.0 * self.figure_rect.max.max_element() * self.pixel_size;
        let limit = if self.is_perspective { reach * depth } else { reach };
        let relative = point - self.origin;
        let x = relative.dot(self.right);
        let y = relative.dot(self.up);
        [depth - self.ray_start() - Self::NEAR, limit - x, limit + x, limit - y, limit + y]
    }
}

/// The camera's position, if it is among the cells that the cuts keep. An orthographic camera never is.
pub fn eye_inside(scene: &Scene) -> Option<DVec3> {
    let eye = camera_pose(scene).eye;
    (scene.camera.projection == Projection::Perspective && scene.clip_region().distance_to(eye) == 0.0).then_some(eye)
}
