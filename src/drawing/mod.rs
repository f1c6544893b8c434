//! Flat vector drawings: cross-sections, and what is laid over the 3D view. SVG, PDF, PNG and the window all show the
//! same [`Drawing`].

mod annotation;
mod contour;
mod explanation;
mod page;
mod paths;
mod section;
mod shapes;
#[cfg(test)]
mod tests;
mod view;

pub use annotation::{Annotations, draw_axis_triad, draw_inset};
pub use explanation::draw_explanation;
pub use page::Page;
pub use paths::{Path, baseline_start, rasterise};
pub use section::{
    AxisPlane, ObliquePlane, Passage, SectionPalette, SectionPlane, SectionRaster, draw_route_and_selection,
    draw_sections, oblique_plane, section_planes, section_window, sheet_size, snap_to_pixel_grid,
};
pub use shapes::{Drawing, Image, Paint, Shape, rectangle};
pub use view::{draw_faces, draw_overlay};

/// The least of 1, 2, 5, 10, 20, … that is no less than this.
pub fn round_step(least: f64) -> i32 {
    (0..9)
        .flat_map(|power| [1, 2, 5].map(|digit| digit * 10i32.pow(power)))
        .find(|&step| f64::from(step) >= least)
        .unwrap_or(i32::MAX)
}
