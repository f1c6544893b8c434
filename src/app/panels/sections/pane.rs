//! One section's image, and what the mouse does in it.

use egui::emath::GuiRounding;
use egui::{
    Color32, ColorImage, CursorIcon, PointerButton, Pos2, Rect, Response, Role, Sense, TextureOptions, Ui, WidgetInfo,
    pos2,
};
use glam::{BVec2, DVec2, IVec2};

use super::key::{EMPTY, pane_colors};
use super::overlay;
use super::projection::{SectionProjection, SectionViewport};
use super::zoom::{SectionZoom, raster_scale};
use crate::app::actions::{Action, Explorer};
use crate::app::paint::{color, from_egui};
use crate::app::pointer::clicked_on;
use crate::app::state::SectionId;
use crate::drawing::{SectionPalette, SectionPlane, SectionRaster};
use crate::geometry::{CellRect, centre_of};
use crate::maze::{Cell, Maze, MazeSource};
use crate::scene::{ClassColors, Style};

/// How near a press must be to a line of the crosshair to grab it, in points.
const GRAB_DISTANCE: f64 = 6.0;
/// The natural logarithm of the zoom for each point that the wheel scrolls.
const ZOOM_PER_SCROLLED_POINT: f32 = 0.004;

#[derive(Default)]
pub struct SectionPane {
    cached_texture: Option<(TextureKey, egui::TextureHandle)>,
    /// Which of the crosshair's coordinates on the page a drag moves. With neither, it pans.
    grabbed: BVec2,
    /// How far the wheel has turned towards the next step, in layers.
    wheel_layers: f32,
    /// The cells that the pane showed in the last frame.
    pub visible_cells: CellRect,
}

/// All that a pane's pixels depend on.
#[derive(PartialEq)]
struct TextureKey {
    source: MazeSource,
    style: Style,
    classes: ClassColors,
    knows_stranded: bool,
    grown: Option<u64>,
    raster: SectionRaster,
}

impl SectionPane {
    /// Shows the section and its rulers in `rect`, and returns the cell under the pointer.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        explorer: &mut Explorer,
        zoom: &mut SectionZoom,
        maze: &Maze,
        section: SectionId,
        rect: Rect,
    ) -> Option<Cell> {
        let ruler_room = overlay::ruler_room(explorer.scene.extent());
        let area = Rect { min: rect.min + ruler_room, ..rect }.round_to_pixels(ui.pixels_per_point());
        let name = section.name();
        let response = ui.interact(area, egui::Id::unique(("section", name)), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("{name} section")));

        // Input refers to the viewport as it was before this frame's panning and zooming.
        let projection = SectionProjection::new(explorer, section);
        let old_viewport = zoom.viewport(&projection, area);
        let cell_at = |pointer: Pos2| {
            let cell = projection.cell_at(old_viewport.on_page(pointer));
            maze.walls.contains(cell).then_some(cell)
        };
        if let Some(cell) = clicked_on(&response, cell_at) {
            explorer.run(Action::Click(cell));
        }
        let pan = self.handle_drag(explorer, &projection, &old_viewport, &response);
        pan_and_zoom(zoom, pan, &projection, &old_viewport, &response);

        self.step_by_wheel(explorer, section, &response);

        let viewport = zoom.viewport(&projection, area);
        let clamp_to_maze = |position: DVec2| position.clamp(DVec2::ZERO, projection.size).as_ivec2();
        self.visible_cells = CellRect {
            start: clamp_to_maze(viewport.corner.floor()),
            end: clamp_to_maze(viewport.on_page(area.max).ceil()),
        };
        let painter = ui.painter_at(area);
        let texture = self.texture(ui, explorer, maze, raster_for(ui, projection.plane, &viewport));
        painter.image(texture, area, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
        overlay::show_over_cells(&painter, explorer, maze, &projection, &viewport);
        overlay::show_rulers(ui, rect, &projection, &viewport);
        response.hover_pos().and_then(cell_at)
    }

    /// Steps through the layers while the wheel turns with Shift held.
    fn step_by_wheel(&mut self, explorer: &mut Explorer, section: SectionId, response: &Response) {
        /// A touchpad moves this many points for each layer.
        const POINTS_PER_LAYER: f32 = 30.0;
        if !response.hovered() {
            return;
        }
        let mut lines = 0.0;
        for event in response.ctx.input(|input| input.events.clone()) {
            if let egui::Event::MouseWheel { unit, delta, modifiers, .. } = event
                && modifiers.shift
            {
                // macOS turns the movement sideways while Shift is held.
                let movement = -(delta.x + delta.y);
                if unit == egui::MouseWheelUnit::Point {
                    self.wheel_layers += movement / POINTS_PER_LAYER;
                } else {
                    lines += movement;
                }
            }
        }
        // A remote X11 desktop reports each notch twice, which would skip every other layer.
        self.wheel_layers += lines.clamp(-1.0, 1.0);
        let steps = self.wheel_layers.trunc() as i32;
        self.wheel_layers = self.wheel_layers.fract();
        for _ in 0..steps.abs() {
            explorer.run(Action::ChooseSection(section));
            explorer.run(Action::StepSection { step: steps.signum(), to_conflict: false });
        }
    }

    /// Moves the crosshair if a drag has grabbed it. Otherwise returns how far the drag pans, in cells.
    fn handle_drag(
        &mut self,
        explorer: &mut Explorer,
        projection: &SectionProjection,
        viewport: &SectionViewport,
        response: &Response,
    ) -> DVec2 {
        let crosshair = projection.project(centre_of(explorer.crosshair.cell));
        let reach = viewport.visible_rect(projection).expand(GRAB_DISTANCE as f32);
        let lines_near = |pointer: Pos2| {
            let distances = from_egui(pointer - viewport.on_screen(crosshair)).abs();
            if reach.contains(pointer) { distances.cmple(DVec2::splat(GRAB_DISTANCE)) } else { BVec2::FALSE }
        };
        let new_press =
            response.ctx.input(|input| if input.pointer.any_pressed() { input.pointer.press_origin() } else { None });
        if let Some(pointer) = new_press {
            self.grabbed = lines_near(pointer);
        }
        let movable =
            if response.dragged() { self.grabbed } else { response.hover_pos().map_or(BVec2::FALSE, lines_near) };
        if let Some(cursor) = cursor_for(movable) {
            response.ctx.set_cursor_icon(cursor);
        }

        match response.interact_pointer_pos() {
            Some(pointer) if response.dragged_by(PointerButton::Primary) && self.grabbed.any() => {
                let position = DVec2::select(self.grabbed, viewport.on_page(viewport.area.clamp(pointer)), crosshair);
                explorer.run(Action::MoveCrosshair(projection.cell_at(position)));
                DVec2::ZERO
            }
            _ => -from_egui(response.drag_delta()) / viewport.points_per_cell,
        }
    }

    /// The texture of the section's cells, which is redrawn only when something that it depends on has changed.
    fn texture(&mut self, ui: &Ui, explorer: &Explorer, maze: &Maze, raster: SectionRaster) -> egui::TextureId {
        let scene = &explorer.scene;
        let classes = pane_colors(scene);
        let key = TextureKey {
            source: maze.source.clone(),
            style: Style { select: None, route: None, ..scene.style.clone() },
            classes,
            knows_stranded: maze.stranded.get().is_some(),
            grown: scene.cut.grown,
            raster,
        };
        self.cached_texture.take_if(|(cached_key, _)| *cached_key != key);
        let (_, texture) = self.cached_texture.get_or_insert_with(|| {
            let pixels = raster.pixels(&SectionPalette::new(scene, maze, classes, EMPTY));
            let size = raster.size.to_array().map(|side| side as usize);
            let image = ColorImage::new(size, pixels.into_iter().map(color).collect());
            // A raster that is finer than the screen is filtered down.
            let options = TextureOptions { minification: egui::TextureFilter::Linear, ..TextureOptions::NEAREST };
            (key, ui.ctx().load_texture("section", image, options))
        });
        texture.id()
    }
}

/// The cursor that shows which of the crosshair's coordinates a drag would move.
fn cursor_for(movable: BVec2) -> Option<CursorIcon> {
    match (movable.x, movable.y) {
        (true, true) => Some(CursorIcon::Move),
        (true, false) => Some(CursorIcon::ResizeHorizontal),
        (false, true) => Some(CursorIcon::ResizeVertical),
        (false, false) => None,
    }
}

/// Applies the wheel or a pinch, which zooms about the pointer, and a pan in cells.
fn pan_and_zoom(
    zoom: &mut SectionZoom,
    mut pan: DVec2,
    projection: &SectionProjection,
    viewport: &SectionViewport,
    response: &Response,
) {
    let factor =
        response.ctx.input(|input| (ZOOM_PER_SCROLLED_POINT * input.smooth_scroll_delta.y).exp() * input.zoom_delta());
    if let Some(pointer) = response.hover_pos()
        && factor != 1.0
    {
        zoom.zoom_by(factor.into(), projection);
        let from_centre = from_egui(pointer - viewport.area.center());
        pan += from_centre * (1.0 / viewport.points_per_cell - 1.0 / zoom.points_per_cell(projection));
    }
    if pan != DVec2::ZERO {
        // The pan starts from this pane's real centre, which its own edges may have held back from the shared one.
        let new_centre = viewport.on_page(viewport.area.center()) + pan;
        zoom.centre += projection.unproject_step(new_centre - projection.project(zoom.centre));
        response.ctx.request_repaint();
    }
}

/// The pixels that cover a viewport.
fn raster_for(ui: &Ui, plane: SectionPlane, viewport: &SectionViewport) -> SectionRaster {
    let pixels_per_point = f64::from(ui.pixels_per_point());
    let pixels_per_cell = raster_scale(viewport.points_per_cell * pixels_per_point);
    let corner = (viewport.corner * pixels_per_cell).round().as_ivec2();
    let size = (from_egui(viewport.area.size()) * pixels_per_cell / viewport.points_per_cell).round().as_ivec2();
    let max_side = ui.input(|input| input.max_texture_side as i32);
    SectionRaster { plane, corner, pixels_per_cell, size: size.clamp(IVec2::ONE, IVec2::splat(max_side)) }
}
