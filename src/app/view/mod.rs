//! The 3D view: its picture, its mouse, and what is drawn over it.

mod displayed_view;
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

use egui::{Color32, Rect, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo};
use glam::DVec2;

use super::actions::Explorer;
use super::paint::{color, from_egui, paint, to_egui};
use crate::drawing::{Annotations, Drawing, draw_axis_triad, draw_inset, draw_overlay, rectangle};
use crate::maze::Cell;
use crate::scene::layout::ViewTransform;
use crate::scene::{Camera, Scene, layout};
use displayed_view::DisplayedView;

#[derive(Default)]
pub struct ViewPane {
    /// Without one, as in tests of the panels, there is no picture.
    pub render_client: Option<RenderClient>,
    /// Whether this pass only takes input, and is not put on screen.
    pub is_input_only: bool,
    /// Where the picture goes. The window puts it beneath everything else.
    pub area: Option<Rect>,
    /// The route and the selection, with what they were drawn for. Finding what hides a route takes a ray for each cell.
    overlay: Option<(DisplayedView, Vec<Cell>, Drawing)>,
    /// With the scene but for its camera, the length of the route, and whether stranded cells were known.
    annotations: Option<((Scene, usize, bool), Annotations)>,
}

impl ViewPane {
    pub fn image(&self) -> Option<&RenderedImage> {
        self.render_client.as_ref()?.image.as_ref()
    }

    pub fn show(&mut self, ui: &mut Ui, explorer: &mut Explorer) {
        use egui::emath::GuiRounding;
        self.area =
            Some(ui.max_rect().round_to_pixels(ui.pixels_per_point())).filter(|area| area.size().min_elem() >= 2.0);
        explorer.set_view_size(self.area.map(|area| from_egui(area.size())));
        let Some(area) = self.area else { return };
        ui.set_clip_rect(area);
        let response = ui.allocate_rect(area, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "3D view"));
        mouse::handle_mouse(explorer, &response, &DisplayedView::new(explorer, self.image(), area));
        if let Some(canvas) = self.render_client.as_mut().filter(|_| !self.is_input_only) {
            canvas.update(explorer, from_egui(area.size()), ui.pixels_per_point().into());
        }

        let (sight, painter) = (DisplayedView::new(explorer, self.image(), area), ui.painter().clone());
        if self.image().is_none() {
            painter.rect_filled(area, 0.0, color(sight.scene.figure.background.opaque_color()));
        }
        paint(&painter, self.overlay(explorer, &sight), sight.origin, 1.0);
        paint(&painter, &self.lettering(explorer, &sight, from_egui(area.size())), sight.origin, 1.0);
        if explorer.layout.shows_frame() {
            let figure = sight.view.figure_rect;
            let frame = Rect::from_min_size(sight.origin + to_egui(figure.min), to_egui(figure.size()));
            let shade = Stroke::new(area.size().max_elem(), Color32::from_black_alpha(130));
            painter.rect_stroke(frame, 0.0, shade, StrokeKind::Outside);
            painter.rect_stroke(frame, 0.0, Stroke::new(1.0, ui.visuals().selection.stroke.color), StrokeKind::Inside);
        }
        hint::show(&painter, explorer, area);
        off_screen_arrow::show(ui, explorer, &sight, area);
        if explorer.flight.captures_mouse {
            painter.circle(
                sight.origin + to_egui(sight.view.centre),
                2.5,
                Color32::WHITE,
                Stroke::new(1.0, Color32::BLACK),
            );
        } else {
            handles::show(ui, explorer, &sight.view, area);
        }
    }

    fn overlay(&mut self, explorer: &Explorer, sight: &DisplayedView) -> &Drawing {
        let maze = explorer.maze().filter(|maze| maze.source == sight.scene.source);
        let route = explorer.route();
        let kept = self
            .overlay
            .take()
            .filter(|(seen, drawn, drawing)| seen == sight && drawn == route && !drawing.shapes.is_empty());
        let overlay = kept.unwrap_or_else(|| {
            let mut drawing = Drawing::default();
            maze.inspect(|maze| draw_overlay(&mut drawing, &sight.scene, maze, route, &sight.view));
            (sight.clone(), route.into(), drawing)
        });
        &self.overlay.insert(overlay).2
    }

    /// The figure's own annotations where the view shows the whole figure, and else a tripod and the inset.
    fn lettering(
        &mut self,
        explorer: &Explorer,
        DisplayedView { scene, view, .. }: &DisplayedView,
        size: DVec2,
    ) -> Drawing {
        let (background, mut drawing) = (scene.figure.background, Drawing::default());
        section_planes::draw(&mut drawing, explorer, view);
        let maze = explorer.maze().filter(|maze| maze.source == scene.source);
        if !(explorer.layout.shows_frame() || explorer.layout.fits_figure() && scene.figure.has_annotations()) {
            let tripod = DVec2::new(42.0, size.y - 42.0);
            drawing.disc(tripod, 36.0, background.opaque_color().faded(0.75));
            draw_axis_triad(&mut drawing, view, tripod, 13.0, background.foreground());
            let whole = ViewTransform { viewport: crate::geometry::Rect::from_size(size), text_size: 16.0, ..*view };
            maze.as_ref().and_then(|maze| draw_inset(&mut drawing, scene, maze, &whole));
            return drawing;
        }
        let [below, beside] = [DVec2::Y, DVec2::X].map(|axis| view.viewport.max * axis);
        drawing.fill([below, beside].map(|corner| rectangle(corner, size - corner)).into(), background.opaque_color());
        let Some(maze) = maze else { return drawing };
        let mut still = Scene { camera: Camera::default(), ..scene.clone() };
        still.figure.sections_at = layout::section_layers(scene).map(Some);
        let basis = (still, explorer.route().len(), maze.stranded.get().is_some());
        let kept = self.annotations.take().filter(|(older, _)| *older == basis);
        let made = || (basis, Annotations::new(scene, &maze, explorer.route(), 0, 600.0));
        self.annotations.insert(kept.unwrap_or_else(made)).1.draw(&mut drawing, scene, Some(&maze), view);
        drawing
    }
}
