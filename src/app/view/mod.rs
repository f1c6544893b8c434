//! The 3D view: its image, its mouse input, and what is drawn over it.
//!
//! The image is rendered on another thread: first a draft, at whatever resolution fits in the time of a frame, and then
//! the final image, at full quality.

mod compass;
mod displayed_view;
mod figure_text;
mod handles;
mod hint;
mod mouse;
mod off_screen_arrow;
mod quality;
mod render_client;
mod render_worker;
mod section_planes;

pub use render_client::RenderClient;
pub use render_worker::RenderedImage;

use egui::emath::GuiRounding;
use egui::{Color32, Painter, Rect, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo};
use glam::DVec2;

use super::actions::{Action, Explorer};
use super::paint::{color, from_egui, paint, to_egui};
use super::pointer::drag_label;
use super::theme;
use crate::drawing::{Annotations, Drawing, draw_labels_in_view, draw_marked_cell, draw_overlay, rectangle};
use crate::maze::{Cell, Maze};
use crate::scene::layout::ViewTransform;
use crate::scene::{Camera, Scene, layout};
use displayed_view::DisplayedView;
use figure_text::FigureText;

// These lengths are in points.
const MIN_VIEW_SIDE: f32 = 2.0;
const CROSSHAIR_RADIUS: f32 = 2.5;
const LETTER_SIZE: f64 = 17.0;
const LABEL_SIZE: f64 = 15.0;

/// The window draws every section among a figure's annotations as an image, and none as outlines.
const MAX_OUTLINED_SECTION_CELLS: i32 = 0;
const SECTION_IMAGE_PIXELS: f64 = 600.0;

#[derive(Default)]
pub struct ViewPane {
    /// Without a client, as in tests of the panels, there is no image.
    pub render_client: Option<RenderClient>,
    /// Whether this pass only takes input, and is not put on screen.
    pub is_input_only: bool,
    /// Where the image goes, in points. The compositor puts it beneath everything else.
    pub area: Option<Rect>,
    /// The part of it that is the figure, while that is being set up.
    pub figure_area: Option<Rect>,
    overlay: Option<CachedOverlay>,
    annotations: Option<CachedAnnotations>,
    figure_text: FigureText,
}

/// The drawing of the route. It is cached, since finding what hides a route takes a ray for each
/// cell.
struct CachedOverlay {
    displayed: DisplayedView,
    route: Vec<Cell>,
    drawing: Drawing,
}

/// The figure's legend and sections. They are cached, since a section is drawn cell by cell.
struct CachedAnnotations {
    inputs: AnnotationInputs,
    /// The route arrives some frames after the scene that names its ends, so the scene does not stand for it.
    route: Vec<Cell>,
    annotations: Annotations,
}

/// What the cached annotations depend on, beside the route.
#[derive(PartialEq)]
struct AnnotationInputs {
    /// The scene with the default camera, so that moving the camera does not rebuild them.
    scene: Scene,
    are_stranded_cells_known: bool,
}

impl ViewPane {
    /// The latest image from the render thread.
    pub fn image(&self) -> Option<&RenderedImage> {
        self.render_client.as_ref()?.image.as_ref()
    }

    pub fn show(&mut self, ui: &mut Ui, explorer: &mut Explorer) {
        let available = ui.max_rect().round_to_pixels(ui.pixels_per_point());
        self.area = (available.size().min_elem() >= MIN_VIEW_SIDE).then_some(available);
        explorer.set_view_size(self.area.map(|area| from_egui(area.size())));
        let Some(area) = self.area else { return };

        ui.set_clip_rect(area);
        let response = ui.allocate_rect(area, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "3D view"));
        mouse::handle_mouse(explorer, &response, &DisplayedView::new(explorer, self.image(), area));
        if !self.is_input_only
            && let Some(client) = &mut self.render_client
        {
            client.update(explorer, from_egui(area.size()), ui.pixels_per_point().into());
        }
        self.show_layers(ui, explorer, area);
    }

    /// Shows all that lies over the image, from the bottom up.
    fn show_layers(&mut self, ui: &mut Ui, explorer: &mut Explorer, area: Rect) {
        let displayed = DisplayedView::new(explorer, self.image(), area);
        let painter = ui.painter().clone();
        if self.image().is_none() {
            painter.rect_filled(area, 0.0, color(displayed.scene.figure.background.opaque_color()));
        }
        paint(&painter, self.overlay(explorer, &displayed), displayed.origin, 1.0);
        let mut annotations = self.draw_annotations(explorer, &displayed, from_egui(area.size()));
        for label in &annotations.labels {
            if let Some(offset) = drag_label(ui, egui::Id::unique(("label", label.index)), displayed.origin, label) {
                explorer.run(Action::MoveLabel(label.index, Some(offset)));
            }
        }
        let figure = &displayed.scene.figure;
        annotations.apply_palette(figure.palette);
        if explorer.layout.shows_figure_frame() {
            annotations.enlarge_text(figure.min_text_size(displayed.view.figure_rect.size().x));
            self.figure_text.paint(&painter, annotations, displayed.origin, &figure.font);
        } else {
            paint(&painter, &annotations, displayed.origin, 1.0);
        }
        let frame = displayed.view.figure_rect;
        let frame = Rect::from_min_size(displayed.position(frame.min), to_egui(frame.size()));
        self.figure_area = explorer.layout.shows_figure_frame().then(|| frame.intersect(area.shrink(1.0)));
        if explorer.screenshot.is_some() {
            return;
        }
        if self.figure_area.is_some() {
            paint_figure_frame(&painter, frame, area, ui.visuals().selection.stroke.color);
        }
        hint::show(&painter, explorer, area, figure.background);
        off_screen_arrow::show(ui, explorer, &displayed, area);
        // The figure's frame shows what is saved, so there the handles wait for the pointer.
        let is_pointer_in_use = ui.rect_contains_pointer(area) || ui.ctx().dragged_id().is_some();
        if explorer.flight.captures_mouse {
            let centre = displayed.position(displayed.view.centre);
            painter.circle(centre, CROSSHAIR_RADIUS, Color32::WHITE, Stroke::new(1.0, Color32::BLACK));
        } else if displayed.scene.focus_cell().is_none() && (is_pointer_in_use || !explorer.layout.shows_figure_frame())
        {
            handles::show(ui, explorer, &displayed.view, area);
        }
    }

    /// The drawing of the route, from the cache if that is up to date.
    fn overlay(&mut self, explorer: &Explorer, displayed: &DisplayedView) -> &Drawing {
        let route = explorer.route();
        // An empty drawing is not reused, since the maze may not have been ready when it was drawn.
        self.overlay.take_if(|cached| {
            cached.displayed != *displayed || cached.route != route || cached.drawing.shapes.is_empty()
        });
        let cached = self.overlay.get_or_insert_with(|| {
            let mut drawing = Drawing::default();
            if let Some(maze) = displayed.maze(explorer) {
                draw_overlay(&mut drawing, &displayed.scene, &maze, route, &displayed.view);
            }
            drawing.apply_palette(displayed.scene.figure.palette);
            CachedOverlay { displayed: displayed.clone(), route: route.into(), drawing }
        });
        &cached.drawing
    }

    /// Draws the section planes and the marked cell. Over them go the figure's own annotations while the figure is being set up, and else
    /// the outlines of the clips and the compass.
    fn draw_annotations(&mut self, explorer: &Explorer, displayed: &DisplayedView, size: DVec2) -> Drawing {
        let DisplayedView { scene, view, .. } = displayed;
        let mut drawing = Drawing::default();
        section_planes::draw(&mut drawing, explorer, view);
        let maze = displayed.maze(explorer);
        let explanation = maze.as_ref().and_then(|_| explorer.explanation(scene.marked_cell()?));
        let shows_figure = explorer.layout.shows_figure_frame();
        if let Some((maze, explanation)) = maze.as_ref().zip(explanation.as_ref()) {
            let text_size = if shows_figure { view.text_size } else { LETTER_SIZE };
            draw_marked_cell(
                &mut drawing,
                scene,
                maze,
                explanation,
                &ViewTransform { text_size, ..*view },
                explorer.emphasis(),
            );
        }
        if shows_figure {
            draw_figure_margins(&mut drawing, displayed, size);
            if let Some(maze) = &maze {
                let annotations = self.figure_annotations(scene, maze, explorer.route());
                annotations.draw(&mut drawing, scene, Some(maze), explanation.as_ref(), view);
            }
        } else {
            if !explorer.flight.captures_mouse && scene.focus_cell().is_none() && explorer.screenshot.is_none() {
                handles::draw_outlines(&mut drawing, explorer, view);
            }
            if let Some(maze) = &maze {
                let viewport = crate::geometry::Rect::from_size(size);
                let view = ViewTransform { text_size: LABEL_SIZE, viewport, ..*view };
                draw_labels_in_view(&mut drawing, scene, maze, &view, Vec::new());
            }
            compass::draw(&mut drawing, view, size, scene.figure.background);
        }
        drawing
    }

    /// The figure's annotations, from the cache if that is up to date.
    fn figure_annotations(&mut self, scene: &Scene, maze: &Maze, route: &[Cell]) -> &Annotations {
        // The legend says whether a label's cell is hidden.
        let camera = if scene.labels.is_empty() { Camera::default() } else { scene.camera };
        let mut inputs = AnnotationInputs {
            scene: Scene { camera, ..scene.clone() },
            are_stranded_cells_known: maze.stranded.get().is_some(),
        };
        // The camera can affect which layers the sections show.
        inputs.scene.figure.sections_at = layout::section_layers(scene).map(Some);
        self.annotations.take_if(|cached| cached.inputs != inputs || cached.route != route);
        let cached = self.annotations.get_or_insert_with(|| {
            let annotations = Annotations::new(scene, maze, route, MAX_OUTLINED_SECTION_CELLS, SECTION_IMAGE_PIXELS);
            CachedAnnotations { inputs, route: route.into(), annotations }
        });
        &cached.annotations
    }
}

/// Covers the image below and to the right of the viewport, where the figure's annotations go.
fn draw_figure_margins(drawing: &mut Drawing, displayed: &DisplayedView, size: DVec2) {
    let viewport_end = displayed.view.viewport.max;
    let below = viewport_end * DVec2::Y;
    let beside = viewport_end * DVec2::X;
    let margins = vec![rectangle(below, size - below), rectangle(beside, size - beside)];
    drawing.fill(margins, displayed.scene.figure.background.opaque_color());
}

/// Outlines the part of the view that a figure would show, and darkens the rest.
fn paint_figure_frame(painter: &Painter, frame: Rect, area: Rect, outline_color: Color32) {
    let shade = Stroke::new(area.size().max_elem(), theme::SUNKEN.gamma_multiply(0.85));
    painter.rect_stroke(frame, 0.0, shade, StrokeKind::Outside);
    painter.rect_stroke(frame, 0.0, Stroke::new(1.0, outline_color), StrokeKind::Inside);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::scene;

    #[test]
    fn the_sections_of_a_figure_follow_a_new_route_of_the_same_length() {
        let scene = scene(&[("size", "5"), ("annotate", "sections"), ("sections_at", "z=2"), ("route", "corners")]);
        let maze = Maze::of(&scene.source).unwrap();
        let draw = |pane: &mut ViewPane, route: &[Cell]| {
            let mut drawing = Drawing::default();
            let view = ViewTransform::of_figure(&scene);
            pane.figure_annotations(&scene, &maze, route).draw(&mut drawing, &scene, Some(&maze), None, &view);
            drawing
        };
        let first_route = [[0, 0, 2], [1, 0, 2]];
        let second_route = [[3, 3, 2], [3, 4, 2]];
        let mut pane = ViewPane::default();
        let first = draw(&mut pane, &first_route);
        let second = draw(&mut pane, &second_route);
        assert!(second != first);
        assert!(second == draw(&mut ViewPane::default(), &second_route));
    }
}
