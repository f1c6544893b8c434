//! Writes a binary STL, for 3D printing. Its z is up, so the maze is rotated as in a `.vox`.

use std::io::Write;

use glam::{DVec3, IVec3};

use super::surface::{Surface, face_corners};
use crate::error::{Result, require};
use crate::maze::FACE_STEPS;
use crate::progress::Progress;

/// Readers take a header that starts with "solid" for the text form.
const HEADER: &str = "entombed maze, in millimetres";
const HEADER_BYTES: usize = 80;

/// Streams the triangles, since they may take gigabytes. `extent` is the size of the maze, with its plate.
pub fn write(
    out: &mut dyn Write,
    surface: &Surface,
    extent: IVec3,
    cell_millimetres: f64,
    progress: &Progress,
) -> Result<()> {
    const TURN: DVec3 = DVec3::new(1.0, -1.0, -1.0);
    let shift = extent.with_x(0).as_dvec3();
    let to_bytes = |vector: DVec3| vector.as_vec3().to_array().map(f32::to_le_bytes);
    let face_count = surface.face_count();
    require!(face_count > 0, "no solid cell is shown, so there is nothing to print");
    write!(out, "{HEADER:HEADER_BYTES$}")?;
    out.write_all(&u32::try_from(2 * face_count)?.to_le_bytes())?;
    surface.for_each_face(progress, |cell, face| {
        let normal = to_bytes((IVec3::from(FACE_STEPS[face]) * TURN.as_ivec3()).as_dvec3());
        let [a, b, c, d] = face_corners(cell, face)
            .map(|corner| to_bytes((surface.position(corner) * TURN + shift) * cell_millimetres));
        // A triangle ends with two attribute bytes, which have no agreed meaning.
        let mut records = [[0; 50]; 2];
        for (record, vectors) in records.iter_mut().zip([[normal, a, b, c], [normal, a, c, d]]) {
            record[..48].copy_from_slice(vectors.as_flattened().as_flattened());
        }
        Ok(out.write_all(records.as_flattened())?)
    })
}
