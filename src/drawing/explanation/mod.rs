//! Draws why one cell is a wall or open.

mod column;
mod diagram;
mod figure;
mod rule_table;

pub use diagram::{CellTones, Diagram, DiagramDetail, PlateStyle, diagram_legend};
pub use figure::draw_explanation;
