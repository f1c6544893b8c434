//! The recipe, the coin, the bit volume, the CPU generators and repair.

mod band;
mod border;
pub mod cartridge;
mod coin;
mod contexts;
mod flat;
mod generate;
mod given;
mod layers;
mod make;
mod recipe;
mod reference;
mod relay;
mod repair;
mod rules;
mod steps;
mod tally;
#[cfg(test)]
mod tests;
mod volume;
mod whole;
mod wide;

pub use border::Border;
pub use contexts::decision_at;
pub use generate::{CpuBackend, CpuGenerator};
pub use given::{ImportedVolume, VolumeOrigin};
pub use layers::{Layer, Layers};
pub use recipe::{CARTRIDGE_WIDTH, Edges, Fill, MAX_CELLS, Recipe};
pub use rules::{CustomRules, Rules};
pub use tally::CellTotals;
pub use volume::{BitVolume, Cell, FACE_STEPS, cell_text, count_bits, inside_mask, offset, set_bits};
pub use whole::Maze;
