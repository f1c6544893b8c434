//! Draws what a figure has beside its maze: axes, section panels, the inset, the legend and the caption.

mod annotations;
mod axes;
mod footer;
mod in_place;
mod labels;
mod legend_filter;
mod ruler;
mod section_panels;
mod selection;

pub use annotations::Annotations;
pub use footer::draw_footer;
pub use in_place::{Emphasis, context_key, draw_coin, draw_marked_cell};
pub use labels::{LabelRoom, Target, draw_labels_in_view, target_in_view};
pub use legend_filter::visible_legend;
pub use ruler::{Ruler, RulerStyle, round_step};
#[cfg(test)]
pub use selection::draw_inset;
