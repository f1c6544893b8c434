//! The device, the maze on it, and drawing that to a texture. Windows, figures and tests all draw through [`Painter`].

mod bits;
mod blocks;
mod cubes;
mod frame;
mod generate;
mod gpu;
mod model;
mod painter;
mod pick;
#[cfg(test)]
mod tests;

pub use frame::Tile;
pub use gpu::{Gpu, describe_adapters};
pub use model::{Highlights, Model, Subject, make_maze};
pub use painter::{Painter, Target, attachment};
pub use pick::pick;
