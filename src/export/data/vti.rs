//! Writes VTK's XML image data (`.vti`), for ParaView.

use std::io::Write;

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;

use super::field::{Field, write_field};
use crate::error::Result;
use crate::maze::Maze;
use crate::named::Named;
use crate::progress::Progress;

pub fn write(out: &mut dyn Write, maze: &Maze, progress: &Progress) -> Result<()> {
    // An extent counts points, of which there is one more than cells.
    let [x, y, z] = maze.size();
    let extent = format!("0 {x} 0 {y} 0 {z}");
    writeln!(out, r#"<?xml version="1.0"?>"#)?;
    writeln!(out, r#"<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#)?;
    writeln!(out, r#"<ImageData WholeExtent="{extent}" Origin="0 0 0" Spacing="1 1 1">"#)?;
    writeln!(out, r#"<Piece Extent="{extent}">"#)?;
    writeln!(out, r#"<CellData Scalars="walls">"#)?;
    let mut fields = vec![Field::Walls, Field::Conflicts];
    if !maze.source.is_imported() {
        fields.push(Field::Decisions);
    }
    for field in fields {
        writeln!(out, r#"<DataArray type="UInt8" Name="{}" format="binary">"#, field.name())?;
        let mut encoded = EncoderWriter::new(&mut *out, &STANDARD);
        // An array starts with its length in bytes.
        encoded.write_all(&maze.grid().cell_count().to_le_bytes())?;
        write_field(&mut encoded, maze, field, progress)?;
        writeln!(encoded.finish()?, "\n</DataArray>")?;
    }
    Ok(writeln!(out, "</CellData>\n</Piece>\n</ImageData>\n</VTKFile>")?)
}
