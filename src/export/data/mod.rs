//! Writes the cells of a maze for other programs.

mod csv;
mod field;
mod file;
mod glb;
mod mesh;
mod npy;
mod solid;
mod stl;
mod surface;
mod vox;
mod vti;

pub use field::Field;
pub use file::{DataFile, DataFormat, DataOptions};
