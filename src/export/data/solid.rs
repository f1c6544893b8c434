//! The cells that a mesh encloses: those that the scene shows as solid, and that its cuts keep.

use glam::IVec3;

use crate::error::Result;
use crate::maze::{BitVolume, Cell, FACE_STEPS, Maze, offset};
use crate::progress::Progress;
use crate::scene::Scene;

/// The volumes cover the clip box and one more cell on every side, since a thin cell's shape depends on its neighbours.
pub struct Solid {
    /// The cells of the kind that is shown, whether they are cut away or not.
    pub shown: BitVolume,
    /// The cells of either kind that the cuts keep.
    pub kept: BitVolume,
    /// The cell of the maze that is the first of both volumes.
    pub origin: IVec3,
    /// The size of the maze, with its plate.
    pub extent: IVec3,
}

impl Solid {
    /// A plate is one more layer of solid cells, beneath a maze of one layer.
    pub fn new(scene: &Scene, maze: &Maze, has_plate: bool, progress: &Progress) -> Result<Self> {
        let clip = scene.clip_region();
        let plate = IVec3::Z * i32::from(has_plate);
        let origin = IVec3::from(clip.cells.start) - 1;
        let size = (IVec3::from(clip.cells.end) + plate + 1 - origin).to_array().map(|side| side as usize);
        let mut shown = BitVolume::new(size)?;
        let mut kept = BitVolume::new(size)?;
        progress.begin("Meshing", (size[1] * size[2]) as u64);
        for local in shown.cells() {
            let cell @ [x, y, z] = offset(local, origin.into());
            if has_plate && z == 1 {
                shown.set(local, maze.walls.contains([x, y, 0]));
                kept.set(local, clip.contains([x, y, 0]));
            } else {
                shown.set(local, scene.is_shown_solid(maze, cell));
                kept.set(local, clip.contains(cell));
            }
            if local[0] == 0 {
                progress.advance(1)?;
            }
        }
        Ok(Self { shown, kept, origin, extent: IVec3::from(scene.extent()) + plate })
    }

    /// Whether a cell of the maze is neither cut away nor left out as a loose piece.
    pub fn keeps(&self, cell: Cell) -> bool {
        self.kept.get(offset(cell, (-self.origin).into()))
    }

    /// Finds the pieces that would fall out of a print, perhaps removes them, and returns a note on them.
    pub fn handle_loose_pieces(&mut self, removes: bool, progress: &Progress) -> Result<Option<String>> {
        let mut cells = self.shown.clone();
        cells.words_mut().iter_mut().zip(self.kept.words()).for_each(|(word, kept)| *word &= kept);
        progress.begin("Finding pieces", cells.count());
        let mut unvisited = cells.clone();
        let mut pieces = Vec::new();
        for seed in cells.set_cells() {
            if unvisited.get(seed) {
                pieces.push((seed, clear_piece(&mut unvisited, seed, |_| {}, progress)?));
            }
        }
        pieces.sort_by_key(|&(_, size)| std::cmp::Reverse(size));
        let Some((_, loose)) = pieces.split_first() else { return Ok(None) };
        if loose.is_empty() {
            return Ok(Some("the mesh is one piece".into()));
        }

        let pieces = counted(loose.len() as u64, "loose piece");
        let cell_count = counted(loose.iter().map(|&(_, size)| size).sum(), "cell");
        if !removes {
            return Ok(Some(format!("the mesh has {pieces} of {cell_count} in all, beside its largest piece")));
        }
        for &(seed, _) in loose {
            clear_piece(&mut cells, seed, |cell| self.kept.set(cell, false), progress)?;
        }
        Ok(Some(format!("the mesh is one piece, without {pieces} of {cell_count} in all")))
    }
}

/// Clears the cells that are joined to `seed` by their faces (a flood fill), and returns how many there were.
fn clear_piece(cells: &mut BitVolume, seed: Cell, mut visit: impl FnMut(Cell), progress: &Progress) -> Result<u64> {
    let mut queue = std::collections::VecDeque::from([seed]);
    cells.set(seed, false);
    let mut count = 0;
    while let Some(cell) = queue.pop_front() {
        count += 1;
        visit(cell);
        progress.advance(1)?;
        for neighbour in FACE_STEPS.map(|step| offset(cell, step)) {
            if cells.get(neighbour) {
                cells.set(neighbour, false);
                queue.push_back(neighbour);
            }
        }
    }
    Ok(count)
}

fn counted(count: u64, noun: &str) -> String {
    if count == 1 { format!("1 {noun}") } else { format!("{count} {noun}s") }
}
