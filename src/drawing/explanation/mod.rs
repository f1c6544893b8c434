//! Draws why one cell is a wall or open.

mod column;
mod diagram;
mod figure;
mod rule_table;

pub use diagram::{CellTones, DERIVED_COLOR, Diagram, DiagramDetail, PlateStyle};
pub use figure::draw_explanation;
