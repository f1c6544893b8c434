//! Lays out a composed figure: the place of each panel, its label, and the legend that all share.

mod grid;
mod legend;
mod panel;

pub use grid::PanelGrid;
pub use panel::Panel;
