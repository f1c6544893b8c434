//! Maps a section's cells to its page, which is the plane with one unit to a cell, and that page to the screen.

use egui::{Pos2, Rect};
use glam::{DVec2, DVec3, IVec3};

use crate::app::actions::Explorer;
use crate::app::paint::{from_egui, to_egui};
use crate::app::state::SectionId;
use crate::drawing::{AxisPlane, ObliquePlane, SectionPlane};
use crate::geometry::centre_of;
use crate::maze::Cell;

/// The orthographic projection of the maze onto a section's page.
#[derive(Clone, Copy)]
pub struct SectionProjection {
    pub plane: SectionPlane,
    /// The top left corner of the part of the page that the maze takes.
    pub corner: DVec2,
    pub size: DVec2,
}

impl SectionProjection {
    pub fn new(explorer: &Explorer, section: SectionId) -> Self {
        let extent = explorer.scene.extent();
        match section {
            SectionId::Across(axis) => {
                let plane = AxisPlane { axis, layer: explorer.crosshair.cell[axis] };
                Self { plane: SectionPlane::Layer(plane), corner: DVec2::ZERO, size: plane.on_page(extent).as_dvec2() }
            }
            SectionId::Oblique => {
                // The page spans the whole maze's projection, so that it holds still while the plane moves.
                let oblique = ObliquePlane::new(explorer.scene.cut.plane.unwrap_or([0.0, 0.0, 1.0, 0.0]));
                let extent = IVec3::from(extent).as_dvec3();
                let size: DVec2 = DVec3::AXES.into_iter().map(|axis| oblique.on_page(axis * extent).abs()).sum();
                Self { plane: SectionPlane::Oblique(oblique), corner: oblique.on_page(extent / 2.0) - size / 2.0, size }
            }
        }
    }

    /// Where a point lies on the page. The projection is linear, so it serves for a direction too.
    pub fn project(&self, point: DVec3) -> DVec2 {
        match self.plane {
            SectionPlane::Layer(plane) => plane.page_axes().map(|axis| point[axis]).into(),
            SectionPlane::Oblique(oblique) => oblique.on_page(point),
        }
    }

    /// The step in the maze for a step on the page.
    pub fn unproject_step(&self, step: DVec2) -> DVec3 {
        DVec3::from(DVec3::AXES.map(|axis| self.project(axis).dot(step)))
    }

    pub fn cell_at(&self, position: DVec2) -> Cell {
        match self.plane {
            SectionPlane::Layer(plane) => plane.cell(position.floor().as_ivec2()),
            SectionPlane::Oblique(oblique) => oblique.point(position).floor().as_ivec3().into(),
        }
    }

    /// The middle of a cell, if the section meets it.
    pub fn middle_of(&self, cell: Cell) -> Option<DVec2> {
        match self.plane {
            SectionPlane::Layer(plane) => (cell[plane.axis] == plane.layer).then(|| self.project(centre_of(cell))),
            SectionPlane::Oblique(oblique) => oblique.middle_of(cell),
        }
    }
}

/// The part of a page that is on screen.
#[derive(Clone, Copy)]
pub struct SectionViewport {
    /// The rectangle on the screen, in points.
    pub area: Rect,
    /// The position on the page of the area's top left corner.
    pub corner: DVec2,
    pub points_per_cell: f64,
}

impl SectionViewport {
    pub fn on_screen(&self, position: DVec2) -> Pos2 {
        self.area.min + to_egui((position - self.corner) * self.points_per_cell)
    }

    pub fn on_page(&self, pointer: Pos2) -> DVec2 {
        self.corner + from_egui(pointer - self.area.min) / self.points_per_cell
    }

    /// Where the whole section lies on the screen. It reaches beyond the area if it is zoomed in.
    pub fn section_rect(&self, projection: &SectionProjection) -> Rect {
        Rect { min: self.on_screen(projection.corner), max: self.on_screen(projection.corner + projection.size) }
    }

    /// The part of the area that the section covers.
    pub fn visible_rect(&self, projection: &SectionProjection) -> Rect {
        self.section_rect(projection).intersect(self.area)
    }
}
