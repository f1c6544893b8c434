//! The surface of a solid at some thickness, as rectangles.
//!
//! A thin solid keeps the points whose surrounding cube of side 1 - thickness lies wholly in its cells. Planes along each
//! axis so divide space into boxes, each wholly in the solid or wholly out of it, and the surface is their free faces.
//! The cuts' region is shrunk in the same way by a hair. Neither shape can touch itself along an edge or at a corner,
//! and they have no plane in common, so the surface of what they share is a closed manifold.

use glam::{DVec3, IVec3};

use super::solid::Solid;
use crate::axis::Axis;
use crate::error::Result;
use crate::maze::{BitVolume, Cell, FACE_STEPS, count_bits, set_bits};
use crate::progress::Progress;
use crate::scene::ClipRegion;

pub struct Surface {
    boxes: BitVolume,
    /// Where the planes between the boxes lie along each axis, in the maze's coordinates.
    planes: [Vec<f64>; 3],
}

/// The boxes between two neighbouring planes. Each pair is of layers of the solid's volumes, and may be one layer twice.
struct Slab {
    start: f64,
    /// The layers that must be shown.
    shown: [usize; 2],
    /// The layers that must be kept.
    kept: [usize; 2],
}

/// The narrowest gap, in cells, that single precision keeps open everywhere in a maze of this extent.
pub fn narrowest_gap(extent: IVec3) -> f64 {
    (1e-6 * f64::from(extent.max_element())).max(1e-3)
}

impl Surface {
    /// At a thickness of 1, cells that touch along an edge share it. Any other leaves at least the narrowest gap.
    pub fn new(solid: &Solid, clip: &ClipRegion, thickness: f64, progress: &Progress) -> Result<Self> {
        let [(columns, x_end), (rows, y_end), (layers, z_end)] =
            Axis::ALL.map(|axis| slabs(solid, clip, axis, thickness));
        let mut boxes = BitVolume::new([columns.len(), rows.len(), layers.len()])?;
        progress.begin("Meshing", layers.len() as u64);
        let words_per_row = boxes.words_per_row();
        let mut box_rows = boxes.words_mut().chunks_mut(words_per_row);
        for layer in &layers {
            for (row, words) in rows.iter().zip(&mut box_rows) {
                let shown = common_bits(&solid.shown, row.shown, layer.shown);
                let kept = common_bits(&solid.kept, row.kept, layer.kept);
                let both =
                    |bits: &[u64], [a, b]: [usize; 2]| (bits[a / 64] >> (a % 64)) & (bits[b / 64] >> (b % 64)) & 1;
                for (x, column) in columns.iter().enumerate() {
                    words[x / 64] |= (both(&shown, column.shown) & both(&kept, column.kept)) << (x % 64);
                }
            }
            progress.advance(1)?;
        }
        let planes = [(columns, x_end), (rows, y_end), (layers, z_end)]
            .map(|(slabs, end)| slabs.iter().map(|slab| slab.start).chain([end]).collect());
        Ok(Self { boxes, planes })
    }

    /// The number of boxes along each axis.
    pub fn size(&self) -> [usize; 3] {
        self.boxes.size()
    }

    /// Where a corner of a box lies in the maze.
    pub fn position(&self, corner: IVec3) -> DVec3 {
        Axis::ALL.map(|axis| self.planes[axis][corner[axis] as usize]).into()
    }

    pub fn face_count(&self) -> u64 {
        (0..self.boxes.words().len()).map(|index| count_bits(&self.free_faces(index))).sum()
    }

    /// Visits each free face, layer by layer, with its box and its index into [`FACE_STEPS`].
    pub fn for_each_face(&self, progress: &Progress, mut visit: impl FnMut(Cell, usize) -> Result<()>) -> Result<()> {
        progress.begin("Writing", self.boxes.words().len() as u64);
        for index in 0..self.boxes.words().len() {
            let [x, y, z] = self.boxes.cell_at(64 * index);
            for (face, bits) in self.free_faces(index).into_iter().enumerate() {
                set_bits(bits).try_for_each(|bit| visit([x + bit as i32, y, z], face))?;
            }
            progress.advance(1)?;
        }
        Ok(())
    }

    /// For each of [`FACE_STEPS`], the boxes of a word that have no neighbour that way.
    fn free_faces(&self, index: usize) -> [u64; 6] {
        let word = self.boxes.words()[index];
        let [x, y, z] = self.boxes.cell_at(64 * index);
        let word_at =
            |cell| if self.boxes.contains(cell) { self.boxes.words()[self.boxes.bit_index(cell) / 64] } else { 0 };
        FACE_STEPS.map(|[dx, dy, dz]| {
            let neighbours = word_at([x + 64 * dx, y + dy, z + dz]);
            word & !match dx {
                -1 => (word << 1) | (neighbours >> 63),
                1 => (word >> 1) | (neighbours << 63),
                _ => neighbours,
            }
        })
    }
}

/// The corners of a box's face, anticlockwise from outside. `face` is an index into [`FACE_STEPS`].
pub fn face_corners(cell: Cell, face: usize) -> [IVec3; 4] {
    let [u, v] = Axis::ALL[face / 2].others().map(|axis| IVec3::AXES[axis]);
    let faces_positive = face % 2 == 1;
    let (u, v) = if faces_positive { (u, v) } else { (v, u) };
    let corner = IVec3::from(cell) + IVec3::from(FACE_STEPS[face]).max(IVec3::ZERO);
    [corner, corner + u, corner + u + v, corner + v]
}

/// The slabs along an axis, and where the last one ends.
fn slabs(solid: &Solid, clip: &ClipRegion, axis: Axis, thickness: f64) -> (Vec<Slab>, f64) {
    let hair = narrowest_gap(solid.extent) / 2.0;
    let margin = if thickness < 1.0 { ((1.0 - thickness) / 2.0).max(hair) } else { 0.0 };
    let last = solid.shown.size()[axis] - 2;
    let start_of = |layer: usize| solid.origin[axis] + layer as i32;
    // An arm that a cut crosses is split, so that its kept half stays. Only a layer where that can happen pays for it.
    let may_be_cut_before = |layer| {
        let is_cutaway_face =
            clip.cutaway.is_some_and(|removed| [removed.start[axis], removed.end[axis]].contains(&start_of(layer)));
        margin > 2.0 * hair && (is_cutaway_face || clip.plane.is_some() || clip.growth_limit.is_some())
    };

    let mut slabs = Vec::new();
    for layer in 1..=last {
        let start = f64::from(start_of(layer));
        let (before, own, after) = ([layer - 1, layer], [layer; 2], [layer, layer + 1]);
        if margin == 0.0 {
            slabs.push(Slab { start, shown: own, kept: own });
            continue;
        }
        if layer == 1 {
            slabs.push(Slab { start, shown: before, kept: own });
        } else if may_be_cut_before(layer) {
            slabs.push(Slab { start: start - hair, shown: before, kept: before });
            slabs.push(Slab { start: start + hair, shown: before, kept: own });
        }
        slabs.push(Slab { start: start + margin, shown: own, kept: own });
        let kept = if layer == last || may_be_cut_before(layer + 1) { own } else { after };
        slabs.push(Slab { start: start + 1.0 - margin, shown: after, kept });
    }
    (slabs, start_of(last + 1).into())
}

/// The bits that are set in all the rows with one of these y and one of these z.
fn common_bits(volume: &BitVolume, [y0, y1]: [usize; 2], [z0, z1]: [usize; 2]) -> Vec<u64> {
    let height = volume.size()[1];
    let rows = [(y0, z0), (y1, z0), (y0, z1), (y1, z1)].map(|(y, z)| volume.row(y + height * z));
    (0..volume.words_per_row()).map(|column| rows.iter().fold(!0, |bits, row| bits & row[column])).collect()
}
