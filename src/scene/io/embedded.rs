//! Finds the text of a scene in a file, which may be a figure that has the scene embedded in its metadata.

use std::io::{BufRead, Read, Seek};

use super::toml_document::{MAX_BYTES, read_text};
use crate::error::{Context, Result, bail, ensure, failed};
use crate::import::{Format, Input, broken_png};

/// The keyword of the text chunks that hold a PNG's scene.
pub const PNG_KEYWORD: &str = "entombed:scene";
/// A TIFF's description is this line, and then its scene.
pub const TIFF_PREFACE: &str = "# entombed:scene\n";
/// The element that holds the scene in an SVG's metadata, and in a PDF's.
const XML_ELEMENT: &str = "entombed:scene";
const NO_SCENE: &str = "holds no scene; only figures that entombed wrote do, and image editors often drop it";
const TOO_LONG: &str = "its scene is unreadable or past the limit of 8 MiB";

/// Reads the TOML of a scene file or a figure. Returns `None` for a file that may be a volume instead.
pub fn scene_text(input: &mut Input) -> Result<Option<String>> {
    let text = match input.format {
        Format::Toml => Some(read_text(input.contents()?)?),
        Format::Png => text_in_png(input.contents()?)?,
        Format::Tiff => {
            // A TIFF that cannot be decoded has no scene, and the reader of volumes says why.
            input.tiff_description().and_then(|text| text.strip_prefix(TIFF_PREFACE).map(String::from))
        }
        Format::Pdf => Some(text_in_xml(input.contents()?, "PDF")?),
        Format::Svg => Some(text_in_xml(input.contents()?, "SVG")?),
        Format::Npy | Format::Npz | Format::Vox | Format::Text => None,
    };
    ensure!(input.format == Format::Toml || text.as_ref().is_none_or(|text| text.len() <= MAX_BYTES), "{TOO_LONG}");
    Ok(text)
}

/// Whether a figure is an animated PNG.
pub fn is_animated(input: &mut Input) -> Result<bool> {
    Ok(input.format == Format::Png && png::Decoder::new(input.contents()?).read_info()?.info().is_animated())
}

/// Looks in the iTXt, zTXt and tEXt chunks, in that order.
fn text_in_png(file: impl BufRead + Seek) -> Result<Option<String>> {
    let mut reader = png::Decoder::new(file).read_info().map_err(broken_png)?;
    // Some tools move text to the end of the file.
    reader.finish().map_err(broken_png)?;
    let info = reader.info();
    let text = if let Some(chunk) = info.utf8_text.iter().find(|chunk| chunk.keyword == PNG_KEYWORD) {
        let mut chunk = chunk.clone();
        chunk.decompress_text_with_limit(MAX_BYTES).and_then(|()| chunk.get_text())
    } else if let Some(chunk) = info.compressed_latin1_text.iter().find(|chunk| chunk.keyword == PNG_KEYWORD) {
        let mut chunk = chunk.clone();
        chunk.decompress_text_with_limit(MAX_BYTES).and_then(|()| chunk.get_text())
    } else if let Some(chunk) = info.uncompressed_latin1_text.iter().find(|chunk| chunk.keyword == PNG_KEYWORD) {
        Ok(chunk.text.clone())
    } else {
        return Ok(None);
    };
    text.map(Some).map_err(|_| failed!("{TOO_LONG}"))
}

/// Scans the bytes for the scene's element. A PDF keeps its metadata uncompressed, so that just such a scan finds it.
fn text_in_xml(mut file: impl BufRead + Seek, format: &str) -> Result<String> {
    loop {
        ensure!(file.skip_until(b'<')? > 0, "this {format} {NO_SCENE}");
        let mut name = Vec::new();
        (&mut file).take(XML_ELEMENT.len() as u64).read_to_end(&mut name)?;
        if name == XML_ELEMENT.as_bytes() {
            break;
        }
        file.seek_relative(-(name.len() as i64))?;
    }
    file.skip_until(b'>')?;
    let mut content = Vec::new();
    // Escaping makes the text longer, so more than the limit is read.
    file.take(2 * MAX_BYTES as u64).read_until(b'<', &mut content)?;
    let content = content.strip_suffix(b"<").with_context(|| format!("this {format} is cut short"))?;
    match std::str::from_utf8(content) {
        Ok(escaped) => unescape_xml(escaped).context(TOO_LONG),
        Err(_) => bail!("{TOO_LONG}"),
    }
}

/// The element that holds a scene's text in the metadata of an SVG or a PDF.
pub fn xml_element(ascii_toml: &str) -> String {
    format!(r#"<{XML_ELEMENT} xmlns:entombed="urn:entombed:">{}</{XML_ELEMENT}>"#, escape_xml(ascii_toml))
}

/// Makes text safe for XML content and attributes. A character that XML forbids becomes a space.
pub fn escape_xml(text: &str) -> String {
    let escape = |symbol: char| match symbol {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(symbol)),
        '\n' => symbol.into(),
        _ if symbol.is_control() || matches!(symbol, '\u{fffe}' | '\u{ffff}') => " ".into(),
        _ => symbol.into(),
    };
    text.chars().map(escape).collect()
}

/// Replaces XML's entity and character references, or returns `None` if one is invalid.
fn unescape_xml(text: &str) -> Option<String> {
    let mut pieces = text.split('&');
    let mut plain = pieces.next()?.to_string();
    for piece in pieces {
        let (reference, rest) = piece.split_once(';')?;
        plain.push(referenced_char(reference)?);
        plain += rest;
    }
    Some(plain)
}

/// The character that `&reference;` stands for.
fn referenced_char(reference: &str) -> Option<char> {
    match reference {
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => {
            let number = reference.strip_prefix('#')?;
            let code = match number.strip_prefix('x') {
                Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16),
                None => number.parse(),
            };
            char::from_u32(code.ok()?)
        }
    }
}
