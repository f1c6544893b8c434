//! Draws cross-sections, as vector shapes for figures and as pixels for the window.

mod appearance;
mod oblique;
mod raster;
mod sheet;

pub use appearance::{Passage, SectionPalette, ghost_color, passage_color};
pub use oblique::{ObliquePlane, oblique_plane};
#[cfg(test)]
pub use raster::OUTSIDE;
pub use raster::{SectionPlane, SectionRaster, snap_to_pixel_grid};
pub use sheet::{
    AxisPlane, draw_cells, draw_route_and_selection, draw_sections, section_planes, section_window, sheet_size,
};
