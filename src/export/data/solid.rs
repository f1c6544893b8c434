//! The solid that a mesh encloses: the walls or the paths, whole or thinned.

use anyhow::Result;
use glam::{IVec3, Vec3};

use crate::error::require;
use crate::maze::{BitVolume, Cell, FACE_STEPS, Maze, offset};
use crate::progress::Progress;
use crate::scene::{Show, Thickness};

/// The flags that shape a mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeshShape {
    pub show: Show,
    /// The side of the cube that each cell keeps, as a fraction of the cell's.
    pub thickness: f64,
    pub is_largest_piece_only: bool,
}

impl Default for MeshShape {
    fn default() -> Self {
        Self { show: Show::Walls, thickness: 1.0, is_largest_piece_only: false }
    }
}

impl MeshShape {
    pub fn check(&self) -> Result<()> {
        require!(self.show != Show::Conflicts, "--show: a mesh is of the walls or of the paths");
        require!((Thickness::MIN..=1.0).contains(&self.thickness), "--thickness must be from {} to 1", Thickness::MIN);
        Ok(())
    }

    pub fn is_thin(&self) -> bool {
        self.thickness < 1.0
    }
}

pub struct Solid {
    pub shape: MeshShape,
    pub cells: BitVolume,
}

impl Solid {
    pub fn new(maze: &Maze, shape: MeshShape) -> Self {
        let mut cells = maze.walls.clone();
        if shape.show == Show::Paths {
            cells.invert();
        }
        Self { shape, cells }
    }

    /// Finds the pieces that would fall out of a print, removes them if the shape says so, and returns a note on them.
    pub fn handle_loose_pieces(&mut self, progress: &Progress) -> Result<Option<String>> {
        progress.begin("Finding pieces", self.cells.count());
        let mut unvisited = self.cells.clone();
        let mut pieces = Vec::new();
        for seed in self.cells.set_cells() {
            if unvisited.get(seed) {
                pieces.push((seed, clear_piece(&mut unvisited, seed, progress)?));
            }
        }
        pieces.sort_by_key(|&(_, size)| std::cmp::Reverse(size));
        let Some((_, loose)) = pieces.split_first() else { return Ok(None) };
        if loose.is_empty() {
            return Ok(Some("the mesh is one piece".into()));
        }

        let pieces = counted(loose.len() as u64, "loose piece");
        let cells = counted(loose.iter().map(|&(_, size)| size).sum(), "cell");
        if !self.shape.is_largest_piece_only {
            return Ok(Some(format!("the mesh has {pieces} of {cells} in all, which --largest-piece would leave out")));
        }
        for &(seed, _) in loose {
            clear_piece(&mut self.cells, seed, progress)?;
        }
        Ok(Some(format!("the mesh is one piece, without {pieces} of {cells} in all")))
    }

    /// The solid as the set boxes of a rectilinear grid, whose planes lie at [`Self::position`].
    ///
    /// A thin solid keeps the points whose surrounding cube of side 1 - thickness lies wholly in its cells. So along
    /// each axis, the even boxes are the middles of cells and the odd ones the gaps between two, and a box is set if
    /// all the cells that it overlaps are.
    pub fn boxes(&self) -> Result<BitVolume> {
        if !self.shape.is_thin() {
            return Ok(self.cells.clone());
        }
        let mut boxes = BitVolume::new(self.cells.size().map(|side| 2 * side - 1))?;
        let steps: [IVec3; 8] = std::array::from_fn(|bits| (IVec3::splat(bits as i32) >> IVec3::new(0, 1, 2)) & 1);
        for cell in self.cells.set_cells().map(IVec3::from) {
            for step in steps {
                let mut overlapped = steps.into_iter().filter(|other| other.cmple(step).all());
                if overlapped.all(|other| self.cells.get((cell + other).into())) {
                    boxes.set((2 * cell + step).into(), true);
                }
            }
        }
        Ok(boxes)
    }

    /// Where a corner of the grid of [`Self::boxes`] lies in the maze.
    pub fn position(&self, corner: IVec3) -> Vec3 {
        if !self.shape.is_thin() {
            return corner.as_vec3();
        }
        let centre = (corner / 2).as_dvec3() + 0.5;
        let side = (corner % 2).as_dvec3() - 0.5;
        (centre + side * self.shape.thickness).as_vec3()
    }
}

/// Clears the cells that are joined to `seed` by their faces (a flood fill), and returns how many there were.
fn clear_piece(cells: &mut BitVolume, seed: Cell, progress: &Progress) -> Result<u64> {
    let mut queue = std::collections::VecDeque::from([seed]);
    cells.set(seed, false);
    let mut count = 0;
    while let Some(cell) = queue.pop_front() {
        count += 1;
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
