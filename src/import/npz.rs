//! NumPy's `.npz`: a ZIP archive of `.npy` files.
//!
//! An array is unpacked as it is read, and its shape is checked first. So a small archive that would unpack to a huge
//! one is refused before anything is allocated, and whatever follows the array's values is never unpacked.

use std::io::{BufRead, BufReader, Read, Seek};

use super::npy;
use super::reading::Reading;
use crate::error::{Cause, Choice, Context, Failure, Result, bail, failed, listed, quoted};
use crate::maze::BitVolume;

pub const MAGIC: &[u8] = b"PK\x03\x04";
const SUFFIX: &str = ".npy";

pub fn read(source: impl Read + Seek, reading: &Reading<'_>) -> Result<BitVolume> {
    let broken = |error| failed!("it is a broken ZIP archive ({error})");
    let mut archive = zip::ZipArchive::new(source).map_err(broken)?;
    let names: Vec<String> =
        archive.file_names().filter_map(|name| Some(name.ok()?.strip_suffix(SUFFIX)?.into())).collect();
    let name = choose(&names, reading.options.array.as_deref())?;
    let entry = archive.by_name(&format!("{name}{SUFFIX}")).map_err(broken)?;
    let length = entry.size();
    let mut entry = BufReader::with_capacity(1 << 18, entry);
    let cells = npy::read(&mut entry, length, reading)?;
    // The archive's checksum is compared only when the end of the entry is read.
    entry.fill_buf().context("it is a damaged archive")?;
    Ok(cells)
}

fn choose<'a>(names: &'a [String], wanted: Option<&str>) -> Result<&'a str> {
    match (names, wanted) {
        ([], _) => bail!("it is a ZIP archive with no NumPy array in it; unpack it, and open the file inside"),
        (_, Some(wanted)) => {
            let found = names.iter().find(|name| *name == wanted || wanted.strip_suffix(SUFFIX) == Some(name));
            Ok(found.with_context(|| format!("it has no array {}, but {}", quoted(wanted), listed(names)))?)
        }
        ([only], None) => Ok(only),
        (_, None) => {
            let cause = Cause::Needs(Choice::Array { names: names.into() });
            Err(Failure::new(cause, format!("it has several arrays: {}", listed(names)))
                .flag_hint("choose one with --array"))
        }
    }
}
