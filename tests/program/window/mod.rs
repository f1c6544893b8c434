//! Tests that open the real window, and tests of the graphics drivers under it.

mod desktop;
mod drivers;
mod explorer;
