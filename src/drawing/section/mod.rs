//! Draws cross-sections, as vector shapes for figures and as pixels for the window.

mod appearance;
mod axis_plane;
mod cell_grid;
mod oblique;
mod overlay;
mod raster;
mod raster_cells;
mod sheet;
mod sheet_layout;

pub use appearance::{Passage, SectionPalette, passage_color};
pub use axis_plane::{AxisPlane, draw_cells, section_boxes, section_planes, section_window};
pub use cell_grid::CellGrid;
pub use oblique::{ObliquePlane, oblique_plane};
pub use overlay::{ContextLetters, draw_route_and_selection};
#[cfg(test)]
pub use raster::OUTSIDE;
pub use raster::{SectionPlane, SectionRaster, snap_to_pixel_grid};
pub use sheet::draw_sections;
pub use sheet_layout::{section_name, section_tiles, sheet_size};
