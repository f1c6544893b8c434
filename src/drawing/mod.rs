//! Flat vector drawings: cross-sections, and what is laid over the 3D view. SVG, PDF, PNG and the window all show the
//! same [`Drawing`].

mod annotation;
mod composition;
mod contour;
mod explanation;
mod legend;
mod page;
mod paths;
mod plot;
mod section;
mod shapes;
#[cfg(test)]
mod tests;
mod tones;
mod view;

pub use annotation::{
    Annotations, Emphasis, Ruler, RulerStyle, context_key, draw_coin, draw_labels_in_view, draw_marked_cell, round_step,
};
pub use composition::{Panel, PanelGrid, draw_links};
pub use explanation::{
    Diagram, DiagramDetail, PlateStyle, case_heading, diagram_legend, draw_explanation, draw_table, outcomes,
};
pub use legend::{LegendItem, Swatch};
pub use page::Page;
pub use paths::{BAND_HEIGHT, Path, baseline_start, rasterise};
pub use plot::{Plot, Series};
pub use section::{
    AxisPlane, ContextLetters, ObliquePlane, Passage, SectionPalette, SectionPlane, SectionRaster,
    draw_route_and_selection, draw_sections, oblique_plane, section_boxes, section_planes, section_window, sheet_size,
    snap_to_pixel_grid,
};
pub use shapes::{Drawing, Image, LabelBox, Paint, Shape, circle, rectangle};
pub use tones::CellTones;
pub use view::{draw_faces, draw_overlay, has_vector_faces};
