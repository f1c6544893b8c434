//! Finds the hollows of an imported volume that are open to the sky, and so are lit as its outside is.
//!
//! A hollow is a union of empty cubes of three cells a side (a morphological opening). A maze has none, so its
//! corridors stay dark. A hollow is open to the sky where such a cube can slide straight out of the volume.

use crate::axis::Axis;
use crate::error::Result;
use crate::maze::{BitVolume, Maze};
use crate::progress::Progress;
use crate::scene::{Scene, Show};

/// Which hollows a scene lights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sky {
    /// What is solid. The other cells are empty.
    show: Show,
    /// Whether enclosed hollows are lit too, since a cut may lay them open.
    lights_all: bool,
}

impl Sky {
    /// There is none for a generated maze, nor where no depth is dark.
    pub fn of(scene: &Scene) -> Option<Self> {
        /// A smoother volume is lit throughout.
        const MIN_POROSITY: f32 = 1e-4;
        let show = scene.style.show;
        let has_dark_depths = show != Show::Conflicts && scene.porosity() > MIN_POROSITY;
        (scene.source.is_imported() && has_dark_depths).then(|| Self { show, lights_all: scene.is_cut() })
    }

    /// The cells of the lit hollows, if there are any.
    pub fn cells(self, maze: &Maze, progress: &Progress) -> Result<Option<BitVolume>> {
        // These are the centres of the empty cubes.
        let mut centres = maze.walls.clone();
        if self.show == Show::Walls {
            centres.invert();
        }
        for axis in Axis::ALL {
            progress.check()?;
            centres = with_neighbours(&centres, axis, |[before, here, after]| before & here & after)?;
        }
        if !self.lights_all {
            centres = in_sight_of_outside(&centres, progress)?;
        }
        if centres.count() == 0 {
            return Ok(None);
        }
        for axis in Axis::ALL {
            progress.check()?;
            centres = with_neighbours(&centres, axis, |[before, here, after]| before | here | after)?;
        }
        Ok(Some(centres))
    }
}

/// The number of words from a cell to the next along an axis; along x, from one word to the next.
fn word_strides(volume: &BitVolume) -> [usize; 3] {
    [1, volume.words_per_row(), volume.words_per_row() * volume.size()[1]]
}

/// Combines each word of cells with those cells' neighbours along an axis. Cells outside the volume are clear.
fn with_neighbours(volume: &BitVolume, axis: Axis, combine: impl Fn([u64; 3]) -> u64) -> Result<BitVolume> {
    let stride = word_strides(volume)[axis];
    let length = if axis == Axis::X { volume.words_per_row() } else { volume.size()[axis] };
    let mut result = BitVolume::new(volume.size())?;
    let lines = volume.words().chunks(stride * length).zip(result.words_mut().chunks_mut(stride * length));
    for (words, combined) in lines {
        for (index, &here) in words.iter().enumerate() {
            let before = index.checked_sub(stride).map_or(0, |index| words[index]);
            let after = words.get(index + stride).copied().unwrap_or(0);
            combined[index] = match axis {
                Axis::X => combine([(here << 1) | (before >> 63), here, (here >> 1) | (after << 63)]),
                _ => combine([before, here, after]),
            };
        }
    }
    Ok(result)
}

/// The set cells from which set cells lead straight to the last but one layer on some side.
fn in_sight_of_outside(cells: &BitVolume, progress: &Progress) -> Result<BitVolume> {
    let [width, height, depth] = cells.size();
    let [_, row_words, layer_words] = word_strides(cells);
    let mut result = BitVolume::new(cells.size())?;
    for z in 0..depth as i32 {
        progress.check()?;
        for y in 0..height as i32 {
            let is_set = |&x: &i32| cells.get([x, y, z]);
            let row = 1..width as i32 - 1;
            let from_start = row.clone().take_while(is_set).count();
            let from_end = row.clone().skip(from_start).rev().take_while(is_set);
            for x in row.take(from_start).chain(from_end) {
                result.set([x, y, z], true);
            }
        }
    }
    // Along y and z, a word follows 64 lines at once.
    let along_y = (0..depth).flat_map(|z| (0..row_words).map(move |word| (z * layer_words + word, row_words, height)));
    let along_z = (0..layer_words).map(|word| (word, layer_words, depth));
    for (first, stride, length) in along_y.chain(along_z) {
        let line = (1..length.saturating_sub(1)).map(|step| first + step * stride);
        copy_while_set(cells, line.clone(), &mut result);
        copy_while_set(cells, line.rev(), &mut result);
    }
    Ok(result)
}

/// Goes through these words, and sets each bit of the result for as long as it is set in the cells.
fn copy_while_set(cells: &BitVolume, indices: impl Iterator<Item = usize>, result: &mut BitVolume) {
    let mut unbroken = u64::MAX;
    for index in indices {
        unbroken &= cells.words()[index];
        if unbroken == 0 {
            return;
        }
        result.words_mut()[index] |= unbroken;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::maze::{Cell, FACE_STEPS, offset};
    use crate::testing::{recipe_3d, seeded};

    proptest! {
        #![proptest_config(seeded(24))]

        #[test]
        fn the_lit_cells_are_those_of_the_cubes_that_can_slide_out(
            hollows in prop::collection::vec(([-9..70i32, -4..9, -4..8], [2..40i32, 2..8, 2..8]), 0..5),
            lights_all: bool,
        ) {
            let mut maze = Maze::generate(&recipe_3d([70, 9, 8], 1)).unwrap();
            for cell in maze.walls.cells() {
                let holds = |(start, size): &(Cell, Cell)| (0..3).all(|axis| (0..size[axis]).contains(&(cell[axis] - start[axis])));
                if hollows.iter().any(holds) {
                    maze.walls.set(cell, false);
                }
            }
            let cube = |centre: Cell| (0..27).map(move |index| offset(centre, [index % 3 - 1, index / 3 % 3 - 1, index / 9 - 1]));
            let slides_out = |centre: Cell, step: Cell| {
                let centres = std::iter::successors(Some(centre), |&centre| Some(offset(centre, step)));
                let mut cells = centres.take_while(|&centre| maze.walls.contains(centre)).flat_map(cube);
                cells.all(|cell| !maze.walls.get(cell))
            };
            let is_lit = |centre: Cell| {
                cube(centre).all(|cell| maze.is_open(cell)) && (lights_all || FACE_STEPS.iter().any(|&step| slides_out(centre, step)))
            };
            let found = Sky { show: Show::Walls, lights_all }.cells(&maze, &Progress::default()).unwrap();
            for cell in maze.walls.cells() {
                prop_assert_eq!(found.as_ref().is_some_and(|lit| lit.get(cell)), cube(cell).any(is_lit), "{:?}", cell);
            }
        }
    }
}
