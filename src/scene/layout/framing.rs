//! Fitting a scene to its figure: the room that the lettering leaves, and the pose that fills that room.

use glam::{DVec2, DVec3, IVec3};

use crate::analysis::longest_corridor;
use crate::error::{Result, invalid};
use crate::maze::{Cell, Maze};
use crate::scene::Scene;
use crate::scene::camera::{Pose, Preset, Projection, UP};
use crate::scene::cut::Cut;
use crate::scene::figure::{Annotation, Figure, Height};

/// In text sizes, for the paper's context and for a wider one.
const INSET_WIDTHS: [f64; 2] = [12.5, 17.5];

impl Scene {
    /// The part of a picture of this size that the 3D view fills: all but the footer and the sections.
    pub fn viewport_size(&self, size: DVec2) -> DVec2 {
        let text_size = self.figure.text_size(size);
        let height = size.y - self.footer_height() * text_size;
        let column = (height / 3.0).min(0.3 * size.x) * f64::from(self.figure.has(Annotation::Sections));
        DVec2::new(size.x - column, height).max(0.01 * size)
    }

    /// The layers of the sections beside the view: those chosen, else the selected cell's, else at a cut, else the middle.
    pub fn sections_at(&self) -> Cell {
        let (kept, forward) = (self.clip_region(), self.pose().forward());
        [0, 1, 2].map(|axis| {
            let (low, high) = (kept.low[axis], kept.high[axis]);
            let mut faces = [(low > 0).then_some(low), (high < self.extent()[axis]).then_some(high - 1)];
            faces.rotate_left(usize::from(forward[axis] < 0.0));
            let chosen = self.figure.sections_at[axis].or(self.style.select.map(|cell| cell[axis]));
            chosen.or(faces[0]).or(faces[1]).unwrap_or((low + high) / 2)
        })
    }

    /// The camera's pose. Until [`Scene::resolve_camera`] has seen the maze, `inside` stands at its centre.
    pub fn pose(&self) -> Pose {
        match (self.camera.eye, self.camera.look_at) {
            (Some(eye), Some(look_at)) => Pose { eye, look_at },
            (Some(eye), None) => Pose { eye, look_at: self.centre() },
            (None, look_at) => {
                let framed = self.framed_pose();
                Pose { look_at: look_at.unwrap_or(framed.look_at), ..framed }
            }
        }
    }

    pub fn centre(&self) -> DVec3 {
        let [low, high] = Cut { grown: None, ..self.cut }.clip_region(self.extent()).bounds();
        low.midpoint(high)
    }

    fn framed_pose(&self) -> Pose {
        let inside = Pose { eye: self.centre(), look_at: self.centre() + DVec3::X };
        self.preset_forward().map_or(inside, |forward| self.framing_pose(&[forward]))
    }

    /// The way that the preset looks, unless it is `inside`.
    fn preset_forward(&self) -> Option<DVec3> {
        let usual = if self.recipe.is_2d() { Preset::Top } else { Preset::Iso };
        let backward = match self.camera.preset.unwrap_or(usual) {
            Preset::Iso if self.camera.projection == Projection::Orthographic => DVec3::new(1.0, 1.0, -1.0),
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
    fn forward_from_outside(&self) -> Option<DVec3> {
        let Some(eye) = self.camera.eye else { return self.preset_forward() };
        let is_outside = Cut { grown: None, ..self.cut }.clip_region(self.extent()).distance_to(eye) > 0.0;
        is_outside.then(|| Pose { eye, look_at: self.camera.look_at.unwrap_or(self.centre()) }.forward())
    }

    /// The shape of a figure of the 3D view whose height is not fixed.
    pub fn height_per_width(&self) -> f64 {
        let fitted = (self.figure.height == Height::Fit).then(|| self.forward_from_outside()).flatten();
        let Some(forward) = fitted else { return Figure::HEIGHT_PER_WIDTH };
        // At the right height, the maze reaches the sides from the very distance at which it reaches the top.
        let (mut low, mut high) = (if self.figure.has(Annotation::Sections) { 0.6f64 } else { 0.05 }, 20.0);
        for _ in 0..14 {
            let middle = (low * high).sqrt();
            let (_, distances) = self.fit(forward, DVec2::new(1.0, middle), true);
            (low, high) = if distances.y > distances.x { (middle, high) } else { (low, middle) };
        }
        high
    }

    /// The size of the figure of the 3D view, in pixels that need not be whole.
    pub fn figure_size(&self) -> DVec2 {
        self.figure.inches(self.height_per_width()) * self.figure.dpi
    }

    pub fn pixels(&self) -> [u32; 2] {
        self.figure.whole_pixels(self.height_per_width()).map(|side| side.max(1.0) as u32)
    }

    /// Moves a camera that is outside the maze along its line of sight, until the maze fills the figure.
    pub fn fill_frame(&mut self) {
        if let Some(forward) = self.forward_from_outside() {
            self.camera.place(self.framing_pose(&[forward]));
        }
    }

    /// A pose that looks along the first of `forwards`, from where the kept cells fill the figure along any of them.
    pub fn framing_pose(&self, forwards: &[DVec3]) -> Pose {
        // An animation turns about the centre; a still picture may shift to use its room.
        let (mut size, may_shift) = (self.figure_size(), forwards.len() == 1);
        // Whole pixels may make the picture a little narrower for its height.
        let [width, height] = self.pixels().map(f64::from);
        size.x = size.x.min(size.y * width / height).max(0.95 * size.x);
        let fits: Vec<_> = forwards.iter().map(|&forward| self.fit(forward, size, may_shift)).collect();
        let distance = fits.iter().map(|(_, distances)| distances.max_element()).fold(0.5, f64::max);
        let look_at = self.centre() + fits[0].0;
        Pose { eye: look_at - forwards[0].normalize() * distance, look_at }
    }

    /// How far the target shifts from the centre, and from how far away the kept cells then fill the width and the height.
    fn fit(&self, forward: DVec3, size: DVec2, may_shift: bool) -> (DVec3, DVec2) {
        let mut corners = Cut { grown: None, ..self.cut }.clip_region(self.extent()).corners();
        if corners.is_empty() || self.figure.has(Annotation::Axes) {
            corners = Cut { clip: self.cut.clip, ..Cut::default() }.clip_region(self.extent()).corners();
        }
        let stage = self.viewport_size(size);
        // Axes lie along the silhouette, so they need room below only where that is level.
        let margin = self.figure.text_size(size)
            * match (self.figure.has(Annotation::Axes), !may_shift || forward.x * forward.y == 0.0) {
                (false, _) => DVec2::splat(1.1),
                (true, true) => DVec2::new(4.5, 3.1),
                (true, false) => DVec2::new(4.5, 1.9),
            };
        let tan_half = self.camera.tan_half_fov() * (stage - 2.0 * margin).max(0.2 * stage) / stage.y;
        // An inset that does not scale down, or shares a narrow stage, takes its room from the right.
        let has_large_inset =
            self.style.select.is_some() && (self.figure.font_size.is_some() || self.figure.has(Annotation::Sections));
        let width = INSET_WIDTHS[usize::from(self.recipe.has_wide_context())] * self.figure.text_size(size);
        let inset = (width.min(0.48 * stage.x) - 0.6 * margin.x).max(0.0) * f64::from(has_large_inset && may_shift);
        let tan_high = tan_half - DVec2::X * (2.0 * self.camera.tan_half_fov() * inset / stage.y).min(tan_half.x);
        let spread = f64::from(self.camera.projection == Projection::Perspective);

        let ([right, up, forward], centre) = (Pose { eye: DVec3::ZERO, look_at: forward }.axes(), self.centre());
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
    pub fn resolve_camera(&mut self, maze: Option<&Maze>) -> Result<()> {
        let pose = match maze.filter(|_| self.camera.needs_maze()) {
            Some(maze) => {
                let kept = self.clip_region();
                let (cell, step) = longest_corridor(maze, [kept.low, kept.high], |cell| kept.contains(cell))
                    .ok_or_else(|| invalid!("there is no open cell to stand in near the middle of what is shown"))?;
                let (centre, ahead) = (IVec3::from(cell).as_dvec3() + 0.5, IVec3::from(step).as_dvec3());
                // A little off the middle, which shows the corridor's depth.
                let eye = self.camera.eye.unwrap_or(centre - 0.25 * ahead + 0.14 * ahead.cross(UP) + 0.08 * UP);
                Pose { eye, look_at: self.camera.look_at.unwrap_or(centre + 3.0 * ahead) }
            }
            None => self.pose(),
        };
        self.camera.place(pose);
        self.camera.check()
    }
}
