//! Fits one scene to its place in a composed figure. Lengths are in points.

use crate::analysis::Explanation;
use crate::drawing::section::section_name;
use crate::drawing::{Page, draw_explanation, draw_table, sheet_size};
use crate::error::Result;
use crate::maze::{Cell, Maze};
use crate::progress::Progress;
use crate::scene::io::Content;
use crate::scene::layout::ViewTransform;
use crate::scene::{Annotation, Composition, Figure, Height, Length, POINTS_PER_INCH, Scene, Unit, layout};

/// A panel's scene, with its camera resolved, and all that was worked out from it.
pub struct Panel<'a> {
    pub scene: &'a Scene,
    pub maze: &'a Maze,
    pub route: &'a [Cell],
    pub explanation: Option<Explanation>,
}

impl<'a> Panel<'a> {
    pub fn new(scene: &'a Scene, maze: &'a Maze, route: &'a [Cell], progress: &Progress) -> Result<Self> {
        let explanation =
            scene.explained_cell().map(|cell| Explanation::with_avoidance(maze, cell, progress)).transpose()?;
        Ok(Self { scene, maze, route, explanation })
    }

    /// The page of an explanation or of the table, for this or another size of the panel's scene.
    pub fn draw_diagram(&self, scene: &Scene) -> Option<Page> {
        match &self.explanation {
            Some(explanation) => Some(draw_explanation(scene, self.maze, explanation)),
            None => scene.is_diagram().then(|| draw_table(scene, &self.maze.table)),
        }
    }

    /// The height that suits the panel at this width.
    pub(super) fn natural_height(&self, composition: &Composition, width: f64) -> f64 {
        /// A taller maze is drawn smaller, so that it does not dwarf its neighbours.
        const MAX_HEIGHT_PER_WIDTH: f64 = 1.5;
        let mut scene = self.resized(composition, width, Height::Auto);
        if let Some(Page { size, .. }) = self.draw_diagram(&scene) {
            return width * size.y / size.x;
        }
        let height_per_width = if scene.is_slice() {
            let size = sheet_size(&scene);
            size.y / size.x
        } else if self.frames_whole_maze() {
            scene.figure.height = Height::Fit;
            layout::height_per_width(&scene)
        } else {
            let view = ViewTransform::of_figure(self.scene);
            view.viewport.size().y / view.figure_rect.size().x
        };
        width * height_per_width.min(MAX_HEIGHT_PER_WIDTH)
    }

    /// The scene that draws the panel at this size. A camera that framed the whole maze does so again.
    pub(super) fn fitted(&self, composition: &Composition, width: f64, height: f64) -> Scene {
        let mut scene = self.resized(composition, width, Height::Fixed(Length::Physical(height, Unit::Point)));
        if self.frames_whole_maze() {
            layout::fill_frame(&mut scene);
        } else if self.is_close_up() {
            // A narrower frame sees further up and down, so that it loses nothing at the sides.
            let aspect = |scene: &Scene| ViewTransform::of_figure(scene).viewport.size().to_array();
            let [old, new] = [self.scene, &scene].map(aspect).map(|[width, height]| width / height);
            // A context is about as wide as it is high.
            let needed = if scene.isolated_cell().is_some() { old.min(1.1) } else { old };
            if needed > new {
                let half_angle = (scene.camera.tan_half_fov() * needed / new).atan();
                scene.camera.fov = Some((2.0 * half_angle.to_degrees()).min(170.0));
            }
        }
        scene
    }

    /// The scene at another size and with the figure's text, and without the footer that the figure draws for it.
    fn resized(&self, composition: &Composition, width: f64, height: Height) -> Scene {
        let mut scene = self.scene.clone();
        let figure = &mut scene.figure;
        figure.width = if composition.figure.is_for_print() {
            Length::Physical(width, Unit::Point)
        } else {
            Length::Pixels((width * composition.figure.dpi / POINTS_PER_INCH).round().max(1.0) as u64)
        };
        figure.height = height;
        figure.dpi = composition.figure.dpi;
        figure.font = composition.figure.font.clone();
        figure.font_size = Some(composition.font_size());
        figure.title.clear();
        for annotation in [Annotation::Legend, Annotation::Caption, Annotation::Layer] {
            figure.annotate[annotation as usize] = false;
        }
        scene
    }

    fn is_view(&self) -> bool {
        Content::of(self.scene) == Content::View
    }

    /// Whether it is a 3D view of a part of the maze, which can fill a frame of any shape.
    pub(super) fn is_close_up(&self) -> bool {
        self.is_view() && !self.frames_whole_maze()
    }

    pub(super) fn frames_whole_maze(&self) -> bool {
        self.is_view()
            && self.scene.isolated_cell().is_none()
            && ViewTransform::of_figure(self.scene).shows_all_of(&self.scene.clip_region())
    }

    /// The lines beneath the panel: its letter with its title and its layer, and then its caption if it has one.
    pub(super) fn label_lines(&self, composition: &Composition, index: usize, width_in_ems: f64) -> Vec<String> {
        let font = &composition.figure.font;
        let Figure { title, .. } = &self.scene.figure;
        let has_caption = self.scene.figure.has(Annotation::Caption);
        let text = match section_name(self.scene).filter(|name| !has_caption && !title.contains(name)) {
            Some(name) if title.is_empty() => name,
            Some(name) => format!("{title} ({name})"),
            None => title.clone(),
        };
        let mut lines = font.wrap(&format!("({}) {text}", Composition::letter(index)), width_in_ems);
        if has_caption {
            lines.extend(font.wrap_phrases(&layout::caption(self.scene), width_in_ems));
        }
        lines
    }
}
