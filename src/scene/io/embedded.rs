//! Finds the text of a scene in a file, which may be a figure.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read, Seek};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::toml_document::{MAX_BYTES, read_text};

/// The keyword of the text chunks that hold a PNG's scene.
pub const PNG_KEYWORD: &str = "entombed:scene";
/// A TIFF's description is this line, and then its scene.
pub const TIFF_PREFACE: &str = "# entombed:scene\n";
/// The element that holds the scene in an SVG's metadata, and in a PDF's.
pub const XML_ELEMENT: &str = "entombed:scene";
const NO_SCENE: &str = "holds no scene; only figures that entombed wrote do, and image editors often drop it";
const TOO_LONG: &str = "its scene is unreadable or past the limit of 1 MiB";

pub fn scene_text(mut file: File, path: &Path) -> Result<String> {
    let mut start = Vec::new();
    (&mut file).take(4).read_to_end(&mut start)?;
    let find = match &start[..] {
        b"\x89PNG" => text_in_png,
        b"II*\0" | b"MM\0*" => text_in_tiff,
        b"%PDF" => |file| text_in_xml(file, "PDF"),
        b"<?xm" if path.extension().is_some_and(|extension| extension == "vti") => {
            bail!("a .vti cannot be opened; export an .npy instead")
        }
        b"PK\x03\x04" => bail!("it is an archive, such as an .npz; unpack it, and open the file inside"),
        b"\x93NUM" | b"VOX " if !path.is_file() => bail!("a volume must be a file, not a pipe"),
        [b'<', ..] | b"\xEF\xBB\xBF<" => |file| text_in_xml(file, "SVG"),
        _ => {
            let extension = path.extension().unwrap_or_default().to_string_lossy().to_uppercase();
            ensure!(
                !matches!(&*extension, "PNG" | "TIF" | "TIFF" | "PDF" | "SVG" | "NPY" | "VOX"),
                "it is not a {extension} file, or a broken one"
            );
            return read_text(Cursor::new(start).chain(file));
        }
    };
    file.rewind().context("a figure must be a file, not a pipe")?;
    Some(find(BufReader::new(file))?).filter(|text| text.len() <= MAX_BYTES).context(TOO_LONG)
}

fn text_in_png(file: BufReader<File>) -> Result<String> {
    let broken = |error: png::DecodingError| anyhow!("it is a broken PNG ({error})");
    let mut reader = png::Decoder::new(file).read_info().map_err(broken)?;
    // Some tools move text to the end of the file.
    reader.finish().map_err(broken)?;
    let info = reader.info();
    let wide = (info.utf8_text.iter().find(|chunk| chunk.keyword == PNG_KEYWORD).cloned())
        .map(|mut chunk| chunk.decompress_text_with_limit(MAX_BYTES).and_then(|()| chunk.get_text()));
    let packed = (info.compressed_latin1_text.iter().find(|chunk| chunk.keyword == PNG_KEYWORD).cloned())
        .map(|mut chunk| chunk.decompress_text_with_limit(MAX_BYTES).and_then(|()| chunk.get_text()));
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

/// Text made safe for XML content and attributes.
pub fn escape_xml(text: &str) -> String {
    let escape = |symbol: char| match symbol {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(symbol)),
        '\n' => symbol.into(),
        _ if symbol.is_control() || matches!(symbol, '\u{fffe}' | '\u{ffff}') => " ".into(),
        _ => symbol.into(),
    };
    text.chars().map(escape).collect()
}

fn unescaped(text: &str) -> Option<String> {
    let mut pieces = text.split('&');
    let mut plain = pieces.next()?.to_string();
    for piece in pieces {
        let (name, rest) = piece.split_once(';')?;
        let named =
            ["amp", "lt", "gt", "quot", "apos"].into_iter().zip("&<>\"'".chars()).find(|&(known, _)| known == name);
        let code = name
            .strip_prefix("#x")
            .map_or_else(|| name.strip_prefix('#')?.parse().ok(), |hex| u32::from_str_radix(hex, 16).ok());
        plain.push(named.map(|(_, symbol)| symbol).or(code.and_then(char::from_u32))?);
        plain += rest;
    }
    Some(plain)
}

/// A PDF keeps its metadata uncompressed, so that it can be found by just such a scan.
fn text_in_xml(mut file: BufReader<File>, format: &str) -> Result<String> {
    loop {
        ensure!(file.skip_until(b'<')? > 0, "this {format} {NO_SCENE}");
        let mut name = Vec::new();
        (&mut file).take(XML_ELEMENT.len() as u64).read_to_end(&mut name)?;
        if name == XML_ELEMENT.as_bytes() {
            break;
        }
        file.seek_relative(-(name.len() as i64))?;
    }
    let mut content = Vec::new();
    file.skip_until(b'>')?;
    file.take(2 * MAX_BYTES as u64).read_until(b'<', &mut content)?;
    let content = content.strip_suffix(b"<").with_context(|| format!("this {format} is cut short"))?;
    std::str::from_utf8(content).ok().and_then(unescaped).context(TOO_LONG)
}
