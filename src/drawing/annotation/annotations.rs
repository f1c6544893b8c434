//! All that a figure has beside and upon its 3D view: axes, sections, the inset, the legend and the caption.

use super::axes::draw_axes;
use super::footer::draw_footer;
use super::legend_filter::visible_legend;
use super::section_panels::SectionPanels;
use super::selection::draw_inset;
use crate::drawing::Drawing;
use crate::maze::{Cell, Maze};
use crate::scene::layout::{LegendEntry, ViewTransform};
use crate::scene::{Annotation, Scene};

/// The part that takes a look through the maze's cells, and so is worth keeping while only the camera moves.
#[derive(Default)]
pub struct Annotations {
    legend: Vec<LegendEntry>,
    panels: Option<SectionPanels>,
}

impl Annotations {
    /// A section of more than `most_outlined` cells is drawn as a picture, `side` pixels across.
    pub fn new(scene: &Scene, maze: &Maze, route: &[Cell], most_outlined: i32, side: f64) -> Self {
        let has = |annotation| scene.figure.has(annotation);
        Self {
            legend: if has(Annotation::Legend) { visible_legend(scene, maze, route) } else { Vec::new() },
            panels: has(Annotation::Sections).then(|| SectionPanels::new(scene, maze, route, most_outlined, side)),
        }
    }

    pub fn draw(&self, drawing: &mut Drawing, scene: &Scene, maze: Option<&Maze>, view: &ViewTransform) {
        let mut inset = Drawing::default();
        let taken = maze.and_then(|maze| draw_inset(&mut inset, scene, maze, view));
        if scene.figure.has(Annotation::Axes) {
            draw_axes(drawing, scene, view, taken);
        }
        self.panels.iter().for_each(|panels| panels.draw(drawing, scene, view));
        drawing.shapes.append(&mut inset.shapes);
        let corner = view.viewport.min.with_y(view.viewport.max.y);
        draw_footer(drawing, scene, &self.legend, corner, view.figure_rect.size().x, view.text_size);
    }
}
