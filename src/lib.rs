//! The mazes of the 1982 Atari game *Entombed*, in two and three dimensions, after Mächler and Naccache,
//! "Explaining the Entombed Algorithm" (2021).
//!
//! A [`Recipe`] names one maze, bit for bit. [`Maze`] holds it whole, [`Layers`] yields it without end, and [`Stats`]
//! and [`Counts`] give its statistics. [`Maze::from_cells`] takes cells of your own. A maze gives
//! [all its cells](Maze::walls), also [packed](Maze::wall_rows), [its conflicts](Maze::conflict_cells),
//! [a route](Maze::route), [its regions](Maze::region_labels) and [a cell's explanation](Maze::explain).
//! [`LookupTable`] has the compiled rules, and [`Progress`] watches or cancels long work. With default features off,
//! that is all there is, and it needs no GPU or window.
//!
//! ```
//! use entombed::{Layers, Maze, Recipe, Rules, Stats};
//!
//! let mut recipe = Recipe::new(Rules::Paper3d);
//! recipe.size = [50, 50, 50];
//! let maze = Maze::generate(&recipe)?;
//! let stats = Stats::of(&maze)?;
//! assert_eq!((stats.counts.conflicts, stats.regions), (1002, 34));
//!
//! // The same maze, a layer at a time.
//! let third = Layers::new(&recipe)?.nth(2).expect("layers never end");
//! assert_eq!(third.is_wall([7, 4]), maze.is_wall([7, 4, 2]));
//! # Ok::<(), entombed::Error>(())
//! ```
#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations)]
// The core keeps some helpers that only the explorer calls.
#![cfg_attr(not(feature = "explorer"), allow(dead_code, unused_imports, unused_macros))]

mod error;
mod memory;
mod named;
#[cfg(feature = "explorer")]
mod panics;
mod progress;

mod axis;
mod workers;

// Each of these imports only from those above it.
mod rules;

mod maze;

mod analysis;

#[cfg(feature = "explorer")]
mod geometry;
#[cfg(feature = "explorer")]
mod import;
#[cfg(feature = "explorer")]
mod text;

#[cfg(feature = "explorer")]
mod scene;

#[cfg(feature = "explorer")]
mod render;

#[cfg(feature = "explorer")]
mod drawing;

#[cfg(feature = "explorer")]
mod export;

#[cfg(feature = "explorer")]
mod app;

#[cfg(feature = "explorer")]
mod cli;

#[cfg(feature = "probe")]
mod probe;

pub use analysis::{CellExplanation, Counts, Stats};
#[cfg(feature = "explorer")]
#[doc(hidden)]
pub use cli::run_command_line;
pub use error::Error;
pub use maze::{CustomRules, Edges, Fill, Layer, Layers, LookupEntry, LookupTable, Maze, Recipe, Rules};
#[cfg(feature = "probe")]
#[doc(hidden)]
pub use probe::run_probe;
pub use progress::Progress;

#[cfg(test)]
mod testing;
