//! The recipe, the coin, the bit volume, the CPU generators and repair.

mod bit_volume;
mod border;
mod build;
mod cell;
mod coin;
mod contexts;
mod generate;
mod imported;
mod layers;
mod recipe;
mod repair;
mod rules;
#[cfg(test)]
mod tests;
mod whole_maze;

pub use bit_volume::{BitVolume, count_bits, inside_mask, set_bits};
pub use border::Border;
pub use cell::{Cell, CellBox, FACE_STEPS, cell_text, offset};
pub use contexts::decision_at;
pub use generate::{CellTotals, CpuBackend, CpuGenerator, cartridge};
pub use imported::{ImportedVolume, VolumeOrigin};
pub use layers::{Layer, Layers};
pub use recipe::{CARTRIDGE_WIDTH, Edges, Fill, MAX_CELLS, Recipe};
pub use rules::{CustomRules, Rules};
pub use whole_maze::Maze;
