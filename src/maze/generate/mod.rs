//! The CPU generators, which all give the same maze, and the code that runs them on all cores.
//!
//! Start with `reference`, which states the algorithm one cell at a time. `lookup_2d` is the fast path for 2D, `simd_3d`
//! for the paper's 3D context, and `wide_context` for any other. `generator` picks one, `pipeline` divides a maze into
//! bands for the two 3D ones, and `relay` spreads layers over threads. `backtrack` has the generators that go back to
//! remove conflicts. `cartridge` is the routine of the 1982 game, which makes mazes of its own.

pub mod backtrack;
mod band;
pub mod cartridge;
mod generator;
mod layer_buffer;
mod lookup_2d;
mod packed_rules;
mod pipeline;
mod reference;
mod relay;
mod simd_3d;
mod simd_block;
mod sliced_rules;
mod totals;
mod wide_context;
mod wide_rules;

pub use band::{Output, Storage};
pub use generator::{CpuBackend, CpuGenerator, LayerCursor};
pub use totals::CellTotals;
