//! Finds the text of a scene in a file, which may be a figure.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};

use super::document::{MOST_BYTES, read_text};

/// The keyword of the text chunks that hold a PNG's scene.
pub const PNG_KEYWORD: &str = "entombed:scene";
/// A TIFF's description is this line, and then its scene.
pub const TIFF_PREFACE: &str = "# entombed:scene\n";
const NO_SCENE: &str = "holds no scene; only figures that entombed wrote do, and image editors often drop it";
const TOO_LONG: &str = "its scene is unreadable or past the limit of 1 MiB";

pub fn scene_text(mut file: File, path: &Path) -> Result<String> {
    let mut start = Vec::new();
    (&mut file).take(4).read_to_end(&mut start)?;
    let find = match &start[..] {
        b"\x89PNG" => text_in_png,
        b"II*\0" | b"MM\0*" => text_in_tiff,
        _ => {
            let extension = path.extension().unwrap_or_default().to_string_lossy().to_uppercase();
            ensure!(!matches!(&*extension, "PNG" | "TIF" | "TIFF"), "it is not a {extension}, or a broken one");
            return read_text(Cursor::new(start).chain(file));
        }
    };
    file.rewind().context("a figure must be a file, not a pipe")?;
    Some(find(BufReader::new(file))?).filter(|text| text.len() <= MOST_BYTES).context(TOO_LONG)
}

fn text_in_png(file: BufReader<File>) -> Result<String> {
    let broken = |error: png::DecodingError| anyhow!("it is a broken PNG ({error})");
    let mut reader = png::Decoder::new(file).read_info().map_err(broken)?;
    // Some tools move text to the end of the file.
    reader.finish().map_err(broken)?;
    let info = reader.info();
    let wide = (info.utf8_text.iter().find(|chunk| chunk.keyword == PNG_KEYWORD).cloned())
        .map(|mut chunk| chunk.decompress_text_with_limit(MOST_BYTES).and_then(|()| chunk.get_text()));
    let packed = (info.compressed_latin1_text.iter().find(|chunk| chunk.keyword == PNG_KEYWORD).cloned())
        .map(|mut chunk| chunk.decompress_text_with_limit(MOST_BYTES).and_then(|()| chunk.get_text()));
    let plain = info
        .uncompressed_latin1_text
        .iter()
        .find(|chunk| chunk.keyword == PNG_KEYWORD)
        .map(|chunk| Ok(chunk.text.clone()));
    wide.or(packed).or(plain).with_context(|| format!("this PNG {NO_SCENE}"))?.ok().context(TOO_LONG)
}

fn text_in_tiff(file: BufReader<File>) -> Result<String> {
    let mut decoder = tiff::decoder::Decoder::new(file).map_err(|error| anyhow!("it is a broken TIFF ({error})"))?;
    let description = decoder.get_tag_ascii_string(tiff::tags::Tag::ImageDescription).unwrap_or_default();
    Ok(description.strip_prefix(TIFF_PREFACE).with_context(|| format!("this TIFF {NO_SCENE}"))?.into())
}
