//! Fits one scene to its place in a composed figure. Lengths are in points.

use crate::analysis::Explanation;
use crate::drawing::{draw_explanation, sheet_size};
use crate::maze::{Cell, Maze};
use crate::scene::layout::ViewTransform;
use crate::scene::{Annotation, Composition, Height, Length, POINTS_PER_INCH, Scene, Unit, layout};

/// A panel's scene, with its camera resolved, and all that was worked out from it.
pub struct Panel<'a> {
    pub scene: &'a Scene,
    pub maze: &'a Maze,
    pub route: &'a [Cell],
    pub explanation: Option<Explanation>,
}

impl Panel<'_> {
    /// The height that suits the panel at this width.
    pub(super) fn natural_height(&self, composition: &Composition, width: f64) -> f64 {
        /// A taller maze is drawn smaller, so that it does not dwarf its neighbours.
        const MAX_HEIGHT_PER_WIDTH: f64 = 1.5;
        let mut scene = self.resized(composition, width, Height::Auto);
        if let Some(explanation) = &self.explanation {
            let size = draw_explanation(&scene, self.maze, explanation).size;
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
        figure.annotate[Annotation::Legend as usize] = false;
        figure.annotate[Annotation::Caption as usize] = false;
        scene
    }

    fn is_view(&self) -> bool {
        self.explanation.is_none() && !self.scene.is_slice()
    }

    fn frames_whole_maze(&self) -> bool {
        self.is_view() && ViewTransform::of_figure(self.scene).shows_all_of(&self.scene.clip_region())
    }

    /// The lines beneath the panel: its letter with its title, and then its caption if it has one.
    pub(super) fn label_lines(&self, composition: &Composition, index: usize, width_in_ems: f64) -> Vec<String> {
        let font = &composition.figure.font;
        let label = format!("({}) {}", Composition::letter(index), self.scene.figure.title);
        let mut lines = font.wrap(&label, width_in_ems);
        if self.scene.figure.has(Annotation::Caption) {
            // An explanation does not show the scene's cuts.
            let caption =
                if self.explanation.is_some() { self.scene.source.to_string() } else { layout::caption(self.scene) };
            lines.extend(font.wrap_phrases(&caption, width_in_ems));
        }
        lines
    }
}
