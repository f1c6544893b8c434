//! Writes the cells of a maze for other programs.

mod csv;
mod field;
mod file;
mod glb;
mod mesh;
mod npy;
mod solid;
mod stl;
mod vox;
mod vti;

pub use field::Field;
pub use file::{DataFile, DataFormat, DataOptions};
pub use solid::MeshShape;
