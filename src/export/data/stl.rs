//! Writes a binary STL, for 3D printing. Its z is up, so the maze is rotated as in a `.vox`.

use std::io::Write;

use anyhow::Result;
use glam::Vec3;

use super::mesh::Mesh;
use super::solid::Solid;
use crate::progress::Progress;

pub const DEFAULT_CELL_MILLIMETRES: f64 = 4.0;
/// Readers take a header that starts with "solid" for the text form.
const HEADER: &str = "entombed maze, in millimetres";
const HEADER_BYTES: usize = 80;

pub fn write(out: &mut dyn Write, solid: &Solid, cell_millimetres: f64, progress: &Progress) -> Result<()> {
    let mesh = Mesh::of_solid(solid, progress)?;
    let [_, height, _] = solid.cells.size();
    let to_z_up = |index: u32| {
        let [x, up, y] = mesh.positions[index as usize];
        Vec3::new(x, height as f32 - y, up)
    };
    let (triangles, _) = mesh.indices.as_chunks::<3>();
    write!(out, "{HEADER:HEADER_BYTES$}")?;
    out.write_all(&u32::try_from(triangles.len())?.to_le_bytes())?;
    progress.begin("Writing", triangles.len() as u64);
    for triangle in triangles {
        let corners @ [first, second, third] = triangle.map(to_z_up);
        let normal = (second - first).cross(third - first).normalize_or_zero();
        let [first, second, third] = corners.map(|corner| corner * cell_millimetres as f32);
        let numbers = [normal, first, second, third].map(|vector| vector.to_array().map(f32::to_le_bytes));
        out.write_all(numbers.as_flattened().as_flattened())?;
        // The attribute bytes have no agreed meaning.
        out.write_all(&[0; 2])?;
        progress.advance(1)?;
    }
    Ok(())
}
