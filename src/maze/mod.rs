//! Mazes: how one is named, generated on the CPU, repaired and stored.
//!
//! A [`Recipe`] names a maze. Its cells are made one after another, x fastest and z slowest. The rules decide each cell
//! from its context, a few cells made before it, and where no rule matches, the cell's own random bit, its coin, does.
//! A cell of which the invariants demand both values is a conflict. A [`Maze`] holds the result in [`BitVolume`]s.

mod avoidance;
mod bit_volume;
mod border;
mod build;
mod cell;
mod coin;
mod contexts;
mod generate;
mod grid;
mod imported;
mod layers;
mod lookup_table;
mod recipe;
mod repair;
mod rules;
mod source;
#[cfg(test)]
mod tests;
mod whole_maze;

pub use avoidance::Avoidance;
pub use bit_volume::{BitVolume, bits_as_bytes, count_bits, inside_mask, pack_bits, set_bits};
pub use border::Border;
pub use cell::{Cell, CellBox, FACE_STEPS, cell_text, is_made_before, offset};
pub use coin::coin_word;
pub use contexts::decision_at;
pub use generate::{CellTotals, CpuBackend, CpuGenerator, cartridge};
pub use grid::{Grid, MAX_CELLS, MAX_SIDE};
pub use imported::{ImportedVolume, Provenance, VolumeOrigin};
pub use imported::{ReadOptions, Reduction};
pub use layers::{Layer, Layers};
pub use lookup_table::{LookupEntry, LookupTable};
pub use recipe::{CARTRIDGE_WIDTH, Edges, Fill, Recipe};
pub use rules::{CustomRules, Rules};
pub use source::MazeSource;
pub use whole_maze::Maze;
