//! One section's picture, and its mouse.

use egui::emath::GuiRounding;
use egui::{
    Color32, ColorImage, PointerButton, Pos2, Rect, Response, Role, Sense, TextureOptions, Ui, WidgetInfo, pos2,
};
use glam::{BVec2, DVec2, DVec3, IVec2, IVec3};

use super::overlay;
use super::projection::{SectionProjection, SectionViewport};
use crate::app::actions::{Action, Explorer};
use crate::app::paint::{color, from_egui};
use crate::app::pointer::clicked_on;
use crate::app::values::SectionId;
use crate::axis::Axis;
use crate::drawing::{SectionPalette, SectionPlane, SectionRaster, snap_to_pixel_grid};
use crate::geometry::{CellRect, centre_of};
use crate::maze::{Cell, Maze, MazeSource};
use crate::scene::{Rgb, Style, palette};

/// In points to a cell. Sections whose cells would be smaller start zoomed in, since the whole would be a blur.
const LEGIBLE_CELL: f64 = 3.0;
const LARGEST_CELL: f64 = 64.0;
/// In points, how near a press must be to a line of the crosshair to take hold of it.
const GRIP: f64 = 6.0;

/// The scale and the middle that all sections share.
#[derive(Default)]
pub struct SectionZoom {
    /// Points to a cell, once the user has zoomed.
    zoom: Option<f64>,
    /// The scale at which all of every section is seen.
    fit: f64,
    pixels_per_point: f64,
    centre: DVec3,
    extent: Cell,
    crosshair: Cell,
}

impl SectionZoom {
    pub fn fit(&mut self) {
        self.zoom = Some(0.0);
    }

    fn wanted(&self) -> f64 {
        self.zoom.unwrap_or(if self.fit < LEGIBLE_CELL { 2.0 * LEGIBLE_CELL } else { 0.0 }).max(self.fit)
    }

    fn points_per_cell(&self) -> f64 {
        snap_to_pixel_grid(self.wanted() * self.pixels_per_point) / self.pixels_per_point
    }

    /// For a frame in which these sections each get a map of this size.
    pub fn prepare(&mut self, explorer: &Explorer, sections: &[SectionId], size: egui::Vec2, ui: &Ui) {
        let (extent, crosshair) = (explorer.scene.extent(), explorer.crosshair.cell);
        if self.extent != extent {
            *self = Self { extent, crosshair, centre: centre_of(crosshair), ..Self::default() };
        }
        let room = from_egui(size - overlay::ruler_room(extent) - egui::Vec2::ONE).max(DVec2::ONE);
        self.fit = sections
            .iter()
            .map(|&section| (room / SectionProjection::new(explorer, section).size).min_element())
            .fold(LARGEST_CELL, f64::min);
        self.pixels_per_point = ui.pixels_per_point().into();

        // The maps follow the crosshair before it reaches their edge, but do not jump away from under the pointer.
        let half = room / self.points_per_cell() / 2.0;
        let reach = if ui.rect_contains_pointer(ui.max_rect()) { half.max_element() } else { 0.7 * half.min_element() };
        let size = IVec3::from(extent).as_dvec3();
        for axis in Axis::ALL.into_iter().filter(|&axis| crosshair[axis] != self.crosshair[axis]) {
            if (centre_of(crosshair) - self.centre)[axis].abs() > reach {
                self.centre[axis] = centre_of(crosshair)[axis];
            }
        }
        let slack = (size / 2.0 - half.min_element()).max(DVec3::ZERO);
        (self.centre, self.crosshair) = (self.centre.clamp(size / 2.0 - slack, size / 2.0 + slack), crosshair);
    }

    fn sight(&self, page: &SectionProjection, area: Rect) -> SectionViewport {
        let (points_per_cell, middle) = (self.points_per_cell(), page.corner + page.size / 2.0);
        let span = from_egui(area.size()) / points_per_cell;
        let slack = ((page.size - span) / 2.0).max(DVec2::ZERO);
        let corner = page.project(self.centre).clamp(middle - slack, middle + slack) - span / 2.0;
        let pixels_per_cell = points_per_cell * self.pixels_per_point;
        SectionViewport { area, corner: (corner * pixels_per_cell).round() / pixels_per_cell, points_per_cell }
    }
}

/// All that a map's pixels depend on.
#[derive(PartialEq)]
struct Content {
    source: MazeSource,
    style: Style,
    paper: Rgb,
    knows_stranded: bool,
    raster: SectionRaster,
}

#[derive(Default)]
pub struct SectionPane {
    image: Option<(Content, egui::TextureHandle)>,
    /// Which of the crosshair's coordinates on the page a drag moves. With neither, it pans.
    held: BVec2,
    pub in_sight: CellRect,
}

impl SectionPane {
    /// Returns the cell under the pointer.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        explorer: &mut Explorer,
        lens: &mut SectionZoom,
        maze: &Maze,
        section: SectionId,
        place: Rect,
    ) -> Option<Cell> {
        let area = Rect { min: place.min + overlay::ruler_room(explorer.scene.extent()), ..place }
            .round_to_pixels(ui.pixels_per_point());
        let name = section.name();
        let response = ui.interact(area, egui::Id::unique(("section", name)), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("{name} section")));
        let page = SectionProjection::new(explorer, section);
        let before = lens.sight(&page, area);
        let cell_at =
            |pointer: Pos2| Some(page.cell_at(before.on_page(pointer))).filter(|&cell| maze.walls.contains(cell));
        if let Some(cell) = clicked_on(&response, cell_at) {
            explorer.run(Action::Click(cell));
        }
        self.take_mouse(explorer, lens, &page, &before, &response);

        let sight = lens.sight(&page, area);
        let on_page = |at: DVec2| at.clamp(DVec2::ZERO, page.size).as_ivec2();
        self.in_sight = CellRect { start: on_page(sight.corner.floor()), end: on_page(sight.on_page(area.max).ceil()) };
        let painter = ui.painter_at(area);
        let texture = self.texture(ui, explorer, maze, &page, &sight);
        painter.image(texture, area, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
        overlay::show_over_cells(&painter, explorer, maze, &page, &sight);
        overlay::show_rulers(&ui.painter_at(place), &page, &sight);
        response.hover_pos().and_then(cell_at)
    }

    fn take_mouse(
        &mut self,
        explorer: &mut Explorer,
        lens: &mut SectionZoom,
        page: &SectionProjection,
        sight: &SectionViewport,
        response: &Response,
    ) {
        let crosshair = page.project(centre_of(explorer.crosshair.cell));
        let grip = |pointer: Pos2| from_egui(pointer - sight.on_screen(crosshair)).abs().cmple(DVec2::splat(GRIP));
        let (pressed_at, factor) = response.ctx.input(|input| {
            (
                input.pointer.press_origin().filter(|_| input.pointer.any_pressed()),
                (0.004 * input.smooth_scroll_delta.y).exp() * input.zoom_delta(),
            )
        });
        self.held = pressed_at.map_or(self.held, grip);
        let cursor = match <[bool; 2]>::from(if response.dragged() {
            self.held
        } else {
            response.hover_pos().map_or(BVec2::FALSE, grip)
        }) {
            [true, true] => Some(egui::CursorIcon::Move),
            [true, false] => Some(egui::CursorIcon::ResizeHorizontal),
            [false, true] => Some(egui::CursorIcon::ResizeVertical),
            [false, false] => None,
        };
        cursor.inspect(|&cursor| response.ctx.set_cursor_icon(cursor));

        let mut shift = DVec2::ZERO;
        match response.interact_pointer_pos().filter(|_| response.dragged_by(PointerButton::Primary) && self.held.any())
        {
            Some(pointer) => {
                let position = DVec2::select(self.held, sight.on_page(sight.area.clamp(pointer)), crosshair);
                explorer.run(Action::MoveCrosshair(page.cell_at(position)));
            }
            None => shift = -from_egui(response.drag_delta()) / sight.points_per_cell,
        }
        if let Some(pointer) = response.hover_pos().filter(|_| factor != 1.0) {
            lens.zoom = Some((lens.wanted() * f64::from(factor)).clamp(lens.fit, LARGEST_CELL));
            shift +=
                from_egui(pointer - sight.area.center()) * (1.0 / sight.points_per_cell - 1.0 / lens.points_per_cell());
        }
        if shift != DVec2::ZERO {
            // From where this map's middle really is, which its own edges may have held back.
            lens.centre += page.unproject_step(sight.on_page(sight.area.center()) + shift - page.project(lens.centre));
            response.ctx.request_repaint();
        }
    }

    fn texture(
        &mut self,
        ui: &Ui,
        explorer: &Explorer,
        maze: &Maze,
        page: &SectionProjection,
        sight: &SectionViewport,
    ) -> egui::TextureId {
        let (scene, density) = (&explorer.scene, f64::from(ui.pixels_per_point()));
        // A flat maze is its own section, and so has the same colours as in the view.
        let is_flat = maze.grid().is_2d() && matches!(page.plane, SectionPlane::Layer(_));
        let [solid, paper] = if is_flat {
            [scene.solid_color(), scene.figure.background.opaque_color()]
        } else {
            [palette::INK, palette::WHITE]
        };
        let pixels_per_cell = snap_to_pixel_grid(sight.points_per_cell * density * (1.0 + 1e-9));
        let (corner, size) = (
            (sight.corner * pixels_per_cell).round().as_ivec2(),
            (from_egui(sight.area.size()) * density).round().as_ivec2(),
        );
        let longest_side = ui.input(|input| input.max_texture_side as i32);
        let content = Content {
            source: maze.source.clone(),
            style: Style { select: None, route: None, ..scene.style.clone() },
            paper,
            knows_stranded: maze.stranded.get().is_some(),
            raster: SectionRaster {
                plane: page.plane,
                corner,
                pixels_per_cell,
                size: size.clamp(IVec2::ONE, IVec2::splat(longest_side)),
            },
        };
        let image = self.image.take().filter(|(drawn, _)| *drawn == content).unwrap_or_else(|| {
            let pixels = content.raster.pixels(&SectionPalette::new(scene, maze, solid, paper));
            let image = ColorImage::new(
                content.raster.size.to_array().map(|side| side as usize),
                pixels.into_iter().map(color).collect(),
            );
            (content, ui.ctx().load_texture("section", image, TextureOptions::NEAREST))
        });
        self.image.insert(image).1.id()
    }
}
