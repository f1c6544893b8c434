//! Draws why one cell is a wall or open.

mod diagram;
mod figure;

pub use diagram::Diagram;
pub use figure::draw_explanation;
