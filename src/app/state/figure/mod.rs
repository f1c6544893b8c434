//! The figure that is being made: its kind, its labels, the page of panels, and its picture.

mod current;
mod drawing;
mod kind;
mod labels;
mod page;
mod picture;

pub use kind::FigureKind;
pub use page::PageEdit;
pub use picture::Picture;
