//! The figure that is being made.

mod labels;
