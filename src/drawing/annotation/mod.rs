//! Draws what a figure has beside its maze: axes, section panels, the inset, the legend and the caption.

mod annotations;
mod avoidance;
mod axes;
mod footer;
mod legend_filter;
mod ruler;
mod section_panels;
mod selection;

pub use annotations::Annotations;
pub use avoidance::{draw_avoidance_in_section, draw_avoidance_in_view};
pub use footer::draw_footer;
pub use legend_filter::visible_legend;
pub use ruler::{Ruler, RulerStyle, round_step};
pub use selection::{draw_inset, draw_selected_cube};
