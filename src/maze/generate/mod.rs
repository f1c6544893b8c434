//! The CPU generators, which all give the same maze, and the code that runs them on all cores.

pub mod cartridge;
mod generator;
mod layer_buffer;
mod lookup_2d;
mod packed_rules;
mod reference;
mod simd_3d;
mod totals;
mod wide_context;

pub use generator::{CpuBackend, CpuGenerator, LayerCursor};
pub use totals::CellTotals;
