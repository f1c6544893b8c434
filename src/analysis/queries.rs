//! What callers of the library can ask of a whole maze: its cells, a route, its regions, and why a cell is what it is.

use std::fmt;

use rayon::prelude::*;

use super::explain::Explanation;
use super::region_labels::RegionLabels;
use super::route::route_between;
use crate::error::{Error, Result};
use crate::maze::{BitVolume, Maze, bits_as_bytes};
use crate::memory;
use crate::named::Named;
use crate::progress::Progress;

impl Maze {
    /// Whether each cell is a wall. x changes fastest and z slowest.
    ///
    /// ```
    /// use entombed::{Maze, Recipe, Rules};
    ///
    /// let maze = Maze::generate(&Recipe::new(Rules::Paper3d))?;
    /// let [width, height, _] = maze.size();
    /// let walls = maze.walls()?;
    /// assert_eq!(walls[(2 * height + 4) * width + 7], maze.is_wall([7, 4, 2]));
    /// # Ok::<(), entombed::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is too little free memory for a byte a cell.
    pub fn walls(&self) -> Result<Vec<bool>, Error> {
        Ok(unpack(&self.walls)?)
    }

    /// Whether each cell is a conflict, in the order of [`Self::walls`].
    ///
    /// ```
    /// use entombed::{Maze, Recipe, Rules};
    ///
    /// let maze = Maze::generate(&Recipe::new(Rules::Paper3d))?;
    /// assert_eq!(maze.conflicts()?.into_iter().filter(|&is_conflict| is_conflict).count(), 282);
    /// # Ok::<(), entombed::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is too little free memory for a byte a cell.
    pub fn conflicts(&self) -> Result<Vec<bool>, Error> {
        Ok(unpack(&self.conflicts)?)
    }

    /// The conflicts, in the order in which they were made.
    ///
    /// ```
    /// use entombed::{Maze, Recipe, Rules};
    ///
    /// let maze = Maze::generate(&Recipe::new(Rules::Paper3d))?;
    /// assert_eq!(maze.conflict_cells().count(), 282);
    /// assert!(maze.conflict_cells().all(|cell| maze.is_conflict(cell)));
    /// # Ok::<(), entombed::Error>(())
    /// ```
    pub fn conflict_cells(&self) -> impl Iterator<Item = [i32; 3]> {
        self.conflicts.set_cells()
    }

    /// The walls as they are stored, at a bit for each cell, without a copy. y changes faster than z.
    ///
    /// Cell x of a row is bit `x % 64` of word `x / 64`, and the bits past the row's end are 0.
    ///
    /// ```
    /// use entombed::{Maze, Rules};
    ///
    /// let maze = Maze::from_cells([66, 2, 1], Rules::Paper2d, |[x, y, _z]| x == 65 * y)?;
    /// assert_eq!(maze.wall_rows().collect::<Vec<_>>(), [[1, 0], [0, 2]]);
    /// # Ok::<(), entombed::Error>(())
    /// ```
    pub fn wall_rows(&self) -> impl ExactSizeIterator<Item = &[u64]> {
        self.walls.rows()
    }

    /// The conflicts, packed as in [`Self::wall_rows`].
    pub fn conflict_rows(&self) -> impl ExactSizeIterator<Item = &[u64]> {
        self.conflicts.rows()
    }

    /// The region of each cell, in the order of [`Self::walls`].
    ///
    /// A region is a connected set of open cells. They are numbered from 1 in the order of their first cells, and a wall
    /// has 0.
    ///
    /// ```
    /// use entombed::{Maze, Rules};
    ///
    /// let divided = Maze::from_cells([3, 2, 1], Rules::Paper2d, |[x, _y, _z]| x == 1)?;
    /// assert_eq!(divided.region_labels()?, [1, 0, 2, 1, 0, 2]);
    /// # Ok::<(), entombed::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is too little free memory for four bytes a cell.
    pub fn region_labels(&self) -> Result<Vec<u32>, Error> {
        let mut labels = memory::zeroed(self.grid().cell_count() as usize, "a label for each cell")?;
        RegionLabels::of(self, &Progress::default())?.fill(0, &mut labels);
        Ok(labels)
    }

    /// The cells of a shortest open path, both ends included, or `None` if there is no path.
    ///
    /// At an end that is a wall, the path stops beside it.
    ///
    /// ```
    /// use entombed::{Maze, Rules};
    ///
    /// let maze = Maze::from_cells([3, 2, 1], Rules::Paper2d, |cell| cell == [1, 0, 0])?;
    /// let route = maze.route([0, 0, 0], [2, 0, 0])?.expect("the second row is open");
    /// assert_eq!(route, [[0, 0, 0], [0, 1, 0], [1, 1, 0], [2, 1, 0], [2, 0, 0]]);
    /// # Ok::<(), entombed::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an end is outside the maze, or there is too little free memory.
    pub fn route(&self, start: [i32; 3], end: [i32; 3]) -> Result<Option<Vec<[i32; 3]>>, Error> {
        self.grid().check_contains(start)?;
        self.grid().check_contains(end)?;
        Ok(route_between(self, [start, end], &Progress::default())?)
    }

    /// Why a cell is a wall or open, and for a conflict, what would have avoided it.
    ///
    /// ```
    /// use entombed::{Maze, Recipe, Rules};
    ///
    /// let mut recipe = Recipe::new(Rules::Paper3d);
    /// recipe.size = [12, 9, 2];
    /// recipe.seed = 41;
    /// let explanation = Maze::generate(&recipe)?.explain([9, 7, 1])?;
    /// assert_eq!(explanation.avoided_by, Some(vec![[9, 6, 1]]));
    /// assert!(explanation.to_string().contains("breaks invariant"));
    /// # Ok::<(), entombed::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the cell is outside the maze, or there is too little free memory.
    pub fn explain(&self, cell: [i32; 3]) -> Result<CellExplanation, Error> {
        let explanation = Explanation::with_avoidance(self, cell, &Progress::default())?;
        Ok(CellExplanation {
            decision: (!explanation.is_imported).then(|| explanation.decision.name()),
            context: explanation.context_cells.iter().map(|context| (context.cell, context.is_wall)).collect(),
            avoided_by: explanation.avoided_by().map(<[_]>::to_vec),
            sentences: explanation.sentences,
        })
    }
}

/// Why a cell is a wall or open. It displays as sentences, one to a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CellExplanation {
    /// What decided the cell: `coin`, `invariant_1` to `invariant_3`, `prevention`, `derived`, `changed` or `fixed_wall`.
    /// Nothing decided a cell of [`Maze::from_cells`].
    pub decision: Option<&'static str>,
    /// Each cell that the rules read, in the order of their patterns, and whether it is a wall. Some may be outside.
    pub context: Vec<([i32; 3], bool)>,
    /// For a conflict, the cells whose coins would have avoided it by falling the other way, if any are known to.
    pub avoided_by: Option<Vec<[i32; 3]>>,
    sentences: Vec<String>,
}

impl fmt::Display for CellExplanation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.sentences.join("\n"))
    }
}

// A volume's words are read as bytes.
const _: () = assert!(cfg!(target_endian = "little"));

fn unpack(volume: &BitVolume) -> Result<Vec<bool>> {
    let [width, height, depth] = volume.size();
    let mut cells = memory::zeroed(width * height * depth, "a byte for each cell")?;
    let groups: [[bool; 8]; 256] = std::array::from_fn(|bits| bits_as_bytes(bits as u8).map(|byte| byte != 0));
    cells.par_chunks_mut(width).enumerate().for_each(|(row, cells)| {
        let bytes: &[u8] = bytemuck::cast_slice(volume.row(row));
        let (whole, rest) = cells.as_chunks_mut();
        whole.iter_mut().zip(bytes).for_each(|(cells, &bits)| *cells = groups[usize::from(bits)]);
        rest.copy_from_slice(&groups[usize::from(bytes[(width - 1) / 8])][..rest.len()]);
    });
    Ok(cells)
}
