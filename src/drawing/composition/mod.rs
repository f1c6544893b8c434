//! Lays out a composed figure: the place of each panel, its label, and the legend that all share.

mod grid;
mod legend;
mod links;
mod panel;
mod slots;

pub use grid::PanelGrid;
pub use links::draw_links;
pub use panel::Panel;
