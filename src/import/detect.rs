//! Detects the format of a file from its first bytes, and names those that cannot be read.

use super::encoding::with_plain_line_ends;
use super::{npy, npz, picture, tiff, vox};
use crate::error::{Result, bail, ensure};

/// The format is detected from this many bytes.
pub const SNIFFED_BYTES: u64 = 1 << 18;

const READABLE: &str = "a volume can be an .npy, an .npz, a .vox, a PNG, a TIFF or text";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Npy,
    Npz,
    Vox,
    /// A PNG or a TIFF is a figure if it holds a scene, and else a picture of a maze.
    Png,
    Tiff,
    Pdf,
    Svg,
    /// A scene or a rule file.
    Toml,
    /// Any other text, which may be a maze.
    Text,
}

/// The first bytes of formats that people keep mazes in, each with what it is and what to do about it.
const FOREIGN_FORMATS: &[(&[u8], &str, &str)] = &[
    (b"#binvox", "a .binvox file", "convert it to an .npy"),
    (b"\xff\xd8\xff", "a JPEG picture", "save it as a PNG"),
    (b"GIF8", "a GIF picture", "save it as a PNG"),
    (b"RIFF", "a WebP picture or a video", "save it as a PNG"),
    (b"\x1f\x8b", "compressed with gzip", "unpack it"),
    (b"BZh", "compressed with bzip2", "unpack it"),
    (b"\xfd7zXZ", "compressed with xz", "unpack it"),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard", "unpack it"),
    (b"7z\xbc\xaf", "a 7-Zip archive", "unpack it"),
    (b"PK\x05\x06", "an empty ZIP archive", "save the array again"),
    (b"\xd0\xcf\x11\xe0", "an Office document", "save the cells as CSV"),
    (b"\x89HDF", "an HDF5 file", "save one array as an .npy"),
    (b"MATLAB", "a MATLAB file", "save one array as an .npy"),
    (b"NRRD", "an NRRD file", "convert it to an .npy"),
    (b"# vtk", "a VTK file", "convert it to an .npy"),
    (b"\x80\x04\x95", "a Python pickle", "save the array with numpy.save"),
    (b"\x80\x05\x95", "a Python pickle", "save the array with numpy.save"),
    (b"glTF", "a mesh", "export the cells as an .npy"),
    (b"solid ", "a mesh", "export the cells as an .npy"),
    (b"ply", "a mesh", "export the cells as an .npy"),
];

impl Format {
    /// The contents decide. `extension`, in lower case, only settles text that could be either a maze or a scene, and
    /// makes the error for a broken file clearer.
    pub fn detect(start: &[u8], extension: &str) -> Result<Self> {
        if let Some(format) = Self::of_magic(start) {
            return Ok(format);
        }
        // `start` may end within a character, so faults are left for the reader to find.
        let text = with_plain_line_ends(encoding_rs::UTF_8.decode(start).0);
        ensure!(!text.trim().is_empty() || start.contains(&0), "it is empty");
        // A scene's first comment or key may look like the start of another format.
        let is_json = text.trim_start().starts_with(['[', '{']) && !text.trim_start().lines().take(1).any(is_toml_line);
        let has_toml = !text.contains('\0') && !is_json && text.lines().any(is_toml_line);
        if !has_toml && let Some((kind, cure)) = foreign_format(start, &text) {
            bail!("it seems to be {kind}, which cannot be read; {cure} ({READABLE})");
        }
        if is_markup(&text) {
            ensure!(!text.contains("<VTKFile"), "a .vti cannot be opened; export an .npy instead");
            return Ok(Self::Svg);
        }
        let is_binary_extension = matches!(extension, "png" | "tif" | "tiff" | "pdf" | "svg" | "npy" | "npz" | "vox");
        let is_plain_maze = text.chars().all(|symbol| symbol.is_whitespace() || "#.<>x!".contains(symbol));
        ensure!(
            !is_binary_extension || is_plain_maze,
            "it is not a {} file, or a broken one",
            extension.to_uppercase()
        );
        if let Some(index) = text.find('\0').or(text.is_empty().then_some(0)) {
            let line = text[..index].matches('\n').count() + 1;
            bail!("it is not a text file in UTF-8, as line {line} shows; if it is text, save it as UTF-8 ({READABLE})");
        }
        if has_toml || extension == "toml" && !is_plain_maze {
            return Ok(Self::Toml);
        }
        Ok(Self::Text)
    }

    fn of_magic(start: &[u8]) -> Option<Self> {
        let magics = [
            (npy::MAGIC, Self::Npy),
            (npz::MAGIC, Self::Npz),
            (vox::MAGIC, Self::Vox),
            (picture::PNG_MAGIC, Self::Png),
            (b"%PDF", Self::Pdf),
        ];
        let mut magics = magics.into_iter().chain(tiff::MAGICS.map(|magic| (magic, Self::Tiff)));
        magics.find(|(magic, _)| start.starts_with(magic)).map(|(_, format)| format)
    }
}

/// What a file seems to be and what to do about it, if it is of a known format that cannot be read.
fn foreign_format(start: &[u8], text: &str) -> Option<(&'static str, &'static str)> {
    match start {
        // The first two bytes could start a text, so the zeros of the header count too.
        [b'B', b'M', _, _, _, _, 0, 0, ..] => Some(("a BMP picture", "save it as a PNG")),
        [b'P', b'1'..=b'6', b'\n' | b'\r' | b' ', ..] => Some(("a Netpbm picture", "save it as a PNG")),
        _ if text.starts_with("{\\rtf") => Some(("rich text", "save it as plain text")),
        _ => FOREIGN_FORMATS.iter().find(|(magic, ..)| start.starts_with(magic)).map(|&(_, kind, cure)| (kind, cure)),
    }
}

/// A row of a maze may start with `<` too, but has no tag.
fn is_markup(text: &str) -> bool {
    let text = text.trim_start();
    let is_tag = |rest: &str| rest.starts_with(|first: char| first.is_ascii_alphabetic() && first != 'x');
    text.starts_with("<?")
        || text.starts_with("<!--")
        || text.starts_with("<!D")
        || text.strip_prefix('<').is_some_and(is_tag)
}

/// Whether a line is a `key = value` or a `[table]`.
fn is_toml_line(line: &str) -> bool {
    const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];
    let is_key = |text: &str| {
        let key = text.trim().trim_matches(QUOTES);
        key.starts_with(char::is_alphabetic)
            && key.chars().all(|symbol| symbol.is_alphanumeric() || "_-. ".contains(symbol) || QUOTES.contains(&symbol))
    };
    let line = line.trim_matches(|symbol: char| symbol.is_whitespace() || symbol == '\u{200b}');
    match line.strip_prefix('[') {
        Some(rest) => rest.trim_start_matches('[').split(']').next().is_some_and(is_key),
        // Excel names its separator in a line such as `sep=;`.
        None => line.split_once('=').is_some_and(|(key, value)| key != "sep" && is_key(key) && !value.starts_with('=')),
    }
}
