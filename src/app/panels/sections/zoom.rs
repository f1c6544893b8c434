//! The scale and the centre that all section panes share. Until the user zooms, the oblique one has its own scale.

use egui::{Rect, Ui};
use glam::{DVec2, DVec3, IVec3};

use super::overlay::ruler_room;
use super::projection::{SectionProjection, SectionViewport};
use crate::app::actions::Explorer;
use crate::app::paint::from_egui;
use crate::app::state::SectionId;
use crate::axis::Axis;
use crate::drawing::{SectionPlane, snap_to_pixel_grid};
use crate::geometry::centre_of;
use crate::maze::Cell;
use crate::scene::layout;

/// Sections that fit only at a smaller scale than this start zoomed in, since the whole would be a blur.
const MIN_LEGIBLE_SCALE: f64 = 2.0;
const ZOOMED_IN_SCALE: f64 = 6.0;
/// At these scales, rounding down to whole pixels would lose a tenth of the pane or more.
const FILTERED_PIXELS_PER_CELL: std::ops::Range<f64> = 1.0..9.0;
const MAX_SCALE: f64 = 64.0;

/// All scales are in points to a cell.
#[derive(Default)]
pub struct SectionZoom {
    /// The scale that the user has zoomed to, if any.
    chosen_scale: Option<f64>,
    /// The scale at which all of every section across an axis is seen.
    fitting_scale: f64,
    oblique_fitting_scale: f64,
    pixels_per_point: f64,
    /// The point of the maze that the panes are centred on, as far as their edges allow.
    pub centre: DVec3,
    /// The maze's size in the last frame.
    extent: Cell,
    /// The crosshair's cell in the last frame.
    crosshair: Cell,
    /// Where the camera was in the last frame.
    eye: DVec3,
}

impl SectionZoom {
    /// Zooms out until the sections are seen whole.
    pub fn fit(&mut self) {
        self.chosen_scale = Some(0.0);
    }

    pub fn zoom_by(&mut self, factor: f64, projection: &SectionProjection) {
        let fitting_scale = self.fitting_scale_of(projection);
        let scale = (self.unsnapped_scale(fitting_scale) * factor).min(MAX_SCALE);
        // Zooming all the way out fits every section, whichever the pointer is on.
        self.chosen_scale = Some(if scale <= fitting_scale { 0.0 } else { scale });
    }

    pub fn points_per_cell(&self, projection: &SectionProjection) -> f64 {
        self.scale(self.fitting_scale_of(projection))
    }

    fn fitting_scale_of(&self, projection: &SectionProjection) -> f64 {
        match projection.plane {
            SectionPlane::Layer(_) => self.fitting_scale,
            SectionPlane::Oblique(_) => self.oblique_fitting_scale,
        }
    }

    /// Cells have a whole number of pixels, except where a section that is seen whole would leave much of its pane empty.
    fn scale(&self, fitting_scale: f64) -> f64 {
        let scale = self.unsnapped_scale(fitting_scale);
        let pixels_per_cell = scale * self.pixels_per_point;
        let fills_pane = scale == fitting_scale && FILTERED_PIXELS_PER_CELL.contains(&pixels_per_cell);
        if fills_pane { scale } else { snap_to_pixel_grid(pixels_per_cell) / self.pixels_per_point }
    }

    fn unsnapped_scale(&self, fitting_scale: f64) -> f64 {
        let default = if self.fitting_scale < MIN_LEGIBLE_SCALE { ZOOMED_IN_SCALE } else { 0.0 };
        self.chosen_scale.unwrap_or(default).max(fitting_scale)
    }

    /// Prepares for a frame in which each of these sections gets `pane_size` for its cells and its rulers.
    pub fn prepare(&mut self, explorer: &Explorer, sections: &[SectionId], pane_size: egui::Vec2, ui: &Ui) {
        let extent = explorer.scene.extent();
        let crosshair = explorer.crosshair.cell;
        if self.extent != extent {
            *self = Self { extent, crosshair, centre: centre_of(crosshair), ..Self::default() };
        }
        let room = from_egui(pane_size - ruler_room(extent) - egui::Vec2::ONE).max(DVec2::ONE);
        self.fitting_scale = MAX_SCALE;
        for &section in sections {
            let scale = (room / SectionProjection::new(explorer, section).size).min_element().min(MAX_SCALE);
            if section == SectionId::Oblique {
                self.oblique_fitting_scale = scale;
            }
            if section != SectionId::Oblique || sections.len() == 1 {
                self.fitting_scale = self.fitting_scale.min(scale);
            }
        }
        self.pixels_per_point = ui.pixels_per_point().into();

        // The panes follow the crosshair before it reaches their edge, but do not jump away from under the pointer.
        let half_span = room / self.scale(self.fitting_scale) / 2.0;
        let is_hovered = ui.rect_contains_pointer(ui.max_rect());
        let max_distance = if is_hovered { half_span.max_element() } else { 0.7 * half_span.min_element() };
        self.follow(crosshair, max_distance);
        self.follow_camera(explorer);

        let maze_centre = IVec3::from(extent).as_dvec3() / 2.0;
        let slack = (maze_centre - half_span.min_element()).max(DVec3::ZERO);
        self.centre = self.centre.clamp(maze_centre - slack, maze_centre + slack);
    }

    /// Centres on the crosshair along each axis on which it has moved to over `max_distance` cells away.
    fn follow(&mut self, crosshair: Cell, max_distance: f64) {
        let target = centre_of(crosshair);
        for axis in Axis::ALL {
            let has_moved = crosshair[axis] != self.crosshair[axis];
            if has_moved && (target[axis] - self.centre[axis]).abs() > max_distance {
                self.centre[axis] = target[axis];
            }
        }
        self.crosshair = crosshair;
    }

    /// Centres on the camera whenever it moves among the cells.
    fn follow_camera(&mut self, explorer: &Explorer) {
        let scene = &explorer.scene;
        let eye = layout::camera_pose(scene).eye;
        let is_inside = layout::eye_inside(scene).is_some();
        if eye != self.eye && (is_inside || explorer.crosshair.follows_camera) {
            // A software adapter takes several frames' time to draw the panes, so there they move a cell at a time.
            let is_slow = explorer.backend.runs_on_cpu();
            self.centre = if is_slow { eye.floor() + 0.5 } else { eye };
        }
        self.eye = eye;
    }

    /// The part of a section that `area` shows. Its corner lies on a whole pixel.
    pub fn viewport(&self, projection: &SectionProjection, area: Rect) -> SectionViewport {
        let points_per_cell = self.points_per_cell(projection);
        let page_centre = projection.corner + projection.size / 2.0;
        let span = from_egui(area.size()) / points_per_cell;
        let slack = ((projection.size - span) / 2.0).max(DVec2::ZERO);
        let corner = projection.project(self.centre).clamp(page_centre - slack, page_centre + slack) - span / 2.0;
        let pixels_per_cell = raster_scale(points_per_cell * self.pixels_per_point);
        SectionViewport { area, corner: (corner * pixels_per_cell).round() / pixels_per_cell, points_per_cell }
    }
}

/// The scale at which a section is rasterised to be shown at this one: the same if that is snapped, or else the next up.
pub fn raster_scale(pixels_per_cell: f64) -> f64 {
    // A rounding error must not make a snapped scale go a step further.
    const TOLERANCE: f64 = 1e-9;
    if pixels_per_cell >= 1.0 {
        (pixels_per_cell * (1.0 - TOLERANCE)).ceil()
    } else {
        snap_to_pixel_grid(pixels_per_cell * (1.0 + TOLERANCE))
    }
}
