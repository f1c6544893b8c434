//! What is in a cell, and whether it is in the clip region, for a packet of cells. It is the counterpart of
//! `shaders/draw/cells.wgsl`.

use fearless_simd::prelude::*;
use glam::{IVec3, Vec3};

use super::simd::{Float3, Int, Int3, Mask, gather, per_axis, set_lanes};
use super::tiled_volume::TiledVolume;
use super::volumes::CpuVolumes;
use crate::maze::{BitVolume, Maze};
use crate::scene::{ClipRegion, Scene, Show};

// A volume's 64-bit words are read as 32-bit ones.
const _: () = assert!(cfg!(target_endian = "little"));

/// A maze's cells as a scene shows them.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub scene: &'a Scene,
    pub maze: &'a Maze,
    pub clip: ClipRegion,
    /// Whether the clip region is its whole box, so that one test stands for those of all other cuts.
    pub is_box: bool,
    size: IVec3,
    pub show: Show,
    /// Whether any cell can be marked.
    pub has_marks: bool,
    /// The marked cells. Without this volume, the scene is asked about each cell.
    pub marks: Option<&'a BitVolume>,
    /// The secondary marks and the stranded cells, where they are shown.
    pub other_marks: [Option<&'a BitVolume>; 2],
    tiled_marks: Option<&'a TiledVolume>,
    /// The number of 32-bit words from one cell to the next along y, and along z.
    word_strides: [i32; 2],
}

/// Where the bit of each lane's cell is, in any volume of the maze's size.
#[derive(Clone, Copy)]
pub struct Address<S: Simd> {
    pub cell: Int3<S>,
    word: Int<S>,
    /// The lanes that have a cell. The others read as clear.
    pub is_valid: Mask<S>,
}

impl<S: Simd> Address<S> {
    #[inline(always)]
    pub fn read(&self, volume: &BitVolume) -> Mask<S> {
        self.bit_of(gather(bytemuck::cast_slice(volume.words()), self.word))
    }

    #[inline(always)]
    fn bit_of(&self, words: Int<S>) -> Mask<S> {
        // This moves the cell's bit into the sign.
        (words << (!self.cell[0] & 31)).simd_lt(0) & self.is_valid
    }
}

impl<'a> Cells<'a> {
    /// Whole images need the volumes of the scene's highlights. A few rays are quicker without.
    pub fn new(scene: &'a Scene, maze: &'a Maze, volumes: Option<&'a CpuVolumes>) -> Self {
        let highlights = volumes.map(|volumes| &volumes.highlights);
        let style = &scene.style;
        let other_marks = match highlights {
            Some(highlights) => [highlights.secondary_marks(maze), highlights.stranded(maze)],
            None => [
                scene.secondary_mark().and_then(|mark| mark.cells(maze)),
                maze.stranded.get().filter(|_| style.show_stranded),
            ],
        };
        let has_other_marks = other_marks.iter().any(Option::is_some);
        let marks = match highlights {
            Some(highlights) => Some(highlights.marks.as_ref().unwrap_or(&maze.conflicts)),
            None if has_other_marks || !style.conflict_contexts.is_empty() => None,
            None => Some(&maze.conflicts),
        };
        let row_words = 2 * maze.walls.words_per_row() as i32;
        let clip = scene.clip_region();
        Self {
            scene,
            maze,
            clip,
            is_box: clip.plane.is_none() && clip.cutaway.is_none() && clip.growth_limit.is_none(),
            size: scene.extent().into(),
            show: style.show,
            has_marks: style.marks_conflicts() || has_other_marks,
            marks,
            other_marks,
            tiled_marks: volumes.and_then(|volumes| volumes.tiled_marks.as_ref()),
            word_strides: [row_words, row_words * maze.walls.size()[1] as i32],
        }
    }

    /// The address of the cells in the lanes of `is_valid`, which must be inside the maze.
    #[inline(always)]
    pub fn address<S: Simd>(&self, cell: Int3<S>, is_valid: Mask<S>) -> Address<S> {
        let [y_stride, z_stride] = self.word_strides;
        let word = (cell[0] >> 5) + cell[1] * y_stride + cell[2] * z_stride;
        Address { cell, word: word & is_valid.to_vector(), is_valid }
    }

    #[inline(always)]
    pub fn is_in_clip_box<S: Simd>(&self, cell: Int3<S>) -> Mask<S> {
        is_in_box(cell, self.clip.cells.start.into(), self.clip.cells.end.into())
    }

    /// Whether a cell of the clip box passes the other cuts. This must match [`ClipRegion::contains`].
    #[inline(always)]
    pub fn passes_cuts<S: Simd>(&self, cell: Int3<S>) -> Mask<S> {
        let simd = cell[0].simd;
        let mut passes = Mask::splat(simd, true);
        if self.is_box {
            return passes;
        }
        if let Some([nx, ny, nz, distance]) = self.clip.plane {
            let centre = cell.to_float() + Float3::splat(simd, Vec3::splat(0.5));
            passes &= centre.dot(Float3::splat(simd, Vec3::new(nx, ny, nz))).simd_le(distance);
        }
        if let Some(cutaway) = self.clip.cutaway {
            passes &= !is_in_box(cell, cutaway.start.into(), cutaway.end.into());
        }
        if let Some([x, y, z]) = self.clip.growth_limit {
            // Cells are generated in the lexicographic order of z, y and x.
            let is_earlier_in_layer = cell[1].simd_lt(y) | (cell[1].simd_eq(y) & cell[0].simd_lt(x));
            passes &= cell[2].simd_lt(z) | (cell[2].simd_eq(z) & is_earlier_in_layer);
        }
        passes
    }

    #[inline(always)]
    pub fn is_in_clip_region<S: Simd>(&self, cell: Int3<S>) -> Mask<S> {
        self.is_in_clip_box(cell) & self.passes_cuts(cell)
    }

    /// Whether a cell is part of the maze, but hidden by a cut.
    #[inline(always)]
    pub fn is_cut_away<S: Simd>(&self, cell: Int3<S>) -> Mask<S> {
        self.is_in_maze(cell) & !self.is_in_clip_region(cell)
    }

    #[inline(always)]
    pub fn is_in_maze<S: Simd>(&self, cell: Int3<S>) -> Mask<S> {
        is_in_box(cell, IVec3::ZERO, self.size)
    }

    #[inline(always)]
    pub fn is_solid_unclipped<S: Simd>(&self, address: &Address<S>) -> Mask<S> {
        match self.show {
            Show::Walls => address.read(&self.maze.walls),
            Show::Paths => address.read(&self.maze.walls) ^ address.is_valid,
            Show::Conflicts => self.is_marked(address),
        }
    }

    /// Whether each of the `active` lanes' cells is solid, even if it is cut away.
    #[inline(always)]
    pub fn is_solid_in_maze<S: Simd>(&self, cell: Int3<S>, active: Mask<S>) -> Mask<S> {
        self.is_solid_unclipped(&self.address(cell, active & self.is_in_maze(cell)))
    }

    /// Whether each of the `active` lanes' cells, which must be solid, has its part on this side. This must match
    /// [`crate::scene::ShownSolid::has_part`].
    #[inline(always)]
    pub fn has_part<S: Simd>(&self, cell: Int3<S>, side: Int3<S>, active: Mask<S>) -> Mask<S> {
        let far_cell = cell + side;
        let mut has_part = self.is_solid_in_maze(far_cell, active);
        // The other cells that a plate or a corner touches lie between these two, and so in the maze.
        let is_level = per_axis!(|axis| side[axis].simd_eq(0));
        let is_core_or_arm = (is_level & is_level.next_axis()).any();
        for (mut between, far_cell, lanes) in [(cell, far_cell, !is_core_or_arm), (far_cell, cell, !is_level.any())] {
            let lanes = lanes & has_part;
            if !lanes.any_true() {
                break;
            }
            for axis in 0..3 {
                let own = std::mem::replace(&mut between.0[axis], far_cell[axis]);
                has_part &= !lanes | self.is_solid_unclipped(&self.address(between, lanes));
                between.0[axis] = own;
            }
        }
        has_part
    }

    /// Whether each of the `active` lanes' cells is solid and in the clip region.
    #[inline(always)]
    pub fn is_solid<S: Simd>(&self, cell: Int3<S>, active: Mask<S>) -> Mask<S> {
        self.is_solid_unclipped(&self.address(cell, active & self.is_in_clip_region(cell)))
    }

    #[inline(always)]
    pub fn is_marked<S: Simd>(&self, address: &Address<S>) -> Mask<S> {
        let simd = address.word.simd;
        match self.marks {
            _ if !self.has_marks => Mask::splat(simd, false),
            Some(marks) => address.read(marks),
            None => Mask::from_bitmask(simd, self.ask_scene_for_marks(address.cell, address.is_valid)),
        }
    }

    /// As [`Self::is_marked`], for the cells along a ray that looks only for marks.
    #[inline(always)]
    pub fn is_marked_along_ray<S: Simd>(&self, address: &Address<S>) -> Mask<S> {
        match self.tiled_marks {
            Some(marks) => {
                let word = marks.word_index(address.cell) & address.is_valid.to_vector();
                address.bit_of(gather(marks.words(), word))
            }
            None => self.is_marked(address),
        }
    }

    /// Returns a bit for each lane.
    #[cold]
    fn ask_scene_for_marks<S: Simd>(&self, cell: Int3<S>, active: Mask<S>) -> u64 {
        let marked = set_lanes(active).filter(|&lane| self.scene.is_marked(self.maze, cell.lane(lane)));
        marked.map(|lane| 1 << lane).sum()
    }
}

#[inline(always)]
fn is_in_box<S: Simd>(cell: Int3<S>, start: IVec3, end: IVec3) -> Mask<S> {
    per_axis!(|axis| cell[axis].simd_gt(start[axis] - 1) & cell[axis].simd_lt(end[axis])).all()
}
