//! Draws why one cell is a wall or open.

mod cases;
mod column;
mod diagram;
mod figure;
mod rule_table;
mod table;

pub use cases::{case_heading, outcomes};
pub use diagram::{Diagram, DiagramDetail, PlateStyle, diagram_legend};
pub use figure::draw_explanation;
pub use table::draw_table;
